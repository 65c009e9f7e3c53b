//! From the samples of `ψ(ω)` to its class: by taking away an exact form, or else by the pairing at every end.

use super::expansion::Expansion;
use super::fibre::{Ansatz, Sampling, singular};
use crate::algebra::bivariate::slice;
use crate::algebra::{Lines, Scaled, Univariate, crout, matrix};
use crate::curves::Normalisation;
use crate::geometry::Polygon;
use crate::methods::pairing::basis::{LiftedCurve, between, digits_lost};
use crate::methods::pairing::end::End;
use crate::methods::pairing::primitives::Primitives;
use crate::methods::pairing::sheet::Sheet;
use crate::ring::{FieldElement, LocalRing, Ring, Unramified, conjugated};
use crate::support::{Error, Result, Stage};

/// The most multiples of the polygon that the basis may reach beyond the first.
const WIDEST: u32 = 3;

/// A bound on the depth of every end, for a curve that is smooth in its toric surface and has these `special` ends.
pub(super) fn deepest(curve: &Normalisation, special: &[End]) -> u64 {
    let ring = Univariate(&curve.field);
    // No root has a greater multiplicity.
    let repeats = |a: &[FieldElement]| ring.gcd(a, &ring.derivative(a)).len() as u64;
    let smooth = (repeats(&curve.discriminant) + 1).max(repeats(&slice(&curve.field, &curve.equation, 1, 0)));
    special.iter().map(|end| end.depth as u64).fold(smooth, u64::max)
}

/// Whether p is above the order of every pole, for ends of this depth and a basis that reaches `extra` multiples of the
/// polygon beyond the first.
pub(super) fn poles_are_low(polygon: &Polygon, prime: u64, digits: u32, depth: u64, extra: u32) -> bool {
    let pole = u64::from(4 * digits + 1) * depth + u64::from(extra) * polygon.volume() as u64;
    let sheets = polygon.extent([0, 1]).1 as u64;
    prime > pole.max(sheets).max(Ansatz::widened(polygon, digits, extra).samples as u64)
}

/// How many multiples of the polygon beyond the first hold `x·y` times each monomial.
pub(super) fn reach(polygon: &Polygon, monomials: &[[i64; 2]]) -> Option<u32> {
    let polytope = polygon.polytope();
    (0..=WIDEST).find(|extra| monomials.iter().all(|&[i, j]| polytope.contains([i + 1, j + 1], 1 + extra)))
}

/// `⟨ω_i, Φ*ω_j⟩ = σ⟨ψ(ω_i), ω_j⟩`, as entry `i` of column `j`, from lines `i` with `p^scale·⟨ω_j, ψ(ω_i)⟩`.
fn adjoint<R: Unramified>(scalars: &R, lines: &Lines<R>, scale: u32) -> Scaled<R> {
    let negated = matrix::map(lines, &|c| scalars.neg(c));
    Scaled { columns: matrix::transposed(&conjugated(scalars, &negated)), scale }
}

impl<R: Unramified> Sampling<'_, R> {
    /// The pairings with Frobenius, from a solution of `ψ(ω_i) = Σ c_j·ω_j + dφ`. `None` if the `images` have none.
    pub(super) fn by_exact_forms(
        &self,
        expansion: &Expansion<R>,
        images: &Lines<R>,
        extra: u32,
    ) -> Result<Option<Scaled<R>>> {
        let (scalars, basis, sheets) = (&self.lift.scalars, self.basis, self.sheets());
        let (ring, power) = (&expansion.ring, (self.ansatz.power - 2).max(0) as u32);
        let mut columns = matrix::combine(scalars, &basis.weights, &expansion.forms(&basis.monomials));

        let quotient = ring.inverse(&expansion.denominator).ok_or_else(singular)?;
        let functions =
            expansion.multiples(ring.pow(&quotient, power.into()), &self.monomials(power + extra)?);
        // No form has a constant term. Its first coordinate keeps that of φ instead, and so fixes the constant in φ.
        let derivative = |(c, place): (&R::Element, usize)| {
            scalars.times(c, if place == 0 { 1 } else { (place / sheets) as i64 })
        };
        columns.extend(functions.iter().map(|function| function.iter().zip(0..).map(derivative).collect()));

        let unknowns = columns.len();
        columns.extend(images.iter().map(|image| [&vec![scalars.zero(); sheets], &image[..]].concat()));
        let Some(mut classes) = crout::express(scalars, &columns, unknowns, unknowns) else {
            debug_assert!(basis.index > 0, "a basis modulo p leaves a solution");
            return Ok(None);
        };
        classes.iter_mut().for_each(|class| class.truncate(images.len()));
        Ok(Some(adjoint(scalars, &matrix::combine(scalars, &classes, &basis.gram), basis.scale)))
    }

    /// Monomials that are a basis of the polynomials `H` modulo `f`, and the coefficients of the `H` of each image.
    fn numerators(&self, expansion: &Expansion<R>, images: &Lines<R>) -> Result<(Vec<[i64; 2]>, Lines<R>)> {
        let (scalars, ring, power) = (&self.lift.scalars, &expansion.ring, self.ansatz.power);
        let monomials = self.monomials(power as u32)?;
        let mut columns = expansion.multiples(ring.one(), &monomials);
        columns.extend(expansion.products(&ring.pow(&expansion.denominator, power as u64), images));
        let solved = crout::express(scalars, &columns, monomials.len(), monomials.len());
        Ok((monomials, solved.ok_or_else(|| Error::internal("the samples belong to no form"))?))
    }

    /// The pairings with Frobenius, from the residues at all the `ends`.
    pub(super) fn by_residues(
        &self,
        expansion: &Expansion<R>,
        images: &Lines<R>,
        ends: &[End],
    ) -> Result<Scaled<R>> {
        let (scalars, basis, power) = (&self.lift.scalars, self.basis, self.ansatz.power);
        let lift = LiftedCurve::new(scalars.clone(), self.lift.curve, ends, self.lift.budget);
        let (monomials, numerators) = self.numerators(expansion, images)?;
        let furthest = |end: &End| {
            end.pole(&basis.monomials).max((power + 2) * end.depth) + lift.tail(end.slope()) + end.slope()
        };
        let scale =
            digits_lost(lift.prime(), lift.ends.iter().map(furthest).fold(1, i64::max)).max(basis.scale);
        let by_monomial = lift.at_ends(&|end| {
            lift.budget.report(Stage::Polynomial, 0.0)?;
            let (own, other, tail) = (end.pole(&basis.monomials), power * end.depth, lift.tail(end.slope()));
            let sheet =
                Sheet::new(scalars, &lift.equation, end, own + other + lift.tail(end.slope().max(1)) + 1)?;
            let forms = sheet.forms(&basis.monomials, other + tail + 1);
            let primitives = Primitives::new(&sheet.ring, end, &forms, -other - tail..own + tail + 1, scale)?;
            Ok(primitives.pair(sheet.quotients(&monomials, power, own + tail + 1)?))
        })?;
        let summed = matrix::sum(scalars, by_monomial);
        Ok(adjoint(scalars, &between(scalars, &numerators, &basis.weights, &summed), scale))
    }
}
