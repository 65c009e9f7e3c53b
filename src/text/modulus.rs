//! The modulus of a field: a polynomial in one variable, or its bits.

use super::lexer::{Piece, Source, Token, Words};
use super::parser;
use super::pieces::without_head;
use super::span::Span;
use crate::ring::FiniteField;
use crate::support::error::Result;
use crate::support::gather::Gather;

/// The coefficients, constant term first, and the name of the variable if there is one.
pub(super) fn read(span: Span<'_>, prime: u64) -> Result<(Vec<u64>, Option<String>)> {
    let pieces = [Piece::Given(without_head(span.bare()))];
    of_source(&Source::new(&pieces, Words::All)?, prime)
}

pub(super) fn of_source(source: &Source<'_>, prime: u64) -> Result<(Vec<u64>, Option<String>)> {
    if let [(Token::Bits(bits), place), _] = &source.tokens[..] {
        return match prime {
            2 => Ok(((0..bits.bits()).map(|i| bits.bit(i).into()).gather(), None)),
            _ => Err(place.refuse("bits are coefficients only in characteristic 2; write a polynomial")),
        };
    }
    let (coefficients, name) = parser::univariate(source, &FiniteField::new(prime, 1)?)?;
    Ok((coefficients.iter().map(|c| c[0]).gather(), Some(name)))
}
