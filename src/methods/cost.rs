//! Estimates of time and memory. They choose a method and refuse hopeless jobs; no result rests on them.

use super::options::Options;
use crate::support::error::{Error, Result};
use crate::support::{budget, limits};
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

impl Options {
    /// The bytes that a job may take.
    pub(crate) fn memory(&self) -> f64 {
        match self.max_memory {
            Some(u64::MAX) => f64::INFINITY,
            Some(bytes) => bytes as f64,
            None => budget::usable() as f64,
        }
    }
}

impl Cost {
    pub(crate) fn check_memory(self, options: &Options) -> Result<Self> {
        self.fits_memory(options, CAUSES)
    }

    fn fits_memory(self, options: &Options, causes: &str) -> Result<Self> {
        if (options.max_memory.is_none() && self.bytes <= budget::TRIFLE as f64)
            || self.bytes <= options.memory()
        {
            return Ok(self);
        }
        Err(Error::limit(format!(
            "this needs an estimated {} of memory, and the limit is {}{causes}",
            bytes(self.bytes),
            bytes(options.memory())
        )))
    }

    /// The check for a method whose memory bounds its time: only a limit that the caller has set applies to that.
    pub(crate) fn check_given(self, options: &Options) -> Result<Self> {
        if options.max_seconds.is_some() { self.check(options) } else { self.check_memory(options) }
    }

    pub(crate) fn check(self, options: &Options) -> Result<Self> {
        self.fits(options, CAUSES)
    }

    /// The same check, with other `causes` after the figures of its message.
    pub(crate) fn fits(self, options: &Options, causes: &str) -> Result<Self> {
        let limit = options.max_seconds.unwrap_or(limits::SECONDS);
        if self.fits_memory(options, causes)?.seconds <= limit {
            return Ok(self);
        }
        Err(Error::limit(format!(
            "this needs an estimated {}, and the limit is {}{causes}. --max-time lifts the limit",
            duration(self.seconds),
            duration(limit)
        )))
    }
}

fn duration(seconds: f64) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours")];
    let (size, name) = units.into_iter().find(|unit| seconds >= 2.0 * unit.0).unwrap_or((1.0, "seconds"));
    format!("{} {name}", rounded(seconds / size))
}

fn rounded(value: f64) -> String {
    if (0.1..1e4).contains(&value) { format!("{value:.1}") } else { format!("{value:.1e}") }
}

fn bytes(count: f64) -> String {
    let units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
    let unit = ((count.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    format!("{} {}", rounded(count / 1024f64.powi(unit as i32)), units[unit])
}
