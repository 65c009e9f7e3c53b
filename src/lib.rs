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
//! [`Curve`] takes one equation or a system, singular or not, and chooses the fastest [`Method`] for it.
//! [`RationalCurve`] is a curve over the rationals or a number field. It gives Euler factors over a range of primes, its
//! [`Conductor`], and the whole [`LFunction`]. [`analytic`] makes an L-function of any other Euler product.
//!
//! # Options, plans and errors
//!
//! [`Options`] set limits, force a method or a backend, and take a hook that sees progress and may cancel. A [`Plan`]
//! says what a job would cost before it runs. Every failure is an [`Error`], whose [`ErrorKind`] tells unreadable input
//! from a curve that cannot be treated, a job past a limit, and a cancelled one.
//!
//! ```
//! use std::ops::ControlFlow;
//! use toric_zeta::{Curve, ErrorKind, Method, Options};
//!
//! let curve = Curve::parse("3^40", "y^2 = x^5 + a*x + 1")?;
//! let plan = curve.plan(&Options::default().max_seconds(60.0))?;
//! assert_eq!(plan.method(), Method::Cohomology);
//! println!("about {:.2} s and {} bytes", plan.estimated_seconds(), plan.estimated_bytes());
//! assert_eq!(plan.run()?.zeta.genus(), 2);
//!
//! let kind = |options: Options| curve.zeta_with(&options).unwrap_err().kind();
//! assert_eq!(kind(Options::default().max_memory(1 << 10)), ErrorKind::Limit);
//! assert_eq!(kind(Options::default().progress(|_| ControlFlow::Break(()))), ErrorKind::Cancelled);
//! assert_eq!(Curve::parse("7", "y^2 = x^3 +").unwrap_err().kind(), ErrorKind::Input);
//! assert_eq!(Curve::parse("7", "y^2 = x^2")?.zeta().unwrap_err().kind(), ErrorKind::Curve);
//! # Ok::<(), toric_zeta::Error>(())
//! ```
//!
//! # The framework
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
//! [`frobenius`] gives that matrix for a curve as it is written, on a basis of your choice. [`Curve::compare_backends`]
//! times the backends on your curve.
//!
//! The features are `cli` (the command, on by default), `serde` and `gmp`.

#[cfg(not(target_pointer_width = "64"))]
compile_error!("toric-zeta needs a 64-bit target");

// The layers, lowest first. Each imports only those before it; `tests/suite/layers.rs` checks that.
mod support;

mod kernel;

mod algebra;

pub mod ring;

mod number_field;

mod geometry;

mod text;

mod curves;

mod weil;

mod methods;

mod plan;

mod local;

pub mod analytic;

mod global;

mod output;

/// The matrix of Frobenius of a curve over `Z_q` as it is written, on a basis of your choice.
pub mod frobenius {
    pub use crate::curves::p_adic::{PAdicCurve, PlaneFunction, Polynomial};
    pub use crate::plan::frobenius::{ExactParts, Frobenius};
}

pub use algebra::{hensel, laurent};
pub use analytic::Real;
pub use curves::global::{Known, RationalCurve};
pub use curves::{Curve, Faces, Model, SingularPoint};
pub use geometry::{nullstellensatz, polytope};
pub use global::{
    BadPrime, BadReduction, Conductor, ConductorPrime, EulerFactor, EulerFactors, LFunction, RowOptions,
    Unfinished,
};
pub use local::{FactorKind, IdealFactor, LocalFactor, Proof};
pub use methods::options::{BackendChoice, Options};
pub use methods::{Method, cohomology};
#[doc(hidden)]
pub use methods::{cost::scale_cost_constant, cost::with_scaled_cost, cost_constants};
pub use num_bigint::{BigInt, BigUint};
#[cfg(feature = "serde")]
pub use output::Summary;
pub use output::TraceHistogram;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub use output::store;
#[cfg(feature = "serde")]
pub use output::{batch, euler};
pub use plan::{Comparison, Plan, RangePlan, Scheduler, Solution, Timing, zeta_functions};
pub use ring::backend;
pub use support::error::{Error, ErrorKind, Result, Setting};
#[doc(hidden)]
pub use support::machine::affordable_threads;
pub use support::progress::{Progress, Stage};
pub use weil::{RationalFunction, ZetaFunction};

/// The code in these pages is tested.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/tutorial.md"))]
struct Manual;
