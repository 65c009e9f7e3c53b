//! Reads the size of a field, and its modulus.

use super::equation::names;
use super::lexer::{Source, normalised};
use super::parser::Parser;
use crate::error::{Error, Result};
use crate::laurent::LaurentRing;
use crate::limits;
use crate::ring::FiniteField;
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// Reads `243`, `3^5`, `3**5`, `GF(3^5)`, `GF(3, 5)`, `F_243` or `\mathbb{F}_{3^5}`, with the default modulus.
impl std::str::FromStr for FiniteField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (prime, degree) = size(text)?;
        Self::new(prime, degree)
    }
}

fn size(text: &str) -> Result<(u64, usize)> {
    let shown: String = text.chars().take(40).collect();
    let unreadable =
        || Error::input(format!("the field {shown:?} cannot be read; write its size, as 7, 243 or 3^5"));
    let plain = normalised(text).into_iter().map(|pair| pair.0).collect::<String>().replace("**", "^");
    let plain = plain.replace(['(', ')', '{', '}', '$'], " ");
    let prefixes = ["GaloisField", "FiniteField", "GF", "\\mathbb F", "\\mathbf F", "F"];
    let bare = prefixes.iter().find_map(|prefix| plain.trim().strip_prefix(prefix));
    // Sage names the generator after a comma, and Magma gives the degree there.
    let inner = bare.map_or(plain.clone(), |bare| {
        let bare = bare.trim().trim_start_matches('_');
        match bare.split_once(',') {
            Some((size, name)) if ["'a'", "\"a\""].contains(&name.trim().trim_start_matches("name=")) => {
                size.into()
            }
            _ => bare.replacen(',', "^", 1),
        }
    });
    let number = |digits: &str| match digits.trim() {
        digits if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) => Err(unreadable()),
        digits if digits.len() > limits::FIELD_BITS / 3 => {
            Err(Error::limit(format!("the field size is past the limit of 2^{}", limits::FIELD_BITS)))
        }
        digits => digits.parse::<BigUint>().map_err(|_| unreadable()),
    };
    let (base, exponent) = inner.split_once('^').unwrap_or((&inner, "1"));
    let (mut base, mut degree) = (number(base)?, number(exponent)?);
    let mut root = 2;
    while u64::from(root) < base.bits() {
        match Some(root)
            .filter(|&root| primal_check::miller_rabin(root.into()))
            .map(|root| base.nth_root(root))
        {
            Some(smaller) if smaller.pow(root) == base => (base, degree) = (smaller, degree * root),
            _ => root += 1,
        }
    }
    let is_prime = match base.to_u64() {
        Some(small) => primal_check::miller_rabin(small),
        None => BigUint::from(3u32).modpow(&(&base - 1u32), &base).is_one(),
    };
    if !is_prime || degree == BigUint::ZERO {
        return Err(Error::input(format!(
            "{} is not a prime power, so no field has that size",
            shown.trim()
        )));
    }
    let prime = base.to_u64().ok_or_else(|| Error::limit("the characteristic is past the limit of 2^63"))?;
    let degree = degree.to_usize().unwrap_or(usize::MAX);
    FiniteField::check_size(prime, degree).map(|()| (prime, degree))
}

/// The field with the given modulus, and the name of the modulus's variable.
pub(crate) fn with_modulus(field: &str, modulus: &str) -> Result<(FiniteField, String)> {
    let (prime, degree) = size(field)?;
    let in_modulus = |error: Error| Error::new(error.kind(), format!("in the modulus, {error}"));
    let (source, base) = (Source::new(modulus, Some("*")).map_err(in_modulus)?, FiniteField::new(prime, 1)?);
    let [name] = names(&source).into_keys().collect::<Vec<&str>>()[..] else {
        return Err(Error::input("the modulus must be a polynomial in one variable"));
    };
    let variable = [(name.to_string(), LaurentRing::new(base.clone()).with_integers([([1, 0, 0], 1)]))];
    let polynomial = Parser::equation(&source, &base, &variable).map_err(in_modulus)?;
    if polynomial.lowest()[0] < 0 {
        return Err(Error::input("the modulus has a negative exponent"));
    } else if polynomial.highest()[0] != degree as i64 {
        return Err(Error::input(format!(
            "the modulus has degree {}, and the field has degree {degree}",
            polynomial.highest()[0]
        )));
    }
    let coefficients: Vec<u64> =
        (0..=degree as i64).map(|i| polynomial.coefficient([i, 0, 0]).map_or(0, |c| c[0])).collect();
    Ok((FiniteField::with_modulus(prime, &coefficients)?, name.into()))
}
