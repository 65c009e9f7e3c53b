//! The modulus of a field: a polynomial in one variable, or its bits.

use super::lexer::{Piece, Source, Token, Words};
use super::parser;
use super::pieces::without_head;
use super::span::Span;
use crate::number_field::NumberField;
use crate::ring::FiniteField;
use crate::support::Result;
use dashu_ratio::RBig;

pub(super) struct Modulus {
    /// Constant term first.
    pub(super) residues: Vec<u64>,
    /// The coefficients as they are written, unless they are bits or residues.
    pub(super) written: Option<Vec<RBig>>,
    pub(super) variable: Option<String>,
}

pub(super) fn read(span: Span<'_>, prime: u64) -> Result<Modulus> {
    let pieces = [Piece::Given(without_head(span.bare()))];
    of_source(&Source::new(&pieces, Words::All)?, prime)
}

pub(super) fn of_source(source: &Source<'_>, prime: u64) -> Result<Modulus> {
    if let [(Token::Bits(bits), place), _] = &source.tokens[..] {
        return match prime {
            2 => Ok(Modulus {
                residues: (0..bits.bits()).map(|i| bits.bit(i).into()).collect(),
                written: None,
                variable: None,
            }),
            _ => Err(place.refuse("bits are coefficients only in characteristic 2; write a polynomial")),
        };
    }
    let (coefficients, name) = parser::univariate(source, &FiniteField::new(prime, 1)?)?;
    let written = parser::univariate(source, &NumberField::rationals()).ok().map(|found| found.0.concat());
    Ok(Modulus { residues: coefficients.iter().map(|c| c[0]).collect(), written, variable: Some(name) })
}
