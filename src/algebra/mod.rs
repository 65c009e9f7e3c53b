//! The traits, and polynomials, matrices and Newton's iteration over any ring that has them.

pub(crate) mod crout;
pub(crate) mod extension;
mod factoring;
pub mod hensel;
pub mod laurent;
pub(crate) mod matrix;
pub(crate) mod resultant;
pub(crate) mod row;
pub(crate) mod sliding;
mod traits;
pub(crate) mod univariate;

pub use crate::kernel::Sum;
pub use row::Row;
pub(crate) use traits::Finite;
pub use traits::{AdicRing, Field, LocalRing, Ring, ValuationRing};

/// `1, a, a², …`, without end.
pub(crate) fn powers<'a, R: Ring>(ring: &'a R, a: &'a R::Element) -> impl Iterator<Item = R::Element> {
    std::iter::successors(Some(ring.one()), move |power| Some(ring.mul(power, a)))
}
