//! Orders of random elements of the Jacobian, where they prove the answer unique: in genus 1 and 2 over a prime field.

pub(crate) mod elliptic;
pub(crate) mod jacobian;

use super::{
    Arithmetic, Context, Cost, Family, Found, KnownModels, Method, Offer, Outcome, RESIDENT, RangeOffer,
    RangeSolver, Reply, Rivals, Solver, constants, prime_count,
};
use crate::curves::CyclicCover;
use crate::methods::Wanted;
use crate::number_field::{Number, Prime};
use crate::ring::FiniteField;
use crate::support::{Error, Modulus, Result, Stage};
use crate::weil::ZetaFunction;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// From here on, by Mestre's theorem, the curve or its twist has a point that decides.
pub(crate) const SMALLEST_PRIME: u64 = 230;

/// An elliptic curve as `y² = f(x)`.
#[derive(Clone, Debug)]
pub(crate) struct ByOrders {
    field: FiniteField,
    f: Vec<u64>,
}

constants! {
    /// The seconds for one curve, and for each baby step or giant step.
    SET_UP = 2e-6;
    STEP = 1e-7;
}

/// The bytes of the steps, for each `p^(1/4)`.
const STEP_BYTES: f64 = 100.0;

fn cost(prime: u64) -> Cost {
    let steps = (prime as f64).powf(0.25);
    Cost {
        seconds: SET_UP.get() + STEP.get() * steps,
        preparation: 0.0,
        bytes: RESIDENT + STEP_BYTES * steps,
    }
}

/// An elliptic curve `y² = f(x)` over a number field.
struct OverRange {
    /// The leading coefficient of `f`, and the `b` and `a` of its Jacobian `y² = x³ + a·x + b`.
    numbers: [Number; 3],
    wanted: Wanted,
}

impl RangeSolver for OverRange {
    fn offer(&self, numbers: &RangeInclusive<u64>, _: &Context) -> Option<RangeOffer> {
        let seconds = prime_count(numbers) * cost(*numbers.end()).seconds;
        (numbers.start().midpoint(*numbers.end()) >= 2 * SMALLEST_PRIME).then_some(RangeOffer {
            last: *numbers.end(),
            seconds,
            is_shared: false,
        })
    }

    fn answer(&self, ideal: &Prime) -> Result<Option<Found>> {
        let ([Some(1..), Some(b), Some(a)], f) =
            (self.numbers.each_ref().map(|c| ideal.reduce_to_word(c)), ideal.words())
        else {
            return Ok(None);
        };
        let is_good = || f.add(f.mul(f.mul(4, a), f.mul(a, a)), f.mul(27, f.mul(b, b))) != 0;
        let trace =
            (f.value >= SMALLEST_PRIME && is_good()).then(|| elliptic::trace_of_cubic(f, [b, a])).flatten();
        trace.map(|trace| Found::new(ideal.characteristic(), trace, None, self.wanted)).transpose()
    }
}

impl Solver for ByOrders {
    fn over_range(family: &Family<'_>) -> Option<Arc<dyn RangeSolver>> {
        let cover = family.model.cover.as_ref().filter(|cover| (cover.degree, cover.genus) == (2, 1))?;
        let cubic = elliptic::cubic_of(family.field, &cover.branching);
        let numbers = [cover.branching.last()?, &cubic[0], &cubic[1]].map(Number::clone);
        Some(Arc::new(OverRange { numbers, wanted: family.wanted }))
    }

    fn offer(known: &KnownModels<'_>, _: Rivals) -> Result<Reply<Self>> {
        let (model, field) = (&known.model, known.model.field());
        if model.genus() > 1 || field.degree() > 1 || field.characteristic() < SMALLEST_PRIME {
            return Ok(Reply::Instead(Method::Recurrence));
        }
        let cover = CyclicCover::recognise(field, model.equation(), &known.context.work())?;
        let Some(cover) = cover.filter(|cover| (cover.degree, cover.genus) == (2, 1)) else {
            return Ok(Reply::Instead(Method::Recurrence));
        };
        let cost = cost(field.characteristic());
        let job = Self { field: field.clone(), f: cover.branching.iter().map(|c| c[0]).collect() };
        let offer = Offer { job, model: model.clone(), cost, digits: None };
        Ok(Reply::checked(offer, Cost::check, known.context))
    }

    fn run(&self, context: &Context, _: impl Arithmetic) -> Result<Outcome> {
        let zeta = elliptic_zeta(
            Modulus::new(self.field.characteristic()),
            &self.f,
            &context.with_budget(context.budget.unpriced()),
        )?;
        Ok(Outcome { zeta, arithmetic: None })
    }
}

/// The zeta function of `y² = f(x)`, for a separable `f` of degree 3 or 4 modulo an odd prime.
pub(crate) fn elliptic_zeta(field: Modulus, f: &[u64], context: &Context) -> Result<ZetaFunction> {
    let (prime, Cost { seconds, bytes, .. }) = (field.value, cost(field.value));
    context.budget.afford(seconds, bytes, "")?;
    context.budget.report(Stage::Polynomial, 0.0)?;
    let trace =
        elliptic::trace(field, f).ok_or_else(|| Error::internal("the orders of points leave no trace"))?;
    ZetaFunction::checked_over(prime, 1, vec![1.into(), (-trace).into(), prime.into()])
}
