//! Short remainders of long integers.

use super::{BITS, Integers};
use dashu_int::UBig;
use num_bigint::{BigInt, Sign};
use std::sync::OnceLock;

/// A positive number, ready to shorten others.
pub(crate) struct Divisor {
    pub(crate) modulus: Integers,
    /// About `2^(40·(2·length + 1))/modulus`.
    reciprocal: OnceLock<Integers>,
}

/// A long number may be cut into this many pieces, or into one for each entry that shares their powers of the base.
const PIECES: usize = 6;

impl Divisor {
    pub(crate) fn new(modulus: Integers) -> Self {
        Self { modulus, reciprocal: OnceLock::new() }
    }

    fn reciprocal(&self) -> &Integers {
        let part = |sign: i64| {
            let digits = self.modulus.digits.iter();
            let bytes =
                digits.flat_map(|digit| (sign * digit).max(0).to_le_bytes().into_iter().take(BITS / 8));
            UBig::from_le_bytes(&bytes.collect::<Vec<u8>>())
        };
        self.reciprocal.get_or_init(|| {
            let reciprocal = (UBig::ONE << (BITS * (2 * self.modulus.length + 1))) / (part(1) - part(-1));
            Integers::new(1, &[BigInt::from_bytes_le(Sign::Plus, &reciprocal.to_le_bytes())])
        })
    }

    /// A matrix that is congruent to `numbers`, with at most one digit more than the modulus.
    pub(crate) fn shorten(&self, numbers: Integers) -> Integers {
        let (rows, columns) = (numbers.rows, numbers.columns);
        let mut column = numbers.reshaped(rows * columns, 1);
        while column.length > 3 * self.modulus.length + 4 {
            column = self.folded(&column);
        }
        self.by_quotients(column).reshaped(rows, columns)
    }

    /// Barrett's method, on a column. The quotients are rough: any quotient leaves a congruent number, so that costs
    /// only length.
    fn by_quotients(&self, numbers: Integers) -> Integers {
        let length = self.modulus.length;
        let mut place = numbers.length.saturating_sub(length + 1);
        if place == 0 {
            return numbers;
        }
        let mut rest = numbers.window(place..numbers.length);
        while place > 0 {
            let step = place.min(length);
            place -= step;
            rest = numbers.window(place..place + step).plus(1, &rest, step);
            let quotient = rest.window(length - 1..rest.length).times(self.reciprocal());
            rest = rest.plus(-1, &quotient.window(length + 2..quotient.length).times(&self.modulus), 0);
        }
        rest
    }

    /// A congruent column, longer than one of its pieces by about the modulus. The pieces are multiplied by the
    /// remainders of their powers of the base, in one sum, which takes a third of the transforms that quotients would.
    fn folded(&self, numbers: &Integers) -> Integers {
        let piece = numbers.length.div_ceil(numbers.rows.max(PIECES)).max(self.modulus.length);
        let mut powers = vec![
            Integers::of_word(1),
            self.shorten(Integers::of_word(0).plus(1, &Integers::of_word(1), piece)),
        ];
        while powers.len() * piece < numbers.length {
            powers.push(self.by_quotients(powers[powers.len() - 1].times(&powers[1])));
        }
        numbers.in_pieces(piece).times(&Integers::column(&powers))
    }
}
