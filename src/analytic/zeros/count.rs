//! How many zeros there are below a height: on average, and exactly.

use crate::analytic::gamma::GammaFactor;
use crate::analytic::samples::Samples;
use crate::support::{Budget, Result, Stage};
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_4, PI};

/// The first steps along which the argument is followed, to the line from this far right of it.
pub(super) const STEPS: u32 = 100;
const FAR_RIGHT: f64 = 5.0;
/// A value has an argument if it is this many times its error.
const CLEAR: f64 = 4.0;

/// The mean number of zeros with ordinates from `−height` to `height`, halved.
pub(super) fn expected(gamma: &GammaFactor, height: f64) -> f64 {
    gamma.log(Complex64::new(1.0, height)).im / PI
}

/// All the zeros with ordinates from `−height` to `height`, on the line or not, by the argument principle. A step is
/// halved until the argument turns little along it. `None` if a value on the way is lost in the noise.
pub(super) fn counted(samples: &Samples, height: f64, budget: &Budget) -> Result<Option<f64>> {
    let at = |offset: f64| {
        let (value, error) = samples.value(Complex64::new(1.0 + offset, height));
        (value.norm() > CLEAR * error).then_some(value)
    };
    let mut ahead: Vec<f64> =
        (0..STEPS).map(|step| FAR_RIGHT * (f64::from(step) / f64::from(STEPS)).powi(3)).collect();
    let Some(mut value) = at(FAR_RIGHT) else { return Ok(None) };
    let (mut offset, mut argument) = (FAR_RIGHT, value.arg());
    while let Some(&next) = ahead.last() {
        budget.report(Stage::Theta, 1.0)?;
        let Some(there) = at(next).filter(|_| offset - next > f64::EPSILON) else { return Ok(None) };
        match (there / value).arg() {
            turn if turn.abs() > FRAC_PI_4 => ahead.push(offset.midpoint(next)),
            turn => {
                (offset, value, argument) = (next, there, argument + turn);
                ahead.pop();
            }
        }
    }
    Ok(Some(2.0 * (expected(&samples.gamma, height) + argument / PI)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analytic::tests::{ZEROS, samples};

    #[test]
    fn the_argument_counts_each_zero_with_its_mirror_image() {
        for (power, height, expected) in
            [(1, 5.0, 0.0), (1, 6.1, 2.0), (1, 12.9, 4.0), (1, 13.1, 6.0), (2, 11.0, 8.0)]
        {
            let count = counted(&samples(power, 14.0), height, &Budget::usual()).unwrap().unwrap();
            assert!((count - expected).abs() < 1e-6, "{count} up to {height}");
        }
    }

    #[test]
    fn a_line_through_a_zero_counts_nothing() {
        assert_eq!(counted(&samples(1, 8.0), ZEROS[0], &Budget::usual()), Ok(None));
    }
}
