//! A basis, and its pairings with its images under Frobenius.

use crate::algebra::matrix;
use crate::methods::pairing::basis::{Basis, LiftedCurve, between, candidates, digits_lost};
use crate::methods::pairing::end::End;
use crate::methods::pairing::lattice::Scaled;
use crate::methods::pairing::primitives::Primitives;
use crate::methods::pairing::sheet::Sheet;
use crate::ring::{Unramified, conjugated};
use crate::support::error::Result;
use crate::support::monitor::Stage;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The digits, beyond those that integration costs, with which the monomials of the basis are first sought.
const SURVEY_DIGITS: u32 = 6;
/// The steps that an end reports.
const STEPS: usize = 4;

/// The highest pole at an end of the terms of valuation up to `digits` in the image of a form.
pub(super) fn image_pole(end: &End, monomials: &[[i64; 2]], prime: u64, digits: u32) -> i64 {
    (end.pole(monomials) + end.slope() * i64::from(digits)).saturating_mul(prime as i64)
}

impl<R: Unramified> LiftedCurve<'_, R> {
    /// A basis to few digits. It shows which monomials serve, and what their denominators cost.
    pub(super) fn survey(&self) -> Result<Option<Basis<R>>> {
        let digits = self.scale(&candidates(self.curve, self.ends, 0)) + SURVEY_DIGITS;
        let coarse =
            if digits < self.scalars.precision() { self.with_precision(digits).basis()? } else { None };
        coarse.map_or_else(|| self.basis(), |basis| Ok(Some(basis)))
    }

    /// The digits that the division by exponents costs the images of these monomials.
    pub(super) fn image_loss(&self, monomials: &[[i64; 2]]) -> u32 {
        let poles =
            self.ends.iter().map(|end| image_pole(end, monomials, self.prime(), self.scalars.precision()));
        digits_lost(self.prime(), poles.fold(1, i64::max)).max(self.scale(monomials) + 1)
    }

    /// A basis among the forms of these monomials, if they span, and `⟨ω_i, Φ*ω_j⟩` as entry `i` of column `j`.
    pub(super) fn pairings_with_images(
        &self,
        monomials: &[[i64; 2]],
    ) -> Result<Option<(Basis<R>, Scaled<R>)>> {
        let (scalars, prime, scale, twisted) =
            (&self.scalars, self.prime(), self.image_loss(monomials), self.twisted());
        let size = |end: &End| end.degree() * (end.slope() as usize + 1);
        let (done, total) = (AtomicUsize::new(0), STEPS * self.ends.iter().map(size).sum::<usize>());
        let advance = |end: &End| {
            let done = done.fetch_add(size(end), Ordering::Relaxed) + size(end);
            self.monitor.report(Stage::Residues, done as f64 / total as f64)
        };
        let parts = self.at_ends(&|end| {
            let (pole, far) =
                (end.pole(monomials), image_pole(end, monomials, prime, scalars.precision() - 1));
            let near = pole + self.tail(end.slope());
            let cut = pole + pole * prime as i64 + self.tail((end.slope() * prime as i64).max(1)) + 1;
            let sheet = Sheet::steep(scalars, &self.equation, end, prime as i64, cut)?;
            advance(end)?;
            let image = sheet.frobenius(&twisted, prime)?;
            advance(end)?;
            let forms = sheet.forms(monomials, far.max(near) + 1);
            let share =
                end.is_special.then(|| self.share(end, &sheet.ring, monomials, &forms)).transpose()?;
            let primitives = Primitives::new(&sheet.ring, end, &forms, -far..near + 1, scale)?;
            drop((sheet, forms));
            advance(end)?;
            let pairings = primitives.pair(image.forms(monomials, near + 1));
            advance(end).map(|()| (share, pairings))
        })?;
        let (shares, pairings): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let Some(basis) = self.basis_among(monomials, shares.into_iter().flatten().collect())? else {
            return Ok(None);
        };

        // The basis may do without some of the monomials.
        let mut weights = vec![vec![scalars.zero(); monomials.len()]; basis.weights.len()];
        for (place, monomial) in monomials.iter().enumerate() {
            if let Some(own) = basis.monomials.iter().position(|own| own == monomial) {
                weights
                    .iter_mut()
                    .zip(&basis.weights)
                    .for_each(|(line, given)| line[place] = given[own].clone());
            }
        }
        let columns =
            between(scalars, &conjugated(scalars, &weights), &weights, &matrix::sum(scalars, pairings));
        // The sheets gave the images over p.
        Ok(Some((basis, Scaled { columns, scale: scale - 1 })))
    }
}
