//! The backend of one machine word.

use super::Backend;
use crate::ring::{LocalRing, Ring};
use crate::support::Modulus;

/// Arithmetic modulo a number below `2^64`.
#[derive(Clone, Copy, Debug)]
pub struct Word(Modulus);

impl Backend for Word {
    type Residue = u64;
    const NAME: &'static str = "word";

    fn new(modulus: &[u64]) -> Option<Self> {
        let &[modulus @ (2..)] = modulus else { return None };
        Some(Self(Modulus::new(modulus)))
    }

    #[inline]
    fn decode(&self, words: &[u64]) -> u64 {
        words[0]
    }

    #[inline]
    fn encode(&self, a: &u64, words: &mut [u64]) {
        words[0] = *a;
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(*a, *b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.0.sub(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.0.mul(*a, *b)
    }

    #[inline]
    fn div_rem(&self, a: &u64) -> (u64, u64) {
        self.0.div_rem(*a)
    }

    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        self.0.sum_of_products(a.iter().copied().zip(b.iter().copied()))
    }
}

/// The same arithmetic as a ring with nothing to set up, for a prime below `2^63`.
impl Ring for Modulus {
    type Element = u64;

    fn integer(&self, value: i64) -> u64 {
        Modulus::integer(*self, value)
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        Modulus::add(*self, *a, *b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        Modulus::sub(*self, *a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        Modulus::mul(*self, *a, *b)
    }

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        Word(*self).dot(a, b)
    }
}

impl LocalRing for Modulus {
    fn inverse(&self, a: &u64) -> Option<u64> {
        Modulus::inverse(*self, *a)
    }

    fn is_unit(&self, a: &u64) -> bool {
        *a != 0
    }
}
