//! The Dirichlet series of a curve, extended as far as it is asked for.

use crate::analytic::{self, Coefficients};
use crate::curves::global::RationalCurve;
use crate::methods::cost::Cost;
use crate::methods::options::Context;
use crate::plan::{EulerFactor, EulerFactors};
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use crate::support::progress::Stage;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// A series grows by at least this factor, since it is multiplied out again each time.
const GROWTH: f64 = 1.1;
/// Work that primes share is planned for this many times the length, so that a longer series need not start it again.
const FORESIGHT: u64 = 4;
/// The bytes for each coefficient, and the seconds for its share of the theta series.
const BYTES: f64 = 20.0;
const SECONDS: f64 = 5e-7;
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
    polynomial.iter().map(|c| c.to_f64().unwrap_or(f64::NAN)).gather()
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

    pub(super) fn set_factor(&mut self, prime: u64, factor: Vec<f64>) {
        self.factors.insert(prime, factor);
        self.multiply_out(self.known());
    }

    fn multiply_out(&mut self, count: usize) {
        self.coefficients = vec![0.0; count + 1];
        self.coefficients[1] = 1.0;
        self.factors
            .iter()
            .for_each(|(&prime, factor)| analytic::divide(&mut self.coefficients, prime as usize, factor));
        for &(prime, trace) in self.traces.iter().filter(|entry| !self.factors.contains_key(&entry.0)) {
            analytic::divide(&mut self.coefficients, prime as usize, &[1.0, -trace]);
        }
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

    /// Rows of traces that cover the missing ones up to `last`, and the number at which they end. `exact` has just those.
    fn rows_of_traces(&mut self, exact: EulerFactors, last: u64) -> Result<(EulerFactors, u64)> {
        if let Some((mut rows, end)) = self.ahead.take().filter(|ahead| ahead.1 >= last) {
            rows.set_context(&self.context.with_budget(self.context.budget.pinned()));
            return Ok((rows, end));
        } else if !self.curve.steps(2..=last, true, &self.context).plan()?.is_shared {
            return Ok((exact, last));
        }
        Ok((
            self.curve.steps(self.known() as u64 + 1..=FORESIGHT * last, true, &self.context),
            FORESIGHT * last,
        ))
    }

    /// The ranges of whole factors and of traces that are missing up to `count`, unless they cost too much.
    pub(super) fn ranges(&self, count: f64) -> Result<[EulerFactors; 2]> {
        let (known, last) = (self.known() as u64, count.min(LONGEST) as u64);
        let from = |known: u64| {
            [
                self.curve.steps(known.isqrt() + 1..=last.isqrt(), false, &self.context),
                self.curve.steps(known.max(last.isqrt()) + 1..=last, true, &self.context),
            ]
        };
        // The limit is for the whole series, in however many steps it grows.
        let ([mut factors, mut traces], ranges) = (from(1), from(known));
        let planned = factors.plan()?.estimated_seconds + traces.plan()?.estimated_seconds;
        let cost = Cost {
            seconds: planned * (count / LONGEST).max(1.0) + SECONDS * count,
            preparation: 0.0,
            bytes: BYTES * count,
        };
        let explained = |estimate: Error| {
            Error::limit(format!(
                "the L-function needs {count:.1e} coefficients, which grow as the root of the conductor: {estimate}"
            ))
        };
        self.context.budget.afford(cost.seconds, cost.bytes, "").map_err(explained).map(|_| ranges)
    }
}

impl Coefficients for Series {
    fn up_to(&mut self, count: f64) -> Result<&[f64]> {
        if count > self.known() as f64 {
            let (before, count) = (self.known() as f64, count.max(GROWTH * self.known() as f64).ceil());
            let ([whole, first_terms], mut traces) = (self.ranges(count)?, Vec::new());
            for (prime, row) in whole {
                if !self.factors.contains_key(&prime) {
                    self.factors.insert(prime, self.polynomial(prime, row?)?);
                }
            }
            let (mut rows, end) = self.rows_of_traces(first_terms, count as u64)?;
            let due = std::iter::from_fn(|| rows.next_up_to(count as u64));
            for (prime, row) in due.filter(|row| !self.factors.contains_key(&row.0)) {
                self.context
                    .budget
                    .report(Stage::Coefficients, (prime as f64 - before) / (count - before))?;
                traces.push((prime, -self.polynomial(prime, row?)?.get(1).unwrap_or(&0.0)));
            }
            self.traces.extend(traces);
            self.ahead = Some((rows, end));
            self.multiply_out(count as usize);
        }
        Ok(&self.coefficients)
    }

    fn known(&self) -> usize {
        self.coefficients.len() - 1
    }

    fn report(&self, fraction: f64) -> Result<()> {
        self.context.budget.report(Stage::Theta, fraction)
    }
}
