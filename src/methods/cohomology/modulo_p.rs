//! What the lift starts from, modulo p: the Nullstellensatz certificate, and p-th powers.

use crate::algebra::{Bivariate, Laurent, LaurentRing, minus};
use crate::curves::{Chart, Setting};
use crate::geometry::{CoordinateRing, Element, nullstellensatz};
use crate::ring::{Field, Finite, Ring, Row, ValuationRing, WittRing};
use crate::support::{Error, Result};
use std::sync::OnceLock;

/// A nondegenerate curve over the residue field of a ring, which may be the caller's own.
pub(super) struct Reduced<'a, F: Ring> {
    pub(super) field: F,
    pub(super) chart: &'a Chart,
    pub(super) equation: Laurent<F::Element, 2>,
}

impl<'a, F: Ring> Reduced<'a, F> {
    /// The reduction of a lifted equation.
    pub(super) fn new<R: ValuationRing<ResidueField = F>>(
        chart: &'a Chart,
        ring: &R,
        f: &Bivariate<R>,
    ) -> Self {
        let field = ring.residue_field();
        Self { equation: LaurentRing::new(field.clone()).mapped(f, |c| ring.residue(c)), field, chart }
    }
}

/// Lifts of the [`jacobian_cofactors`] of one curve, found when they are first needed.
pub(super) struct Certificate<R: Ring>(OnceLock<[Bivariate<R>; 2]>);

impl<R: WittRing> Certificate<R> {
    pub(super) fn new() -> Self {
        Self(OnceLock::new())
    }

    pub(super) fn of(
        &self,
        ring: &R,
        curve: &Reduced<'_, R::ResidueField>,
    ) -> Result<[Bivariate<R::ResidueField>; 2]> {
        if let Some(known) = self.0.get() {
            return Ok(known.each_ref().map(|c| Reduced::new(curve.chart, ring, c).equation));
        }
        // Not under the lock: while this thread waits for a product, it may take up a task that asks again.
        let (found, polynomials) = (jacobian_cofactors(curve)?, LaurentRing::new(ring.clone()));
        self.0.get_or_init(|| found.each_ref().map(|c| polynomials.mapped(c, |c| ring.lift(c))));
        Ok(found)
    }
}

/// `α` and `β` with `α·f_X + β·f_Y = 1` on the affine curve, in the generators.
fn jacobian_cofactors<F: Field>(curve: &Reduced<'_, F>) -> Result<[Bivariate<F>; 2]> {
    let (ring, chart, f) = (LaurentRing::new(curve.field.clone()), curve.chart, &curve.equation);
    if chart.setting == Setting::Torus {
        let (centred, polytope) = (chart.centre_of(f), chart.centred.polytope());
        let generators = [
            centred,
            chart.centre_of(&ring.log_derivative(f, 0)),
            chart.centre_of(&ring.log_derivative(f, 1)),
        ];
        let found = nullstellensatz::cofactors(&ring, &polytope, &generators, &ring.one())?;
        return Ok(
            [(1, [1, 0]), (2, [0, 1])].map(|(i, generator)| found[i].shifted(minus(generator, chart.centre)))
        );
    }
    // The curve may touch an axis, so the plain derivatives serve, with the same bounds on the poles.
    let generators = [f.clone(), ring.derivative(f, 0), ring.derivative(f, 1)];
    for multiple in 2..8 {
        let supports = [[0, 0], [1, 0], [0, 1]].map(|shift| regular_monomials(chart, multiple, shift));
        if let Some(mut found) =
            nullstellensatz::cofactors_within(&ring, &generators, &supports, &ring.one())?
        {
            return Ok([found.remove(1), found.remove(1)]);
        }
    }
    Err(Error::internal("a smooth curve has no certificate"))
}

/// The monomials in the generators with poles at most those of `shift` plus `multiple` times those of `F`.
fn regular_monomials(chart: &Chart, multiple: i64, shift: [i64; 2]) -> Vec<[i64; 2]> {
    let [columns, rows] = [[1, 0], [0, 1]].map(|axis| (multiple + 1) * chart.polygon.extent(axis).1);
    let fits = |m: &[i64; 2]| {
        chart.removed().all(|edge| edge.half_space().depth(chart.to_strip(minus(*m, shift)), multiple) >= 0)
    };
    (0..=rows).flat_map(|j| (0..=columns).map(move |i| [i, j])).filter(fits).collect()
}

/// The p-th power map, from functions over the field to the ring modulo p.
pub(super) struct PthPowers<R: Ring> {
    pub(super) ring: CoordinateRing<R>,
    /// `y^(p·l)` for each row `l` of the strip.
    powers: Vec<Element<R>>,
}

impl<R: WittRing> PthPowers<R> {
    /// For a `ring` of precision 1, in which `y^p` is given.
    pub(super) fn new(ring: CoordinateRing<R>, y_to_the_p: &Element<R>, prime: u64) -> Self {
        let walk = |step: Element<R>, count: i64| {
            let mut powers = vec![ring.one()];
            (0..count as usize)
                .for_each(|i| powers.push(if i == 0 { step.clone() } else { ring.mul(&powers[i], &step) }));
            powers
        };
        let mut powers = match -ring.strip.start {
            0 => Vec::new(),
            below => walk(ring.pow(&ring.monomial([0, -1]), prime), below).split_off(1),
        };
        powers.reverse();
        powers.extend(walk(y_to_the_p.clone(), ring.strip.end - 1));
        Self { ring, powers }
    }

    pub(super) fn of(&self, functions: &[Element<R::ResidueField>]) -> Vec<Element<R>> {
        let (scalars, rank) = (&self.ring.scalars, self.ring.rank());
        let field = scalars.residue_field();
        let p = field.prime() as i64;
        let spread = |row: &Row<<R::ResidueField as Ring>::Element>| {
            let images =
                scalars.sigma(&row.coefficients().iter().map(|c| scalars.lift(c)).collect::<Vec<_>>());
            let mut dense = vec![scalars.zero(); images.len() * p as usize];
            dense.iter_mut().step_by(p as usize).zip(images).for_each(|(slot, image)| *slot = image);
            Row::new(scalars, p * row.offset, dense)
        };
        let rows: Vec<Row<R::Element>> = functions.iter().flat_map(|h| &h.rows).map(spread).collect();
        let sums: Vec<Vec<(usize, usize)>> =
            (0..functions.len()).map(|h| (0..rank).map(|l| (h * rank + l, l)).collect()).collect();
        let factors = rows.iter().collect::<Vec<_>>();
        self.ring.combinations(&factors, &self.powers.iter().collect::<Vec<_>>(), &sums)
    }
}
