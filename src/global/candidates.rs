//! What a factor and its exponent can be, at a prime where they are not proved.

use crate::algebra::univariate::stretched_product;
use crate::analytic::search::Unknown;
use crate::plan::{IdealFactor, LocalFactor};
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use crate::text::cyclotomic;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

type Polynomial = Vec<i64>;
type SharedList = Rc<Vec<Polynomial>>;

/// The most factors that are listed for one prime and one exponent.
const MOST_FACTORS: usize = 1 << 20;
/// The margin for rounding, where a root of a real Weil polynomial is repeated or lies at an end.
const SLACK: f64 = 1e-6;

fn too_many() -> Error {
    Error::limit(format!("an undecided factor has more candidates than the limit of {MOST_FACTORS}"))
}

/// Extends the leading coefficients `known` of a monic polynomial of this degree in every way that keeps its roots real
/// and within the first and the last of `fences`. Those are the roots of the derivative that `known` determines, and
/// by Rolle's theorem the next derivative must alternate in sign on them.
fn with_real_roots(
    degree: usize,
    known: &mut Polynomial,
    fences: &[f64],
    found: &mut Vec<Polynomial>,
) -> Result<()> {
    let k = known.len();
    if k > degree {
        found.push(known.clone());
        return if found.len() > MOST_FACTORS { Err(too_many()) } else { Ok(()) };
    }
    // The derivative of order `degree − k` over its factorial, without its constant term, which is the next coefficient.
    let binomial = |i: usize| (1..=k - i).fold(1.0, |b, j| b * (degree - k + j) as f64 / j as f64);
    let coefficients: Vec<f64> = known.iter().enumerate().map(|(i, &c)| c as f64 * binomial(i)).gather();
    let at = |x: f64| coefficients.iter().fold(0.0, |high, c| (high + c) * x);
    let lowest = fences.iter().step_by(2).map(|&x| -at(x)).fold(f64::MIN, f64::max);
    let highest = fences.iter().skip(1).step_by(2).map(|&x| -at(x)).fold(f64::MAX, f64::min);
    for next in (lowest - SLACK).ceil() as i64..=(highest + SLACK).floor() as i64 {
        let root = |(index, fence): (usize, &[f64])| {
            let halve = |(high, low): (f64, f64), _| {
                let middle = high.midpoint(low);
                if (at(middle) + next as f64 > 0.0) == index.is_multiple_of(2) {
                    (middle, low)
                } else {
                    (high, middle)
                }
            };
            (0..f64::MANTISSA_DIGITS).fold((fence[0], fence[1]), halve).0
        };
        let roots = fences.windows(2).enumerate().filter(|_| k < degree).map(root);
        let inner: Vec<f64> =
            std::iter::once(fences[0]).chain(roots).chain([fences[fences.len() - 1]]).gather();
        known.push(next);
        with_real_roots(degree, known, &inner, found)?;
        known.pop();
    }
    Ok(())
}

/// The L-polynomials that the Riemann hypothesis allows in this dimension over the field of `q` elements.
fn weil_polynomials(dimension: usize, q: i64) -> Result<Vec<Polynomial>> {
    let (bound, mut real) = (2.0 * (q as f64).sqrt(), Vec::new());
    with_real_roots(dimension, &mut vec![1], &[bound, -bound], &mut real)?;
    // L(T) = T^g·h(1/T + q·T).
    let substituted = |h: &Polynomial| {
        h.iter().enumerate().skip(1).fold(vec![1], |high: Polynomial, (i, c)| {
            let mut next = stretched_product(&high, &[1, 0, q], 1);
            next[i] += c;
            next
        })
    };
    Ok(real.iter().map(substituted).gather())
}

/// The products of cyclotomic polynomials of this degree, with constant term 1, from the order `least` on.
fn toric_polynomials(degree: usize, least: usize) -> Vec<Polynomial> {
    let mut found: Vec<Polynomial> = (degree == 0).then(|| vec![1]).into_iter().gather();
    // No order above this has so small a degree.
    for order in least..=6 * degree {
        let factor: Polynomial = cyclotomic(order).iter().rev().map(|c| c.to_f64_fast() as i64).gather();
        if let Some(rest) = degree.checked_sub(factor.len() - 1) {
            found.extend(
                toric_polynomials(rest, order).iter().map(|other| stretched_product(other, &factor, 1)),
            );
        }
    }
    found
}

/// The bound of Brumer and Kramer, *The conductor of an abelian variety*, on the wild part of an exponent.
fn most_wild(prime: u64, ramification: usize, genus: usize) -> u32 {
    let d = 2 * genus as u64 / (prime - 1);
    let weighted: u64 = (1..=d.checked_ilog(prime).unwrap_or(0))
        .map(|i| u64::from(i) * (d / prime.pow(i) % prime) * prime.pow(i))
        .sum();
    (ramification as u64 * (prime * d + (prime - 1) * weighted)) as u32
}

/// The choices at one rational prime.
struct Choices<'a> {
    local: &'a LocalFactor,
    genus: usize,
    /// By dimension and size of the field.
    weil: RefCell<BTreeMap<(usize, i64), SharedList>>,
}

impl Choices<'_> {
    fn exponents(&self, ideal: &IdealFactor) -> std::ops::RangeInclusive<u32> {
        let (full, wild) =
            (2 * self.genus as u32, most_wild(self.local.prime, ideal.ramification, self.genus));
        match (ideal.exponent, &ideal.l_polynomial) {
            (Some(exponent), _) => exponent..=exponent,
            (None, Some(l)) => full + 1 - l.len() as u32..=full + 1 - l.len() as u32 + wild,
            (None, None) => 0..=full + wild,
        }
    }

    /// The factors with this exponent at an ideal; 1 if the series already has its factor.
    fn at(&self, ideal: &IdealFactor, exponent: u32) -> Result<Vec<Polynomial>> {
        if ideal.l_polynomial.is_some() {
            return Ok(vec![vec![1]]);
        }
        let (g, wild, mut found) =
            (self.genus, most_wild(self.local.prime, ideal.ramification, self.genus), Vec::new());
        let q = i64::try_from(self.local.norm(ideal))
            .ok()
            .filter(|q| q.checked_pow(g as u32 + 1).is_some())
            .ok_or_else(too_many)?;
        for (abelian, toric) in
            (0..=g).flat_map(|abelian| (0..=g - abelian).map(move |toric| (abelian, toric)))
        {
            // A semistable reduction has no wild part.
            let tame = (2 * (g - abelian) - toric) as u32;
            if !(tame..=tame + if abelian + toric == g { 0 } else { wild }).contains(&exponent) {
                continue;
            }
            let known = self.weil.borrow().get(&(abelian, q)).cloned();
            let weil = known.map_or_else(|| weil_polynomials(abelian, q).map(Rc::new), Ok)?;
            self.weil.borrow_mut().insert((abelian, q), weil.clone());
            for torus in toric_polynomials(toric, 1) {
                found.extend(weil.iter().map(|l| stretched_product(l, &torus, 1)));
            }
        }
        Ok(found)
    }

    /// The products over some ideals whose exponents add up to this one of the norm.
    fn products(&self, ideals: &[IdealFactor], total: u32) -> Result<BTreeSet<Polynomial>> {
        let Some((ideal, rest)) = ideals.split_first() else {
            return Ok((total == 0).then(|| vec![1]).into_iter().gather());
        };
        let mut found = BTreeSet::new();
        for exponent in self.exponents(ideal) {
            let Some(left) = total.checked_sub(exponent * ideal.residue_degree as u32) else { break };
            let others = self.products(rest, left)?;
            let own = if others.is_empty() { Vec::new() } else { self.at(ideal, exponent)? };
            if found.len() + own.len() * others.len() > MOST_FACTORS {
                return Err(too_many());
            }
            found.extend(
                others.iter().flat_map(|other| {
                    own.iter().map(|own| stretched_product(other, own, ideal.residue_degree))
                }),
            );
        }
        Ok(found)
    }
}

/// The exponents in the norm of the conductor that a prime may have, with the products of its undecided factors.
pub(super) fn unknown(local: &LocalFactor, genus: usize) -> Unknown<'_> {
    let (choices, lists) =
        (Choices { local, genus, weil: RefCell::default() }, RefCell::new(BTreeMap::new()));
    let mut totals = std::iter::once(0).gather::<BTreeSet<_>>();
    for ideal in &local.ideals {
        totals = totals
            .iter()
            .flat_map(|total| choices.exponents(ideal).map(move |e| total + e * ideal.residue_degree as u32))
            .gather();
    }
    let factors = move |total: u32| {
        if !lists.borrow().contains_key(&total) {
            let real = |factor: &Polynomial| factor.iter().map(|&c| c as f64).gather::<Vec<f64>>();
            lists
                .borrow_mut()
                .insert(total, choices.products(&local.ideals, total)?.iter().map(real).gather::<Vec<_>>());
        }
        Ok(lists.borrow()[&total].clone())
    };
    Unknown { prime: local.prime, exponents: totals.into_iter().gather(), factors: Box::new(factors) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::weil::ZetaFunction;

    #[test]
    fn the_lists_are_those_that_the_exact_test_allows() {
        for q in [2, 3, 5] {
            let all = (-10..=10).flat_map(|a| (-20..=40).map(move |b| vec![1, a, b, q * a, q * q]));
            let exact =
                all.filter(|l| ZetaFunction::new(q as u64, 1, l.iter().map(|&c| c.into()).collect()).is_ok());
            assert_eq!(weil_polynomials(2, q).unwrap().into_iter().collect::<BTreeSet<_>>(), exact.collect());
        }
        // The numbers of isogeny classes over F_2 in the LMFDB, and of products of cyclotomic polynomials.
        assert_eq!([1, 2, 3, 4].map(|g| weil_polynomials(g, 2).unwrap().len()), [5, 35, 215, 1645]);
        assert_eq!([0, 1, 2, 3, 4].map(|degree| toric_polynomials(degree, 1).len()), [1, 2, 6, 10, 24]);
        assert_eq!([2, 3, 5, 7].map(|p| 4 + most_wild(p, 1, 2)), [20, 10, 9, 4]);
    }
}
