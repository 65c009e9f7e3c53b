//! The places of a plane curve where its equation is singular or infinite, in every characteristic.
//!
//! From them come the exact genus, and an exact test of absolute irreducibility.

mod branches;
pub(super) mod components;
mod expansion;
mod fields;
mod points;
mod singular;

pub(crate) use branches::Branch;
pub(crate) use fields::{Residue, ResidueField};
pub(crate) use points::Point;
pub use singular::SingularPoint;

use super::Equation;
use super::smoothness::slice;
use crate::algebra::laurent::LaurentRing;
use crate::algebra::resultant::resultant;
use crate::algebra::univariate::Univariate;
use crate::ring::{FieldElement, Finite, FiniteField};
use crate::support::error::{Error, Result, ensure};
use crate::support::limits;
use std::cell::Cell;

type Polynomial = Vec<FieldElement>;

/// An absolutely irreducible equation that is separable in `y`, with its special points in `P¹ × P¹`.
#[derive(Debug)]
pub(crate) struct Normalisation {
    pub(crate) field: FiniteField,
    /// A polynomial with no monomial factor.
    pub(crate) equation: Equation,
    /// The resultant of `f` and `f_y` in `y`.
    pub(crate) discriminant: Polynomial,
    /// The singular affine points, and those at which `x` or `y` is infinite.
    pub(crate) points: Vec<Point>,
    pub(crate) genus: usize,
}

/// Bounds the search, in products of two words, and lets its caller cancel it.
pub(crate) struct Work<'a> {
    done: Cell<f64>,
    pause: &'a dyn Fn() -> Result<()>,
}

impl<'a> Work<'a> {
    pub(crate) fn new(pause: &'a dyn Fn() -> Result<()>) -> Self {
        Self { done: Cell::new(0.0), pause }
    }

    /// To be called before some monomials are expanded at a place.
    pub(crate) fn expand(&self, branch: &Branch, terms: usize, monomials: usize) -> Result<()> {
        self.spend((terms as f64).powi(2) * (monomials + 40) as f64 / 4.0, branch.field().absolute_degree())
    }

    /// To be called before `products` products in a field of this degree over the prime field.
    fn spend(&self, products: f64, degree: usize) -> Result<()> {
        let degree = degree as f64;
        self.done.set(self.done.get() + products * (40.0 + degree * degree.min(50.0)));
        if self.done.get() > limits::PLACES {
            return Err(Error::limit(
                "the equation is too large or too singular: the search for its places is past the limit",
            ));
        }
        (self.pause)()
    }
}

/// The coefficient of each power of `y`.
pub(crate) fn rows(field: &FiniteField, f: &Equation) -> Vec<Polynomial> {
    (0..=f.highest()[1]).map(|j| slice(field, f, 1, j)).collect()
}

/// The resultant in `y` of `f` and its derivative in `variable`.
fn with_derivative(field: &FiniteField, f: &Equation, variable: usize) -> Polynomial {
    let derivative = LaurentRing::new(field.clone()).derivative(f, variable);
    if derivative.terms().len() == 0 {
        Vec::new()
    } else {
        resultant(field, rows(field, f), rows(field, &derivative))
    }
}

impl Normalisation {
    /// For a polynomial in both variables with no monomial factor, and with `f_y ≠ 0`.
    pub(crate) fn new(field: &FiniteField, equation: Equation, work: &Work<'_>) -> Result<Self> {
        let [width, height] = equation.highest().map(|degree| degree as f64);
        let degree = 2.0 * width * height + 1.0;
        work.spend(height * height * degree * degree.min(400.0) / 40.0 + degree * degree, field.degree())?;
        components::require_no_lines(field, &equation)?;
        let discriminant = with_derivative(field, &equation, 1);
        if discriminant.is_empty() {
            return Err(components::inseparable(field, &equation));
        }
        let mut curve = Self { field: field.clone(), equation, discriminant, points: Vec::new(), genus: 0 };
        curve.points = curve.special_points(work)?;
        // The form dx/f_y has no zero or pole at any other place.
        let canonical: i64 = curve.branches().map(|branch| branch.degree() as i64 * branch.form_order).sum();
        ensure(canonical % 2 == 0, "a canonical divisor has odd degree")?;
        components::require_one(&curve, canonical / 2 + 1, work)?;
        curve.genus = (canonical / 2 + 1) as usize;
        Ok(curve)
    }

    /// The places at the special points.
    pub(crate) fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.points.iter().flat_map(|point| &point.branches)
    }

    /// The *ends*: all places at which `x` or `y` has a pole, or `f_y` vanishes. Elsewhere the curve is étale over the `x`-line.
    pub(crate) fn ends(&self, work: &Work<'_>) -> Result<Vec<Branch>> {
        let ramified = self.ramified_points(work)?.into_iter().flat_map(|point| point.branches);
        Ok(self.branches().cloned().chain(ramified).collect())
    }

    fn polynomials(&self) -> Univariate<'_, FiniteField> {
        Univariate(&self.field)
    }
}
