//! The methods. Each is a folder that says whether it applies to a curve, what it would cost, and runs.
//!
//! To add one, implement [`Solver`] in a new folder, and give it a line in `list.rs`.

pub(crate) mod arithmetic;
mod canonical;
pub mod cohomology;
pub(crate) mod cost;
pub(crate) mod count;
mod known;
mod list;
pub(crate) mod options;
pub(crate) mod orders;
mod pairing;
pub(crate) mod range;
pub(crate) mod rebase;
pub(crate) mod recurrence;
mod residues;

pub(crate) use arithmetic::{Arithmetic, Only, Proof, Task};
pub(crate) use cost::Cost;
use cost::{RESIDENT, constants};
pub(crate) use known::KnownModels;
pub use list::Method;
pub(crate) use list::{Job, OFFERS, range_solvers, seconds_on_any_model};
pub(crate) use options::{BackendChoice, Context, LiftKind, Options};
pub(crate) use range::{Family, Found, RangeOffer, RangeSolver, SharedWork, Shortcut, Wanted, prime_count};

use crate::curves::{Curve, Model};
use crate::support::{Error, Result};
use crate::weil::ZetaFunction;
use num_bigint::BigInt;

/// For the benchmark that refits them: the name and the seconds of each fitted constant of the cost models.
pub fn cost_constants() -> Vec<(&'static str, f64)> {
    let all = [
        canonical::CONSTANTS,
        cohomology::offer::CONSTANTS,
        count::CONSTANTS,
        count::characters::CONSTANTS,
        count::roots::CONSTANTS,
        count::scan::CONSTANTS,
        known::CONSTANTS,
        orders::CONSTANTS,
        recurrence::cost::CONSTANTS,
        residues::cost::CONSTANTS,
    ];
    all.into_iter().flatten().map(|constant| (constant.name, constant.value)).collect()
}

/// What a method would do for a curve.
#[derive(Clone, Debug)]
pub(crate) struct Offer<J> {
    pub(crate) job: J,
    pub(crate) model: Model,
    pub(crate) cost: Cost,
    /// The expected working precision, if there is p-adic arithmetic.
    pub(crate) digits: Option<u32>,
}

/// What a method says about a curve of positive genus.
pub(crate) enum Reply<J> {
    Offer(Box<Offer<J>>),
    /// It cannot beat the time to beat.
    Slower,
    /// Finding out would take long, so it wants to know the other offers first.
    Later,
    /// It would cost this much, and is refused so.
    TooCostly(Cost, Error),
    /// It does not apply, for this reason.
    Unfit(String),
    /// It does not apply, and whoever asked for it by name gets this method.
    Instead(Method),
}

/// A checked zeta function, and the backend and precision of any p-adic arithmetic.
pub(crate) struct Outcome {
    pub(crate) zeta: ZetaFunction,
    pub(crate) arithmetic: Option<(&'static str, u32)>,
}

/// What a method knows of the others when it is asked for an offer.
#[derive(Clone, Copy)]
pub(crate) struct Rivals {
    /// The seconds of the best offer so far.
    pub(crate) to_beat: f64,
    /// Whether it may still answer [`Reply::Later`].
    pub(crate) may_defer: bool,
}

impl Rivals {
    pub(crate) const NONE: Self = Self { to_beat: f64::INFINITY, may_defer: false };
}

pub(crate) trait Solver: Sized {
    /// An offer that needs no model and that no other method could beat. It is asked for first.
    fn at_once(_curve: &Curve, _options: &Context) -> Option<Offer<Self>> {
        None
    }

    /// The seconds that the method would take on the model that there is, if it needs no other and can tell at once.
    fn seconds_as_given(_known: &KnownModels<'_>) -> Option<f64> {
        None
    }

    /// The method, prepared to make offers for ranges of primes, if it does so for this curve.
    fn over_range(_family: &range::Family<'_>) -> Option<std::sync::Arc<dyn range::RangeSolver>> {
        None
    }

    /// An offer within the limits of the options, unless it is clear early that it cannot beat its rivals.
    ///
    /// # Errors
    /// A limit error says that the job is too large for this method. Any other ends the plan.
    fn offer(known: &KnownModels<'_>, rivals: Rivals) -> Result<Reply<Self>>;

    fn run(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Outcome>;

    /// The trace of Frobenius. It is all that a job can give that was asked for no more.
    fn trace(&self, context: &Context) -> Result<BigInt> {
        Ok(self.run(context, context.backend)?.zeta.trace())
    }
}

impl<J> Offer<J> {
    pub(crate) fn map<K>(self, wrap: impl FnOnce(J) -> K) -> Offer<K> {
        Offer { job: wrap(self.job), model: self.model, cost: self.cost, digits: self.digits }
    }
}

impl<J> Reply<J> {
    /// The offer, unless `check` refuses its cost.
    fn checked(offer: Offer<J>, check: fn(Cost, &Context) -> Result<Cost>, context: &Context) -> Self {
        match check(offer.cost, context) {
            Ok(_) => Self::Offer(Box::new(offer)),
            Err(refusal) => Self::TooCostly(offer.cost, refusal),
        }
    }

    fn map<K>(self, wrap: fn(J) -> K) -> Reply<K> {
        match self {
            Self::Offer(offer) => Reply::Offer(Box::new(offer.map(wrap))),
            Self::Slower => Reply::Slower,
            Self::Later => Reply::Later,
            Self::TooCostly(cost, refusal) => Reply::TooCostly(cost, refusal),
            Self::Unfit(reason) => Reply::Unfit(reason),
            Self::Instead(method) => Reply::Instead(method),
        }
    }
}
