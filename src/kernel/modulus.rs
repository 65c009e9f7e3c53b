//! Numbers modulo one power of p, as plain words.

use num_bigint::BigUint;
use num_traits::One;

/// Calls an `#[inline(always)]` function with its last argument, a word count, made a constant.
macro_rules! unrolled {
    ($width:expr, $function:path, $($argument:expr),*) => {
        match $width {
            1 => $function($($argument,)* 1),
            2 => $function($($argument,)* 2),
            3 => $function($($argument,)* 3),
            4 => $function($($argument,)* 4),
            5 => $function($($argument,)* 5),
            6 => $function($($argument,)* 6),
            width => $function($($argument,)* width),
        }
    };
}
pub(super) use unrolled;

pub(super) fn padded(value: &BigUint, width: usize) -> impl Iterator<Item = u64> {
    value.iter_u64_digits().chain(std::iter::repeat(0)).take(width)
}

/// Adds `a·factor` to `sum` and returns the carry.
#[inline(always)]
fn add_multiple(sum: &mut [u64], a: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (sum, a) in sum.iter_mut().zip(a) {
        let wide = u128::from(*a) * u128::from(factor) + u128::from(*sum) + u128::from(carry);
        (*sum, carry) = (wide as u64, (wide >> 64) as u64);
    }
    carry
}

/// Writes `a − b` and returns the borrow.
#[inline(always)]
pub(super) fn subtract(a: &[u64], b: &[u64], difference: &mut [u64]) -> bool {
    let mut borrow = false;
    for ((a, b), difference) in a.iter().zip(b).zip(difference) {
        let (partial, first) = a.overflowing_sub(*b);
        let (whole, second) = partial.overflowing_sub(borrow.into());
        (*difference, borrow) = (whole, first | second);
    }
    borrow
}

/// The integers modulo `p^digits`, as little-endian words.
pub(super) struct Modulus {
    prime: u64,
    pub(super) digits: u32,
    pub(super) width: usize,
    pub(super) words: Vec<u64>,
    pub(super) value: BigUint,
    /// Numbers with at most this many bits count as small.
    pub(super) small_bits: usize,
    /// For odd p and each v: `p^−v` modulo `2^(64·width)`, then the largest multiplier of `p^v` that fits.
    divisors: Vec<u64>,
}

impl Modulus {
    pub(super) fn new(prime: u64, digits: u32) -> Self {
        let value = BigUint::from(prime).pow(digits);
        let width = value.iter_u64_digits().len();
        let radix = BigUint::one() << (64 * width);
        let mut divisors = Vec::new();
        if let Some(step) = BigUint::from(prime).modinv(&radix) {
            let (mut inverse, mut largest) = (BigUint::one(), &radix - 1u32);
            let mask = largest.clone();
            for _ in 0..=digits {
                divisors.extend(padded(&inverse, width).chain(padded(&largest, width)));
                (inverse, largest) = ((inverse * &step) & &mask, largest / prime);
            }
        }
        let words = padded(&value, width).collect();
        let small_bits = (value.bits() as usize).saturating_sub(4);
        Self { prime, digits, width, words, value, small_bits, divisors }
    }

    /// The least valuation among `numbers`, or `ceiling` if that is smaller.
    #[inline(always)]
    pub(super) fn valuation(&self, numbers: &[u64], ceiling: u32, scratch: &mut [u64], width: usize) -> u32 {
        let mut least = ceiling;
        for number in numbers.chunks_exact(width) {
            if self.prime == 2 {
                if let Some(i) = number.iter().position(|&word| word != 0) {
                    least = least.min(64 * i as u32 + number[i].trailing_zeros());
                }
            } else {
                while !self.divides(least, number, &mut scratch[..width]) {
                    least -= 1;
                }
            }
        }
        least
    }

    /// An odd d divides x exactly when `x·d^−1` modulo the radix is a multiplier of d that fits.
    #[inline(always)]
    fn divides(&self, digits: u32, number: &[u64], quotient: &mut [u64]) -> bool {
        let width = quotient.len();
        let (inverse, largest) = self.divisors[2 * width * digits as usize..][..2 * width].split_at(width);
        quotient.fill(0);
        for i in 0..width {
            add_multiple(&mut quotient[i..], inverse, number[i]);
        }
        quotient.iter().rev().le(largest.iter().rev())
    }
}
