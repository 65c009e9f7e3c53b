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

/// How many pieces of a long number are replaced at once by their remainders.
const PIECES: usize = 4;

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
        let column = numbers.reshaped(rows * columns, 1);
        let pieces = column.length / (self.modulus.length + 3);
        let is_long = pieces > 2 && rows * columns * pieces > 8 * PIECES;
        self.by_quotients(if is_long { self.folded(&column) } else { column }).reshaped(rows, columns)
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

    /// A congruent column of about twice the length of the modulus. Its leading pieces are multiplied by the remainders
    /// of their powers of the base, in one sum, which takes a third of the transforms that quotients would.
    fn folded(&self, numbers: &Integers) -> Integers {
        // With these spare digits, the sum does not grow from one round to the next.
        let piece = self.modulus.length + 3;
        let raised = |power: &Integers| Some(self.by_quotients(Integers::of_word(0).plus(1, power, piece)));
        let powers: Vec<Integers> =
            std::iter::successors(Some(Integers::of_word(1)), raised).skip(2).take(PIECES).collect();
        let mut place = numbers.length.saturating_sub(2 * piece).next_multiple_of(piece);
        let mut rest = numbers.window(place..numbers.length);
        while place > 0 {
            let count = (place / piece).min(PIECES);
            place -= count * piece;
            let own = (0..count).map(|i| numbers.window(place + i * piece..place + (i + 1) * piece));
            let pieces: Vec<Integers> =
                own.chain([rest.window(0..piece), rest.window(piece..rest.length)]).collect();
            let sum =
                Integers::beside(&pieces[2..]).times(&Integers::beside(&powers[..count]).reshaped(count, 1));
            rest = sum.plus(1, &pieces[0], 0).plus(1, &pieces[1], piece);
        }
        rest
    }
}
