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
