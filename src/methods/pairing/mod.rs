//! What `residues` and `recurrence` share: a basis of `H¹` of any plane curve, and the cup product on it.
//!
//! `docs/residues.md` has the mathematics.

pub(super) mod annulus;
pub(super) mod basis;
pub(super) mod end;
pub(super) mod lattice;
pub(super) mod primitives;
pub(super) mod sheet;
