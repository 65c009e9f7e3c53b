//! The trace of an elliptic curve, from the orders of points on it and on its twist: Shanks and Mestre's method.

use crate::algebra::Univariate;
use crate::curves::{Weierstrass, short_cubic};
use crate::support::Modulus;

/// How many points are tried.
const ATTEMPTS: usize = 40;

/// A point of `y² = x³ + a·x + b`. `None` is the neutral one.
type Point = Option<[u64; 2]>;

/// The group law needs only `a`.
#[derive(Clone, Copy)]
struct Curve {
    field: Modulus,
    a: u64,
}

impl Curve {
    fn add(self, first: Point, second: Point) -> Point {
        let (Some([x1, y1]), Some([x2, y2]), f) = (first, second, self.field) else {
            return first.or(second);
        };
        let (rise, run) = match x1 == x2 {
            true => (f.add(f.mul(3, f.mul(x1, x1)), self.a), f.add(y1, y2)),
            false => (f.sub(y2, y1), f.sub(x2, x1)),
        };
        let slope = f.mul(rise, f.inverse(run)?);
        let x = f.sub(f.mul(slope, slope), f.add(x1, x2));
        Some([x, f.sub(f.mul(slope, f.sub(x1, x)), y1)])
    }

    fn times(self, point: Point, factor: u64) -> Point {
        (0..u64::BITS - factor.leading_zeros()).rev().fold(None, |sum, bit| {
            let doubled = self.add(sum, sum);
            if factor >> bit & 1 == 1 { self.add(doubled, point) } else { doubled }
        })
    }

    /// Every `t` up to `bound` in size such that `p + 1 − t` kills the point. `None` if its order is too small to tell much.
    fn annihilators(self, point: Point, bound: u64) -> Option<Vec<i64>> {
        let (p, reach) = (self.field.value, bound.isqrt() + 1);
        let (mut babies, mut multiple) = (Vec::with_capacity(reach as usize), None);
        for j in 1..=reach as i64 {
            multiple = self.add(multiple, point);
            babies.push((multiple.filter(|&[_, y]| y != 0)?, j));
        }
        babies.sort_unstable_by_key(|baby| baby.0[0]);
        if babies.windows(2).any(|pair| pair[0].0[0] == pair[1].0[0]) {
            return None;
        }
        let (stride, giant) = (2 * reach + 1, self.add(self.add(multiple, multiple), point));
        let first = (p + 1 - bound + reach) / stride;
        let (mut centre, mut found) = (self.times(giant, first), Vec::new());
        for order in (first * stride..=p + 1 + bound + reach).step_by(stride as usize) {
            let offset = centre.map_or(Some(0), |[x, y]| {
                let ([_, own], j) = babies[babies.binary_search_by_key(&x, |baby| baby.0[0]).ok()?];
                Some(if own == y { j } else { -j })
            });
            found.extend(
                offset.map(|j| (p + 1).wrapping_sub(order) as i64 + j).filter(|t| t.unsigned_abs() <= bound),
            );
            centre = self.add(centre, giant);
        }
        Some(found)
    }
}

/// The trace of `y² = f(x)`, for a separable `f` of degree 3 or 4 and p above 229. `None` if the points do not single it out.
///
/// The true trace is among the candidates of every point, so the last one left is proved.
pub(crate) fn trace(field: Modulus, f: &[u64]) -> Option<i64> {
    let cubic = short_cubic(&field, &Weierstrass::of_double_cover(&field, f).c_invariants());
    let (bound, mut rng) =
        ((4 * u128::from(field.value)).isqrt() as u64, fastrand::Rng::with_seed(field.value));
    let mut candidates: Option<Vec<i64>> = None;
    for _ in 0..ATTEMPTS {
        // The point (x·v, v²) lies on the twist by the value v of the cubic at x.
        let x = rng.u64(..field.value);
        let value = Univariate(&field).evaluate(&cubic, &x);
        let square = field.mul(value, value);
        let twist = Curve { field, a: field.mul(cubic[1], square) };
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
