//! What a caller says of an L-function, and its move to the centre 1.

use super::dirichlet::{EulerProduct, Request};
use super::gamma::GammaFactor;
use crate::methods::Wanted;
use crate::plan::range::primes;
use crate::support::{Error, Result};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// The greatest degree and weight, and the most by which two shifts may differ. Past these, doubles lose too many digits.
const LARGEST_DEGREE: usize = 32;
const LARGEST_WEIGHT: u32 = 40;
const WIDEST_SHIFTS: i64 = 12;

/// The equation `Λ(s) = ±Λ(w + 1 − s)`, where `Λ(s) = N^(s/2)·∏Γ_R(s + μ_j)·L(s)` has real coefficients and no pole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FunctionalEquation {
    degree: usize,
    weight: u32,
    conductor: BigUint,
    shifts: Option<Vec<i32>>,
}

impl FunctionalEquation {
    /// For the degree of the good factors, whose inverse roots have the size `p^(weight/2)`, and the conductor `N`.
    ///
    /// The shifts `μ_j` are 0, 1, 0, 1, …. That suits an even character, a modular form, a curve over a number field, and
    /// the symmetric square of an elliptic curve.
    pub fn new(degree: usize, weight: u32, conductor: impl Into<BigUint>) -> Self {
        Self { degree, weight, conductor: conductor.into(), shifts: None }
    }

    /// The same with other shifts, as many as the degree. They are PARI's `Vga`: an odd character has `[1]`.
    #[must_use]
    pub fn gamma_shifts(self, shifts: impl IntoIterator<Item = i32>) -> Self {
        Self { shifts: Some(shifts.into_iter().collect()), ..self }
    }

    /// How far the centre lies to the right of 1.
    pub(super) fn offset(&self) -> f64 {
        (f64::from(self.weight) - 1.0) / 2.0
    }

    pub(super) fn gamma_factor(&self) -> Result<GammaFactor> {
        if self.degree > LARGEST_DEGREE || self.weight > LARGEST_WEIGHT {
            return Err(Error::limit(format!(
                "the limits are the degree {LARGEST_DEGREE} and the weight {LARGEST_WEIGHT}"
            )));
        }
        let shifts =
            self.shifts.clone().unwrap_or_else(|| [0, 1].into_iter().cycle().take(self.degree).collect());
        let [least, most] =
            [shifts.iter().min(), shifts.iter().max()].map(|shift| i64::from(*shift.unwrap_or(&0)));
        if self.degree == 0 || self.conductor == BigUint::ZERO {
            Err(Error::input("the degree and the conductor must be positive"))
        } else if shifts.len() != self.degree || 2 * least + i64::from(self.weight) < 0 || least > 1 {
            Err(Error::input(
                "give as many gamma shifts as the degree, the least of them from −weight/2 to 1",
            ))
        } else if most - least > WIDEST_SHIFTS {
            Err(Error::limit(format!("the gamma shifts differ by more than the limit of {WIDEST_SHIFTS}")))
        } else {
            let conductor = self.conductor.to_f64().unwrap_or(f64::MAX).min(f64::MAX);
            Ok(GammaFactor::new(shifts, self.offset(), conductor.ln()))
        }
    }
}

/// A caller's factors, moved to the centre 1.
pub(super) struct Moved<F> {
    pub(super) equation: FunctionalEquation,
    pub(super) factor: F,
}

impl<F: FnMut(u64, usize) -> Result<Vec<f64>> + Send> EulerProduct for Moved<F> {
    /// Their cost is not known. The deadline and the hook are still looked at after each.
    fn seconds(&mut self, _: &Request<'_>) -> Result<f64> {
        Ok(0.0)
    }

    fn factors(
        &mut self,
        request: &Request<'_>,
        each: &mut dyn FnMut(u64, Vec<f64>) -> Result<()>,
    ) -> Result<()> {
        let degree = self.equation.degree;
        for prime in primes(request.numbers.clone()) {
            let factor = (self.factor)(prime, if request.wanted == Wanted::Trace { 1 } else { degree })?;
            if factor.first() != Some(&1.0)
                || factor.len() > degree + 1
                || !factor.iter().all(|c| c.is_finite())
            {
                return Err(Error::input(format!(
                    "the factor at {prime} must start with 1, be finite, and have degree at most {degree}"
                )));
            }
            let scale = (prime as f64).powf(-self.equation.offset());
            each(prime, factor.iter().zip(0..).map(|(c, power)| c * scale.powi(power)).collect())?;
        }
        Ok(())
    }
}
