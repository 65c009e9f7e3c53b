//! What is kept of an L-function when a step is refused.

use super::bad_reduction::{BadReduction, Unsettled};
use super::l_function::BadPrime;
use crate::support::{Error, Setting};

/// Why an L-function was not finished, and all that was found before. With the feature `serde` it prints as text, and
/// serialises as the command's JSON.
#[derive(Clone, Debug)]
pub struct Unfinished {
    pub(crate) error: Error,
    pub(crate) reduction: BadReduction,
    pub(crate) stage: Reached,
}

/// How far the work had come.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only the reports read the details"))]
pub(crate) enum Reached {
    /// The bad primes were being sought.
    Part(Unsettled),
    /// Algebra had done all that it can.
    Algebra,
    /// The functional equation had given the rest of the conductor, and the sign.
    Sign(Vec<BadPrime>, i8),
}

impl Unfinished {
    /// The refusal.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The same with the refusal [`worded`](Error::worded) for a front end.
    #[must_use]
    pub fn worded(self, name: fn(&Setting) -> String) -> Self {
        Self { error: self.error.worded(name), ..self }
    }

    /// What algebra found, if it came to its end.
    pub fn bad_reduction(&self) -> Option<&BadReduction> {
        (!matches!(self.stage, Reached::Part(_))).then_some(&self.reduction)
    }
}
