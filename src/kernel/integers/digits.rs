//! From the residues of a product modulo two primes to its digits, with no chain of carries.

use super::BITS;
use crate::kernel::lanes::{Lanes, ROUNDER, Vectorised};

const BASE: f64 = (1u64 << BITS) as f64;
/// The coefficients that are split at a time.
const RUN: usize = 64;

/// Writes `Σ x_i·2^(40i)` into `digits`, where `x_i` is given as in `Remainders`. `docs/kernel.md` has the bounds.
pub(in crate::kernel) struct Digits<'a> {
    pub(in crate::kernel) primes: [f64; 2],
    pub(in crate::kernel) residues: [&'a [f64]; 2],
    /// At least two more than the residues.
    pub(in crate::kernel) digits: &'a mut [i64],
}

/// The integer nearest to `value/unit`, and what is left. The unit is a power of 2.
#[inline(always)]
fn split(value: f64, unit: f64) -> (f64, f64) {
    let quotient = (value * (1.0 / unit) + ROUNDER) - ROUNDER;
    (quotient, value - quotient * unit)
}

/// `a·b` exactly, on the powers of the base.
#[inline(always)]
fn product(a: f64, b: f64) -> [f64; 3] {
    let rounded = a * b;
    let (high, rest) = split(rounded, BASE * BASE);
    let (middle, low) = split(rest, BASE);
    [low + a.mul_add(b, -rounded), middle, high]
}

impl Vectorised for Digits<'_> {
    /// The compiler finds the vector instructions.
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        let Self { primes: [p, q], residues: [first, second], digits } = self;
        let (count, reciprocals) = (first.len(), [1.0 / p, 1.0 / q]);
        // The parts that belong one and two places higher, and the carries, start with those of the run before.
        let (mut low, mut middle, mut high, mut carries) =
            ([0.0; RUN], [0.0; RUN + 1], [0.0; RUN + 2], [0.0; RUN + 1]);
        for (index, digits) in digits[..count + 2].chunks_mut(RUN).enumerate() {
            let given = count.min(RUN * index)..count.min(RUN * (index + 1));
            let (first, second, length) =
                (&first[given.clone()], &second[given.clone()], given.len().min(RUN));
            for i in 0..length {
                let wraps = split(first[i] * reciprocals[0] + second[i] * reciprocals[1], 1.0).0;
                let (a, b) = (product(first[i] - wraps * p, q), product(second[i], p));
                (low[i], middle[i + 1], high[i + 2]) = (a[0] + b[0], a[1] + b[1], a[2] + b[2]);
            }
            for i in length..RUN.min(length + 2) {
                (low[i], middle[i + 1], high[i + 2]) = (0.0, 0.0, 0.0);
            }
            let length = digits.len().min(RUN);
            for i in 0..length {
                (carries[i + 1], low[i]) = split(low[i] + middle[i] + high[i], BASE);
            }
            for i in 0..length {
                digits[i] = (low[i] + carries[i] + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
            }
            (middle[0], high[0], high[1], carries[0]) = (middle[RUN], high[RUN], high[RUN + 1], carries[RUN]);
        }
    }
}
