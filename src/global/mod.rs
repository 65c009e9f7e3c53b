//! A curve over a number field at all its primes: its rows, its conductor, and its whole L-function.
//!
//! `curve.rs` has the public calls, and `docs/conductors.md` and `docs/l-functions.md` the methods and the proofs.

mod bad_reduction;
mod candidates;
mod conductor;
mod curve;
mod discriminants;
mod genus;
mod l_function;
mod range;
mod rows;
mod series;
mod unfinished;

pub use bad_reduction::BadReduction;
pub use conductor::{Conductor, ConductorPrime};
pub use l_function::{BadPrime, LFunction};
pub use range::EulerFactors;
pub use rows::{EulerFactor, RowOptions};
pub use unfinished::Unfinished;
#[cfg(feature = "serde")]
pub(crate) use {bad_reduction::Unsettled, l_function::conductor, unfinished::Reached};
