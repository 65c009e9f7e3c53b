//! The modulus of a field: a polynomial in one variable, or its bits.

use super::lexer::{Piece, Source, Token, Words};
use super::names::used;
use super::parser::Parser;
use super::span::Span;
use super::statement::without_head;
use crate::algebra::laurent::LaurentRing;
use crate::ring::FiniteField;
use crate::support::error::{Error, Result};

/// The coefficients, constant term first, and the name of the variable if there is one.
pub(super) fn read(span: Span<'_>, prime: u64) -> Result<(Vec<u64>, Option<String>)> {
    let pieces = [Piece::Given(without_head(span.bare()))];
    of_source(&Source::new(&pieces, Words::All)?, prime)
}

pub(super) fn of_source(source: &Source<'_>, prime: u64) -> Result<(Vec<u64>, Option<String>)> {
    if let [(Token::Bits(bits), place), _] = &source.tokens[..] {
        return match prime {
            2 => Ok(((0..bits.bits()).map(|i| bits.bit(i).into()).collect(), None)),
            _ => Err(place.refuse("bits are coefficients only in characteristic 2; write a polynomial")),
        };
    }
    let [name] = used(source).into_keys().collect::<Vec<&str>>()[..] else {
        return Err(Error::input("there must be a polynomial in one variable, or bits such as 0x13"));
    };
    let base = FiniteField::new(prime, 1)?;
    let variable = [(name.to_string(), LaurentRing::new(base.clone()).with_integers([([1, 0, 0], 1)]))];
    let value = Parser::equation(source, &base, &variable)?;
    if value.denominator.is_some() || value.numerator.lowest()[0] < 0 {
        return Err(Error::input("there is a denominator or a negative exponent"));
    }
    let coefficient = |i: i64| value.numerator.coefficient([i, 0, 0]).map_or(0, |c| c[0]);
    Ok(((0..=value.numerator.highest()[0]).map(coefficient).collect(), Some(name.into())))
}
