//! The Jacobian of a curve of genus 1 over a finite field, in every characteristic, and the group of its points.

use super::Equation;
use super::cover::as_cubic;
use crate::algebra::bivariate::{fibre, rows};
use crate::algebra::{LaurentRing, Univariate, sum_of_products};
use crate::geometry::polytope::{Polygon, reduced_frame};
use crate::ring::{FieldElement, FiniteField, LocalRing, Random, Ring};
use crate::support::{Result, Work};
use num_bigint::BigUint;

/// How many fibres are searched for a point. About half have one.
const FIBRES: usize = 200;

/// An affine point. `None` is the neutral element.
pub(crate) type Point = Option<[FieldElement; 2]>;

/// `y² + a₁·x·y + a₃·y = x³ + a₂·x² + a₄·x + a₆`.
#[derive(Clone, Debug)]
pub(crate) struct Weierstrass {
    pub(crate) field: FiniteField,
    pub(crate) a: [FieldElement; 5],
}

/// A random affine point.
fn point_on(field: &FiniteField, f: &Equation, rng: &mut fastrand::Rng, work: &Work) -> Result<Point> {
    for _ in 0..FIBRES {
        let x = field.random(rng);
        let above = fibre(field, f, &x);
        if above.len() > 1
            && let Some(y) = Univariate(field).metered_root(&above, work)?
        {
            return Ok(Some([x, y]));
        }
    }
    Ok(None)
}

/// `b₂`, `b₄`, `b₆`, `b₈` and the discriminant, from `a₁`, `a₂`, `a₃`, `a₄` and `a₆`.
pub(crate) fn invariants<R: Ring>(ring: &R, [a1, a2, a3, a4, a6]: &[R::Element; 5]) -> [R::Element; 5] {
    let sum = |terms: &[(i64, &[&R::Element])]| sum_of_products(ring, terms);
    let b2 = sum(&[(1, &[a1, a1]), (4, &[a2])]);
    let b4 = sum(&[(1, &[a1, a3]), (2, &[a4])]);
    let b6 = sum(&[(1, &[a3, a3]), (4, &[a6])]);
    let b8 = sum(&[(1, &[&b2, a6]), (-1, &[a1, a3, a4]), (1, &[a2, a3, a3]), (-1, &[a4, a4])]);
    let discriminant =
        sum(&[(-1, &[&b2, &b2, &b8]), (-8, &[&b4, &b4, &b4]), (-27, &[&b6, &b6]), (9, &[&b2, &b4, &b6])]);
    [b2, b4, b6, b8, discriminant]
}

impl Weierstrass {
    /// For a curve of genus 1 whose polygon has one interior point. A cubic is first projected from one of its points.
    pub(crate) fn of(field: &FiniteField, f: &Equation, work: &Work) -> Result<Option<Self>> {
        let Some(polygon) = Polygon::hull(&f.support()).ok().filter(|polygon| polygon.genus() == 1) else {
            return Ok(None);
        };
        let (ring, frame) = (LaurentRing::new(field.clone()), reduced_frame(polygon.vertices()));
        let narrow = f.moved(|m| frame.apply(m)).cleared();
        if narrow.highest()[1] == 2 {
            return Ok(Self::of_quadratic(field, &narrow));
        }
        let Some(cubic) = as_cubic::<FiniteField>(f, &polygon) else {
            return Ok(None);
        };
        let Some([x, y]) = point_on(field, &cubic, &mut fastrand::Rng::with_seed(1), work)? else {
            return Ok(None);
        };
        // The line of slope x through the point meets the cubic at two more distances y.
        let lines = [
            ring.polynomial([([0, 0], x), ([0, 1], field.one())]),
            ring.polynomial([([0, 0], y), ([1, 1], field.one())]),
        ];
        Ok(Self::of_quadratic(field, &ring.substitute(&cubic, &lines).cleared()))
    }

    /// An equation of degree 2 in `y` is `y² + h·y = f`. The invariants are in Cremona, Fisher and Stoll,
    /// *Minimisation and reduction of 2-, 3- and 4-coverings of elliptic curves*.
    fn of_quadratic(field: &FiniteField, f: &Equation) -> Option<Self> {
        let [[centre, 1]] = Polygon::hull(&f.support()).ok()?.interior_points()[..] else { return None };
        let [lower, middle, upper] = &rows(field, f)[..] else { return None };
        let at = |row: &[FieldElement], i: i64| {
            usize::try_from(i).ok().and_then(|i| row.get(i).cloned()).unwrap_or_else(|| field.zero())
        };
        let product = Univariate(field).mul(lower, upper);
        let [u, v, w] = [1, 0, -1].map(|i| at(middle, centre + i));
        let [a, b, c, d, e] = [2, 1, 0, -1, -2].map(|i| field.neg(&at(&product, 2 * centre + i)));
        let sum = |terms: &[(i64, &[&FieldElement])]| sum_of_products(field, terms);
        let a2 = sum(&[(1, &[&c]), (-1, &[&u, &w])]);
        let a3 = sum(&[(1, &[&u, &d]), (1, &[&w, &b])]);
        let a4 = sum(&[
            (-4, &[&a, &e]),
            (1, &[&b, &d]),
            (-1, &[&u, &u, &e]),
            (-1, &[&u, &w, &c]),
            (-1, &[&w, &w, &a]),
        ]);
        let a6 = sum(&[
            (-4, &[&a, &c, &e]),
            (1, &[&a, &d, &d]),
            (1, &[&b, &b, &e]),
            (-1, &[&u, &u, &c, &e]),
            (-1, &[&v, &v, &a, &e]),
            (-1, &[&w, &w, &a, &c]),
            (-1, &[&u, &w, &b, &d]),
            (1, &[&u, &v, &b, &e]),
            (1, &[&v, &w, &a, &d]),
        ]);
        Some(Self { field: field.clone(), a: [v, a2, a3, a4, a6] })
    }

    /// `None` if the curve is singular.
    pub(crate) fn j_invariant(&self) -> Option<FieldElement> {
        let ([b2, b4, .., discriminant], field) = (&invariants(&self.field, &self.a), &self.field);
        let c4 = sum_of_products(field, &[(1, &[b2, b2]), (-24, &[b4])]);
        Some(field.mul(&field.pow(&c4, 3), &field.inverse(discriminant)?))
    }

    pub(crate) fn random_point(&self, rng: &mut fastrand::Rng, work: &Work) -> Result<Point> {
        let (field, [a1, a2, a3, a4, a6]) = (&self.field, self.a.clone());
        let right = [([3, 0], field.one()), ([2, 0], a2), ([1, 0], a4), ([0, 0], a6)]
            .map(|(m, c)| (m, field.neg(&c)));
        let terms = [([0, 2], field.one()), ([1, 1], a1), ([0, 1], a3)].into_iter().chain(right);
        point_on(field, &LaurentRing::new(field.clone()).polynomial(terms), rng, work)
    }

    pub(crate) fn add(&self, first: &Point, second: &Point) -> Point {
        let (Some([x1, y1]), Some([x2, y2])) = (first, second) else {
            return first.clone().or(second.clone());
        };
        let (field, [a1, a2, a3, a4, _]) = (&self.field, &self.a);
        let sum = |terms: &[(i64, &[&FieldElement])]| sum_of_products(field, terms);
        let (rise, run) = match x1 == x2 {
            true => (
                sum(&[(3, &[x1, x1]), (2, &[a2, x1]), (1, &[a4]), (-1, &[a1, y1])]),
                sum(&[(1, &[y1]), (1, &[y2]), (1, &[a1, x1]), (1, &[a3])]),
            ),
            false => (field.sub(y2, y1), field.sub(x2, x1)),
        };
        let slope = field.mul(&rise, &field.inverse(&run)?);
        let x = sum(&[(1, &[&slope, &field.add(&slope, a1)]), (-1, &[a2]), (-1, &[x1]), (-1, &[x2])]);
        let y = sum(&[(1, &[&slope, &field.sub(x1, &x)]), (-1, &[y1]), (-1, &[a1, &x]), (-1, &[a3])]);
        Some([x, y])
    }

    pub(crate) fn times(
        &self,
        point: &Point,
        factor: &BigUint,
        pause: &dyn Fn() -> Result<()>,
    ) -> Result<Point> {
        (0..factor.bits()).rev().try_fold(None, |sum, bit| {
            let doubled = self.add(&sum, &sum);
            pause().map(|()| if factor.bit(bit) { self.add(&doubled, point) } else { doubled })
        })
    }
}
