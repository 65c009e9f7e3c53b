//! The zeros that show on the critical line, as changes of sign of Hardy's function.

use super::DIGITS;
use super::count::expected;
use super::refine::{cluster, simple_zero};
use crate::analytic::Real;
use crate::analytic::gamma::GammaFactor;
use crate::analytic::samples::Samples;
use crate::support::{Budget, Result, Stage, sort};

/// The points of the grid for each zero that is expected, and how often its first step is halved.
const DENSITY: f64 = 12.0;
const HALVINGS: i32 = 12;
/// The values that it takes to locate a zero between two points of the grid, roughly.
const REFINEMENT: f64 = 10.0;
/// The share of the mean distance between zeros that a gap must have, for the argument to be followed through it.
const WIDE_GAP: f64 = 0.1;
/// Two zeros are near if their distance is below this share of the mean.
const NEAR: f64 = 0.01;

/// The points of the grid up to a height, beyond those near 0.
fn grid_steps(gamma: &GammaFactor, height: f64) -> f64 {
    (DENSITY * (expected(gamma, height).max(0.0) + gamma.count() as f64)).ceil()
}

/// About how many values a scan up to a height takes.
pub(super) fn values(gamma: &GammaFactor, height: f64) -> f64 {
    (gamma.count() + 1) as f64 * grid_steps(gamma, height) * (1.0 + REFINEMENT / DENSITY)
}

/// The zeros of a derivative, given those of the next. Between two of those it is monotonic, by Rolle's theorem.
fn between(
    samples: &Samples,
    order: usize,
    grid: &[f64],
    critical: Vec<Real>,
    budget: &Budget,
) -> Result<Vec<Real>> {
    let (noise, mut zeros) = (samples.noise(order), Vec::new());
    let mut points: Vec<(f64, Option<Real>)> = grid.iter().map(|&height| (height, None)).collect();
    points.extend(critical.into_iter().map(|zero| (zero.value, Some(zero))));
    sort::by(&mut points, |a, b| a.0.total_cmp(&b.0));
    // The last point at which the sign was clear.
    let mut last: Option<(f64, f64)> = None;
    for (height, critical) in points {
        budget.report(Stage::Theta, height / samples.height)?;
        let value = samples.derivative(order, height);
        if value.abs() > noise {
            let before = last.replace((height, value)).filter(|before| (before.1 > 0.0) != (value > 0.0));
            zeros.extend(before.map(|before| simple_zero(samples, order, before, (height, value))));
        } else if let Some(critical) = critical {
            zeros.push(cluster(samples, order, critical));
            last = None;
        }
    }
    Ok(zeros)
}

/// The zeros on the line up to the height of the samples, each as often as it counts. A product of `G` factors may
/// have them `G` times.
fn on_the_line(samples: &Samples, budget: &Budget) -> Result<Vec<Real>> {
    let (steps, near) = (grid_steps(&samples.gamma, samples.height), (1..=HALVINGS).map(|k| 0.5f64.powi(k)));
    let grid: Vec<f64> =
        near.chain((1..=steps as u32).map(f64::from)).map(|k| k * samples.height / steps).collect();
    let mut orders = (0..=samples.gamma.count()).rev();
    let zeros =
        orders.try_fold(Vec::new(), |critical, order| between(samples, order, &grid, critical, budget))?;
    Ok(zeros.into_iter().flat_map(|zero| std::iter::repeat_n(zero, zero.cluster)).collect())
}

/// All the zeros up to the height of the samples.
pub(super) struct Scan {
    pub(super) zeros: Vec<Real>,
    pub(super) samples: Samples,
}

impl Scan {
    pub(super) fn new(samples: Samples, budget: &Budget) -> Result<Self> {
        Ok(Self { zeros: on_the_line(&samples, budget)?, samples })
    }

    /// The mean distance between its zeros.
    fn spacing(&self) -> f64 {
        self.samples.height / (self.zeros.len() + 1) as f64
    }

    /// Keeps at least `count` zeros, and lowers the height into a wide gap after them. `false` if there is none.
    pub(super) fn end_in_a_gap(&mut self, count: usize) -> bool {
        let top = |kept: usize| self.zeros.get(kept).map_or(self.samples.height, |zero| zero.value);
        let is_wide = |&kept: &usize| top(kept) - top(kept - 1) > WIDE_GAP * self.spacing();
        let Some(kept) = (count..=self.zeros.len()).find(is_wide) else { return false };
        self.samples.height = top(kept).midpoint(top(kept - 1));
        self.zeros.truncate(kept);
        true
    }

    /// Whether a zero with too few digits owes that to a neighbour, and not to its height.
    pub(super) fn has_neighbour(&self, place: usize) -> bool {
        let is_near = |other: &Real| (other.value - self.zeros[place].value).abs() < NEAR * self.spacing();
        [place.wrapping_sub(1), place + 1].iter().filter_map(|&other| self.zeros.get(other)).any(is_near)
    }

    /// The places among the first `count` at which digits are missing.
    pub(super) fn blurred(&self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).filter(|&place| self.zeros[place].cluster > 1 || self.zeros[place].digits() < DIGITS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analytic::tests::{ZEROS, samples};

    #[test]
    fn each_zero_shows_as_often_as_it_counts() {
        for power in [1, 2] {
            let scan = Scan::new(samples(power, 14.0), &Budget::usual()).unwrap();
            assert_eq!(scan.zeros.len(), 3 * power);
            for (place, zero) in scan.zeros.iter().enumerate() {
                assert!((zero.value - ZEROS[place / power]).abs() <= zero.error, "{zero:?}");
                assert_eq!((zero.cluster_size(), scan.has_neighbour(place)), (power, power == 2));
            }
            assert_eq!(scan.blurred(2).count(), 2 * (power - 1));
        }
    }

    #[test]
    fn a_scan_never_ends_within_a_cluster() {
        let mut scan = Scan::new(samples(2, 14.0), &Budget::usual()).unwrap();
        assert!(!scan.end_in_a_gap(7) && scan.end_in_a_gap(3));
        assert!(scan.zeros.len() == 4 && (scan.samples.height - ZEROS[1].midpoint(ZEROS[2])).abs() < 1e-4);
    }
}
