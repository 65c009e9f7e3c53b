//! A small finite field as tables of logarithms, built once for all the curves that need it.

use super::roots::RootTables;
use crate::curves::Equation;
use crate::ring::{Field, Finite, FiniteField, LocalRing, Ring, Row, Sum};
use crate::support::{Error, Result, hull, length, overlap};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

/// The logarithm of an element to a fixed primitive one.
pub(super) type Log = u32;
pub(super) const ZERO: Log = u32::MAX;

/// Fields up to this size are kept for later curves: the latest ones, as many as twice this size together.
pub(super) const KEPT_FIELD: u64 = 1 << 17;
const KEPT_FIELDS: usize = 64;
static KEPT: RwLock<Vec<Arc<LogField>>> = RwLock::new(Vec::new());

/// The primitive element is the root of the Conway polynomial.
pub(super) struct LogField {
    pub(super) prime: u32,
    pub(super) degree: usize,
    /// The number of units.
    pub(super) units: u32,
    /// `log(1 + g^i)`: Zech's logarithms.
    successors: Vec<Log>,
    /// The logarithms of `0, …, p − 1`.
    integers: Vec<Log>,
    /// In a kept field, each unit's coefficients as digits in base p.
    pub(super) digits: Vec<u32>,
    /// By the degree of the subfield.
    orbits: Vec<OnceLock<Vec<(Log, u32)>>>,
    pub(super) roots: RootTables,
}

impl LogField {
    /// The field has at most `2^26` elements.
    pub(super) fn shared(prime: u64, degree: usize) -> Result<Arc<Self>> {
        let is_wanted = |field: &&Arc<Self>| (u64::from(field.prime), field.degree) == (prime, degree);
        if let Some(field) = KEPT.read().unwrap_or_else(PoisonError::into_inner).iter().find(is_wanted) {
            return Ok(field.clone());
        }
        let field = Arc::new(Self::new(prime, degree)?);
        if field.size() <= KEPT_FIELD {
            let mut kept = KEPT.write().unwrap_or_else(PoisonError::into_inner);
            kept.push(field.clone());
            while kept.len() > KEPT_FIELDS
                || kept.iter().map(|field| field.size()).sum::<u64>() > 2 * KEPT_FIELD
            {
                kept.remove(0);
            }
        }
        Ok(field)
    }

    fn new(prime: u64, degree: usize) -> Result<Self> {
        let (p, units) = (prime as u32, prime.pow(degree as u32) as u32 - 1);
        let tail: Vec<u64> = match degree {
            1 => vec![primitive_root(prime)?],
            _ => FiniteField::new(prime, degree)?.modulus()[..degree]
                .iter()
                .map(|c| (prime - c) % prime)
                .collect(),
        };
        // An element is indexed by its coefficients, as digits in base p.
        let (mut logs, mut successors) = (vec![ZERO; units as usize + 1], Vec::with_capacity(units as usize));
        let (mut digits, mut carries, mut indices) = (vec![0u32; degree], Vec::new(), Vec::new());
        digits[0] = 1;
        if degree > 1 {
            carries.extend((0..prime).flat_map(|top| tail.iter().map(move |c| (top * c % prime) as u32)));
        }
        for log in 0..units {
            let index = digits.iter().rev().fold(0, |high, digit| high * p + digit);
            logs[index as usize] = log;
            indices.extend((u64::from(units) < KEPT_FIELD).then_some(index));
            successors.push(if digits[0] + 1 == p { index + 1 - p } else { index + 1 });
            if degree == 1 {
                digits[0] = (u64::from(digits[0]) * tail[0] % prime) as u32;
                continue;
            }
            let (carry, mut below) = (&carries[digits[degree - 1] as usize * degree..], 0);
            for (digit, c) in digits.iter_mut().zip(carry) {
                (*digit, below) = ((below + c).min((below + c).wrapping_sub(p)), *digit);
            }
        }
        if logs[1..].contains(&ZERO) {
            return Err(Error::internal("a modulus is not primitive"));
        }
        successors.iter_mut().for_each(|index| *index = logs[*index as usize]);
        logs.truncate(p as usize);
        logs.shrink_to_fit();
        let (orbits, roots) = (vec![OnceLock::new(); degree + 1], RootTables::default());
        Ok(Self { prime: p, degree, units, successors, integers: logs, digits: indices, orbits, roots })
    }

    #[inline]
    pub(super) fn wrap(&self, sum: u32) -> Log {
        sum.min(sum.wrapping_sub(self.units))
    }

    #[inline]
    pub(super) fn product(&self, a: Log, b: Log) -> Log {
        if a == ZERO || b == ZERO { ZERO } else { self.wrap(a + b) }
    }

    #[inline]
    pub(super) fn sum(&self, a: Log, b: Log) -> Log {
        if a == ZERO || b == ZERO {
            a.min(b)
        } else {
            self.product(a, self.successors[self.wrap(b + self.units - a) as usize])
        }
    }

    #[inline]
    pub(super) fn negative(&self, a: Log) -> Log {
        self.product(a, if self.prime == 2 { 0 } else { self.units / 2 })
    }

    /// For a unit.
    #[inline]
    pub(super) fn reciprocal(&self, a: Log) -> Log {
        self.wrap(self.units - a)
    }

    #[inline]
    pub(super) fn evaluate(&self, polynomial: &[Log], point: Log) -> Log {
        polynomial.iter().rev().fold(ZERO, |high, &c| self.sum(self.product(high, point), c))
    }

    /// The logarithm of a small integer.
    pub(super) fn constant(&self, value: i64) -> Log {
        self.integers[value.rem_euclid(self.prime.into()) as usize]
    }

    /// The number of elements.
    pub(super) fn size(&self) -> u64 {
        u64::from(self.units) + 1
    }

    /// The map into this field from a subfield. Conway polynomials make it a product.
    pub(super) fn embedding(&self, subfield_size: u64) -> impl Fn(Log) -> Log + Copy + use<> {
        let step = self.units / (subfield_size - 1) as u32;
        move |a| if a == ZERO { ZERO } else { a * step }
    }

    /// The coefficients of `f`, whose field has the size of this one.
    pub(super) fn terms(&self, field: &FiniteField, f: &Equation) -> Result<Vec<([i64; 2], Log)>> {
        let value = |digits: &[u64], root: Log| {
            digits
                .iter()
                .rev()
                .fold(ZERO, |high, &d| self.sum(self.product(high, root), self.integers[d as usize]))
        };
        let root = (1..self.units)
            .chain([0, ZERO])
            .find(|&root| self.degree == 1 || value(field.modulus(), root) == ZERO);
        let root = root.ok_or_else(|| Error::internal("a modulus has no root"))?;
        Ok(f.terms().map(|(exponent, c)| (exponent, value(c, root))).collect())
    }

    /// The size of the orbit of a unit under the q-th power, if no conjugate has a smaller logarithm.
    #[inline]
    pub(super) fn leads_orbit(&self, a: Log, q: u64) -> Option<u32> {
        let (mut conjugate, mut size) = (a, 0);
        loop {
            (conjugate, size) = ((u64::from(conjugate) * q % u64::from(self.units)) as u32, size + 1);
            if conjugate <= a {
                return (conjugate == a).then_some(size);
            }
        }
    }

    /// Each unit that leads its orbit over the subfield of this degree, with the orbit's size. Only for a kept field.
    pub(super) fn orbits(&self, degree: usize) -> Option<&[(Log, u32)]> {
        let q = u64::from(self.prime).pow(degree as u32);
        let all = || (0..self.units).filter_map(|a| Some((a, self.leads_orbit(a, q)?))).collect();
        (self.size() <= KEPT_FIELD).then(|| &self.orbits[degree].get_or_init(all)[..])
    }
}

impl std::fmt::Debug for LogField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the logarithms of GF({}^{})", self.prime, self.degree)
    }
}

impl Ring for &LogField {
    type Element = Log;

    #[inline]
    fn integer(&self, value: i64) -> Log {
        match value {
            0 => ZERO,
            1 => 0,
            _ => self.constant(value),
        }
    }

    #[inline]
    fn add(&self, a: &Log, b: &Log) -> Log {
        self.sum(*a, *b)
    }

    #[inline]
    fn sub(&self, a: &Log, b: &Log) -> Log {
        self.sum(*a, self.negative(*b))
    }

    #[inline]
    fn mul(&self, a: &Log, b: &Log) -> Log {
        self.product(*a, *b)
    }

    /// The polynomials here have a few terms, so the products go straight into their sum.
    fn convolve(&self, factors: &[&Row<Log>], sums: &[Sum]) -> Vec<Row<Log>> {
        let total = |sum: &Sum| {
            let pairs = sum.terms.iter().map(|&(a, b)| (factors[a], factors[b]));
            let reaches =
                pairs.clone().map(|(a, b)| a.offset + b.offset..a.exponents().end + b.exponents().end);
            let exponents = overlap(&reaches.fold(0..0, hull), &sum.window);
            let mut coefficients = vec![ZERO; length(&exponents)];
            for (a, b) in pairs {
                for ((i, &a), (j, &b)) in
                    a.terms().filter(|term| *term.1 != ZERO).flat_map(|a| b.terms().map(move |b| (a, b)))
                {
                    if let Some(slot) = coefficients.get_mut((i + j - exponents.start) as usize) {
                        *slot = self.sum(*slot, self.product(a, b));
                    }
                }
            }
            Row::new(self, exponents.start, coefficients)
        };
        sums.iter().map(total).collect()
    }
}

impl LocalRing for &LogField {
    fn inverse(&self, a: &Log) -> Option<Log> {
        (*a != ZERO).then(|| self.reciprocal(*a))
    }
}

impl Field for &LogField {}

fn primitive_root(prime: u64) -> Result<u64> {
    let (field, order) = (FiniteField::new(prime, 1)?, prime - 1);
    let divisors: Vec<u64> =
        (1..=order.isqrt()).filter(|d| order % d == 0).flat_map(|d| [d, order / d]).collect();
    let is_primitive =
        |g: &u64| divisors.iter().all(|&d| d == order || field.pow(&field.nth(*g), d) != field.one());
    (1..prime).find(is_primitive).ok_or_else(|| Error::internal("a prime has no primitive root"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::laws;

    #[test]
    fn the_tables_obey_the_laws_and_contain_their_subfields() {
        for (prime, degree, times) in [(2, 1, 4), (2, 3, 4), (3, 2, 3), (7, 1, 3), (31, 1, 2), (5, 2, 3)] {
            let [small, large] =
                [degree, degree * times].map(|degree| LogField::shared(prime, degree).unwrap());
            assert_eq!(laws::local_ring(&&*large, &laws::samples(&&*large, &[1], 8)), Ok(()));
            let embed = large.embedding(small.size());
            assert!((0..small.units).all(|a| embed(small.sum(a, 0)) == large.sum(embed(a), 0)));
        }
    }
}
