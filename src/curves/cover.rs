//! The one place that recognises a cyclic cover `y^e = F(x)` or a form of genus 1, over any field.

use super::chart::plane_frames;
use super::short_cubic;
use crate::algebra::bivariate::{of_rows, rows};
use crate::algebra::{Bivariate, LaurentRing, Perfect, Poly, Univariate, crout, pairing};
use crate::geometry::{Polygon, Unimodular, reduced_frame};
use crate::ring::Ring;
use crate::support::{Result, Work};
use num_integer::Integer;

/// The curve `y^degree = branching(x)`, where the characteristic does not divide the degree.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CyclicCover<E> {
    pub(crate) degree: usize,
    /// It has no factor to the power `degree`.
    pub(crate) branching: Vec<E>,
    /// By Riemann and Hurwitz, if the curve is absolutely irreducible.
    pub(crate) genus: usize,
}

/// `f` without the `degree`-th powers in it, and the number of its roots of each multiplicity from 0 on.
pub(super) struct PowerFree<E> {
    pub(super) rest: Vec<E>,
    /// The root of what was removed.
    pub(super) root: Vec<E>,
    roots: Vec<usize>,
}

pub(super) fn without_powers<F: Perfect>(
    field: &F,
    f: &[F::Element],
    degree: usize,
    work: &Work,
) -> Result<PowerFree<F::Element>> {
    let ring = Univariate(field);
    let mut found = PowerFree { rest: f.to_vec(), root: vec![field.one()], roots: vec![0; degree] };
    // At step k, `factor` has the roots of multiplicity at least k.
    let (mut left, mut factor) = (f.to_vec(), field.radical(f, work)?);
    for multiplicity in 1.. {
        if factor.len() == 1 {
            break;
        } else if multiplicity % degree == 0 {
            found.rest = (0..degree).fold(found.rest, |rest, _| ring.quotient(&rest, &factor));
            found.root = ring.mul(&found.root, &factor);
        }
        left = ring.quotient(&left, &factor);
        work.spend((left.len() * factor.len()) as f64, field.weight())?;
        let deeper = ring.long_gcd(&left, &factor, work)?;
        found.roots[multiplicity % degree] += factor.len() - deeper.len();
        factor = deeper;
    }
    Ok(found)
}

/// `f` in monomial coordinates in which it has degree at most 3, if its `polygon` allows any.
pub(super) fn as_cubic<R: Ring>(f: &Bivariate<R>, polygon: &Polygon) -> Option<Bivariate<R>> {
    let mut moved = plane_frames(polygon).into_iter().map(|frame| f.moved(|m| frame.apply(m)).cleared());
    moved.find(|g| g.terms().all(|([i, j], _)| i + j <= 3))
}

/// The invariants `c₄` and `c₆` of a smooth plane cubic, from the Hessians in its pencil with its own Hessian. The
/// identity is in Fisher, *The Hessian of a genus one curve*.
fn cubic_invariants<F: Perfect>(field: &F, f: &Bivariate<F>) -> Option<[F::Element; 2]> {
    let (ring, over) =
        (LaurentRing::new(field.clone()), |divisor: i64| field.inverse(&field.integer(divisor)));
    let factor = over(-2)?;
    let hessian = |u: &Bivariate<F>| {
        // The derivatives in x, y and z of a form of this degree, at z = 1.
        let gradient = |g: &Bivariate<F>, degree: i64| {
            let by_z = ring.polynomial(g.terms().map(|([i, j], c)| ([i, j], field.times(c, degree - i - j))));
            [ring.derivative(g, 0), ring.derivative(g, 1), by_z]
        };
        let m = gradient(u, 3).map(|row| gradient(&row, 2));
        let minor =
            |a: usize, b: usize| ring.sub(&ring.mul(&m[1][a], &m[2][b]), &ring.mul(&m[1][b], &m[2][a]));
        ring.mapped(&ring.dot(&m[0], &[minor(1, 2), minor(2, 0), minor(0, 1)]), |c| field.mul(c, &factor))
    };
    // H(f + H) + H(f − H) = 12·c₆·f + (2 − 6·c₄)·H.
    let own = hessian(f);
    let sum = ring.add(&hessian(&ring.add(f, &own)), &hessian(&ring.sub(f, &own)));
    let column = |g: &Bivariate<F>| {
        (0..16).map(|k| g.coefficient([k / 4, k % 4]).cloned().unwrap_or_else(|| field.zero())).collect()
    };
    let parts = crout::express(field, &[f, &own, &sum].map(column), 2, 2)?.remove(0);
    Some([field.mul(&field.sub(&field.integer(2), &parts[1]), &over(6)?), field.mul(&parts[0], &over(12)?)])
}

/// The discriminant, if monomial coordinates make `f` quadratic in `y`, and 2 is a unit.
fn completed_square<F: Perfect>(field: &F, f: &Bivariate<F>, polygon: &Polygon) -> Option<Poly<F>> {
    let (ring, frame) = (Univariate(field), reduced_frame(polygon.vertices()));
    let narrow = Some(f.moved(|m| frame.apply(m)).cleared())
        .filter(|narrow| narrow.highest()[1] == 2 && !field.is_zero(&field.integer(2)))?;
    let [c, b, a] = &rows(field, &narrow)[..] else { return None };
    // With no middle term, the factor 4 would only make the numbers larger.
    let product = ring.scale(&ring.mul(a, c), &field.integer(if b.is_empty() { 1 } else { 4 }));
    Some(ring.sub(&ring.mul(b, b), &product))
}

/// The frames in which `f` has terms in only two rows, with a distance that is a unit, the least distance first.
fn kummer_frames<F: Perfect>(field: &F, f: &Bivariate<F>, polygon: &Polygon) -> Vec<(i64, Unimodular)> {
    let mut frames = Vec::new();
    for edge in polygon.edges() {
        let (low, high) = polygon.extent(edge.normal());
        let is_outer = |m: [i64; 2]| [low, high].contains(&pairing(m, edge.normal()));
        if high - low > 1
            && !field.is_zero(&field.integer(high - low))
            && f.terms().all(|term| is_outer(term.0))
        {
            frames.push((high - low, Unimodular::with_rows(edge.normal(), polygon.vertices())));
        }
    }
    crate::support::sort::by_key(&mut frames, |frame| frame.0);
    frames
}

impl<E: Clone> CyclicCover<E> {
    pub(crate) fn new<F: Perfect<Element = E>>(
        field: &F,
        degree: usize,
        f: &[E],
        work: &Work,
    ) -> Result<Self> {
        let PowerFree { rest, roots, .. } = without_powers(field, f, degree, work)?;
        let multiples = roots.iter().enumerate();
        let finite: usize =
            multiples.map(|(multiplicity, count)| count * (degree - degree.gcd(&multiplicity))).sum();
        let ramification = finite + degree - degree.gcd(&(rest.len() - 1));
        Ok(Self { degree, genus: (ramification / 2 + 1).saturating_sub(degree), branching: rest })
    }

    /// The cover that is birational to the absolutely irreducible `f`, if monomials and completing the square show one.
    /// For a smooth cubic it is its Jacobian, which has the same zeta function and the same L-function.
    pub(crate) fn recognise<F: Perfect<Element = E>>(
        field: &F,
        f: &Bivariate<F>,
        work: &Work,
    ) -> Result<Option<Self>> {
        let Ok(polygon) = Polygon::hull(&f.support()) else { return Ok(None) };

        if (polygon.genus(), polygon.boundary_count()) == (1, 9)
            && let Some(invariants) =
                as_cubic::<F>(f, &polygon).and_then(|cubic| cubic_invariants(field, &cubic))
            && let jacobian = Self::new(field, 2, &short_cubic(field, &invariants), work)?
            && jacobian.genus == 1
        {
            return Ok(Some(jacobian));
        }
        match completed_square(field, f, &polygon).filter(|discriminant| !discriminant.is_empty()) {
            Some(discriminant) => Self::new(field, 2, &discriminant, work).map(Some),
            None => Self::kummer(field, f, &|_| true, work),
        }
    }

    /// The cover of the least allowed degree that monomials alone show.
    pub(crate) fn kummer<F: Perfect<Element = E>>(
        field: &F,
        f: &Bivariate<F>,
        allows: &dyn Fn(usize) -> bool,
        work: &Work,
    ) -> Result<Option<Self>> {
        let frames =
            Polygon::hull(&f.support()).map_or(Vec::new(), |polygon| kummer_frames(field, f, &polygon));
        let Some((_, frame)) = frames.into_iter().find(|frame| allows(frame.0 as usize)) else {
            return Ok(None);
        };
        let (ring, rows) = (Univariate(field), rows(field, &f.moved(|m| frame.apply(m)).cleared()));
        // With a·y for y, the equation a·y^e + c becomes y^e + a^(e − 1)·c.
        let (degree, [mut c, mut a]) = (rows.len() - 1, [&rows[0], &rows[rows.len() - 1]]);
        if a.len() > c.len() {
            (a, c) = (c, a);
        }
        work.euclid(degree * (a.len() - 1) + c.len(), field.weight())?;
        let branching = (1..degree).fold(ring.sub(&[], c), |product, _| ring.mul(&product, a));
        Self::new(field, degree, &branching, work).map(Some)
    }

    pub(crate) fn equation<R: Ring<Element = E>>(&self, ring: &R) -> Bivariate<R> {
        let mut rows = vec![Vec::new(); self.degree + 1];
        (rows[0], rows[self.degree]) = (Univariate(ring).sub(&[], &self.branching), vec![ring.one()]);
        of_rows(ring, &rows)
    }
}
