//! Exact tests for singular points, by resultants.

use super::Equation;
use super::places::fibre_above;
use crate::algebra::bivariate::{self, rows, slice};
use crate::algebra::{Extension, LaurentRing, Univariate};
use crate::geometry::{Edge, Unimodular, convex_hull, reduced_frame};
use crate::ring::{FieldElement, Finite, FiniteField, LocalRing, Residue, ResidueField, Ring, Row};
use crate::support::{Result, Work, sort};

/// The polynomial of `f` along an edge, from its start.
pub(crate) fn edge_polynomial(field: &FiniteField, f: &Equation, edge: &Edge) -> Vec<FieldElement> {
    let entry = |steps: i64| f.coefficient(edge.point(steps)).cloned().unwrap_or_else(|| field.zero());
    Univariate(field).trimmed((0..=edge.length).map(entry).collect())
}

/// The polynomial whose roots are the singular points of `f` on the line `variable = 0`.
pub(crate) fn axis_singularities(field: &FiniteField, f: &Equation, variable: usize) -> Vec<FieldElement> {
    let (polynomials, on_axis) = (Univariate(field), slice(field, f, variable, 0));
    polynomials
        .gcd(&polynomials.gcd(&on_axis, &polynomials.derivative(&on_axis)), &slice(field, f, variable, 1))
}

/// What is wrong with a curve in the torus.
#[derive(Clone)]
pub(crate) enum Singularity {
    RepeatedFactor,
    /// A rational singular point.
    Point([FieldElement; 2]),
    /// There are singular points where this monomial is a root of this polynomial.
    Above([i64; 2], Vec<FieldElement>),
}

/// A polynomial that vanishes at the `x` of every singular point of `f`. It is zero only if `f` is reducible.
pub(crate) fn singular_abscissas(
    field: &FiniteField,
    f: &Equation,
    work: &Work,
) -> Result<Vec<FieldElement>> {
    let (ring, polynomials) = (LaurentRing::new(field.clone()), Univariate(field));
    let [f_x, f_y] = [0, 1].map(|variable| ring.derivative(f, variable));
    let with = |g: &Equation| bivariate::resultant(field, f, g, work);
    let discriminant = with(&f_y)?;
    if !discriminant.is_empty() {
        let repeated = polynomials.long_gcd(&discriminant, &polynomials.derivative(&discriminant), work)?;
        let has_units = Row::new(field, 0, repeated.clone()).coefficients().len() > 1;
        return Ok(if has_units { polynomials.long_gcd(&repeated, &with(&f_x)?, work)? } else { repeated });
    }
    // A factor is repeated, or is a polynomial in y^p. Each simple factor spoils at most one further direction.
    for power in 0..3 {
        let found = with(&ring.add(&f_y, &f_x.shifted([power, 0])))?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    Ok(Vec::new())
}

/// The polynomial whose roots are the `y` of the singular points of `f` at which `x` is the generator of `above`.
pub(crate) fn singular_ordinates(above: &ResidueField, f: &Equation) -> Vec<Residue> {
    let ring = LaurentRing::new(above.base.clone());
    let fibres = [&ring.derivative(f, 1), f, &ring.derivative(f, 0)]
        .map(|g| fibre_above(above, &rows(&above.base, g)));
    fibres.iter().fold(Vec::new(), |common, fibre| Univariate(above).gcd(fibre, &common))
}

/// The singularities of `f` in the torus. Its Newton polygon is no segment.
pub(crate) fn torus_singularity(
    field: &FiniteField,
    f: &Equation,
    work: &Work,
) -> Result<Option<Singularity>> {
    let frame = reduced_frame(&convex_hull(&f.support()));
    let f = f.moved(|exponent| frame.apply(exponent)).cleared();
    bivariate::price_resultant(field, &f, work)?;
    let abscissas = Row::new(field, 0, singular_abscissas(field, &f, work)?);
    match abscissas.coefficients().len() {
        0 => return Ok(Some(Singularity::RepeatedFactor)),
        1 => return Ok(None),
        _ => {}
    }
    let mut factors = Univariate(field).metered_factors(abscissas.coefficients(), work)?;
    sort::by_key(&mut factors, Vec::len);
    let mut singular = vec![field.one()];
    for factor in factors {
        let above = Extension::new(field.clone(), factor);
        work.euclid(3 * (f.highest()[1] as usize + 1), above.absolute_degree())?;
        let ordinates = Row::new(&above, 0, singular_ordinates(&above, &f)).coefficients;
        if ordinates.is_empty() {
            return Ok(Some(Singularity::RepeatedFactor));
        } else if ordinates.len() == 1 {
            continue;
        } else if above.degree() == 1
            && let Some(y) = Univariate(field).root(&ordinates.concat(), work)?
            && let Some(point) = before(field, frame, [&above.generator()[0], &y])
        {
            return Ok(Some(Singularity::Point(point)));
        }
        singular = Univariate(field).mul(&singular, above.modulus());
    }
    Ok((singular.len() > 1).then(|| Singularity::Above(frame.inverse().apply([1, 0]), singular)))
}

/// A point of the torus, in the coordinates before `frame`.
fn before(field: &FiniteField, frame: Unimodular, [x, y]: [&FieldElement; 2]) -> Option<[FieldElement; 2]> {
    let power = |a: &FieldElement, e: i64| {
        Some(field.pow(&if e < 0 { field.inverse(a)? } else { a.clone() }, e.unsigned_abs()))
    };
    let value = |[i, j]: [i64; 2]| Some(field.mul(&power(x, i)?, &power(y, j)?));
    Some([value(frame.apply([1, 0]))?, value(frame.apply([0, 1]))?])
}
