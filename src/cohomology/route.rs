//! The two families of forms that Frobenius is applied to, and the search for enough digits.

use super::{NondegenerateCurve, precision};
use crate::cost::Cost;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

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

/// About how many more digits a ring needs.
pub(crate) struct Short(pub(crate) u32);

/// A result that meets its goal, unless the ring is too coarse.
pub(crate) type Proof<T> = std::result::Result<T, Short>;

/// Calls `attempt` with a working precision, and again with more until it proves `wanted` digits.
///
/// If the quick route's digits are past the backend or the memory limit, the tight one is tried.
pub(crate) fn with_enough_digits<T>(
    curve: &NondegenerateCurve,
    wanted: u32,
    options: &Options,
    attempt: &dyn Fn(u32, Goal) -> Result<Proof<T>>,
) -> Result<T> {
    let along = |route: Route| {
        let goal = Goal { digits: wanted, route };
        let forecast = precision::forecast(&curve.chart, curve.field().characteristic(), goal);
        let mut digits = forecast.saturating_add(options.extra_precision);
        for _ in 0..16 {
            Cost::of_cohomology(curve.field(), &curve.chart, digits).check(options)?;
            match attempt(digits, goal)? {
                Ok(result) => return Ok(result),
                Err(Short(missing)) => digits += missing,
            }
        }
        Err(Error::internal("the precision does not settle"))
    };
    along(Route::Quick)
        .or_else(|error| if error.kind() == ErrorKind::Limit { along(Route::Tight) } else { Err(error) })
}
