//! The size of a field, written as integer arithmetic such as `3^5`, `2^13 - 1` or `0x67`.

use super::lexer::{Piece, Source, Token, Words};
use super::parser::integer;
use super::span::Span;
use crate::ring::FiniteField;
use crate::support::primality::is_probable_prime;
use crate::support::{Error, ErrorKind, Result, is_prime, limits};
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

/// The base and the exponent of a power, which is not multiplied out; else the value and 1.
fn power(span: Span<'_>) -> Result<(BigInt, BigInt)> {
    let source = Source::new(&[Piece::Given(span)], Words::All)?;
    if source
        .tokens
        .iter()
        .any(|token| matches!(token.0, Token::Name(_) | Token::Word(_) | Token::Sign('/' | '=')))
    {
        return Err(span.refuse("a number should be here"));
    }
    let tokens = source.tokens.iter().map(|token| &token.0);
    let plain: Vec<&Token> = tokens.filter(|token| !matches!(token, Token::Sign('{' | '}'))).collect();
    match plain[..] {
        [Token::Number(base), Token::Sign('^'), Token::Number(exponent), Token::End] => {
            Ok((base.clone(), exponent.clone()))
        }
        _ => Ok((integer(&source)?, BigInt::one())),
    }
}

/// The prime and the degree of the field with `size^degree` elements.
pub(super) fn read(size: Span<'_>, degree: Option<Span<'_>>) -> Result<(u64, usize)> {
    let too_large = || Error::limit(format!("the field size is past the limit of 2^{}", limits::FIELD_BITS));
    let (base, mut exponent) =
        power(size).map_err(|error| if error.kind() == ErrorKind::Limit { too_large() } else { error })?;
    if let Some(degree) = degree {
        exponent *= integer(&Source::new(&[Piece::Given(degree)], Words::All)?)?;
    }
    let (mut base, mut degree) =
        (base.to_biguint().unwrap_or_default(), exponent.to_biguint().unwrap_or_default());
    if base.bits() > 2 * limits::FIELD_BITS as u64 {
        return Err(too_large());
    }
    let mut root = 2;
    while u64::from(root) < base.bits() {
        match is_prime(root.into()).then(|| base.nth_root(root)) {
            Some(smaller) if smaller.pow(root) == base => (base, degree) = (smaller, degree * root),
            _ => root += 1,
        }
    }
    if !is_probable_prime(&base) || degree == BigUint::ZERO {
        let shown: String = size.trimmed().chars().iter().take(40).collect();
        return Err(Error::input(format!("{shown} is not a prime power, so no field has that size")));
    }
    let prime = base.to_u64().ok_or_else(|| {
        Error::limit(format!(
            "the characteristic is past the limit of 2^63{}",
            limits::PAST_THE_CHARACTERISTIC
        ))
    })?;
    let degree = degree.to_usize().unwrap_or(usize::MAX);
    FiniteField::check_size(prime, degree).map(|()| (prime, degree))
}
