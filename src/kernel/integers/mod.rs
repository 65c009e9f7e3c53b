//! Matrices of long integers. Each entry is transformed once for a whole matrix product.
//!
//! An integer is a list of signed digits in base `2^40`, each at most about `2^39` in size. So products need no signs,
//! and a remainder need only be short, not least.

mod digits;
mod divisor;
mod progression;

pub(crate) use divisor::Divisor;
pub(crate) use progression::Progression;

use super::lanes::InstructionSet;
use super::operand::Operand;
use super::{Multiplier, Sum};
use crate::support::parallel;
use digits::Digits;
use num_bigint::{BigInt, Sign};

const BITS: usize = 40;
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
#[inline(always)]
fn carry(mut wide: impl Iterator<Item = i128>, digits: &mut [i64]) {
    let mut rest = 0;
    for digit in digits {
        let sum = rest + wide.next().unwrap_or(0) + (1 << (BITS - 1));
        (*digit, rest) = ((sum as i64 & ((1 << BITS) - 1)) - (1 << (BITS - 1)), sum >> BITS);
    }
    debug_assert_eq!(rest, 0);
}

/// The coefficients that [`Digits`] would take, from three primes: the explicit Chinese remainder theorem modulo `2^128`.
fn from_three_primes(primes: &[u64], residues: [&[f64]; 3], digits: &mut [i64]) {
    let [p, q, r] = [0, 1, 2].map(|k| i128::from(primes[k]));
    let (cofactors, reciprocals) = ([q * r, p * r, p * q], [0, 1, 2].map(|k| 1.0 / primes[k] as f64));
    let coefficient = |i: usize| {
        let wraps: f64 = (0..3).map(|k| residues[k][i] * reciprocals[k]).sum();
        let excess = (i128::from((wraps + 0.5f64.copysign(wraps)) as i64) * p).wrapping_mul(-cofactors[0]);
        (0..3).fold(excess, |sum, k| {
            sum.wrapping_add(i128::from(residues[k][i] as i64).wrapping_mul(cofactors[k]))
        })
    };
    carry((0..residues[0].len()).map(coefficient), digits);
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

    /// For a column, the matrix whose rows are its entries, cut into pieces of this many digits.
    fn in_pieces(&self, piece: usize) -> Self {
        let mut matrix = Self::zeros(self.rows, self.length.div_ceil(piece), piece);
        for (pieces, entry) in
            matrix.digits.chunks_mut(matrix.columns * piece).zip(self.digits.chunks(self.length))
        {
            pieces[..self.length].copy_from_slice(entry);
        }
        matrix
    }

    /// The column of some numbers.
    fn column(numbers: &[Self]) -> Self {
        let mut matrix =
            Self::zeros(numbers.len(), 1, numbers.iter().map(|number| number.length).fold(1, usize::max));
        for (digits, number) in matrix.digits.chunks_mut(matrix.length).zip(numbers) {
            digits[..number.length].copy_from_slice(&number.digits);
        }
        matrix
    }

    /// The entries, by rows. This is slow for long ones.
    pub(crate) fn values(&self) -> Vec<BigInt> {
        let value =
            |digits: &[i64]| digits.iter().rev().fold(BigInt::ZERO, |high, &digit| (high << BITS) + digit);
        self.digits.chunks(self.length).map(value).collect()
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
            // The digits below the shift stay as they are.
            let kept = shift.min(own.len());
            digits[..kept].copy_from_slice(&own[..kept]);
            let at = |digits: &[i64], place: usize| i128::from(digits.get(place).copied().unwrap_or(0));
            let wide = |place: usize| at(own, shift + place) + i128::from(factor) * at(other, place);
            carry((0..).map(wide), &mut digits[shift..]);
        }
        sum.trimmed()
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.rows, other.columns, self.length + other.length + 1);
        let products = self.digits.len() * other.columns * other.length;
        let is_long =
            self.length.min(other.length) >= SHORTEST_TRANSFORMED && products >= SMALLEST_TRANSFORMED;
        if !is_long || self.transformed(other, &mut product).is_none() {
            if self.is_sparse() || other.is_sparse() {
                self.schoolbook(other, &mut product)
            } else {
                self.by_dots(other, &mut product)
            }
        }
        product.trimmed()
    }

    fn is_sparse(&self) -> bool {
        2 * self.digits.iter().filter(|&&digit| digit == 0).count() > self.digits.len()
    }

    /// The schoolbook method for dense matrices. With the entries of a line interleaved, each digit is one dot product.
    fn by_dots(&self, other: &Self, product: &mut Self) {
        let inner = self.columns;
        let (mut left, mut right) = (vec![0; inner * self.length], vec![0; other.digits.len()]);
        for (index, entry) in other.digits.chunks(other.length).enumerate() {
            let column = &mut right[index % other.columns * inner * other.length + index / other.columns..];
            column.iter_mut().step_by(inner).zip(entry.iter().rev()).for_each(|(slot, &digit)| *slot = digit);
        }
        for (row, results) in
            self.digits.chunks(left.len()).zip(product.digits.chunks_mut(other.columns * product.length))
        {
            for (index, entry) in row.chunks(self.length).enumerate() {
                left[index..].iter_mut().step_by(inner).zip(entry).for_each(|(slot, &digit)| *slot = digit);
            }
            for (column, digits) in right.chunks(inner * other.length).zip(results.chunks_mut(product.length))
            {
                let digit = |place: usize| {
                    let (a, b) = (
                        &left[inner * (place + 1).saturating_sub(other.length)..],
                        &column[inner * other.length.saturating_sub(place + 1)..],
                    );
                    a.iter().zip(b).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
                };
                carry((0..self.length + other.length - 1).map(digit), digits);
            }
        }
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
        KERNEL.with(|kernel| {
            // The sums are read as integers, so the modulus has no part in them.
            let convolution = kernel.convolve_operands(kernel.target(1), &operands, &sums)?;
            let primes = convolution.primes();
            // A product that is 0 takes one prime.
            (primes.len() > 1).then_some(())?;
            parallel::chunks(&mut product.digits, length, length, &|index, digits| {
                let [first, second] = [0, 1].map(|k| convolution.residues(index, k));
                match primes[..] {
                    [p, q] => InstructionSet::best().run(Digits {
                        primes: [p as f64, q as f64],
                        residues: [&first, &second],
                        digits,
                    }),
                    _ => {
                        from_three_primes(&primes, [&first, &second, &convolution.residues(index, 2)], digits)
                    }
                }
            });
            Some(())
        })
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

#[cfg(test)]
mod tests {
    use super::*;
    use num_integer::Integer;

    #[test]
    fn products_and_remainders_agree_with_big_integers() {
        let mut rng = fastrand::Rng::with_seed(4);
        for [left, right, divisor] in
            [[1, 1, 1], [9, 40, 7], [700, 900, 100], [4000, 300, 1200], [9000, 9, 400]]
        {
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
            assert_eq!(product.values(), expected);
            for word in [1_000_003, (1 << 61) - 1] {
                assert!(
                    product
                        .modulo(word)
                        .into_iter()
                        .map(BigInt::from)
                        .eq(expected.iter().map(|n| n.mod_floor(&word.into())))
                );
            }
            let rest = Divisor::new(short.clone()).shorten(product);
            assert!(rest.length <= short.length + 1);
            assert!(rest.values().iter().zip(&expected).all(|(a, b)| (a - b).is_multiple_of(&modulus[0])));
        }
    }

    #[test]
    fn the_longest_sums_take_three_primes() {
        let (terms, digit) = (1 << 19, -(1i64 << (BITS - 1)));
        let mut factor = Integers::zeros(1, 1, terms);
        factor.digits.fill(digit);
        let (square, modulus) = (factor.times(&factor), (1 << 61) - 1);
        assert_eq!(
            u128::from(square.modulo(modulus)[0]),
            u128::from(factor.modulo(modulus)[0]).pow(2) % u128::from(modulus)
        );
    }

    #[test]
    fn a_progression_agrees_with_its_polynomials() {
        let at = |n: i64| {
            let falling: BigInt = (0..30).map(|i| BigInt::from(1_000_003 * n - 77_777_777 * i)).product();
            vec![falling.clone(), BigInt::ZERO, 5 - falling, BigInt::from(n).pow(30)]
        };
        let mut progression = Progression::new((0..=30).map(|n| Integers::new(2, &at(n))).collect());
        (0..3000).for_each(|n| assert_eq!(progression.advance().values(), at(n)));
    }
}
