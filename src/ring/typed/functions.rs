//! The functions of [`WittRing`], as methods of [`ConstZp`] and [`ConstZq`].

use super::{ConstBackend, ConstModulus, ConstZp, ConstZq};
use crate::ring::{AdicRing, WittRing, Zp, Zq};

macro_rules! functions {
    ([$($generics:tt)*] $type:ty, $ring:ty, $coordinates:expr) => {
        /// The p-adic functions. Each panics if the type has no [`ring`](Self::ring).
        impl<$($generics)*> $type {
            pub(super) fn the_ring() -> &'static $ring {
                Self::shared_ring().as_ref().unwrap_or_else(|error| panic!("this type is no p-adic ring: {error}"))
            }

            /// The exponent of the greatest power of `P` that divides this number, and `N` for 0.
            pub fn valuation(&self) -> u32 {
                Self::the_ring().valuation(self)
            }

            /// The image under σ, the lift of the `P`-th power. It fixes `Z_p`. All digits are right.
            pub fn frobenius(&self) -> Self {
                Self::the_ring().sigma(std::slice::from_ref(self)).remove(0)
            }

            /// See [`WittRing::teichmuller`].
            pub fn teichmuller(&self) -> Self {
                Self::the_ring().teichmuller(self)
            }

            /// See [`WittRing::norm`].
            pub fn norm(&self) -> ConstZp<P, N, LIMBS> {
                $coordinates(&Self::the_ring().norm(self))[0]
            }

            /// See [`WittRing::trace`].
            pub fn trace(&self) -> ConstZp<P, N, LIMBS> {
                $coordinates(&Self::the_ring().trace(self))[0]
            }

            /// See [`WittRing::sqrt`], which says how many digits are right.
            pub fn sqrt(&self) -> Option<Self> {
                Self::the_ring().sqrt(self)
            }

            /// See [`WittRing::log`].
            pub fn log(&self) -> Option<Self> {
                Self::the_ring().log(self)
            }

            /// See [`WittRing::exp`].
            pub fn exp(&self) -> Option<Self> {
                Self::the_ring().exp(self)
            }
        }
    };
}

functions!(
    [const P: u64, const N: u32, const LIMBS: usize]
    ConstZp<P, N, LIMBS>,
    Zp<ConstBackend<P, N, LIMBS>>,
    std::slice::from_ref
);
functions!(
    [const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize]
    ConstZq<P, N, M, LIMBS>,
    Zq<ConstBackend<P, N, LIMBS>, ConstZq<P, N, M, LIMBS>>,
    std::ops::Deref::deref
);
