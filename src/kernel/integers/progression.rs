//! The values at `0, 1, 2, …` of a matrix of polynomials over the integers, by additions alone.

use super::{BITS, Integers, carry};
use crate::kernel::lanes::{InstructionSet, Lanes, Vectorised};

/// Each round of additions at most doubles a digit, so this many fit a word before the digits are carried.
const UNCARRIED: u32 = 61 - BITS as u32;

/// The differences of each order at the current point.
pub(crate) struct Progression {
    rows: usize,
    columns: usize,
    /// For each order, the lowest digit of every entry, then the next, and so on. None is longer than the one before.
    differences: Vec<Vec<i64>>,
    uncarried: u32,
}

impl Progression {
    /// From the first values, one more than the degree.
    pub(crate) fn new(mut values: Vec<Integers>) -> Self {
        for order in 1..values.len() {
            for i in (order..values.len()).rev() {
                values[i] = values[i].plus(-1, &values[i - 1], 0);
            }
        }
        let by_places = |value: &Integers| {
            (0..value.length)
                .flat_map(|place| value.digits[place..].iter().step_by(value.length).copied())
                .collect()
        };
        let (rows, columns) = (values[0].rows, values[0].columns);
        let mut progression =
            Self { rows, columns, differences: values.iter().map(by_places).collect(), uncarried: 0 };
        progression.carry();
        progression
    }

    fn carry(&mut self) {
        let (entries, mut least) = (self.rows * self.columns, 0);
        let mut rests = vec![0; entries];
        for digits in self.differences.iter_mut().rev() {
            let mut start = 0;
            while start < digits.len().max(least) || rests.iter().any(|&rest| rest != 0) {
                digits.resize(digits.len().max(start + entries), 0);
                for (digit, rest) in digits[start..].iter_mut().zip(&mut rests) {
                    let sum = *digit + *rest;
                    *rest = (sum + (1 << (BITS - 1))) >> BITS;
                    *digit = sum - (*rest << BITS);
                }
                start += entries;
            }
            least = digits.len();
        }
        self.uncarried = 0;
    }

    /// The value at the current point, which then moves on.
    pub(crate) fn advance(&mut self) -> Integers {
        let (entries, own) = (self.rows * self.columns, &self.differences[0]);
        let mut value = Integers::zeros(self.rows, self.columns, own.len() / entries + 1);
        for (entry, digits) in value.digits.chunks_mut(value.length).enumerate() {
            carry(own[entry..].iter().step_by(entries).map(|&digit| digit.into()), digits);
        }
        InstructionSet::best().run(Additions(&mut self.differences));
        self.uncarried += 1;
        if self.uncarried == UNCARRIED {
            self.carry();
        }
        value.trimmed()
    }
}

/// Adds to each difference the one of the next order. The compiler finds the vector instructions.
struct Additions<'a>(&'a mut [Vec<i64>]);

impl Vectorised for Additions<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        for order in 1..self.0.len() {
            let (lower, higher) = self.0.split_at_mut(order);
            for (digit, step) in lower[order - 1].iter_mut().zip(&higher[0]) {
                *digit += step;
            }
        }
    }
}
