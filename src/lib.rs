//! Exact zeta functions of curves over finite fields, in every characteristic.
//!
//! ```
//! use toric_zeta::Curve;
//!
//! let zeta = Curve::parse("3^20", "y^4 + a*x^2*y + x^4 + x*y + a^3*x + 1")?.zeta()?;
//! assert_eq!(zeta.genus(), 3);
//! println!("{} points, and {} on the Jacobian", zeta.points(1), zeta.jacobian_order(1));
//! # Ok::<(), toric_zeta::Error>(())
//! ```
//!
//! [`Curve`] takes any plane equation, singular or not, and chooses the fastest [`Method`] for it. [`RationalCurve`]
//! gives Euler factors over a range of primes.
//!
//! The core is the p-adic algorithm of Castryck, Denef and Vercauteren for curves that are nondegenerate with respect
//! to their Newton polygon. Each part of it is also public, over a ring of your choice:
//!
//! | module | what it gives |
//! | --- | --- |
//! | [`ring`], [`backend`] | the traits, the rings, and the integer arithmetic under them |
//! | [`laurent`], [`polytope`] | Laurent polynomials and lattice polytopes in any dimension |
//! | [`nullstellensatz`] | cofactors with bounded support |
//! | [`hensel`] | Newton's iteration |
//! | [`cohomology`] | a basis of `H¹`, reduction, the lift and the matrix of Frobenius |
//!
//! The features are `cli` (the command, on by default), `serde` and `gmp`.

#[cfg(not(target_pointer_width = "64"))]
compile_error!("toric-zeta needs a 64-bit target");

// The layers, lowest first. Each imports only those before it; `tests/suite/layers.rs` checks that.
mod support;

mod kernel;

mod algebra;

pub mod ring;

mod geometry;

mod text;

mod curves;

mod weil;

mod methods;

mod plan;

mod analytic;

mod global;

mod output;

pub use algebra::{hensel, laurent};
pub use analytic::Real;
pub use curves::global::RationalCurve;
pub use curves::{Curve, Faces, Model, SingularPoint};
pub use geometry::{nullstellensatz, polytope};
pub use global::{BadPrime, BadReduction, LFunction};
pub use methods::options::{BackendChoice, Options};
pub use methods::{Method, cohomology};
pub use num_bigint::{BigInt, BigUint};
#[cfg(feature = "serde")]
pub use output::Summary;
pub use output::TraceHistogram;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub use output::store;
#[cfg(feature = "serde")]
pub use output::{batch, euler};
pub use plan::{
    EulerFactor, EulerFactors, IdealFactor, LocalFactor, Plan, RangePlan, Solution, zeta_functions,
};
pub use ring::backend;
#[doc(hidden)]
pub use support::budget::affordable_threads;
pub use support::error::{Error, ErrorKind, Result};
pub use support::monitor::{Progress, Stage};
pub use weil::{RationalFunction, ZetaFunction};
