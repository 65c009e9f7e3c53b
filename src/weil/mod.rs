//! Zeta functions. From p-adic digits or point counts to the exact L-polynomial, and the checks on it.

mod function;
mod riemann;

pub use function::{RationalFunction, ZetaFunction};

use crate::ring::FiniteField;
use crate::support::{Result, ensure};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

/// The least `N` with `p^N > 4g·q^(i/2)/i` for every `i ≤ g`.
pub(crate) fn digits_needed(field: &FiniteField, genus: usize) -> u32 {
    let (p, n) = (BigUint::from(field.characteristic()), field.degree() as u64);
    // Squared and divided by q^i, the condition is i²·p^(2N − n·i) > 16g².
    let needed = |i: u64| {
        let (bound, own) = (BigUint::from(4 * genus).pow(2), BigUint::from(i).pow(2));
        let surplus = (1..).find(|&k| &own * p.pow(k) > bound).unwrap_or(0);
        (n * i + u64::from(surplus)).div_ceil(2).min(u32::MAX.into()) as u32
    };
    (1..=genus as u64).rev().take(64).map(needed).max().unwrap_or(1)
}

/// The least `N` with `p^N > 4g·√q`, which fixes the trace.
pub(crate) fn digits_for_trace(field: &FiniteField, genus: usize) -> u32 {
    let (p, bound) = (BigUint::from(field.characteristic()), BigUint::from(4 * genus).pow(2) * field.order());
    (1..).find(|&digits| p.pow(2 * digits) > bound).unwrap_or(1)
}

/// An exact trace, after the check that it is within Weil's bound.
pub(crate) fn checked_trace(trace: BigInt, q: &BigInt, genus: usize) -> Result<BigInt> {
    ensure(&trace * &trace <= q * (4 * genus * genus), "the trace is past Weil's bound").map(|()| trace)
}

/// The trace with this residue. The modulus must be above `4g·√q`, or several traces would have it.
pub(crate) fn trace_from_residue(
    residue: &BigInt,
    modulus: &BigInt,
    q: &BigInt,
    genus: usize,
) -> Result<BigInt> {
    ensure(modulus * modulus > q * (16 * genus * genus), "the digits do not fix the trace")?;
    let half = modulus / 2u32;
    checked_trace((residue + &half).mod_floor(modulus) - half, q, genus)
}

/// The power sums `s_1, …, s_count` of the reciprocal roots of `l`, by Newton's identities.
pub(crate) fn power_sums(l: &[BigInt], count: usize) -> Vec<BigInt> {
    let mut sums = Vec::with_capacity(count);
    for k in 1..=count {
        sums.push(-(mixed(l, &sums) + l.get(k).map_or_else(BigInt::zero, |a| a * k)));
    }
    sums
}

/// `Σ a_j·s_(k−j)` over `0 < j < k`, where `sums` has `k − 1` entries.
fn mixed(l: &[BigInt], sums: &[BigInt]) -> BigInt {
    l[1..].iter().zip(sums.iter().rev()).map(|(a, s)| a * s).sum()
}

/// The polynomial with constant term 1 that has the given power sums.
pub(crate) fn from_power_sums(sums: &[BigInt]) -> Result<Vec<BigInt>> {
    let mut l = vec![BigInt::one()];
    for k in 1..=sums.len() {
        let (a, rest) = (-(mixed(&l, &sums[..k - 1]) + &sums[k - 1])).div_rem(&k.into());
        ensure(rest.is_zero(), "the point counts belong to no curve")?;
        l.push(a);
    }
    Ok(l)
}

/// All of L from `a_0, …, a_g`, by the functional equation.
pub(crate) fn completed(mut l: Vec<BigInt>, q: &BigInt) -> Vec<BigInt> {
    let genus = l.len() - 1;
    for i in 1..=genus {
        l.push(&l[genus - i] * q.pow(i as u32));
    }
    l
}

/// L from `det(1 − T·F)` modulo `modulus` on the affine part, whose missing places have the given degrees.
pub(crate) fn from_digits(
    mut series: Vec<BigInt>,
    modulus: &BigInt,
    q: &BigInt,
    genus: usize,
    boundary: &[usize],
) -> Result<Vec<BigInt>> {
    // The determinant is L·∏(1 − (qT)^d)/(1 − qT).
    series.push(BigInt::zero());
    for i in (1..series.len()).rev() {
        series[i] = &series[i] - q * &series[i - 1];
    }
    for &degree in boundary {
        let step = q.modpow(&degree.into(), modulus);
        for i in degree..series.len() {
            series[i] = (&series[i] + &step * &series[i - degree]) % modulus;
        }
    }
    let divides = series[2 * genus + 1..].iter().all(|c| c.is_multiple_of(modulus));
    ensure(divides, "the boundary factor does not divide")?;
    // Since |s_k| ≤ 2g·q^(k/2), a_k is the residue nearest to −(a_1·s_(k−1) + … + a_(k−1)·s_1)/k.
    let (mut l, mut sums) = (vec![BigInt::one()], Vec::new());
    for (k, residue) in series.iter().enumerate().take(genus + 1).skip(1) {
        let (known, period) = (mixed(&l, &sums), modulus * k);
        let wraps = (&period - 2u32 * (&known + residue * k)).div_floor(&(2u32 * &period));
        l.push(residue + wraps * modulus);
        sums.push(-(known + &l[k] * k));
    }
    let l = completed(l, q);
    let agrees = l.iter().zip(&series).all(|(a, c)| (a - c).is_multiple_of(modulus));
    ensure(agrees, "the functional equation fails")?;
    Ok(l)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_digit_is_an_error() {
        let digits = |a: [i64; 3]| from_digits(a.map(BigInt::from).to_vec(), &125.into(), &5.into(), 1, &[1]);
        assert_eq!(digits([1, 122, 5]).unwrap(), [1, -3, 5].map(BigInt::from));
        assert!(digits([1, 122, 30]).is_err());
    }
}
