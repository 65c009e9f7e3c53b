//! The primes of a number field above a rational prime p.

use super::completion::Completion;
use super::{Number, NumberField, generators, residue};
use crate::algebra::{Poly, Univariate};
use crate::ring::{FieldElement, Finite, FiniteField};
use crate::support::{Error, Modulus, Result, Work, sort};
use dashu_ratio::RBig;
use std::sync::{Arc, OnceLock};

/// A prime of a number field.
///
/// Most primes of a range are answered on bare words, so the residue field and the completion are built only on request.
#[derive(Clone)]
pub(crate) struct Prime {
    decomposition: Arc<Decomposition>,
    origin: Origin,
    residues: OnceLock<FiniteField>,
}

/// What the primes above p share.
struct Decomposition {
    field: NumberField,
    words: Modulus,
    completions: OnceLock<Vec<Arc<Completion>>>,
}

#[derive(Clone)]
enum Origin {
    /// By Dedekind's theorem: a monic irreducible factor of the field's polynomial, which is separable modulo p.
    Factor(Poly<Modulus>),
    /// By MacLane's algorithm, where that theorem does not apply.
    Valuation(Arc<Completion>),
}

/// The irreducible factors of a monic polynomial modulo a prime. `None` if it is not separable.
fn factors(polynomial: Poly<Modulus>, words: Modulus) -> Option<Vec<Poly<Modulus>>> {
    let prime = words.value;
    match polynomial[..] {
        [_, _] => Some(vec![polynomial]),
        [constant, linear, _] if prime > 2 => {
            let half = words.mul(linear, prime.div_ceil(2));
            let square = Some(words.sub(words.mul(half, half), constant)).filter(|&square| square != 0)?;
            if !words.is_square(square) {
                return Some(vec![polynomial]);
            }
            let root = words.square_root(square, (2..prime).find(|&a| !words.is_square(a))?);
            Some(vec![vec![words.add(half, root), 1], vec![words.sub(half, root), 1]])
        }
        _ => {
            let field = FiniteField::of_prime(prime);
            let (ring, polynomial) =
                (Univariate(&field), polynomial.iter().map(|&c| field.nth(c)).collect::<Vec<_>>());
            let factors = ring.is_separable(&polynomial).then(|| ring.irreducible_factors(&polynomial))?;
            Some(factors.iter().map(|factor| factor.iter().map(|c| c[0]).collect()).collect())
        }
    }
}

impl Decomposition {
    fn new(field: &NumberField, prime: u64) -> Arc<Self> {
        Arc::new(Self { field: field.clone(), words: Modulus::new(prime), completions: OnceLock::new() })
    }

    fn prime(self: &Arc<Self>, origin: Origin) -> Prime {
        Prime { decomposition: self.clone(), origin, residues: OnceLock::new() }
    }

    fn completions(&self, work: &Work) -> Result<&[Arc<Completion>]> {
        if let Some(known) = self.completions.get() {
            return Ok(known);
        }
        let found = Completion::above(&self.field, self.words.value, work)?;
        Ok(self.completions.get_or_init(|| found))
    }
}

impl Prime {
    /// All those above a prime, by their degrees.
    ///
    /// # Errors
    /// If `prime` is past the limit on the characteristic, or the meter runs out.
    pub(crate) fn above(field: &NumberField, prime: u64, work: &Work) -> Result<Vec<Self>> {
        if i64::try_from(prime).is_err() {
            FiniteField::check_size(prime, 1)?;
        } else if let Some(primes) = Self::by_dedekind(field, prime) {
            return Ok(primes);
        }
        let decomposition = Decomposition::new(field, prime);
        let completions = decomposition.completions(work)?.iter().cloned();
        Ok(completions.map(|completion| decomposition.prime(Origin::Valuation(completion))).collect())
    }

    /// The same for a prime below `2^63`, if the field's polynomial is integral and separable there.
    pub(crate) fn by_dedekind(field: &NumberField, prime: u64) -> Option<Vec<Self>> {
        let decomposition = Decomposition::new(field, prime);
        let polynomial =
            field.modulus().iter().map(|c| residue(c, decomposition.words)).collect::<Option<_>>()?;
        let mut factors = factors(polynomial, decomposition.words)?;
        if factors.len() > 1 {
            sort::by(&mut factors, |a, b| (a.len(), a).cmp(&(b.len(), b)));
        }
        Some(factors.into_iter().map(|factor| decomposition.prime(Origin::Factor(factor))).collect())
    }

    /// The arithmetic modulo p.
    pub(crate) fn words(&self) -> Modulus {
        self.decomposition.words
    }

    pub(crate) fn characteristic(&self) -> u64 {
        self.words().value
    }

    /// The degree of the residue field over `F_p`.
    pub(crate) fn degree(&self) -> usize {
        match &self.origin {
            Origin::Factor(factor) => factor.len() - 1,
            Origin::Valuation(completion) => completion.residues.degree(),
        }
    }

    pub(crate) fn ramification(&self) -> usize {
        match &self.origin {
            Origin::Factor(_) => 1,
            Origin::Valuation(completion) => completion.ramification(),
        }
    }

    pub(crate) fn residue_field(&self) -> &FiniteField {
        self.residues.get_or_init(|| match &self.origin {
            Origin::Factor(factor) if factor.len() == 2 => FiniteField::of_prime(self.characteristic()),
            Origin::Factor(factor) => FiniteField::of_irreducible(self.characteristic(), factor.clone()),
            Origin::Valuation(completion) => completion.residues.clone(),
        })
    }

    /// The residue of a number. `None` if it is not integral here, and perhaps if it is not at another prime above p.
    pub(crate) fn reduce(&self, a: &Number) -> Option<FieldElement> {
        match &self.origin {
            Origin::Factor(factor) if factor.len() == 2 => {
                Some(self.residue_field().nth(self.reduce_to_word(a)?))
            }
            Origin::Factor(_) => {
                let digits = a.iter().map(|c| residue(c, self.words())).collect::<Option<Vec<_>>>()?;
                Some(self.residue_field().element(&digits))
            }
            Origin::Valuation(completion) => completion.residue(a, 0),
        }
    }

    /// The same on a bare word. It is `None` too unless Dedekind's theorem gives this prime, with the degree 1.
    pub(crate) fn reduce_to_word(&self, a: &Number) -> Option<u64> {
        let (Origin::Factor(factor), words) = (&self.origin, self.words()) else { return None };
        let [negated_root, _] = factor[..] else { return None };
        a.iter()
            .rev()
            .try_fold(0, |high, c| Some(words.sub(residue(c, words)?, words.mul(high, negated_root))))
    }

    pub(crate) fn reduce_to_words(&self, numbers: &[Number]) -> Option<Vec<u64>> {
        numbers.iter().map(|a| self.reduce_to_word(a)).collect()
    }

    /// The value at the field's generator of the lift of a factor.
    fn lifted(&self, factor: &[u64]) -> Number {
        self.decomposition.field.reduced(factor.iter().map(|&c| RBig::from(c)).collect())
    }

    /// Its place in the order in which MacLane's algorithm finds the primes above p.
    pub(crate) fn place(&self, work: &Work) -> Result<usize> {
        let is_own = |completion: &Arc<Completion>| match &self.origin {
            Origin::Factor(factor) => completion.value(&self.lifted(factor)) > 0,
            Origin::Valuation(own) => Arc::ptr_eq(own, completion),
        };
        let place = self.decomposition.completions(work)?.iter().position(is_own);
        place.ok_or_else(|| Error::internal("a prime has no valuation"))
    }

    /// Its valuation, which has the same residue field.
    pub(crate) fn completion(&self, work: &Work) -> Result<&Arc<Completion>> {
        Ok(&self.decomposition.completions(work)?[self.place(work)?])
    }

    /// A small algebraic integer that generates this prime together with p. `None` if p alone does.
    pub(crate) fn generator(&self, work: &Work) -> Result<Option<Number>> {
        let Decomposition { field, words, .. } = &*self.decomposition;
        Ok(match &self.origin {
            _ if self.degree() == field.degree() => None,
            Origin::Factor(factor) => {
                Some(generators::shortened(field, &self.lifted(factor), words.value, 1))
            }
            Origin::Valuation(own) => Some(generators::of(own, self.decomposition.completions(work)?, work)?),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number_field::Q;
    use crate::ring::Ring;
    use crate::text::NamedNumberField;

    fn above(field: &str, prime: u64) -> (NumberField, Vec<Prime>) {
        let field = NamedNumberField::read(field).unwrap().field;
        let primes = Prime::above(&field, prime, &Work::default()).unwrap();
        (field, primes)
    }

    /// The decompositions are those of PARI's `idealprimedec`.
    #[test]
    fn primes_split_as_they_should() {
        for (field, prime, expected) in [
            ("a^2 + 1", 2, &[(1, 2)][..]),
            ("a^2 + 1", 5, &[(1, 1), (1, 1)]),
            ("a^2 + 1", 7, &[(2, 1)]),
            ("a^2 - 45", 3, &[(2, 1)]),
            ("a^3 - 2", 5, &[(1, 1), (2, 1)]),
            ("a^3 - a^2 - 2*a - 8", 2, &[(1, 1), (1, 1), (1, 1)]),
            ("a^3 - a^2 - 2*a - 8", 503, &[(1, 1), (1, 2)]),
        ] {
            let found: Vec<_> =
                above(field, prime).1.iter().map(|prime| (prime.degree(), prime.ramification())).collect();
            assert_eq!(found, expected, "{field} at {prime}");
        }
    }

    #[test]
    fn dedekind_and_maclane_agree_on_residues_and_generators() {
        let (mut rng, work) = (fastrand::Rng::with_seed(5), Work::default());
        for text in ["a", "a^2 - a - 1", "a^3 - 2", "a^4 + a + 7", "3*a^5 - a^2 + 22"] {
            for p in [2, 3, 5, 7, 11, 31, 101] {
                let (field, primes) = above(text, p);
                for prime in &primes {
                    let completion = prime.completion(&work).unwrap();
                    assert_eq!(&completion.residues, prime.residue_field(), "{text} at {p}");
                    let a: Number = (0..field.degree()).map(|_| Q.integer(rng.i64(-99..99))).collect();
                    assert_eq!(prime.reduce(&a), completion.residue(&a, 0), "{text} at {p}");
                    let Some(generator) = prime.generator(&work).unwrap() else { continue };
                    let holds = |other: &&Prime| other.completion(&work).unwrap().value(&generator) > 0;
                    let holders: Vec<_> =
                        primes.iter().filter(holds).map(|other| other.place(&work)).collect();
                    assert_eq!(holders, [prime.place(&work)], "{text} at {p}");
                }
            }
        }
    }
}
