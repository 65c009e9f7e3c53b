//! Numbers from their residues at enough large primes.

use super::prime::Prime;
use super::{Number, NumberField, Q, residue};
use crate::algebra::{self, Perfect, Univariate, crout};
use crate::ring::{FieldElement, Finite, FiniteField, LocalRing, Ring};
use crate::support::{Error, Result, Work, is_prime, word};
use dashu_int::ops::{BitTest, RemEuclid, SquareRoot};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use sha2::{Digest, Sha256};

/// The further primes at which a reconstruction must be right.
const CONFIRMATIONS: usize = 2;
/// How many primes may give nothing, or another shape than the first.
const MISSES: usize = 4;

/// The primes above rational primes near `2^62` that are drawn from SHA-256 of a text, so that no input can choose them.
pub(crate) fn witnesses<'a>(
    field: &'a NumberField,
    text: &str,
) -> impl Iterator<Item = Vec<Prime>> + use<'a> {
    let seed = Sha256::digest(text.as_bytes());
    let number = move |counter: u64| {
        let digest = Sha256::new().chain_update(seed).chain_update(counter.to_le_bytes()).finalize();
        u64::from_le_bytes(std::array::from_fn(|i| digest[i])) >> 3 | 1 << 61 | 1
    };
    (0..).map(number).filter(|&n| is_prime(n)).filter_map(|prime| Prime::by_dedekind(field, prime))
}

/// The coordinates modulo p of each number, from its residues at all the primes above p.
fn coordinates(field: &NumberField, ideals: &[Prime], residues: &[Vec<FieldElement>]) -> Option<Vec<u64>> {
    let (base, degree) = (FiniteField::of_prime(ideals[0].characteristic()), field.degree());
    let stacked = |part: &dyn Fn(usize) -> FieldElement| {
        (0..ideals.len()).flat_map(|i| part(i).to_vec()).map(|c| base.nth(c)).collect()
    };
    let powers_at = |ideal: &Prime| {
        Some(
            algebra::powers(ideal.residue_field(), &ideal.reduce(&field.generator())?).take(degree).collect(),
        )
    };
    let powers: Vec<Vec<FieldElement>> = ideals.iter().map(powers_at).collect::<Option<_>>()?;
    let mut columns: Vec<Vec<FieldElement>> =
        (0..degree).map(|k| stacked(&|i| powers[i][k].clone())).collect();
    columns.extend((0..residues[0].len()).map(|k| stacked(&|i| residues[i][k].clone())));
    Some(crout::express(&base, &columns, degree, degree)?.iter().flatten().map(|c| c[0]).collect())
}

/// The fractions with these residues and terms well below the root of the modulus, by Wang's algorithm.
fn fractions(residues: &[UBig], modulus: &UBig) -> Option<Vec<RBig>> {
    let (bound, mut common) = (IBig::from((modulus >> 8usize).sqrt()), IBig::ONE);
    let fraction = |residue: &UBig| {
        // Most share the denominator of the earlier ones, and then take one step.
        let start = IBig::from((&common * residue).rem_euclid(IBig::from(modulus.clone())));
        let (mut old, mut new) = ((IBig::from(modulus.clone()), IBig::ZERO), (start, IBig::ONE));
        while new.0 > bound {
            let quotient = &old.0 / &new.0;
            let next = (old.0 - &quotient * &new.0, old.1 - quotient * &new.1);
            (old, new) = (new, next);
        }
        common *= new.1;
        (common.bit_len() <= bound.bit_len()).then(|| RBig::from_parts_signed(new.0, common.clone()))
    };
    residues.iter().map(fraction).collect()
}

/// What a computation gives modulo a prime ideal: a shape that all but finitely many share, and some residues.
pub(crate) type Image<'a> = dyn FnMut(&Prime) -> Result<Option<(Vec<i64>, Vec<FieldElement>)>> + 'a;

/// The shape and the numbers of which `image` gives the residues, confirmed at further [`witnesses`] of `text`. `None`
/// if it gives nothing.
pub(crate) fn reconstruct(
    field: &NumberField,
    text: &str,
    image: &mut Image<'_>,
    work: &Work,
) -> Result<Option<(Vec<i64>, Vec<Number>)>> {
    let (mut shape, mut misses, mut confirmed) = (None, 0, 0);
    let (mut modulus, mut known, mut guess) = (UBig::ONE, Vec::<UBig>::new(), None::<Vec<RBig>>);
    for ideals in witnesses(field, text) {
        let (prime, mut residues) = (ideals[0].characteristic(), Vec::new());
        for ideal in &ideals {
            let found = image(ideal)?.filter(|found| {
                *shape.get_or_insert_with(|| (found.0.clone(), found.1.len()))
                    == (found.0.clone(), found.1.len())
            });
            residues.extend(found.map(|found| found.1));
        }
        if residues.len() < ideals.len() {
            misses += 1;
            if misses == MISSES {
                break;
            }
            continue;
        }
        let digits = coordinates(field, &ideals, &residues)
            .ok_or_else(|| Error::internal("the ideals are not coprime"))?;
        let agrees = |guess: &Vec<RBig>| {
            guess.iter().zip(&digits).all(|(c, &digit)| residue(c, word::Modulus::new(prime)) == Some(digit))
        };
        guess = guess.filter(agrees);
        confirmed = if guess.is_some() { confirmed + 1 } else { 0 };
        if let Some(guess) = guess.as_ref().filter(|_| confirmed == CONFIRMATIONS) {
            return Ok(
                shape.map(|shape| (shape.0, guess.chunks(field.degree()).map(<[_]>::to_vec).collect()))
            );
        }
        let (word, words) = (word::Modulus::new(prime), modulus.bit_len() / 64 + 1);
        work.spend((words * (digits.len() + 20 * words)) as f64, 1)?;
        let inverse = word.inverse(&modulus % prime).unwrap_or(0);
        known.resize(digits.len(), UBig::ZERO);
        known.iter_mut().zip(digits).for_each(|(value, digit)| {
            *value += &modulus * word.mul(word.sub(digit, &*value % prime), inverse)
        });
        modulus *= prime;
        guess = guess.or_else(|| fractions(&known, &modulus));
    }
    Ok(None)
}

/// Whether a short polynomial keeps its degree and is squarefree modulo one fixed prime. That needs no witness to be drawn.
fn is_plainly_squarefree(field: &NumberField, a: &[Number]) -> bool {
    const PRIME: u64 = (1 << 31) - 1;
    const SHORT: usize = 32;
    let primes =
        (a.len() <= SHORT && field.degree() <= 2).then(|| Prime::by_dedekind(field, PRIME)).flatten();
    primes.is_some_and(|primes| {
        let reduced = primes[0].reduce_to_words(a).filter(|reduced| reduced.last().is_some_and(|&c| c != 0));
        reduced.is_some_and(|reduced| Univariate(&primes[0].words()).is_separable(&reduced))
    })
}

impl Perfect for NumberField {
    /// Modulo primes, since Euclid's algorithm would swell. The result is checked exactly.
    fn radical(&self, a: &[Number], work: &Work) -> Result<Vec<Number>> {
        if is_plainly_squarefree(self, a) {
            return Ok(Univariate(self).monic(a));
        }
        let (ring, text) = (Univariate(self), format!("{a:?}"));
        let mut image = |ideal: &Prime| {
            let reduced = a.iter().map(|c| ideal.reduce(c)).collect::<Option<Vec<_>>>();
            let reduced =
                reduced.filter(|reduced| reduced.last().is_some_and(|c| ideal.residue_field().is_unit(c)));
            let radical = reduced.map(|reduced| ideal.residue_field().radical(&reduced, work)).transpose()?;
            // A polynomial that is squarefree modulo a prime is squarefree, and needs no reconstruction.
            Ok(radical
                .map(|radical| (Vec::new(), if radical.len() == a.len() { Vec::new() } else { radical })))
        };
        let is_squarefree = witnesses(self, &text)
            .take(1)
            .any(|ideals| matches!(image(&ideals[0]), Ok(Some((_, none))) if none.is_empty()));
        if is_squarefree {
            return Ok(ring.monic(a));
        }
        let failed = || Error::internal("a radical is not reconstructed");
        let radical = Some(reconstruct(self, &text, &mut image, work)?.ok_or_else(failed)?.1)
            .filter(|found| !found.is_empty());
        let radical = radical.ok_or_else(failed)?;
        work.spend((2 * a.len() * radical.len() * self.degree().pow(2)) as f64, Q.weight())?;
        let (repeated, rest) = ring.div_rem(a.to_vec(), &radical);
        (rest.is_empty() && ring.rem(ring.derivative(a), &repeated).is_empty())
            .then_some(radical)
            .ok_or_else(failed)
    }
}
