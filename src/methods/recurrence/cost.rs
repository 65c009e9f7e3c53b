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
const SET_UP: f64 = 1.4e-3;
/// Shorter giant steps gain nothing.
const SHORTEST_STRIDE: u64 = 24;

/// The seconds of one term of a dot product.
fn term_seconds(field: &FiniteField, digits: u32) -> f64 {
    let (n, words) = (field.degree() as f64, words(field, digits) as f64);
    if n * words == 1.0 {
        1.1e-9
    } else {
        1.3e-9 * (n * words).powi(2) + if n > 1.0 { 2e-9 * n } else { 1e-9 }
    }
}

/// No curve of this genus takes less time.
pub(super) fn least(field: &FiniteField, genus: usize, digits: u32) -> f64 {
    let unknowns = f64::from(digits) * (8 * genus + 4) as f64;
    SET_UP + term_seconds(field, digits) * unknowns * unknowns * (unknowns / 2.0 + 200.0)
}

/// For recurrences with these numbers of rows and sizes. Past the memory limit the stride shrinks, at the cost of time.
pub(super) fn cheapest(
    field: &FiniteField,
    polygon: &Polygon,
    genus: usize,
    sizes: &[(usize, usize)],
    digits: u32,
    options: &Options,
) -> (Evaluator, Cost) {
    let (prime, shape) = (field.characteristic(), Shape::new(polygon, digits));
    let working = digits + shape.loss(prime);
    let (p, n, sheets) = (prime as f64, field.degree() as f64, polygon.extent([0, 1]).1 as f64);
    let (term, element) = (term_seconds(field, working), erased_bytes(field, working));
    let unknowns = shape.samples as f64 * sheets;
    // The basis, the linear system, and where exact forms do not serve, the residues.
    let series =
        if genus == polygon.genus() && poles_are_low(polygon, prime, digits, 2, 1) { 0.0 } else { 2500.0 };
    let recovery = Cost {
        seconds: SET_UP + term * unknowns * unknowns * (unknowns / 2.0 + 300.0 + series),
        preparation: if series > 0.0 { 2e-4 * (genus * genus) as f64 } else { 0.0 },
        bytes: RESIDENT + (5.0 * unknowns + series) * unknowns * element,
    };
    let sum = |each: &dyn Fn(f64, f64) -> f64| {
        sizes.iter().map(|&(rows, size)| each(rows as f64, size as f64)).sum::<f64>()
    };
    let in_lanes = n == 1.0 && f64::from(working) * p.log2() < 49.0;
    let one_step = |rows: f64, size: f64, states: f64| match in_lanes {
        true => (states / 8.0).ceil() * 1.1e-9 * (rows * (size + 6.0) + size + 10.0),
        false => term * (rows * (size + 10.0) * (states + 3.0) + 100.0),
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
    let shifting = 1.3e-8 * primes * (2.0 * n - 1.0) + 8.0 * term;
    let giant = points * sum(&|_, size| (size * size + 4.0) * (shifting + term * (size + 8.0)));
    let giant = Cost {
        seconds: recovery.seconds + giant,
        preparation: recovery.preparation,
        bytes: recovery.bytes + 7e6f64.min(1e5 * stride as f64) + stride as f64 * per_point,
    };
    if giant.seconds < stepwise.1.seconds { (Evaluator::Giant(stride), giant) } else { stepwise }
}
