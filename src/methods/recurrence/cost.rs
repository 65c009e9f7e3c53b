//! What the recurrence costs, and which evaluator is cheaper.

use super::classes::poles_are_low;
use super::fibre::Shape;
use super::giant::longest_stride;
use super::samples::Evaluator;
use crate::geometry::polytope::Polygon;
use crate::methods::arithmetic::{erased_bytes, words};
use crate::methods::cost::{Cost, RESIDENT};
use crate::methods::options::Options;
use crate::ring::FiniteField;

/// No run is shorter than this many seconds.
const SET_UP: f64 = 7e-4;
/// Shorter giant steps gain nothing.
const SHORTEST_STRIDE: u64 = 24;

/// The seconds that arithmetic takes at one precision.
struct Rates {
    /// One term of a product of small matrices.
    term: f64,
    /// One product by itself, with its reduction.
    single: f64,
    /// One term of a long dot product, for which the kernel takes over in an extension.
    long: f64,
}

impl Rates {
    fn new(field: &FiniteField, digits: u32) -> Self {
        let size = (field.degree() * words(field, digits)) as f64;
        match field.degree() {
            _ if size == 1.0 => Self { term: 8e-10, single: 5e-9, long: 1.2e-9 },
            1 => Self { term: 1e-9 * size * size, single: 2.2e-8, long: 3e-9 * size },
            _ => Self { term: 1.9e-9 * size * size, single: 9e-8, long: 4.2e-9 * size },
        }
    }

    /// The series on the fibre and the linear system.
    fn system(&self, unknowns: f64, sheets: f64) -> f64 {
        self.long * unknowns * (unknowns * unknowns / 2.0 + 1500.0 * sheets)
    }
}

/// No curve of this genus takes less time.
pub(super) fn least(field: &FiniteField, genus: usize, digits: u32) -> f64 {
    SET_UP + Rates::new(field, digits).system((2.0 * f64::from(digits) - 1.0) * (3 * genus + 3) as f64, 2.0)
}

/// What the cost of a curve depends on.
pub(super) struct Outline<'a> {
    pub(super) polygon: &'a Polygon,
    pub(super) genus: usize,
    /// The rows and the size of each recurrence.
    pub(super) sizes: &'a [(usize, usize)],
    /// A bound on the depth of the ends.
    pub(super) depth: u64,
}

/// Everything but the steps: the basis, the linear system, and where exact forms do not serve, the residues.
fn recovery(field: &FiniteField, outline: &Outline<'_>, digits: u32, working: u32) -> Cost {
    let &Outline { polygon, genus, depth, .. } = outline;
    let (sheets, volume) = (polygon.extent([0, 1]).1 as f64, polygon.volume() as f64);
    let (rates, unknowns) = (Rates::new(field, working), Shape::new(polygon, digits).samples as f64 * sheets);
    let is_exact =
        genus == polygon.genus() && poles_are_low(polygon, field.characteristic(), digits, depth, 1);
    let (residues, series) = if is_exact { (0.0, 0.0) } else { (170.0 * volume * volume, 2500.0) };
    let basis = 7e-6 * volume * sheets * sheets * field.degree() as f64;
    Cost {
        seconds: SET_UP + basis + rates.system(unknowns, sheets) + rates.long * unknowns * residues,
        // The search for the special places takes about as long as the basis.
        preparation: basis,
        bytes: RESIDENT + (5.0 * unknowns + series) * unknowns * erased_bytes(field, working),
    }
}

/// The evaluator to use, and the whole cost. Past the memory limit the stride shrinks, at the cost of time.
pub(super) fn cheapest(
    field: &FiniteField,
    outline: &Outline<'_>,
    digits: u32,
    options: &Options,
) -> (Evaluator, Cost) {
    let &Outline { polygon, sizes, .. } = outline;
    let (prime, shape) = (field.characteristic(), Shape::new(polygon, digits));
    let working = digits + shape.loss(prime);
    let (p, n, sheets) = (prime as f64, field.degree() as f64, polygon.extent([0, 1]).1 as f64);
    let (Rates { term, single, .. }, element) = (Rates::new(field, working), erased_bytes(field, working));
    let recovery = recovery(field, outline, digits, working);
    let sum = |each: &dyn Fn(f64, f64) -> f64| {
        sizes.iter().map(|&(rows, size)| each(rows as f64, size as f64)).sum::<f64>()
    };
    let in_lanes = n == 1.0 && f64::from(working) * p.log2() < 49.0;
    let one_step = |rows: f64, size: f64, states: f64| match in_lanes {
        true => (states / 8.0).ceil() * 1.4e-9 * (rows * (size + 6.0) + size + 10.0),
        false => rows * (term * size * states + single * (size + 3.0 * states)),
    };
    let steps = p * shape.samples as f64 * sum(&|rows, size| one_step(rows, size, sheets));
    let segments = p * f64::from(working) * sum(&|rows, size| one_step(rows, size, size));
    let stepwise = (
        if steps < segments { Evaluator::Steps } else { Evaluator::Segments },
        Cost { seconds: recovery.seconds + steps.min(segments), ..recovery },
    );

    let primes = ((2.0 * f64::from(working) * p.log2() + 20.0) / 49.0).ceil();
    let largest = sizes.iter().map(|size| size.1).max().unwrap_or(0) as f64;
    let per_point = 2.8 * (largest * largest + 8.0) * element + 900.0 * (primes + 3.0) * (2.0 * n - 1.0);
    let stride = longest_stride(prime).min(((options.memory() - recovery.bytes - 8e6) / per_point) as u64);
    if stride < SHORTEST_STRIDE.max(2 * u64::from(working)) {
        return stepwise;
    }
    let points = 3.0 * stride as f64 + f64::from(working) * p / stride as f64;
    let shifting = 3.9e-8 * primes * (2.0 * n - 1.0);
    let giant = points * sum(&|_, size| (size * size + 4.0) * (shifting + 1.4 * term * (size + 2.0)));
    let giant = Cost {
        seconds: recovery.seconds + giant,
        preparation: recovery.preparation,
        bytes: recovery.bytes + 7e6f64.min(1e5 * stride as f64) + stride as f64 * per_point,
    };
    if giant.seconds < stepwise.1.seconds { (Evaluator::Giant(stride), giant) } else { stepwise }
}
