//! Reduction of numbers modulo a prime, and their reconstruction from enough large primes.

use super::number_field::{Number, NumberField, Q};
use super::{FieldElement, Finite, FiniteField, LocalRing, Ring};
use crate::algebra::{self, Perfect, Univariate, crout};
use crate::support::{Error, Result, Work, is_prime, sort, word};
use dashu_int::ops::{BitTest, RemEuclid, SquareRoot};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use sha2::{Digest, Sha256};

/// The further primes at which a reconstruction must be right.
const CONFIRMATIONS: usize = 2;
/// How many primes may give nothing, or another shape than the first.
const MISSES: usize = 4;

/// A prime at which the generator is integral and separable, by its residue field and the generator's residue.
#[derive(Clone, Debug)]
pub(crate) struct PrimeIdeal {
    pub(crate) field: FiniteField,
    pub(crate) root: FieldElement,
}

/// A rational number modulo a prime that does not divide its denominator.
fn residue(c: &RBig, field: word::Modulus) -> Option<u64> {
    let above = field.integer(c.numerator() % field.value as i64);
    if c.is_int() {
        Some(above)
    } else {
        Some(field.mul(above, field.inverse(c.denominator() % field.value)?))
    }
}

/// Such a prime of degree 1, on bare words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinearIdeal {
    pub(crate) field: word::Modulus,
    pub(crate) root: u64,
}

impl LinearIdeal {
    /// Those among the [primes above](PrimeIdeal::above) a prime, in the same order.
    pub(crate) fn above(number_field: &NumberField, prime: u64) -> Result<Option<Vec<Self>>> {
        let field = word::Modulus::new(prime);
        let modulus = number_field.modulus().iter().map(|c| residue(c, field)).collect::<Option<Vec<u64>>>();
        let mut constants = match modulus.as_deref() {
            _ if prime == 2 || prime >> 63 != 0 || number_field.degree() > 2 => {
                return Ok(PrimeIdeal::above(number_field, prime)?
                    .map(|ideals| ideals.iter().filter_map(PrimeIdeal::linear).collect()));
            }
            Some(&[constant, _]) => vec![constant],
            Some(&[constant, linear, _]) => {
                let half = field.mul(linear, prime.div_ceil(2));
                match field.sub(field.mul(half, half), constant) {
                    0 => return Ok(None),
                    square if field.is_square(square) => {
                        let root =
                            field.square_root(square, (2..prime).find(|&a| !field.is_square(a)).unwrap_or(0));
                        vec![field.add(half, root), field.sub(half, root)]
                    }
                    _ => Vec::new(),
                }
            }
            _ => return Ok(None),
        };
        sort::by(&mut constants, u64::cmp);
        Ok(Some(constants.into_iter().map(|constant| Self { field, root: field.sub(0, constant) }).collect()))
    }

    pub(crate) fn reduce(self, a: &Number) -> Option<u64> {
        a.iter().rev().try_fold(0, |high, c| {
            Some(self.field.add(self.field.mul(high, self.root), residue(c, self.field)?))
        })
    }

    pub(crate) fn reduce_all(self, numbers: &[Number]) -> Option<Vec<u64>> {
        numbers.iter().map(|a| self.reduce(a)).collect()
    }

    pub(crate) fn general(self) -> Result<PrimeIdeal> {
        let field = FiniteField::new(self.field.value, 1)?;
        Ok(PrimeIdeal { root: field.nth(self.root), field })
    }
}

impl PrimeIdeal {
    /// The primes above `prime`, by Dedekind's theorem, in a fixed order. `None` if that does not apply.
    pub(crate) fn above(field: &NumberField, prime: u64) -> Result<Option<Vec<Self>>> {
        let base = FiniteField::new(prime, 1)?;
        let residues = field
            .modulus()
            .iter()
            .map(|c| Some(base.nth(residue(c, word::Modulus::new(prime))?)))
            .collect::<Option<Vec<_>>>();
        let Some(modulus) = residues.filter(|modulus| Univariate(&base).is_separable(modulus)) else {
            return Ok(None);
        };
        let mut factors: Vec<Vec<u64>> = Univariate(&base)
            .irreducible_factors(&modulus)
            .iter()
            .map(|f| f.iter().map(|c| c[0]).collect())
            .collect();
        sort::by_key(&mut factors, |factor| (factor.len(), factor.clone()));
        let ideal = |factor: &Vec<u64>| match factor[..] {
            [constant, _] => Self { root: base.neg(&base.nth(constant)), field: base.clone() },
            _ => {
                let field = FiniteField::of_irreducible(prime, factor.clone());
                Self { root: field.generator(), field }
            }
        };
        Ok(Some(factors.iter().map(ideal).collect()))
    }

    pub(crate) fn linear(&self) -> Option<LinearIdeal> {
        (self.field.degree() == 1).then(|| LinearIdeal {
            field: word::Modulus::new(self.field.characteristic()),
            root: self.root[0],
        })
    }

    /// `None` if a coefficient has the prime in its denominator.
    pub(crate) fn reduce(&self, a: &Number) -> Option<FieldElement> {
        let (field, prime) = (&self.field, word::Modulus::new(self.field.characteristic()));
        a.iter().rev().try_fold(field.zero(), |high, c| {
            Some(field.add(&field.mul(&high, &self.root), &field.nth(residue(c, prime)?)))
        })
    }

    pub(crate) fn reduce_all(&self, numbers: &[Number]) -> Option<Vec<FieldElement>> {
        numbers.iter().map(|a| self.reduce(a)).collect()
    }
}

/// The ideals above primes near `2^62` that are drawn from SHA-256 of a text, so that no input can choose them.
pub(crate) fn witnesses<'a>(
    field: &'a NumberField,
    text: &str,
) -> impl Iterator<Item = Vec<PrimeIdeal>> + use<'a> {
    let seed = Sha256::digest(text.as_bytes());
    let number = move |counter: u64| {
        let digest = Sha256::new().chain_update(seed).chain_update(counter.to_le_bytes()).finalize();
        u64::from_le_bytes(std::array::from_fn(|i| digest[i])) >> 3 | 1 << 61 | 1
    };
    (0..)
        .map(number)
        .filter(|&n| is_prime(n))
        .filter_map(|prime| PrimeIdeal::above(field, prime).ok().flatten())
}

/// The coordinates modulo p of each number, from its residues at all the primes above p.
fn coordinates(ideals: &[PrimeIdeal], residues: &[Vec<FieldElement>], degree: usize) -> Option<Vec<u64>> {
    let base = FiniteField::new(ideals[0].field.characteristic(), 1).ok()?;
    let stacked = |part: &dyn Fn(usize) -> FieldElement| {
        (0..ideals.len()).flat_map(|i| part(i).to_vec()).map(|c| base.nth(c)).collect()
    };
    let powers: Vec<Vec<FieldElement>> = ideals
        .iter()
        .map(|ideal| algebra::powers(&ideal.field, &ideal.root).take(degree).collect())
        .collect();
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
pub(crate) type Image<'a> = dyn FnMut(&PrimeIdeal) -> Result<Option<(Vec<i64>, Vec<FieldElement>)>> + 'a;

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
        let (prime, mut residues) = (ideals[0].field.characteristic(), Vec::new());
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
        let digits = coordinates(&ideals, &residues, field.degree())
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

impl Perfect for NumberField {
    /// Modulo primes, since Euclid's algorithm would swell. The result is checked exactly.
    fn radical(&self, a: &[Number], work: &Work) -> Result<Vec<Number>> {
        let (ring, text) = (Univariate(self), format!("{a:?}"));
        let mut image = |ideal: &PrimeIdeal| {
            let reduced =
                ideal.reduce_all(a).filter(|reduced| reduced.last().is_some_and(|c| ideal.field.is_unit(c)));
            let radical = reduced.map(|reduced| ideal.field.radical(&reduced, work)).transpose()?;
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
