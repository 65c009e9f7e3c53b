//! A curve over a number field at all its primes: the true factors, the conductor, and the whole L-function.
//!
//! `docs/l-functions.md` has the method and the proofs.

mod candidates;
mod conductor;
mod discs;
mod fibre;
mod l_function;
mod local;
mod minimal;
mod primes;
mod residue_curve;
mod rows;
mod series;
mod suspects;
mod tate;
mod unfinished;

pub use conductor::BadReduction;
pub use l_function::{BadPrime, LFunction};
pub use unfinished::Unfinished;
#[cfg(feature = "serde")]
pub(crate) use {conductor::Unsettled, l_function::conductor, unfinished::Reached};
