//! The pairings of the basis with its images under Frobenius.

use crate::algebra::matrix;
use crate::methods::pairing::basis::{Basis, LiftedCurve, digits_lost};
use crate::methods::pairing::end::End;
use crate::methods::pairing::lattice::Scaled;
use crate::methods::pairing::primitives::Primitives;
use crate::methods::pairing::sheet::Sheet;
use crate::ring::{Unramified, conjugated};
use crate::support::error::Result;
use crate::support::monitor::Stage;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The highest pole at an end of the terms of valuation up to `digits` in the image of a form.
pub(super) fn image_pole(end: &End, monomials: &[[i64; 2]], prime: u64, digits: u32) -> i64 {
    (end.pole(monomials) + end.slope() * i64::from(digits)).saturating_mul(prime as i64)
}

impl<R: Unramified> LiftedCurve<'_, R> {
    /// The digits that the division by exponents costs the images.
    pub(super) fn image_loss(&self, basis: &Basis<R>) -> u32 {
        let poles = self
            .ends
            .iter()
            .map(|end| image_pole(end, &basis.monomials, self.prime(), self.scalars.precision()));
        digits_lost(self.prime(), poles.fold(1, i64::max)).max(basis.scale + 1)
    }

    /// `⟨ω_i, Φ*ω_j⟩`, as entry `i` of column `j`.
    pub(super) fn pairings_with_images(&self, basis: &Basis<R>) -> Result<Scaled<R>> {
        let (scalars, prime, monomials, scale) =
            (&self.scalars, self.prime(), &basis.monomials, self.image_loss(basis));
        let twisted = self.twisted();

        // Each end takes three steps, and then one for each monomial.
        let size = |end: &End| end.degree() * (end.slope() as usize + 1);
        let (done, total) =
            (AtomicUsize::new(0), self.ends.iter().map(size).sum::<usize>() * 4 * monomials.len());
        let advance = |end: &End, steps: usize| {
            let done = done.fetch_add(size(end) * steps, Ordering::Relaxed) + size(end) * steps;
            self.monitor.report(Stage::Residues, done as f64 / total as f64)
        };
        let by_monomial = self.sum_over_ends(&|_, end| {
            let (pole, far) =
                (end.pole(monomials), image_pole(end, monomials, prime, scalars.precision() - 1));
            let near = pole + self.tail(end.slope());
            let cut = pole + pole * prime as i64 + self.tail((end.slope() * prime as i64).max(1)) + 1;
            let sheet = Sheet::new(scalars, &self.equation, end, cut)?;
            advance(end, monomials.len())?;
            let primitives =
                Primitives::new(&sheet.ring, end, basis.expanded(&sheet, far + 1)?, -far..near + 1, scale)?;
            advance(end, monomials.len())?;
            let image = sheet.frobenius(&twisted, prime)?;
            drop(sheet);
            advance(end, monomials.len())?;
            let mut pairings = vec![Vec::new(); monomials.len()];
            image.forms(monomials, near + 1, &mut |places, forms| {
                places.iter().zip(primitives.pair(forms)).for_each(|(&place, line)| pairings[place] = line);
                advance(end, places.len())
            })?;
            Ok(pairings)
        })?;
        // The sheet gave the images over p.
        Ok(Scaled {
            columns: matrix::combine(scalars, &conjugated(scalars, &basis.weights), &by_monomial),
            scale: scale - 1,
        })
    }
}
