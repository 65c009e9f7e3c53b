//! The ring `Z_p/p^N` on any backend.

use super::{
    AdicRing, FieldElement, FiniteField, LocalRing, Ring, Row, Sum, Unramified, ValuationRing, fast, row,
    sliding,
};
use crate::algebra::{Recurrence, Sliding, Steps};
use crate::kernel::Multiplier;
use crate::ring::Backend;
use crate::support::{Error, Result, is_prime};
use num_bigint::BigUint;
use num_integer::Integer;
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

/// The widest modulus. Every power of p up to it is stored.
const MAX_BITS: u64 = 1 << 16;

/// The ring `Z_p/p^N`, with p and N chosen at run time.
#[derive(Clone)]
pub struct Zp<B: Backend> {
    pub(super) backend: B,
    pub(super) zero: B::Residue,
    pub(super) width: usize,
    digits: u32,
    tower: Arc<Tower<B>>,
}

struct Tower<B: Backend> {
    prime: u64,
    /// The arithmetic modulo `p^(k+1)`, its width in words, and the residue `p^k`.
    steps: Vec<(B, usize, B::Residue)>,
    multiplier: Multiplier,
}

impl<B: Backend> std::fmt::Debug for Zp<B> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Z/{}^{} on {}", self.tower.prime, self.digits, B::NAME)
    }
}

impl<B: Backend> Zp<B> {
    /// The integers modulo `prime^precision`.
    ///
    /// # Errors
    /// If `prime` is no prime below `2^63`, `precision` is 0, or the backend is too narrow.
    pub fn new(prime: u64, precision: u32) -> Result<Self> {
        if !is_prime(prime) {
            return Err(Error::input(format!("{prime} is not a prime")));
        } else if prime >= 1 << 63 {
            return Err(Error::limit(format!(
                "the prime {prime} is past the limit of 2^63{}",
                crate::support::limits::PAST_THE_CHARACTERISTIC
            )));
        }
        Self::under_extension(prime, precision, &[0])
    }

    /// The same, with a kernel for the extension by `a^n = Σ tail[e]·a^e`.
    pub(super) fn under_extension(prime: u64, precision: u32, tail: &[i64]) -> Result<Self> {
        let bits = (f64::from(precision) * (prime as f64).log2()) as u64 + 1;
        let too_wide =
            |what: String| Error::limit(format!("{prime}^{precision} has {bits} bits, too many for {what}"));
        if precision == 0 {
            return Err(Error::input("the precision must be at least 1"));
        } else if bits > MAX_BITS {
            return Err(too_wide(format!("the limit of {MAX_BITS} bits")));
        }
        let (mut steps, mut below) = (Vec::new(), BigUint::from(1u32));
        for _ in 0..precision {
            let modulus = &below * prime;
            let words = modulus.to_u64_digits();
            let backend = B::new(&words).ok_or_else(|| too_wide(format!("the backend `{}`", B::NAME)))?;
            let power = backend.decode(&below.to_u64_digits());
            steps.push((backend, words.len(), power));
            below = modulus;
        }
        Ok(Self::at(Arc::new(Tower { prime, steps, multiplier: Multiplier::new(prime, tail) }), precision))
    }

    fn at(tower: Arc<Tower<B>>, digits: u32) -> Self {
        let (backend, width, _) = tower.steps[digits as usize - 1].clone();
        Self { zero: backend.decode(&[0]), backend, width, digits, tower }
    }

    pub(super) fn prime(&self) -> u64 {
        self.tower.prime
    }

    pub(super) fn multiplier(&self) -> &Multiplier {
        &self.tower.multiplier
    }

    /// The quotient and remainder by `p^digits`.
    #[inline]
    pub(super) fn split(&self, a: &B::Residue, digits: u32) -> (B::Residue, B::Residue) {
        match digits.min(self.tower.steps.len() as u32) {
            0 => (a.clone(), self.zero.clone()),
            digits => self.tower.steps[digits as usize - 1].0.div_rem(a),
        }
    }

    /// The valuation of `a`, or `ceiling` if that is smaller.
    pub(super) fn valuation_below(&self, a: &B::Residue, ceiling: u32) -> u32 {
        let divides = |digits: u32| self.is_zero(&self.split(a, digits).1);
        if ceiling == 0 || divides(ceiling) {
            return ceiling;
        }
        let (mut low, mut high) = (0, if divides(1) { ceiling } else { 1 });
        while high - low > 1 {
            let middle = low.midpoint(high);
            (low, high) = if divides(middle) { (middle, high) } else { (low, middle) };
        }
        low
    }

    fn words(&self, a: &B::Residue) -> SmallVec<[u64; 8]> {
        let mut words = smallvec![0; self.width];
        self.backend.encode(a, &mut words);
        words
    }

    pub(super) fn to_integer(&self, a: &B::Residue) -> BigUint {
        BigUint::new(self.words(a).iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
    }

    pub(super) fn first_digit(&self, a: &B::Residue) -> u64 {
        self.words(&self.split(a, 1).1)[0]
    }

    pub(super) fn lift_digit(&self, digit: u64) -> B::Residue {
        self.integer(centred(digit, self.prime()))
    }
}

/// The representative of a residue modulo p in `(−p/2, p/2]`.
pub(crate) const fn centred(digit: u64, prime: u64) -> i64 {
    if digit > prime / 2 { -((prime - digit) as i64) } else { digit as i64 }
}

impl<B: Backend> Ring for Zp<B> {
    type Element = B::Residue;

    #[inline]
    fn integer(&self, value: i64) -> B::Residue {
        let size = value.unsigned_abs();
        let reduced = if size < self.prime() {
            size
        } else {
            self.prime().checked_pow(self.digits).map_or(size, |modulus| size % modulus)
        };
        let residue = self.backend.decode(&[reduced]);
        if value < 0 { self.neg(&residue) } else { residue }
    }

    #[inline]
    fn add(&self, a: &B::Residue, b: &B::Residue) -> B::Residue {
        self.backend.add(a, b)
    }

    #[inline]
    fn sub(&self, a: &B::Residue, b: &B::Residue) -> B::Residue {
        self.backend.sub(a, b)
    }

    #[inline]
    fn mul(&self, a: &B::Residue, b: &B::Residue) -> B::Residue {
        self.backend.mul(a, b)
    }

    #[inline]
    fn zero(&self) -> B::Residue {
        self.zero.clone()
    }

    #[inline]
    fn is_zero(&self, a: &B::Residue) -> bool {
        self.backend.is_zero(a)
    }

    #[inline]
    fn dot(&self, a: &[B::Residue], b: &[B::Residue]) -> B::Residue {
        self.backend.dot(a, b)
    }

    fn dots(&self, rows: &[&[B::Residue]], columns: &[&[B::Residue]]) -> Vec<B::Residue> {
        let mut products = Vec::with_capacity(rows.len() * columns.len() + 1);
        rows.iter()
            .for_each(|row| products.extend(columns.iter().map(|column| self.backend.dot(row, column))));
        products
    }

    fn convolve(&self, factors: &[&Row<B::Residue>], sums: &[Sum]) -> Vec<Row<B::Residue>> {
        fast::convolve(self, factors, sums).unwrap_or_else(|| row::schoolbook(self, factors, sums))
    }

    fn take_steps(
        &self,
        steps: &Steps<'_, B::Residue>,
        states: &mut [Vec<B::Residue>],
    ) -> Option<B::Residue> {
        sliding::steps_in_lanes(self, steps, states)
    }

    fn accelerate<'a>(
        &self,
        recurrence: &Recurrence<'_, B::Residue>,
    ) -> Option<Box<dyn Sliding<B::Residue> + 'a>>
    where
        Self: 'a,
    {
        sliding::in_lanes(self, recurrence)
    }

    fn weight(&self) -> usize {
        self.width
    }
}

impl<B: Backend> fast::Packable for Zp<B> {
    type Backend = B;

    fn base(&self) -> (&Zp<B>, usize) {
        (self, 1)
    }

    fn residues(a: &B::Residue) -> &[B::Residue] {
        std::slice::from_ref(a)
    }

    fn unpack(&self, words: &[u64]) -> B::Residue {
        self.backend.decode(words)
    }
}

impl<B: Backend> LocalRing for Zp<B> {
    fn inverse(&self, a: &B::Residue) -> Option<B::Residue> {
        let bezout = (self.first_digit(a) as i64).extended_gcd(&(self.prime() as i64));
        let refine = |w: B::Residue, _| crate::algebra::hensel::refined_inverse(self, a, &w);
        (bezout.gcd == 1)
            .then(|| (0..self.digits.next_power_of_two().ilog2()).fold(self.integer(bezout.x), refine))
    }

    fn is_unit(&self, a: &B::Residue) -> bool {
        !self.is_zero(&self.split(a, 1).1)
    }
}

impl<B: Backend> AdicRing for Zp<B> {
    fn precision(&self) -> u32 {
        self.digits
    }

    fn with_precision(&self, digits: u32) -> Self {
        Self::at(self.tower.clone(), digits.clamp(1, self.tower.steps.len() as u32))
    }

    #[inline]
    fn truncate(&self, a: &B::Residue) -> B::Residue {
        self.backend.div_rem(a).1
    }

    fn valuation(&self, a: &B::Residue) -> u32 {
        self.valuation_below(a, self.digits)
    }

    #[inline]
    fn shift_up(&self, a: &B::Residue, digits: u32) -> B::Residue {
        if digits < self.digits { self.mul(a, &self.tower.steps[digits as usize].2) } else { self.zero() }
    }

    #[inline]
    fn shift_down(&self, a: &B::Residue, digits: u32) -> B::Residue {
        self.split(a, digits).0
    }

    #[inline]
    fn divide_exactly(&self, a: &B::Residue, digits: u32) -> Option<B::Residue> {
        let (quotient, rest) = self.split(a, digits);
        self.is_zero(&rest).then_some(quotient)
    }
}

impl<B: Backend> ValuationRing for Zp<B> {
    type ResidueField = FiniteField;

    fn residue_field(&self) -> FiniteField {
        FiniteField::of_prime(self.prime())
    }

    fn residue(&self, a: &B::Residue) -> FieldElement {
        std::iter::once(self.first_digit(a)).collect()
    }

    fn lift(&self, a: &FieldElement) -> B::Residue {
        self.lift_digit(a[0])
    }
}

impl<B: Backend> Unramified for Zp<B> {
    fn backend_name(&self) -> &'static str {
        B::NAME
    }

    fn coordinates(&self, a: &B::Residue) -> Vec<BigUint> {
        vec![self.to_integer(a)]
    }

    fn frobenius_of_generator(&self) -> B::Residue {
        self.zero()
    }

    fn substitute(&self, elements: &[B::Residue], _image: &B::Residue) -> Vec<B::Residue> {
        elements.to_vec()
    }
}
