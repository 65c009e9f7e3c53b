//! A short cut for the equations that programs print by the million: sums of monomials in `x`, `y` and `a`.
//!
//! It gives up at anything else, and at anything to which the full reader could object.

use super::values::{NamedField, Scalars};
use super::write::Equation;
use crate::algebra::LaurentRing;
use crate::ring::{ModulusSource, Ring};
use crate::support::limits;

const LONGEST: usize = 1 << 14;
const DIGITS: usize = 18;

/// The text that is left, with no space in front.
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    fn skip(&mut self, count: usize) {
        self.0 = &self.0[count..];
        self.0 = &self.0[self.0.iter().take_while(|&&byte| byte == b' ').count()..];
    }

    fn take(&mut self, mark: u8) -> bool {
        (self.0.first() == Some(&mark)).then(|| self.skip(1)).is_some()
    }

    fn number(&mut self) -> Option<i64> {
        let length = Some(self.0.iter().take_while(|byte| byte.is_ascii_digit()).count())
            .filter(|n| (1..=DIGITS).contains(n))?;
        let value = self.0[..length].iter().fold(0, |high, digit| 10 * high + i64::from(digit - b'0'));
        self.skip(length);
        Some(value)
    }

    /// A product of an integer and of powers of `x`, `y` and `a`, with `*` between them. It marks the letters as `used`.
    /// Before a letter the `*` may be left out, if there `are_products` of letters and no longer names.
    fn term(&mut self, used: &mut [bool; 3], are_products: bool) -> Option<(i64, [i64; 3])> {
        let (mut factor, mut exponents) = (1i64, [0; 3]);
        loop {
            match b"xya".iter().position(|&letter| self.take(letter)) {
                Some(letter) => {
                    exponents[letter] += if self.take(b'^') { self.number()? } else { 1 };
                    used[letter] = true;
                    (exponents[letter] <= limits::EXPONENT).then_some(())?;
                }
                None => factor = factor.checked_mul(self.number()?)?,
            }
            // `0xa` is a number.
            let is_beside = are_products && factor != 0 && matches!(self.0.first(), Some(b'x' | b'y' | b'a'));
            if !self.take(b'*') && !is_beside {
                return Some((factor, exponents));
            }
        }
    }
}

pub(super) fn read(named: &NamedField, text: &str) -> Option<Equation> {
    let (field, mut rest) = (&named.field, Rest(text.as_bytes()));
    if text.len() > LONGEST || named.description.generators.iter().any(|name| ["x", "y"].contains(&&**name)) {
        return None;
    }
    let has_generator = matches!(field.modulus_source(), ModulusSource::Conway | ModulusSource::Given)
        && named.description.generators.iter().chain(&named.description.variable).all(|name| &**name == "a");
    let (mut terms, mut used, mut side) = (Vec::with_capacity(text.len() / 6), [false; 3], 1);
    let names = || named.description.generators.iter().chain(&named.description.variable);
    let are_products = text.len() <= limits::WORD && names().all(|name| name.len() == 1);
    rest.skip(0);
    let mut sign = if rest.take(b'-') { -1 } else { 1 };
    loop {
        let (factor, [i, j, power]) = rest.term(&mut used, are_products)?;
        let c = field.integer(side * sign * factor);
        let c = match power {
            0 => c,
            _ if has_generator => {
                field.mul(&c, &field.big_power(&field.generator(), &(power as u64).into())?)
            }
            _ => return None,
        };
        terms.push(([i, j], c));
        sign = match rest.0.first() {
            None => break,
            Some(b'+') => 1,
            Some(b'-') => -1,
            Some(b'=') if std::mem::replace(&mut side, -1) == 1 => 1,
            _ => return None,
        };
        rest.skip(1);
    }
    (used[0] && used[1] && (has_generator || !used[2]))
        .then(|| LaurentRing::new(field.clone()).polynomial(terms))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Budget;

    #[test]
    fn whatever_it_reads_the_full_reader_reads_alike() {
        let factors = [
            "x",
            "y",
            "a",
            "x^2",
            "y^3",
            "a^9",
            "a^0",
            "x ^ 10",
            "y^6000",
            "0",
            "3",
            "007",
            "123456789012345678",
        ];
        let joints = ["*", "*", " * ", "+", " + ", " - ", "-", " = ", "", " ", "^", "**", "==", "+-"];
        let fields = ["7", "2", "3^2", "GF(8, 'w')", "GF(4, 'x')", "GF(9, 'a')", "GF(9, 'xy')", "1000003^2"];
        let (fields, mut rng, mut compared) = (
            fields.map(|field| NamedField::read(field, None, &Budget::usual()).unwrap()),
            fastrand::Rng::with_seed(10),
            0,
        );
        for named in fields.iter().cycle().take(60_000) {
            let mut text = String::from(["", "", "-", " "][rng.usize(..4)]);
            for _ in 0..rng.usize(1..6) {
                text += factors[rng.usize(..factors.len())];
                text += joints[rng.usize(..joints.len())];
            }
            text += factors[rng.usize(..factors.len())];
            if let Some(equation) = read(named, &text) {
                assert_eq!(
                    crate::text::in_any_spelling(Some(named), None, &text, &Budget::usual())
                        .map(|found| found.equations),
                    Ok(crate::text::Equations::Plane(equation)),
                    "{text}"
                );
                compared += 1;
            }
        }
        assert!(compared > 500, "{compared}");
    }
}
