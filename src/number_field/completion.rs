//! The completions of a number field above p, as valuations. They need no integral basis, so ramified primes and those
//! that divide the index of the polynomial are like any other.

use super::{Number, NumberField, Q, prime_power, residue, valuation};
use crate::algebra::maclane::{Class, Goal, Tree};
use crate::algebra::{Extension, Poly, Univariate, Valuation};
use crate::ring::{FieldElement, Finite, FiniteField, LocalRing, Residue, ResidueField, Ring, centred};
use crate::support::{Result, Work, locked, sort, word};
use dashu_ratio::RBig;
use std::sync::{Arc, Mutex};

/// The value of zero. Sums of a few of these do not overflow.
const INFINITE: i64 = i32::MAX as i64;

/// An extension of `F_p` as a field of its own.
pub(crate) fn flattened(field: &ResidueField) -> FiniteField {
    match field.degree() {
        1 => field.base.clone(),
        _ => FiniteField::of_irreducible(field.prime(), field.modulus().iter().map(|c| c[0]).collect()),
    }
}

pub(crate) fn flat(a: &Residue) -> FieldElement {
    a.iter().map(|c| c[0]).collect()
}

pub(crate) fn unflat(a: &FieldElement) -> Residue {
    a.iter().map(|&c| std::iter::once(c).collect()).collect()
}

/// The p-adic valuation of the rationals.
struct Adic {
    rationals: NumberField,
    residues: ResidueField,
}

impl Valuation<NumberField, FiniteField> for Adic {
    fn field(&self) -> &NumberField {
        &self.rationals
    }

    fn residue_field(&self) -> &ResidueField {
        &self.residues
    }

    fn leading(&self, a: &Number) -> Option<(i64, Residue)> {
        let prime = self.residues.prime();
        let value = valuation(&a[0], prime)?;
        let unit = if value == 0 { &a[0] } else { &(&a[0] / prime_power(prime, value)) };
        Some((value, vec![self.residues.base.nth(residue(unit, word::Modulus::new(prime))?)]))
    }

    fn lift(&self, value: i64, c: &Residue) -> Number {
        let prime = self.residues.prime();
        vec![RBig::from(centred(c[0][0], prime)) * prime_power(prime, value)]
    }
}

/// The valuation of a number field at one prime, with the values `Z`.
pub(crate) struct Completion {
    field: NumberField,
    /// The class of the p-adic line that holds the generator's conjugates at this prime, and no other.
    class: Class<NumberField, FiniteField>,
    /// A key `φ` of that class. It tends to the p-adic factor of the field's polynomial, and is improved as needed.
    key: Mutex<Poly<NumberField>>,
    pub(crate) residues: FiniteField,
}

/// A value and a leading coefficient. `None` for zero.
type Leading = Option<(i64, Residue)>;

fn constants(polynomial: &[RBig]) -> Poly<NumberField> {
    Univariate(&Q).trimmed(polynomial.to_vec()).into_iter().map(|c| vec![c]).collect()
}

/// Whether `g₀` has a lower value than each other term of `Σ g_s·φ^s`, where `φ` has the value `of_key`.
fn first_dominates(terms: &[Leading], of_key: i64) -> bool {
    let mut higher =
        terms.iter().zip(0..).skip(1).filter_map(|(term, s)| Some(term.as_ref()?.0 + s * of_key));
    terms[0].as_ref().is_some_and(|first| higher.all(|value| first.0 < value))
}

impl Valuation<NumberField, FiniteField> for Completion {
    fn field(&self) -> &NumberField {
        &self.field
    }

    fn residue_field(&self) -> &ResidueField {
        self.class.residue_field()
    }

    /// The class values the polynomials below the key. So `a` is expanded in the key, which is improved until only the
    /// remainder counts.
    fn leading(&self, a: &Number) -> Leading {
        let (g, mut key) = (constants(a), locked(&self.key));
        while g.len() >= key.len() {
            let mut terms = self.class.expansion(&key, &g);
            match self.newton_step(&key) {
                Some((value, c)) if !first_dominates(&terms, value) => {
                    *key = Univariate(self.class.field()).add(&key, &self.class.lift(value, &c));
                }
                _ => return terms.swap_remove(0),
            }
        }
        self.class.leading(&g)
    }

    fn lift(&self, value: i64, c: &Residue) -> Number {
        self.field.reduced(self.class.lift(value, c).concat())
    }
}

impl Completion {
    /// All those above a prime, by their degrees.
    pub(crate) fn above(field: &NumberField, prime: u64, work: &Work) -> Result<Vec<Arc<Self>>> {
        let residues = Extension::trivial(FiniteField::of_prime(prime));
        let adic = Arc::new(Adic { rationals: NumberField::rationals(), residues });
        let (modulus, mut all) = (constants(field.modulus()), Vec::new());
        for (class, exact) in Tree::new(adic, &modulus, Goal::Factors, work)?.leaves {
            let key = exact.unwrap_or_else(|| class.key().0);
            let key = Mutex::new(if key.len() == modulus.len() { modulus.clone() } else { key });
            all.push(Arc::new(Self {
                field: field.clone(),
                residues: flattened(class.residue_field()),
                class,
                key,
            }));
        }
        sort::by_key(&mut all, |completion| (completion.residues.degree(), completion.ramification()));
        Ok(all)
    }

    /// The present approximation to its factor of the field's polynomial.
    pub(super) fn local_factor(&self) -> Poly<Q> {
        locked(&self.key).concat()
    }

    /// Improves that approximation, and gives the value that it had at the generator.
    pub(super) fn refine(&self) -> i64 {
        self.value(&self.field.reduced(self.local_factor()))
    }

    /// The leading term of `−key` at the generator. The field's polynomial `Σ m_s·key^s` is 0 there, so it is that of `m₀/m₁`.
    fn newton_step(&self, key: &[Number]) -> Leading {
        let (terms, field) =
            (self.class.expansion(key, &constants(self.field.modulus())), self.residue_field());
        let (first, second) = terms[0].as_ref().zip(terms[1].as_ref())?;
        Some((first.0 - second.0, field.mul(&first.1, &field.inverse(&second.1)?)))
    }

    /// The values of Okutsu's products of the earlier keys, one of each degree. Over powers of p, they are a basis of the
    /// local integers.
    fn okutsu_values(&self) -> Vec<i64> {
        let (local_degree, keys) = (self.ramification() * self.residues.degree(), self.class.keys());
        let value_of_product = |mut degree: usize| {
            let mut value = 0;
            for key in keys.iter().filter(|key| key.len() <= local_degree) {
                value += (degree / (key.len() - 1)) as i64
                    * self.class.leading(key).map_or(0, |leading| leading.0);
                degree %= key.len() - 1;
            }
            value
        };
        (0..local_degree).map(value_of_product).collect()
    }

    /// The value at the generator of the derivative of the local factor. A key has the same once its own value is
    /// `margin` higher.
    fn different(&self, margin: i64, work: &Work) -> Result<i64> {
        loop {
            work.pause()?;
            let derivative = Univariate(self.class.field()).derivative(&locked(&self.key));
            let nearness = self.refine();
            if let Some((value, _)) =
                self.class.leading(&derivative).filter(|leading| nearness > leading.0 + margin)
            {
                return Ok(value);
            }
        }
    }

    /// Its part of the exponent of p in the field's discriminant: that of the local factor, less twice the index.
    pub(crate) fn discriminant_exponent(&self, work: &Work) -> Result<u32> {
        let (e, f, values) =
            (self.ramification() as i64, self.residues.degree() as i64, self.okutsu_values());
        let index: i64 = values.iter().map(|value| value.div_euclid(e)).sum();
        let margin = 2 * (e + values.iter().map(|value| value.abs()).sum::<i64>());
        Ok((f * self.different(margin, work)? - 2 * index) as u32)
    }

    pub(crate) fn ramification(&self) -> usize {
        self.class.ramification() as usize
    }

    pub(crate) fn value(&self, a: &Number) -> i64 {
        self.leading(a).map_or(INFINITE, |leading| leading.0)
    }

    /// The least value of some numbers.
    pub(crate) fn least_value(&self, numbers: &mut dyn Iterator<Item = &Number>) -> i64 {
        numbers.map(|a| self.value(a)).min().unwrap_or(INFINITE)
    }

    /// The residue of `a/π^value`, if that is integral.
    pub(crate) fn residue(&self, a: &Number, value: i64) -> Option<FieldElement> {
        match self.leading(a) {
            Some((own, c)) if own <= value => (own == value).then(|| flat(&c)),
            _ => Some(self.residues.zero()),
        }
    }

    /// A number with the leading term `c·π^value`.
    pub(crate) fn element(&self, value: i64, c: &FieldElement) -> Number {
        self.lift(value, &unflat(c))
    }

    pub(crate) fn power(&self, value: i64) -> Number {
        self.element(value, &self.residues.one())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number_field::generators;
    use crate::text::NamedNumberField;

    /// The discriminants are those of PARI's `nfdisc`.
    #[test]
    fn the_exponents_are_those_of_the_discriminant() {
        let known = [
            ("a^3 - a^2 - 2*a - 8", 503),
            ("a^4 + 1", 256),
            ("a^6 + 108", 34992),
            ("a^2 - 4*3^5*7", 21),
            ("81*a^4 - 90*a^2 + 1", 2304),
            ("a^3 - 2*5^3/7^3", 108),
        ];
        for (text, discriminant) in known {
            let field = NamedNumberField::read(text).unwrap().field;
            let exponent = |p| {
                Completion::above(&field, p, &Work::default())
                    .unwrap()
                    .iter()
                    .map(|prime| prime.discriminant_exponent(&Work::default()).unwrap())
                    .sum()
            };
            assert_eq!(
                [2u64, 3, 5, 7, 503].map(|p| p.pow(exponent(p))).iter().product::<u64>(),
                discriminant,
                "{text}"
            );
        }
    }

    /// The value of the norm is the sum of the values, and the leading terms multiply.
    #[test]
    fn values_add_up_to_that_of_the_norm() {
        let mut rng = fastrand::Rng::with_seed(11);
        for text in [
            "a^3 - a^2 - 2*a - 8",
            "a^4 + 1",
            "a^6 + 108",
            "a^2 - 4*3^5*7",
            "81*a^4 - 90*a^2 + 1",
            "(a^2 + 2)^2 + 2^5*a + 3^4*2^4",
        ] {
            let field = NamedNumberField::read(text).unwrap().field;
            for p in [2, 3, 7] {
                let primes = Completion::above(&field, p, &Work::default()).unwrap();
                assert_eq!(
                    primes.iter().map(|prime| prime.ramification() * prime.residues.degree()).sum::<usize>(),
                    field.degree()
                );
                for _ in 0..20 {
                    let [a, b] = [0; 2].map(|_| {
                        (0..field.degree())
                            .map(|_| RBig::from(rng.i64(1..6) * (p as i64).pow(rng.u32(..3))))
                            .collect::<Number>()
                    });
                    let norm = field.norm(&a);
                    let expected = valuation(&norm, p).unwrap();
                    assert_eq!(
                        primes
                            .iter()
                            .map(|prime| prime.value(&a) * prime.residues.degree() as i64)
                            .sum::<i64>(),
                        expected
                    );
                    for prime in &primes {
                        let [(u, c), (v, d)] = [&a, &b].map(|a| prime.leading(a).unwrap());
                        assert_eq!(
                            prime.leading(&field.mul(&a, &b)),
                            Some((u + v, prime.residue_field().mul(&c, &d)))
                        );
                        assert_eq!(prime.leading(&prime.lift(u - 3, &c)), Some((u - 3, c)));
                    }
                }
                assert!(primes.iter().all(|prime| generators::of(prime, &primes, &Work::default()).is_ok()));
            }
        }
    }
}
