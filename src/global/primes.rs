//! The primes of a number field above p, as valuations. They need no integral basis, so ramified primes and those that
//! divide the index of the polynomial are like any other.

use crate::algebra::maclane::{Class, Tree, Valuation};
use crate::algebra::{Extension, LaurentRing, Univariate};
use crate::curves::global::GlobalEquation;
use crate::curves::places::{Residue, ResidueField};
use crate::ring::number_field::{Number, NumberField, Q, content};
use crate::ring::{FieldElement, Finite, FiniteField, LocalRing, Ring};
use crate::support::{Error, Result, Work, sort, word};
use crate::text::write;
use dashu_int::ops::{ExtendedGcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::sync::{Arc, Mutex, PoisonError};

/// An extension of `F_p` as a field of its own.
pub(super) fn flattened(field: &ResidueField) -> FiniteField {
    match field.degree() {
        1 => field.base.clone(),
        _ => FiniteField::of_irreducible(field.prime(), field.modulus().iter().map(|c| c[0]).collect()),
    }
}

pub(super) fn flat(a: &Residue) -> FieldElement {
    a.iter().map(|c| c[0]).collect()
}

pub(super) fn unflat(a: &FieldElement) -> Residue {
    a.iter().map(|&c| std::iter::once(c).collect()).collect()
}

/// The exponent of p in a number that is not zero, and the number without it.
fn split(number: &UBig, prime: u64) -> (i64, UBig) {
    let mut rest = number.clone();
    (rest.remove(&prime.into()).unwrap_or(0) as i64, rest)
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
        let (a, prime) = (Some(&a[0]).filter(|a| !a.is_zero())?, self.residues.prime());
        let ((above, numerator), (below, denominator)) =
            (split(&a.numerator().unsigned_abs(), prime), split(a.denominator(), prime));
        let field = word::Modulus::new(prime);
        let size = field.mul(numerator % prime, field.inverse(denominator % prime)?);
        Some((above - below, vec![self.residues.base.nth(if *a < RBig::ZERO { prime - size } else { size })]))
    }

    fn lift(&self, value: i64, c: &Residue) -> Number {
        let (prime, digit) = (self.residues.prime(), c[0][0]);
        let (centred, power) = (
            if digit > prime / 2 { -RBig::from(prime - digit) } else { digit.into() },
            UBig::from(prime).pow(value.unsigned_abs() as usize),
        );
        vec![if value < 0 { centred / power } else { centred * power }]
    }
}

/// A prime of a number field.
pub(super) struct Prime {
    field: NumberField,
    /// The class of the p-adic line that holds the generator's conjugates at this prime, and no other.
    class: Class<NumberField, FiniteField>,
    /// A key of that class, which is brought nearer to the generator as needed.
    key: Mutex<Vec<Number>>,
    pub(super) residues: FiniteField,
}

fn constants(polynomial: &[RBig]) -> Vec<Number> {
    Univariate(&Q).trimmed(polynomial.to_vec()).into_iter().map(|c| vec![c]).collect()
}

impl Valuation<NumberField, FiniteField> for Prime {
    fn field(&self) -> &NumberField {
        &self.field
    }

    fn residue_field(&self) -> &ResidueField {
        self.class.residue_field()
    }

    fn leading(&self, a: &Number) -> Option<(i64, Residue)> {
        let (g, mut key) = (constants(a), self.key.lock().unwrap_or_else(PoisonError::into_inner));
        while g.len() >= key.len() {
            let (mut terms, distance) = (self.class.expansion(&key, &g), self.distance(&key));
            let higher = terms
                .iter()
                .zip(0..)
                .skip(1)
                .filter_map(|(term, s)| Some(term.as_ref()?.0 + s * distance.as_ref()?.0))
                .min();
            match distance {
                Some((value, c)) if terms[0].as_ref().is_none_or(|first| Some(first.0) >= higher) => {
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

impl Prime {
    /// All those above a prime, by their degrees.
    pub(super) fn above(field: &NumberField, prime: u64, work: &Work) -> Result<Vec<Arc<Self>>> {
        let adic = Adic {
            rationals: NumberField::rationals(),
            residues: Extension::trivial(FiniteField::new(prime, 1)?),
        };
        let (modulus, mut primes) = (constants(field.modulus()), Vec::new());
        for (class, exact) in Tree::new(Arc::new(adic), &modulus, true, work)?.leaves {
            let key = exact.unwrap_or_else(|| class.key().0);
            let key = Mutex::new(if key.len() == modulus.len() { modulus.clone() } else { key });
            primes.push(Arc::new(Self {
                field: field.clone(),
                residues: flattened(class.residue_field()),
                class,
                key,
            }));
        }
        sort::by_key(&mut primes, |prime| (prime.residues.degree(), prime.ramification()));
        Ok(primes)
    }

    /// The leading term of `−key` at the generator: Newton's step. `None` if it is zero.
    fn distance(&self, key: &[Number]) -> Option<(i64, Residue)> {
        let (terms, field) =
            (self.class.expansion(key, &constants(self.field.modulus())), self.residue_field());
        let (first, second) = terms[0].as_ref().zip(terms[1].as_ref())?;
        Some((first.0 - second.0, field.mul(&first.1, &field.inverse(&second.1)?)))
    }

    /// Its part of the exponent of p in the field's discriminant: that of the local factor of the polynomial, less twice
    /// the index. Products of keys, over powers of p, are a basis of the local integers (Okutsu).
    pub(super) fn discriminant_exponent(&self, work: &Work) -> Result<u32> {
        let (e, f, keys) = (self.ramification() as i64, self.residues.degree() as i64, self.class.keys());
        let value_of_product = |mut degree: i64| {
            let lower = keys.iter().filter(|key| key.len() as i64 <= e * f);
            let take = |key: &&[Number]| {
                let count = degree / (key.len() as i64 - 1);
                degree %= key.len() as i64 - 1;
                count * self.class.leading(key).map_or(0, |leading| leading.0)
            };
            lower.map(take).sum::<i64>()
        };
        let values: Vec<i64> = (0..e * f).map(value_of_product).collect();
        let margin = 2 * (e + values.iter().map(|value| value.abs()).sum::<i64>());
        loop {
            work.pause()?;
            let key = self.key.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let slope =
                self.class.leading(&Univariate(self.class.field()).derivative(&key)).map(|leading| leading.0);
            // The key has the factor's discriminant once it is this near to it. Valuing it brings it nearer.
            let distance = self.leading(&self.field.reduced(key.concat())).map(|leading| leading.0);
            if let Some(slope) =
                slope.filter(|slope| distance.is_none_or(|distance| distance > slope + margin))
            {
                return Ok(
                    (f * slope - 2 * values.iter().map(|value| value.div_euclid(e)).sum::<i64>()) as u32
                );
            }
        }
    }

    pub(super) fn characteristic(&self) -> u64 {
        self.residues.characteristic()
    }

    pub(super) fn ramification(&self) -> usize {
        self.class.ramification() as usize
    }

    /// The value of `a`; a huge one for zero.
    pub(super) fn value(&self, a: &Number) -> i64 {
        self.leading(a).map_or(i64::from(i32::MAX), |leading| leading.0)
    }

    /// The least value of some numbers.
    pub(super) fn least_value(&self, numbers: &mut dyn Iterator<Item = &Number>) -> i64 {
        numbers.map(|a| self.value(a)).min().unwrap_or(i64::from(i32::MAX))
    }

    /// The residue of `a/π^value`, if that is integral.
    pub(super) fn residue(&self, a: &Number, value: i64) -> Option<FieldElement> {
        match self.leading(a) {
            Some((own, c)) if own <= value => (own == value).then(|| flat(&c)),
            _ => Some(self.residues.zero()),
        }
    }

    /// A number with the leading term `c·π^value`.
    pub(super) fn element(&self, value: i64, c: &FieldElement) -> Number {
        self.lift(value, &unflat(c))
    }

    pub(super) fn power(&self, value: i64) -> Number {
        self.element(value, &self.residues.one())
    }

    /// `f` over its content at this prime.
    pub(super) fn primitive(&self, f: &GlobalEquation) -> GlobalEquation {
        let factor = self.power(-self.least_value(&mut f.terms().map(|term| term.1)));
        LaurentRing::new(self.field.clone()).mapped(f, |c| self.field.mul(c, &factor))
    }

    /// An algebraic integer that generates this prime together with p, where `all` are the primes above p.
    pub(super) fn generator(&self, all: &[Arc<Self>], work: &Work) -> Result<String> {
        let (field, ring, p) = (&self.field, Univariate(&Q), self.characteristic());
        let key = |prime: &Self| prime.key.lock().unwrap_or_else(PoisonError::into_inner).concat();
        let is_own = |prime: &Self| std::ptr::eq(prime, self);
        let serves = |a: &Number| {
            all.iter().all(|prime| {
                if is_own(prime) {
                    prime.value(a) == 1 || (prime.value(a) > 0 && self.ramification() == 1)
                } else {
                    prime.value(a) == 0
                }
            })
        };
        let mut candidate = field.reduced(key(self));
        for digits in 1.. {
            work.euclid(field.degree() * digits, Q.weight())?;
            if let Some(small) = Some(integral(field, &candidate, p, digits)).filter(serves) {
                return Ok(write::element(&small));
            }
            // By the Chinese remainder theorem: a uniformiser modulo this key, and 1 modulo the others.
            let others = all
                .iter()
                .filter(|prime| !is_own(prime))
                .fold(vec![Q.one()], |product, prime| ring.mul(&product, &key(prime)));
            let inverse = ring.inverse_modulo(&ring.rem(others.clone(), &key(self)), &key(self));
            let idempotent = field.reduced(
                ring.mul(&others, &inverse.ok_or_else(|| Error::internal("two keys have a common factor"))?),
            );
            candidate =
                field.add(&field.one(), &field.mul(&idempotent, &field.sub(&self.power(1), &field.one())));
            for prime in all {
                prime.leading(&field.reduced(key(prime)));
            }
        }
        unreachable!("the meter ends the search")
    }
}

/// A number that agrees with a unit times `a` modulo `p^digits`, has small coordinates, and is integral away from p.
pub(super) fn integral(field: &NumberField, a: &Number, p: u64, digits: usize) -> Number {
    let scale = RBig::from(split(content(&mut field.modulus().iter()).denominator(), p).1);
    let mut power = RBig::ONE;
    let shorten = |c: &RBig| {
        let own = c / &power;
        let (depth, unit) = split(own.denominator(), p);
        let (below, modulus) =
            (UBig::from(p).pow(depth as usize), UBig::from(p).pow(depth as usize + digits));
        let rest =
            IBig::from((own.numerator() * unit.gcd_ext(&modulus).1).rem_euclid(IBig::from(modulus.clone())));
        let short = RBig::from_parts(
            if &rest * 2 > IBig::from(modulus.clone()) { rest - modulus } else { rest },
            below,
        ) * &power;
        power *= &scale;
        short
    };
    a.iter().map(shorten).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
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
                Prime::above(&field, p, &Work::default())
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
                let primes = Prime::above(&field, p, &Work::default()).unwrap();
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
                    let expected =
                        split(&norm.numerator().unsigned_abs(), p).0 - split(norm.denominator(), p).0;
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
                assert!(primes.iter().all(|prime| prime.generator(&primes, &Work::default()).is_ok()));
            }
        }
    }
}
