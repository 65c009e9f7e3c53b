//! Estimates of time and memory. They choose a method and refuse hopeless jobs; no result rests on them.

use super::options::Options;
use crate::support::budget;
use crate::support::error::{Error, Result};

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
        if (options.max_memory.is_none() && self.bytes <= budget::TRIFLE as f64)
            || self.bytes <= options.memory()
        {
            return Ok(self);
        }
        Err(Error::limit(format!(
            "this needs an estimated {} of memory, and the limit is {}; the cost grows with p, the field degree and the genus",
            bytes(self.bytes),
            bytes(options.memory())
        )))
    }

    pub(crate) fn check(self, options: &Options) -> Result<Self> {
        if self.check_memory(options)?.seconds <= options.max_seconds {
            return Ok(self);
        }
        Err(Error::limit(format!(
            "this needs an estimated {}, and the limit is {}; the cost grows with p, the field degree and the genus. --max-time lifts the limit",
            duration(self.seconds),
            duration(options.max_seconds)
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
