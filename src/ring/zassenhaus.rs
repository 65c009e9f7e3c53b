//! Whether a polynomial over the rationals is irreducible: Zassenhaus's algorithm, as far as one factor.

use super::backend::Big;
use super::number_field::{Q, bits, content, outline};
use super::{FiniteField, Ring, Unramified, ValuationRing, Zp};
use crate::algebra::hensel;
use crate::algebra::univariate::Univariate;
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use dashu_int::IBig;
use dashu_ratio::RBig;

/// Of this many primes, the one with the fewest factors is taken.
const PRIMES: usize = 8;
/// The most factors modulo that prime whose products are tried.
const MOST_FACTORS: usize = 16;

type Lifted = Vec<<Zp<Big> as Ring>::Element>;

/// A monic proper factor of `f`, which is not constant.
pub(crate) fn proper_factor(f: &[RBig]) -> Result<Option<Vec<RBig>>> {
    let rationals = Univariate(&Q);
    let repeated = rationals.gcd(f, &rationals.derivative(f));
    if f.len() == 2 || repeated.len() > 1 {
        return Ok(Some(repeated).filter(|repeated| repeated.len() > 1));
    }
    let f = rationals.scale(f, &(RBig::ONE / content(&mut f.iter())));
    let integers: Vec<_> = f.iter().map(|c| outline(c.numerator())).gather();
    let factored = |prime: u64| {
        let field = FiniteField::new(prime, 1).ok()?;
        let residue = Univariate(&field).trimmed(integers.iter().map(|c| field.big_integer(c)).gather());
        let fits = residue.len() == f.len() && Univariate(&field).is_separable(&residue);
        fits.then(|| (prime, Univariate(&field).irreducible_factors(&residue)))
    };
    let Some((prime, factors)) = (3..).filter_map(factored).take(PRIMES).min_by_key(|found| found.1.len())
    else {
        return Ok(None);
    };
    if factors.len() > MOST_FACTORS {
        return Err(Error::limit("the test of the polynomial's irreducibility is past its limit"));
    }
    // Mignotte's bound: the coefficients of a factor, scaled to lead like `f`, are below 2^deg(f) times the size of `f`.
    let digits = (bits(&f) + f.len() + 2) as u32 / prime.ilog2() + 1;
    let (ring, modulus) = (Zp::<Big>::new(prime, digits)?, IBig::from(prime).pow(digits as usize));
    let whole: Lifted = integers.iter().map(|c| ring.big_integer(c)).gather();
    let (field, raised) = (ring.residue_field(), |a: &[_]| a.iter().map(|c| ring.lift(c)).gather::<Lifted>());
    let (residues, reduced) = (Univariate(&field), whole.iter().map(|c| ring.residue(c)).gather::<Vec<_>>());
    let lift = |factor: &Vec<_>| {
        let inverse =
            residues.inverse_modulo(&residues.rem(residues.quotient(&reduced, factor), factor), factor)?;
        Some(hensel::factor(&ring, &whole, raised(factor), raised(&inverse)))
    };
    let factors: Option<Vec<Lifted>> = factors.iter().map(lift).gather();
    let factors = factors.ok_or_else(|| Error::internal("a factor does not lift"))?;
    let centred = |c: &_| {
        let value = super::number_field::inline(&ring.coordinates(c).remove(0).into());
        RBig::from(if &value * 2 > modulus { value - &modulus } else { value })
    };
    // A factor or its cofactor leaves out the last one.
    for chosen in 1..1usize << (factors.len() - 1) {
        let parts = factors.iter().enumerate().filter(|part| chosen >> part.0 & 1 == 1);
        let product = parts
            .fold(whole[f.len() - 1..].to_vec(), |product, part| Univariate(&ring).mul(&product, part.1));
        let candidate: Vec<RBig> = product.iter().map(centred).gather();
        if rationals.rem(f.clone(), &candidate).is_empty() {
            return Ok(Some(rationals.monic(&candidate)));
        }
    }
    Ok(None)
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
            assert_eq!(proper_factor(f), Ok(None));
            for g in irreducible.iter().cloned().chain([of(&[-7, 1000]), of(&[5, 1, 0, 3])]) {
                let factor = proper_factor(&Univariate(&Q).mul(f, &g)).unwrap().unwrap();
                assert!(factor == Univariate(&Q).monic(f) || factor == Univariate(&Q).monic(&g));
            }
        }
    }
}
