//! Curves in the projective plane.

use super::Equation;
use super::chart::plane_frames;
use super::smoothness::axis_singularities;
use crate::error::Result;
use crate::laurent::LaurentRing;
use crate::polytope::{Polygon, Unimodular};
use crate::ring::{FieldElement, FiniteField, Ring};
use crate::text::write;

/// The total degree of a polynomial.
pub(super) fn degree(f: &Equation) -> i64 {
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

/// The polynomial `f` after each of a fixed list of projective changes, with their descriptions.
///
/// A smooth curve is nondegenerate in the plane once the line at infinity meets it transversally and
/// `(0 : 1 : 0)` is off it. By Bertini's theorem most changes do, unless the field is tiny.
pub(super) fn projective_changes(
    field: &FiniteField,
    f: &Equation,
) -> impl Iterator<Item = (Equation, String)> {
    let (ring, d, mut rng) = (LaurentRing::new(field.clone()), degree(f), fastrand::Rng::with_seed(2));
    let homogeneous = f.moved(|[i, j]| [i, j, d - i - j]);
    let attempt = move |round: usize| {
        // Short descriptions first.
        let mut entry = |_| if round < 8 { field.integer(rng.i64(0..=1)) } else { field.random(&mut rng) };
        let m: [[FieldElement; 3]; 3] = std::array::from_fn(|_| std::array::from_fn(&mut entry));
        let minor =
            |i: usize, j: usize| field.sub(&field.mul(&m[1][i], &m[2][j]), &field.mul(&m[1][j], &m[2][i]));
        if field.is_zero(&field.dot(&m[0], &[minor(1, 2), minor(2, 0), minor(0, 1)])) {
            return None;
        }
        let images = m.map(|row| ring.polynomial([[1, 0], [0, 1], [0, 0]].into_iter().zip(row)));
        let [x, y, z] = images.each_ref().map(write::equation);
        Some((
            ring.substitute(&homogeneous, &images),
            format!("substitute ({x} : {y} : {z}) for (x : y : 1)"),
        ))
    };
    (0..600).filter_map(attempt)
}
