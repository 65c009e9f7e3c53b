//! Real and complex numbers with estimates of their errors.

use num_complex::Complex64;

/// A complex number with an estimate of its error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ComplexValue {
    /// The value.
    pub value: Complex64,
    /// An estimate of the absolute error, meant to err on the high side. It is no proved bound.
    pub error: f64,
}

impl ComplexValue {
    /// The real and the imaginary part, which print to the digits that are right.
    pub fn parts(self) -> [Real; 2] {
        [self.value.re, self.value.im].map(|part| Real::new(part, self.error))
    }
}

/// A real number with an estimate of its error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Real {
    /// The value.
    pub value: f64,
    /// An estimate of the absolute error, meant to err on the high side. It is no proved bound.
    pub error: f64,
    pub(super) cluster: usize,
}

impl Real {
    /// No more digits than this are claimed.
    const MOST_DIGITS: f64 = 13.0;

    pub(crate) fn new(value: f64, error: f64) -> Self {
        Self { value, error, cluster: 1 }
    }

    /// For the ordinate of a zero, how many zeros lie within its error and were not separated. They may be one multiple
    /// zero, or several near ones. It is 1 for a simple zero, and for any other number.
    pub fn cluster_size(self) -> usize {
        self.cluster
    }

    /// The significant digits that the error leaves.
    pub fn digits(self) -> usize {
        (self.value.abs().log10().floor() - (2.0 * self.error).log10().ceil() + 1.0)
            .clamp(0.0, Self::MOST_DIGITS) as usize
    }
}

/// The value to its last digit that the error leaves, in a form that JSON, GP, Sage and Magma read.
impl std::fmt::Display for Real {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Some(after_first) = self.digits().checked_sub(1) else { return f.write_str("0") };
        match usize::try_from(after_first as i64 - self.value.abs().log10().floor() as i64) {
            Ok(decimals) => write!(f, "{:.decimals$}", self.value),
            Err(_) => write!(f, "{:.after_first$e}", self.value),
        }
    }
}
