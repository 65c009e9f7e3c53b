//! The sheets over `x = 0`, all at once, and the samples of the forms on them.

use super::samples::Evaluator;
use super::step::Step;
use crate::algebra::laurent::minus;
use crate::algebra::matrix::{self, Lines};
use crate::geometry::polytope::Polygon;
use crate::methods::residues::annulus::Series;
use crate::methods::residues::basis::{Basis, Lift, digits_lost};
use crate::methods::residues::end::End;
use crate::methods::residues::sheet::Sheet;
use crate::ring::{AdicRing, Ring, Unramified, conjugated};
use crate::support::error::{Error, Result};
use crate::support::monitor::Stage;

/// Modulo `p^digits`, `ψ(ω) = H·(y·f_y)^−power·dx/x`, with `H` supported in `power` times the polygon.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) power: i64,
    /// The coefficients of `ψ(ω)` on each sheet that fix `H`, and one more as a check.
    pub(super) samples: usize,
}

impl Shape {
    pub(super) fn new(polygon: &Polygon, digits: u32) -> Self {
        Self::widened(polygon, digits, 0)
    }

    /// With enough samples for an `H` in `extra` more multiples of the polygon.
    pub(super) fn widened(polygon: &Polygon, digits: u32, extra: u32) -> Self {
        let power = 2 * i64::from(digits) - 1;
        let zeros = (power as usize + extra as usize) * polygon.volume();
        Self { power, samples: zeros / polygon.extent([0, 1]).1 as usize + 2 }
    }

    /// The digits that the recurrence loses on the way to the last sample.
    pub(super) fn loss(self, prime: u64) -> u32 {
        1 + digits_lost(prime, self.samples as i64)
    }
}

/// Whether p is so large that ψ takes these forms into the multiples of the polygon.
pub(super) fn fits(polygon: &Polygon, monomials: &[[i64; 2]], prime: u64) -> bool {
    let is_near = |&[i, j]: &[i64; 2]| {
        polygon.edges().iter().all(|edge| -edge.half_space().depth([i + 1, j + 1], 1) < prime as i64)
    };
    monomials.iter().all(is_near)
}

/// A lift to the digits that the samples have, with its fibre over `x = 0`.
pub(super) struct Sampling<'a, R: Ring> {
    pub(super) lift: &'a Lift<'a, R>,
    /// The same with the digits that the recurrence needs.
    pub(super) fine: &'a Lift<'a, R>,
    pub(super) fibre: &'a End,
    pub(super) polygon: &'a Polygon,
    pub(super) shape: Shape,
    pub(super) evaluator: Evaluator,
}

pub(super) fn singular() -> Error {
    Error::internal("the fibre is not étale")
}

/// The first coefficients of a series, each by its coordinates.
pub(super) fn coordinates<R: Unramified>(
    sheet: &Sheet<'_, R>,
    series: &Series<R>,
    terms: usize,
) -> Vec<R::Element> {
    let planes = &sheet.ring.planes;
    (0..terms as i64)
        .flat_map(|i| planes.strip.clone().map(move |j| planes.coefficient(series, [i, j])))
        .collect()
}

/// The constant terms of `seed·y^j`, for each `j` below the number of sheets.
fn constant_terms<R: Unramified>(sheet: &Sheet<'_, R>, seed: Series<R>) -> Result<Lines<R>> {
    let (monomials, mut terms): (Vec<[i64; 2]>, _) =
        (sheet.ring.planes.strip.clone().map(|j| [0, j]).collect(), Vec::new());
    sheet.multiples(seed, &monomials, &|_| 0, 1, &mut |_, row| {
        terms.extend(row.iter().map(|series| coordinates(sheet, series, 1)));
        Ok(())
    })?;
    Ok(terms)
}

impl<R: Unramified> Sampling<'_, R> {
    /// For each monomial, the coefficients of `x^(p·m)·dx/x` in its form for `m = 1, 2, …`, each by its coordinates.
    fn samples(&self, sheet: &Sheet<'_, R>, monomials: &[[i64; 2]]) -> Result<Lines<R>> {
        let (fine, prime) = (self.fine, self.fine.prime());
        let first = constant_terms(sheet, sheet.reciprocal.clone())?;
        let steps = Step::all(&fine.scalars, &fine.equation, monomials).ok_or_else(singular)?;
        let mut samples = vec![Vec::new(); monomials.len()];
        for (index, step) in steps.iter().enumerate() {
            // One state for each coordinate.
            let mut states = vec![vec![fine.scalars.zero(); step.size()]; first.len()];
            for (j, window) in &step.windows {
                states.iter_mut().zip(&first[*j]).for_each(|(state, c)| state[window.start] = c.clone());
            }
            let report = |done: f64| {
                fine.monitor.report(Stage::Recurrence, (index as f64 + done) / steps.len() as f64)
            };
            let found = self.evaluator.run(
                &fine.scalars,
                step,
                states,
                (prime, self.shape.samples as u64 - 1),
                &report,
            )?;
            for (&[i, j], samples) in monomials.iter().zip(&mut samples) {
                if let Some((_, window)) = step.windows.iter().find(|window| window.0 as i64 == j) {
                    samples.extend(
                        found
                            .iter()
                            .flatten()
                            .map(|state| self.lift.scalars.truncate(&state[window.start + i as usize])),
                    );
                }
            }
        }
        Ok(samples)
    }

    /// The coefficients of `ψ(ω)` for each form of the basis: the samples, with σ undone on the fibre and on the scalars.
    pub(super) fn decimated(&self, basis: &Basis<R>) -> Result<Lines<R>> {
        let (lift, scalars, sheets) = (self.lift, &self.lift.scalars, self.fibre.degree());
        let fine = self.fine;
        let sheet = Sheet::new(&fine.scalars, &fine.equation, self.fibre, fine.scalars.precision().into())?;
        let samples = matrix::combine(scalars, &basis.weights, &self.samples(&sheet, &basis.monomials)?);
        let powers = |sheet: &Sheet<'_, R>| -> Result<Lines<R>> {
            Ok(matrix::map(&constant_terms(sheet, sheet.ring.one())?, &|c| scalars.truncate(c)))
        };
        let mut columns = powers(&sheet.frobenius(&fine.twisted(), lift.prime())?)?;
        columns.extend(samples.iter().flat_map(|line| line.chunks(sheets).map(<[_]>::to_vec)));
        let solved =
            matrix::solve_all(scalars, matrix::transposed(&columns), sheets, sheets).ok_or_else(singular)?;
        // These are the coefficients of the powers of y, which are not quite the powers of the ring's generator.
        let untwisted = (1..lift.curve.field.degree()).fold(solved, |lines, _| conjugated(scalars, &lines));
        let terms = matrix::combine(scalars, &untwisted, &powers(&sheet)?);
        Ok(terms.chunks(self.shape.samples - 1).map(<[_]>::concat).collect())
    }

    /// The fibre, as far as the samples reach.
    pub(super) fn sheet(&self) -> Result<Sheet<'_, R>> {
        let scalars = &self.lift.scalars;
        Sheet::new(
            scalars,
            &self.lift.equation,
            self.fibre,
            self.shape.samples as i64 + i64::from(scalars.precision()),
        )
    }

    /// Monomials that are a basis, modulo `f`, of the polynomials in a multiple of the polygon.
    pub(super) fn monomials(&self, multiple: u32) -> Result<Vec<[i64; 2]>> {
        let (polytope, leading) = (self.polygon.polytope(), self.polygon.vertices()[0]);
        let mut monomials = polytope.lattice_points(multiple)?;
        monomials.retain(|&point| multiple == 0 || !polytope.contains(minus(point, leading), multiple - 1));
        Ok(monomials)
    }

    /// The first coefficients of `seed` times each monomial, each by its coordinates.
    pub(super) fn multiples(
        &self,
        sheet: &Sheet<'_, R>,
        seed: Series<R>,
        monomials: &[[i64; 2]],
    ) -> Lines<R> {
        let (y, mut rows) = (sheet.ring.truncate(&sheet.y), vec![seed]);
        for j in 0..monomials.iter().map(|m| m[1] as usize).max().unwrap_or(0) {
            rows.push(sheet.ring.mul(&rows[j], &y));
        }
        monomials
            .iter()
            .map(|&[i, j]| coordinates(sheet, &rows[j as usize].clone().shifted(i), self.shape.samples))
            .collect()
    }
}
