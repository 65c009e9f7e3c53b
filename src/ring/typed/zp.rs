//! `Z_p/p^N` fixed in the type.

use super::shared;
use crate::ring::{Backend, Fixed, Zp};
use crate::support::Result;
use crypto_bigint::modular::{ConstMontyForm, ConstMontyParams, FixedMontyParams};
use crypto_bigint::{NonZero, Uint};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use std::fmt;

/// An integer modulo `P^N`, in `LIMBS` words. A modulus that does not fit is a compile-time error.
///
/// It has the operators of Rust's numbers, by value, by reference and in place, and with an `i64` on either side.
/// As with integers and 0, `/`, `inv` and a negative power panic if the divisor is no unit; `checked_div` and
/// [`inverse`](Self::inverse) do not. It prints and parses in decimal, and parses a fraction too.
///
/// ```
/// use toric_zeta::ring::ConstZp;
/// let seven = ConstZp::<5, 2>::from(7);
/// assert_eq!(seven * seven, ConstZp::from(-1));
/// assert_eq!((1 / seven + 3).to_string(), "21");
/// assert_eq!("1/2".parse(), Ok(ConstZp::<5, 2>::from(13)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ConstZp<const P: u64, const N: u32, const LIMBS: usize = 1>(Uint<LIMBS>);

impl<const P: u64, const N: u32, const LIMBS: usize> ConstZp<P, N, LIMBS> {
    const MODULUS: NonZero<Uint<LIMBS>> = {
        let (mut power, mut digits) = (Uint::ONE, 0);
        while digits < N {
            power =
                power.checked_mul(&Uint::<1>::from_u64(P)).expect_copied("P^N does not fit in LIMBS words");
            digits += 1;
        }
        power.to_nz().expect_copied("P is not 0")
    };

    /// The arithmetic modulo `P^N`. Each use is compiled with its constants in place.
    pub(super) const ARITHMETIC: ConstBackend<P, N, LIMBS> = ConstBackend(Fixed::of(&Self::MODULUS));

    /// The ring of these values, for the generic algorithms.
    ///
    /// # Errors
    /// If `P` is no prime or `N` is 0.
    pub fn ring() -> Result<Zp<ConstBackend<P, N, LIMBS>>> {
        Self::shared_ring().clone()
    }

    pub(super) fn shared_ring() -> &'static Result<Zp<ConstBackend<P, N, LIMBS>>> {
        shared(|| Zp::new(P, N))
    }

    /// The inverse, unless `P` divides this number.
    pub fn inverse(&self) -> Option<Self> {
        match P % 2 {
            1 if N > 0 => self
                .in_montgomery_form()
                .invert_vartime()
                .into_option()
                .map(|inverse| Self(inverse.retrieve())),
            _ => self.0.invert_mod(&Self::MODULUS).into_option().map(Self),
        }
    }

    fn in_montgomery_form(&self) -> ConstMontyForm<Montgomery<P, N, LIMBS>, LIMBS> {
        ConstMontyForm::new(&self.0)
    }

    #[inline(always)]
    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::ARITHMETIC.add(self, other)
    }

    #[inline(always)]
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::ARITHMETIC.sub(self, other)
    }

    #[inline(always)]
    pub(super) fn times(&self, other: &Self) -> Self {
        Self::ARITHMETIC.mul(self, other)
    }
}

/// `P^N` as a modulus for crypto-bigint's Montgomery forms. They need it odd, and serve only then.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Montgomery<const P: u64, const N: u32, const LIMBS: usize>;

impl<const P: u64, const N: u32, const LIMBS: usize> ConstMontyParams<LIMBS> for Montgomery<P, N, LIMBS> {
    const LIMBS: usize = LIMBS;
    const PARAMS: FixedMontyParams<LIMBS> = {
        let odd = ConstZp::<P, N, LIMBS>::MODULUS.as_ref().bitor(&Uint::ONE);
        FixedMontyParams::new_vartime(odd.to_odd().expect_copied("its last bit is set"))
    };
}

impl<const P: u64, const N: u32, const LIMBS: usize> From<i64> for ConstZp<P, N, LIMBS> {
    #[inline(always)]
    fn from(value: i64) -> Self {
        let size = value.unsigned_abs();
        let size = Self(Uint::from_u64(const { P.checked_pow(N) }.map_or(size, |modulus| size % modulus)));
        if value < 0 { Self(Uint::ZERO).minus(&size) } else { size }
    }
}

fn to_integer<const LIMBS: usize>(a: &Uint<LIMBS>) -> BigUint {
    BigUint::new(a.as_words().iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

impl<const P: u64, const N: u32, const LIMBS: usize> From<&BigInt> for ConstZp<P, N, LIMBS> {
    fn from(value: &BigInt) -> Self {
        Self::ARITHMETIC.decode(&value.mod_floor(&to_integer(&Self::MODULUS).into()).to_u64_digits().1)
    }
}

/// The representative in `[0, P^N)`.
impl<const P: u64, const N: u32, const LIMBS: usize> From<ConstZp<P, N, LIMBS>> for BigUint {
    fn from(value: ConstZp<P, N, LIMBS>) -> Self {
        to_integer(&value.0)
    }
}

/// The representative in `[0, P^N)`.
impl<const P: u64, const N: u32, const LIMBS: usize> From<ConstZp<P, N, LIMBS>> for BigInt {
    fn from(value: ConstZp<P, N, LIMBS>) -> Self {
        BigUint::from(value).into()
    }
}

impl<const P: u64, const N: u32, const LIMBS: usize> fmt::Display for ConstZp<P, N, LIMBS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        to_integer(&self.0).fmt(f)
    }
}

/// The backend whose residues are [`ConstZp`]. It serves the moduli up to `P^N`.
#[derive(Clone, Copy, Debug)]
pub struct ConstBackend<const P: u64, const N: u32, const LIMBS: usize = 1>(Fixed<LIMBS>);

impl<const P: u64, const N: u32, const LIMBS: usize> Backend for ConstBackend<P, N, LIMBS> {
    type Residue = ConstZp<P, N, LIMBS>;
    const NAME: &'static str = "const";

    fn new(modulus: &[u64]) -> Option<Self> {
        let fixed = Fixed::new(modulus)?;
        (fixed.div_rem(&Self::Residue::MODULUS).1 == Uint::ZERO).then_some(Self(fixed))
    }

    #[inline]
    fn decode(&self, words: &[u64]) -> Self::Residue {
        ConstZp(self.0.decode(words))
    }

    #[inline]
    fn encode(&self, a: &Self::Residue, words: &mut [u64]) {
        self.0.encode(&a.0, words);
    }

    #[inline(always)]
    fn add(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        ConstZp(self.0.add(&a.0, &b.0))
    }

    #[inline(always)]
    fn sub(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        ConstZp(self.0.sub(&a.0, &b.0))
    }

    #[inline(always)]
    fn mul(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        ConstZp(self.0.mul(&a.0, &b.0))
    }

    #[inline]
    fn div_rem(&self, a: &Self::Residue) -> (Self::Residue, Self::Residue) {
        let (quotient, rest) = self.0.div_rem(&a.0);
        (ConstZp(quotient), ConstZp(rest))
    }

    #[inline]
    fn is_zero(&self, a: &Self::Residue) -> bool {
        self.0.is_zero(&a.0)
    }

    #[inline(always)]
    fn dot(&self, a: &[Self::Residue], b: &[Self::Residue]) -> Self::Residue {
        ConstZp(self.0.dot_of(a.iter().zip(b).map(|(a, b)| (&a.0, &b.0))))
    }
}
