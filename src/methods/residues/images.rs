//! A basis, and its pairings with its images under Frobenius.

use super::cost::is_worth_flattening;
use crate::algebra::{Bivariate, LaurentRing, Lines, Scaled, matrix};
use crate::methods::pairing::basis::{Basis, LiftedCurve, Share, between, digits_lost, gram_scale};
use crate::methods::pairing::end::End;
use crate::methods::pairing::primitives::Primitives;
use crate::methods::pairing::sheet::Sheet;
use crate::ring::flattening::{Embedding, Flattening};
use crate::ring::{Unramified, conjugated};
use crate::support::{Result, Stage};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The steps that an end reports.
const STEPS: usize = 4;

/// The highest pole at an end of the terms of valuation up to `digits` in the image of a form.
pub(super) fn image_pole(end: &End, monomials: &[[i64; 2]], prime: u64, digits: u32) -> i64 {
    (end.pole(monomials) + end.slope() * i64::from(digits)).saturating_mul(prime as i64)
}

/// The power of p that makes the pairings with the images of these monomials integral, at a precision of `digits`.
pub(super) fn image_scale(ends: &[End], monomials: &[[i64; 2]], prime: u64, digits: u32) -> u32 {
    let poles = ends.iter().map(|end| image_pole(end, monomials, prime, digits));
    digits_lost(prime, poles.fold(1, i64::max)).max(gram_scale(ends, monomials, prime, digits) + 1)
}

/// The pass over the ends, for the forms of some monomials.
pub(super) struct Images<'a, R: Unramified> {
    lift: &'a LiftedCurve<'a, R>,
    monomials: &'a [[i64; 2]],
    /// `f^σ`.
    twisted: Bivariate<R>,
    scale: u32,
    done: AtomicUsize,
}

/// An end's share of the basis, if it has one, and of the pairings of each image with each form.
type Part<R> = (Option<Share<R>>, Lines<R>);

impl<'a, R: Unramified> Images<'a, R> {
    pub(super) fn new(lift: &'a LiftedCurve<'a, R>, monomials: &'a [[i64; 2]]) -> Self {
        let scale = image_scale(lift.ends, monomials, lift.prime(), lift.scalars.precision());
        Self { lift, monomials, twisted: lift.twisted(), scale, done: AtomicUsize::new(0) }
    }

    /// Reports that this many more steps of an end are done.
    fn advance(&self, end: &End, steps: usize) -> Result<()> {
        let size = |end: &End| end.field.base.degree() * end.degree() * (end.slope() as usize + 1);
        let done = self.done.fetch_add(steps * size(end), Ordering::Relaxed) + steps * size(end);
        let total = STEPS * self.lift.ends.iter().map(size).sum::<usize>();
        self.lift.budget.report(Stage::Residues, done as f64 / total as f64)
    }

    /// For `f` and `f^σ` over these `scalars`.
    fn expand(&self, scalars: &R, [f, twisted]: [&Bivariate<R>; 2], end: &End) -> Result<Part<R>> {
        let (lift, monomials, prime) = (self.lift, self.monomials, self.lift.prime());
        let (pole, far) = (end.pole(monomials), image_pole(end, monomials, prime, scalars.precision() - 1));
        let near = pole + lift.tail(end.slope());
        let cut = pole + pole * prime as i64 + lift.tail((end.slope() * prime as i64).max(1)) + 1;
        let sheet = Sheet::steep(scalars, f, end, prime as i64, cut)?;
        self.advance(end, 1)?;
        let image = sheet.frobenius(twisted, prime)?;
        self.advance(end, 1)?;
        let forms = sheet.forms(monomials, far + 1);
        let share = end.is_special.then(|| lift.share(end, &sheet.ring, monomials, &forms)).transpose()?;
        let primitives = Primitives::new(&sheet.ring, end, &forms, -far..near + 1, self.scale)?;
        drop((sheet, forms));
        self.advance(end, 1)?;
        let pairings = primitives.pair(image.forms(monomials, near + 1));
        self.advance(end, 1).map(|()| (share, pairings))
    }

    /// The same over one extension of `Z_p`, in which the end is rational. `None` if the ring has none.
    fn expand_flattened(&self, end: &End) -> Result<Option<Part<R>>> {
        let flattening = Flattening::new(&end.field, self.lift.budget)?;
        let Some(embedding) = Embedding::new(&self.lift.scalars, &flattening)? else { return Ok(None) };
        let polynomials = LaurentRing::new(embedding.ring.clone());
        let equations =
            [&self.lift.equation, &self.twisted].map(|f| polynomials.mapped(f, |c| embedding.image(c)));
        let (_, pairings) =
            self.expand(&embedding.ring, equations.each_ref(), &end.flattened(&flattening))?;
        Ok(Some((None, matrix::map(&pairings, &|c| embedding.trace(c)))))
    }

    fn part(&self, end: &End) -> Result<Part<R>> {
        let lift = self.lift;
        if is_worth_flattening(lift.curve, end, self.monomials, lift.scalars.precision())
            && let Some(part) = self.expand_flattened(end)?
        {
            return Ok(part);
        }
        self.expand(&lift.scalars, [&lift.equation, &self.twisted], end)
    }

    /// A basis among the forms, if they span, and `⟨ω_i, Φ*ω_j⟩` as entry `i` of column `j`.
    pub(super) fn pairings(&self) -> Result<Option<(Basis<R>, Scaled<R>)>> {
        let (scalars, monomials) = (&self.lift.scalars, self.monomials);
        let (shares, pairings): (Vec<_>, Vec<_>) =
            self.lift.at_ends(&|end| self.part(end))?.into_iter().unzip();
        let Some(basis) = self.lift.basis_among(monomials, shares.into_iter().flatten().collect())? else {
            return Ok(None);
        };

        // The basis may do without some of the monomials.
        let mut weights = vec![vec![scalars.zero(); monomials.len()]; basis.weights.len()];
        for (place, monomial) in monomials.iter().enumerate() {
            if let Some(own) = basis.monomials.iter().position(|own| own == monomial) {
                let lines = weights.iter_mut().zip(&basis.weights);
                lines.for_each(|(line, given)| line[place] = given[own].clone());
            }
        }
        let columns =
            between(scalars, &conjugated(scalars, &weights), &weights, &matrix::sum(scalars, pairings));
        // The sheets gave the images over p.
        Ok(Some((basis, Scaled { columns, scale: self.scale - 1 })))
    }
}
