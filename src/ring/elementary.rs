//! The elementary functions of `Z_q/p^N`, for every [`WittRing`]. None needs a finer ring than the one it is given.

use super::witt_ring::twisted_power;
use super::{Finite, WittRing};
use crate::algebra::{self, Univariate, hensel, matrix};
use num_bigint::BigInt;

/// The sum or the product of the conjugates of `a`.
pub(super) fn over_conjugates<R: WittRing>(
    ring: &R,
    a: &R::Element,
    operation: fn(&R, &R::Element, &R::Element) -> R::Element,
) -> R::Element {
    let (degree, single) = (ring.residue_field().absolute_degree(), std::slice::from_ref(a));
    twisted_power(ring, single, degree, &|a, b| vec![operation(ring, &a[0], &b[0])]).remove(0)
}

/// `q − 1`, which is a unit.
fn group_order<R: WittRing>(ring: &R, field: &impl Finite) -> R::Element {
    ring.big_integer(&(BigInt::from(field.cardinality()) - 1))
}

pub(super) fn teichmuller<R: WittRing>(ring: &R, a: &R::Element) -> R::Element {
    if !ring.is_unit(a) {
        return ring.zero();
    }
    // At a root of unity, the derivative of z^q − z is q − 1.
    let field = ring.residue_field();
    let (size, slope) = (field.cardinality(), group_order(ring, &field));
    let value = |fine: &R, z: &R::Element| fine.sub(&algebra::big_power(fine, z, &size), z);
    let minus_one = ring.with_precision(1).integer(-1);
    hensel::root_by(ring, a.clone(), minus_one, value, |coarse, _| coarse.truncate(&slope))
        .expect("a simple root lifts")
}

/// The root of `z² + b·z + c` with the least digits, if it has simple roots in the field.
fn least_root<F: Finite>(field: &F, b: F::Element, c: F::Element) -> Option<F::Element> {
    let factors = Univariate(field).irreducible_factors(&[c, b, field.one()]);
    let roots = factors.iter().filter(|factor| factor.len() == 2).map(|factor| field.neg(&factor[0]));
    roots.min_by_key(|root| field.digits(root))
}

/// The lift of that root to the ring.
fn quadratic_root<R: WittRing>(ring: &R, b: R::Element, c: R::Element) -> Option<R::Element> {
    let start = least_root(&ring.residue_field(), ring.residue(&b), ring.residue(&c))?;
    hensel::simple_root(ring, &[c, b, ring.one()], &ring.lift(&start)).ok()
}

/// A root of a unit for p = 2. It is `r·(1 + 2z)`, where `r² = u` modulo 4 and `z² + z = (u/r² − 1)/4`.
fn dyadic_root<R: WittRing>(ring: &R, unit: &R::Element) -> Option<R::Element> {
    let rough = ring.lift(&ring.residue_field().pth_root(&ring.residue(unit)));
    let ratio = ring.mul(unit, &ring.inverse(&ring.mul(&rough, &rough))?);
    let quarter = ring.divide_exactly(&ring.sub(&ratio, &ring.one()), 2)?;
    if ring.precision() <= 2 {
        return Some(rough);
    }
    let coarse = ring.with_precision(ring.precision() - 2);
    let z = quadratic_root(&coarse, coarse.one(), coarse.neg(&quarter))?;
    Some(ring.mul(&rough, &ring.add(&ring.one(), &ring.shift_up(&z, 1))))
}

pub(super) fn sqrt<R: WittRing>(ring: &R, a: &R::Element) -> Option<R::Element> {
    let valuation = ring.valuation(a);
    if valuation == ring.precision() {
        return Some(ring.zero());
    } else if valuation % 2 == 1 {
        return None;
    }
    let (coarse, unit) = (ring.with_precision(ring.precision() - valuation), ring.shift_down(a, valuation));
    let root = match ring.residue_field().prime() {
        2 => dyadic_root(&coarse, &unit),
        _ => quadratic_root(&coarse, coarse.zero(), coarse.neg(&unit)),
    };
    Some(ring.shift_up(&root?, valuation / 2))
}

/// The exponent of p in `k`, and the rest of `k`.
fn split(k: u64, prime: u64) -> (u64, i64) {
    let exponent =
        std::iter::successors(Some(k), |rest| rest.is_multiple_of(prime).then(|| rest / prime)).count() - 1;
    (exponent as u64, (k / prime.pow(exponent as u32)) as i64)
}

/// `Σ p^(e_k)·y^k/u_k` over `k = 1, 2, …`, from the pairs of an exponent `e_k` and a unit `u_k`.
fn series<R: WittRing>(ring: &R, terms: Vec<(u64, R::Element)>, y: &R::Element) -> Option<R::Element> {
    let (exponents, units): (Vec<u64>, Vec<R::Element>) = terms.into_iter().unzip();
    let inverses = matrix::inverses(ring, &units)?;
    let raised =
        inverses.iter().zip(exponents).map(|(c, e)| ring.shift_up(c, e.min(ring.precision().into()) as u32));
    Some(hensel::evaluate(ring, &std::iter::once(ring.zero()).chain(raised).collect::<Vec<_>>(), y))
}

/// With `a^(q−1) = 1 − p^v·y`, term `k` is `−p^(vk)·y^k/k`. It keeps a factor `p^v`, so the `N − v` digits of `y` suffice.
pub(super) fn log<R: WittRing>(ring: &R, a: &R::Element) -> Option<R::Element> {
    ring.is_unit(a).then_some(())?;
    let (field, digits) = (ring.residue_field(), u64::from(ring.precision()));
    let small = ring.sub(&ring.one(), &algebra::big_power(ring, a, &(field.cardinality() - 1u32)));
    let (p, v) = (field.prime(), ring.valuation(&small));
    let term = |k: u64| {
        let (lost, unit) = split(k, p);
        (u64::from(v) * k - lost, ring.integer(-unit))
    };
    let numbers = (1u64..).take_while(|k| u64::from(v) * k - u64::from(k.ilog(p)) < digits);
    let sum = series(ring, numbers.map(term).collect(), &ring.shift_down(&small, v))?;
    Some(ring.mul(&sum, &ring.inverse(&group_order(ring, &field))?))
}

/// With `a = p^v·y`, term `k` is `p^(vk)·y^k/k!`. The exponent of p in `k!` is at most `(k − 1)/(p − 1)`, so here too
/// each term keeps a factor `p^v`.
pub(super) fn exp<R: WittRing>(ring: &R, a: &R::Element) -> Option<R::Element> {
    let (p, v, digits) = (ring.residue_field().prime(), ring.valuation(a), u64::from(ring.precision()));
    if v == ring.precision() {
        return Some(ring.one());
    } else if v == 0 || (p == 2 && v == 1) {
        return None;
    }
    let (mut lost, mut factorial, mut terms) = (0, ring.one(), Vec::new());
    for k in (1u64..).take_while(|k| u64::from(v) * k - (k - 1) / (p - 1) < digits) {
        let (exponent, unit) = split(k, p);
        (lost, factorial) = (lost + exponent, ring.times(&factorial, unit));
        terms.push((u64::from(v) * k - lost, factorial.clone()));
    }
    Some(ring.add(&ring.one(), &series(ring, terms, &ring.shift_down(a, v))?))
}

#[cfg(test)]
mod tests {
    use crate::ring::backend::Word;
    use crate::ring::{AdicRing, FiniteField, Ring, WittRing, Zp, Zq};

    /// The values are those of PARI.
    #[test]
    fn known_values() {
        let [two, seven] = [(2, 20), (7, 10)].map(|(p, digits)| Zp::<Word>::new(p, digits).unwrap());
        assert_eq!(
            [two.log(&3), two.exp(&4), two.exp(&2), two.log(&2)],
            [Some(190_708), Some(934_221), None, None]
        );
        assert_eq!(
            [seven.log(&3), seven.exp(&14), seven.sqrt(&2)],
            [Some(143_496_654), Some(193_131_408), Some(266_983_762)]
        );
        assert_eq!(seven.teichmuller(&3), 146_507_973);
    }

    #[test]
    fn exactly_the_squares_have_roots() {
        for (p, n, digits) in [(2u64, 1, 7), (2, 2, 1), (2, 2, 2), (2, 2, 5), (2, 3, 3), (3, 2, 3), (5, 1, 4)]
        {
            let (ring, modulus) =
                (Zq::<Word>::new(&FiniteField::new(p, n).unwrap(), digits).unwrap(), p.pow(digits));
            let element = |index: u64| (0..n as u32).map(|i| index / modulus.pow(i) % modulus).collect();
            let all: Vec<_> = (0..modulus.pow(n as u32)).map(element).collect();
            let squares: std::collections::HashSet<_> = all.iter().map(|a| ring.mul(a, a)).collect();
            for a in &all {
                let square = ring.sqrt(a).map(|root| ring.mul(&root, &root));
                assert_eq!(square.as_ref(), squares.get(a), "{a:?} modulo {p}^{}", ring.precision());
            }
        }
    }
}
