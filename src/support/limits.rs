//! The limits on input. `docs/limits.md` lists them for users.

pub(crate) const FIELD_DEGREE: usize = 1280;
pub(crate) const FIELD_BITS: usize = 8192;
/// The size of an exponent of a variable.
pub(crate) const EXPONENT: i64 = 10_000;
/// The depth of brackets and signs in an equation.
pub(crate) const NESTING: usize = 200;
/// The bytes of an equation.
pub(crate) const TEXT: usize = 1 << 24;
/// Its tokens.
pub(crate) const TOKENS: usize = 1 << 22;
/// The characters of one word in it.
pub(crate) const WORD: usize = 1000;
/// The steps of its evaluation. Each is about one product of terms.
pub(crate) const STEPS: usize = 1 << 25;
/// The terms of an expanded polynomial.
pub(crate) const TERMS: usize = 200_000;
/// The products of terms formed while an equation is expanded.
pub(crate) const EXPANSION: usize = 5_000_000;
/// The entries of a linear system, or the lattice points scanned in a polytope.
pub(crate) const LINEAR_ALGEBRA: u128 = 100_000_000;
/// The default for the estimated memory in bytes, where the system does not say what it has.
pub(crate) const MEMORY: u64 = 8 << 30;
/// The interior points of a Newton polygon.
pub(crate) const GENUS: usize = 1000;
/// The rows of a chart's strip.
pub(crate) const RANK: usize = 100;
/// The digits of an integer in an equation.
pub(crate) const DIGITS: usize = 100_000;
/// The default for the estimated time on one thread, in seconds.
pub(crate) const SECONDS: f64 = 86_400.0;
/// The default for the estimated seconds of one search for a model or for places.
pub(crate) const SEARCH_SECONDS: f64 = 3.0;

/// The variables of a system, with those that its treatment adds.
pub(crate) const VARIABLES: usize = 32;
/// The variables that a text may declare for one ring, with those of its coefficients.
pub(crate) const RING_VARIABLES: usize = 256;
/// The degree of a number field.
pub(crate) const NUMBER_FIELD_DEGREE: usize = 32;

/// Where to turn with a characteristic that is too large.
pub(crate) const PAST_THE_CHARACTERISTIC: &str =
    "; for an elliptic curve there, PARI's `ellcard` counts the points";
