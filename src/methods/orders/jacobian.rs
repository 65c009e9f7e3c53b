//! In genus 2, the middle coefficient of L from its residue modulo p, by the orders of the Jacobian and of its twist.

use crate::algebra::Univariate;
use crate::support::Modulus;

/// How many divisors are tried, and how many values of `x` for each point.
const ATTEMPTS: usize = 24;
const ABSCISSAS: usize = 64;

/// Two affine points less the divisor at infinity: `x² + u[1]·x + u[0] = 0` and `y = v[1]·x + v[0]`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Divisor {
    u: [u64; 2],
    v: [u64; 2],
}

/// A class of the Jacobian. `None` is zero.
type Class = Option<Divisor>;

/// The curve `y² = f(x)`, where `f` has degree 6 and leads with no square. So its points at infinity are conjugate,
/// and every class but zero is exactly one [`Divisor`].
struct Jacobian {
    field: Modulus,
    f: [u64; 7],
}

impl Jacobian {
    /// For a separable `f` of degree 5 or 6. It moves an `x` with no point above it to infinity.
    fn new(field: Modulus, f: &[u64], rng: &mut fastrand::Rng) -> Option<Self> {
        let ring = Univariate(&field);
        let is_inert =
            |x: &u64| Some(ring.evaluate(f, x)).is_some_and(|value| value != 0 && !field.is_square(value));
        let moved =
            ring.translated(f.to_vec(), &(0..ABSCISSAS).map(|_| rng.u64(..field.value)).find(is_inert)?);
        Some(Self { field, f: std::array::from_fn(|i| moved.get(6 - i).copied().unwrap_or(0)) })
    }

    /// The quotient by the monic quadratic `u`, and the remainder.
    fn divide<const N: usize>(&self, mut a: [u64; N], u: [u64; 2]) -> ([u64; N], [u64; 2]) {
        let k = self.field;
        for top in (2..N).rev() {
            a[top - 1] = k.sub(a[top - 1], k.mul(a[top], u[1]));
            a[top - 2] = k.sub(a[top - 2], k.mul(a[top], u[0]));
        }
        (std::array::from_fn(|i| a.get(i + 2).copied().unwrap_or(0)), [a[0], a[1]])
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

    fn opposite(&self, a: Divisor) -> Divisor {
        Divisor { v: a.v.map(|c| self.field.sub(0, c)), ..a }
    }

    /// The mirror image of the two further points in which `y = cubic` meets the curve, beyond those over `first` and `second`.
    fn residual(&self, cubic: [u64; 4], first: [u64; 2], second: [u64; 2]) -> Divisor {
        let (k, rest) = (self.field, self.divide(self.excess(&cubic), first).0);
        let others = self.divide([rest[0], rest[1], rest[2], rest[3], rest[4]], second).0;
        let inverse = k.inverse(others[2]).expect("a square less no square is a unit");
        let u = [k.mul(others[0], inverse), k.mul(others[1], inverse)];
        self.opposite(Divisor { u, v: self.divide(cubic, u).1 })
    }

    /// The sum, unless the two divisors meet or one has a branch point.
    fn add_apart(&self, a: Divisor, b: Divisor) -> Option<Divisor> {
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
        ];
        Some(self.residual(cubic, a.u, b.u))
    }

    /// The sum in every case: opposite points cancel, and a cubic through the others solves a congruence.
    fn add_by_cantor(&self, a: Divisor, b: Divisor) -> Class {
        let (ring, k) = (Univariate(&self.field), self.field);
        let [(u1, v1), (u2, v2)] =
            [a, b].map(|own| (vec![own.u[0], own.u[1], 1], ring.trimmed(own.v.to_vec())));
        let common = ring.gcd(&ring.gcd(&u1, &u2), &ring.add(&v1, &v2));
        if common.len() == 3 {
            return None;
        } else if common.len() == 2 {
            // One point of each is left, and the line through them, or the tangent, is the sum.
            let [x1, x2] = [&u1, &u2].map(|u| k.sub(0, ring.quotient(u, &common)[0]));
            let (y1, y2) = (ring.evaluate(&v1, &x1), ring.evaluate(&v2, &x2));
            let (rise, run) = if x1 == x2 {
                (ring.evaluate(&ring.derivative(&self.f), &x1), k.add(y1, y2))
            } else {
                (k.sub(y2, y1), k.sub(x2, x1))
            };
            let slope = k.mul(rise, k.inverse(run)?);
            return Some(Divisor {
                u: [k.mul(x1, x2), k.sub(0, k.add(x1, x2))],
                v: [k.sub(y1, k.mul(slope, x1)), slope],
            });
        }
        // The cubic is v₁ + s·u₁. Modulo u₂ it has s·u₁ = v₂ − v₁ and s·(v₁ + v₂) = (f − v₁²)/u₁, and some
        // combination of u₁ and v₁ + v₂ is a unit.
        let (sum, gap) = (ring.add(&v1, &v2), ring.sub(&v2, &v1));
        let excess = ring.quotient(&ring.trimmed(self.excess(&a.v).to_vec()), &u1);
        let s = (0..3).find_map(|c| {
            let inverse = ring.inverse_modulo(&ring.rem(ring.add(&sum, &ring.scale(&u1, &c)), &u2), &u2)?;
            Some(ring.rem(ring.mul(&ring.add(&excess, &ring.scale(&gap, &c)), &inverse), &u2))
        })?;
        let cubic = ring.add(&v1, &ring.mul(&s, &u1));
        Some(self.residual(std::array::from_fn(|i| cubic.get(i).copied().unwrap_or(0)), a.u, b.u))
    }

    fn add(&self, a: Class, b: Class) -> Class {
        match a.zip(b) {
            None => a.or(b),
            Some((a, b)) => self.add_apart(a, b).or_else(|| self.add_by_cantor(a, b)),
        }
    }

    fn times(&self, a: Class, factor: u128) -> Class {
        (0..u128::BITS - factor.leading_zeros()).rev().fold(None, |sum, bit| {
            let doubled = self.add(sum, sum);
            if factor >> bit & 1 == 1 { self.add(doubled, a) } else { doubled }
        })
    }

    fn random(&self, rng: &mut fastrand::Rng) -> Option<Divisor> {
        let (k, value) = (self.field, |x: u64| Univariate(&self.field).evaluate(&self.f, &x));
        let mut point = || {
            let x = (0..ABSCISSAS).map(|_| rng.u64(..k.value)).find(|&x| k.is_square(value(x)))?;
            let y = k.square_root(value(x), self.f[6]);
            Some([x, if rng.bool() { y } else { k.sub(0, y) }])
        };
        let ([x1, y1], [x2, y2]) = (point()?, point()?);
        let slope = k.mul(k.sub(y2, y1), k.inverse(k.sub(x2, x1))?);
        Some(Divisor { u: [k.mul(x1, x2), k.sub(0, k.add(x1, x2))], v: [k.sub(y1, k.mul(slope, x1)), slope] })
    }

    /// For each of `count` orders from `least` on in steps of p, whether it kills `a`.
    fn kills(&self, a: Divisor, least: u128, count: usize) -> Vec<bool> {
        let p = u128::from(self.field.value);
        let step = self.times(Some(a), p);
        let first = self.add(self.times(step, least / p), self.times(Some(a), least % p));
        let multiples = std::iter::successors(Some(first), |&multiple| Some(self.add(multiple, step)));
        multiples.take(count).map(|multiple| multiple.is_none()).collect()
    }
}

/// `a₂` of `y² = f(x)`, from `a₁` and `a₂` modulo p. `None` if the orders do not single it out.
///
/// The Riemann hypothesis leaves at most five values. The true one passes every test, so the last one left is proved.
pub(crate) fn middle_coefficient(field: Modulus, f: &[u64], first: i64, residue: u64) -> Option<i128> {
    let (p, first) = (i128::from(field.value), i128::from(first));
    let lowest = (4 * first * first).checked_mul(p)?.isqrt() - 2 * p;
    let least = lowest + (i128::from(residue) - lowest).rem_euclid(p);
    let mut is_left =
        vec![true; usize::try_from((first * first / 4 + 2 * p - least).div_euclid(p) + 1).ok()?];
    let (mut rng, mut f) = (fastrand::Rng::with_seed(field.value), f.to_vec());
    for sign in [1, -1].into_iter().cycle().take(ATTEMPTS) {
        let jacobian = Jacobian::new(field, &f, &mut rng)?;
        // Times no square, `f` gives the twist.
        f = Univariate(&field).scale(&f, &jacobian.f[6]);
        let Some(a) = jacobian.random(&mut rng) else { continue };
        let kills = jacobian.kills(a, (1 + p * p + sign * first * (1 + p) + least) as u128, is_left.len());
        is_left.iter_mut().zip(kills).for_each(|(is_left, kills)| *is_left &= kills);
        if is_left.iter().filter(|&&is_left| is_left).count() <= 1 {
            return Some(least + p * is_left.iter().position(|&is_left| is_left)? as i128);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Over a small field every special case is met.
    #[test]
    fn the_classes_form_a_group_of_the_order_that_counting_gives() {
        let mut rng = fastrand::Rng::with_seed(6);
        for (prime, f) in [
            (11, &[1, 0, 0, 0, 0, 0, 1][..]),
            (11, &[1, 0, 0, 0, 0, 1]),
            (7, &[0, 6, 0, 0, 0, 1]),
            (13, &[5, 1, 7, 3, 0, 2, 4]),
        ] {
            let jacobian = Jacobian::new(Modulus::new(prime), f, &mut rng).unwrap();
            let digits = |n: u64| Divisor {
                u: [n % prime, n / prime % prime],
                v: [n / prime.pow(2) % prime, n / prime.pow(3)],
            };
            let lies_on_it = |a: &Divisor| jacobian.divide(jacobian.excess(&a.v), a.u).1 == [0, 0];
            let all: Vec<Class> =
                (0..prime.pow(4)).map(digits).filter(lies_on_it).map(Some).chain([None]).collect();
            let terms: Vec<String> = f.iter().enumerate().map(|(i, c)| format!("{c}*x^{i}")).collect();
            let zeta = crate::Curve::parse(&prime.to_string(), &format!("y^2 = {}", terms.join(" + ")))
                .unwrap()
                .zeta()
                .unwrap();
            assert_eq!(zeta.jacobian_order(1), all.len().into());
            for &a in &all {
                assert_eq!(jacobian.times(a, all.len() as u128), None);
                assert_eq!(jacobian.add(a, a.map(|a| jacobian.opposite(a))), None);
                for &b in &all {
                    let (sum, c) = (jacobian.add(a, b), all[rng.usize(..all.len())]);
                    assert!(sum.as_ref().is_none_or(lies_on_it) && sum == jacobian.add(b, a));
                    assert_eq!(jacobian.add(sum, c), jacobian.add(a, jacobian.add(b, c)));
                }
            }
        }
    }
}
