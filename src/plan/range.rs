//! Plans a range of primes: it compares the methods' offers for the range with taking its primes one by one.

use super::reduction::Reduced;
use crate::curves::RationalCurve;
use crate::methods::{
    self, Context, Family, Found, Method, RangeOffer, RangeSolver, SharedWork, Wanted, prime_count,
};
use crate::number_field::Prime;
use crate::support::{Result, is_prime, optional};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// For each degree of the field, how many primes are tried for one that is good and has an ideal of degree 1.
const SAMPLED_PRIMES: usize = 40;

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

pub(crate) fn primes(numbers: impl Iterator<Item = u64>) -> impl Iterator<Item = u64> {
    numbers.filter(|&number| is_prime(number))
}

/// The methods that make offers for ranges of primes of one curve. They are prepared once, and serve any range.
pub(crate) struct RangePlanner {
    pub(crate) curve: RationalCurve,
    wanted: Wanted,
    /// `None` before they are asked.
    bidders: Option<Vec<Arc<Bidder>>>,
}

/// A method that is prepared for the curve, and how many primes it has answered.
struct Bidder {
    method: Method,
    solver: Arc<dyn RangeSolver>,
    answered: AtomicU64,
}

/// An offer, and who has made it.
pub(crate) struct Bid {
    bidder: Arc<Bidder>,
    pub(crate) offer: RangeOffer,
}

impl Bid {
    /// Starts the work of a shared offer for these primes.
    pub(crate) fn start(&self, primes: Vec<u64>, context: &Context) -> Option<Box<dyn SharedWork>> {
        self.bidder.solver.clone().start(primes).inspect(|_| context.announce(self.bidder.method))
    }

    /// Credits an answer to the method.
    pub(crate) fn credit(&self, found: Option<Found>) -> Option<Found> {
        found.inspect(|_| _ = self.bidder.answered.fetch_add(1, Ordering::Relaxed))
    }

    /// The result at one prime, for an offer that is not shared.
    pub(crate) fn answer(&self, prime: &Prime) -> Result<Option<Found>> {
        Ok(self.credit(self.bidder.solver.answer(prime)?))
    }
}

impl RangePlanner {
    pub(crate) fn new(curve: &RationalCurve, wanted: Wanted) -> Self {
        Self { curve: curve.clone(), wanted, bidders: None }
    }

    /// Asks the methods, unless that is done or the range is a single number.
    pub(crate) fn prepare(&mut self, numbers: &RangeInclusive<u64>, context: &Context) -> Result<()> {
        if self.bidders.is_some() || numbers.start() >= numbers.end() {
            return Ok(());
        }
        let (curve, work, mut solvers) = (&self.curve, context.renewed().work(), Vec::new());
        if let Some(model) = curve.standard(&work)?
            && let Some(map) =
                optional(curve.line_map(&model.equation, model.cover.as_ref(), &work).map(Some))?
        {
            let family = Family {
                field: curve.field(),
                genus: curve.genus(),
                model,
                branching: &map.branching,
                wanted: self.wanted,
            };
            solvers = methods::range_solvers(&family, context.method);
        }
        let bidder = |(method, solver)| Arc::new(Bidder { method, solver, answered: AtomicU64::new(0) });
        self.bidders = Some(solvers.into_iter().map(bidder).collect());
        Ok(())
    }

    pub(crate) fn answered_by(&self, method: Method) -> u64 {
        let own = self.bidders.iter().flatten().filter(|bidder| bidder.method == method);
        own.map(|bidder| bidder.answered.load(Ordering::Relaxed)).sum()
    }

    /// The cheapest offer of some kind that fits the limit on time.
    fn cheapest(
        &self,
        numbers: &RangeInclusive<u64>,
        is_of_kind: fn(&RangeOffer) -> bool,
        context: &Context,
    ) -> Option<Bid> {
        let budget = context.budget.renewed(prime_count(numbers));
        let fits = |offer: &RangeOffer| !budget.limits_time() || offer.seconds <= budget.seconds_left();
        let bid = |bidder: &Arc<Bidder>| {
            Some(Bid { offer: bidder.solver.offer(numbers, context)?, bidder: bidder.clone() })
        };
        let all = self.bidders.iter().flatten().filter_map(bid);
        let bids = all.filter(|bid| is_of_kind(&bid.offer) && fits(&bid.offer));
        bids.min_by(|a, b| a.offer.seconds.total_cmp(&b.offer.seconds))
    }

    /// The seconds for a prime by a plan of its own: infinite past a limit, and `None` unless it is good and has an
    /// unramified ideal of degree 1.
    fn seconds_at(&self, prime: u64, context: &Context) -> Option<f64> {
        let prime =
            Prime::by_dedekind(self.curve.field(), prime)?.into_iter().find(|prime| prime.degree() == 1)?;
        let plan = match Reduced::at(&self.curve, &prime, context) {
            Ok(Reduced::Good(good)) => good.plan(self.wanted),
            Ok(_) => return None,
            Err(error) => Err(error),
        };
        Some(plan.map_or(f64::INFINITY, |plan| plan.estimated_seconds()))
    }

    /// The same for all the primes of a range, from one in its middle.
    fn planned_seconds(&self, numbers: &RangeInclusive<u64>, context: &Context) -> f64 {
        let from_the_middle = primes(numbers.start().midpoint(*numbers.end())..=u64::MAX >> 1);
        let mut sampled = from_the_middle.take(SAMPLED_PRIMES * self.curve.field_degree());
        let each = sampled.find_map(|prime| self.seconds_at(prime, &context.renewed()));
        prime_count(numbers) * each.unwrap_or(f64::INFINITY)
    }

    /// The offer that takes these primes one by one faster than plans would, if any.
    pub(crate) fn single_bid(&self, numbers: &RangeInclusive<u64>, context: &Context) -> Option<Bid> {
        let is_unrivalled = |bid: &Bid| bid.offer.seconds < super::PLANNING * prime_count(numbers);
        let bid = self.cheapest(numbers, |offer| !offer.is_shared, context);
        bid.filter(|bid| is_unrivalled(bid) || bid.offer.seconds < self.planned_seconds(numbers, context))
    }

    fn one_by_one(&self, numbers: &RangeInclusive<u64>, context: &Context) -> RangePlan {
        let bid = self.single_bid(numbers, context);
        let estimated_seconds =
            bid.as_ref().map_or_else(|| self.planned_seconds(numbers, context), |bid| bid.offer.seconds);
        RangePlan { method: bid.map(|bid| bid.bidder.method), is_shared: false, estimated_seconds }
    }

    /// The cheapest shared offer for the first of these numbers, and whether it beats taking them one by one.
    pub(crate) fn shared_bid(&self, numbers: &RangeInclusive<u64>, context: &Context) -> Option<(Bid, bool)> {
        let bid = self.cheapest(numbers, |offer| offer.is_shared, context)?;
        let pays = bid.offer.seconds
            < self.one_by_one(&(*numbers.start()..=bid.offer.last), context).estimated_seconds;
        Some((bid, pays))
    }

    pub(crate) fn plan(&mut self, numbers: &RangeInclusive<u64>, context: &Context) -> Result<RangePlan> {
        if numbers.is_empty() {
            return Ok(RangePlan { method: None, is_shared: false, estimated_seconds: 0.0 });
        }
        self.prepare(numbers, context)?;
        let Some((bid, true)) = self.shared_bid(numbers, context) else {
            return Ok(self.one_by_one(numbers, context));
        };
        // Each part of the range repeats the work for the parts below it.
        let parts = prime_count(numbers) / prime_count(&(*numbers.start()..=bid.offer.last));
        Ok(RangePlan {
            method: Some(bid.bidder.method),
            is_shared: true,
            estimated_seconds: bid.offer.seconds * parts.powi(2),
        })
    }
}
