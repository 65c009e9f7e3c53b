//! A curve over the rationals at every prime of a range: by a forest where that is cheaper, else prime by prime.

use super::rational::{EulerFactor, RationalCurve, Reduction};
use crate::algebra::laurent::{Laurent, LaurentRing};
use crate::algebra::univariate::Univariate;
use crate::geometry::polytope::{convex_hull, reduced_frame};
use crate::kernel::Integers;
use crate::methods::Method;
use crate::methods::options::Options;
use crate::methods::orders::{SMALLEST_PRIME, elliptic, jacobian};
use crate::methods::recurrence::{Harvest, HasseWitt, Source};
use crate::ring::backend::Word;
use crate::ring::{Operators, Ring, Zp};
use crate::support::error::Result;
use crate::support::monitor::Stage;
use crate::support::word::Prime;
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

/// The time that a block of single primes should take, and the most primes in one.
const BLOCK_TIME: Duration = Duration::from_millis(100);
const LARGEST_BLOCK: usize = 1 << 12;
/// The most memory that a forest takes, whatever the limit.
const FOREST_BYTES: f64 = 1.5e9;

type Row = (u64, Result<EulerFactor>);

/// The results at the primes of a range, in order. They are computed in blocks, on the current rayon pool.
pub struct EulerFactors {
    job: Job,
    /// The numbers that have not been looked at.
    numbers: RangeInclusive<u64>,
    ready: VecDeque<Row>,
    block: usize,
    forest: Option<HasseWitt>,
    /// Up to this number, a forest has been found not to pay.
    single_until: u64,
}

struct Job {
    curve: RationalCurve,
    options: Options,
    only_trace: bool,
    /// `F`, if the curve is `y² = F(x)` of the full genus. Then most primes need no search for a model.
    double_cover: Option<Integers>,
    source: Option<Source>,
}

impl RationalCurve {
    /// The Euler factor at each prime of a range. Together they can be far cheaper than one by one.
    ///
    /// ```
    /// use toric_zeta::{Options, RationalCurve};
    /// let curve = RationalCurve::parse("y^2 + y = x^3 - x")?;
    /// let good = curve.euler_factors(2..=100, &Options::default()).filter(|row| row.1.as_ref().is_ok_and(|f| f.status() == "good"));
    /// assert_eq!(good.count(), 24);
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    pub fn euler_factors(&self, range: RangeInclusive<u64>, options: &Options) -> EulerFactors {
        EulerFactors::new(Job::new(self, options, false, &range), range)
    }

    /// The same with [`EulerFactor::Trace`] at the good primes, which is much cheaper from genus 3 on.
    pub fn traces(&self, range: RangeInclusive<u64>, options: &Options) -> EulerFactors {
        EulerFactors::new(Job::new(self, options, true, &range), range)
    }
}

/// `b² − 4ac`, for an equation `a·y² + b·y + c`.
fn discriminant(f: &Laurent<BigInt, 2>) -> Laurent<BigInt, 2> {
    let ring = LaurentRing::new(Operators::default());
    let [c, b, a] = [0, 1, 2].map(|j| f.filtered(|m| m[1] == j).shifted([0, -j]));
    match (ring.is_zero(&b), a.coefficient([0, 0]).filter(|_| a.terms().len() == 1)) {
        // Smaller numbers make a cheaper forest.
        (true, Some(_)) => ring.neg(&ring.mul(&a, &c)),
        _ => ring.sub(&ring.mul(&b, &b), &ring.times(&ring.mul(&a, &c), 4)),
    }
}

impl Job {
    fn new(curve: &RationalCurve, options: &Options, only_trace: bool, range: &RangeInclusive<u64>) -> Self {
        let mut job = Self {
            curve: curve.clone(),
            options: options.clone(),
            only_trace,
            double_cover: None,
            source: None,
        };
        if ![Method::Auto, Method::Recurrence, Method::Orders].contains(&options.method) || curve.genus() == 0
        {
            return job;
        }
        let (genus, frame) = (curve.genus(), reduced_frame(&convex_hull(&curve.equation.support())));
        let mut f = curve.equation.moved(|m| frame.apply(m)).cleared();
        let branching = (f.highest()[1] == 2).then(|| discriminant(&f));
        if let Some(branching) =
            branching.filter(|branching| (branching.highest()[0] as usize).div_ceil(2) == genus + 1)
        {
            let coefficient = |i: i64| branching.coefficient([i, 0]).cloned().unwrap_or_default();
            job.double_cover =
                Some(Integers::new(1, &(0..=branching.highest()[0]).map(coefficient).collect::<Vec<_>>()));
            let ring = LaurentRing::new(Operators::default());
            f = ring.sub(&ring.with_integers([([0, 2], 1)]), &branching);
        }
        let is_enough = only_trace || genus == 1 || (genus == 2 && job.double_cover.is_some());
        if is_enough && range.start() < range.end() && !job.counts_orders() && genus <= 30 {
            job.source = Source::new(&f, genus);
        }
        job
    }

    fn counts_orders(&self) -> bool {
        self.curve.genus() == 1 && self.double_cover.is_some() && self.options.method != Method::Recurrence
    }

    /// `F` modulo an odd prime, if it keeps the genus.
    fn branching(&self, prime: u64) -> Option<Vec<u64>> {
        let field = Zp::<Word>::new(prime, 1).ok().filter(|_| prime > 2)?;
        let f = Univariate(&field).trimmed(self.double_cover.as_ref()?.modulo(prime));
        (f.len() > 2 * self.curve.genus() + 1 && Univariate(&field).is_separable(&f)).then_some(f)
    }

    /// The result from the trace, and in genus 2 the next coefficient.
    fn factor(&self, prime: u64, trace: BigInt, middle: Option<i128>) -> Result<EulerFactor> {
        if self.only_trace {
            return Ok(EulerFactor::Trace(trace));
        }
        let half = [1.into(), -trace].into_iter().chain(middle.map(BigInt::from)).collect();
        ZetaFunction::checked_over(prime, 1, weil::completed(half, &prime.into())).map(EulerFactor::Good)
    }

    fn single(&self, prime: u64, options: &Options) -> Result<EulerFactor> {
        options.monitor.report(Stage::Model, 0.0)?;
        let branching =
            (self.counts_orders() && prime >= SMALLEST_PRIME).then(|| self.branching(prime)).flatten();
        match branching.and_then(|f| elliptic::trace(Prime::new(prime), &f)) {
            Some(trace) => self.factor(prime, trace.into(), None),
            None => self.curve.at_prime(prime, options, self.only_trace),
        }
    }

    /// `None` if the prime does not fit the forest, or its digit does not decide.
    fn harvested(&self, source: &Source, harvest: &Harvest, place: usize) -> Result<Option<EulerFactor>> {
        let (prime, genus) = (harvest.primes[place], self.curve.genus());
        let branching = self.branching(prime);
        if prime <= 16 * (genus * genus) as u64 || (self.double_cover.is_some() && branching.is_none()) {
            return Ok(None);
        } else if self.double_cover.is_none()
            && let Reduction::Bad(factor) = self.curve.reduce(prime, &self.options)?
        {
            return Ok(Some(factor));
        }
        let Some(modulo) = harvest.modulo(source, place)? else { return Ok(None) };
        let trace = weil::trace_from_residue(&modulo.trace.into(), &prime.into(), &prime.into(), genus)?;
        if self.only_trace || genus == 1 {
            return self.factor(prime, trace, None).map(Some);
        }
        let middle = || {
            jacobian::middle_coefficient(
                Prime::new(prime),
                &branching?,
                -i64::try_from(&trace).ok()?,
                modulo.determinant?,
            )
        };
        middle().map(|middle| self.factor(prime, trace, Some(middle))).transpose()
    }

    /// Runs `known` on all threads, and takes each prime that it leaves by itself.
    fn rows(
        &self,
        primes: &[u64],
        known: &(dyn Fn(usize) -> Result<Option<EulerFactor>> + Sync),
    ) -> Vec<Row> {
        let factor = |place: usize, options: &Options| {
            known(place).transpose().unwrap_or_else(|| self.single(primes[place], options))
        };
        primes.iter().copied().zip(super::side_by_side(primes.len(), &self.options, &factor)).collect()
    }
}

fn primes(numbers: &mut RangeInclusive<u64>) -> impl Iterator<Item = u64> {
    numbers.filter(|&number| primal_check::miller_rabin(number))
}

impl EulerFactors {
    fn new(job: Job, numbers: RangeInclusive<u64>) -> Self {
        Self {
            job,
            numbers,
            ready: VecDeque::new(),
            block: rayon::current_num_threads(),
            forest: None,
            single_until: 0,
        }
    }

    /// A forest for as many of the next primes as the memory allows, if that is cheaper than taking them one by one.
    fn plant(&mut self) -> Option<HasseWitt> {
        let (job, source, first) = (&self.job, self.job.source.as_ref()?, *self.numbers.start());
        // The primes in an interval have about 1.44 bits for each of its numbers.
        let length = HasseWitt::capacity(source, job.options.memory().min(FOREST_BYTES) / 2.0) / 1.44;
        let last = first.saturating_add(length as u64).min(*self.numbers.end());
        if first <= self.single_until || last >= 1 << 40 {
            return None;
        }
        self.single_until = last;
        let each = primes(&mut (first.midpoint(last)..=last))
            .take(4)
            .find_map(|prime| job.curve.seconds_at(prime, &job.options, job.only_trace))?;
        if source.seconds(last) > each * (last - first) as f64 / (last as f64).ln() {
            return None;
        }
        let list = primes(&mut (first..=last)).collect();
        self.numbers = last + 1..=*self.numbers.end();
        Some(HasseWitt::new(source, list))
    }

    /// Computes some more rows, which may be none. `false` at the end of the range.
    fn advance(&mut self) -> bool {
        if self.forest.is_none() && !self.numbers.is_empty() {
            self.forest = self.plant();
        }
        let job = &self.job;
        if let Some((forest, source)) = self.forest.as_mut().zip(job.source.as_ref()) {
            match forest.next(source, &|| job.options.monitor.report(Stage::Recurrence, 0.0)) {
                Ok(Some(harvest)) => self
                    .ready
                    .extend(job.rows(&harvest.primes, &|place| job.harvested(source, &harvest, place))),
                Ok(None) => self.forest = None,
                // After a cancellation the primes that are left go one by one, so that none is lost.
                Err(error) => {
                    let left = self.forest.take().and_then(|forest| forest.first_left());
                    self.ready.extend(left.map(|prime| (prime, Err(error))));
                    self.numbers =
                        left.map_or(*self.numbers.start(), |prime| prime + 1)..=*self.numbers.end();
                }
            }
            return true;
        }
        let (started, block) =
            (Instant::now(), primes(&mut self.numbers).take(self.block).collect::<Vec<u64>>());
        self.ready.extend(job.rows(&block, &|_| Ok(None)));
        let is_quick = started.elapsed() < BLOCK_TIME || self.block < 8 * (rayon::current_num_threads() - 1);
        self.block = if is_quick { (2 * self.block).min(LARGEST_BLOCK) } else { self.block };
        !block.is_empty()
    }

    /// How many rows can be had without waiting.
    pub fn ready(&self) -> usize {
        self.ready.len()
    }
}

impl Iterator for EulerFactors {
    type Item = (u64, Result<EulerFactor>);

    fn next(&mut self) -> Option<Row> {
        while self.ready.is_empty() && rayon::scope(|_| self.advance()) {}
        self.ready.pop_front()
    }
}

impl std::fmt::Debug for EulerFactors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("EulerFactors").field("curve", &self.job.curve).finish_non_exhaustive()
    }
}
