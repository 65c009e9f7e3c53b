//! The norm of a unit that is 1 modulo p, as the trace of its logarithm, after Satoh, Skjernaa and Taguchi.

use crate::ring::teichmuller::{Element, Pause, Teichmuller};
use crate::ring::{AdicRing, Ring, Unramified};
use crate::support::{Error, Result};
use num_bigint::BigInt;
use num_integer::Integer;

/// How often the unit is raised to the p-th power first. Each time costs one digit, and shortens the series.
pub(super) fn spare_digits(prime: u64, digits: u32) -> u32 {
    ((f64::from(digits) / (3.0 * (prime as f64).log2())).sqrt() as u32).max(1)
}

/// `a/divisor` modulo a power of p, if `a` has the divisor's factors p.
fn quotient(a: &BigInt, divisor: &BigInt, prime: u64, modulus: &BigInt) -> Result<BigInt> {
    let (mut unit, mut power) = (divisor.clone(), BigInt::from(1));
    while unit.is_multiple_of(&prime.into()) {
        unit /= prime;
        power *= prime;
    }
    let inverse = unit.modinv(modulus).filter(|_| a.is_multiple_of(&power));
    Ok((a / power * inverse.ok_or_else(|| Error::internal("a series is not integral"))?).mod_floor(modulus))
}

/// The logarithm of the norm of `unit` to `digits` digits. The ring must have the [`spare_digits`] more.
pub(super) fn logarithm<R: Unramified>(
    ring: &Teichmuller<R>,
    prime: u64,
    digits: u32,
    unit: &Element<R>,
    pause: Pause<'_>,
) -> Result<BigInt> {
    let (k, p, traces) = (spare_digits(prime, digits), BigInt::from(prime), ring.traces());
    let raised = (0..k).try_fold(unit.clone(), |power, _| pause(0).map(|()| ring.pow(&power, prime)))?;
    let z = ring
        .divide_exactly(&ring.sub(&raised, &ring.one()), k + 1)
        .ok_or_else(|| Error::internal("a unit is not 1 modulo p"))?;
    let (modulus, mut sum, mut power) = (p.pow(digits), BigInt::ZERO, ring.one());
    // Term i of log(1 + p^(k+1)·z)/p^k is ±p^exponent·z^i/i.
    for (i, exponent) in (1u64..).zip((1..).step_by(k as usize + 1)) {
        let Some(needed @ 1..) = (digits + i.ilog(prime)).checked_sub(exponent) else { break };
        pause(0)?;
        let coarse = ring.with_precision(needed);
        power = coarse.mul(&coarse.truncate(&power), &coarse.truncate(&z));
        let trace = BigInt::from(coarse.base.coordinates(&coarse.trace(&power, &traces)).remove(0));
        sum += quotient(&(trace * p.pow(exponent)), &i.into(), prime, &modulus)?
            * if i % 2 == 1 { 1 } else { -1 };
    }
    Ok(sum.mod_floor(&modulus))
}

/// `exp(−logarithm/(2(p − 1)))` to `digits` digits.
pub(super) fn inverse_square_root(prime: u64, logarithm: &BigInt, digits: u32) -> Result<BigInt> {
    let (p, terms) = (BigInt::from(prime), 2 * digits);
    // Term i has at least i/2 factors p, and the factorial of the last has fewer than there are terms.
    let (modulus, wider) = (p.pow(digits), p.pow(digits + terms));
    let x = quotient(&-logarithm, &(2 * (prime - 1)).into(), prime, &modulus)?;
    let (mut sum, mut factorial) = (BigInt::from(1), BigInt::from(1));
    for i in (1..=terms).rev() {
        factorial *= i;
        sum = (sum * &x + &factorial) % &wider;
    }
    quotient(&sum, &factorial, prime, &modulus)
}
