//! What a method offers for a whole range of primes of a curve over a number field.

use super::Context;
use crate::curves::{Branching, Standard};
use crate::number_field::{NumberField, Prime};
use crate::support::Result;
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// How much of a factor is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wanted {
    #[default]
    Factor,
    Trace,
}

/// A curve of positive genus on its standard model, and what is wanted of it.
pub(crate) struct Family<'a> {
    pub(crate) field: &'a NumberField,
    pub(crate) genus: usize,
    pub(crate) model: &'a Standard,
    pub(crate) branching: &'a Arc<Branching>,
    pub(crate) wanted: Wanted,
}

/// What a method would do for the first primes of a range.
#[derive(Clone, Copy)]
pub(crate) struct RangeOffer {
    /// The last number that it covers.
    pub(crate) last: u64,
    pub(crate) seconds: f64,
    /// Whether the primes share their work, so that a part of the range takes nearly as long as all of it.
    pub(crate) is_shared: bool,
}

/// The result at a good prime.
pub(crate) enum Found {
    Trace(BigInt),
    Zeta(ZetaFunction),
}

impl Found {
    /// From the trace, and in genus 2 the next coefficient.
    pub(super) fn new(prime: u64, trace: i64, middle: Option<i128>, wanted: Wanted) -> Result<Self> {
        if wanted == Wanted::Trace {
            return Ok(Self::Trace(trace.into()));
        }
        let half = [1.into(), (-trace).into()].into_iter().chain(middle.map(BigInt::from)).collect();
        ZetaFunction::checked_over(prime, 1, weil::completed(half, &prime.into())).map(Self::Zeta)
    }
}

/// What the offers for a range know at a prime.
pub(crate) type Shortcut<'a> = dyn Fn(&Prime) -> Result<Option<Found>> + 'a;

/// About how many primes lie in a range.
pub(crate) fn prime_count(numbers: &RangeInclusive<u64>) -> f64 {
    ((numbers.end() - numbers.start()) as f64 / (*numbers.end() as f64 + 2.0).ln()).max(1.0)
}

/// A method that is prepared for one curve. It answers only where the model is plainly good, and may leave any prime.
pub(crate) trait RangeSolver: Send + Sync {
    fn offer(&self, numbers: &RangeInclusive<u64>, context: &Context) -> Option<RangeOffer>;

    /// The result at one prime, for an offer that is not shared.
    fn answer(&self, _ideal: &Prime) -> Result<Option<Found>> {
        Ok(None)
    }

    /// The work for the ascending `primes` of a shared offer.
    fn start(self: Arc<Self>, _primes: Vec<u64>) -> Option<Box<dyn SharedWork>> {
        None
    }
}

pub(crate) trait SharedWork: Send + Sync {
    /// Works until some more primes are ready, and returns how many. That may be none.
    fn advance(&mut self, context: &Context) -> Result<usize>;

    /// The result at the prime in this place among those that the last step made ready.
    fn answer(&self, place: usize, ideal: &Prime) -> Result<Option<Found>>;
}
