//! The fixed-width backend, on crypto-bigint.

use super::Backend;
use crypto_bigint::{Limb, NonZero, Reciprocal, Uint};

/// Arithmetic modulo a number of at most `LIMBS` words, with no allocation.
///
/// Residues are bare integers: crypto-bigint's Montgomery forms need an odd modulus, so they cannot
/// serve p = 2.
#[derive(Clone, Copy, Debug)]
pub struct Fixed<const LIMBS: usize> {
    modulus: NonZero<Uint<LIMBS>>,
    division: Division,
}

/// The cheapest way to divide by the modulus.
#[derive(Clone, Copy, Debug)]
enum Division {
    Shift(u32),
    Limb(Reciprocal),
    Long,
}

impl<const LIMBS: usize> Fixed<LIMBS> {
    #[inline]
    fn reduce(&self, (low, high): (Uint<LIMBS>, Uint<LIMBS>)) -> Uint<LIMBS> {
        match self.division {
            Division::Shift(_) => low.bitand(&self.modulus.wrapping_sub(&Uint::ONE)),
            _ if high.cmp_vartime(&Uint::ZERO).is_eq() => self.div_rem(&low).1,
            _ => Uint::rem_wide_vartime((low, high), &self.modulus),
        }
    }
}

#[inline]
fn from_words<const LIMBS: usize>(words: &[u64]) -> Uint<LIMBS> {
    Uint::from_words(std::array::from_fn(|i| words.get(i).copied().unwrap_or(0)))
}

impl<const LIMBS: usize> Backend for Fixed<LIMBS> {
    type Residue = Uint<LIMBS>;
    const NAME: &'static str = "fixed";

    fn new(words: &[u64]) -> Option<Self> {
        let modulus = NonZero::new(from_words(words)).into_option().filter(|_| words.len() <= LIMBS)?;
        let division = match words {
            _ if words.iter().map(|word| word.count_ones()).sum::<u32>() == 1 => {
                Division::Shift(modulus.bit_width_vartime() - 1)
            }
            [word] => Division::Limb(Reciprocal::new(NonZero::new(Limb(*word)).into_option()?)),
            _ => Division::Long,
        };
        Some(Self { modulus, division })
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
        a.add_mod(b, &self.modulus)
    }

    #[inline]
    fn sub(&self, a: &Uint<LIMBS>, b: &Uint<LIMBS>) -> Uint<LIMBS> {
        a.sub_mod(b, &self.modulus)
    }

    #[inline]
    fn mul(&self, a: &Uint<LIMBS>, b: &Uint<LIMBS>) -> Uint<LIMBS> {
        self.reduce(a.widening_mul(b))
    }

    #[inline]
    fn div_rem(&self, a: &Uint<LIMBS>) -> (Uint<LIMBS>, Uint<LIMBS>) {
        match &self.division {
            _ if a.cmp_vartime(&self.modulus).is_lt() => (Uint::ZERO, *a),
            Division::Shift(bits) => (a.shr_vartime(*bits), a.bitand(&self.modulus.wrapping_sub(&Uint::ONE))),
            Division::Limb(reciprocal) => {
                let (quotient, rest) = a.div_rem_limb_with_reciprocal(reciprocal);
                (quotient, Uint::from_word(rest.0))
            }
            Division::Long => a.div_rem_vartime(&self.modulus),
        }
    }

    fn dot(&self, a: &[Uint<LIMBS>], b: &[Uint<LIMBS>]) -> Uint<LIMBS> {
        let (mut low, mut high) = (Uint::ZERO, Uint::ZERO);
        for (a, b) in a.iter().zip(b) {
            let (product, mut carry) = (a.widening_mul(b), Limb::ZERO);
            (low, carry) = low.carrying_add(&product.0, carry);
            (high, carry) = high.carrying_add(&product.1, carry);
            // The high half of a product is below the modulus, so one subtraction undoes an overflow.
            if carry.0 != 0 {
                high = high.wrapping_sub(&self.modulus);
            }
        }
        self.reduce((low, high))
    }
}
