//! The rows of a range of primes, in order: by work that they share where that pays, and else in rounds.

use super::rows::{EulerFactor, RowOptions};
use crate::curves::RationalCurve;
use crate::methods::{Context, Method, SharedWork};
use crate::number_field::Prime;
use crate::plan::range::{Bid, RangePlan, RangePlanner, primes};
use crate::plan::schedule::{Rounds, on_the_pool};
use crate::support::{Error, Result, Stage};
use std::collections::VecDeque;
use std::ops::RangeInclusive;

pub(super) const NO_NUMBERS: RangeInclusive<u64> = RangeInclusive::new(1, 0);

type Row = (u64, Result<EulerFactor>);

/// The results at the primes of a range, in order. They are computed in blocks, on the current rayon pool.
pub struct EulerFactors {
    pub(super) task: Task,
    /// The numbers that have not been looked at.
    numbers: RangeInclusive<u64>,
    ready: VecDeque<Row>,
    rounds: Rounds,
    shared: Option<Shared>,
    /// Up to this number, shared work has been found not to pay.
    single_until: u64,
    /// The rows up to this number have been given.
    given: u64,
}

pub(super) struct Task {
    pub(super) planner: RangePlanner,
    rows: RowOptions,
    pub(super) context: Context,
}

/// Shared work that is under way.
struct Shared {
    bid: Bid,
    work: Box<dyn SharedWork>,
    /// The primes that it has yet to answer.
    left: VecDeque<u64>,
}

impl Task {
    /// The rows of some primes, on all threads. What the `shared` work leaves goes one by one.
    fn rows(&self, primes: Vec<u64>, shared: Option<&Shared>) -> Vec<Row> {
        let ends = primes.first().zip(primes.last());
        let single = ends.and_then(|(&first, &last)| self.planner.single_bid(&(first..=last), &self.context));
        let row = |place: usize, context: &Context| {
            context.budget.report(Stage::Model, 0.0)?;
            let shortcut = |prime: &Prime| {
                let found = match shared {
                    Some(Shared { bid, work, .. }) => bid.credit(work.answer(place, prime)?),
                    None => None,
                };
                match &single {
                    Some(bid) if found.is_none() => bid.answer(prime),
                    _ => Ok(found),
                }
            };
            EulerFactor::new(&self.planner.curve, primes[place], self.rows, &shortcut, context)
        };
        primes.iter().copied().zip(on_the_pool(primes.len(), &self.context, &row)).collect()
    }
}

impl EulerFactors {
    pub(super) fn new(
        curve: &RationalCurve,
        numbers: RangeInclusive<u64>,
        rows: RowOptions,
        context: Context,
    ) -> Self {
        let task = Task { planner: RangePlanner::new(curve, rows.wanted), rows, context };
        Self {
            task,
            numbers,
            ready: VecDeque::new(),
            rounds: Rounds::new(),
            shared: None,
            single_until: 0,
            given: 0,
        }
    }

    /// How the primes that have not been started will be computed.
    ///
    /// # Errors
    /// If the hook cancels the search for a model.
    pub fn plan(&mut self) -> Result<RangePlan> {
        self.task.planner.plan(&self.numbers, &self.task.context)
    }

    /// How many primes so far were answered by this method's offer for the range.
    pub fn answered_by(&self, method: Method) -> u64 {
        self.task.planner.answered_by(method)
    }

    /// How many rows can be had without waiting.
    pub fn ready(&self) -> usize {
        self.ready.len()
    }

    /// Starts shared work for as many of the next primes as its offer covers, if that pays.
    fn share(&mut self) -> Option<Shared> {
        let first = self.numbers.clone().next().filter(|&first| first > self.single_until)?;
        let (bid, pays) = self.task.planner.shared_bid(&self.numbers, &self.task.context)?;
        self.single_until = bid.offer.last;
        let list = pays
            .then(|| primes(first..=bid.offer.last).collect::<Vec<u64>>())
            .filter(|list| !list.is_empty())?;
        let work = bid.start(list.clone(), &self.task.context)?;
        self.numbers = bid.offer.last + 1..=*self.numbers.end();
        Some(Shared { bid, work, left: list.into() })
    }

    /// Takes the shared work one step on.
    fn advance_shared(&mut self, mut shared: Shared) {
        let context = &self.task.context;
        match shared.work.advance(&context.with_budget(context.budget.renewed(shared.left.len() as f64))) {
            Ok(count) => {
                let answered = shared.left.drain(..count).collect();
                self.ready.extend(self.task.rows(answered, Some(&shared)));
                self.shared = (!shared.left.is_empty()).then_some(shared);
            }
            // After a cancellation the primes that are left go one by one, so that none is lost.
            Err(error) => {
                self.ready.push_back((shared.left[0], Err(error)));
                self.numbers = shared.left[0] + 1..=*self.numbers.end();
            }
        }
    }

    /// Computes some more rows, which may be none. `false` at the end of the range.
    fn advance(&mut self) -> bool {
        if let Err(error) = self.task.planner.prepare(&self.numbers, &self.task.context) {
            self.ready.extend(primes(&mut self.numbers).next().map(|prime| (prime, Err(error))));
            return false;
        } else if let Some(shared) = self.shared.take().or_else(|| self.share()) {
            self.advance_shared(shared);
            return true;
        }
        let rows = self.rounds.next(primes(&mut self.numbers), |round| self.task.rows(round, None));
        rows.map(|rows| self.ready.extend(rows)).is_some()
    }

    /// Whether all the rows of these numbers are still to come.
    pub(super) fn covers(&self, numbers: &RangeInclusive<u64>) -> bool {
        self.given < *numbers.start() && numbers.end() <= self.numbers.end()
    }

    /// Turns to other numbers. The methods stay prepared.
    pub(super) fn restart(&mut self, numbers: RangeInclusive<u64>) {
        (self.ready, self.shared, self.single_until) = (VecDeque::new(), None, 0);
        (self.given, self.numbers) = (numbers.start().saturating_sub(1), numbers);
    }

    /// The next row, if its prime is at most `last`.
    pub(super) fn next_up_to(&mut self, last: u64) -> Option<Row> {
        let row = self.next()?;
        if row.0 > last {
            self.ready.push_front(row);
            return None;
        }
        self.given = row.0;
        Some(row)
    }
}

impl Iterator for EulerFactors {
    type Item = (u64, Result<EulerFactor>);

    fn next(&mut self) -> Option<Row> {
        while self.ready.is_empty() && rayon::scope(|_| self.advance()) {}
        let row = self.ready.pop_front()?;
        // If the whole range is one job, the row at which its budget ran out is the last.
        if self.task.context.budget.is_pinned() && row.1.as_ref().is_err_and(Error::is_exhausted) {
            self.restart(NO_NUMBERS);
        }
        Some(row)
    }
}

impl std::fmt::Debug for EulerFactors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("EulerFactors").field("curve", &self.task.planner.curve).finish_non_exhaustive()
    }
}
