//! What every layer uses: errors, limits, progress, memory and threads. No mathematics.

pub(crate) mod budget;
pub(crate) mod error;
pub(crate) mod gather;
pub(crate) mod interval;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod monitor;
pub(crate) mod parallel;
pub(crate) mod sort;
pub(crate) mod word;

pub(crate) mod work;
