//! The default modulus past the Conway table: the first irreducible `a^n + c(a)`, where the coefficients of `c` are the
//! digits of 1, 2, 3, … About `n` candidates fail before it, so a failure must be quick.

use super::{FiniteField, ModulusSource, Ring};
use crate::algebra::Univariate;
use crate::support::{Budget, Error, Modulus, Result, Stage};

/// The digits of `c` lie below this, and below p.
const BASE: u64 = 16;
/// Below this prime, `c` times a vector of residues is exact in single precision, and a p-th power is cheap term by term.
const SMALL_PRIME: u64 = 1 << 11;

/// The monic polynomial `a^n + tail(a)` over a small prime field. Residues are floats of least size, which the compiler
/// turns into vector code.
struct Sparse {
    prime: f32,
    degree: usize,
    tail: Vec<f32>,
}

impl Sparse {
    #[inline(always)]
    fn reduce(&self, value: f32) -> f32 {
        /// Adding this rounds to an integer.
        const ROUNDER: f32 = 1.5 / f32::EPSILON;
        value - self.prime * ((value * self.prime.recip() + ROUNDER) - ROUNDER)
    }

    #[inline(always)]
    fn subtract_multiple(&self, a: &mut [f32], b: &[f32], factor: f32) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a = self.reduce(*a - factor * b));
    }

    /// `g^p = g(a^p)`. The terms above the degree fall in blocks, each of which lands wholly below itself.
    #[inline(always)]
    fn frobenius(&self, g: &[f32]) -> Vec<f32> {
        let (n, p) = (self.degree, self.prime as usize);
        let mut spread = vec![0.0; n * p];
        spread.iter_mut().step_by(p).zip(g).for_each(|(place, c)| *place = *c);
        while spread.len() > n {
            let start = n.max(spread.len() + self.tail.len() - 1 - n);
            let (low, block) = spread.split_at_mut(start);
            for (shift, &c) in self.tail.iter().enumerate().filter(|term| *term.1 != 0.0) {
                self.subtract_multiple(&mut low[start - n + shift..], block, c);
            }
            spread.truncate(start);
        }
        spread
    }

    /// Whether `g − a` is prime to the polynomial, by Euclid's algorithm.
    #[inline(always)]
    fn is_coprime_to_difference(&self, g: &[f32]) -> bool {
        let field = Modulus::new(self.prime as u64);
        let (mut long, mut short) = (self.tail.clone(), g.to_vec());
        long.resize(self.degree, 0.0);
        long.push(1.0);
        short[1] = self.reduce(short[1] - 1.0);
        loop {
            while short.pop_if(|c| *c == 0.0).is_some() {}
            let Some((&leading, rest)) = short.split_last() else { return long.len() == 1 };
            let inverse = self.reduce(field.inverse(field.integer(leading as i64)).unwrap_or(0) as f32);
            while long.len() > rest.len() {
                let factor = self.reduce(long.pop().unwrap_or(0.0) * inverse);
                let start = long.len() - rest.len();
                self.subtract_multiple(&mut long[start..], rest, factor);
            }
            std::mem::swap(&mut long, &mut short);
        }
    }

    /// Ben-Or's test: no factor in common with `a^(p^i) − a` for any `i ≤ n/2`.
    fn is_irreducible(&self, budget: &Budget) -> Result<bool> {
        let mut power = vec![0.0; self.degree];
        power[1] = 1.0;
        for _ in 0..self.degree / 2 {
            budget.report(Stage::Model, 0.0)?;
            let is_coprime = pulp::Arch::new().dispatch(
                #[inline(always)]
                || {
                    power = self.frobenius(&power);
                    self.is_coprime_to_difference(&power)
                },
            );
            if !is_coprime {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Stickelberger's theorem: in odd characteristic, the discriminant of an irreducible polynomial is a square exactly if
/// its degree is odd. That rules out half of the candidates.
fn has_odd_number_of_factors(prime: u64, modulus: &[u64]) -> bool {
    let (field, n) = (Modulus::new(prime), modulus.len() - 1);
    let resultant = Univariate(&field).resultant(modulus, &Univariate(&field).derivative(modulus));
    let discriminant = if n % 4 < 2 { resultant } else { field.neg(&resultant) };
    discriminant != 0 && field.is_square(discriminant) == (n % 2 == 1)
}

fn is_irreducible(prime: u64, modulus: &[u64], budget: &Budget) -> Result<bool> {
    let degree = modulus.len() - 1;
    if prime > 2 && !has_odd_number_of_factors(prime, modulus) {
        Ok(false)
    } else if prime < SMALL_PRIME {
        let tail = Univariate(&Modulus::new(prime)).trimmed(modulus[..degree].to_vec());
        Sparse { prime: prime as f32, degree, tail: tail.into_iter().map(|c| c as f32).collect() }
            .is_irreducible(budget)
    } else {
        FiniteField::unchecked(prime, modulus.to_vec(), ModulusSource::Search).is_irreducible(budget)
    }
}

impl FiniteField {
    /// The field on the first modulus of the search, for a degree above 1.
    pub(crate) fn sparse(prime: u64, degree: usize, budget: &Budget) -> Result<Self> {
        let base = prime.min(BASE);
        for index in (1..base.saturating_pow(degree as u32)).filter(|index| index % base != 0) {
            let digits = std::iter::successors(Some(index), |rest| Some(rest / base)).map(|rest| rest % base);
            let modulus: Vec<u64> = digits.take(degree).chain([1]).collect();
            if is_irreducible(prime, &modulus, budget)? {
                return Ok(Self::unchecked(prime, modulus, ModulusSource::Search));
            }
        }
        Err(Error::limit("no default modulus was found for this field; give one"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_rabins_test() {
        let (mut rng, mut found) = (fastrand::Rng::with_seed(4), 0);
        for _ in 0..1500 {
            let (prime, degree) = ([2, 3, 5, 13, 101, 2039, 2053][rng.usize(..7)], rng.usize(2..24));
            let (terms, base) = (rng.usize(1..=degree), prime.min(BASE));
            let digit = |i: usize| if i < terms { rng.u64(u64::from(i == 0)..base) } else { 0 };
            let modulus: Vec<u64> = (0..degree).map(digit).chain([1]).collect();
            let expected =
                Univariate(&Modulus::new(prime)).is_irreducible(&modulus, prime, &Budget::usual()).unwrap();
            assert_eq!(
                is_irreducible(prime, &modulus, &Budget::usual()),
                Ok(expected),
                "{modulus:?} at {prime}"
            );
            found += usize::from(expected);
        }
        assert!(found > 100);
    }
}
