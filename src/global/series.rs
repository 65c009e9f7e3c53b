//! The Dirichlet series of a curve, extended as far as it is asked for.

use crate::analytic::{self, Coefficients};
use crate::curves::global::RationalCurve;
use crate::methods::Context;
use crate::plan::{EulerFactor, EulerFactors};
use crate::support::{Budget, Error, Result, Stage};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// A series grows by at least this factor, since it is multiplied out again each time.
const GROWTH: f64 = 1.1;
/// Work that primes share is planned for this many times the length, so that a longer series need not start it again.
const FORESIGHT: u64 = 4;
/// The bytes for each coefficient while the series grows, and the seconds for multiplying it out.
const BYTES: f64 = 20.0;
const SECONDS: f64 = 1e-7;
/// The primes between two looks at the budget, past the first ones.
const PRIMES_PER_PAUSE: usize = 1 << 8;
/// No series is longer.
const LONGEST: f64 = 1e12;

pub(super) struct Series {
    curve: RationalCurve,
    pub(super) context: Context,
    /// The whole factors at the primes up to the root of the length, and at those that the caller has set.
    factors: BTreeMap<u64, Vec<f64>>,
    /// The traces at the other primes up to the length.
    traces: Vec<(u64, f64)>,
    coefficients: Vec<f64>,
    /// The later traces of shared work that is under way, and the number at which they end.
    ahead: Option<(EulerFactors, u64)>,
}

pub(super) fn real(polynomial: &[BigInt]) -> Vec<f64> {
    polynomial.iter().map(|c| c.to_f64().unwrap_or(f64::NAN)).collect()
}

impl Series {
    /// The series with these `factors` in place of the curve's own.
    pub(super) fn new(curve: &RationalCurve, factors: BTreeMap<u64, Vec<f64>>, context: &Context) -> Self {
        Self {
            curve: curve.clone(),
            context: context.clone(),
            factors,
            traces: Vec::new(),
            coefficients: vec![0.0, 1.0],
            ahead: None,
        }
    }

    pub(super) fn set_factor(&mut self, prime: u64, factor: Vec<f64>) -> Result<()> {
        self.factors.insert(prime, factor);
        self.multiply_out(self.known(), &[]).map(|coefficients| self.coefficients = coefficients)
    }

    /// The first `count` coefficients, with some `more` traces.
    fn multiply_out(&self, count: usize, more: &[(u64, f64)]) -> Result<Vec<f64>> {
        let mut coefficients = vec![0.0; count + 1];
        coefficients[1] = 1.0;
        let pause = || self.context.budget.report(Stage::Coefficients, 1.0);
        for (&prime, factor) in &self.factors {
            pause()?;
            analytic::divide(&mut coefficients, prime as usize, factor);
        }
        for traces in self.traces.chunks(PRIMES_PER_PAUSE).chain(more.chunks(PRIMES_PER_PAUSE)) {
            pause()?;
            for &(prime, trace) in traces.iter().filter(|entry| !self.factors.contains_key(&entry.0)) {
                analytic::divide(&mut coefficients, prime as usize, &[1.0, -trace]);
            }
        }
        Ok(coefficients)
    }

    /// The factor at a prime that should be good, or its first two terms.
    fn polynomial(&self, prime: u64, row: EulerFactor) -> Result<Vec<f64>> {
        let local = match row {
            EulerFactor::Good(zeta) => return Ok(real(zeta.l_polynomial())),
            EulerFactor::Trace(trace) => return Ok(real(&[1.into(), -trace])),
            EulerFactor::Local(local) => *local,
            _ => self.curve.factor_at(prime, &self.context)?,
        };
        let known = local
            .l_polynomial()
            .or_else(|| Some(vec![1.into(), -local.trace()?]))
            .filter(|_| local.status() == "good");
        Ok(real(&known.ok_or_else(|| {
            Error::limit(format!("the prime {prime} is bad, and factoring did not find it within its limit"))
        })?))
    }

    /// The context of the ranges for a series of this length, which leaves them the rest of the memory.
    fn beside(&self, count: f64) -> Context {
        self.context.with_budget(self.context.budget.holding(BYTES * count).pinned())
    }

    /// The ranges of whole factors and of traces that are missing up to `count`.
    fn missing(&self, count: f64) -> [EulerFactors; 2] {
        let (known, last, context) = (self.known() as u64, count.min(LONGEST) as u64, &self.beside(count));
        [
            self.curve.steps(known.isqrt() + 1..=last.isqrt(), false, context),
            self.curve.steps(known.max(last.isqrt()) + 1..=last, true, context),
        ]
    }

    /// Rows of traces that cover the missing ones up to `last`, and the number at which they end. `exact` has just those.
    fn rows_of_traces(&mut self, exact: EulerFactors, last: u64) -> Result<(EulerFactors, u64)> {
        let context = &self.beside(last as f64);
        if let Some((mut rows, end)) = self.ahead.take().filter(|ahead| ahead.1 >= last) {
            rows.set_context(context);
            return Ok((rows, end));
        } else if !self.curve.steps(2..=last, true, context).plan()?.is_shared {
            return Ok((exact, last));
        }
        // Work for later is started only if it fits too.
        let mut further = self.curve.steps(self.known() as u64 + 1..=FORESIGHT * last, true, context);
        let fits = further.plan()?.estimated_seconds <= context.budget.seconds_left();
        Ok(if fits { (further, FORESIGHT * last) } else { (exact, last) })
    }

    /// The length to which the series grows, if `count` are asked for and it has fewer.
    fn grown(&self, count: f64) -> Option<f64> {
        (count > self.known() as f64).then(|| count.max(GROWTH * self.known() as f64).ceil())
    }
}

impl Coefficients for Series {
    fn up_to(&mut self, count: f64) -> Result<&[f64]> {
        if let Some(count) = self.grown(count) {
            self.seconds(count)?;
            let (before, [whole, first_terms], mut traces) =
                (self.known() as f64, self.missing(count), Vec::new());
            for (prime, row) in whole {
                if !self.factors.contains_key(&prime) {
                    self.factors.insert(prime, self.polynomial(prime, row?)?);
                } else if let Err(error) = row
                    && error.ends_the_job()
                {
                    return Err(error);
                }
            }
            let (mut rows, end) = self.rows_of_traces(first_terms, count as u64)?;
            while let Some((prime, row)) = rows.next_up_to(count as u64) {
                self.context
                    .budget
                    .report(Stage::Coefficients, (prime as f64 - before) / (count - before))?;
                if !self.factors.contains_key(&prime) {
                    traces.push((prime, -self.polynomial(prime, row?)?.get(1).unwrap_or(&0.0)));
                }
            }
            self.coefficients = self.multiply_out(count as usize, &traces)?;
            self.traces.extend(traces);
            self.ahead = Some((rows, end));
        }
        Ok(&self.coefficients)
    }

    fn known(&self) -> usize {
        self.coefficients.len() - 1
    }

    fn seconds(&self, count: f64) -> Result<f64> {
        let Some(count) = self.grown(count) else { return Ok(0.0) };
        let explained = |refusal: Error| {
            refusal.prefixed(&format!(
                "the L-function needs {count:.1e} coefficients, which grow as the root of the conductor: "
            ))
        };
        let budget = &self.context.budget;
        budget.afford_memory(BYTES * count, "").map_err(explained)?;
        let [mut factors, mut traces] = self.missing(count);
        // Of shared work that is under way, the part for the known coefficients is done.
        let is_under_way = self.ahead.as_ref().is_some_and(|ahead| ahead.1 as f64 >= count);
        let share = if is_under_way { 1.0 - self.known() as f64 / count } else { 1.0 };
        let planned = factors.plan()?.estimated_seconds + share * traces.plan()?.estimated_seconds;
        let seconds = planned * (count / LONGEST).max(1.0) + SECONDS * count;
        budget.afford(seconds, 0.0, "").map(|()| seconds).map_err(explained)
    }

    fn budget(&self) -> Budget {
        self.context.budget.holding(BYTES * self.known() as f64)
    }
}
