//! A small finite field as tables of logarithms, and the roots of polynomials over it.

use crate::ring::{FiniteField, Ring};
use crate::support::error::{Error, Result};

/// The logarithm of an element to a fixed primitive one.
pub(super) type Log = u32;
pub(super) const ZERO: Log = u32::MAX;

pub(super) struct LogField {
    prime: u32,
    /// The number of units.
    pub(super) units: u32,
    /// `log(1 + g^i)`: Zech's logarithms.
    successors: Vec<Log>,
    /// The logarithms of `0, …, p − 1`.
    pub(super) integers: Vec<Log>,
    /// In characteristic 2, whether each unit is some `z² + z`.
    artin_schreier: Vec<bool>,
}

impl LogField {
    /// The field has at most `2^26` elements.
    pub(super) fn new(prime: u64, degree: usize) -> Result<Self> {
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
        let (mut digits, mut carries) = (vec![0u32; degree], Vec::new());
        digits[0] = 1;
        if degree > 1 {
            carries.extend((0..prime).flat_map(|top| tail.iter().map(move |c| (top * c % prime) as u32)));
        }
        for log in 0..units {
            let index = digits.iter().rev().fold(0, |high, digit| high * p + digit);
            logs[index as usize] = log;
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
        let mut field = Self { prime: p, units, successors, integers: logs, artin_schreier: Vec::new() };
        if prime == 2 {
            let mut values = vec![false; units as usize];
            (1..units).for_each(|z| values[field.mul(z, field.add(z, 0)) as usize] = true);
            field.artin_schreier = values;
        }
        Ok(field)
    }

    #[inline]
    fn wrap(&self, sum: u32) -> Log {
        sum.min(sum.wrapping_sub(self.units))
    }

    #[inline]
    pub(super) fn mul(&self, a: Log, b: Log) -> Log {
        if a == ZERO || b == ZERO { ZERO } else { self.wrap(a + b) }
    }

    #[inline]
    pub(super) fn add(&self, a: Log, b: Log) -> Log {
        if a == ZERO || b == ZERO {
            a.min(b)
        } else {
            self.mul(a, self.successors[self.wrap(b + self.units - a) as usize])
        }
    }

    /// `−1/a`, for a unit.
    fn negated_inverse(&self, a: Log) -> Log {
        self.mul(self.integers[self.prime as usize - 1], self.wrap(self.units - a))
    }

    pub(super) fn evaluate(&self, polynomial: &[Log], point: Log) -> Log {
        polynomial.iter().rev().fold(ZERO, |high, &c| self.add(self.mul(high, point), c))
    }

    /// Reduces `a` by `b`, whose leading coefficient is not zero.
    fn reduce(&self, a: &mut Vec<Log>, b: &[Log]) {
        let (inverse, lower) = (self.negated_inverse(b[b.len() - 1]), &b[..b.len() - 1]);
        while let Some(&top) = a.last().filter(|&&top| top == ZERO || a.len() >= b.len()) {
            a.pop();
            if top != ZERO {
                let (factor, start) = (self.mul(top, inverse), a.len() - lower.len());
                a[start..].iter_mut().zip(lower).for_each(|(a, &b)| *a = self.add(*a, self.mul(b, factor)));
            }
        }
    }

    /// The number of units at which `polynomial` vanishes. `scratch` saves allocations.
    pub(super) fn unit_roots(&self, polynomial: &[Log], scratch: &mut [Vec<Log>; 2]) -> u64 {
        let is_term = |&c: &Log| c != ZERO;
        let (Some(first), Some(last)) =
            (polynomial.iter().position(is_term), polynomial.iter().rposition(is_term))
        else {
            return self.units.into();
        };
        match polynomial[first..=last] {
            [_] => 0,
            [_, _] => 1,
            [_, ZERO, _] if self.prime == 2 => 1,
            [c, b, a] if self.prime == 2 => {
                let ratio = self.mul(self.mul(a, c), self.negated_inverse(self.mul(b, b)));
                2 * u64::from(self.artin_schreier[ratio as usize])
            }
            [c, b, a] => match self.add(
                self.mul(b, b),
                self.mul(self.mul(a, c), self.integers[(4 * self.prime as usize - 4) % self.prime as usize]),
            ) {
                ZERO => 1,
                discriminant => 2 * u64::from(discriminant % 2 == 0),
            },
            ref modulus => self.common_with_units(modulus, scratch),
        }
    }

    /// The degree of `gcd(modulus, y^units − 1)`.
    fn common_with_units(&self, modulus: &[Log], [power, other]: &mut [Vec<Log>; 2]) -> u64 {
        power.clear();
        power.extend([ZERO, 0]);
        let two = self.integers[2 % self.prime as usize];
        for bit in (0..self.units.max(1).ilog2()).rev() {
            let shift = (self.units >> bit & 1) as usize;
            other.clear();
            other.resize(2 * power.len() + shift, ZERO);
            for (i, &a) in power.iter().enumerate() {
                other[2 * i + shift] = self.add(other[2 * i + shift], self.mul(a, a));
                let doubled = self.mul(a, two);
                for (j, &b) in power.iter().enumerate().skip(i + 1).filter(|_| doubled != ZERO) {
                    other[i + j + shift] = self.add(other[i + j + shift], self.mul(doubled, b));
                }
            }
            self.reduce(other, modulus);
            std::mem::swap(power, other);
        }
        power.resize(power.len().max(1), ZERO);
        power[0] = self.add(power[0], self.negated_inverse(0));
        self.reduce(power, modulus);
        other.clear();
        other.extend(modulus);
        while !power.is_empty() {
            self.reduce(other, power);
            std::mem::swap(power, other);
        }
        other.len() as u64 - 1
    }
}

fn primitive_root(prime: u64) -> Result<u64> {
    let (field, order) = (FiniteField::new(prime, 1)?, prime - 1);
    let divisors: Vec<u64> =
        (1..=order.isqrt()).filter(|d| order % d == 0).flat_map(|d| [d, order / d]).collect();
    let is_primitive =
        |g: &u64| divisors.iter().all(|&d| d == order || field.pow(&field.nth(*g), d) != field.one());
    (1..prime).find(is_primitive).ok_or_else(|| Error::internal("a prime has no primitive root"))
}
