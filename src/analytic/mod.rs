//! An L-function from its Euler factors alone: its sign, its values and its zeros. Nothing here knows about curves.
//!
//! [`LSeries::new`] takes a [`FunctionalEquation`] and a source of factors. `docs/l-functions.md` has the formulas.

// Inside, the function is moved so that its centre is 1. It is `Λ(s) = γ(s)·L(s)`, with `Λ(s) = ε·Λ(2 − s)`.

mod conductors;
pub(crate) mod dirichlet;
mod equation;
mod estimate;
mod exponential;
pub(crate) mod gamma;
mod kernel;
mod l_series;
mod samples;
pub(crate) mod search;
mod zeros;

pub use equation::FunctionalEquation;
pub use estimate::{ComplexValue, Real};
pub use l_series::LSeries;
pub use num_complex::Complex64;

#[cfg(test)]
mod tests;
