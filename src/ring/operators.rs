//! Rings made of any type with arithmetic operators.

use super::{Field, LocalRing, Ring};
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, Zero};
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::Sub;

/// The ring of all values of a num-traits type, such as `BigInt` or [`ConstZq`](super::ConstZq).
///
/// `from_i64` must succeed on every integer.
#[derive(Clone, Copy, Debug)]
pub struct Operators<T>(PhantomData<fn() -> T>);

/// The field of rational numbers. Build it with `Rationals::default()`.
pub type Rationals = Operators<BigRational>;

impl<T> Default for Operators<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T> Ring for Operators<T>
where
    T: Zero + One + Sub<Output = T> + FromPrimitive + Clone + PartialEq + Debug + Send + Sync,
{
    type Element = T;

    fn integer(&self, value: i64) -> T {
        T::from_i64(value).expect("every integer has an image in a ring")
    }

    fn add(&self, a: &T, b: &T) -> T {
        a.clone() + b.clone()
    }

    fn sub(&self, a: &T, b: &T) -> T {
        a.clone() - b.clone()
    }

    fn mul(&self, a: &T, b: &T) -> T {
        a.clone() * b.clone()
    }

    fn zero(&self) -> T {
        T::zero()
    }

    fn one(&self) -> T {
        T::one()
    }

    fn is_zero(&self, a: &T) -> bool {
        a.is_zero()
    }
}

impl LocalRing for Rationals {
    fn inverse(&self, a: &BigRational) -> Option<BigRational> {
        (!a.is_zero()).then(|| a.recip())
    }
}

impl Field for Rationals {}
