//! The two families of forms that Frobenius is applied to, and the search for enough digits.

use super::{NondegenerateCurve, Proof, offer, precision};
use crate::methods::{Context, Cost};
use crate::support::Result;

/// The forms that Frobenius is applied to. Both give the same matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    /// Forms `m·dX`. They need the lift to only half the precision, and their higher poles may cost a digit or two.
    Quick,
    /// Forms `m·ω`. They prove the most digits that a ring can give.
    Tight,
}

/// The proved digits that are wanted, and the route to try.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) digits: u32,
    pub(crate) route: Route,
}

/// The cost of `wanted` digits.
pub(crate) fn cost_of_digits(curve: &NondegenerateCurve, wanted: u32) -> Cost {
    let goal = Goal { digits: wanted, route: Route::Quick };
    let digits = precision::forecast(&curve.chart, curve.field().characteristic(), goal);
    offer::cost(curve.field(), &curve.chart, curve.symmetry(), digits)
}

/// Calls `attempt` with a working precision, and again with more until it proves `wanted` digits.
///
/// If the quick route's digits are past the backend or the memory limit, the tight one is tried.
pub(crate) fn with_enough_digits<T>(
    curve: &NondegenerateCurve,
    wanted: u32,
    context: &Context,
    attempt: &dyn Fn(u32, Goal) -> Result<Proof<T>>,
) -> Result<T> {
    let along = |route: Route| {
        let goal = Goal { digits: wanted, route };
        let forecast = precision::forecast(&curve.chart, curve.field().characteristic(), goal);
        Proof::with_enough_digits(forecast.saturating_add(context.extra_precision), &|digits| {
            offer::cost(curve.field(), &curve.chart, curve.symmetry(), digits).check_given(context)?;
            attempt(digits, goal)
        })
    };
    along(Route::Quick).or_else(|error| if error.is_passable() { along(Route::Tight) } else { Err(error) })
}
