//! How many units of a small field are roots of a polynomial: by radicals, by trying all at once, or by a gcd.

use super::logarithms::{KEPT_FIELD, Log, LogField, ZERO};
use super::scan::{self, Progression};
use crate::methods::constants;
use std::sync::OnceLock;

/// What the closed forms look up. Each table is built when it is first used.
#[derive(Default)]
pub(super) struct RootTables {
    /// In characteristic 2, whether each unit is some `z² + z`.
    artin_schreier: OnceLock<Vec<bool>>,
    /// For each unit `t`, a root of `z³ + t·z + t`, and the number of distinct ones.
    cubics: OnceLock<Vec<(Log, u8)>>,
    pub(super) progressions: [OnceLock<Progression>; scan::HIGHEST + 1],
}

/// The ways to count roots.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Radicals,
    Scan,
    Gcd,
}

constants! {
    /// A quadratic; a cubic or a quartic, for each degree; and one product in Euclid's algorithm.
    QUADRATIC = 1e-8;
    RADICAL = 1.5e-8;
    GCD_PRODUCT = 2.6e-9;
}

/// A scan of fewer seconds beats radicals.
const QUICK_SCAN: f64 = 4e-8;

/// The fastest way for polynomials of this degree over the field of `prime^digits` elements, and its seconds.
pub(super) fn fastest(prime: u64, digits: usize, degree: usize) -> (Way, f64) {
    if degree <= 2 {
        return (Way::Radicals, QUADRATIC.get());
    }
    let (size, d) = ((prime as f64).powi(digits as i32), degree as f64);
    let gcd = GCD_PRODUCT.get() * (size.log2() + 2.0) * d * (d + 2.0);
    match scan::seconds(prime, digits, degree) {
        Some(scan) if scan < QUICK_SCAN => (Way::Scan, scan),
        _ if degree <= 4 && prime > 3 => (Way::Radicals, RADICAL.get() * d),
        Some(scan) if scan < gcd && size <= KEPT_FIELD as f64 => (Way::Scan, scan),
        _ => (Way::Gcd, gcd),
    }
}

/// Counts the roots of polynomials up to one degree.
pub(super) struct Roots<'a> {
    field: &'a LogField,
    way: Way,
    /// The logarithms of 2, 3, 4 and 6.
    small: [Log; 4],
    scratch: [Vec<Log>; 2],
}

impl<'a> Roots<'a> {
    pub(super) fn new(field: &'a LogField, degree: usize) -> Self {
        Self::by(field, fastest(field.prime.into(), field.degree, degree).0)
    }

    fn by(field: &'a LogField, way: Way) -> Self {
        Self { field, way, small: [2, 3, 4, 6].map(|n| field.constant(n)), scratch: Default::default() }
    }

    /// The number of units at which `polynomial` vanishes.
    pub(super) fn count(&mut self, polynomial: &[Log]) -> u32 {
        let is_term = |&c: &Log| c != ZERO;
        let (Some(first), Some(last)) =
            (polynomial.iter().position(is_term), polynomial.iter().rposition(is_term))
        else {
            return self.field.units;
        };
        let polynomial = &polynomial[first..=last];
        let closed = match (polynomial, self.way) {
            ([_], _) => Some(0),
            ([_, _], _) => Some(1),
            (&[c, b, a], _) => Some(self.quadratic(c, b, a)),
            (&[d, c, b, a], Way::Radicals) => {
                self.cubic(self.monic([d, c, b], a)).map(|found| found.1.into())
            }
            (&[e, d, c, b, a], Way::Radicals) => self.quartic(self.monic([e, d, c, b], a)),
            (_, Way::Scan) => Some(scan::roots(self.field, polynomial)),
            _ => None,
        };
        closed.unwrap_or_else(|| self.split_part(polynomial, self.field.size()).len() as u32 - 1)
    }

    fn monic<const N: usize>(&self, lower: [Log; N], leading: Log) -> [Log; N] {
        lower.map(|c| self.field.product(c, self.field.reciprocal(leading)))
    }

    fn quadratic(&self, c: Log, b: Log, a: Log) -> u32 {
        let (field, ac) = (self.field, self.field.product(a, c));
        if field.prime > 2 {
            let discriminant =
                field.sum(field.product(b, b), field.negative(field.product(ac, self.small[2])));
            return if discriminant == ZERO { 1 } else { 2 - 2 * (discriminant % 2) };
        } else if b == ZERO {
            return 1;
        }
        let is_image = field.roots.artin_schreier.get_or_init(|| {
            let mut is_image = vec![false; field.units as usize];
            (1..field.units).for_each(|z| is_image[field.product(z, field.sum(z, 0)) as usize] = true);
            is_image
        });
        2 * u32::from(is_image[field.product(ac, field.reciprocal(field.product(b, b))) as usize])
    }

    /// For `y³ + a·y² + b·y + c` and `p > 3`: a root if there is one, and the number of distinct roots. `None` in special cases.
    #[inline]
    fn cubic(&self, [c, b, a]: [Log; 3]) -> Option<(Log, u8)> {
        let (k, [two, three, ..]) = (self.field, self.small);
        // With y = w − h it is w³ + P·w + Q, and with w = z·Q/P it is z³ + t·z + t.
        let h = k.product(a, k.reciprocal(three));
        let square = k.product(h, h);
        let linear = k.sum(b, k.negative(k.product(square, three)));
        let constant = k.sum(c, k.product(h, k.sum(k.product(square, two), k.negative(b))));
        if linear == ZERO || constant == ZERO {
            return None;
        }
        let ratio = k.product(constant, k.reciprocal(linear));
        let t = k.product(linear, k.reciprocal(k.product(ratio, ratio)));
        let table = k.roots.cubics.get_or_init(|| {
            let mut table = vec![(ZERO, 0); k.units as usize];
            for z in (0..k.units).filter(|&z| k.sum(z, 0) != ZERO) {
                let t = k.negative(k.product(k.product(z, k.product(z, z)), k.reciprocal(k.sum(z, 0))));
                table[t as usize] = (z, table[t as usize].1 + 1);
            }
            table
        });
        let (z, count) = table[t as usize];
        Some((k.sum(k.product(z, ratio), k.negative(h)), count))
    }

    /// The same count for a monic quartic, from Descartes's resolvent, whose roots are the squares of sums of two roots.
    #[inline]
    fn quartic(&self, [d, c, b, a]: [Log; 4]) -> Option<u32> {
        let (k, [two, three, four, six]) = (self.field, self.small);
        // With y = w + h it is w⁴ + A·w² + B·w + C.
        let h = k.negative(k.product(a, k.reciprocal(four)));
        let less = |factor: Log| k.sum(b, k.negative(k.product(k.product(h, h), factor)));
        let quadratic = less(six);
        let linear = k.sum(c, k.product(k.product(h, two), less(four)));
        let constant = k.sum(d, k.product(h, k.sum(c, k.product(h, less(three)))));
        if linear == ZERO {
            return None;
        }
        let doubled = k.product(quadratic, two);
        let middle = k.sum(k.product(quadratic, quadratic), k.negative(k.product(constant, four)));
        match self.cubic([k.negative(k.product(linear, linear)), middle, doubled])? {
            (_, 0) => Some(1),
            (u, 1) => Some(2 - 2 * (u % 2)),
            (u, 3) if u % 2 == 1 => Some(0),
            // The quartic is a product of two quadratics, whose discriminants are both squares or both not.
            (u, 3) => {
                let cross = k.product(k.product(linear, two), k.reciprocal(u / 2));
                Some(4 - 4 * (k.sum(cross, k.negative(k.sum(u, doubled))) % 2))
            }
            _ => None,
        }
    }

    /// Reduces `a` by `b`, whose leading coefficient is not zero.
    fn reduce(field: &LogField, a: &mut Vec<Log>, b: &[Log]) {
        let (inverse, lower) = (field.negative(field.reciprocal(b[b.len() - 1])), &b[..b.len() - 1]);
        while let Some(&top) = a.last().filter(|&&top| top == ZERO || a.len() >= b.len()) {
            a.pop();
            if top != ZERO {
                let (factor, start) = (field.product(top, inverse), a.len() - lower.len());
                a[start..]
                    .iter_mut()
                    .zip(lower)
                    .for_each(|(a, &b)| *a = field.sum(*a, field.product(b, factor)));
            }
        }
    }

    /// A gcd of `modulus` and `y^(size − 1) − 1`: its part with simple roots among the units of a field of that size.
    pub(super) fn split_part(&mut self, modulus: &[Log], size: u64) -> &[Log] {
        let (field, two, units, [power, other]) = (self.field, self.small[0], size - 1, &mut self.scratch);
        power.clear();
        power.extend([ZERO, 0]);
        for bit in (0..units.ilog2()).rev() {
            let shift = (units >> bit & 1) as usize;
            other.clear();
            other.resize(2 * power.len() + shift, ZERO);
            for (i, &a) in power.iter().enumerate() {
                other[2 * i + shift] = field.sum(other[2 * i + shift], field.product(a, a));
                let doubled = field.product(a, two);
                for (j, &b) in power.iter().enumerate().skip(i + 1).filter(|_| doubled != ZERO) {
                    other[i + j + shift] = field.sum(other[i + j + shift], field.product(doubled, b));
                }
            }
            Self::reduce(field, other, modulus);
            std::mem::swap(power, other);
        }
        power.resize(power.len().max(1), ZERO);
        power[0] = field.sum(power[0], field.negative(0));
        Self::reduce(field, power, modulus);
        other.clear();
        other.extend(modulus);
        while !power.is_empty() {
            Self::reduce(field, other, power);
            std::mem::swap(power, other);
        }
        other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_agrees_with_trying_each_unit() {
        let mut rng = fastrand::Rng::with_seed(14);
        for (prime, digits) in
            [(2, 1), (2, 4), (2, 9), (3, 1), (3, 4), (5, 1), (5, 2), (7, 1), (7, 2), (13, 1), (31, 1)]
        {
            let field = LogField::shared(prime, digits).unwrap();
            for degree in (0..=6).cycle().take(2800) {
                let coefficient =
                    |_| Some(rng.u32(..=field.units)).filter(|&c| c < field.units).unwrap_or(ZERO);
                let polynomial: Vec<Log> = (0..=degree).map(coefficient).collect();
                let expected =
                    (0..field.units).filter(|&y| field.evaluate(&polynomial, y) == ZERO).count() as u32;
                for way in [Way::Gcd, Way::Scan].into_iter().chain((prime > 3).then_some(Way::Radicals)) {
                    assert_eq!(
                        Roots::by(&field, way).count(&polynomial),
                        expected,
                        "{field:?}, {polynomial:?}"
                    );
                }
            }
        }
    }
}
