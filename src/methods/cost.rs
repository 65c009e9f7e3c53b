//! Estimates of time and memory. They choose a method and refuse hopeless jobs; no result rests on them.

use super::options::Context;
use crate::support::Result;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{PoisonError, RwLock};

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

/// The constant that a refit has scaled, and by how much.
static SCALED: RwLock<Option<(&'static str, f64)>> = RwLock::new(None);
static IS_SCALED: AtomicBool = AtomicBool::new(false);

impl Constant {
    pub(crate) fn get(&self) -> f64 {
        let scaled = IS_SCALED
            .load(Ordering::Relaxed)
            .then(|| *SCALED.read().unwrap_or_else(PoisonError::into_inner))
            .flatten();
        scaled.filter(|scaled| scaled.0 == self.name).map_or(self.value, |scaled| self.value * scaled.1)
    }
}

/// For the benchmark that refits the constants: scales the one with this name in every later estimate, and no other.
pub fn scale_cost_constant(scaled: Option<(&'static str, f64)>) {
    *SCALED.write().unwrap_or_else(PoisonError::into_inner) = scaled;
    IS_SCALED.store(scaled.is_some(), Ordering::Relaxed);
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
