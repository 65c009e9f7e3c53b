//! The backend of one machine word.

use super::Backend;

/// Arithmetic modulo a number below `2^64`.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    modulus: u64,
    /// `⌊2^64 / modulus⌋`, for Barrett's reduction.
    reciprocal: u64,
    /// `⌊(2^128 − 1)/d⌋ − 2^64`, for `d` the modulus shifted up to 64 bits: Möller and Granlund's reciprocal.
    wide_reciprocal: u64,
}

impl Word {
    #[inline]
    fn reduce(&self, wide: u128) -> u64 {
        match u64::try_from(wide) {
            Ok(narrow) => self.div_rem(&narrow).1,
            Err(_) => self.reduce_wide((wide >> 64) as u64, wide as u64),
        }
    }

    #[inline]
    fn reduce_wide(&self, high: u64, low: u64) -> u64 {
        let (high, shift) =
            (if high < self.modulus { high } else { self.div_rem(&high).1 }, self.modulus.leading_zeros());
        let (divisor, wide) =
            (self.modulus << shift, (u128::from(high) << 64 | u128::from(low)) << (shift % 64));
        let estimate = ((wide >> 64) * u128::from(self.wide_reciprocal)).wrapping_add(wide);
        let rest =
            (wide as u64).wrapping_sub(((estimate >> 64) as u64).wrapping_add(1).wrapping_mul(divisor));
        let rest = std::hint::select_unpredictable(rest > estimate as u64, rest.wrapping_add(divisor), rest);
        rest.min(rest.wrapping_sub(divisor)) >> shift
    }
}

impl Backend for Word {
    type Residue = u64;
    const NAME: &'static str = "word";

    fn new(modulus: &[u64]) -> Option<Self> {
        let &[modulus @ (2..)] = modulus else { return None };
        let wide_reciprocal = (u128::MAX / u128::from(modulus << modulus.leading_zeros())) as u64;
        Some(Self { modulus, reciprocal: ((1 << 64) / u128::from(modulus)) as u64, wide_reciprocal })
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
        self.sub(a, &(self.modulus - b))
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(*b);
        std::hint::select_unpredictable(borrow, difference.wrapping_add(self.modulus), difference)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce(u128::from(*a) * u128::from(*b))
    }

    #[inline]
    fn div_rem(&self, a: &u64) -> (u64, u64) {
        // The estimate falls short by at most 1.
        let quotient = ((u128::from(*a) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = a - quotient * self.modulus;
        (quotient + u64::from(rest >= self.modulus), rest.min(rest.wrapping_sub(self.modulus)))
    }

    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let pairs = a.iter().zip(b);
        if self.modulus < 1 << 24 && a.len() < 1 << 16 {
            return self.div_rem(&pairs.map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32)).sum()).1;
        }
        if 2 * self.modulus.leading_zeros() > a.len().max(1).ilog2() {
            return self.reduce(pairs.map(|(&a, &b)| u128::from(a) * u128::from(b)).sum());
        }
        let (mut sum, mut overflows) = (0u128, 0u64);
        for (&a, &b) in pairs {
            let carry;
            (sum, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            overflows += u64::from(carry);
        }
        if overflows > 0 {
            sum = u128::from(self.reduce(u128::from(overflows) << 64 | sum >> 64)) << 64
                | u128::from(sum as u64);
        }
        self.reduce(sum)
    }
}
