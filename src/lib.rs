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
//! The method is the p-adic algorithm of Castryck, Denef and Vercauteren for curves that are
//! nondegenerate with respect to their Newton polygon. [`Curve`] finds such a model by itself.
//! Each part of the algorithm is also public, over a ring of your choice:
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

pub mod backend;
#[cfg(feature = "serde")]
pub mod batch;
pub mod cohomology;
mod coordinate_ring;
mod cost;
mod curve;
mod error;
pub mod hensel;
mod kernel;
pub mod laurent;
mod limits;
mod matrix;
mod memory;
mod monitor;
pub mod nullstellensatz;
mod options;
mod parallel;
pub mod polytope;
pub mod ring;
mod svg;
mod text;
mod univariate;
mod zeta;

pub use curve::{Curve, EulerFactor, Faces, Model, RationalCurve};
pub use error::{Error, ErrorKind, Result};
pub use monitor::{Progress, Stage};
pub use num_bigint::{BigInt, BigUint};
pub use options::{BackendChoice, Method, Options};
pub use zeta::{Plan, RationalFunction, Solution, ZetaFunction};
