//! What a caller asks the kernel for.

use crate::support::EVERYTHING;
use std::ops::Range;

/// A request to [`Ring::convolve`](crate::ring::Ring::convolve) for one sum of products.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sum {
    /// The products to add, as pairs of indices into the factors.
    pub terms: Vec<(usize, usize)>,
    /// The exponents to keep.
    pub window: Range<i64>,
}

impl Sum {
    /// The whole sum of the given products.
    pub fn new(terms: Vec<(usize, usize)>) -> Self {
        Self { terms, window: EVERYTHING }
    }

    /// Keeps only the exponents in `window`.
    pub fn within(self, window: Range<i64>) -> Self {
        Self { window, ..self }
    }
}
