//! Polytopes, the Nullstellensatz, and coordinate rings.

pub(crate) mod coordinate_ring;
pub mod nullstellensatz;
pub mod polytope;
