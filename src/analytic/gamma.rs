//! The gamma factor of an L-function, by Stirling's series.

use crate::support::sort;
use num_complex::Complex64;
use std::f64::consts::{LN_2, PI, TAU};
use std::sync::Arc;

/// `B_2k/(2k·(2k − 1))`, for the Bernoulli numbers.
const STIRLING: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 360.0,
    1.0 / 1260.0,
    -1.0 / 1680.0,
    1.0 / 1188.0,
    -691.0 / 360_360.0,
    1.0 / 156.0,
    -3617.0 / 122_400.0,
];
/// From this size on, those terms give every digit.
const LARGE: f64 = 9.0;

/// A logarithm of `Γ(s)`: the continuous one where `s` has a positive real part.
fn log_gamma(s: Complex64) -> Complex64 {
    if s.re < -LARGE && s.im.abs() < LARGE * LARGE {
        return PI.ln() - (PI * s).sin().ln() - log_gamma(1.0 - s);
    }
    let (mut z, mut shifts) = (s, Complex64::ZERO);
    while z.re < 0.0 || z.norm_sqr() < LARGE * LARGE {
        // Two factors together stay within the principal branch.
        (shifts, z) = (shifts + (z * (z + 1.0)).ln(), z + 2.0);
    }
    let inverse = z.inv();
    let tail = STIRLING.iter().rev().fold(Complex64::ZERO, |sum, c| sum * inverse * inverse + c);
    (z - 0.5) * z.ln() - z + TAU.ln() / 2.0 + tail * inverse - shifts
}

/// `γ(s) = c^−s·∏Γ_j(s + λ_j)`, where `c = (2π)^G/√N` for the degree `2G` and the conductor `N`.
///
/// Each `Γ_j` is `Γ(s)` or `2^((s − 1)/2)·Γ(s/2)/(2π)^(1/4)`, which stand for `Γ_C` and `Γ_R`. So scaled, their product grows as
/// `Γ(s)^G` times a power of `s`. The shifts `λ_j` are at least `−1/2`, and differ by integers.
#[derive(Clone, Debug)]
pub(crate) struct GammaFactor {
    parts: Arc<[Part]>,
    /// `log N`.
    pub(crate) log_conductor: f64,
}

/// A power of one `Γ_j`.
#[derive(Debug, PartialEq)]
struct Part {
    /// 2 for `Γ_C`, and 1 for `Γ_R`.
    degree: usize,
    shift: f64,
    count: usize,
}

impl GammaFactor {
    /// That of an abelian variety of this dimension over the rationals: `Γ_C(s)^G`.
    pub(crate) fn of_dimension(count: usize, log_conductor: f64) -> Self {
        Self { parts: Arc::new([Part { degree: 2, shift: 0.0, count }]), log_conductor }
    }

    /// `∏Γ_R(s + offset + μ)`. Two `μ` that differ by 1 give a `Γ_C`, by Legendre's duplication formula.
    pub(super) fn new(mut shifts: Vec<i32>, offset: f64, log_conductor: f64) -> Self {
        let mut parts: Vec<Part> = Vec::new();
        sort::by_key(&mut shifts, |&shift| -shift);
        while let Some(least) = shifts.pop() {
            let partner =
                shifts.iter().position(|&shift| shift == least + 1).map(|place| shifts.remove(place));
            let (degree, shift) = (if partner.is_some() { 2 } else { 1 }, offset + f64::from(least));
            match parts.last_mut() {
                Some(last) if (last.degree, last.shift) == (degree, shift) => last.count += 1,
                _ => parts.push(Part { degree, shift, count: 1 }),
            }
        }
        Self { parts: parts.into(), log_conductor }
    }

    pub(crate) fn with_conductor(&self, log_conductor: f64) -> Self {
        Self { parts: self.parts.clone(), log_conductor }
    }

    /// Whether two differ at most in their conductors.
    pub(super) fn has_the_parts_of(&self, other: &Self) -> bool {
        self.parts == other.parts
    }

    /// How many `Γ_j` there are. No more factors than that can share a zero.
    pub(crate) fn count(&self) -> usize {
        self.parts.iter().map(|part| part.count).sum()
    }

    /// `G`.
    pub(super) fn half_degree(&self) -> f64 {
        self.parts.iter().map(|part| part.count * part.degree).sum::<usize>() as f64 / 2.0
    }

    /// The least shift. The last pole is at its negative.
    pub(super) fn least_shift(&self) -> f64 {
        self.parts[0].shift
    }

    /// The power of `s` by which the product outgrows `Γ(s)^G`.
    pub(super) fn excess(&self) -> f64 {
        let each = |part: &Part| if part.degree == 2 { part.shift } else { (part.shift - 0.5) / 2.0 };
        self.parts.iter().map(|part| part.count as f64 * each(part)).sum()
    }

    pub(super) fn has_pole(&self, s: f64) -> bool {
        let is_pole = |z: f64, part: &Part| z <= 0.0 && (z * part.degree as f64 / 2.0).fract() == 0.0;
        self.parts.iter().any(|part| is_pole(s + part.shift, part))
    }

    /// `log c`.
    pub(super) fn log_scale(&self) -> f64 {
        self.half_degree() * TAU.ln() - self.log_conductor / 2.0
    }

    /// The logarithm of `∏Γ_j(s + λ_j)`. It is continuous to the right of the poles.
    pub(super) fn log_product(&self, s: Complex64) -> Complex64 {
        let each = |part: &Part| match (part.degree, s + part.shift) {
            (2, z) => log_gamma(z),
            (_, z) => log_gamma(z / 2.0) + (z - 1.0) / 2.0 * LN_2 - TAU.ln() / 4.0,
        };
        self.parts.iter().map(|part| part.count as f64 * each(part)).sum()
    }

    /// The same for `γ(s)`.
    pub(super) fn log(&self, s: Complex64) -> Complex64 {
        self.log_product(s) - s * self.log_scale()
    }

    /// The nats by which `γ` falls more slowly than `e^(−π·G·τ/2)`, from 1 up to this height `τ`.
    pub(super) fn slack(&self, height: f64) -> f64 {
        let beyond = |s: Complex64| (self.log_product(s) - self.half_degree() * log_gamma(s)).re;
        self.half_degree() / 2.0 * (1.0 + TAU * height).ln() + beyond(Complex64::new(1.0, height))
            - beyond(Complex64::ONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_factorials_and_the_reflection_formula() {
        assert!((log_gamma(6.0.into()).exp() - 120.0).norm() < 1e-12);
        for s in [
            Complex64::new(0.5, 0.0),
            Complex64::new(-0.5, 3.0),
            Complex64::new(1.0, 20.0),
            Complex64::new(12.3, -1.0),
        ] {
            assert!(((log_gamma(s) + log_gamma(1.0 - s)).exp() * (PI * s).sin() / PI - 1.0).norm() < 1e-13);
        }
    }
}
