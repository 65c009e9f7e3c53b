//! Small algebraic integers that generate a prime together with p.

use super::completion::Completion;
use super::{Number, NumberField, Q, content, split};
use crate::algebra::{Univariate, Valuation};
use crate::ring::Ring;
use crate::support::{Error, Result, Work};
use dashu_int::ops::{ExtendedGcd, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::sync::Arc;

/// The number of least size that is congruent to `c` modulo `p^digits`, and has only p in its denominator.
fn truncated(c: &RBig, p: u64, digits: usize) -> RBig {
    let (depth, unit) = split(c.denominator(), p);
    let modulus = IBig::from(p).pow(depth as usize + digits);
    let rest = IBig::from((c.numerator() * unit.gcd_ext(&modulus).1).rem_euclid(&modulus));
    let centred = if &rest * 2 > modulus { rest - modulus } else { rest };
    RBig::from_parts(centred, UBig::from(p).pow(depth as usize))
}

/// A number that agrees with `a` modulo `p^digits`, has small coordinates, and is integral away from p.
pub(super) fn shortened(field: &NumberField, a: &Number, p: u64, digits: usize) -> Number {
    // This multiple of the generator is integral away from p.
    let scale = RBig::from(split(content(&mut field.modulus().iter()).denominator(), p).1);
    let powers = crate::algebra::powers(&Q, &scale);
    a.iter().zip(powers).map(|(c, power)| truncated(&(c / &power), p, digits) * power).collect()
}

/// By the Chinese remainder theorem, a number that is a uniformiser modulo the key of `own`, and 1 modulo the `others`.
fn by_remainders(own: &Completion, others: &[&Arc<Completion>]) -> Result<Number> {
    let (field, ring, key) = (own.field(), Univariate(&Q), own.local_factor());
    let product =
        others.iter().fold(vec![Q.one()], |product, other| ring.mul(&product, &other.local_factor()));
    let inverse = ring.inverse_modulo(&ring.rem(product.clone(), &key), &key);
    let inverse = inverse.ok_or_else(|| Error::internal("two keys have a common factor"))?;
    let idempotent = field.reduced(ring.mul(&product, &inverse));
    Ok(field.add(&field.one(), &field.mul(&idempotent, &field.sub(&own.power(1), &field.one()))))
}

/// The generator for one of `all` the primes above p. Each round keeps one more digit, and has better keys.
pub(super) fn of(own: &Arc<Completion>, all: &[Arc<Completion>], work: &Work) -> Result<Number> {
    let others: Vec<_> = all.iter().filter(|other| !Arc::ptr_eq(other, own)).collect();
    let generates = |a: &Number| {
        // Where p is a uniformiser, `a` need not be one.
        let value = own.value(a);
        let has_uniformiser = value == 1 || (value > 0 && own.ramification() == 1);
        has_uniformiser && others.iter().all(|other| other.value(a) == 0)
    };
    let (field, p) = (own.field(), own.residues.characteristic());
    let mut candidate = field.reduced(own.local_factor());
    for digits in 1.. {
        work.euclid(field.degree() * digits, Q.weight())?;
        if let Some(small) = Some(shortened(field, &candidate, p, digits)).filter(generates) {
            return Ok(small);
        }
        candidate = by_remainders(own, &others)?;
        all.iter().for_each(|completion| _ = completion.refine());
    }
    unreachable!("the meter ends the search")
}
