//! `Z_q/p^N` fixed in the type.

use super::{ConstBackend, ConstZp, shared};
use crate::ring::schoolbook::Interleaved;
use crate::ring::zp::centred;
use crate::ring::{FiniteField, LocalRing, Ring, Storage, Zq};
use crate::support::Result;
use generic_array::sequence::GenericSequence;
use generic_array::{ArrayLength, GenericArray};
use num_bigint::BigInt;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};
use typenum::Unsigned;

/// From this degree on, a product is left to the ring, which may take it by a transform.
const TRANSFORMED_DEGREE: usize = 48;

/// A field modulus fixed in a type.
pub trait ConstModulus: Copy + Eq + Debug + Send + Sync + 'static {
    /// The degree, as a typenum number.
    type Degree: ArrayLength + Debug + Eq;
    /// The coefficients below the leading 1, constant term first.
    ///
    /// They are residues modulo `P`, and each is lifted to `(−P/2, P/2]`. So at 3 a 2 means −1, and `[1, 2, 0]` gives a
    /// generator with `a³ − a + 1 = 0`.
    const COEFFICIENTS: &'static [u64];
}

/// An element of `Z_q/P^N`, with its coordinates in an array on the stack.
///
/// It behaves as [`ConstZp`] does, and takes one as a scalar. It prints and parses as a polynomial in the generator `a`,
/// and dereferences to its coordinates.
///
/// ```
/// use toric_zeta::ring::{ConstModulus, ConstZp, ConstZq};
/// #[derive(Clone, Copy, Debug, PartialEq, Eq)]
/// struct Gauss;
/// impl ConstModulus for Gauss {
///     type Degree = typenum::U2;
///     const COEFFICIENTS: &[u64] = &[1, 0];
/// }
/// type Element = ConstZq<3, 10, Gauss>;
/// assert_eq!(Element::generator() * Element::generator(), Element::from(-1));
/// let z: Element = "2*a + 1".parse()?;
/// assert_eq!((z.norm(), z + z.frobenius()), (ConstZp::from(5), Element::from(2)));
/// # Ok::<(), toric_zeta::Error>(())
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

    /// The coefficients of the modulus from this one on are 0, up to the leading one.
    const REACH: usize = {
        let mut reach = Self::DEGREE;
        while reach > 0 && M::COEFFICIENTS[reach - 1].is_multiple_of(P) {
            reach -= 1;
        }
        reach
    };

    /// The ring of these values, for the generic algorithms.
    ///
    /// # Errors
    /// If `P` is no prime, `N` is 0, or the modulus is reducible.
    pub fn ring() -> Result<Zq<ConstBackend<P, N, LIMBS>, Self>> {
        Self::shared_ring().clone()
    }

    pub(super) fn shared_ring() -> &'static Result<Zq<ConstBackend<P, N, LIMBS>, Self>> {
        shared(|| Zq::new(&FiniteField::with_modulus(P, &[M::COEFFICIENTS, &[1]].concat())?, N))
    }

    /// The root of the lifted modulus.
    pub fn generator() -> Self {
        Self::from_fn(|i| if Self::DEGREE == 1 { Self::folded(0) } else { i64::from(i == 1).into() })
    }

    /// The inverse, unless `P` divides this element.
    ///
    /// # Panics
    /// If the type has no [`ring`](Self::ring).
    pub fn inverse(&self) -> Option<Self> {
        Self::the_ring().inverse(self)
    }

    #[inline(always)]
    fn from_fn(coordinate: impl FnMut(usize) -> ConstZp<P, N, LIMBS>) -> Self {
        const { assert!(Self::DEGREE > 0) };
        Self(GenericArray::generate(coordinate))
    }

    /// The `c_e` of `a^n = Σ c_e·a^e`.
    #[inline(always)]
    fn folded(e: usize) -> ConstZp<P, N, LIMBS> {
        (-centred(M::COEFFICIENTS[e] % P, P)).into()
    }

    #[inline]
    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::from_fn(|i| self[i].plus(&other[i]))
    }

    #[inline]
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::from_fn(|i| self[i].minus(&other[i]))
    }

    #[inline]
    pub(super) fn scaled(&self, factor: &ConstZp<P, N, LIMBS>) -> Self {
        Self::from_fn(|i| self[i].times(factor))
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        if Self::DEGREE >= TRANSFORMED_DEGREE
            && let Ok(ring) = Self::shared_ring()
        {
            return ring.mul(self, other);
        }
        let (n, mut high, mut product) = (Self::DEGREE, Self::default(), Self::default());
        let reversed = Self::from_fn(|i| other[n - 1 - i]);
        let tail =
            Self::from_fn(|i| Self::REACH.checked_sub(i + 1).map_or_else(ConstZp::default, Self::folded));
        let factors = Interleaved { left: self, right: &reversed, pairs: 1 };
        factors.multiply(&ConstZp::ARITHMETIC, &tail[..Self::REACH], &mut high[..n - 1], &mut product);
        product
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Copy for ConstZq<P, N, M, LIMBS> where
    GenericArray<ConstZp<P, N, LIMBS>, M::Degree>: Copy
{
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Default for ConstZq<P, N, M, LIMBS> {
    #[inline(always)]
    fn default() -> Self {
        Self::from_fn(|_| ConstZp::default())
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Hash for ConstZq<P, N, M, LIMBS> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self[..].hash(state);
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Storage<ConstZp<P, N, LIMBS>>
    for ConstZq<P, N, M, LIMBS>
{
    const LENGTH: Option<usize> = Some(Self::DEGREE);
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Deref for ConstZq<P, N, M, LIMBS> {
    type Target = [ConstZp<P, N, LIMBS>];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> DerefMut for ConstZq<P, N, M, LIMBS> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// Takes the coordinates in order, and zeros for any that are missing.
impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> FromIterator<ConstZp<P, N, LIMBS>>
    for ConstZq<P, N, M, LIMBS>
{
    #[inline]
    fn from_iter<I: IntoIterator<Item = ConstZp<P, N, LIMBS>>>(items: I) -> Self {
        let mut element = Self::default();
        element.iter_mut().zip(items).for_each(|(slot, c)| *slot = c);
        element
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> From<ConstZp<P, N, LIMBS>>
    for ConstZq<P, N, M, LIMBS>
{
    #[inline]
    fn from(value: ConstZp<P, N, LIMBS>) -> Self {
        std::iter::once(value).collect()
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> From<i64> for ConstZq<P, N, M, LIMBS> {
    #[inline]
    fn from(value: i64) -> Self {
        ConstZp::from(value).into()
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> From<&BigInt>
    for ConstZq<P, N, M, LIMBS>
{
    fn from(value: &BigInt) -> Self {
        ConstZp::from(value).into()
    }
}

/// The coordinates, each in `[0, P^N)`.
impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> From<ConstZq<P, N, M, LIMBS>>
    for Vec<BigInt>
{
    fn from(value: ConstZq<P, N, M, LIMBS>) -> Self {
        value.iter().map(|&c| c.into()).collect()
    }
}
