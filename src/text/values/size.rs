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

/// The root of a number, if it is a power. Newton's method is slow for a high root, which is small enough for a float.
fn likely_root(number: &BigUint, degree: u32) -> BigUint {
    /// The most bits of such a root.
    const SMALL: u64 = 24;
    if number.bits() > SMALL * u64::from(degree) {
        return number.nth_root(degree);
    }
    let shift = number.bits().saturating_sub(u64::BITS.into());
    let logarithm = (number >> shift).to_f64().unwrap_or_default().log2() + shift as f64;
    ((logarithm / f64::from(degree)).exp2().round() as u64).into()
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
        match is_prime(root.into()).then(|| likely_root(&base, root)) {
            Some(smaller) if smaller.pow(root) == base => (base, degree) = (smaller, degree * root),
            _ => root += 1,
        }
    }
    /// A test of primality past so many bits would only delay the refusal.
    const TESTED: u64 = 2048;
    if (base.bits() <= TESTED && !is_probable_prime(&base)) || degree == BigUint::ZERO {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_that_is_multiplied_out_is_a_prime_power_again() {
        for (prime, degree) in
            [(2, 1279), (3, 1000), (16_777_213, 331), (16_777_259, 7), ((1 << 61) - 1, 6), (7, 1)]
        {
            let size = BigInt::from(prime).pow(degree as u32);
            assert_eq!(prime_power(&size, &BigInt::one()), Ok((prime, degree)));
            assert!(prime_power(&(size * 5), &BigInt::one()).is_err());
        }
    }
}
