//! Genus 2 at one large prime: L modulo p from the Hasse–Witt matrix, and the rest from the orders of divisors.

use super::hasse_witt::{Modulo, double_cover_equation};
use super::samples::Evaluator;
use super::step::Step;
use crate::algebra::{LaurentRing, Lines, Univariate};
use crate::curves::CyclicCover;
use crate::methods::orders::jacobian;
use crate::methods::{Context, Cost, KnownModels, Task};
use crate::ring::{FiniteField, Ring, Unramified, Word, Zp};
use crate::support::{Error, Modulus, Result, Stage};
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;

/// From this prime on it pays. One digit fixes the trace above 64.
const SMALLEST_PRIME: u64 = 1 << 10;

/// The states over a fibre: the series `1/y`, and a solution with a source for each of the forms `dx/y` and `x·dx/y`.
pub(super) const STATES: usize = 3;

/// The curve `y² = f(x)`.
#[derive(Clone, Debug)]
pub(super) struct OneDigit {
    field: FiniteField,
    f: Vec<u64>,
    evaluator: Evaluator,
    pub(super) cost: Cost,
}

impl OneDigit {
    pub(super) fn new(known: &KnownModels<'_>) -> Result<Option<Self>> {
        let (model, field) = (&known.model, known.model.field());
        if model.genus() != 2 || field.degree() > 1 || field.characteristic() < SMALLEST_PRIME {
            return Ok(None);
        }
        let cover = CyclicCover::recognise(field, model.equation(), &known.context.work())?;
        Ok(cover.filter(|cover| (cover.degree, cover.genus) == (2, 2)).map(|cover| {
            // Each of two fibres has a recurrence as long as the degree.
            let (evaluator, cost) =
                super::cost::one_digit(field, &[(1, cover.branching.len() - 1); 2], known.context);
            Self { field: field.clone(), f: cover.branching.iter().map(|c| c[0]).collect(), evaluator, cost }
        }))
    }
}

impl OneDigit {
    /// The coefficients of `s^(p − 1)` and `s^(p − 2)` in `√(f(x)/f(x + s))`, from the coefficients of `f(x + s)`. They come
    /// from half of the steps, by [Green's formula](super::halfway) on a state with no registers.
    fn samples<R: Unramified>(
        &self,
        ring: &R,
        moved: &[u64],
        report: &(dyn Fn(f64) -> Result<()> + Sync),
    ) -> Result<[u64; 2]> {
        let (half, ramified) = (self.field.characteristic() / 2, || Error::internal("a fibre is ramified"));
        let mut terms = vec![([0, 2], ring.integer(-1))];
        terms.extend(moved.iter().zip(0..).map(|(&c, i)| ([i, 0], ring.integer(c as i64))));
        let equation = LaurentRing::new(ring.clone()).polynomial(terms);
        let step =
            Step::all(ring, &equation, &[[0, 0]]).and_then(|mut steps| steps.pop()).ok_or_else(ramified)?;

        // The series starts at step 0. A source at step m starts a solution there, with the term 1/m.
        let mut states: Lines<R> = Vec::new();
        for m in 0..STATES as u64 {
            if m > 0 {
                step.advance(ring, &mut states, m..m + 1)?;
            }
            states.push(vec![ring.zero(); step.size()]);
            states[m as usize][0] = ring.inverse(&ring.integer(m.max(1) as i64)).ok_or_else(ramified)?;
        }
        let steps = STATES as u64..half + 1;
        let states = self.evaluator.through(ring, &step, &states, &[steps], report)?.remove(0);

        // What the terms up to the middle add to each of the equations after it.
        let sum = |ahead: usize| {
            let m = ring.integer((half + 1) as i64 + ahead as i64);
            ring.dot(&step.newest_rows(ring, &m).next().unwrap_or_default()[ahead..], &states[0])
        };
        let sums: Vec<R::Element> = (0..step.size()).map(sum).collect();
        Ok([1, 2].map(|source| ring.residue(&ring.neg(&ring.dot(&states[source], &sums)))[0]))
    }

    fn modulo<R: Unramified>(&self, ring: &R, context: &Context) -> Result<Modulo> {
        let prime = self.field.characteristic();
        let (field, mut rows) = (Zp::<Word>::new(prime, 1)?, Vec::new());
        let fibres = (0..).map(|x| (x, Univariate(&field).translated(self.f.clone(), &x)));
        for (x, moved) in fibres.filter(|(_, moved)| moved[0] != 0).take(2) {
            let done = rows.len() as f64;
            let report = |fraction: f64| context.budget.report(Stage::Recurrence, (done + fraction) / 2.0);
            let [last, before] = self.samples(ring, &moved, &report)?;
            let samples = [last, field.add(&field.mul(&x, &last), &before)];
            rows.push(double_cover_equation(&field, prime, x, moved[0], &samples));
        }
        Modulo::from_equations(&field, &rows, 2)
    }
}

pub(super) struct Run<'a>(pub(super) &'a OneDigit, pub(super) &'a Context);

impl Task for Run<'_> {
    /// With the backend. `None` if the orders do not decide.
    type Output = Option<(ZetaFunction, &'static str)>;

    fn run<R: Unramified>(self, ring: R) -> Result<Self::Output> {
        let Self(job @ OneDigit { field, f, .. }, context) = self;
        let (prime, p) = (field.characteristic(), BigInt::from(field.characteristic()));
        let modulo = job.modulo(&ring, context)?;
        let first = -weil::trace_from_residue(&modulo.trace.into(), &p, &p, 2)?;
        let known = i64::try_from(&first).ok().zip(modulo.determinant);
        let Some(middle) = known.and_then(|(first, residue)| {
            jacobian::middle_coefficient(Modulus::new(prime), f, first, residue)
        }) else {
            return Ok(None);
        };
        Ok(Some((
            ZetaFunction::checked(field, weil::completed(vec![1.into(), first, middle.into()], &p))?,
            ring.backend_name(),
        )))
    }
}
