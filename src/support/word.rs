//! Arithmetic modulo a prime below `2^63`, with nothing to set up.

/// The integers modulo a prime.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prime {
    pub(crate) value: u64,
    /// `⌊2^64/value⌋`, if products fit a word.
    reciprocal: Option<u64>,
}

impl Prime {
    pub(crate) fn new(value: u64) -> Self {
        Self { value, reciprocal: (value >> 32 == 0).then(|| u64::MAX / value) }
    }

    #[inline]
    pub(crate) fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.value))
    }

    #[inline]
    pub(crate) fn sub(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).min(a.wrapping_sub(b).wrapping_add(self.value))
    }

    #[inline]
    pub(crate) fn mul(self, a: u64, b: u64) -> u64 {
        let Some(reciprocal) = self.reciprocal else {
            return (u128::from(a) * u128::from(b) % u128::from(self.value)) as u64;
        };
        let rest = a * b - ((u128::from(a * b) * u128::from(reciprocal)) >> 64) as u64 * self.value;
        rest.min(rest.wrapping_sub(self.value))
    }

    pub(crate) fn integer(self, a: i64) -> u64 {
        a.rem_euclid(self.value as i64) as u64
    }

    pub(crate) fn pow(self, a: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    pub(crate) fn inverse(self, a: u64) -> Option<u64> {
        let ((mut old, mut new), (mut before, mut factor)) = ((self.value, a), (0i64, 1i64));
        while new > 1 {
            let quotient = if old >> 32 == 0 { u64::from(old as u32 / new as u32) } else { old / new };
            (old, new, before, factor) =
                (new, old - quotient * new, factor, before - quotient as i64 * factor);
        }
        (new == 1).then(|| if factor < 0 { self.value - factor.unsigned_abs() } else { factor as u64 })
    }

    /// The value of a polynomial, given constant term first.
    pub(crate) fn evaluate(self, polynomial: &[u64], x: u64) -> u64 {
        polynomial.iter().rev().fold(0, |high, &c| self.add(self.mul(high, x), c))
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
