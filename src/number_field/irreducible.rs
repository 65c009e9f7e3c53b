//! Whether a polynomial over the rationals is irreducible: Zassenhaus's algorithm, as far as one factor.

use super::divisors::price;
use super::{Q, bits, content, inline, outline};
use crate::algebra::Univariate;
use crate::algebra::recombination::Recombination;
use crate::ring::{Big, FiniteField, Ring, Unramified, ValuationRing, Zp};
use crate::support::{Result, Work};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// Of this many primes, the one with the fewest factors is taken.
const PRIMES: usize = 8;
/// A polynomial with no repeated factor is almost sure to have none modulo a prime below this.
const SEPARATING: u64 = 500;
/// The products that lift one factor.
const LIFTING_PRODUCTS: usize = 8;

/// A monic proper factor of `f`, which is not constant and has a degree below 64.
pub(crate) fn proper_factor(f: &[RBig], work: &Work) -> Result<Option<Vec<RBig>>> {
    if f.len() == 2 {
        return Ok(None);
    }
    let rationals = Univariate(&Q);
    let f = rationals.scale(f, &(RBig::ONE / content(&mut f.iter())));
    let integers: Vec<_> = f.iter().map(|c| outline(c.numerator())).collect();
    let factored = |prime: u64| {
        let field = FiniteField::new(prime, 1).ok()?;
        let residue = Univariate(&field).trimmed(integers.iter().map(|c| field.big_integer(c)).collect());
        let fits = residue.len() == f.len() && Univariate(&field).is_separable(&residue);
        fits.then(|| (prime, Univariate(&field).irreducible_factors(&residue)))
    };
    if (3..SEPARATING).find_map(factored).is_none() {
        let repeated = rationals.metered_gcd(&f, &rationals.derivative(&f), work)?;
        if repeated.len() > 1 {
            return Ok(Some(repeated));
        }
    }
    let all: Vec<_> = (3..).filter_map(factored).take(PRIMES).collect();
    // The degree of a factor is a sum of degrees modulo each prime. Mostly only 0 and the whole are.
    let sums =
        |factors: &[Vec<_>]| factors.iter().fold(1u64, |sums, factor| sums | sums << (factor.len() - 1));
    let degrees = all.iter().fold(u64::MAX, |common, found| common & sums(&found.1));
    let Some((prime, factors)) =
        all.into_iter().min_by_key(|found| found.1.len()).filter(|_| degrees.count_ones() > 2)
    else {
        return Ok(None);
    };
    // Mignotte's bound: the coefficients of a factor, scaled to lead like `f`, are below 2^deg(f) times the size of `f`.
    let digits = (bits(&f) + f.len() + 2) as u32 / prime.ilog2() + 1;
    // A product of two polynomials at that precision, or a trial division.
    let size = (digits * (prime.ilog2() + 1)) as usize;
    let product = || price((f.len() * f.len()) as f64, size, work);
    (0..LIFTING_PRODUCTS * factors.len()).try_for_each(|_| product())?;
    let (ring, modulus) = (Zp::<Big>::new(prime, digits)?, IBig::from(prime).pow(digits as usize));
    let whole: Vec<_> = integers.iter().map(|c| ring.big_integer(c)).collect();
    let lifts =
        Recombination::new(&ring, &whole, &ring.residue_field(), &factors, &|c| ring.lift(c), &|| {
            work.pause()
        })?;
    let centred = |c: &_| {
        let value = inline(&ring.coordinates(c).remove(0).into());
        RBig::from(if &value * 2 > modulus { value - &modulus } else { value })
    };
    let is_tried = |degree: usize| {
        work.spend(factors.len() as f64, 1)?;
        if degrees >> degree & 1 == 0 { Ok(false) } else { product().map(|()| true) }
    };
    lifts.find(&is_tried, &|product| {
        let candidate: Vec<RBig> = product.iter().map(centred).collect();
        rationals.rem(f.clone(), &candidate).is_empty().then(|| rationals.monic(&candidate))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_are_found_and_none_is_invented() {
        let of = |c: &[i64]| c.iter().map(|&c| RBig::from(c)).collect::<Vec<_>>();
        // These are reducible modulo every prime.
        let irreducible = [of(&[1, 0, 0, 0, 1]), of(&[1, 0, -10, 0, 1]), of(&[1, 0, -90, 0, 81])];
        for f in &irreducible {
            assert_eq!(proper_factor(f, &Work::default()), Ok(None));
            for g in irreducible.iter().cloned().chain([of(&[-7, 1000]), of(&[5, 1, 0, 3])]) {
                let factor = proper_factor(&Univariate(&Q).mul(f, &g), &Work::default()).unwrap().unwrap();
                assert!(factor == Univariate(&Q).monic(f) || factor == Univariate(&Q).monic(&g));
            }
        }
    }
}
