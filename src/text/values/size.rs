//! The size of a finite field.

use crate::ring::FiniteField;
use crate::support::primality::is_probable_prime;
use crate::support::{Error, Result, is_prime, limits};
use crate::text::syntax::words::shown;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

pub(crate) fn too_large() -> Error {
    Error::limit(format!("the field size is past the limit of 2^{}", limits::FIELD_BITS))
}

/// The prime and the degree of the field with `base^exponent` elements.
pub(crate) fn prime_power(base: &BigInt, exponent: &BigInt) -> Result<(u64, usize)> {
    let written = || shown(&if exponent.is_one() { base.to_string() } else { format!("{base}^{exponent}") });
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
        return Err(Error::input(format!("{} is not a prime power, so no field has that size", written())));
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
