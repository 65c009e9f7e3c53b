//! What the recurrence costs, and which evaluator is cheaper.

use super::classes::poles_are_low;
use super::fibre::Ansatz;
use super::giant::longest_stride;
use super::samples::Evaluator;
use crate::geometry::Polygon;
use crate::kernel::{LANE_BITS, transform_primes};
use crate::methods::arithmetic::{erased_bytes, words};
use crate::methods::{Context, Cost, RESIDENT, constants};
use crate::ring::FiniteField;

constants! {
    /// No run is shorter.
    SET_UP = 7e-4;
    /// The three [`Rates`] on one word, on the words of a prime field, and in an extension.
    WORD_TERM = 8e-10;
    WORD_SINGLE = 5e-9;
    WORD_LONG = 1.2e-9;
    WIDE_TERM = 1e-9;
    WIDE_SINGLE = 2.2e-8;
    WIDE_LONG = 3e-9;
    EXTENSION_TERM = 1.9e-9;
    EXTENSION_SINGLE = 9e-8;
    EXTENSION_LONG = 4.2e-9;
    /// The basis, for each unit of volume, pair of sheets and degree of the field.
    BASIS = 7e-6;
    /// One operation on a vector of states.
    LANE_OPERATION = 1.4e-9;
    /// Shifting one value, for each entry of its transform.
    SHIFT = 3.9e-8;
    /// A forest, for each bit of its entries on each level.
    FOREST_BIT = 4e-10;
}

/// The states in one vector.
const LANES: f64 = 8.0;
/// The terms of dot products for each unknown: in the series on one sheet, and for the residues over the squared volume.
const SERIES_TERMS: f64 = 1500.0;
const RESIDUE_TERMS: f64 = 170.0;
/// The elements that are held for each unknown: copies of its row of the system, and the series for the residues.
const HELD_ROWS: f64 = 5.0;
const HELD_SERIES: f64 = 2500.0;
/// For each point of the giant steps: the products of matrices, the matrices held, and the bytes for each entry of a transform.
const GIANT_PRODUCTS: f64 = 1.4;
const HELD_MATRICES: f64 = 2.8;
const TRANSFORM_BYTES: f64 = 900.0;
/// The kernel's tables, at most and for each point.
const TABLE_BYTES: f64 = 7e6;
const TABLE_BYTES_PER_POINT: f64 = 1e5;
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
            _ if size == 1.0 => {
                Self { term: WORD_TERM.get(), single: WORD_SINGLE.get(), long: WORD_LONG.get() }
            }
            1 => Self {
                term: WIDE_TERM.get() * size * size,
                single: WIDE_SINGLE.get(),
                long: WIDE_LONG.get() * size,
            },
            _ => Self {
                term: EXTENSION_TERM.get() * size * size,
                single: EXTENSION_SINGLE.get(),
                long: EXTENSION_LONG.get() * size,
            },
        }
    }

    /// The series on the fibre and the linear system.
    fn system(&self, unknowns: f64, sheets: f64) -> f64 {
        self.long * unknowns * (unknowns * unknowns / 2.0 + SERIES_TERMS * sheets)
    }
}

/// No curve of this genus takes less time.
pub(super) fn least(field: &FiniteField, genus: usize, digits: u32) -> f64 {
    SET_UP.get()
        + Rates::new(field, digits).system((2.0 * f64::from(digits) - 1.0) * (3 * genus + 3) as f64, 2.0)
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
    let (rates, unknowns) =
        (Rates::new(field, working), Ansatz::new(polygon, digits).samples as f64 * sheets);
    let is_exact =
        genus == polygon.genus() && poles_are_low(polygon, field.characteristic(), digits, depth, 1);
    let (residues, series) =
        if is_exact { (0.0, 0.0) } else { (RESIDUE_TERMS * volume * volume, HELD_SERIES) };
    let basis = BASIS.get() * volume * sheets * sheets * field.degree() as f64;
    Cost {
        seconds: SET_UP.get() + basis + rates.system(unknowns, sheets) + rates.long * unknowns * residues,
        // The search for the special places takes about as long as the basis.
        preparation: basis,
        bytes: RESIDENT + (HELD_ROWS * unknowns + series) * unknowns * erased_bytes(field, working),
    }
}

/// What each evaluator's cost depends on.
struct Evaluation<'a> {
    field: &'a FiniteField,
    sizes: &'a [(usize, usize)],
    working: u32,
    /// The steps of a segment.
    length: u64,
    rates: Rates,
}

impl Evaluation<'_> {
    /// The sum over the recurrences of a function of their rows and size.
    fn sum(&self, each: &dyn Fn(f64, f64) -> f64) -> f64 {
        self.sizes.iter().map(|&(rows, size)| each(rows as f64, size as f64)).sum()
    }

    /// The seconds of a segment of one recurrence, on this many states.
    fn segment(&self, rows: f64, size: f64, states: f64) -> f64 {
        let p = self.field.characteristic() as f64;
        let in_lanes = self.field.degree() == 1 && f64::from(self.working) * p.log2() < LANE_BITS;
        let vector_operations = (states / LANES).ceil() * (rows * (size + 6.0) + size + 10.0);
        let in_the_ring =
            rows * (self.rates.term * size * states + self.rates.single * (size + 3.0 * states));
        self.length as f64 * if in_lanes { LANE_OPERATION.get() * vector_operations } else { in_the_ring }
    }

    /// One state for each sheet goes through every segment.
    fn steps(&self, samples: f64, sheets: f64) -> f64 {
        samples * self.sum(&|rows, size| self.segment(rows, size, sheets))
    }

    /// A whole matrix goes through one segment for each digit.
    fn segments(&self) -> f64 {
        f64::from(self.working) * self.sum(&|rows, size| self.segment(rows, size, size))
    }

    /// The length of the transform of one coefficient.
    fn spectrum(&self, more_primes: f64) -> f64 {
        (transform_primes(self.field.characteristic(), self.working) + more_primes)
            * (2 * self.field.degree() - 1) as f64
    }

    /// The bytes of giant steps, for each unit of the stride.
    fn bytes_per_point(&self) -> f64 {
        let largest = self.sizes.iter().map(|size| size.1.pow(2)).max().unwrap_or(0) as f64;
        HELD_MATRICES * (largest + 8.0) * erased_bytes(self.field, self.working)
            + TRANSFORM_BYTES * self.spectrum(3.0)
    }

    /// Each entry of a matrix is shifted to each point, and the matrices there are multiplied.
    fn giant(&self, stride: f64) -> f64 {
        let points = 3.0 * stride + f64::from(self.working) * self.length as f64 / stride;
        let each =
            |size: f64| SHIFT.get() * self.spectrum(0.0) + GIANT_PRODUCTS * self.rates.term * (size + 2.0);
        points * self.sum(&|_, size| (size * size + 4.0) * each(size))
    }
}

/// The evaluator to use, and the whole cost. Past the memory limit the stride shrinks, at the cost of time.
pub(super) fn cheapest(
    field: &FiniteField,
    outline: &Outline<'_>,
    digits: u32,
    context: &Context,
) -> (Evaluator, Cost) {
    let ansatz = Ansatz::new(outline.polygon, digits);
    let working = digits + ansatz.loss(field.characteristic());
    let evaluation = Evaluation {
        field,
        sizes: outline.sizes,
        working,
        length: field.characteristic(),
        rates: Rates::new(field, working),
    };
    let steps = evaluation.steps(ansatz.samples as f64, outline.polygon.extent([0, 1]).1 as f64);
    choose(&evaluation, steps, recovery(field, outline, digits, working), context)
}

/// The same for the states of [`OneDigit`](super::one_digit::OneDigit), through half of a segment modulo p.
pub(super) fn one_digit(
    field: &FiniteField,
    sizes: &[(usize, usize)],
    context: &Context,
) -> (Evaluator, Cost) {
    let evaluation = Evaluation {
        field,
        sizes,
        working: 1,
        length: field.characteristic() / 2,
        rates: Rates::new(field, 1),
    };
    let set_up = Cost { seconds: SET_UP.get(), preparation: 0.0, bytes: RESIDENT };
    choose(&evaluation, evaluation.steps(1.0, super::one_digit::STATES as f64), set_up, context)
}

/// `steps` are the seconds of [`Evaluator::Steps`], and `recovery` is the cost of all else.
fn choose(evaluation: &Evaluation<'_>, steps: f64, recovery: Cost, context: &Context) -> (Evaluator, Cost) {
    let working = evaluation.working;
    let with = |seconds: f64, bytes: f64| Cost {
        seconds: recovery.seconds + seconds,
        bytes: recovery.bytes + bytes,
        ..recovery
    };

    let mut choices =
        vec![(Evaluator::Segments, with(evaluation.segments(), 0.0)), (Evaluator::Steps, with(steps, 0.0))];
    let room = context.budget.memory() - recovery.bytes - TABLE_BYTES;
    let stride = longest_stride(evaluation.length).min((room / evaluation.bytes_per_point()) as u64);
    if stride >= SHORTEST_STRIDE.max(2 * u64::from(working)) {
        let length = stride as f64;
        let bytes = TABLE_BYTES.min(TABLE_BYTES_PER_POINT * length) + length * evaluation.bytes_per_point();
        choices.push((Evaluator::Giant(stride), with(evaluation.giant(length), bytes)));
    }
    choices.iter().fold(choices[0], |best, &next| if next.1.seconds < best.1.seconds { next } else { best })
}

/// A forest up to the step `last`, whose steps have entries of this many bits together.
pub(super) fn forest(last: u64, bits: f64) -> f64 {
    FOREST_BIT.get() * last as f64 * (last as f64).log2() * bits
}
