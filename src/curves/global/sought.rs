//! A value that a search finds once, for all the primes of a curve.

use crate::support::{Error, Result, Work, locked};
use std::sync::{Mutex, OnceLock};

/// A search that was given up starts again only with this many times its limit.
const WORTH_AGAIN: f64 = 2.0;

#[derive(Debug)]
pub(super) struct Sought<T> {
    found: OnceLock<T>,
    /// The limit at which the search was given up, and how.
    given_up: Mutex<Option<(f64, Error)>>,
}

impl<T> Default for Sought<T> {
    fn default() -> Self {
        Self { found: OnceLock::new(), given_up: Mutex::default() }
    }
}

impl<T> Sought<T> {
    /// One that needs no search.
    pub(super) fn of(found: T) -> Self {
        Self { found: found.into(), given_up: Mutex::default() }
    }

    pub(super) fn known(&self) -> Option<&T> {
        self.found.get()
    }

    /// The value, which `find` gives the first time. A search that ends with its job leaves no trace.
    pub(super) fn get(&self, work: &Work, find: &dyn Fn() -> Result<T>) -> Result<&T> {
        if let Some(found) = self.found.get() {
            return Ok(found);
        }
        let given_up = || locked(&self.given_up);
        if let Some((_, failure)) = given_up().as_ref().filter(|before| work.limit() < WORTH_AGAIN * before.0)
        {
            return Err(failure.clone());
        }
        let found = find().inspect_err(|failure| {
            if failure.is_passable() {
                *given_up() = Some((work.limit(), failure.clone()));
            }
        })?;
        Ok(self.found.get_or_init(|| found))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_is_repeated_only_with_more_time() {
        let (sought, tries) = (Sought::default(), std::cell::Cell::new(0));
        let get = |seconds: f64| {
            let work = Work::default().within(seconds);
            sought
                .get(&work, &|| work.spend_seconds(1.0).map(|()| 5).inspect_err(|_| tries.update(|n| n + 1)))
                .ok()
                .copied()
        };
        assert_eq!(([0.1, 0.1, 2.0, 0.1].map(get), tries.get()), ([None, None, Some(5), Some(5)], 1));
    }
}
