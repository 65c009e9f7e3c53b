//! What every layer uses: errors, budgets, progress, memory and threads. No mathematics.

pub(crate) mod budget;
pub(crate) mod error;
pub(crate) mod interval;
pub(crate) mod limits;
pub(crate) mod machine;
pub(crate) mod memory;
pub(crate) mod parallel;
pub(crate) mod primality;
pub(crate) mod progress;
pub(crate) mod sort;
pub(crate) mod word;
mod work;

pub(crate) use budget::Budget;
pub(crate) use error::{Error, ErrorKind, Result, Setting, ensure, optional};
pub(crate) use interval::{EVERYTHING, hull, length, overlap};
pub(crate) use primality::is_prime;
pub(crate) use progress::Stage;
pub(crate) use word::Modulus;
pub(crate) use work::Work;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a long loop calls, so that its job can end it.
pub(crate) type Pause<'a> = dyn Fn() -> Result<()> + 'a;

/// Locks a value. No panic leaves one half changed, so a poisoned lock serves too.
pub(crate) fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
