//! The rationals and their finite extensions: their primes, their completions, and lifting from residues.

mod completion;
pub(crate) mod divisors;
mod ecm;
mod generators;
pub(crate) mod irreducible;
mod prime;
mod reconstruction;

pub(crate) use completion::{Completion, flat, flattened, unflat};
pub(crate) use prime::Prime;
pub(crate) use reconstruction::{Image, reconstruct, witnesses};

use crate::algebra::{Extension, Univariate};
use crate::ring::{Field, LocalRing, Ring};
use crate::support::Modulus;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_bigint::BigInt;
use num_rational::BigRational;

/// The rationals, for all the library's own work. A caller's `BigRational` is [imported](fraction), since these fractions
/// are reduced much faster, by Lehmer's algorithm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Q;

/// `Q[a]/(m)`. The rationals are the case `m = a`.
pub(crate) type NumberField = Extension<Q>;

/// An element of a [`NumberField`], by its coefficients on the powers of the generator.
pub(crate) type Number = Vec<RBig>;

/// The same integer, in the type that keeps small values inline.
pub(crate) fn inline(a: &BigInt) -> IBig {
    i64::try_from(a).map_or_else(|_| IBig::from_le_bytes(&a.to_signed_bytes_le()), IBig::from)
}

/// The inverse of [`inline`].
pub(crate) fn outline(a: &IBig) -> BigInt {
    BigInt::from_signed_bytes_le(&a.to_le_bytes())
}

/// A caller's fraction, in the type of [`Q`].
pub(crate) fn fraction(c: &BigRational) -> RBig {
    RBig::from(inline(c.numer())) / RBig::from(inline(c.denom()))
}

/// The inverse of [`fraction`].
pub(crate) fn rational(c: &RBig) -> BigRational {
    BigRational::new_raw(outline(c.numerator()), outline(c.denominator().as_ibig()))
}

/// The bits of the numerators and denominators of some rationals.
pub(crate) fn bits(numbers: &[RBig]) -> usize {
    numbers.iter().map(|c| c.numerator().bit_len() + c.denominator().bit_len()).sum()
}

/// The positive rational whose quotients with these numbers, not all zero, are coprime integers.
pub(crate) fn content(numbers: &mut dyn Iterator<Item = &RBig>) -> RBig {
    let (mut above, mut below) = (UBig::ZERO, UBig::ONE);
    for c in numbers.filter(|c| !c.is_zero()) {
        above = above.gcd(c.numerator().unsigned_abs());
        below = &below / (&below).gcd(c.denominator()) * c.denominator();
    }
    RBig::from_parts(above.into(), below)
}

/// The exponent of p in a number that is not zero, and the number without it.
fn split(number: &UBig, prime: u64) -> (i64, UBig) {
    if let Ok(mut word @ 1..) = u64::try_from(number) {
        let exponent = std::iter::from_fn(|| word.is_multiple_of(prime).then(|| word /= prime)).count();
        return (exponent as i64, word.into());
    }
    let mut rest = number.clone();
    (rest.remove(&prime.into()).unwrap_or(0) as i64, rest)
}

/// The p-adic value of a rational number. `None` for zero.
pub(crate) fn valuation(c: &RBig, prime: u64) -> Option<i64> {
    (!c.is_zero()).then(|| split(&c.numerator().unsigned_abs(), prime).0 - split(c.denominator(), prime).0)
}

/// A power of p, with an exponent of either sign.
pub(crate) fn prime_power(prime: u64, exponent: i64) -> RBig {
    let power = RBig::from(UBig::from(prime).pow(exponent.unsigned_abs() as usize));
    if exponent < 0 { RBig::ONE / power } else { power }
}

/// A rational number modulo a prime that does not divide its denominator.
pub(crate) fn residue(c: &RBig, words: Modulus) -> Option<u64> {
    let above = words.integer(c.numerator() % words.value as i64);
    if c.is_int() {
        Some(above)
    } else {
        Some(words.mul(above, words.inverse(c.denominator() % words.value)?))
    }
}

impl Ring for Q {
    type Element = RBig;

    fn integer(&self, value: i64) -> RBig {
        value.into()
    }

    fn big_integer(&self, value: &BigInt) -> RBig {
        inline(value).into()
    }

    fn add(&self, a: &RBig, b: &RBig) -> RBig {
        a + b
    }

    fn sub(&self, a: &RBig, b: &RBig) -> RBig {
        a - b
    }

    fn mul(&self, a: &RBig, b: &RBig) -> RBig {
        a * b
    }

    fn is_zero(&self, a: &RBig) -> bool {
        a.is_zero()
    }

    /// A guess, for the meter: sizes grow as the work goes on.
    fn weight(&self) -> usize {
        12
    }
}

impl LocalRing for Q {
    fn inverse(&self, a: &RBig) -> Option<RBig> {
        (!a.is_zero()).then(|| RBig::ONE / a)
    }
}

impl Field for Q {}

impl NumberField {
    pub(crate) fn rationals() -> Self {
        Self::trivial(Q)
    }

    /// The derivative of the modulus at the generator. Up to sign, its norm is the discriminant of the modulus.
    pub(crate) fn slope(&self) -> Number {
        self.reduced(Univariate(&Q).derivative(self.modulus()))
    }

    /// The product of the conjugates of `a`.
    pub(crate) fn norm(&self, a: &Number) -> RBig {
        let polynomials = Univariate(&Q);
        polynomials.resultant(self.modulus(), &polynomials.trimmed(a.clone()))
    }
}
