//! The meter for steps whose cost is known only as they go.

use super::budget::{Budget, duration};
use super::error::{Error, Result};
use super::progress::Stage;
use std::cell::Cell;

/// The products of two words in a second, roughly.
const PRODUCTS_PER_SECOND: f64 = 2e9;
/// What one product in a field costs besides its products of words.
const OVERHEAD: f64 = 40.0;
/// From this degree on, a product in a field goes by a transform, and is about linear in the degree.
const TRANSFORMED_DEGREE: f64 = 50.0;

/// Bounds a search by an estimate of its work, which is the same in every run, and keeps it to the budget of its job.
pub(crate) struct Work {
    /// In seconds.
    done: Cell<f64>,
    limit: f64,
    budget: Budget,
    /// What a refusal calls the work.
    subject: &'static str,
}

#[cfg(test)]
impl Default for Work {
    fn default() -> Self {
        Budget::usual().work()
    }
}

impl Work {
    pub(super) fn new(budget: Budget, limit: f64) -> Self {
        let subject = "the curve is too large or too singular: the search for its model and its places";
        Self { done: Cell::new(0.0), limit, budget, subject }
    }

    /// A new meter for an optional search, which is given up after about these `seconds`.
    pub(crate) fn within(&self, seconds: f64) -> Self {
        Self { subject: self.subject, ..Self::new(self.budget.clone(), self.limit.min(seconds)) }
    }

    /// A new meter for another `subject`, whose limit is this many times as high.
    pub(crate) fn longer(&self, factor: f64, subject: &'static str) -> Self {
        Self { subject, ..Self::new(self.budget.clone(), factor * self.limit) }
    }

    /// A new meter for a search that is given these `seconds`, whatever the others get.
    pub(crate) fn lasting(&self, seconds: f64) -> Self {
        Self { subject: self.subject, ..Self::new(self.budget.clone(), seconds) }
    }

    /// A new meter with the same limit.
    pub(crate) fn fresh(&self) -> Self {
        self.within(f64::INFINITY)
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The seconds of work that it allows.
    pub(crate) fn limit(&self) -> f64 {
        self.limit
    }

    /// An estimate of the time so far.
    pub(crate) fn seconds(&self) -> f64 {
        self.done.get().min(self.limit)
    }

    /// To be called before work that takes about these `seconds`.
    pub(crate) fn spend_seconds(&self, seconds: f64) -> Result<()> {
        self.pause()?;
        self.done.update(|done| done + seconds);
        if self.done.get() <= self.limit {
            return Ok(());
        }
        Err(Error::short_search(format!(
            "{} needs at least {} of work, and the limit is {}",
            self.subject,
            duration(self.done.get()),
            duration(self.limit)
        )))
    }

    /// To be called before `products` products in a field whose elements have this many words.
    pub(crate) fn spend(&self, products: f64, words: usize) -> Result<()> {
        let words = words as f64;
        self.spend_seconds(
            products * (OVERHEAD + words * words.min(TRANSFORMED_DEGREE)) / PRODUCTS_PER_SECOND,
        )
    }

    /// To be called before Euclid's algorithm on polynomials with up to this many coefficients.
    pub(crate) fn euclid(&self, length: usize, words: usize) -> Result<()> {
        self.spend((length as f64).powi(2) / 2.0, words)
    }

    /// Ends the search if its job must end.
    pub(crate) fn pause(&self) -> Result<()> {
        self.budget.report(Stage::Model, 0.0)
    }
}
