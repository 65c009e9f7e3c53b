//! The GMP backend. It uses nothing but the public trait.

use super::Backend;
use rug::{Complete, Integer, integer::Order};

/// Arithmetic modulo a number of any size, by GMP.
#[derive(Clone, Debug)]
pub struct Gmp {
    modulus: Integer,
}

impl Backend for Gmp {
    type Residue = Integer;
    const NAME: &'static str = "gmp";

    fn new(modulus: &[u64]) -> Option<Self> {
        Some(Self { modulus: Integer::from_digits(modulus, Order::Lsf) })
    }

    fn decode(&self, words: &[u64]) -> Integer {
        Integer::from_digits(words, Order::Lsf)
    }

    fn encode(&self, a: &Integer, words: &mut [u64]) {
        a.write_digits(words, Order::Lsf);
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        let sum = (a + b).complete();
        if sum >= self.modulus { sum - &self.modulus } else { sum }
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        let difference = (a - b).complete();
        if difference.is_negative() { difference + &self.modulus } else { difference }
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        (a * b).complete() % &self.modulus
    }

    fn div_rem(&self, a: &Integer) -> (Integer, Integer) {
        a.div_rem_ref(&self.modulus).complete()
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn dot(&self, a: &[Integer], b: &[Integer]) -> Integer {
        Integer::dot(a.iter().zip(b)).complete() % &self.modulus
    }
}
