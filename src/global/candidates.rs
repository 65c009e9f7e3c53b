//! What a factor and its exponent can be, at a prime where they are not proved.

use crate::algebra::stretched_product;
use crate::analytic::search::{Factors, Unknown};
use crate::local::{IdealFactor, LocalFactor, highest_order, most_wild};
use crate::support::{Budget, Error, Pause, Result, Stage};
use crate::text::cyclotomic;
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The margin for rounding, where a root of a real Weil polynomial is repeated or lies at an end.
const SLACK: f64 = 1e-6;
/// Lists are kept for later conductors while they have fewer entries than this together.
const KEPT: usize = 1 << 18;

/// Extends the leading coefficients `known` of a monic polynomial of this degree in every way that keeps its roots real
/// and within the first and the last of `fences`. Those are the roots of the derivative that `known` determines, and
/// by Rolle's theorem the next derivative must alternate in sign on them.
fn with_real_roots(
    degree: usize,
    known: &mut Vec<i64>,
    fences: &[f64],
    found: &mut Vec<Vec<i64>>,
    pause: &Pause<'_>,
) -> Result<()> {
    let k = known.len();
    if k > degree {
        found.push(known.clone());
        return Ok(());
    }
    pause()?;
    // The derivative of order `degree − k` over its factorial, without its constant term, which is the next coefficient.
    let binomial = |i: usize| (1..=k - i).fold(1.0, |b, j| b * (degree - k + j) as f64 / j as f64);
    let coefficients: Vec<f64> = known.iter().enumerate().map(|(i, &c)| c as f64 * binomial(i)).collect();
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
            std::iter::once(fences[0]).chain(roots).chain([fences[fences.len() - 1]]).collect();
        known.push(next);
        with_real_roots(degree, known, &inner, found, pause)?;
        known.pop();
    }
    Ok(())
}

/// The L-polynomials that the Riemann hypothesis allows in this dimension over the field of `q` elements.
fn weil_polynomials(dimension: usize, q: i64, pause: &Pause<'_>) -> Result<Vec<Vec<i64>>> {
    let (bound, mut real) = (2.0 * (q as f64).sqrt(), Vec::new());
    with_real_roots(dimension, &mut vec![1], &[bound, -bound], &mut real, pause)?;
    // L(T) = T^g·h(1/T + q·T).
    let substituted = |h: &Vec<i64>| {
        h.iter().enumerate().skip(1).fold(vec![1], |high: Vec<i64>, (i, c)| {
            let mut next = stretched_product(&high, &[1, 0, q], 1);
            next[i] += c;
            next
        })
    };
    real.into_iter().map(|h| pause().map(|()| substituted(&h))).collect()
}

/// About how many there are: the volume of their region. DiPippo and Howe, *Real polynomials with all roots on the unit
/// circle and abelian varieties over finite fields*.
fn weil_count(dimension: usize, q: f64) -> f64 {
    let factor = |i: usize| {
        let (power, i) = ((dimension + 1 - i) as i32, i as f64);
        2.0 / i * (2.0 * i / (2.0 * i - 1.0)).powi(power) * q.powf(i / 2.0)
    };
    (1..=dimension).map(factor).product()
}

/// About how long their search takes. The smaller the field and the higher the dimension, the more branches die.
fn weil_seconds(dimension: usize, q: f64) -> f64 {
    /// Measured for each polynomial over `F_2` in dimension 3, and the factor for each further dimension up to 6.
    const SECONDS: f64 = 1.6e-6;
    const GROWTH: f64 = 2.8;
    weil_count(dimension, q) * SECONDS * GROWTH.powi(dimension as i32 - 3) * (2.0 / q).powi(2)
}

/// For each degree up to `highest`, how many products of cyclotomic polynomials there are.
fn toric_counts(highest: usize) -> Vec<f64> {
    let mut counts = vec![0.0; highest + 1];
    counts[0] = 1.0;
    for order in 1..=highest_order(highest) {
        let degree = (1..=order).filter(|k| k.gcd(&order) == 1).count();
        (degree..=highest).for_each(|total| counts[total] += counts[total - degree]);
    }
    counts
}

/// The products of cyclotomic polynomials of this degree, with constant term 1, from the order `least` on.
fn toric_polynomials(degree: usize, least: usize, pause: &Pause<'_>) -> Result<Vec<Vec<i64>>> {
    let mut found: Vec<Vec<i64>> = (degree == 0).then(|| vec![1]).into_iter().collect();
    for order in least..=highest_order(degree) {
        pause()?;
        let factor: Vec<i64> = cyclotomic(order).iter().rev().map(|c| c.to_f64_fast() as i64).collect();
        if let Some(rest) = degree.checked_sub(factor.len() - 1) {
            let others = toric_polynomials(rest, order, pause)?;
            found.extend(others.iter().map(|other| stretched_product(other, &factor, 1)));
        }
    }
    Ok(found)
}

/// Lists that were made, by a key.
struct Lists<K, T>(RefCell<BTreeMap<K, Rc<Vec<T>>>>);

impl<K: Ord, T> Lists<K, T> {
    fn get(&self, key: K, make: &dyn Fn() -> Result<Vec<T>>) -> Result<Rc<Vec<T>>> {
        if let Some(known) = self.0.borrow().get(&key) {
            return Ok(known.clone());
        } else if self.0.borrow().values().map(|list| list.len()).sum::<usize>() > KEPT {
            self.0.take();
        }
        let list = Rc::new(make()?);
        self.0.borrow_mut().insert(key, list.clone());
        Ok(list)
    }
}

/// The choices at one rational prime: the exponents in the norm of the conductor, and the products of the undecided factors.
pub(super) struct Choices<'a> {
    local: &'a LocalFactor,
    genus: usize,
    budget: &'a Budget,
    exponents: Vec<u32>,
    /// For each of those, about how many products there are.
    counts: BTreeMap<u32, f64>,
    /// By dimension and size of the field.
    weil: Lists<(usize, i64), Vec<i64>>,
    /// By the number of ideals and the exponent.
    products: Lists<(usize, u32), Vec<i64>>,
    factors: Lists<u32, Vec<f64>>,
}

impl<'a> Choices<'a> {
    pub(super) fn new(local: &'a LocalFactor, genus: usize, budget: &'a Budget) -> Result<Self> {
        let (weil, products, factors) =
            (Lists(RefCell::default()), Lists(RefCell::default()), Lists(RefCell::default()));
        let counts = [(0, 1.0)].into_iter().collect();
        let mut choices =
            Self { local, genus, budget, exponents: Vec::new(), counts, weil, products, factors };
        for ideal in &local.ideals {
            choices.counts = choices.counts_with(ideal)?;
        }
        choices.exponents = choices.counts.keys().copied().collect();
        Ok(choices)
    }

    fn pause(&self) -> Result<()> {
        self.budget.report(Stage::Theta, 0.0)
    }

    fn most_wild(&self, ideal: &IdealFactor) -> u32 {
        most_wild(self.local.prime, ideal.ramification, self.genus)
    }

    /// The dimensions of the abelian and the toric part that an exponent allows.
    fn dimensions(&self, ideal: &IdealFactor, exponent: u32) -> impl Iterator<Item = (usize, usize)> {
        let (g, wild) = (self.genus, self.most_wild(ideal));
        let all = (0..=g).flat_map(move |abelian| (0..=g - abelian).map(move |toric| (abelian, toric)));
        all.filter(move |&(abelian, toric)| {
            // A semistable reduction has no wild part.
            let tame = (2 * (g - abelian) - toric) as u32;
            (tame..=tame + if abelian + toric == g { 0 } else { wild }).contains(&exponent)
        })
    }

    /// The counts after one more ideal. One whose factor is known only moves them.
    fn counts_with(&self, ideal: &IdealFactor) -> Result<BTreeMap<u32, f64>> {
        let (q, mut counts) = (self.local.norm(ideal).to_f64().unwrap_or(f64::INFINITY), BTreeMap::new());
        let is_known = ideal.l_polynomial.is_some();
        let (weil, toric) = match is_known {
            true => (Vec::new(), Vec::new()),
            false => (
                (0..=self.genus).map(|dimension| weil_count(dimension, q)).collect(),
                toric_counts(self.genus),
            ),
        };
        for exponent in ideal.exponent_bounds() {
            self.pause()?;
            let own: f64 = if is_known {
                1.0
            } else {
                self.dimensions(ideal, exponent).map(|(a, t)| weil[a] * toric[t]).sum()
            };
            for (total, before) in &self.counts {
                let count = counts.entry(total + exponent * ideal.residue_degree as u32).or_insert(0.0);
                *count = if is_known { before.max(*count) } else { *count + before * own };
            }
        }
        Ok(counts)
    }

    /// The factors with this exponent at an ideal; 1 if the series already has its factor.
    fn at(&self, ideal: &IdealFactor, exponent: u32) -> Result<Vec<Vec<i64>>> {
        if ideal.l_polynomial.is_some() {
            return Ok(vec![vec![1]]);
        }
        let (pause, mut found) = (|| self.pause(), Vec::new());
        for (abelian, toric) in self.dimensions(ideal, exponent) {
            let q = i64::try_from(self.local.norm(ideal))
                .ok()
                .filter(|q| q.checked_pow(abelian as u32 + 1).is_some());
            let q = q.ok_or_else(|| {
                Error::limit("the candidates for an undecided factor are past the limit of one word")
            })?;
            let weil = self.weil.get((abelian, q), &|| weil_polynomials(abelian, q, &pause))?;
            for torus in toric_polynomials(toric, 1, &pause)? {
                for l in &*weil {
                    found.push(pause().map(|()| stretched_product(l, &torus, 1))?);
                }
            }
        }
        Ok(found)
    }

    /// The products over some last ideals whose exponents add up to this one of the norm.
    fn products(&self, ideals: &[IdealFactor], total: u32) -> Result<Vec<Vec<i64>>> {
        let Some((ideal, rest)) = ideals.split_first() else {
            return Ok((total == 0).then(|| vec![1]).into_iter().collect());
        };
        let mut found = BTreeSet::new();
        for exponent in ideal.exponent_bounds() {
            let Some(left) = total.checked_sub(exponent * ideal.residue_degree as u32) else { break };
            let others = self.products.get((rest.len(), left), &|| self.products(rest, left))?;
            for own in if others.is_empty() { Vec::new() } else { self.at(ideal, exponent)? } {
                self.pause()?;
                found.extend(others.iter().map(|other| stretched_product(other, &own, ideal.residue_degree)));
            }
        }
        Ok(found.into_iter().collect())
    }
}

impl Unknown for Choices<'_> {
    fn prime(&self) -> u64 {
        self.local.prime
    }

    fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    fn count(&self, exponent: u32) -> f64 {
        self.counts[&exponent]
    }

    fn seconds(&self, total: u32) -> f64 {
        let search = |ideal: &IdealFactor| {
            let exponents = ideal
                .exponent_bounds()
                .filter(|&own| self.local.ideals.len() > 1 || own * ideal.residue_degree as u32 == total);
            let highest = exponents.flat_map(|own| self.dimensions(ideal, own)).map(|parts| parts.0).max();
            weil_seconds(highest.unwrap_or(0), self.local.norm(ideal).to_f64().unwrap_or(f64::MAX))
        };
        self.local.ideals.iter().filter(|ideal| ideal.l_polynomial.is_none()).map(search).sum()
    }

    fn factors(&self, exponent: u32) -> Result<Factors> {
        let real = |factor: Vec<i64>| factor.into_iter().map(|c| c as f64).collect();
        self.factors.get(exponent, &|| {
            Ok(self.products(&self.local.ideals, exponent)?.into_iter().map(real).collect())
        })
    }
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
            assert_eq!(
                weil_polynomials(2, q, &|| Ok(())).unwrap().into_iter().collect::<BTreeSet<_>>(),
                exact.collect()
            );
        }
        // The numbers of isogeny classes over F_2 in the LMFDB, and of products of cyclotomic polynomials.
        let weil = |g: usize| weil_polynomials(g, 2, &|| Ok(())).unwrap().len();
        assert_eq!([1, 2, 3, 4].map(weil), [5, 35, 215, 1645]);
        assert!((1..5).all(|g| (weil_count(g, 2.0) / weil(g) as f64 - 1.0).abs() < 0.25));
        let toric = |degree: usize| toric_polynomials(degree, 1, &|| Ok(())).unwrap().len();
        assert_eq!([0, 1, 2, 3, 4].map(toric), [1, 2, 6, 10, 24]);
        assert_eq!(toric_counts(7), (0..8).map(|degree| toric(degree) as f64).collect::<Vec<_>>());
        assert_eq!([2, 3, 5, 7].map(|p| 4 + most_wild(p, 1, 2)), [20, 10, 9, 4]);
    }
}
