//! Estimates of time and memory. They choose a method and refuse hopeless jobs; no result rests on them.

use super::Context;
use crate::support::Result;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    /// On one core of about 3 GHz.
    pub(crate) seconds: f64,
    /// The seconds more that the choice of method ignores: for searches that are over by then, and for tables that later
    /// curves over the same field share.
    pub(crate) preparation: f64,
    /// Never below the peak.
    pub(crate) bytes: f64,
}

/// The memory of the program itself.
pub(super) const RESIDENT: f64 = 20e6;

const CAUSES: &str = "; the cost grows with p, the field degree and the genus";

/// A fitted constant of a cost model.
pub(crate) struct Constant {
    pub(crate) name: &'static str,
    pub(crate) value: f64,
}

thread_local! {
    /// The constant that is being probed on this thread, and its factor. A plan is made on the thread that asks for it.
    static PROBED: Cell<Option<(&'static str, f64)>> = const { Cell::new(None) };
}

impl Constant {
    pub(crate) fn get(&self) -> f64 {
        PROBED.get().filter(|probed| probed.0 == self.name).map_or(self.value, |probed| self.value * probed.1)
    }
}

/// For the benchmark that refits the constants: what `estimate` gives while the one with this name is scaled. No other
/// thread sees that, and nothing after the call.
pub fn with_scaled_cost(name: &'static str, factor: f64, estimate: impl FnOnce() -> f64) -> f64 {
    let before = PROBED.replace(Some((name, factor)));
    let outcome = catch_unwind(AssertUnwindSafe(estimate));
    PROBED.set(before);
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

/// The same for this thread's estimates until the next call.
pub fn scale_cost_constant(scaled: Option<(&'static str, f64)>) {
    PROBED.set(scaled);
}

/// Declares the fitted constants of a file, and lists them in `CONSTANTS`. Each is a time, in which an estimate is linear.
macro_rules! constants {
    ($($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        $($(#[$doc])* const $name: $crate::methods::cost::Constant =
            $crate::methods::cost::Constant { name: concat!(module_path!(), "::", stringify!($name)), value: $value };)*

        pub(in $crate::methods) const CONSTANTS: &[$crate::methods::cost::Constant] = &[$($name),*];
    };
}
pub(super) use constants;

impl Cost {
    pub(crate) fn check_memory(self, context: &Context) -> Result<Self> {
        context.budget.afford_memory(self.bytes, CAUSES).map(|()| self)
    }

    /// The check for a method whose memory bounds its time: only a limit that the caller has set applies to that.
    pub(crate) fn check_given(self, context: &Context) -> Result<Self> {
        if context.budget.prices_every_method() { self.check(context) } else { self.check_memory(context) }
    }

    pub(crate) fn check(self, context: &Context) -> Result<Self> {
        context.budget.afford(self.seconds, self.bytes, CAUSES).map(|()| self)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Curve, Method, Options, cost_constants, with_scaled_cost};

    #[test]
    fn a_scaled_cost_is_seen_by_no_other_thread_and_by_no_later_plan() {
        let curve = Curve::parse("100003", "y^2 = x^3 + x + 1").unwrap();
        let estimate = || curve.plan(&Options::default().method(Method::Orders)).unwrap().estimated_seconds();
        let (plain, constants) = (estimate(), cost_constants());
        let name = constants.iter().find(|constant| constant.0.ends_with("orders::STEP")).unwrap().0;
        let elsewhere = || std::thread::scope(|scope| scope.spawn(estimate).join().unwrap());
        assert!(with_scaled_cost(name, 2.0, estimate) > plain);
        assert_eq!([with_scaled_cost(name, 2.0, elsewhere), estimate()], [plain; 2]);
    }
}
