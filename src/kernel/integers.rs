//! Matrices of long integers. Each entry is transformed once for a whole matrix product.
//!
//! An integer is a list of signed digits in base `2^40`, each at most `2^39` in size. So products need no signs,
//! and a remainder need only be short, not least.

use super::operand::Operand;
use super::{Multiplier, Sum};
use crate::support::parallel;
use dashu_int::UBig;
use num_bigint::{BigInt, Sign};

const BITS: usize = 40;
/// Sums of products of digits are taken modulo `2^127`, which holds them with their signs.
const WIDE: u32 = 127;
/// Entries with fewer digits are multiplied by the schoolbook method, as are matrices with fewer products of digits.
const SHORTEST_TRANSFORMED: usize = 14;
const SMALLEST_TRANSFORMED: usize = 40_000;

thread_local! {
    static KERNEL: Multiplier = Multiplier::new(2, &[0]);
}

/// A matrix by rows, with the same number of digits in each entry.
#[derive(Clone, Debug)]
pub(crate) struct Integers {
    rows: usize,
    columns: usize,
    length: usize,
    digits: Vec<i64>,
}

/// Writes `Σ wide[i]·2^(40i)` into `digits`, which are enough for it.
fn carry(wide: impl Iterator<Item = i128>, digits: &mut [i64]) {
    let mut rest = 0;
    for (digit, wide) in digits.iter_mut().zip(wide.chain(std::iter::repeat(0))) {
        rest += wide;
        *digit = (rest as i64) << (64 - BITS) >> (64 - BITS);
        rest = (rest - i128::from(*digit)) >> BITS;
    }
    debug_assert_eq!(rest, 0);
}

impl Integers {
    fn zeros(rows: usize, columns: usize, length: usize) -> Self {
        Self { rows, columns, length, digits: vec![0; rows * columns * length] }
    }

    pub(crate) fn new(columns: usize, entries: &[BigInt]) -> Self {
        let length = entries.iter().map(BigInt::bits).max().unwrap_or(0) as usize / BITS + 2;
        let mut matrix = Self::zeros(entries.len() / columns, columns, length);
        for (entry, digits) in entries.iter().zip(matrix.digits.chunks_mut(length)) {
            let (sign, bytes) = entry.to_bytes_le();
            let digit = |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 8 | i128::from(byte));
            carry(
                bytes
                    .chunks(BITS / 8)
                    .map(digit)
                    .map(|digit| if sign == Sign::Minus { -digit } else { digit }),
                digits,
            );
        }
        matrix.trimmed()
    }

    /// One number below `2^63`.
    pub(crate) fn of_word(word: u64) -> Self {
        let mut number = Self::zeros(1, 1, 2);
        carry(std::iter::once(word.into()), &mut number.digits);
        number.trimmed()
    }

    /// The digits of an entry, without zeros at the end.
    fn entry(&self, index: usize) -> &[i64] {
        let digits = &self.digits[index * self.length..][..self.length];
        &digits[..digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1)]
    }

    /// The digits of each entry in a range of places.
    fn window(&self, places: std::ops::Range<usize>) -> Self {
        let (start, end) = (places.start.min(self.length), places.end.min(self.length));
        let mut digits = Vec::with_capacity(self.rows * self.columns * (end - start));
        self.digits.chunks(self.length).for_each(|entry| digits.extend_from_slice(&entry[start..end]));
        if start == end {
            Self::zeros(self.rows, self.columns, 1)
        } else {
            Self { length: end - start, digits, ..*self }
        }
    }

    fn trimmed(mut self) -> Self {
        let (count, old) = (self.rows * self.columns, self.length);
        self.length = (1..old)
            .rfind(|&place| self.digits[place..].iter().step_by(old).any(|&digit| digit != 0))
            .map_or(1, |last| last + 1);
        if self.length < old {
            (1..count).for_each(|index| {
                self.digits.copy_within(index * old..index * old + self.length, index * self.length)
            });
            self.digits.truncate(count * self.length);
        }
        self
    }

    /// `self + factor·other·2^(40·shift)`, for a factor below `2^63` in size.
    pub(crate) fn plus(&self, factor: i64, other: &Self, shift: usize) -> Self {
        let length = self.length.max(other.length + shift + 2) + 1;
        let mut sum = Self::zeros(self.rows, self.columns, length);
        let entries = self.digits.chunks(self.length).zip(other.digits.chunks(other.length));
        for ((own, other), digits) in entries.zip(sum.digits.chunks_mut(length)) {
            let at = |digits: &[i64], place: usize| i128::from(digits.get(place).copied().unwrap_or(0));
            carry(
                (0..length)
                    .map(|place| at(own, place) + i128::from(factor) * at(other, place.wrapping_sub(shift))),
                digits,
            );
        }
        sum.trimmed()
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.rows, other.columns, self.length + other.length + 1);
        let products = self.digits.len() * other.columns * other.length;
        let is_long =
            self.length.min(other.length) >= SHORTEST_TRANSFORMED && products >= SMALLEST_TRANSFORMED;
        if !is_long || self.transformed(other, &mut product).is_none() {
            self.schoolbook(other, &mut product);
        }
        product.trimmed()
    }

    fn schoolbook(&self, other: &Self, product: &mut Self) {
        let (length, mut wide) = (product.length, vec![0i128; other.columns * product.length]);
        let right: Vec<&[i64]> = (0..other.rows * other.columns).map(|index| other.entry(index)).collect();
        for (row, digits) in product.digits.chunks_mut(other.columns * length).enumerate() {
            for (inner, right) in right.chunks(other.columns).enumerate() {
                for (place, &a) in self.entry(row * self.columns + inner).iter().enumerate() {
                    for (right, wide) in right.iter().zip(wide.chunks_exact_mut(length)) {
                        wide[place..]
                            .iter_mut()
                            .zip(*right)
                            .for_each(|(sum, &b)| *sum += i128::from(a) * i128::from(b));
                    }
                }
            }
            for (wide, digits) in wide.chunks_exact_mut(length).zip(digits.chunks_exact_mut(length)) {
                carry(wide.iter_mut().map(std::mem::take), digits);
            }
        }
    }

    fn transformed(&self, other: &Self, product: &mut Self) -> Option<()> {
        let (left, right, length) = (self.rows * self.columns, other.rows * other.columns, product.length);
        let operand = |index: usize| {
            Operand::of_digits(
                index.checked_sub(left).map_or_else(|| self.entry(index), |index| other.entry(index)),
                BITS - 1,
            )
        };
        let operands = parallel::map(left + right, length, &operand);
        let sum = |index: usize| {
            let (row, column) = (index / other.columns, index % other.columns);
            Sum::new(
                (0..self.columns)
                    .map(|inner| (row * self.columns + inner, left + inner * other.columns + column))
                    .collect(),
            )
        };
        let sums: Vec<Sum> = (0..self.rows * other.columns).map(sum).collect();
        let signed = |words: &[u64]| ((u128::from(words[1]) << 64 | u128::from(words[0])) << 1) as i128 >> 1;
        let results = KERNEL.with(|kernel| {
            let convolution = kernel.convolve_operands(kernel.target(WIDE), &operands, &sums)?;
            Some(convolution.unpacked(&|words, out| out.extend(words.chunks_exact(2).map(signed))))
        })?;
        parallel::chunks(&mut product.digits, length, length, &|index, digits| {
            carry(results[index].1.iter().copied(), digits)
        });
        Some(())
    }

    /// Each entry modulo a number below `2^63`.
    pub(crate) fn modulo(&self, modulus: u64) -> Vec<u64> {
        let step = |high: i128, &digit: &i64| ((high << BITS) + i128::from(digit)) % i128::from(modulus);
        let narrow = |high: i64, &digit: &i64| ((high << BITS) + digit) % modulus as i64;
        let entry = |digits: &[i64]| match modulus >> (62 - BITS) {
            0 => digits.iter().rev().fold(0, narrow),
            _ => digits.iter().rev().fold(0, step) as i64,
        };
        self.digits
            .chunks(self.length)
            .map(|digits| entry(digits).rem_euclid(modulus as i64) as u64)
            .collect()
    }

    fn reshaped(self, rows: usize, columns: usize) -> Self {
        Self { rows, columns, ..self }
    }
}

/// A positive number, ready to shorten others by Barrett's method.
pub(crate) struct Divisor<'a> {
    modulus: &'a Integers,
    /// About `2^(40·(2·length + 1))/modulus`.
    reciprocal: Integers,
}

impl<'a> Divisor<'a> {
    pub(crate) fn new(modulus: &'a Integers) -> Self {
        let part = |sign: i64| {
            let bytes = modulus
                .digits
                .iter()
                .flat_map(|digit| (sign * digit).max(0).to_le_bytes().into_iter().take(BITS / 8));
            UBig::from_le_bytes(&bytes.collect::<Vec<u8>>())
        };
        let reciprocal = (UBig::ONE << (BITS * (2 * modulus.length + 1))) / (part(1) - part(-1));
        Self {
            modulus,
            reciprocal: Integers::new(1, &[BigInt::from_bytes_le(Sign::Plus, &reciprocal.to_le_bytes())]),
        }
    }

    /// A matrix that is congruent to `numbers`, with at most one digit more than the modulus.
    ///
    /// The quotients are rough. Any quotient leaves a congruent number, so that costs only length.
    pub(crate) fn shorten(&self, numbers: Integers) -> Integers {
        let (rows, columns, length) = (numbers.rows, numbers.columns, self.modulus.length);
        let numbers = numbers.reshaped(rows * columns, 1);
        let mut place = numbers.length.saturating_sub(length + 1);
        let mut rest = numbers.window(place..numbers.length);
        while place > 0 {
            let step = place.min(length);
            place -= step;
            rest = numbers.window(place..place + step).plus(1, &rest, step);
            let quotient = rest.window(length - 1..rest.length).times(&self.reciprocal);
            rest = rest.plus(-1, &quotient.window(length + 2..quotient.length).times(self.modulus), 0);
        }
        rest.reshaped(rows, columns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_integer::Integer;

    fn values(matrix: &Integers) -> Vec<BigInt> {
        let value =
            |digits: &[i64]| digits.iter().rev().fold(BigInt::ZERO, |high, &digit| (high << BITS) + digit);
        matrix.digits.chunks(matrix.length).map(value).collect()
    }

    #[test]
    fn products_and_remainders_agree_with_big_integers() {
        let mut rng = fastrand::Rng::with_seed(4);
        for [left, right, divisor] in [[1, 1, 1], [9, 40, 7], [700, 900, 100], [4000, 300, 1200]] {
            // Bytes of 0x80 give digits of the largest size.
            let mut numbers = |count: usize, bytes: usize| -> Vec<BigInt> {
                let number = |i: usize| {
                    let bytes: Vec<u8> =
                        (0..bytes).map(|_| if i == 1 { 0x80 } else { rng.u8(1..) }).collect();
                    BigInt::from_bytes_le([Sign::Plus, Sign::Minus, Sign::NoSign][i % 3], &bytes)
                };
                (0..count).map(number).collect()
            };
            let (a, b, modulus) = (numbers(8, left), numbers(4, right), numbers(1, divisor));
            let expected: Vec<BigInt> =
                (0..8).map(|i| &a[i / 2 * 2] * &b[i % 2] + &a[i / 2 * 2 + 1] * &b[2 + i % 2]).collect();
            let (product, short) =
                (Integers::new(2, &a).times(&Integers::new(2, &b)), Integers::new(1, &modulus));
            assert_eq!(values(&product), expected);
            for word in [1_000_003, (1 << 61) - 1] {
                assert!(
                    product
                        .modulo(word)
                        .into_iter()
                        .map(BigInt::from)
                        .eq(expected.iter().map(|n| n.mod_floor(&word.into())))
                );
            }
            let rest = Divisor::new(&short).shorten(product);
            assert!(rest.length <= short.length + 1);
            assert!(values(&rest).iter().zip(&expected).all(|(a, b)| (a - b).is_multiple_of(&modulus[0])));
        }
    }
}
