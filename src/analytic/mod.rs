//! An L-function from its coefficients alone: theta series, values, zeros, and the search for what is not known.
//!
//! The completed function is `Λ(s) = c^−s·Γ(s)^G·L(s)`, with `c = (2π)^G/√N`, and is assumed to satisfy
//! `Λ(s) = ε·Λ(2 − s)`. Nothing here knows about curves. `docs/l-functions.md` has the formulas.

mod conductors;
mod gamma;
mod kernel;
pub(crate) mod samples;
pub(crate) mod search;
pub(crate) mod zeros;

use crate::support::{Budget, Result};
use num_complex::Complex64;

/// The gamma factor and the conductor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// `G`, half the degree.
    pub(crate) factors: usize,
    /// `log N`.
    pub(crate) log_conductor: f64,
}

impl Shape {
    /// `log c`.
    fn log_scale(self) -> f64 {
        self.factors as f64 * std::f64::consts::TAU.ln() - self.log_conductor / 2.0
    }

    /// The logarithm of `Λ(s)/L(s)`. It is continuous where `s` has a positive real part.
    fn log_gamma_factor(self, s: Complex64) -> Complex64 {
        self.factors as f64 * gamma::log_gamma(s) - s * self.log_scale()
    }

    /// How many coefficients count in the theta series at 1, to this relative `tolerance`, on a line at this `angle`.
    pub(crate) fn reach(self, angle: f64, tolerance: f64) -> f64 {
        (kernel::cutoff(self, angle, tolerance) - self.log_scale()).exp()
    }
}

/// A source of Dirichlet coefficients, which computes more as they are needed.
pub(crate) trait Coefficients {
    /// At least `a_0, …, a_count`, where `a_0` is 0.
    fn up_to(&mut self, count: f64) -> Result<&[f64]>;

    /// How many there are without further work.
    fn known(&self) -> usize;

    /// An estimate of the seconds that it takes to have `count`.
    ///
    /// # Errors
    /// If they are past the budget.
    fn seconds(&self, count: f64) -> Result<f64>;

    /// What is left for the analytic work.
    fn budget(&self) -> Budget;
}

/// A real number with an estimate of its error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Real {
    /// The value.
    pub value: f64,
    /// An estimate of the absolute error, meant to err on the high side. It is no proved bound.
    pub error: f64,
    cluster: usize,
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

/// Divides a Dirichlet series by a polynomial in `p^−s` with constant term 1.
pub(crate) fn divide(series: &mut [f64], prime: usize, polynomial: &[f64]) {
    for quotient in 1..=(series.len() - 1) / prime {
        let (mut index, mut sum) = (quotient, 0.0);
        for c in &polynomial[1..] {
            sum += c * series[index];
            if !index.is_multiple_of(prime) {
                break;
            }
            index /= prime;
        }
        series[quotient * prime] -= sum;
    }
}
