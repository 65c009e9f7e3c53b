//! The Euler product of a curve. Each kind of row has one range, which is planned once and extended as the series grows.

use super::bad_reduction::factor_at;
use super::range::{EulerFactors, NO_NUMBERS};
use super::rows::{EulerFactor, RowOptions};
use crate::analytic::dirichlet::{EulerProduct, Request};
use crate::curves::RationalCurve;
use crate::local::FactorKind;
use crate::methods::{Context, Wanted};
use crate::support::{Error, Result};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::ops::RangeInclusive;

/// Work that primes share is planned for this many times the length, so that a longer series need not start it again.
const FORESIGHT: u64 = 4;

pub(super) struct CurveFactors {
    whole: EulerFactors,
    traces: EulerFactors,
}

pub(super) fn real(polynomial: &[BigInt]) -> Vec<f64> {
    polynomial.iter().map(|c| c.to_f64().unwrap_or(f64::NAN)).collect()
}

/// The factor at a prime that should be good, or its first two terms.
fn polynomial(curve: &RationalCurve, prime: u64, row: EulerFactor, context: &Context) -> Result<Vec<f64>> {
    let local = match row {
        EulerFactor::Good(zeta) => return Ok(real(zeta.l_polynomial())),
        EulerFactor::Trace(trace) => return Ok(real(&[1.into(), -trace])),
        EulerFactor::Local(local) => *local,
        EulerFactor::GenusDrops(_) | EulerFactor::NoModel(_) => factor_at(curve, prime, context)?,
    };
    match local.l_polynomial().or_else(|| Some(vec![1.into(), -local.trace()?])) {
        Some(known) if local.kind() == FactorKind::Good => Ok(real(&known)),
        _ => Err(Error::limit(format!(
            "the prime {prime} is bad, and factoring did not find it within its limit"
        ))),
    }
}

/// The numbers to start on for a request: more of them, if the primes share their work and that fits the time too.
fn with_foresight(rows: &mut EulerFactors, request: &Request<'_>) -> Result<RangeInclusive<u64>> {
    let (Request { numbers, context, .. }, planner) = (request, &mut rows.task.planner);
    let further = *numbers.start()..=FORESIGHT * numbers.end();
    let pays = request.wanted == Wanted::Trace
        && planner.plan(&(2..=*numbers.end()), context)?.is_shared
        && planner.plan(&further, context)?.estimated_seconds <= context.budget.seconds_left();
    Ok(if pays { further } else { numbers.clone() })
}

impl CurveFactors {
    pub(super) fn new(curve: &RationalCurve, context: &Context) -> Self {
        let range = |rows: RowOptions| EulerFactors::new(curve, NO_NUMBERS, rows, context.clone());
        Self { whole: range(RowOptions::default()), traces: range(RowOptions::default().traces()) }
    }

    fn rows(&mut self, wanted: Wanted) -> &mut EulerFactors {
        if wanted == Wanted::Trace { &mut self.traces } else { &mut self.whole }
    }
}

impl EulerProduct for CurveFactors {
    fn seconds(&mut self, request: &Request<'_>) -> Result<f64> {
        let (rows, numbers) = (self.rows(request.wanted), &request.numbers);
        // Of shared work that is under way, the part for the earlier numbers is done.
        let done =
            if rows.covers(numbers) { (numbers.start() - 1) as f64 / *numbers.end() as f64 } else { 0.0 };
        Ok((1.0 - done) * rows.task.planner.plan(numbers, &request.context)?.estimated_seconds)
    }

    fn factors(
        &mut self,
        request: &Request<'_>,
        each: &mut dyn FnMut(u64, Vec<f64>) -> Result<()>,
    ) -> Result<()> {
        let rows = self.rows(request.wanted);
        rows.task.context = request.context.clone();
        if !rows.covers(&request.numbers) {
            let numbers = with_foresight(rows, request)?;
            rows.restart(numbers);
        }
        while let Some((prime, row)) = rows.next_up_to(*request.numbers.end()) {
            if !request.known.contains_key(&prime) || row.as_ref().is_err_and(Error::ends_the_job) {
                each(prime, polynomial(&rows.task.planner.curve, prime, row?, &request.context)?)?;
            }
        }
        Ok(())
    }
}
