//! The fixed-width backend, on crypto-bigint.

use super::Backend;
use crate::support::Modulus;
use crypto_bigint::{Limb, NonZero, Uint};
use std::hint::select_unpredictable;

/// Arithmetic modulo a number of at most `LIMBS` words, with no allocation.
///
/// Residues are bare integers: crypto-bigint's Montgomery forms need an odd modulus, so they cannot
/// serve p = 2. Products are reduced by Möller and Granlund's division with a reciprocal, in base
/// `B = 2^(64·LIMBS)`. One limb has the arithmetic of [`Word`](super::Word). Nothing here runs in constant time.
#[derive(Clone, Copy, Debug)]
pub struct Fixed<const LIMBS: usize> {
    modulus: Uint<LIMBS>,
    /// The modulus shifted left by `shift` bits, so that its top bit is set.
    divisor: Uint<LIMBS>,
    shift: u32,
    /// `⌊(B² − 1)/divisor⌋ − B`.
    reciprocal: Uint<LIMBS>,
    /// `⌊B/modulus⌋` or one less, for Barrett's reduction of a single width.
    short_reciprocal: Uint<LIMBS>,
    /// The bits of a remainder, if the modulus is a power of 2.
    mask: Option<Uint<LIMBS>>,
}

/// The low and high halves of a double-width number.
type Wide<const LIMBS: usize> = (Uint<LIMBS>, Uint<LIMBS>);

/// The factors of a dot product.
pub(in crate::ring) trait Pairs<'a, const LIMBS: usize>:
    ExactSizeIterator<Item = (&'a Uint<LIMBS>, &'a Uint<LIMBS>)> + Clone
{
}

impl<'a, const LIMBS: usize, I> Pairs<'a, LIMBS> for I where
    I: ExactSizeIterator<Item = (&'a Uint<LIMBS>, &'a Uint<LIMBS>)> + Clone
{
}

#[inline]
fn from_words<const LIMBS: usize>(words: &[u64]) -> Uint<LIMBS> {
    Uint::from_words(std::array::from_fn(|i| words.get(i).copied().unwrap_or(0)))
}

#[inline(always)]
fn plus<const LIMBS: usize>(a: &Uint<LIMBS>, b: &Uint<LIMBS>, carry: bool) -> (Uint<LIMBS>, bool) {
    let (mut sum, mut carry) = (a.to_limbs(), Limb(carry.into()));
    for (sum, b) in sum.iter_mut().zip(b.as_limbs()) {
        (*sum, carry) = sum.carrying_add(*b, carry);
    }
    (Uint::new(sum), carry.0 != 0)
}

#[inline(always)]
fn minus<const LIMBS: usize>(a: &Uint<LIMBS>, b: &Uint<LIMBS>) -> (Uint<LIMBS>, bool) {
    let (difference, carry) = plus(a, &b.not(), true);
    (difference, !carry)
}

/// The schoolbook product, unrolled: at these widths it beats the general routine.
#[inline(always)]
fn times<const LIMBS: usize>(a: &Uint<LIMBS>, b: &Uint<LIMBS>) -> Wide<LIMBS> {
    let mut halves = [[Limb::ZERO; LIMBS]; 2];
    let product = halves.as_flattened_mut();
    for (i, a) in a.as_limbs().iter().enumerate() {
        let mut carry = Limb::ZERO;
        for (j, b) in b.as_limbs().iter().enumerate() {
            (product[i + j], carry) = a.carrying_mul_add(*b, product[i + j], carry);
        }
        product[i + LIMBS] = carry;
    }
    (Uint::new(halves[0]), Uint::new(halves[1]))
}

/// A dot product modulo the double width, one word at a time so that its sum stays in registers.
#[inline(always)]
fn sum_of_products<'a, const LIMBS: usize>(pairs: impl Pairs<'a, LIMBS>) -> Wide<LIMBS> {
    let (mut halves, mut sum) = ([[0; LIMBS]; 2], 0u128);
    for (column, word) in halves.as_flattened_mut().iter_mut().enumerate() {
        let mut overflows = 0u64;
        for i in (column + 1).saturating_sub(LIMBS)..LIMBS.min(column + 1) {
            for (a, b) in pairs.clone() {
                let carry;
                (sum, carry) =
                    sum.overflowing_add(u128::from(a.as_words()[i]) * u128::from(b.as_words()[column - i]));
                overflows += u64::from(carry);
            }
        }
        (*word, sum) = (sum as u64, u128::from(overflows) << 64 | sum >> 64);
    }
    (Uint::from_words(halves[0]), Uint::from_words(halves[1]))
}

/// The `LIMBS` words of `wide` from bit `start` up, for a `start` of at most `64·LIMBS`.
#[inline(always)]
fn window<const LIMBS: usize>(wide: &Wide<LIMBS>, start: u32) -> Uint<LIMBS> {
    let thirds = [wide.0.to_words(), wide.1.to_words(), [0; LIMBS]];
    let words = &thirds.as_flattened()[start as usize / 64..][..=LIMBS];
    Uint::from_words(std::array::from_fn(|i| {
        ((u128::from(words[i + 1]) << 64 | u128::from(words[i])) >> (start % 64)) as u64
    }))
}

/// `⌊(B² − 1)/divisor⌋ − B`. Less its remainder the dividend is a multiple, so an inverse modulo `B` divides it.
const fn reciprocal<const LIMBS: usize>(divisor: &NonZero<Uint<LIMBS>>) -> Uint<LIMBS> {
    let rest = Uint::rem_wide_vartime((Uint::MAX, Uint::MAX), divisor);
    let zeros = divisor.as_ref().trailing_zeros_vartime();
    let (odd, multiple) = (divisor.as_ref().shr_vartime(zeros), rest.shr_vartime(zeros).not());
    let (mut inverse, mut bits) = (Uint::<LIMBS>::ONE, 1);
    while bits < Uint::<LIMBS>::BITS {
        inverse = inverse.wrapping_mul(&Uint::<LIMBS>::from_u64(2).wrapping_sub(&odd.wrapping_mul(&inverse)));
        bits *= 2;
    }
    multiple.wrapping_mul(&inverse)
}

impl<const LIMBS: usize> Fixed<LIMBS> {
    /// The constants of the reduction. For a modulus in a type they are found at compile time.
    pub(in crate::ring) const fn of(nonzero: &NonZero<Uint<LIMBS>>) -> Self {
        let modulus = *nonzero.as_ref();
        let (shift, below) = (modulus.leading_zeros_vartime(), modulus.wrapping_sub(&Uint::ONE));
        let divisor = modulus.shl_vartime(shift);
        Self {
            modulus,
            divisor,
            shift,
            reciprocal: reciprocal(&divisor.to_nz().expect_copied("a shift loses no bit")),
            short_reciprocal: Uint::MAX.wrapping_div_vartime(nonzero),
            mask: if modulus.bitand(&below).is_zero_vartime() { Some(below) } else { None },
        }
    }

    /// The arithmetic on bare words, if there is one limb and no mask serves.
    #[inline(always)]
    fn word(&self) -> Option<Modulus> {
        let [value, short, wide] =
            [&self.modulus, &self.short_reciprocal, &self.reciprocal].map(|c| c.as_words()[0]);
        (LIMBS == 1 && self.mask.is_none()).then(|| Modulus::with_reciprocals(value, short, wide))
    }

    /// [`Backend::dot`], for residues wherever they are kept.
    #[inline(always)]
    pub(in crate::ring) fn dot_of<'a>(&self, pairs: impl Pairs<'a, LIMBS>) -> Uint<LIMBS> {
        if let Some(word) = self.word() {
            return from_words(&[
                word.sum_of_products(pairs.map(|(a, b)| (a.as_words()[0], b.as_words()[0])))
            ]);
        } else if let Some(mask) = &self.mask {
            return sum_of_products(pairs).0.bitand(mask);
        } else if self.shift > pairs.len().max(1).ilog2() {
            // With this much room above the modulus, the high half of the sum stays below it.
            return self.divide(sum_of_products(pairs)).1;
        }
        let (mut low, mut high) = (Uint::ZERO, Uint::ZERO);
        for (a, b) in pairs {
            let product = times(a, b);
            let (sum, carry) = plus(&low, &product.0, false);
            (low, high) = (sum, self.reduce_once(plus(&high, &product.1, carry)));
        }
        self.divide((low, high)).1
    }

    /// The quotient and remainder of a number below `modulus·B`.
    #[inline(always)]
    fn divide(&self, wide: Wide<LIMBS>) -> (Uint<LIMBS>, Uint<LIMBS>) {
        let start = Uint::<LIMBS>::BITS - self.shift;
        if let Some(mask) = &self.mask {
            return (window(&wide, start - 1), wide.0.bitand(mask));
        }
        let (low, high) = (window(&(Uint::ZERO, wide.0), start), window(&wide, start));
        let estimate = times(&high, &self.reciprocal);
        let (fraction, carry) = plus(&estimate.0, &low, false);
        let quotient = plus(&plus(&estimate.1, &high, carry).0, &Uint::ZERO, true).0;
        let rest = minus(&low, &times(&quotient, &self.divisor).0).0;
        let corrected = (minus(&quotient, &Uint::ONE).0, plus(&rest, &self.divisor, false).0);
        let (mut quotient, mut rest) =
            select_unpredictable(minus(&fraction, &rest).1, corrected, (quotient, rest));
        if let (smaller, false) = minus(&rest, &self.divisor) {
            (quotient, rest) = (plus(&quotient, &Uint::ZERO, true).0, smaller);
        }
        (quotient, window(&(rest, Uint::ZERO), self.shift))
    }

    /// The remainder of `value + carry·B`, which is below twice the modulus.
    #[inline(always)]
    fn reduce_once(&self, (value, carry): (Uint<LIMBS>, bool)) -> Uint<LIMBS> {
        let (smaller, borrow) = minus(&value, &self.modulus);
        select_unpredictable(borrow && !carry, value, smaller)
    }
}

impl<const LIMBS: usize> Backend for Fixed<LIMBS> {
    type Residue = Uint<LIMBS>;
    const NAME: &'static str = "fixed";

    fn new(words: &[u64]) -> Option<Self> {
        Some(Self::of(&NonZero::new(from_words(words)).into_option().filter(|_| words.len() <= LIMBS)?))
    }

    #[inline]
    fn decode(&self, words: &[u64]) -> Uint<LIMBS> {
        from_words(words)
    }

    #[inline]
    fn encode(&self, a: &Uint<LIMBS>, words: &mut [u64]) {
        for (i, word) in a.as_words().iter().enumerate() {
            if let Some(slot) = words.get_mut(i) {
                *slot = *word;
            }
        }
    }

    #[inline]
    fn add(&self, a: &Uint<LIMBS>, b: &Uint<LIMBS>) -> Uint<LIMBS> {
        self.reduce_once(plus(a, b, false))
    }

    #[inline]
    fn sub(&self, a: &Uint<LIMBS>, b: &Uint<LIMBS>) -> Uint<LIMBS> {
        let (difference, borrow) = minus(a, b);
        select_unpredictable(borrow, plus(&difference, &self.modulus, false).0, difference)
    }

    #[inline(always)]
    fn mul(&self, a: &Uint<LIMBS>, b: &Uint<LIMBS>) -> Uint<LIMBS> {
        if let Some(word) = self.word() {
            return from_words(&[word.mul(a.as_words()[0], b.as_words()[0])]);
        } else if let Some(mask) = &self.mask {
            return times(a, b).0.bitand(mask);
        }
        match times(a, b) {
            (low, high) if self.is_zero(&high) && minus(&low, &self.modulus).1 => low,
            wide => self.divide(wide).1,
        }
    }

    #[inline]
    fn div_rem(&self, a: &Uint<LIMBS>) -> (Uint<LIMBS>, Uint<LIMBS>) {
        if let Some(word) = self.word() {
            let (quotient, rest) = word.div_rem(a.as_words()[0]);
            return (from_words(&[quotient]), from_words(&[rest]));
        } else if self.mask.is_some() {
            return self.divide((*a, Uint::ZERO));
        } else if minus(a, &self.modulus).1 {
            return (Uint::ZERO, *a);
        }
        // The estimate falls short by at most 1.
        let quotient = times(a, &self.short_reciprocal).1;
        let rest = minus(a, &times(&quotient, &self.modulus).0).0;
        let (smaller, borrow) = minus(&rest, &self.modulus);
        (plus(&quotient, &Uint::ZERO, !borrow).0, select_unpredictable(borrow, rest, smaller))
    }

    #[inline]
    fn is_zero(&self, a: &Uint<LIMBS>) -> bool {
        a.as_words().iter().all(|&word| word == 0)
    }

    fn dot(&self, a: &[Uint<LIMBS>], b: &[Uint<LIMBS>]) -> Uint<LIMBS> {
        self.dot_of(a.iter().zip(b))
    }
}
