//! Linear maps of `(Z/p^k)[X]/(M)` as dense matrices, for small `p^k`. Up to a degree of some hundreds, a matrix times a
//! vector of digits is much faster than the products of polynomials that it stands for.
//!
//! Every number is an integer below `2^23` in size, which a single holds exactly. The compiler finds the vector instructions.

use super::lanes::{InstructionSet, Lanes, ROUNDER, Vectorised};
use super::primes::centred;

/// Past these, transforms are faster.
const LARGEST_DEGREE: usize = 800;
const LARGEST_PRIME: u64 = 16;
/// No sum is larger.
const EXACT: u64 = 1 << 23;
/// Adding this to a single below `2^22` in size rounds it to an integer.
const SINGLE_ROUNDER: f32 = (3 << 22) as f32;
/// The singles of the widest vector.
const VECTOR: usize = 16;

/// A square matrix by columns, with entries of least size modulo `p^digits`.
pub(crate) struct Dense {
    prime: u64,
    digits: u32,
    /// `M − X^n`.
    tail: Vec<f64>,
    entries: Vec<f32>,
}

impl Dense {
    /// The most digits that such a matrix may have. `None` if it does not pay.
    pub(crate) fn most_digits(prime: u64, degree: usize) -> Option<u32> {
        // An entry is the sum of two of least size, a digit is at most p/2 + 1, and a sum may start with one more entry.
        let room = || EXACT / ((degree as u64 + 1) * (prime / 2 + 1));
        (degree <= LARGEST_DEGREE && prime <= LARGEST_PRIME).then(|| room().ilog(prime))
    }

    /// The zero map, for the monic `M` with this `tail`.
    pub(crate) fn new(prime: u64, digits: u32, tail: &[u64]) -> Self {
        let tail: Vec<f64> = tail.iter().map(|&c| centred(c, prime.pow(digits))).collect();
        Self { prime, digits, entries: vec![0.0; tail.len() * tail.len().next_multiple_of(VECTOR)], tail }
    }

    fn pitch(&self) -> usize {
        self.tail.len().next_multiple_of(VECTOR)
    }

    /// Adds `start·X^(step·i)` to the column `first + spacing·i`, for each `i`. A column may take two such terms.
    pub(crate) fn add_orbit(&mut self, start: &[u64], step: usize, [first, spacing]: [usize; 2]) {
        InstructionSet::best().run(Orbit { matrix: self, start, step, first, spacing });
    }

    fn singles(&self, vector: &[u64]) -> Vec<f32> {
        let (mut singles, modulus) = (vec![0.0; self.pitch()], self.prime.pow(self.digits));
        singles.iter_mut().zip(vector).for_each(|(single, &c)| *single = centred(c, modulus) as f32);
        singles
    }

    /// The image of a vector, for a matrix of one digit.
    pub(crate) fn image(&self, vector: &[u64]) -> Vec<u64> {
        let mut sum = vec![0.0; self.pitch()];
        InstructionSet::best().run(Product { matrix: self, digits: &self.singles(vector), sum: &mut sum });
        let least = |&entry: &f32| match last_digit(entry, self.prime as f32) as i64 {
            digit @ ..0 => (digit + self.prime as i64) as u64,
            digit => digit as u64,
        };
        sum[..self.tail.len()].iter().map(least).collect()
    }

    /// A preimage of `side` to this many `digits`, by Dixon's lifting from the `inverse` modulo p.
    pub(crate) fn solve(&self, inverse: &Self, side: &[u64], digits: u32) -> Vec<i64> {
        let mut solution = vec![0.0; self.pitch()];
        InstructionSet::best().run(Dixon {
            matrix: self,
            inverse,
            rest: self.singles(side),
            digits,
            solution: &mut solution,
        });
        solution[..self.tail.len()].iter().map(|&entry| entry as i64).collect()
    }
}

/// A congruent number of size at most `p/2 + 1`.
#[inline(always)]
fn last_digit(value: f32, prime: f32) -> f32 {
    value - prime * ((value / prime + SINGLE_ROUNDER) - SINGLE_ROUNDER)
}

struct Orbit<'a> {
    matrix: &'a mut Dense,
    start: &'a [u64],
    step: usize,
    first: usize,
    spacing: usize,
}

impl Vectorised for Orbit<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        let Self { matrix, start, step, first, spacing } = self;
        let (degree, pitch, modulus) =
            (matrix.tail.len(), matrix.pitch(), matrix.prime.pow(matrix.digits) as f64);
        let reciprocal = 1.0 / modulus;
        let reduced = |value: f64| value - modulus * ((value * reciprocal + ROUNDER) - ROUNDER);
        // The coefficients stay in place, and their window moves down. Each takes at most `degree` products of two entries.
        let mut low = step * degree.div_ceil(spacing);
        let mut coefficients = vec![0.0; low + degree];
        for (coefficient, &c) in coefficients[low..].iter_mut().zip(start) {
            *coefficient = c as f64;
        }
        for column in matrix.entries.chunks_exact_mut(pitch).skip(first).step_by(spacing) {
            for (entry, &coefficient) in column.iter_mut().zip(&coefficients[low..low + degree]) {
                *entry += reduced(coefficient) as f32;
            }
            for _ in 0..step {
                low -= 1;
                let top = reduced(coefficients[low + degree]);
                if top != 0.0 {
                    for (coefficient, c) in coefficients[low..].iter_mut().zip(&matrix.tail) {
                        *coefficient -= top * c;
                    }
                }
            }
        }
    }
}

/// Adds the image of some digits to a sum.
struct Product<'a> {
    matrix: &'a Dense,
    digits: &'a [f32],
    sum: &'a mut [f32],
}

impl Vectorised for Product<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        let (pitch, mut used) = (self.sum.len(), Vec::with_capacity(self.digits.len() + 3));
        for (column, &digit) in self.matrix.entries.chunks_exact(pitch).zip(self.digits) {
            if digit != 0.0 {
                used.push((column, digit));
            }
        }
        // Four columns share each pass over the sum.
        used.resize(used.len().next_multiple_of(4), (&self.matrix.entries[..pitch], 0.0));
        for &[(a, w), (b, x), (c, y), (d, z)] in used.as_chunks().0 {
            for (sum, ((a, b), (c, d))) in self.sum.iter_mut().zip(a.iter().zip(b).zip(c.iter().zip(d))) {
                *sum += (a * w + b * x) + (c * y + d * z);
            }
        }
    }
}

struct Dixon<'a> {
    matrix: &'a Dense,
    inverse: &'a Dense,
    rest: Vec<f32>,
    digits: u32,
    solution: &'a mut [f32],
}

impl Vectorised for Dixon<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { matrix, inverse, mut rest, digits, solution } = self;
        let (prime, mut power) = (matrix.prime as f32, 1.0);
        let (mut last, mut negated) = (rest.clone(), rest.clone());
        for _ in 0..digits {
            for (last, &rest) in last.iter_mut().zip(&rest) {
                *last = last_digit(rest, prime);
            }
            negated.fill(0.0);
            Product { matrix: inverse, digits: &last, sum: &mut negated }.run(lanes);
            for (digit, solution) in negated.iter_mut().zip(&mut *solution) {
                *digit = -last_digit(*digit, prime);
                *solution -= *digit * power;
            }
            Product { matrix, digits: &negated, sum: &mut rest }.run(lanes);
            for rest in &mut rest {
                *rest /= prime;
            }
            power *= prime;
        }
    }
}
