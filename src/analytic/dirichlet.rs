//! A Dirichlet series, multiplied out from its Euler product as far as it is asked for.

use crate::methods::{Context, Wanted};
use crate::support::{Budget, Error, Result, Stage};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// A series grows by at least this factor, since it is multiplied out again each time.
const GROWTH: f64 = 1.1;
/// The bytes for each coefficient while the series grows, and the seconds for multiplying it out.
const BYTES: f64 = 20.0;
const SECONDS: f64 = 1e-7;
/// The primes between two looks at the budget, past the first ones.
const PRIMES_PER_PAUSE: usize = 1 << 8;
/// No series is longer.
const LONGEST: f64 = 1e12;

/// The factors that are asked of an Euler product at one time.
pub(crate) struct Request<'a> {
    pub(crate) numbers: RangeInclusive<u64>,
    /// For a trace, the first two terms of a factor will do.
    pub(crate) wanted: Wanted,
    /// The primes in here may be left out.
    pub(crate) known: &'a BTreeMap<u64, Vec<f64>>,
    pub(crate) context: Context,
}

/// A source of Euler factors: polynomials in `p^−s` with constant term 1.
pub(crate) trait EulerProduct: Send {
    /// An estimate of the seconds that a request takes.
    fn seconds(&mut self, request: &Request<'_>) -> Result<f64>;

    /// Gives `each` prime of a request with its factor, ascending.
    fn factors(
        &mut self,
        request: &Request<'_>,
        each: &mut dyn FnMut(u64, Vec<f64>) -> Result<()>,
    ) -> Result<()>;
}

pub(crate) struct DirichletSeries {
    source: Box<dyn EulerProduct>,
    pub(super) context: Context,
    /// The whole factors at the primes up to the root of the length, and at those that the caller has set.
    factors: BTreeMap<u64, Vec<f64>>,
    /// The traces at the other primes up to the length.
    traces: Vec<(u64, f64)>,
    coefficients: Vec<f64>,
    /// The last length that was priced, and its seconds. Each step that needs it asks again.
    priced: Option<(f64, f64)>,
}

/// Divides a Dirichlet series by a polynomial in `p^−s` with constant term 1.
fn divide(series: &mut [f64], prime: usize, polynomial: &[f64]) {
    if let [_, c] = polynomial {
        return (1..=(series.len() - 1) / prime)
            .for_each(|quotient| series[quotient * prime] -= c * series[quotient]);
    }
    for quotient in 1..=(series.len() - 1) / prime {
        let (mut index, mut sum) = (quotient, 0.0);
        for c in &polynomial[1..] {
            sum += c * series[index];
            if !index.is_multiple_of(prime) {
                break;
            }
            index /= prime;
        }
        series[quotient * prime] -= sum;
    }
}

impl DirichletSeries {
    /// The series with these `factors` in place of the source's own.
    pub(crate) fn new(
        source: impl EulerProduct + 'static,
        factors: BTreeMap<u64, Vec<f64>>,
        context: &Context,
    ) -> Self {
        Self {
            source: Box::new(source),
            context: context.clone(),
            factors,
            traces: Vec::new(),
            coefficients: vec![0.0, 1.0],
            priced: None,
        }
    }

    pub(crate) fn set_factor(&mut self, prime: u64, factor: Vec<f64>) -> Result<()> {
        self.factors.insert(prime, factor);
        self.multiply_out(self.known(), &[]).map(|coefficients| self.coefficients = coefficients)
    }

    /// How many coefficients there are without further work.
    pub(super) fn known(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// What is left for the analytic work.
    pub(crate) fn budget(&self) -> Budget {
        self.context.budget.holding(BYTES * self.known() as f64)
    }

    /// The first `count` coefficients, with some `more` traces.
    fn multiply_out(&self, count: usize, more: &[(u64, f64)]) -> Result<Vec<f64>> {
        let mut coefficients = vec![0.0; count + 1];
        coefficients[1] = 1.0;
        let pause = || self.context.budget.report(Stage::Coefficients, 1.0);
        for (&prime, factor) in &self.factors {
            pause()?;
            divide(&mut coefficients, prime as usize, factor);
        }
        for traces in self.traces.chunks(PRIMES_PER_PAUSE).chain(more.chunks(PRIMES_PER_PAUSE)) {
            pause()?;
            for &(prime, trace) in traces.iter().filter(|entry| !self.factors.contains_key(&entry.0)) {
                divide(&mut coefficients, prime as usize, &[1.0, -trace]);
            }
        }
        Ok(coefficients)
    }

    /// The source, and what it must give for `count` coefficients. It has the memory that those leave.
    fn missing(&mut self, count: f64, wanted: Wanted) -> (&mut dyn EulerProduct, Request<'_>) {
        let (known, last) = (self.known() as u64, count.min(LONGEST) as u64);
        let numbers = match wanted {
            Wanted::Factor => known.isqrt() + 1..=last.isqrt(),
            Wanted::Trace => known.max(last.isqrt()) + 1..=last,
        };
        let context = self.context.with_budget(self.context.budget.holding(BYTES * count).pinned());
        (&mut *self.source, Request { numbers, wanted, known: &self.factors, context })
    }

    /// The length to which the series grows, if `count` are asked for and it has fewer.
    fn grown(&self, count: f64) -> Option<f64> {
        (count > self.known() as f64).then(|| count.max(GROWTH * self.known() as f64).ceil())
    }

    /// An estimate of the seconds that it takes to have `count` coefficients, unless they are past the budget.
    pub(crate) fn seconds(&mut self, count: f64) -> Result<f64> {
        let Some(count) = self.grown(count) else { return Ok(0.0) };
        let explained = |refusal: Error| {
            refusal.prefixed(&format!(
                "the L-function needs {count:.1e} coefficients, which grow as the root of the conductor: "
            ))
        };
        self.context.budget.afford_memory(BYTES * count, "").map_err(explained)?;
        let seconds = match self.priced.take() {
            Some((length, seconds)) if length == count => seconds,
            _ => self.price(count)?,
        };
        self.context.budget.afford(seconds, 0.0, "").map_err(explained)?;
        self.priced = Some((count, seconds));
        Ok(seconds)
    }

    fn price(&mut self, count: f64) -> Result<f64> {
        let mut seconds = SECONDS * count;
        for wanted in [Wanted::Factor, Wanted::Trace] {
            let (source, request) = self.missing(count, wanted);
            seconds += source.seconds(&request)? * (count / LONGEST).max(1.0);
        }
        Ok(seconds)
    }

    /// At least `a_0, …, a_count`, where `a_0` is 0.
    pub(crate) fn up_to(&mut self, count: f64) -> Result<&[f64]> {
        let Some(count) = self.grown(count) else { return Ok(&self.coefficients) };
        self.seconds(count)?;
        let (before, mut whole, mut traces) = (self.known() as f64, Vec::new(), Vec::new());
        let (source, request) = self.missing(count, Wanted::Factor);
        source.factors(&request, &mut |prime, factor| {
            whole.push((prime, factor));
            request.context.budget.report(Stage::Coefficients, 0.0)
        })?;
        self.factors.extend(whole);
        let (source, request) = self.missing(count, Wanted::Trace);
        source.factors(&request, &mut |prime, factor| {
            traces.push((prime, -factor.get(1).unwrap_or(&0.0)));
            request.context.budget.report(Stage::Coefficients, (prime as f64 - before) / (count - before))
        })?;
        self.coefficients = self.multiply_out(count as usize, &traces)?;
        self.traces.extend(traces);
        self.priced = None;
        Ok(&self.coefficients)
    }
}
