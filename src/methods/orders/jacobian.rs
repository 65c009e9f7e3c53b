//! In genus 2, the middle coefficient of L from its residue modulo p, by the orders of the Jacobian and of its twist.

use crate::support::word::Prime;

/// How many divisors are tried.
const ATTEMPTS: usize = 24;

/// The class of two affine points less the divisor at infinity: `x² + u[1]·x + u[0] = 0` and `y = v[1]·x + v[0]`.
/// No other such pair has that class.
#[derive(Clone, Copy, PartialEq)]
struct Divisor {
    u: [u64; 2],
    v: [u64; 2],
}

/// The curve `y² = f(x)`, of degree 5 or 6. Its operations give `None` in the rare cases that leave such classes.
struct Jacobian {
    field: Prime,
    f: [u64; 7],
}

impl Jacobian {
    /// The quotient by the monic quadratic `u`, and the remainder.
    fn divide(&self, mut a: [u64; 7], u: [u64; 2]) -> ([u64; 7], [u64; 2]) {
        let k = self.field;
        for top in (2..7).rev() {
            a[top - 1] = k.sub(a[top - 1], k.mul(a[top], u[1]));
            a[top - 2] = k.sub(a[top - 2], k.mul(a[top], u[0]));
        }
        ([a[2], a[3], a[4], a[5], a[6], 0, 0], [a[0], a[1]])
    }

    /// `f − v²`.
    fn excess(&self, v: &[u64]) -> [u64; 7] {
        let (k, mut excess) = (self.field, self.f);
        for (i, &a) in v.iter().enumerate() {
            excess[i..].iter_mut().zip(v).for_each(|(c, &b)| *c = k.sub(*c, k.mul(a, b)));
        }
        excess
    }

    /// `a/b` modulo `u`, by the conjugate of `b` over its norm.
    fn quotient(&self, a: [u64; 2], b: [u64; 2], u: [u64; 2]) -> Option<[u64; 2]> {
        let k = self.field;
        let times = |a: [u64; 2], b: [u64; 2]| {
            let top = k.mul(a[1], b[1]);
            [
                k.sub(k.mul(a[0], b[0]), k.mul(top, u[0])),
                k.sub(k.add(k.mul(a[0], b[1]), k.mul(a[1], b[0])), k.mul(top, u[1])),
            ]
        };
        let conjugate = [k.sub(b[0], k.mul(b[1], u[1])), k.sub(0, b[1])];
        let inverse = k.inverse(times(b, conjugate)[0])?;
        Some(times(a, conjugate).map(|c| k.mul(c, inverse)))
    }

    /// The cubic through the four points meets the curve in two more. The sum is their mirror image.
    fn add(&self, a: Divisor, b: Divisor) -> Option<Divisor> {
        let k = self.field;
        let difference = |a: [u64; 2], b: [u64; 2]| [k.sub(a[0], b[0]), k.sub(a[1], b[1])];
        let s = match a == b {
            true => self.quotient(
                self.divide(self.divide(self.excess(&a.v), a.u).0, a.u).1,
                a.v.map(|c| k.add(c, c)),
                a.u,
            ),
            false => self.quotient(difference(b.v, a.v), difference(a.u, b.u), b.u),
        }?;
        let middle = k.add(k.mul(s[0], a.u[1]), k.mul(s[1], a.u[0]));
        let cubic = [
            k.add(a.v[0], k.mul(s[0], a.u[0])),
            k.add(a.v[1], middle),
            k.add(s[0], k.mul(s[1], a.u[1])),
            s[1],
            0,
            0,
            0,
        ];
        let others = self.divide(self.divide(self.excess(&cubic[..4]), a.u).0, b.u).0;
        let inverse = k.inverse(others[2])?;
        let u = [k.mul(others[0], inverse), k.mul(others[1], inverse)];
        Some(Divisor { u, v: self.divide(cubic, u).1.map(|c| k.sub(0, c)) })
    }

    /// For a positive factor.
    fn times(&self, a: Divisor, factor: u128) -> Option<Divisor> {
        (0..factor.ilog2()).rev().try_fold(a, |sum, bit| {
            let doubled = self.add(sum, sum)?;
            if factor >> bit & 1 == 1 { self.add(doubled, a) } else { Some(doubled) }
        })
    }

    fn random(&self, other: u64, rng: &mut fastrand::Rng) -> Option<Divisor> {
        let k = self.field;
        let mut point = || {
            let x = std::iter::repeat_with(|| rng.u64(..k.value))
                .take(64)
                .find(|&x| k.is_square(k.evaluate(&self.f, x)))?;
            Some([x, k.square_root(k.evaluate(&self.f, x), other)])
        };
        let ([x1, y1], [x2, y2]) = (point()?, point()?);
        let slope = k.mul(k.sub(y2, y1), k.inverse(k.sub(x2, x1))?);
        Some(Divisor { u: [k.mul(x1, x2), k.sub(0, k.add(x1, x2))], v: [k.sub(y1, k.mul(slope, x1)), slope] })
    }

    /// For each of `count` orders from `least` on in steps of p, whether it kills `a`.
    fn kills(&self, a: Divisor, least: u128, count: usize) -> Option<Vec<bool>> {
        let (step, opposite) =
            (self.times(a, self.field.value.into())?, Divisor { v: a.v.map(|c| self.field.sub(0, c)), ..a });
        let mut multiples = vec![self.times(a, least - 1)?];
        for i in 1..count {
            multiples.push(self.add(multiples[i - 1], step)?);
        }
        Some(multiples.into_iter().map(|multiple| multiple == opposite).collect())
    }
}

/// `a₂` of `y² = f(x)`, from `a₁` and `a₂` modulo p. `None` if the orders do not single it out.
///
/// The Riemann hypothesis leaves at most five values. The true one passes every test, so the last one left is proved.
pub(crate) fn middle_coefficient(field: Prime, f: &[u64], first: i64, residue: u64) -> Option<i128> {
    let (p, first) = (i128::from(field.value), i128::from(first));
    let lowest = (4 * first * first * p).isqrt() - 2 * p;
    let least = lowest + (i128::from(residue) - lowest).rem_euclid(p);
    let mut is_left =
        vec![true; usize::try_from((first * first / 4 + 2 * p - least).div_euclid(p) + 1).ok()?];
    let other = (2..field.value).find(|&a| !field.is_square(a))?;
    let mut rng = fastrand::Rng::with_seed(field.value);
    for (twist, sign) in [(1, 1), (other, -1)].into_iter().cycle().take(ATTEMPTS) {
        let jacobian =
            Jacobian { field, f: std::array::from_fn(|i| f.get(i).map_or(0, |&c| field.mul(c, twist))) };
        let order = (1 + p * p + sign * first * (1 + p) + least) as u128;
        let Some(kills) =
            jacobian.random(other, &mut rng).and_then(|a| jacobian.kills(a, order, is_left.len()))
        else {
            continue;
        };
        is_left.iter_mut().zip(kills).for_each(|(is_left, kills)| *is_left &= kills);
        if is_left.iter().filter(|&&is_left| is_left).count() <= 1 {
            return Some(least + p * is_left.iter().position(|&is_left| is_left)? as i128);
        }
    }
    None
}
