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

mod conway;
mod fast;
mod finite_field;
mod inline;
pub mod laws;
mod operators;
pub(crate) mod row;
mod series;
pub(crate) mod sliding;
mod traits;
mod typed;
mod zp;
mod zq;

pub use finite_field::{FieldElement, FiniteField, ModulusSource};
pub(crate) use inline::Inline;
pub use operators::{Operators, Rationals};
pub use row::{Row, Sum};
pub use series::TruncatedSeries;
pub use traits::{AdicRing, Field, LocalRing, Ring, Unramified, ValuationRing};
pub use typed::{ConstBackend, ConstModulus, ConstZp, ConstZq};
pub use zp::Zp;
pub use zq::{Coordinates, Storage, Zq};
