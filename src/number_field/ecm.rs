//! Lenstra's elliptic curve method, on Montgomery's curves with Suyama's parameters.

use super::divisors::price;
use crate::support::{Result, Work, is_prime};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::modular::Reduced;
use dashu_int::ops::{BitTest, Gcd};
use num_integer::Integer;

/// The first curve's bound for the first stage. Each later one is higher by this part of it.
const FIRST_BOUND: u64 = 300;
const GROWTH: u64 = 16;
/// The second stage reaches this many times as far, in giant steps of this length.
const REACH: u64 = 60;
const GIANT: u64 = 210;
/// The products for one bit of a ladder.
const LADDER: f64 = 12.0;

/// The coordinates `X` and `Z`.
type Point<'a> = [Reduced<'a>; 2];

/// A curve, by the numerator and the denominator of `(A + 2)/4`.
struct Montgomery<'a>(Reduced<'a>, Reduced<'a>);

/// The sum of two points, from their difference.
fn sum<'a>([x, z]: &Point<'a>, [u, w]: &Point<'a>, difference: &Point<'a>) -> Point<'a> {
    let (first, second) = ((x - z) * (u + w), (x + z) * (u - w));
    [(&first + &second).sqr() * &difference[1], (first - second).sqr() * &difference[0]]
}

impl<'a> Montgomery<'a> {
    /// A curve whose orders are multiples of 12, and a point on it.
    fn new(ring: &'a ConstDivisor, sigma: u64) -> (Self, Point<'a>) {
        let (u, v) = (ring.reduce(sigma * sigma - 5), ring.reduce(4 * sigma));
        let cube = |a: &Reduced<'a>| a.sqr() * a;
        let curve = Self(cube(&(&v - &u)) * (&u * ring.reduce(3u8) + &v), cube(&u) * &v * ring.reduce(16u8));
        (curve, [cube(&u), cube(&v)])
    }

    fn double(&self, [x, z]: &Point<'a>) -> Point<'a> {
        let (high, low) = ((x + z).sqr(), (x - z).sqr());
        let (gap, scaled) = (&high - &low, low * &self.1);
        [high * &scaled, (&gap * &self.0 + scaled) * gap]
    }

    fn times(&self, point: &Point<'a>, factor: u64) -> Point<'a> {
        let mut pair = [point.clone(), self.double(point)];
        for bit in (0..factor.ilog2()).rev().map(|place| (factor >> place & 1) as usize) {
            pair[1 - bit] = sum(&pair[0], &pair[1], point);
            pair[bit] = self.double(&pair[bit]);
        }
        let [multiple, _] = pair;
        multiple
    }

    /// A number that is 0 modulo each prime at which the point's order is a prime from `bound` to [`REACH`] times that.
    fn second_stage(
        &self,
        point: &Point<'a>,
        bound: u64,
        spend: &dyn Fn(f64) -> Result<()>,
    ) -> Result<Reduced<'a>> {
        let babies: Vec<_> =
            (1..GIANT / 2).filter(|j| j.gcd(&GIANT) == 1).map(|j| self.times(point, j)).collect();
        let (first, step, mut product) = (bound / GIANT, self.times(point, GIANT), point[1].clone());
        let mut giants = [self.times(&step, first), self.times(&step, first + 1)];
        for _ in first..=REACH * bound / GIANT {
            spend(3.0 * babies.len() as f64)?;
            let [here, next] = giants;
            babies.iter().for_each(|[x, z]| product *= &here[0] * z - &here[1] * x);
            let later = sum(&next, &step, &here);
            giants = [next, later];
        }
        Ok(product)
    }
}

/// A proper divisor of a composite number that has no small one. Only the meter ends the search.
pub(super) fn divisor(number: &UBig, work: &Work) -> Result<UBig> {
    /// Suyama's parameter is at least this.
    const FIRST_SIGMA: u64 = 6;
    let (ring, spend) =
        (ConstDivisor::new(number.clone()), |products: f64| price(products, number.bit_len(), work));
    let proper = |multiple: &Reduced<'_>| {
        Some(multiple.residue().gcd(number)).filter(|own| !own.is_one() && own != number)
    };
    for (sigma, bound) in
        (FIRST_SIGMA..).zip(std::iter::successors(Some(FIRST_BOUND), |bound| Some(bound + bound / GROWTH)))
    {
        let (curve, mut point) = Montgomery::new(&ring, sigma);
        for prime in (2..=bound).filter(|&n| is_prime(n)) {
            let power = prime.pow(bound.ilog(prime));
            spend(LADDER * f64::from(power.ilog2() + 1))?;
            point = curve.times(&point, power);
        }
        if let Some(found) = proper(&point[1]) {
            return Ok(found);
        } else if let Some(found) = proper(&curve.second_stage(&point, bound, &spend)?) {
            return Ok(found);
        }
    }
    unreachable!("the meter ends the search")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pollard's rho would need `2^24` steps for each.
    #[test]
    fn primes_of_48_bits_are_found_in_a_short_search() {
        let large = UBig::from(2u8).pow(107) - 1u8;
        for prime in (1u64 << 48..).filter(|&n| is_prime(n)).take(3) {
            assert_eq!(divisor(&(&large * prime), &Work::default().within(0.5)), Ok(prime.into()));
        }
    }
}
