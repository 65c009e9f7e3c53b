//! The arbitrary-precision backend, on dashu.

use super::Backend;
use dashu_int::{UBig, ops::DivRem};

/// Arithmetic modulo a number of any size.
#[derive(Clone, Debug)]
pub struct Big {
    modulus: UBig,
}

impl Backend for Big {
    type Residue = UBig;
    const NAME: &'static str = "big";

    fn new(modulus: &[u64]) -> Option<Self> {
        Some(Self { modulus: UBig::from_words(modulus) })
    }

    fn decode(&self, words: &[u64]) -> UBig {
        UBig::from_words(words)
    }

    fn encode(&self, a: &UBig, words: &mut [u64]) {
        words.iter_mut().zip(a.as_words()).for_each(|(slot, word)| *slot = *word);
    }

    fn add(&self, a: &UBig, b: &UBig) -> UBig {
        let sum = a + b;
        if sum >= self.modulus { sum - &self.modulus } else { sum }
    }

    fn sub(&self, a: &UBig, b: &UBig) -> UBig {
        if a >= b { a - b } else { a + &self.modulus - b }
    }

    fn mul(&self, a: &UBig, b: &UBig) -> UBig {
        a * b % &self.modulus
    }

    fn div_rem(&self, a: &UBig) -> (UBig, UBig) {
        a.div_rem(&self.modulus)
    }

    fn is_zero(&self, a: &UBig) -> bool {
        a.is_zero()
    }

    fn dot(&self, a: &[UBig], b: &[UBig]) -> UBig {
        a.iter().zip(b).fold(UBig::ZERO, |sum, (a, b)| sum + a * b) % &self.modulus
    }
}
