//! The traits, and polynomials, matrices and Newton's iteration over any ring that has them.

pub(crate) mod adjoin;
pub(crate) mod bivariate;
pub(crate) mod crout;
pub(crate) mod elimination;
pub(crate) mod extension;
mod factoring;
pub(crate) mod fraction;
pub(crate) mod function_field;
pub(crate) mod groebner;
pub mod hensel;
mod hilbert;
pub mod laurent;
pub(crate) mod maclane;
pub(crate) mod matrix;
pub(crate) mod multivariate;
pub(crate) mod plane_factors;
pub(crate) mod recombination;
pub(crate) mod resultant;
pub(crate) mod row;
pub(crate) mod scaled;
pub(crate) mod sliding;
mod traits;
pub(crate) mod univariate;

pub use crate::kernel::Sum;
pub(crate) use bivariate::Bivariate;
pub(crate) use crout::Span;
pub(crate) use extension::Extension;
pub(crate) use groebner::{Ideal, Size};
pub(crate) use laurent::{Laurent, LaurentRing, minus, pairing, plus};
pub(crate) use maclane::Valuation;
pub(crate) use matrix::Lines;
pub(crate) use multivariate::{Monomial, Multivariate, Polynomial};
pub use row::Row;
pub(crate) use scaled::{Scaled, divided};
pub(crate) use sliding::{Recurrence, Sliding, Steps};
pub use traits::{AdicRing, Field, Finite, LocalRing, Ring, ValuationRing};
pub(crate) use traits::{Perfect, Random};
pub(crate) use univariate::{Poly, Univariate, stretched_product};

/// `1, a, a², …`, without end.
pub(crate) fn powers<'a, R: Ring>(ring: &'a R, a: &'a R::Element) -> impl Iterator<Item = R::Element> {
    std::iter::successors(Some(ring.one()), move |power| Some(ring.mul(power, a)))
}

/// `a` to a power of any size.
pub(crate) fn big_power<R: Ring>(ring: &R, a: &R::Element, exponent: &num_bigint::BigUint) -> R::Element {
    (0..exponent.bits()).rev().fold(ring.one(), |power, bit| {
        let square = ring.mul(&power, &power);
        if exponent.bit(bit) { ring.mul(&square, a) } else { square }
    })
}

/// `1, a, …, a^highest`, and at least the first two. Each even power is a square, which is the cheaper product.
pub(crate) fn powers_up_to<R: Ring>(ring: &R, a: R::Element, highest: usize) -> Vec<R::Element> {
    let mut powers = vec![ring.one(), a];
    for i in 2..=highest {
        powers.push(ring.mul(&powers[i / 2], &powers[i - i / 2]));
    }
    powers
}

/// A formula: the sum of each integer times the product of its factors.
pub(crate) fn sum_of_products<R: Ring>(ring: &R, terms: &[(i64, &[&R::Element])]) -> R::Element {
    let term = |&(factor, parts): &(i64, &[&R::Element])| {
        parts.iter().fold(ring.integer(factor), |product, part| ring.mul(&product, part))
    };
    let others = terms.iter().filter(|own| !own.1.iter().any(|part| ring.is_zero(part)));
    others.map(term).reduce(|sum, own| ring.add(&sum, &own)).unwrap_or_else(|| ring.zero())
}
