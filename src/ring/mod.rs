//! Rings: the traits that the algorithms are written against, and the rings that come with them.
//!
//! | ring | type |
//! | --- | --- |
//! | `F_q` | [`FiniteField`] |
//! | `Z_p/p^N`, chosen at run time | [`Zp`] |
//! | `Z_q/p^N`, chosen at run time | [`Zq`] |
//! | the same, fixed in the type | [`ConstZp`], [`ConstZq`] |
//! | `Q` | [`Rationals`] |
//! | `k[t]/t^N` | [`TruncatedSeries`] |

pub mod backend;
mod conway;
pub(crate) mod divisors;
mod erased;
mod fast;
mod finite_field;
pub(crate) mod flattening;
mod inline;
pub mod laws;
pub(crate) mod number_field;
mod operators;
pub(crate) mod prime_ideal;
mod series;
mod sliding;
mod sparse_modulus;
mod storage;
pub(crate) mod teichmuller;
mod typed;
mod unramified;
pub(crate) mod zassenhaus;
mod zp;
mod zq;

pub(crate) use crate::algebra::Finite;
use crate::algebra::row;
pub use crate::algebra::{AdicRing, Field, LocalRing, Ring, Row, Sum, ValuationRing};
pub use crate::support::primality::is_prime;
pub(crate) use erased::ErasedZq;
pub use finite_field::{FieldElement, FiniteField, ModulusSource};
pub(crate) use inline::Inline;
pub use operators::{Operators, Rationals};
pub use series::TruncatedSeries;
pub use storage::{Coordinates, Storage};
pub use typed::{ConstBackend, ConstModulus, ConstZp, ConstZq};
pub use unramified::Unramified;
pub(crate) use unramified::{conjugated, integer_coefficients, norm, twisted, untwisted};
pub use zp::Zp;
pub use zq::Zq;
