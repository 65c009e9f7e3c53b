//! The sheets over `x = 0`, all at once, and the samples of the forms on them.

use super::expansion::Expansion;
use super::samples::Evaluator;
use super::step::Step;
use crate::algebra::{self, Extension, Lines, Univariate, bivariate, crout, hensel, matrix, minus};
use crate::geometry::Polygon;
use crate::methods::pairing::basis::{Basis, LiftedCurve, digits_lost};
use crate::ring::{AdicRing, LocalRing, Ring, Unramified, untwisted};
use crate::support::{Error, Result, Stage};

/// Modulo `p^digits`, `ψ(ω) = H·(y·f_y)^−power·dx/x`, with `H` supported in `power` times the polygon.
#[derive(Clone, Copy)]
pub(super) struct Ansatz {
    pub(super) power: i64,
    /// The coefficients of `ψ(ω)` on each sheet that fix `H`, and one more as a check.
    pub(super) samples: usize,
}

impl Ansatz {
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

pub(super) fn singular() -> Error {
    Error::internal("the fibre is not étale")
}

/// A lift to the digits that the samples have, with its fibre over `x = 0`.
pub(super) struct Sampling<'a, R: Ring> {
    pub(super) lift: &'a LiftedCurve<'a, R>,
    pub(super) basis: &'a Basis<R>,
    pub(super) polygon: &'a Polygon,
    pub(super) ansatz: Ansatz,
    /// `R[z]/f(0, z)`, with the digits that the recurrence needs. Its generator is the value of `y`.
    fine: Extension<R>,
    /// The recurrences of all the series `y^j/f_y`, with their states after step 0: one state for each coordinate.
    recurrences: Vec<(Step<R::Element>, Lines<R>)>,
}

impl<'a, R: Unramified> Sampling<'a, R> {
    /// `fine` is the same lift with the digits that the recurrence needs.
    pub(super) fn new(
        lift: &'a LiftedCurve<'a, R>,
        fine: &LiftedCurve<'_, R>,
        basis: &'a Basis<R>,
        polygon: &'a Polygon,
        ansatz: Ansatz,
    ) -> Result<Self> {
        let (scalars, f) = (&fine.scalars, &fine.equation);
        let (polynomials, rows) = (Univariate(scalars), (0..f.highest()[1]).map(|j| [0, j]));
        let fibre = bivariate::slice(scalars, f, 0, 0);
        let sheets = Extension::new(scalars.clone(), polynomials.monic(&fibre));
        let slope = sheets.evaluate(&polynomials.derivative(&fibre), &sheets.generator());
        let first: Lines<R> = sheets.multiples(sheets.inverse(&slope).ok_or_else(singular)?).collect();
        let start = |step: Step<R::Element>| {
            let mut states = vec![vec![scalars.zero(); step.size()]; sheets.degree()];
            for (j, window) in &step.windows {
                states.iter_mut().zip(&first[*j]).for_each(|(state, c)| state[window.start] = c.clone());
            }
            (step, states)
        };
        let steps = Step::all(scalars, f, &basis.monomials.iter().copied().chain(rows).collect::<Vec<_>>());
        let recurrences = steps.ok_or_else(singular)?.into_iter().map(start).collect();
        Ok(Self { lift, basis, polygon, ansatz, fine: sheets, recurrences })
    }

    pub(super) fn sheets(&self) -> usize {
        self.fine.degree()
    }

    /// One place of some states, to the digits that the samples have.
    fn entries(&self, states: &Lines<R>, place: usize) -> Vec<R::Element> {
        states.iter().map(|state| self.lift.scalars.truncate(&state[place])).collect()
    }

    /// For each monomial, the coefficients of `x^(p·m)·dx/x` in its form for `m = 1, 2, …`, each by its coordinates.
    fn samples(&self, evaluator: Evaluator) -> Result<Lines<R>> {
        let (monomials, range) = (&self.basis.monomials, (self.lift.prime(), self.ansatz.samples as u64 - 1));
        let place = |step: &Step<R::Element>, [i, j]: [i64; 2]| {
            step.windows.iter().find(|window| window.0 as i64 == j).map(|window| window.1.start + i as usize)
        };
        let mut used: Vec<_> = self.recurrences.iter().collect();
        used.retain(|(step, _)| monomials.iter().any(|&monomial| place(step, monomial).is_some()));
        let mut samples = vec![Vec::new(); monomials.len()];
        for (index, (step, states)) in used.iter().enumerate() {
            let report = |done: f64| {
                self.lift.budget.report(Stage::Recurrence, (index as f64 + done) / used.len() as f64)
            };
            let found = evaluator.run(&self.fine.base, step, states.clone(), range, &report)?;
            for (&monomial, samples) in monomials.iter().zip(&mut samples) {
                if let Some(place) = place(step, monomial) {
                    *samples = found.iter().flat_map(|states| self.entries(states, place)).collect();
                }
            }
        }
        Ok(samples)
    }

    /// The coefficients of `ψ(ω)` for each form of the basis: the samples, with σ undone on the fibre and on the scalars.
    pub(super) fn decimated(&self, evaluator: Evaluator) -> Result<Lines<R>> {
        let (scalars, sheets) = (&self.lift.scalars, self.fine.with_precision(self.lift.scalars.precision()));
        let twisted: Lines<R> =
            scalars.frobenius(sheets.modulus()).into_iter().map(|c| sheets.constant(c)).collect();
        let image =
            hensel::simple_root(&sheets, &twisted, &sheets.pow(&sheets.generator(), self.lift.prime()));
        let mut columns: Lines<R> =
            algebra::powers(&sheets, &image.map_err(|_| singular())?).take(self.sheets()).collect();
        let samples = matrix::combine(scalars, &self.basis.weights, &self.samples(evaluator)?);
        columns.extend(samples.iter().flat_map(|line| line.chunks(self.sheets()).map(<[_]>::to_vec)));
        let solved = crout::express(scalars, &columns, self.sheets(), self.sheets()).ok_or_else(singular)?;
        Ok(untwisted(scalars, &solved).chunks(self.ansatz.samples - 1).map(<[_]>::concat).collect())
    }

    /// The fibre as far as the samples reach, from the first steps of the recurrences.
    pub(super) fn expansion(&self) -> Result<Expansion<R>> {
        let mut lines = vec![Vec::new(); self.sheets()];
        for (step, mut states) in self.recurrences.iter().map(|(step, states)| (step, states.clone())) {
            for m in 0..self.ansatz.samples as u64 {
                if m > 0 {
                    step.take(&self.fine.base, &mut states, m, self.lift.prime())?;
                }
                for (j, window) in &step.windows {
                    lines[*j].extend(self.entries(&states, window.start));
                }
            }
        }
        Expansion::new(&self.fine.with_precision(self.lift.scalars.precision()), &lines)
    }

    /// Monomials that are a basis, modulo `f`, of the polynomials in a multiple of the polygon. They avoid the multiples of
    /// a top vertex, which keeps the powers of `y` low.
    pub(super) fn monomials(&self, multiple: u32) -> Result<Vec<[i64; 2]>> {
        let (polytope, vertices) = (self.polygon.polytope(), self.polygon.vertices());
        let leading = vertices.iter().copied().max_by_key(|vertex| vertex[1]).unwrap_or_default();
        let mut monomials = polytope.lattice_points(multiple)?;
        monomials.retain(|&point| multiple == 0 || !polytope.contains(minus(point, leading), multiple - 1));
        Ok(monomials)
    }
}
