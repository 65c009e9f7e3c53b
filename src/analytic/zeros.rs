//! The first zeros on the critical line, with their multiplicities, and the check that none was missed.

use super::samples::{EFFORTS, Samples};
use super::{Coefficients, Real, Shape};
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use crate::support::sort;
use num_complex::Complex64;
use std::f64::consts::PI;

/// The digits that every printed number has.
pub(crate) const DIGITS: usize = 8;
/// The points of the grid for each zero that is expected, and how often its first step is halved.
const DENSITY: f64 = 12.0;
const HALVINGS: i32 = 12;
/// The factor by which the height grows while too few zeros lie below it.
const GROWTH: f64 = 1.08;
/// The share of the height that must lie above the last zero.
const CLEARANCE: f64 = 0.01;
/// The steps along which the argument is followed, to the line from this far right of it.
const STEPS: u32 = 400;
const FAR_RIGHT: f64 = 5.0;

/// A zero with its multiplicity.
type Zero = (Real, usize);

/// The mean number of zeros with ordinates from `−height` to `height`, halved.
fn expected(shape: Shape, height: f64) -> f64 {
    shape.log_gamma_factor(Complex64::new(1.0, height)).im / PI
}

/// The zeros of a derivative, given those of the next. Between two of those it is monotonic, by Rolle's theorem.
fn between(
    samples: &Samples,
    order: usize,
    grid: &[f64],
    critical: Vec<Zero>,
    source: &dyn Coefficients,
) -> Result<Vec<Zero>> {
    let (at, noise, mut zeros) =
        (|height: f64| samples.derivative(order, height), samples.noise(order), Vec::new());
    let mut points: Vec<Zero> =
        grid.iter().map(|&value| (Real { value, error: 0.0 }, 0)).chain(critical).gather();
    sort::by(&mut points, |a, b| a.0.value.total_cmp(&b.0.value));
    let mut last: Option<(f64, bool)> = None;
    for (point, multiplicity) in points {
        source.report(point.value / samples.height)?;
        let value = at(point.value);
        if value.abs() <= noise && multiplicity > 0 {
            zeros.push((point, multiplicity + 1));
            last = None;
        } else if value.abs() > noise
            && let Some((mut low, was_positive)) = last.replace((point.value, value > 0.0))
            && was_positive != (value > 0.0)
        {
            let mut high = point.value;
            while low < low.midpoint(high) && low.midpoint(high) < high {
                *(if (at(low.midpoint(high)) > 0.0) == was_positive { &mut low } else { &mut high }) =
                    low.midpoint(high);
            }
            zeros.push((Real { value: low, error: noise / samples.derivative(order + 1, low).abs() }, 1));
        }
    }
    Ok(zeros)
}

/// The zeros on the line up to the height of the samples. A product of `G` factors may have them `G` times.
fn on_the_line(samples: &Samples, source: &dyn Coefficients) -> Result<Vec<Zero>> {
    let steps =
        (DENSITY * (expected(samples.shape, samples.height).max(0.0) + samples.shape.factors as f64)).ceil();
    let near = (1..=HALVINGS).map(|k| 0.5f64.powi(k));
    let grid: Vec<f64> =
        near.chain((1..=steps as u32).map(f64::from)).map(|k| k * samples.height / steps).gather();
    (0..=samples.shape.factors)
        .rev()
        .try_fold(Vec::new(), |critical, order| between(samples, order, &grid, critical, source))
}

/// All the zeros with ordinates from `−height` to `height`, on the line or not, by the argument principle.
fn counted(samples: &Samples, height: f64) -> f64 {
    let at = |step: u32| {
        samples
            .value(Complex64::new(1.0 + FAR_RIGHT * (f64::from(step) / f64::from(STEPS)).powi(3), height))
            .0
    };
    let values: Vec<Complex64> = (0..=STEPS).rev().map(at).gather();
    let turned: f64 = values.windows(2).map(|pair| (pair[1] / pair[0]).arg()).sum();
    2.0 * (expected(samples.shape, height) + (values[0].arg() + turned) / PI)
}

/// The first `count` positive ordinates, each as often as its multiplicity, and samples whose height lies before the next.
pub(crate) fn first(
    shape: Shape,
    sign: i8,
    rank: usize,
    count: usize,
    source: &mut dyn Coefficients,
) -> Result<(Vec<Real>, Samples)> {
    let mut height = 0.05;
    while expected(shape, height) < count as f64 + rank as f64 / 2.0 {
        height *= GROWTH.sqrt();
    }
    for effort in EFFORTS {
        let (mut samples, zeros, beyond) = loop {
            let (samples, mut zeros) = (Samples::new(shape, sign, height, effort, source)?, Vec::new());
            let mut found = on_the_line(&samples, source)?.into_iter();
            while zeros.len() < count
                && let Some((zero, multiplicity)) = found.next()
            {
                zeros.extend(std::iter::repeat_n(zero, multiplicity));
            }
            let is_clear = zeros.len() >= count
                && zeros.last().is_some_and(|zero| zero.value < (1.0 - CLEARANCE) * height);
            match found.next() {
                None if is_clear => break (samples, zeros, height),
                Some(next) => break (samples, zeros, next.0.value),
                // If many more are due than show, they are lost in the noise, and the count below says so.
                None if expected(shape, height) > (2 * (count + rank + shape.factors) + 4) as f64 => {
                    break (samples, zeros, height);
                }
                None => height *= GROWTH,
            }
        };
        let middle = zeros.last().map_or(0.0, |zero| zero.value).midpoint(beyond);
        let is_complete = (counted(&samples, middle) - (rank + 2 * zeros.len()) as f64).abs() < 0.5;
        if is_complete && zeros.len() >= count && zeros.iter().all(|zero| zero.digits() >= DIGITS) {
            samples.height = middle;
            return Ok((zeros.into_iter().take(count).gather(), samples));
        }
    }
    Err(Error::limit(format!(
        "the first {count} zeros are past the limit of double precision: they were not all found on the line to {DIGITS} digits; ask for fewer, or use --format gp"
    )))
}
