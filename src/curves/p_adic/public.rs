//! Exact polynomials and functions, in the types that a caller sees.

use super::{Exact, Function};
use crate::algebra::{Laurent, LaurentRing};
use crate::number_field::rational;
use crate::ring::{Rationals, Ring};
use num_rational::BigRational;
use std::fmt;

/// A Laurent polynomial in `x` and `y`, and a polynomial in the generator `a`, over the rationals.
pub type Polynomial = Laurent<BigRational, 3>;

/// A rational function of `x` and `y`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaneFunction {
    /// The numerator.
    pub numerator: Polynomial,
    /// The denominator.
    pub denominator: Polynomial,
}

impl PlaneFunction {
    /// The quotient of two polynomials.
    pub fn new(numerator: Polynomial, denominator: Polynomial) -> Self {
        Self { numerator, denominator }
    }

    pub(crate) fn of(function: &Function) -> Self {
        Self::new(published(&function.above), published(&function.below))
    }
}

impl From<Polynomial> for PlaneFunction {
    fn from(numerator: Polynomial) -> Self {
        Self::new(numerator, LaurentRing::new(Rationals::default()).one())
    }
}

/// As [`read_basis`](super::PAdicCurve::read_basis) reads it.
impl fmt::Display for PlaneFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [above, below] = [&self.numerator, &self.denominator]
            .map(|part| part.moved(|[i, j, k]| [j, i, k]).to_text(["y", "x", "a"], ToString::to_string));
        if below == "1" { f.pad(&above) } else { f.pad(&format!("({above})/({below})")) }
    }
}

pub(crate) fn published(f: &Exact) -> Polynomial {
    let terms = f
        .terms()
        .flat_map(|([i, j], number)| number.iter().zip(0..).map(move |(c, k)| ([i, j, k], rational(c))));
    LaurentRing::new(Rationals::default()).polynomial(terms)
}
