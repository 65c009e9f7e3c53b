//! Rings: the traits that the algorithms are written against, and the rings that come with them.
//!
//! | ring | type |
//! | --- | --- |
//! | `F_q` | [`FiniteField`] |
//! | `Z_p/p^N`, chosen at run time | [`Zp`] |
//! | `Z_q/p^N`, chosen at run time | [`Zq`] |
//! | the same, fixed in the type | [`ConstZp`], [`ConstZq`] |
//! | the same, above a [`Finite`] field of your own | [`Witt`] |
//! | `Q` | [`Rationals`] |
//! | `k[t]/t^N` | [`TruncatedSeries`] |

pub mod backend;
mod conway;
mod elementary;
mod erased;
mod fast;
mod finite_field;
pub(crate) mod flattening;
mod inline;
pub mod laws;
mod operators;
pub(crate) mod presentation;
mod schoolbook;
mod series;
mod sliding;
mod sparse_modulus;
mod storage;
pub(crate) mod teichmuller;
mod typed;
mod unramified;
mod witt;
mod witt_ring;
mod zp;
mod zq;

pub(crate) use crate::algebra::Random;
use crate::algebra::row;
pub use crate::algebra::sliding::{Recurrence, Sliding, Steps};
pub use crate::algebra::{AdicRing, Field, Finite, LocalRing, Ring, Row, Sum, ValuationRing};
pub use crate::support::primality::is_prime;
pub(crate) use backend::{Backend, Big, Fixed, Word};
pub(crate) use erased::ErasedZq;
pub use finite_field::{FieldElement, FiniteField, ModulusSource};
pub(crate) use inline::{INLINE_WORDS, Inline};
pub use operators::{Operators, Rationals};
pub(crate) use presentation::Presentation;
pub use series::TruncatedSeries;
pub use storage::{Coordinates, Storage};
pub use typed::{ConstBackend, ConstModulus, ConstZp, ConstZq};
pub use unramified::Unramified;
pub(crate) use unramified::untwisted;
pub use witt::Witt;
pub use witt_ring::WittRing;
pub(crate) use witt_ring::{conjugated, integer_coefficients, norm, twisted};
pub use zp::Zp;
pub(crate) use zp::centred;
pub use zq::Zq;

/// The residue field of a place or of a prime, as an extension of a finite field.
pub(crate) type ResidueField = crate::algebra::Extension<FiniteField>;
pub(crate) type Residue = Vec<FieldElement>;
