//! The Jacobian of a curve of genus 1 over a finite field, in every characteristic, and the group of its points.

use super::cover::as_cubic;
use super::{Equation, Weierstrass};
use crate::algebra::bivariate::{fibre, rows};
use crate::algebra::{LaurentRing, Univariate, sum_of_products};
use crate::geometry::{Polygon, reduced_frame};
use crate::ring::{FieldElement, FiniteField, LocalRing, Random, Ring};
use crate::support::{Pause, Result, Work};
use num_bigint::BigUint;

/// How many fibres are searched for a point. About half have one.
const FIBRES: usize = 200;

/// An affine point. `None` is the neutral element.
pub(crate) type Point = Option<[FieldElement; 2]>;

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

impl Weierstrass<FiniteField> {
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

    /// An equation of degree 2 in `y` is `y² + h·y = f`.
    fn of_quadratic(field: &FiniteField, f: &Equation) -> Option<Self> {
        let [[centre, 1]] = Polygon::hull(&f.support()).ok()?.interior_points()[..] else { return None };
        let [lower, middle, upper] = &rows(field, f)[..] else { return None };
        let at = |row: &[FieldElement], i: i64| {
            usize::try_from(i).ok().and_then(|i| row.get(i).cloned()).unwrap_or_else(|| field.zero())
        };
        let product = Univariate(field).mul(lower, upper);
        let h = [1, 0, -1].map(|i| at(middle, centre + i));
        let quartic = [2, 1, 0, -1, -2].map(|i| field.neg(&at(&product, 2 * centre + i)));
        Some(Self::of_quartic(field, h, quartic))
    }

    pub(crate) fn random_point(&self, rng: &mut fastrand::Rng, work: &Work) -> Result<Point> {
        point_on(&self.ring, &self.equation(), rng, work)
    }

    pub(crate) fn add(&self, first: &Point, second: &Point) -> Point {
        let (Some([x1, y1]), Some([x2, y2])) = (first, second) else {
            return first.clone().or(second.clone());
        };
        let (field, [a1, a2, a3, a4, _]) = (&self.ring, &self.a);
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

    pub(crate) fn times(&self, point: &Point, factor: &BigUint, pause: &Pause<'_>) -> Result<Point> {
        (0..factor.bits()).rev().try_fold(None, |sum, bit| {
            let doubled = self.add(&sum, &sum);
            pause().map(|()| if factor.bit(bit) { self.add(&doubled, point) } else { doubled })
        })
    }
}
