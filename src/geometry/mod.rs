//! Polytopes, the Nullstellensatz, and coordinate rings.

pub(crate) mod coordinate_ring;
pub mod nullstellensatz;
pub mod polytope;

pub(crate) use coordinate_ring::{CoordinateRing, Element, Function};
pub(crate) use polytope::{Edge, Polygon, Polytope, Unimodular, check_exponents, convex_hull, reduced_frame};
