//! The operators of [`ConstZp`] and [`ConstZq`]. All follow from `plus`, `minus`, `times`, `inverse` and `From`.

use super::{ConstModulus, ConstZp, ConstZq};
use crate::algebra::big_power;
use crate::ring::Operators;
use num_bigint::{BigInt, Sign};
use num_traits::{CheckedDiv, FromPrimitive, Inv, One, Pow, Zero};
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// An operator between `$left` and `$right`, by value and by reference, from its value on two references.
macro_rules! binary {
    ([$($generics:tt)*] $trait:ident::$method:ident($a:ident: $left:ty, $b:ident: $right:ty) -> $out:ty = $value:expr) => {
        impl<$($generics)*> $trait<&$right> for &$left {
            type Output = $out;

            #[inline]
            fn $method(self, $b: &$right) -> $out {
                let $a = self;
                $value
            }
        }

        binary!([$($generics)*] $trait::$method($left, $right) -> $out, through($left, $right));
        binary!([$($generics)*] $trait::$method(&$left, $right) -> $out, through($left, $right));
        binary!([$($generics)*] $trait::$method($left, &$right) -> $out, through($left, $right));
    };
    ([$($generics:tt)*] $trait:ident::$method:ident($own:ty, $other:ty) -> $out:ty, through($left:ty, $right:ty)) => {
        impl<$($generics)*> $trait<$other> for $own {
            type Output = $out;

            #[inline]
            fn $method(self, other: $other) -> $out {
                <&$left as $trait<&$right>>::$method(&self, &other)
            }
        }
    };
}

/// The four operators in place, for each kind of right side.
macro_rules! in_place {
    ($generics:tt $type:ty: $($right:ty),*) => {$(
        in_place!($generics $type, $right, AddAssign::add_assign, add);
        in_place!($generics $type, $right, SubAssign::sub_assign, sub);
        in_place!($generics $type, $right, MulAssign::mul_assign, mul);
        in_place!($generics $type, $right, DivAssign::div_assign, div);
    )*};
    ([$($generics:tt)*] $type:ty, $right:ty, $trait:ident::$method:ident, $operator:ident) => {
        impl<$($generics)*> $trait<$right> for $type {
            #[inline]
            fn $method(&mut self, other: $right) {
                *self = (&*self).$operator(other);
            }
        }
    };
}

/// The four operators with a scalar on either side. `$scale` multiplies by a `ConstZp`.
macro_rules! with_scalar {
    ($generics:tt $type:ty, $scalar:ty, $scale:ident) => {
        binary!($generics Add::add(a: $type, b: $scalar) -> $type = a.plus(&(*b).into()));
        binary!($generics Sub::sub(a: $type, b: $scalar) -> $type = a.minus(&(*b).into()));
        binary!($generics Mul::mul(a: $type, b: $scalar) -> $type = a.$scale(&ConstZp::from(*b)));
        binary!($generics Div::div(a: $type, b: $scalar) -> $type = a.$scale(&ConstZp::from(*b).inv()));
        binary!($generics Add::add(a: $scalar, b: $type) -> $type = b.plus(&(*a).into()));
        binary!($generics Sub::sub(a: $scalar, b: $type) -> $type = <$type>::from(*a).minus(b));
        binary!($generics Mul::mul(a: $scalar, b: $type) -> $type = b.$scale(&ConstZp::from(*a)));
        binary!($generics Div::div(a: $scalar, b: $type) -> $type = b.inv().$scale(&ConstZp::from(*a)));
        in_place!($generics $type: $scalar, &$scalar);
    };
}

/// What takes one number, by value or by reference.
macro_rules! unary {
    ([$($generics:tt)*] $type:ty, $own:ty $(, $lifetime:lifetime)?) => {
        impl<$($lifetime,)? $($generics)*> Neg for $own {
            type Output = $type;

            #[inline]
            fn neg(self) -> $type {
                <$type>::zero() - self
            }
        }

        impl<$($lifetime,)? $($generics)*> Inv for $own {
            type Output = $type;

            fn inv(self) -> $type {
                self.inverse().expect("division by a number that is no p-adic unit")
            }
        }

        impl<$($lifetime,)? E: Into<BigInt>, $($generics)*> Pow<E> for $own {
            type Output = $type;

            fn pow(self, exponent: E) -> $type {
                let (sign, size) = exponent.into().into_parts();
                let base = if sign == Sign::Minus { self.inv() } else { <$type>::clone(&self) };
                big_power(&Operators::default(), &base, &size)
            }
        }

        impl<$($lifetime,)? $($generics)*> Sum<$own> for $type {
            fn sum<I: Iterator<Item = $own>>(terms: I) -> Self {
                terms.fold(Self::zero(), |sum, term| sum + term)
            }
        }

        impl<$($lifetime,)? $($generics)*> Product<$own> for $type {
            fn product<I: Iterator<Item = $own>>(factors: I) -> Self {
                factors.fold(Self::one(), |product, factor| product * factor)
            }
        }
    };
}

macro_rules! number {
    ([$($generics:tt)*] $type:ty, $scale:ident) => {
        binary!([$($generics)*] Add::add(a: $type, b: $type) -> $type = a.plus(b));
        binary!([$($generics)*] Sub::sub(a: $type, b: $type) -> $type = a.minus(b));
        binary!([$($generics)*] Mul::mul(a: $type, b: $type) -> $type = a.times(b));
        binary!([$($generics)*] Div::div(a: $type, b: $type) -> $type = a.times(&b.inv()));
        in_place!([$($generics)*] $type: $type, &$type);
        with_scalar!([$($generics)*] $type, i64, $scale);
        unary!([$($generics)*] $type, $type);
        unary!([$($generics)*] $type, &'a $type, 'a);

        impl<$($generics)*> CheckedDiv for $type {
            fn checked_div(&self, other: &Self) -> Option<Self> {
                Some(self.times(&other.inverse()?))
            }
        }

        impl<$($generics)*> Zero for $type {
            #[inline]
            fn zero() -> Self {
                Self::default()
            }

            #[inline]
            fn is_zero(&self) -> bool {
                *self == Self::default()
            }
        }

        impl<$($generics)*> One for $type {
            #[inline]
            fn one() -> Self {
                Self::from(1)
            }
        }

        impl<$($generics)*> From<BigInt> for $type {
            fn from(value: BigInt) -> Self {
                Self::from(&value)
            }
        }

        impl<$($generics)*> FromPrimitive for $type {
            fn from_i64(value: i64) -> Option<Self> {
                Some(Self::from(value))
            }

            fn from_u64(value: u64) -> Option<Self> {
                Some(Self::from((value >> 1) as i64) * 2 + (value & 1) as i64)
            }
        }
    };
}

number!([const P: u64, const N: u32, const LIMBS: usize] ConstZp<P, N, LIMBS>, times);
number!([const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize] ConstZq<P, N, M, LIMBS>, scaled);
with_scalar!(
    [const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize] ConstZq<P, N, M, LIMBS>, ConstZp<P, N, LIMBS>, scaled
);
