//! The trace of an elliptic curve, from the orders of points on it and on its twist: Shanks and Mestre's method.

use super::SMALLEST_PRIME;
use crate::algebra::Univariate;
use crate::curves::{Weierstrass, short_cubic};
use crate::support::Modulus;

/// How many points are tried.
const ATTEMPTS: usize = 40;
/// The most sums that share one inversion. Their products then stay in the cache.
const BLOCK: usize = 256;

/// A point of `y² = x³ + a·x + b`. `None` is the neutral one.
type Point = Option<[u64; 2]>;

/// The group law needs only `a`.
#[derive(Clone, Copy)]
struct Curve {
    field: Modulus,
    a: u64,
}

/// The places of some points in a list, by their `x`.
struct Abscissas<'a> {
    points: &'a [Point],
    /// Each is 0, or a place and 1. The `x` are as good as random, so their last bits choose the slot.
    slots: Vec<u32>,
}

impl<'a> Abscissas<'a> {
    /// `None` if a point has the order 1 or 2, or two have the same `x`.
    fn new(points: &'a [Point]) -> Option<Self> {
        let mut table = Self { points, slots: vec![0; (3 * points.len()).next_power_of_two()] };
        for (point, number) in points.iter().zip(1..) {
            let slot = table.slot(point.filter(|&[_, y]| y != 0)?[0]);
            (std::mem::replace(&mut table.slots[slot], number) == 0).then_some(())?;
        }
        Some(table)
    }

    /// The slot of an `x`, or the empty one where it would stand.
    fn slot(&self, x: u64) -> usize {
        let mut slot = x as usize & (self.slots.len() - 1);
        while self.slots[slot] != 0
            && self.points[self.slots[slot] as usize - 1].is_some_and(|own| own[0] != x)
        {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// The `j` for which a point is `j` times the first of a list of multiples, if `j` or `−j` is in the list.
    fn multiple(&self, point: Point) -> Option<i64> {
        let Some([x, _]) = point else { return Some(0) };
        let number = Some(self.slots[self.slot(x)]).filter(|&number| number != 0)?;
        Some(if self.points[number as usize - 1] == point { number.into() } else { -i64::from(number) })
    }
}

impl Curve {
    /// The rise and the run of the line through two points, unless one is neutral or the line is vertical.
    #[inline(always)]
    fn chord(self, first: Point, second: Point) -> Option<[u64; 2]> {
        let ([x1, y1], [x2, y2], f) = (first?, second?, self.field);
        if x1 != x2 {
            return Some([f.sub(y2, y1), f.sub(x2, x1)]);
        }
        Some([f.add(f.mul(3, f.mul(x1, x1)), self.a), f.add(y1, y2)]).filter(|chord| chord[1] != 0)
    }

    /// The sum of two points, from the slope of their chord.
    #[inline(always)]
    fn sum(self, first: Point, second: Point, slope: Option<u64>) -> Point {
        let (Some([x1, y1]), Some([x2, _]), f) = (first, second, self.field) else { return first.or(second) };
        let x = f.sub(f.mul(slope?, slope?), f.add(x1, x2));
        Some([x, f.sub(f.mul(slope?, f.sub(x1, x)), y1)])
    }

    fn add(self, first: Point, second: Point) -> Point {
        let slope = |[rise, run]: [u64; 2]| Some(self.field.mul(rise, self.field.inverse(run)?));
        self.sum(first, second, self.chord(first, second).and_then(slope))
    }

    /// Adds a `step` to each of some points, with one inversion: Montgomery's trick. `products` is room for its work.
    fn add_to_all(self, points: &mut [Point], step: Point, products: &mut Vec<u64>) {
        let (f, mut product) = (self.field, 1);
        products.clear();
        for &point in &*points {
            products.push(product);
            product = self.chord(point, step).map_or(product, |[_, run]| f.mul(product, run));
        }
        let mut inverse = f.inverse(product).unwrap_or(0);
        for (point, &before) in points.iter_mut().zip(&*products).rev() {
            let slope = self.chord(*point, step).map(|[rise, run]| {
                let own = f.mul(inverse, f.mul(before, rise));
                inverse = f.mul(inverse, run);
                own
            });
            *point = self.sum(*point, step, slope);
        }
    }

    /// `count` points from `start` on, each a `step` further.
    fn progression(self, start: Point, mut step: Point, count: usize, products: &mut Vec<u64>) -> Vec<Point> {
        let (mut points, mut stride) = (Vec::with_capacity(count + 1), 1);
        points.push(start);
        while points.len() < count {
            // `step` moves a point by `stride` places. While that grows, its double comes with the same inversion.
            let (known, grows) = (points.len(), stride < BLOCK);
            points.extend_from_within(known - stride..known.min(count - stride));
            points.extend(grows.then_some(step));
            self.add_to_all(&mut points[known..], step, products);
            if grows {
                (step, stride) = (points.pop().flatten(), 2 * stride);
            }
        }
        points
    }

    /// A multiple, in Jacobian coordinates. `None` if a step is special, which leaves `z` at 0.
    fn jacobian_multiple(self, [u, v]: [u64; 2], factor: u64) -> Option<[u64; 2]> {
        let (f, [mut x, mut y, mut z]) = (self.field, [u, v, 1]);
        let (square, twice) = (|a: u64| f.mul(a, a), |a: u64| f.add(a, a));
        for bit in (0..factor.checked_ilog2()?).rev() {
            let (xx, yy) = (square(x), twice(square(y)));
            let (slope, s) =
                (f.add(f.add(twice(xx), xx), f.mul(self.a, square(square(z)))), twice(f.mul(x, yy)));
            (x, z) = (f.sub(square(slope), twice(s)), twice(f.mul(y, z)));
            y = f.sub(f.mul(slope, f.sub(s, x)), twice(square(yy)));
            if factor >> bit & 1 == 1 {
                let zz = square(z);
                let (run, rise) = (f.sub(f.mul(u, zz), x), f.sub(f.mul(f.mul(v, z), zz), y));
                let (scaled, cube) = (f.mul(x, square(run)), f.mul(run, square(run)));
                (x, z) = (f.sub(square(rise), f.add(cube, twice(scaled))), f.mul(z, run));
                y = f.sub(f.mul(rise, f.sub(scaled, x)), f.mul(y, cube));
            }
        }
        let inverse = f.inverse(z)?;
        Some([f.mul(x, square(inverse)), f.mul(f.mul(y, inverse), square(inverse))])
    }

    fn affine_multiple(self, point: Point, factor: u64) -> Point {
        (0..u64::BITS - factor.leading_zeros()).rev().fold(None, |sum, bit| {
            let doubled = self.add(sum, sum);
            if factor >> bit & 1 == 1 { self.add(doubled, point) } else { doubled }
        })
    }

    /// Every `t` up to `bound` in size such that `p + 1 − t` kills the point. `None` if its order is too small to tell much.
    fn annihilators(self, point: Point, bound: u64) -> Option<Vec<i64>> {
        let (p, reach, mut products) = (self.field.value, bound.isqrt() + 1, Vec::with_capacity(BLOCK));
        let multiples = self.progression(point, point, reach as usize, &mut products);
        let (babies, stride) = (Abscissas::new(&multiples)?, 2 * reach);
        // Orders within `reach` of a multiple of the stride are seen from it. One halfway is seen from both sides.
        let giant = self.add(multiples[multiples.len() - 1], multiples[multiples.len() - 1]);
        let [first, last] = [p + 1 - bound, p + 1 + bound].map(|order| (order + reach) / stride);
        let start = self.jacobian_multiple(giant?, first).or_else(|| self.affine_multiple(giant, first));
        let centres = self.progression(start, giant, (last - first + 1) as usize, &mut products);
        let trace = |(centre, index): (Point, u64)| {
            let offset = babies.multiple(centre).filter(|&j| j != -(reach as i64))?;
            Some((p + 1).wrapping_sub(index * stride) as i64 + offset).filter(|t| t.unsigned_abs() <= bound)
        };
        Some(centres.into_iter().zip(first..).filter_map(trace).collect())
    }
}

/// The coefficients `b`, `a`, 0 and 1 of a cubic with the Jacobian of `y² = f(x)`, for `f` of degree 3 or 4.
pub(super) fn cubic_of<R: crate::ring::Ring>(ring: &R, f: &[R::Element]) -> Vec<R::Element> {
    short_cubic(ring, &Weierstrass::of_double_cover(ring, f).c_invariants())
}

/// The trace of `y² = f(x)`, for a separable `f` of degree 3 or 4 and an odd p. `None` if the points do not single it out.
pub(crate) fn trace(field: Modulus, f: &[u64]) -> Option<i64> {
    if field.value < SMALLEST_PRIME {
        return Some(crate::methods::count::characters::trace(field, f));
    }
    let cubic = cubic_of(&field, f);
    trace_of_cubic(field, [cubic[0], cubic[1]])
}

/// The same for `y² = x³ + a·x + b`, from [`SMALLEST_PRIME`] on.
///
/// The true trace is among the candidates of every point, so the last one left is proved.
pub(super) fn trace_of_cubic(field: Modulus, [b, a]: [u64; 2]) -> Option<i64> {
    let (bound, mut rng) =
        ((4 * u128::from(field.value)).isqrt() as u64, fastrand::Rng::with_seed(field.value));
    let mut candidates: Option<Vec<i64>> = None;
    for _ in 0..ATTEMPTS {
        // The point (x·v, v²) lies on the twist by the value v of the cubic at x.
        let x = rng.u64(..field.value);
        let value = Univariate(&field).evaluate(&[b, a, 0, 1], &x);
        let square = field.mul(value, value);
        let twist = Curve { field, a: field.mul(a, square) };
        let Some(mut own) = twist.annihilators(Some([field.mul(x, value), square]), bound) else { continue };
        if !field.is_square(value) {
            own.iter_mut().for_each(|t| *t = -*t);
        }
        own.retain(|t| candidates.as_ref().is_none_or(|earlier| earlier.contains(t)));
        match own[..] {
            [] => return None,
            [only] => return Some(only),
            _ => candidates = Some(own),
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::count::characters;
    use crate::support::is_prime;

    /// Small coefficients give the curves with extra symmetries and much torsion, whose points have small orders.
    #[test]
    fn the_traces_are_the_sums_of_characters() {
        let mut rng = fastrand::Rng::with_seed(1);
        for p in (SMALLEST_PRIME..1500).chain(100_000..100_100).filter(|&n| is_prime(n)) {
            let field = Modulus::new(p);
            for [b, a] in [[1, 0], [2, 0], [0, 1], [0, p - 1], [0, 3]]
                .into_iter()
                .chain([0; 12].map(|_| [rng.u64(..p), rng.u64(..p)]))
            {
                if Univariate(&field).is_separable(&[b, a, 0, 1]) {
                    assert_eq!(
                        trace_of_cubic(field, [b, a]),
                        Some(characters::trace(field, &[b, a, 0, 1])),
                        "{a} and {b} at {p}"
                    );
                }
            }
        }
    }

    /// The point `(0, 1)` of `y² = x³ + 1` has the order 3, so every special case of a sum occurs.
    #[test]
    fn progressions_are_sums_one_by_one() {
        for (a, point) in [(0, Some([0, 1])), (5, Some([2, 3]))] {
            let curve = Curve { field: Modulus::new(10_007), a };
            let found = curve.progression(point, point, 3 * BLOCK + 5, &mut Vec::new());
            assert_eq!(
                found,
                (1..=3 * BLOCK as u64 + 5).map(|k| curve.affine_multiple(point, k)).collect::<Vec<_>>()
            );
        }
    }
}
