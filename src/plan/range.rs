//! Schedules a range of primes: it compares the methods' offers for the range with taking its primes one by one.

use super::factor::EulerFactor;
use crate::curves::global::RationalCurve;
use crate::methods::range::{Family, Found, RangeOffer, RangeSolver, SharedWork, prime_count};
use crate::methods::{self, Context, Method};
use crate::ring::prime_ideal::LinearIdeal;
use crate::support::{Error, Result, Stage, is_prime, optional};
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The time that a block of single primes should take, and the most primes in one.
const BLOCK_TIME: Duration = Duration::from_millis(100);
const LARGEST_BLOCK: usize = 1 << 12;
/// A block has at least this many primes for each further thread, so that none waits long for the last.
const PRIMES_PER_THREAD: usize = 8;
/// For each degree of the field, how many primes are tried for one that is good and has an ideal of degree 1.
const SAMPLED_PRIMES: usize = 40;

type Row = (u64, Result<EulerFactor>);

/// What the offers for a range know at a prime of degree 1.
pub(crate) type Shortcut<'a> = dyn Fn(LinearIdeal) -> Result<Option<Found>> + 'a;
/// The row at a prime, given whether only its trace is wanted, and a shortcut for its ideals.
pub(crate) type RowAt = fn(&RationalCurve, u64, bool, &Shortcut<'_>, &Context) -> Result<EulerFactor>;

/// The results at the primes of a range, in order. They are computed in blocks, on the current rayon pool.
pub struct EulerFactors {
    task: Task,
    /// The numbers that have not been looked at.
    numbers: RangeInclusive<u64>,
    ready: VecDeque<Row>,
    block: usize,
    /// Work that is under way, with its method's place among the solvers and the primes that it has yet to answer.
    shared: Option<(Box<dyn SharedWork>, usize, VecDeque<u64>)>,
    /// Up to this number, shared work has been found not to pay.
    single_until: u64,
}

struct Task {
    curve: RationalCurve,
    context: Context,
    only_trace: bool,
    row_at: RowAt,
    /// The methods that make offers for this curve, with the primes that each has answered. `None` before they are asked.
    solvers: Option<Vec<Prepared>>,
}

/// A method that is prepared for the range, and how many primes it has answered.
type Prepared = (Method, Arc<dyn RangeSolver>, AtomicU64);

/// How the start of a range will be computed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RangePlan {
    /// The method whose offer for the range is the cheapest. `None` if each prime gets a [`Plan`](super::Plan) of its own.
    pub method: Option<Method>,
    /// Whether the primes share their work. Then each part of the range repeats the work for all numbers below it.
    pub is_shared: bool,
    /// A rough estimate of the time for the whole range on one thread.
    pub estimated_seconds: f64,
}

fn primes(numbers: &mut RangeInclusive<u64>) -> impl Iterator<Item = u64> {
    numbers.filter(|&number| is_prime(number))
}

impl Task {
    fn prepare(&mut self, numbers: &RangeInclusive<u64>) -> Result<()> {
        if self.solvers.is_some() {
            return Ok(());
        }
        let (curve, work, mut solvers) = (&self.curve, self.context.renewed().work(), Vec::new());
        if numbers.start() < numbers.end()
            && let Some(model) = curve.standard(&work)?
            && let Some(map) =
                optional(curve.line_map(&model.equation, model.cover.as_ref(), &work).map(Some))?
        {
            let family = Family {
                field: &curve.field,
                genus: curve.genus,
                model,
                branching: &map.branching,
                only_trace: self.only_trace,
            };
            solvers = methods::range_solvers(&family, self.context.method);
        }
        self.solvers =
            Some(solvers.into_iter().map(|(method, solver)| (method, solver, AtomicU64::new(0))).collect());
        Ok(())
    }

    /// The cheapest offer that is shared, or that is not, with its place among the solvers.
    fn cheapest(&self, numbers: &RangeInclusive<u64>, is_shared: bool) -> Option<(usize, RangeOffer)> {
        let offers = self
            .solvers
            .iter()
            .flatten()
            .enumerate()
            .filter_map(|(place, entry)| Some((place, entry.1.offer(numbers, &self.context)?)));
        let allowed = |offer: &RangeOffer| {
            let budget = self.context.budget.renewed(prime_count(numbers));
            !budget.limits_time() || offer.seconds <= budget.seconds_left()
        };
        offers
            .filter(|(_, offer)| offer.is_shared == is_shared && allowed(offer))
            .min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds))
    }

    /// The seconds for a prime in the middle of a range by a plan of its own.
    fn planned_seconds(&self, numbers: &RangeInclusive<u64>) -> f64 {
        let mut middle = numbers.start().midpoint(*numbers.end())..=u64::MAX >> 1;
        let each = primes(&mut middle)
            .take(SAMPLED_PRIMES * self.curve.field_degree())
            .find_map(|prime| self.curve.seconds_at(prime, &self.context.renewed(), self.only_trace));
        each.unwrap_or(f64::INFINITY)
    }

    /// The solver that takes these primes one by one faster than plans would, if any, and the seconds for them all.
    fn one_by_one(&self, numbers: &RangeInclusive<u64>) -> (Option<usize>, f64) {
        let (count, offer) = (prime_count(numbers), self.cheapest(numbers, false));
        let is_unrivalled = offer.is_some_and(|offer| offer.1.seconds < super::PLANNING * count);
        let planned = if is_unrivalled { f64::INFINITY } else { count * self.planned_seconds(numbers) };
        offer
            .filter(|offer| offer.1.seconds < planned)
            .map_or((None, planned), |offer| (Some(offer.0), offer.1.seconds))
    }

    /// The shared offer for the first of these numbers, and whether it is cheaper than taking them one by one.
    fn shared_offer(&self, numbers: &RangeInclusive<u64>) -> Option<(usize, RangeOffer, bool)> {
        let (place, offer) = self.cheapest(numbers, true)?;
        Some((place, offer, offer.seconds < self.one_by_one(&(*numbers.start()..=offer.last)).1))
    }

    /// The rows of some primes, on all threads. What the `shared` work leaves goes one by one.
    fn rows(&self, primes: &[u64], shared: Option<(&dyn SharedWork, usize)>) -> Vec<Row> {
        let (solvers, Some((&first, &last))) =
            (self.solvers.as_deref().unwrap_or(&[]), primes.first().zip(primes.last()))
        else {
            return Vec::new();
        };
        let single = self.cheapest(&(first..=last), false).and_then(|_| self.one_by_one(&(first..=last)).0);
        let counted = |solver: usize, found: Option<Found>| {
            found.inspect(|_| _ = solvers[solver].2.fetch_add(1, Ordering::Relaxed))
        };
        let row = |place: usize, context: &Context| {
            context.budget.report(Stage::Model, 0.0)?;
            let shortcut = |ideal: LinearIdeal| {
                let found = shared.map_or(Ok(None), |(work, solver)| {
                    work.answer(place, ideal).map(|found| counted(solver, found))
                })?;
                match single.filter(|_| found.is_none()) {
                    Some(solver) => solvers[solver].1.answer(ideal).map(|found| counted(solver, found)),
                    None => Ok(found),
                }
            };
            (self.row_at)(&self.curve, primes[place], self.only_trace, &shortcut, context)
        };
        primes.iter().copied().zip(super::side_by_side(primes.len(), &self.context, &row)).collect()
    }
}

impl EulerFactors {
    pub(crate) fn new(
        curve: &RationalCurve,
        numbers: RangeInclusive<u64>,
        only_trace: bool,
        row_at: RowAt,
        context: &Context,
    ) -> Self {
        let task = Task { curve: curve.clone(), context: context.clone(), only_trace, row_at, solvers: None };
        Self {
            task,
            numbers,
            ready: VecDeque::new(),
            block: rayon::current_num_threads(),
            shared: None,
            single_until: 0,
        }
    }

    /// How the primes that have not been started will be computed.
    ///
    /// # Errors
    /// If the hook cancels the search for a model.
    pub fn plan(&mut self) -> Result<RangePlan> {
        if self.numbers.is_empty() {
            return Ok(RangePlan { method: None, is_shared: false, estimated_seconds: 0.0 });
        }
        self.task.prepare(&self.numbers)?;
        let (task, numbers) = (&self.task, &self.numbers);
        let shared = task.shared_offer(numbers).filter(|found| found.2);
        let (place, estimated_seconds) = match shared {
            Some((place, offer, _)) => (
                Some(place),
                offer.seconds
                    * (prime_count(numbers) / prime_count(&(*numbers.start()..=offer.last))).powi(2),
            ),
            None => task.one_by_one(numbers),
        };
        let method = place.and_then(|place| Some(task.solvers.as_ref()?[place].0));
        Ok(RangePlan { method, is_shared: shared.is_some(), estimated_seconds })
    }

    /// How many primes so far were answered by this method's offer for the range.
    pub fn answered_by(&self, method: Method) -> u64 {
        self.task
            .solvers
            .iter()
            .flatten()
            .filter(|entry| entry.0 == method)
            .map(|entry| entry.2.load(Ordering::Relaxed))
            .sum()
    }

    /// Starts shared work for as many of the next primes as its offer covers, if that pays.
    fn share(&mut self) -> Option<()> {
        let first = Some(*self.numbers.start())
            .filter(|&first| first > self.single_until && !self.numbers.is_empty())?;
        let (place, offer, pays) = self.task.shared_offer(&self.numbers)?;
        self.single_until = offer.last;
        let list = pays
            .then(|| primes(&mut (first..=offer.last)).collect::<Vec<u64>>())
            .filter(|list| !list.is_empty())?;
        let (method, solver, _) = &self.task.solvers.as_ref()?[place];
        let work = solver.clone().start(list.clone())?;
        self.task.context.announce(*method);
        (self.shared, self.numbers) =
            (Some((work, place, list.into())), offer.last + 1..=*self.numbers.end());
        Some(())
    }

    /// Computes some more rows, which may be none. `false` at the end of the range.
    fn advance(&mut self) -> bool {
        if let Err(error) = self.task.prepare(&self.numbers) {
            self.ready.extend(primes(&mut self.numbers).next().map(|prime| (prime, Err(error))));
            return false;
        }
        if self.shared.is_none() {
            self.share();
        }
        if let Some((mut work, solver, mut left)) = self.shared.take() {
            let context = &self.task.context;
            match work.advance(&context.with_budget(context.budget.renewed(left.len() as f64))) {
                Ok(count) => {
                    self.ready.extend(
                        self.task.rows(&left.drain(..count).collect::<Vec<u64>>(), Some((&*work, solver))),
                    );
                    self.shared = (!left.is_empty()).then_some((work, solver, left));
                }
                // After a cancellation the primes that are left go one by one, so that none is lost.
                Err(error) => {
                    self.ready.push_back((left[0], Err(error)));
                    self.numbers = left[0] + 1..=*self.numbers.end();
                }
            }
            return true;
        }
        let (started, block) =
            (Instant::now(), primes(&mut self.numbers).take(self.block).collect::<Vec<u64>>());
        self.ready.extend(self.task.rows(&block, None));
        let is_quick = started.elapsed() < BLOCK_TIME
            || self.block < PRIMES_PER_THREAD * (rayon::current_num_threads() - 1);
        self.block = if is_quick { (2 * self.block).min(LARGEST_BLOCK) } else { self.block };
        !block.is_empty()
    }

    /// Goes on within the budget of another job.
    pub(crate) fn set_context(&mut self, context: &Context) {
        self.task.context = context.clone();
    }

    /// The next row, if its prime is at most `last`.
    pub(crate) fn next_up_to(&mut self, last: u64) -> Option<Row> {
        let row = self.next()?;
        if row.0 > last {
            self.ready.push_front(row);
            return None;
        }
        Some(row)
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
        let row = self.ready.pop_front()?;
        // If the whole range is one job, the row at which its budget ran out is the last.
        if self.task.context.budget.is_pinned() && row.1.as_ref().is_err_and(Error::is_exhausted) {
            (self.ready, self.shared, self.numbers) = (VecDeque::new(), None, RangeInclusive::new(1, 0));
        }
        Some(row)
    }
}

impl std::fmt::Debug for EulerFactors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("EulerFactors").field("curve", &self.task.curve).finish_non_exhaustive()
    }
}
