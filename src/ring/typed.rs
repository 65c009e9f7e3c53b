//! Rings fixed in the type, with operators.

use super::zp::centred;
use super::{FiniteField, Storage, Zp, Zq};
use crate::ring::backend::{Backend, Fixed};
use crate::support::error::Result;
use crypto_bigint::{NonZero, Uint};
use generic_array::{ArrayLength, GenericArray};
use num_traits::{FromPrimitive, One, Zero};
use std::fmt::Debug;
use std::ops::{Add, Deref, DerefMut, Mul, Neg, Sub};
use typenum::Unsigned;

/// An integer modulo `P^N`, in `LIMBS` words. A modulus that does not fit is a compile-time error.
///
/// ```
/// use toric_zeta::ring::ConstZp;
/// let seven = ConstZp::<5, 2>::from(7);
/// assert_eq!(seven * seven, ConstZp::from(-1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// The ring of these values, for the generic algorithms.
    ///
    /// # Errors
    /// If `P` is no prime or `N` is 0.
    pub fn ring() -> Result<Zp<ConstBackend<P, N, LIMBS>>> {
        Zp::new(P, N)
    }
}

impl<const P: u64, const N: u32, const LIMBS: usize> From<i64> for ConstZp<P, N, LIMBS> {
    fn from(value: i64) -> Self {
        let size = Self(Uint::<LIMBS>::from_u64(value.unsigned_abs()).rem_vartime(&Self::MODULUS));
        if value < 0 { -size } else { size }
    }
}

impl<const P: u64, const N: u32, const LIMBS: usize> Add for ConstZp<P, N, LIMBS> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.add_mod(&other.0, &Self::MODULUS))
    }
}

impl<const P: u64, const N: u32, const LIMBS: usize> Sub for ConstZp<P, N, LIMBS> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.sub_mod(&other.0, &Self::MODULUS))
    }
}

impl<const P: u64, const N: u32, const LIMBS: usize> Mul for ConstZp<P, N, LIMBS> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0.mul_mod_vartime(&other.0, &Self::MODULUS))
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

    fn decode(&self, words: &[u64]) -> Self::Residue {
        ConstZp(self.0.decode(words))
    }

    fn encode(&self, a: &Self::Residue, words: &mut [u64]) {
        self.0.encode(&a.0, words);
    }

    fn add(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        ConstZp(self.0.add(&a.0, &b.0))
    }

    fn sub(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        ConstZp(self.0.sub(&a.0, &b.0))
    }

    fn mul(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        ConstZp(self.0.mul(&a.0, &b.0))
    }

    fn div_rem(&self, a: &Self::Residue) -> (Self::Residue, Self::Residue) {
        let (quotient, rest) = self.0.div_rem(&a.0);
        (ConstZp(quotient), ConstZp(rest))
    }
}

/// A field modulus fixed in a type.
pub trait ConstModulus: Copy + Eq + Debug + Send + Sync + 'static {
    /// The degree, as a typenum number.
    type Degree: ArrayLength + Debug + Eq;
    /// The coefficients below the leading 1, constant term first.
    const COEFFICIENTS: &'static [u64];
}

/// An element of `Z_q/P^N`, with its coordinates in an array on the stack.
///
/// ```
/// use toric_zeta::ring::{ConstModulus, ConstZq};
/// #[derive(Clone, Copy, Debug, PartialEq, Eq)]
/// struct Gauss;
/// impl ConstModulus for Gauss {
///     type Degree = typenum::U2;
///     const COEFFICIENTS: &[u64] = &[1, 0];
/// }
/// type Element = ConstZq<3, 10, Gauss>;
/// assert_eq!(Element::generator() * Element::generator(), Element::from(-1));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConstZq<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize = 1>(
    GenericArray<ConstZp<P, N, LIMBS>, M::Degree>,
);

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> ConstZq<P, N, M, LIMBS> {
    const DEGREE: usize = {
        assert!(
            M::Degree::USIZE == M::COEFFICIENTS.len() && M::Degree::USIZE > 0,
            "Degree must count COEFFICIENTS"
        );
        M::Degree::USIZE
    };

    /// The ring of these values, for the generic algorithms.
    ///
    /// # Errors
    /// If `P` is no prime, `N` is 0, or the modulus is reducible.
    pub fn ring() -> Result<Zq<ConstBackend<P, N, LIMBS>, Self>> {
        Zq::new(&FiniteField::with_modulus(P, &[M::COEFFICIENTS, &[1]].concat())?, N)
    }

    /// The root of the lifted modulus.
    pub fn generator() -> Self {
        Self::one().times_generator()
    }

    fn times_generator(mut self) -> Self {
        self.rotate_right(1);
        let leading = std::mem::replace(&mut self[0], ConstZp::zero());
        let modulus = M::COEFFICIENTS.iter().map(|c| ConstZp::from(centred(c % P, P)));
        self.iter().zip(modulus).map(|(&a, c)| a - leading * c).collect()
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Storage<ConstZp<P, N, LIMBS>>
    for ConstZq<P, N, M, LIMBS>
{
    const LENGTH: Option<usize> = Some(Self::DEGREE);
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Deref for ConstZq<P, N, M, LIMBS> {
    type Target = [ConstZp<P, N, LIMBS>];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> DerefMut for ConstZq<P, N, M, LIMBS> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// Takes the coordinates in order, and zeros for any that are missing.
impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> FromIterator<ConstZp<P, N, LIMBS>>
    for ConstZq<P, N, M, LIMBS>
{
    fn from_iter<I: IntoIterator<Item = ConstZp<P, N, LIMBS>>>(items: I) -> Self {
        Self(items.into_iter().chain(std::iter::repeat(ConstZp::zero())).take(Self::DEGREE).collect())
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> From<i64> for ConstZq<P, N, M, LIMBS> {
    fn from(value: i64) -> Self {
        std::iter::once(value.into()).collect()
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Add for ConstZq<P, N, M, LIMBS> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.iter().zip(other.iter()).map(|(&a, &b)| a + b).collect()
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Sub for ConstZq<P, N, M, LIMBS> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.iter().zip(other.iter()).map(|(&a, &b)| a - b).collect()
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Mul for ConstZq<P, N, M, LIMBS> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let step = |high: Self, &b: &ConstZp<P, N, LIMBS>| {
            high.times_generator().iter().zip(self.iter()).map(|(&high, &a)| high + a * b).collect()
        };
        other.iter().rev().fold(Self::zero(), step)
    }
}

/// The traits that follow from `From<i64>` and the three operators.
macro_rules! derived_traits {
    ($type:ty, $($generics:tt)*) => {
        impl<$($generics)*> Neg for $type {
            type Output = Self;

            fn neg(self) -> Self {
                Self::zero() - self
            }
        }

        impl<$($generics)*> Zero for $type {
            fn zero() -> Self {
                Self::from(0)
            }

            fn is_zero(&self) -> bool {
                *self == Self::zero()
            }
        }

        impl<$($generics)*> One for $type {
            fn one() -> Self {
                Self::from(1)
            }
        }

        impl<$($generics)*> FromPrimitive for $type {
            fn from_i64(value: i64) -> Option<Self> {
                Some(Self::from(value))
            }

            fn from_u64(value: u64) -> Option<Self> {
                Some(Self::from((value >> 1) as i64) * Self::from(2) + Self::from((value & 1) as i64))
            }
        }
    };
}

derived_traits!(ConstZp<P, N, LIMBS>, const P: u64, const N: u32, const LIMBS: usize);
derived_traits!(ConstZq<P, N, M, LIMBS>, const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize);
