//! Arithmetic modulo a number of one word. Everything outside the kernel's lanes that works on bare words uses this.

use std::hint::select_unpredictable;

/// The integers modulo a number from 2 on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modulus {
    pub(crate) value: u64,
    /// `⌊2^64/value⌋`, for Barrett's reduction.
    reciprocal: u64,
    /// `⌊(2^128 − 1)/d⌋ − 2^64`, for `d` the value shifted up to 64 bits: Möller and Granlund's reciprocal.
    wide_reciprocal: u64,
}

impl Modulus {
    pub(crate) fn new(value: u64) -> Self {
        let wide_reciprocal = (u128::MAX / u128::from(value << value.leading_zeros())) as u64;
        Self { value, reciprocal: ((1 << 64) / u128::from(value)) as u64, wide_reciprocal }
    }

    /// From reciprocals that are known. The short one may be one less.
    #[inline(always)]
    pub(crate) fn with_reciprocals(value: u64, reciprocal: u64, wide_reciprocal: u64) -> Self {
        Self { value, reciprocal, wide_reciprocal }
    }

    #[inline]
    pub(crate) fn div_rem(self, a: u64) -> (u64, u64) {
        // The estimate falls short by at most 1.
        let quotient = ((u128::from(a) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = a - quotient * self.value;
        (quotient + u64::from(rest >= self.value), rest.min(rest.wrapping_sub(self.value)))
    }

    #[inline(always)]
    pub(crate) fn reduce(self, wide: u128) -> u64 {
        match u64::try_from(wide) {
            Ok(narrow) => self.div_rem(narrow).1,
            Err(_) => self.reduce_wide((wide >> 64) as u64, wide as u64),
        }
    }

    #[inline(always)]
    fn reduce_wide(self, high: u64, low: u64) -> u64 {
        let (high, shift) =
            (if high < self.value { high } else { self.div_rem(high).1 }, self.value.leading_zeros());
        let (divisor, wide) =
            (self.value << shift, (u128::from(high) << 64 | u128::from(low)) << (shift % 64));
        let estimate = ((wide >> 64) * u128::from(self.wide_reciprocal)).wrapping_add(wide);
        let rest =
            (wide as u64).wrapping_sub(((estimate >> 64) as u64).wrapping_add(1).wrapping_mul(divisor));
        let rest = select_unpredictable(rest > estimate as u64, rest.wrapping_add(divisor), rest);
        rest.min(rest.wrapping_sub(divisor)) >> shift
    }

    #[inline]
    pub(crate) fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.value - b)
    }

    #[inline]
    pub(crate) fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        select_unpredictable(borrow, difference.wrapping_add(self.value), difference)
    }

    #[inline]
    pub(crate) fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    /// The sum of the products of the pairs, reduced once.
    #[inline(always)]
    pub(crate) fn sum_of_products(self, pairs: impl ExactSizeIterator<Item = (u64, u64)>) -> u64 {
        let length = pairs.len();
        if self.value < 1 << 24 && length < 1 << 16 {
            return self.div_rem(pairs.map(|(a, b)| u64::from(a as u32) * u64::from(b as u32)).sum()).1;
        }
        if 2 * self.value.leading_zeros() > length.max(1).ilog2() {
            return self.reduce(pairs.map(|(a, b)| u128::from(a) * u128::from(b)).sum());
        }
        let (mut sum, mut overflows) = (0u128, 0u64);
        for (a, b) in pairs {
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

    pub(crate) fn integer(self, a: i64) -> u64 {
        let size = self.div_rem(a.unsigned_abs()).1;
        if a < 0 { self.sub(0, size) } else { size }
    }

    pub(crate) fn pow(self, a: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    /// For a modulus below `2^63`.
    pub(crate) fn inverse(self, a: u64) -> Option<u64> {
        let ((mut old, mut new), (mut before, mut factor)) = ((self.value, a), (0i64, 1i64));
        while new > 1 {
            let quotient = if old >> 32 == 0 { u64::from(old as u32 / new as u32) } else { old / new };
            (old, new, before, factor) =
                (new, old - quotient * new, factor, before - quotient as i64 * factor);
        }
        (new == 1).then(|| if factor < 0 { self.value - factor.unsigned_abs() } else { factor as u64 })
    }

    /// Whether `a` is a square other than 0, for an odd prime.
    pub(crate) fn is_square(self, a: u64) -> bool {
        self.pow(a, self.value / 2) == 1
    }

    /// A root of such a square, after Tonelli and Shanks. `other` is no square.
    pub(crate) fn square_root(self, a: u64, other: u64) -> u64 {
        let mut order = (self.value - 1).trailing_zeros();
        let odd = (self.value - 1) >> order;
        let (mut root, mut error, mut unit) =
            (self.pow(a, odd.div_ceil(2)), self.pow(a, odd), self.pow(other, odd));
        while error != 1 {
            let own = std::iter::successors(Some(error), |&e| Some(self.mul(e, e)))
                .take_while(|&e| e != 1)
                .count() as u32;
            let factor = self.pow(unit, 1 << (order - own - 1));
            (root, unit, order) = (self.mul(root, factor), self.mul(factor, factor), own);
            error = self.mul(error, unit);
        }
        root
    }
}
