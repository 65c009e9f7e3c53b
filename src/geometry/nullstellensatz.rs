//! The effective Nullstellensatz for Newton polytopes, over a field or a discrete valuation ring.
//!
//! Let `Γ` have dimension `n`, and let `f_0, …, f_n` be supported in `Γ`. Suppose that for each face
//! of `Γ`, their parts on that face have no common zero in the torus over the algebraic closure of
//! the residue field. Then every `g` supported in `(n + 1)Γ` is `Σ h_i·f_i`, with each `h_i`
//! supported in `nΓ` (Castryck, Denef and Vercauteren).

use crate::algebra::{Laurent, LaurentRing, Lines, Span, plus};
use crate::geometry::{Polytope, check_exponents};
use crate::ring::{LocalRing, Ring};
use crate::support::{Error, Result, limits};
use std::collections::BTreeMap;

/// Cofactors `h_i`, supported in `D·polytope`, with `Σ h_i·generators[i] = target`.
///
/// ```
/// use toric_zeta::{laurent::LaurentRing, nullstellensatz, polytope::Polytope, ring::{Rationals, Ring}};
/// let ring = LaurentRing::new(Rationals::default());
/// let f = [ring.with_integers([([0], 1), ([2], 1)]), ring.with_integers([([1], 1), ([2], 3)])];
/// let h = nullstellensatz::cofactors(&ring, &Polytope::hull(&[[0], [2]])?, &f, &ring.one())?;
/// assert_eq!(ring.dot(&h, &f), ring.one());
/// # Ok::<(), toric_zeta::Error>(())
/// ```
///
/// # Errors
/// Names the hypothesis that fails: an input error for the count or a support, and a curve error
/// with the smallest face on which the generators have a common zero. Cofactors that are found in
/// spite of such a zero are returned.
pub fn cofactors<R: LocalRing, const D: usize>(
    ring: &LaurentRing<R, D>,
    polytope: &Polytope<D>,
    generators: &[Laurent<R::Element, D>],
    target: &Laurent<R::Element, D>,
) -> Result<Vec<Laurent<R::Element, D>>> {
    check_generators(polytope, generators)?;
    if let Some(point) = target.support().into_iter().find(|&point| !polytope.contains(point, D as u32 + 1)) {
        return Err(Error::input(format!(
            "the target's exponent {point:?} is outside {} times the polytope",
            D + 1
        )));
    }
    let supports = vec![polytope.lattice_points(D as u32)?; D + 1];
    if let Some(found) = cofactors_within(ring, generators, &supports, target)? {
        return Ok(found);
    }
    let face = degenerate_face(ring, polytope, generators)?
        .ok_or_else(|| Error::internal("no cofactors were found"))?;
    Err(Error::curve(format!("the generators have a common zero on the face with vertices {face:?}")))
}

/// The corollary for one polynomial: cofactors with `1 = h_0·f + Σ h_i·x_i·∂f/∂x_i`, supported in
/// `D` times the Newton polytope of `f`.
///
/// # Errors
/// If the Newton polytope does not have dimension `D` or does not contain the origin, or if `f` is
/// degenerate and has no such cofactors.
pub fn certificate<R: LocalRing, const D: usize>(
    ring: &LaurentRing<R, D>,
    f: &Laurent<R::Element, D>,
) -> Result<Vec<Laurent<R::Element, D>>> {
    let polytope = Polytope::hull(&f.support())?;
    if !polytope.contains([0; D], 1) {
        return Err(Error::input("the Newton polytope does not contain the origin"));
    }
    cofactors(ring, &polytope, &with_derivatives(ring, f), &ring.one())
}

/// `f` and each `x_i·∂f/∂x_i`: the generators whose common zeros make `f` degenerate.
pub fn with_derivatives<R: Ring, const D: usize>(
    ring: &LaurentRing<R, D>,
    f: &Laurent<R::Element, D>,
) -> Vec<Laurent<R::Element, D>> {
    std::iter::once(f.clone()).chain((0..D).map(|variable| ring.log_derivative(f, variable))).collect()
}

/// The vertices of a smallest face on which the generators have a common zero in the torus, modulo
/// the maximal ideal. `None` if the theorem's hypothesis holds.
///
/// Only residues matter, so every lift of a nondegenerate polynomial with the same polytope is nondegenerate.
///
/// # Errors
/// If there are not `D + 1` generators supported in the polytope, or the system is past the limit.
pub fn degenerate_face<R: LocalRing, const D: usize>(
    ring: &LaurentRing<R, D>,
    polytope: &Polytope<D>,
    generators: &[Laurent<R::Element, D>],
) -> Result<Option<Vec<[i64; D]>>> {
    check_generators(polytope, generators)?;
    let (inner, outer) = (polytope.lattice_points(D as u32)?, polytope.lattice_points(D as u32 + 1)?);
    // On a face with no common zero the theorem makes the products span everything; on another they cannot.
    for face in polytope.faces() {
        let on_face = |points: &[[i64; D]], multiple: usize| -> Vec<[i64; D]> {
            points.iter().copied().filter(|&point| polytope.on_face(&face, point, multiple as i64)).collect()
        };
        let parts: Vec<_> =
            generators.iter().map(|f| f.filtered(|point| polytope.on_face(&face, point, 1))).collect();
        let supports = vec![on_face(&inner, D); D + 1];
        let (rows, _) = system(ring.coefficients(), &parts, &supports, &ring.zero())?;
        if Span::of(ring.coefficients(), rows.iter().map(Vec::as_slice)).0.rank()
            < on_face(&outer, D + 1).len()
        {
            return Ok(Some(face));
        }
    }
    Ok(None)
}

/// Cofactors with `Σ h_i·generators[i] = target` and `h_i` supported in `supports[i]`.
///
/// Over a field, `None` proves that there are none. Over a valuation ring the elimination uses unit
/// pivots only, so `None` proves it when the products are independent of, or dependent on, one
/// another in the same way modulo the maximal ideal; the theorem's hypothesis ensures that.
///
/// # Errors
/// If the counts differ, or the system is past the limit.
pub fn cofactors_within<R: LocalRing, const D: usize>(
    ring: &LaurentRing<R, D>,
    generators: &[Laurent<R::Element, D>],
    supports: &[Vec<[i64; D]>],
    target: &Laurent<R::Element, D>,
) -> Result<Option<Vec<Laurent<R::Element, D>>>> {
    if generators.len() != supports.len() {
        return Err(Error::input("each generator needs one support"));
    }
    let (rows, unknowns) = system(ring.coefficients(), generators, supports, target)?;
    Ok(crate::algebra::crout::solve(ring.coefficients(), &rows, unknowns).map(|solution| {
        let mut values = solution.into_iter();
        supports.iter().map(|support| ring.polynomial(support.iter().copied().zip(values.by_ref()))).collect()
    }))
}

fn check_generators<E, const D: usize>(polytope: &Polytope<D>, generators: &[Laurent<E, D>]) -> Result<()> {
    if generators.len() != D + 1 {
        return Err(Error::input(format!(
            "dimension {D} takes {} generators, not {}",
            D + 1,
            generators.len()
        )));
    }
    for (index, f) in generators.iter().enumerate() {
        if let Some(point) = f.support().into_iter().find(|&point| !polytope.contains(point, 1)) {
            return Err(Error::input(format!(
                "the exponent {point:?} of generator {index} is outside the polytope"
            )));
        }
    }
    Ok(())
}

/// One row for each monomial that occurs, ending in the target's coefficient; and the number of unknowns.
fn system<R: Ring, const D: usize>(
    ring: &R,
    generators: &[Laurent<R::Element, D>],
    supports: &[Vec<[i64; D]>],
    target: &Laurent<R::Element, D>,
) -> Result<(Lines<R>, usize)> {
    let unknowns: usize = supports.iter().map(Vec::len).sum();
    let mut rows = BTreeMap::new();
    let mut enter = |f: &Laurent<R::Element, D>, shift: [i64; D], column: usize| {
        check_exponents(&f.support(), i64::MAX / 2).and(check_exponents(&[shift], i64::MAX / 2))?;
        for (exponent, c) in f.terms() {
            if rows.len() as u128 * unknowns as u128 > limits::LINEAR_ALGEBRA {
                return Err(Error::limit(format!(
                    "the linear system is past {} entries",
                    limits::LINEAR_ALGEBRA
                )));
            }
            rows.entry(plus(exponent, shift)).or_insert_with(|| vec![ring.zero(); unknowns + 1])[column] =
                c.clone();
        }
        Ok(())
    };
    let columns =
        generators.iter().zip(supports).flat_map(|(f, support)| support.iter().map(move |&shift| (f, shift)));
    for (column, (f, shift)) in columns.chain([(target, [0; D])]).enumerate() {
        enter(f, shift, column)?;
    }
    Ok((rows.into_values().collect(), unknowns))
}
