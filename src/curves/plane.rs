//! Curves in the projective plane.

use super::chart::plane_frames;
use super::smoothness::axis_singularities;
use super::{Equation, NondegenerateCurve, Setting};
use crate::algebra::bivariate::{self, fibre};
use crate::algebra::{LaurentRing, Univariate, minus};
use crate::geometry::{Polygon, Unimodular};
use crate::ring::{FieldElement, FiniteField, LocalRing, Random, Ring};
use crate::support::{Result, Work};
use crate::text::write;

/// The total degree of a polynomial.
pub(crate) fn degree<E>(f: &crate::algebra::laurent::Laurent<E, 2>) -> i64 {
    f.terms().map(|([i, j], _)| i + j).max().unwrap_or(0)
}

/// Monomial coordinates in which the projective closure of `f` is smooth on the three coordinate lines.
pub(super) fn smooth_frame(field: &FiniteField, f: &Equation) -> Result<Option<Unimodular>> {
    let is_smooth = |frame: &Unimodular| {
        let affine = f.moved(|exponent| frame.apply(exponent)).cleared();
        let d = degree(&affine);
        let charts = [affine.moved(|[i, j]| [d - i - j, j]), affine.moved(|[i, j]| [i, d - i - j]), affine];
        // The cheap test first: the three corners have multiplicity at most 1.
        charts.iter().all(|g| g.terms().any(|([i, j], _)| i + j <= 1))
            && charts.iter().all(|g| (0..2).all(|axis| axis_singularities(field, g, axis).len() == 1))
    };
    Ok(plane_frames(&Polygon::hull(&f.support())?).into_iter().find(is_smooth))
}

/// The polynomial `f` with the rows of `matrix`, as forms in `x`, `y` and 1, for its homogeneous coordinates.
fn changed(field: &FiniteField, f: &Equation, matrix: [[FieldElement; 3]; 3]) -> (Equation, String) {
    let (ring, d) = (LaurentRing::new(field.clone()), degree(f));
    let images = matrix.map(|row| ring.polynomial([[1, 0], [0, 1], [0, 0]].into_iter().zip(row)));
    let [x, y, z] = images.each_ref().map(write::equation);
    let step = format!("substitute ({x} : {y} : {z}) for (x : y : 1)");
    (ring.substitute(&f.moved(|[i, j]| [i, j, d - i - j]), &images), step)
}

/// The polynomial `f` after each of a fixed list of projective changes, with their descriptions.
///
/// A smooth curve is nondegenerate in the plane once the line at infinity meets it transversally and
/// `(0 : 1 : 0)` is off it. By Bertini's theorem most changes do, unless the field is tiny.
pub(super) fn projective_changes(
    field: &FiniteField,
    f: &Equation,
) -> impl Iterator<Item = (Equation, String)> {
    let mut rng = fastrand::Rng::with_seed(2);
    let attempt = move |round: usize| {
        // Short descriptions first.
        let mut entry = |_| if round < 8 { field.integer(rng.i64(0..=1)) } else { field.random(&mut rng) };
        let m: [[FieldElement; 3]; 3] = std::array::from_fn(|_| std::array::from_fn(&mut entry));
        let minor =
            |i: usize, j: usize| field.sub(&field.mul(&m[1][i], &m[2][j]), &field.mul(&m[1][j], &m[2][i]));
        field
            .is_unit(&field.dot(&m[0], &[minor(1, 2), minor(2, 0), minor(0, 1)]))
            .then(|| changed(field, f, m))
    };
    (0..600).filter_map(attempt)
}

/// For a quartic that is monic in `y`, the change that puts a rational flex at `(0 : 1 : 0)` with its
/// tangent at infinity. That leaves three rows and two missing points, in place of four and four.
pub(super) fn flex_at_infinity(curve: &NondegenerateCurve, work: &Work) -> Option<(Equation, String)> {
    let (field, f, chart) = (curve.field(), curve.equation(), &curve.chart);
    if degree(f) != 4 || curve.genus() != 3 || chart.rank() != 4 || chart.setting != Setting::Plane {
        return None;
    }
    // The second-order part of f along its tangent. Divided derivatives make it right in characteristic 2.
    let ring = LaurentRing::new(field.clone());
    let [fx, fy] = [0, 1].map(|variable| ring.derivative(f, variable));
    let divided = |v: usize| {
        ring.polynomial(f.terms().map(|(m, c)| {
            (minus(m, [2 - 2 * v as i64, 2 * v as i64]), field.times(c, m[v] * (m[v] - 1) / 2))
        }))
    };
    let squares = [ring.mul(&fy, &fy), ring.mul(&fx, &fy), ring.mul(&fx, &fx)];
    let bending = ring.dot(&[divided(0), ring.neg(&ring.derivative(&fx, 1)), divided(1)], &squares);
    let polynomials = Univariate(field);
    let abscissas = bivariate::resultant(field, f, &bending, work).ok().filter(|found| !found.is_empty())?;
    let x = polynomials.root(&abscissas, work).ok()??;
    let y = polynomials
        .root(&polynomials.gcd(&fibre(field, f, &x), &fibre(field, &bending, &x)), work)
        .ok()??;
    let [slope_x, slope_y] =
        [&fx, &fy].map(|derivative| polynomials.evaluate(&fibre(field, derivative, &x), &y));
    let [off_x, off_y] =
        [field.is_zero(&slope_y), field.is_unit(&slope_y)].map(|across| field.integer(across.into()));
    let last_row = [field.zero(), field.one(), field.zero()];
    Some(changed(field, f, [[slope_y, x, off_x], [field.neg(&slope_x), y, off_y], last_row]))
}
