//! One zero of Hardy's function or of a derivative, to the digits that the samples allow.

use crate::analytic::Real;
use crate::analytic::samples::Samples;

/// The zero of a derivative between two heights at which it has these values of opposite signs, by the Illinois rule.
pub(super) fn simple_zero(samples: &Samples, order: usize, mut old: (f64, f64), mut new: (f64, f64)) -> Real {
    for _ in 0..f64::MANTISSA_DIGITS {
        let next = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
        if next == new.0 || next == old.0 {
            new.0 = next;
            break;
        }
        let value = samples.derivative(order, next);
        old = if (value > 0.0) == (new.1 > 0.0) { (old.0, old.1 / 2.0) } else { new };
        new = (next, value);
    }
    let miss = samples.derivative(order, new.0).abs();
    Real::new(new.0, (samples.noise(order) + miss) / samples.derivative(order + 1, new.0).abs())
}

/// The zeros of a derivative around those of the next, at which it is lost in the noise.
///
/// They may be one multiple zero or several simple ones. All that is known is a radius, beyond which the first
/// derivative that is not lost outweighs the noise.
pub(super) fn cluster(samples: &Samples, order: usize, critical: Real) -> Real {
    let size = critical.cluster + 1;
    let taylor =
        (1..=size).fold(samples.derivative(order + size, critical.value).abs(), |term, k| term / k as f64);
    let radius = (2.0 * samples.noise(order) / taylor).powf((size as f64).recip());
    Real { value: critical.value, error: radius + critical.error, cluster: size }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analytic::tests::{ZEROS, samples};

    fn between(samples: &Samples, order: usize, low: f64, high: f64) -> Real {
        simple_zero(
            samples,
            order,
            (low, samples.derivative(order, low)),
            (high, samples.derivative(order, high)),
        )
    }

    #[test]
    fn a_simple_zero_is_within_its_error_from_a_wide_bracket() {
        let zero = between(&samples(1, 12.0), 0, 1.0, 10.0);
        assert!((zero.value - ZEROS[0]).abs() <= zero.error && zero.error < 1e-10, "{zero:?}");
    }

    /// Noise `η` moves a double zero by about its root.
    #[test]
    fn a_double_zero_is_a_cluster_whose_radius_covers_the_noise() {
        let samples = samples(2, 8.0);
        let zero = cluster(&samples, 0, between(&samples, 1, 5.9, 6.1));
        assert!(zero.cluster_size() == 2 && (zero.value - ZEROS[0]).abs() < zero.error, "{zero:?}");
        let at_the_rim = samples.derivative(0, zero.value + zero.error).abs() / samples.noise(0);
        assert!((1.0..4.0).contains(&at_the_rim), "{at_the_rim}");
    }
}
