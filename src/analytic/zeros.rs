//! The first zeros on the critical line: a scan for them, and the argument principle, which shows that none was missed.

use super::samples::{EFFORTS, Effort, Samples};
use super::{Coefficients, Real, Shape};
use crate::support::{Budget, Error, ErrorKind, Result, Stage, sort};
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_4, PI};

/// The digits that every printed number has, unless it is a zero that lies very near another.
pub(crate) const DIGITS: usize = 8;
/// The points of the grid for each zero that is expected, and how often its first step is halved.
const DENSITY: f64 = 12.0;
const HALVINGS: i32 = 12;
/// The values that it takes to locate a zero between two points of the grid, roughly.
const REFINEMENT: f64 = 10.0;
/// The factor by which the height grows while too few zeros lie below it.
const GROWTH: f64 = 1.08;
/// The share of the mean distance between zeros that a gap must have, for the argument to be followed through it.
const WIDE_GAP: f64 = 0.1;
/// The first steps along which the argument is followed, to the line from this far right of it.
const STEPS: u32 = 100;
const FAR_RIGHT: f64 = 5.0;
/// A value has an argument if it is this many times its error.
const CLEAR: f64 = 4.0;
/// Two zeros are near if their distance is below this share of the mean.
const NEAR: f64 = 0.01;
/// The seconds that a greater effort may take only to part some zeros, or to give near ones all their digits. Where more
/// than a share of them are blurred, the function most likely has a repeated factor, and they will not part.
const PARTING_SECONDS: f64 = 10.0;
const REPEATED_SHARE: f64 = 0.25;
const REPEATED_SECONDS: f64 = 0.3;

/// The mean number of zeros with ordinates from `−height` to `height`, halved.
fn expected(shape: Shape, height: f64) -> f64 {
    shape.log_gamma_factor(Complex64::new(1.0, height)).im / PI
}

/// The points of the grid up to a height, beyond those near 0.
fn grid_steps(shape: Shape, height: f64) -> f64 {
    (DENSITY * (expected(shape, height).max(0.0) + shape.factors as f64)).ceil()
}

/// The zero of a derivative between two heights at which it has these values of opposite signs, by the Illinois rule.
fn simple_zero(samples: &Samples, order: usize, mut old: (f64, f64), mut new: (f64, f64)) -> Real {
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
fn cluster(samples: &Samples, order: usize, critical: Real) -> Real {
    let size = critical.cluster + 1;
    let taylor =
        (1..=size).fold(samples.derivative(order + size, critical.value).abs(), |term, k| term / k as f64);
    let radius = (2.0 * samples.noise(order) / taylor).powf((size as f64).recip());
    Real { value: critical.value, error: radius + critical.error, cluster: size }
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
    let (steps, near) = (grid_steps(samples.shape, samples.height), (1..=HALVINGS).map(|k| 0.5f64.powi(k)));
    let grid: Vec<f64> =
        near.chain((1..=steps as u32).map(f64::from)).map(|k| k * samples.height / steps).collect();
    let mut orders = (0..=samples.shape.factors).rev();
    let zeros =
        orders.try_fold(Vec::new(), |critical, order| between(samples, order, &grid, critical, budget))?;
    Ok(zeros.into_iter().flat_map(|zero| std::iter::repeat_n(zero, zero.cluster)).collect())
}

/// All the zeros with ordinates from `−height` to `height`, on the line or not, by the argument principle. A step is
/// halved until the argument turns little along it. `None` if a value on the way is lost in the noise.
fn counted(samples: &Samples, height: f64, budget: &Budget) -> Result<Option<f64>> {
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
    Ok(Some(2.0 * (expected(samples.shape, height) + argument / PI)))
}

/// All the zeros up to the height of the samples.
struct Scan {
    zeros: Vec<Real>,
    samples: Samples,
}

impl Scan {
    /// The mean distance between its zeros.
    fn spacing(&self) -> f64 {
        self.samples.height / (self.zeros.len() + 1) as f64
    }

    /// Keeps at least `count` zeros, and lowers the height into a wide gap after them. `false` if there is none.
    fn end_in_a_gap(&mut self, count: usize) -> bool {
        let top = |kept: usize| self.zeros.get(kept).map_or(self.samples.height, |zero| zero.value);
        let is_wide = |&kept: &usize| top(kept) - top(kept - 1) > WIDE_GAP * self.spacing();
        let Some(kept) = (count..=self.zeros.len()).find(is_wide) else { return false };
        self.samples.height = top(kept).midpoint(top(kept - 1));
        self.zeros.truncate(kept);
        true
    }

    /// Whether a zero with too few digits owes that to a neighbour, and not to its height.
    fn has_neighbour(&self, place: usize) -> bool {
        let is_near = |other: &Real| (other.value - self.zeros[place].value).abs() < NEAR * self.spacing();
        [place.wrapping_sub(1), place + 1].iter().filter_map(|&other| self.zeros.get(other)).any(is_near)
    }

    /// The places among the first `count` at which digits are missing.
    fn blurred(&self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).filter(|&place| self.zeros[place].cluster > 1 || self.zeros[place].digits() < DIGITS)
    }
}

/// What is asked for.
struct Question {
    shape: Shape,
    sign: i8,
    rank: usize,
    count: usize,
}

impl Question {
    /// A scan from this `height` on until it has the zeros, if the argument principle confirms it, and only near zeros
    /// lack digits. Each height is priced first.
    fn scan(
        &self,
        height: &mut f64,
        effort: Effort,
        most_seconds: f64,
        source: &mut dyn Coefficients,
    ) -> Result<Option<Scan>> {
        let &Self { shape, sign, rank, count } = self;
        // If many more are due than show, they are lost in the noise.
        let first = *height;
        while expected(shape, *height) <= (2 * (count + rank + shape.factors) + 4) as f64 {
            let values =
                (shape.factors + 1) as f64 * grid_steps(shape, *height) * (1.0 + REFINEMENT / DENSITY);
            let seconds = Samples::seconds(shape, *height, effort, values + f64::from(STEPS), source)?;
            source.budget().at_most(most_seconds).afford(seconds, 0.0, "; ask for fewer zeros")?;
            let samples = Samples::new(shape, sign, *height, effort, source)?;
            let mut scan = Scan { zeros: on_the_line(&samples, &source.budget())?, samples };
            if scan.end_in_a_gap(count) {
                let all = counted(&scan.samples, scan.samples.height, &source.budget())?;
                let is_complete =
                    all.is_some_and(|all| (all - (rank + 2 * scan.zeros.len()) as f64).abs() < 0.5);
                return Ok((is_complete && scan.blurred(count).all(|place| scan.has_neighbour(place)))
                    .then_some(scan));
            }
            *height *= GROWTH;
        }
        *height = first;
        Ok(None)
    }

    /// If some zeros are blurred, the scan with the greatest of these `efforts` that takes little time.
    fn sharpened(
        &self,
        scan: Scan,
        mut height: f64,
        efforts: &[Effort],
        source: &mut dyn Coefficients,
    ) -> Result<Scan> {
        let blurred = scan.blurred(self.count).count();
        let seconds = if blurred as f64 > REPEATED_SHARE * scan.zeros.len() as f64 {
            REPEATED_SECONDS
        } else {
            PARTING_SECONDS
        };
        for &effort in efforts.iter().rev().take_while(|_| blurred > 0) {
            match self.scan(&mut height, effort, seconds, source) {
                Ok(Some(sharper)) => return Ok(sharper),
                Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                _ => {}
            }
        }
        Ok(scan)
    }
}

/// The first `count` positive ordinates, at least one, and samples whose height lies past them. Zeros that double
/// precision does not part come as a cluster, each with its radius as the error.
pub(crate) fn first(
    shape: Shape,
    sign: i8,
    rank: usize,
    count: usize,
    source: &mut dyn Coefficients,
) -> Result<(Vec<Real>, Samples)> {
    let (question, mut height) = (Question { shape, sign, rank, count }, 0.05);
    while expected(shape, height) < count as f64 + rank as f64 / 2.0 {
        height *= GROWTH.sqrt();
    }
    for (place, &effort) in EFFORTS.iter().enumerate() {
        if let Some(scan) = question.scan(&mut height, effort, f64::INFINITY, source)? {
            let Scan { mut zeros, samples } =
                question.sharpened(scan, height, &EFFORTS[place + 1..], source)?;
            zeros.truncate(count);
            return Ok((zeros, samples));
        }
    }
    Err(Error::limit(format!(
        "the first {count} zeros are past the limit of double precision: they were not all found on the line to {DIGITS} digits; ask for fewer, or use --format gp"
    )))
}
