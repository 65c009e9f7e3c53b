//! The logarithm of the gamma function, by Stirling's series.

use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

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
pub(super) fn log_gamma(s: Complex64) -> Complex64 {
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
