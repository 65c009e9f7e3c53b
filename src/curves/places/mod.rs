//! The places of a plane curve where its equation is singular or infinite, in every characteristic.
//!
//! From them come the exact genus, and an exact test of absolute irreducibility.

mod branches;
pub(crate) mod components;
mod expansion;
mod fields;
mod points;
mod singular;

pub(crate) use branches::Branch;
pub(crate) use points::Point;
pub(crate) use points::fibre_above;
pub use singular::SingularPoint;

use super::Equation;
use crate::algebra::bivariate::{self, rows, with_derivative};
use crate::algebra::{Poly, Univariate};
use crate::ring::{Finite, FiniteField, Residue, ResidueField, Ring};
use crate::support::{Result, Work, ensure};

/// An absolutely irreducible equation that is separable in `y`, with its special points in `P¹ × P¹`.
#[derive(Debug)]
pub(crate) struct Normalisation {
    pub(crate) field: FiniteField,
    /// A polynomial with no monomial factor.
    pub(crate) equation: Equation,
    /// The resultant of `f` and `f_y` in `y`.
    pub(crate) discriminant: Poly<FiniteField>,
    /// The singular affine points, and those at which `x` or `y` is infinite.
    pub(crate) points: Vec<Point>,
    pub(crate) genus: usize,
}

/// To be called before some monomials are expanded at a place.
pub(crate) fn price_expansion(work: &Work, branch: &Branch, terms: usize, monomials: usize) -> Result<()> {
    /// Newton's iteration for the place takes about as many products of series as this many monomials.
    const NEWTON: usize = 40;
    work.spend((terms as f64).powi(2) * (monomials + NEWTON) as f64 / 4.0, branch.field().absolute_degree())
}

/// The degrees of the places of an irreducible `f` at an affine point, which may not lie on it.
pub(crate) fn degrees_at(
    f: &Equation,
    field: &ResidueField,
    point: &[Residue; 2],
    work: &Work,
) -> Result<Vec<usize>> {
    if let Some(axis) = (0..2).find(|axis| f.highest()[1 - axis] == 0) {
        let value = field.evaluate(&bivariate::slice(&field.base, f, 1 - axis, 0), &point[axis]);
        return Ok(field.is_zero(&value).then_some(field.degree()).into_iter().collect());
    }
    let local = branches::Local::at(field, f, &point.clone().map(Some), work)?;
    Ok(branches::branches(local, f.highest(), work)?.iter().map(Branch::degree).collect())
}

impl Normalisation {
    /// For a polynomial in both variables with no monomial factor, and with `f_y ≠ 0`.
    pub(crate) fn new(field: &FiniteField, equation: Equation, work: &Work) -> Result<Self> {
        bivariate::price_resultant(field, &equation, work)?;
        components::require_no_lines(field, &equation)?;
        let discriminant = with_derivative(field, &equation, 1, work)?;
        if discriminant.is_empty() {
            return Err(components::inseparable(field, &equation, work));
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

    /// The monic factor of the discriminant in `y` that the singular points give, where `x` is finite.
    pub(crate) fn singular_part(&self) -> Poly<FiniteField> {
        let (ring, height, mut product) =
            (self.polynomials(), self.equation.highest()[1], vec![self.field.one()]);
        for point in &self.points {
            let [Some(x), y] = &point.coordinates else { continue };
            // The form dx/f_y of the point's own chart has as many poles there as twice the genus that is lost.
            let order = |branch: &Branch| {
                branch.form_order + if y.is_none() { (height - 2) * branch.orders[1] } else { 0 }
            };
            let poles: i64 =
                point.branches.iter().map(|branch| -order(branch) * branch.degree() as i64).sum();
            let factor = fields::minimal_polynomial(&point.field, x);
            product = (0..poles / (factor.len() as i64 - 1))
                .fold(product, |product, _| ring.mul(&product, &factor));
        }
        product
    }

    fn polynomials(&self) -> Univariate<'_, FiniteField> {
        Univariate(&self.field)
    }
}
