//! The meter for steps whose cost is known only as they go.

use super::error::{Error, Result};
use super::limits;
use super::monitor::{Monitor, Stage};
use std::cell::Cell;

/// The products of two words in a second, roughly.
const PRODUCTS_PER_SECOND: f64 = 2e9;
/// What one product in a field costs besides its products of words.
const OVERHEAD: f64 = 40.0;
/// From this degree on, a product in a field goes by a transform, and is about linear in the degree.
const TRANSFORMED_DEGREE: f64 = 50.0;
/// No limit on time is applied to less than this many seconds of a search.
const LEAST_SECONDS: f64 = 0.2;

/// Bounds a search, in products of two words, and lets its caller cancel it.
pub(crate) struct Work {
    done: Cell<f64>,
    limit: f64,
    monitor: Monitor,
}

impl Default for Work {
    fn default() -> Self {
        Self::new(&Monitor::default(), None)
    }
}

impl Work {
    /// A meter with the usual limit, or a lower one if the whole job may take only these `seconds`.
    pub(crate) fn new(monitor: &Monitor, seconds: Option<f64>) -> Self {
        let allowed =
            seconds.map_or(f64::INFINITY, |seconds| seconds.max(LEAST_SECONDS) * PRODUCTS_PER_SECOND);
        Self { done: Cell::new(0.0), limit: limits::SEARCH.min(allowed), monitor: monitor.clone() }
    }

    /// A new meter for an optional search, which is given up after about these `seconds`.
    pub(crate) fn within(&self, seconds: f64) -> Self {
        let limit = self.limit.min(seconds * PRODUCTS_PER_SECOND);
        Self { done: Cell::new(0.0), limit, monitor: self.monitor.clone() }
    }

    /// A new meter with the same limit.
    pub(crate) fn fresh(&self) -> Self {
        self.within(f64::INFINITY)
    }

    /// An estimate of the time so far.
    pub(crate) fn seconds(&self) -> f64 {
        self.done.get().min(self.limit) / PRODUCTS_PER_SECOND
    }

    /// To be called before `products` products in a field whose elements have this many words.
    pub(crate) fn spend(&self, products: f64, words: usize) -> Result<()> {
        let words = words as f64;
        self.done.update(|done| done + products * (OVERHEAD + words * words.min(TRANSFORMED_DEGREE)));
        if self.done.get() > self.limit {
            return Err(Error::limit(format!(
                "the curve is too large or too singular: the search for its model and its places is past the limit of {:.0e} operations",
                self.limit
            )));
        }
        self.pause()
    }

    /// To be called before Euclid's algorithm on polynomials with up to this many coefficients.
    pub(crate) fn euclid(&self, length: usize, words: usize) -> Result<()> {
        self.spend((length as f64).powi(2) / 2.0, words)
    }

    /// Lets the caller cancel.
    pub(crate) fn pause(&self) -> Result<()> {
        self.monitor.report(Stage::Model, 0.0)
    }
}
