//! Any finite field as `F_p[a]/(m)`, which is how the library's own fields are held.

use super::{FieldElement, Finite, FiniteField, Random, Word, Zp};
use crate::algebra::{self, Lines, crout, matrix};
use crate::support::{Error, Result};

/// At least half of the elements generate a finite field, so this many random ones do not all fail.
const TRIALS: usize = 200;

/// A field with a generator `a`. That is the second element of its basis, if that generates it.
#[derive(Clone, Debug)]
pub(crate) struct Presentation<F: Finite> {
    pub(crate) field: F,
    /// The minimal polynomial of `a`.
    modulus: Vec<u64>,
    /// `None` if the basis is the powers of `a`.
    change: Option<Change>,
}

#[derive(Clone, Debug)]
struct Change {
    prime_field: Zp<Word>,
    /// The digits of each power of `a`.
    powers: Lines<Zp<Word>>,
    /// Each element of the basis, on those powers.
    basis: Lines<Zp<Word>>,
}

impl<F: Finite> Presentation<F> {
    pub(crate) fn new(field: F) -> Result<Self> {
        let (p, n) = (field.prime(), field.absolute_degree());
        FiniteField::check_size(p, n)?;
        let (prime_field, mut rng) = (Zp::<Word>::new(p, 1)?, fastrand::Rng::with_seed(0));
        let units = matrix::identity(&prime_field, n);
        let second = units.get(1).map_or_else(|| field.zero(), |digits| field.with_digits(digits));
        let modulus = |top: &[u64]| top.iter().map(|c| (p - c) % p).chain([1]).collect();
        for a in std::iter::once(second).chain((0..TRIALS).map(|_| field.random(&mut rng))) {
            let mut powers: Lines<Zp<Word>> =
                algebra::powers(&field, &a).take(n + 1).map(|power| field.digits(&power)).collect();
            if powers[..n] == units {
                return Ok(Self { field: field.clone(), modulus: modulus(&powers[n]), change: None });
            } else if let Some(mut basis) =
                crout::express(&prime_field, &[&powers[..], &units].concat(), n, n)
            {
                let modulus = modulus(&basis.remove(0));
                powers.pop();
                return Ok(Self {
                    field: field.clone(),
                    modulus,
                    change: Some(Change { prime_field, powers, basis }),
                });
            }
        }
        Err(Error::input("no element generates the field, so it breaks the laws of `Finite`"))
    }

    /// Whether the generators of the two fields have the same minimal polynomial. A prime field needs none.
    pub(crate) fn matches(&self, other: &FiniteField) -> bool {
        let is_prime = other.degree() == 1 && self.modulus.len() == 2;
        self.field.prime() == other.characteristic() && (is_prime || self.modulus == other.modulus())
    }

    pub(crate) fn library_field(&self) -> FiniteField {
        match self.modulus.len() {
            2 => FiniteField::of_prime(self.field.prime()),
            _ => FiniteField::of_irreducible(self.field.prime(), self.modulus.clone()),
        }
    }

    /// The image in this field of a polynomial in `a`.
    pub(crate) fn import(&self, a: &FieldElement) -> F::Element {
        match &self.change {
            None => self.field.with_digits(a),
            Some(Change { prime_field, powers, .. }) => {
                self.field.with_digits(&matrix::combine(prime_field, &[a.to_vec()], powers)[0])
            }
        }
    }

    /// The inverse of [`Self::import`].
    pub(crate) fn export(&self, a: &F::Element) -> FieldElement {
        let mut digits = self.field.digits(a);
        if let Some(Change { prime_field, basis, .. }) = &self.change {
            digits = matrix::combine(prime_field, &[digits], basis).remove(0);
        }
        digits.into_iter().collect()
    }
}

impl FiniteField {
    /// The library's copy of any finite field. Its generator `a` stands for the second element of that field's basis
    /// if this generates it, and otherwise for the first generator of a fixed search.
    ///
    /// # Errors
    /// If the field is past the limits, or breaks the laws.
    pub fn isomorphic_to(field: &impl Finite) -> Result<Self> {
        Ok(Presentation::new(field.clone())?.library_field())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::extension::Extension;
    use crate::ring::{Ring, laws};

    #[test]
    fn a_tower_is_identified_with_one_extension() {
        let base = FiniteField::new(2, 2).unwrap();
        let tower =
            Extension::new(base.clone(), vec![base.generator(), base.zero(), base.zero(), base.one()]);
        let presented = Presentation::new(tower.clone()).unwrap();
        let flat = presented.library_field();
        assert_eq!(FiniteField::with_modulus(2, flat.modulus()).unwrap().degree(), 6);
        for pair in laws::samples(&tower, &[tower.generator()], 12).windows(2) {
            let product = flat.mul(&presented.export(&pair[0]), &presented.export(&pair[1]));
            assert_eq!(presented.import(&product), tower.mul(&pair[0], &pair[1]));
        }
        assert_eq!(FiniteField::isomorphic_to(&base), Ok(base));
    }
}
