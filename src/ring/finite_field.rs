//! Finite fields.

use super::{Coordinates, Field, Finite, LocalRing, Ring, Row, Sum, Zp, Zq, conway};
use crate::algebra::{Univariate, matrix};
use crate::kernel::Dense;
use crate::ring::Word;
use crate::support::{Budget, Error, Result, Stage, limits};
use num_bigint::BigUint;
use std::sync::Arc;

/// An element of a [`FiniteField`]: its coefficients in `[0, p)` on the powers of the generator.
pub type FieldElement = Coordinates<u64>;

/// Where a field's modulus comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModulusSource {
    /// A prime field, which needs none.
    Prime,
    /// The Conway polynomial, as in Sage and Magma.
    Conway,
    /// The first irreducible polynomial of a fixed search, for a field past the table.
    Search,
    /// The caller's own.
    Given,
}

impl ModulusSource {
    /// The lower-case name used in JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Prime => "prime",
            Self::Conway => "conway",
            Self::Search => "search",
            Self::Given => "given",
        }
    }
}

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) prime: u64,
    /// Monic, constant term first.
    pub(super) modulus: Vec<u64>,
    source: ModulusSource,
}

/// The field `F_q = F_p[a]/(modulus)`.
///
/// ```
/// use toric_zeta::ring::{FiniteField, Ring};
/// let field = FiniteField::new(3, 5)?;
/// assert_eq!(field.modulus(), [1, 2, 0, 0, 0, 1]);
/// assert_eq!(field.pow(&field.generator(), 242), field.one());
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FiniteField {
    ring: Zq<Word>,
    prime_field: Zp<Word>,
}

impl PartialEq for FiniteField {
    fn eq(&self, other: &Self) -> bool {
        self.characteristic() == other.characteristic() && self.modulus() == other.modulus()
    }
}

impl Eq for FiniteField {}

impl FiniteField {
    /// The field of `prime^degree` elements, with the Conway polynomial where the table has it.
    ///
    /// Past the table, the modulus is the first irreducible `a^n + c(a)`, where the coefficients of
    /// `c` are the digits of 1, 2, 3, … in base `min(p, 16)`.
    ///
    /// # Errors
    /// If `prime` is no prime, `degree` is 0, or the field is past the limits.
    pub fn new(prime: u64, degree: usize) -> Result<Self> {
        Self::standard(prime, degree, &Budget::usual())
    }

    /// The same within a budget.
    pub(crate) fn standard(prime: u64, degree: usize, budget: &Budget) -> Result<Self> {
        Self::check_size(prime, degree)?;
        if degree == 1 {
            return Ok(Self::of_prime(prime));
        } else if let Some(modulus) = conway::polynomial(prime, degree) {
            return Ok(Self::unchecked(prime, modulus, ModulusSource::Conway));
        }
        Self::sparse(prime, degree, budget)
    }

    /// The field `F_p[a]/(modulus)`, with the coefficients given constant term first.
    ///
    /// # Errors
    /// If `prime` is no prime, the modulus is reducible or constant, or the field is past the limits.
    pub fn with_modulus(prime: u64, modulus: &[u64]) -> Result<Self> {
        Self::given(prime, modulus, &Budget::usual())
    }

    /// The same within a budget.
    pub(crate) fn given(prime: u64, modulus: &[u64], budget: &Budget) -> Result<Self> {
        let base = Zp::<Word>::new(prime, 1)?;
        let polynomials = Univariate(&base);
        let monic = polynomials.monic(&polynomials.trimmed(modulus.iter().map(|c| c % prime).collect()));
        Self::check_size(prime, monic.len().saturating_sub(1))?;
        let field = Self::unchecked(prime, monic, ModulusSource::Given);
        match field.is_given_irreducible(budget)? {
            true => Ok(field),
            false => Err(Error::input(format!("the modulus is reducible modulo {prime}"))),
        }
    }

    pub(crate) fn check_size(prime: u64, degree: usize) -> Result<()> {
        Zp::<Word>::new(prime, 1)?;
        if degree == 0 {
            Err(Error::input("a field has degree at least 1"))
        } else if degree > limits::FIELD_DEGREE {
            Err(Error::limit(format!(
                "the field degree {degree} is past the limit of {}",
                limits::FIELD_DEGREE
            )))
        } else if degree * prime.ilog2() as usize > limits::FIELD_BITS {
            Err(Error::limit(format!("the field size is past the limit of 2^{}", limits::FIELD_BITS)))
        } else {
            Ok(())
        }
    }

    pub(crate) fn of_prime(prime: u64) -> Self {
        Self::unchecked(prime, vec![0, 1], ModulusSource::Prime)
    }

    /// For a monic modulus that is known to be irreducible.
    pub(crate) fn of_irreducible(prime: u64, modulus: Vec<u64>) -> Self {
        Self::unchecked(prime, modulus, ModulusSource::Given)
    }

    pub(super) fn unchecked(prime: u64, modulus: Vec<u64>, source: ModulusSource) -> Self {
        Self::defined_by(Arc::new(Definition { prime, modulus, source }))
    }

    pub(super) fn defined_by(definition: Arc<Definition>) -> Self {
        let prime_field = Zp::under_extension(definition.prime, 1, &[0]).expect("a prime fits a word");
        Self { ring: Zq::defined_by(definition, 1).expect("a prime fits a word"), prime_field }
    }

    pub(super) fn definition(&self) -> Arc<Definition> {
        self.ring.definition.clone()
    }

    /// The fastest test for a modulus that is likely to pass.
    fn is_given_irreducible(&self, budget: &Budget) -> Result<bool> {
        /// From this many terms on, a lone product is reduced faster by Barrett's method than in the field's own arithmetic.
        const DENSE: usize = 64;
        let (p, modulus, polynomials) =
            (self.characteristic(), self.modulus(), Univariate(&self.prime_field));
        if Dense::most_digits(p, self.degree()).is_some() {
            let mut frobenius = Dense::new(p, 1, &modulus[..self.degree()]);
            frobenius.add_orbit(&[1], p as usize, [0, 1]);
            polynomials.passes_rabin(modulus, &|power| frobenius.image(power), budget)
        } else if self.terms() >= DENSE {
            polynomials.is_irreducible(modulus, p, budget)
        } else {
            self.is_irreducible(budget)
        }
    }

    /// Ben-Or's test: no factor in common with `a^(p^i) − a` for any `i ≤ n/2`.
    pub(super) fn is_irreducible(&self, budget: &Budget) -> Result<bool> {
        let (n, p, a, polynomials) =
            (self.degree(), self.characteristic(), self.generator(), Univariate(&self.prime_field));
        let (mut power, mut product) = (a.clone(), self.one());
        for i in 1..=n / 2 {
            budget.report(Stage::Model, 0.0)?;
            // Most candidates of a search have a small factor, which is found without any product.
            let small = p.checked_pow(i as u32).filter(|&exponent| exponent < n as u64);
            power = small.map_or_else(
                || self.pow(&power, p),
                |small| (0..n as u64).map(|e| (e == small).into()).collect(),
            );
            product = self.mul(&product, &self.sub(&power, &a));
            if small.is_some() || i.is_power_of_two() || i == n / 2 {
                let factors = std::mem::replace(&mut product, self.one());
                if polynomials.gcd(self.modulus(), &polynomials.trimmed(factors.to_vec())).len() > 1 {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The prime p.
    pub fn characteristic(&self) -> u64 {
        self.ring.definition.prime
    }

    /// The degree n over the prime field.
    pub fn degree(&self) -> usize {
        self.modulus().len() - 1
    }

    /// The number of elements, `q = p^n`.
    pub fn order(&self) -> BigUint {
        BigUint::from(self.characteristic()).pow(self.degree() as u32)
    }

    /// The monic modulus, constant term first. A prime field has the modulus `a`.
    pub fn modulus(&self) -> &[u64] {
        &self.ring.definition.modulus
    }

    /// Where the modulus comes from.
    pub fn modulus_source(&self) -> ModulusSource {
        self.ring.definition.source
    }

    /// The root `a` of the modulus.
    pub fn generator(&self) -> FieldElement {
        self.ring.generator()
    }

    /// The element `Σ coefficients[i] · a^i`.
    pub fn element(&self, coefficients: &[u64]) -> FieldElement {
        let (prime, polynomials) = (self.characteristic(), Univariate(&self.prime_field));
        let reduced = polynomials.trimmed(coefficients.iter().map(|c| c % prime).collect());
        self.padded(polynomials.rem(reduced, self.modulus()))
    }

    fn padded(&self, mut coefficients: Vec<u64>) -> FieldElement {
        coefficients.resize(self.degree(), 0);
        coefficients.into_iter().collect()
    }

    /// For each line of `weights` in `F_p`, the combination of some `elements`.
    pub(crate) fn combinations(&self, weights: &[Vec<u64>], elements: &[FieldElement]) -> Vec<FieldElement> {
        let lines: Vec<Vec<u64>> = elements.iter().map(|a| a.to_vec()).collect();
        matrix::combine(&self.prime_field, weights, &lines).into_iter().map(|sum| self.padded(sum)).collect()
    }

    /// The terms of the modulus. Each costs every product as many operations as the degree.
    pub(crate) fn terms(&self) -> usize {
        self.modulus().iter().filter(|&&c| c != 0).count()
    }

    /// The number of elements, if it fits a word.
    pub(crate) fn small_order(&self) -> Option<u64> {
        self.characteristic().checked_pow(self.degree() as u32)
    }
}

/// The size as `p^n`, or as `p` for a prime field.
impl std::fmt::Display for FiniteField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.degree() {
            1 => write!(f, "{}", self.characteristic()),
            n => write!(f, "{}^{n}", self.characteristic()),
        }
    }
}

impl Ring for FiniteField {
    type Element = FieldElement;

    fn integer(&self, value: i64) -> FieldElement {
        if self.degree() == 1 {
            Coordinates::only(self.prime_field.integer(value))
        } else {
            self.ring.integer(value)
        }
    }

    #[inline]
    fn add(&self, a: &FieldElement, b: &FieldElement) -> FieldElement {
        match (&a[..], &b[..]) {
            ([a], [b]) => Coordinates::only(self.prime_field.add(a, b)),
            _ => self.ring.add(a, b),
        }
    }

    #[inline]
    fn sub(&self, a: &FieldElement, b: &FieldElement) -> FieldElement {
        match (&a[..], &b[..]) {
            ([a], [b]) => Coordinates::only(self.prime_field.sub(a, b)),
            _ => self.ring.sub(a, b),
        }
    }

    #[inline]
    fn mul(&self, a: &FieldElement, b: &FieldElement) -> FieldElement {
        match (&a[..], &b[..]) {
            ([a], [b]) => Coordinates::only(self.prime_field.mul(a, b)),
            _ => self.ring.mul(a, b),
        }
    }

    #[inline]
    fn is_zero(&self, a: &FieldElement) -> bool {
        self.ring.is_zero(a)
    }

    fn add_assign(&self, a: &mut FieldElement, b: &FieldElement) {
        self.ring.add_assign(a, b);
    }

    fn dot(&self, a: &[FieldElement], b: &[FieldElement]) -> FieldElement {
        if self.degree() > 1 || self.characteristic() >> 24 != 0 || a.len() >> 16 != 0 {
            return self.ring.dot(a, b);
        }
        Coordinates::only(self.prime_field.split(&a.iter().zip(b).map(|(a, b)| a[0] * b[0]).sum(), 1).1)
    }

    fn dots(&self, rows: &[&[FieldElement]], columns: &[&[FieldElement]]) -> Vec<FieldElement> {
        self.ring.dots(rows, columns)
    }

    fn convolve(&self, factors: &[&Row<FieldElement>], sums: &[Sum]) -> Vec<Row<FieldElement>> {
        self.ring.convolve(factors, sums)
    }

    fn weight(&self) -> usize {
        self.degree()
    }
}

impl LocalRing for FiniteField {
    fn inverse(&self, a: &FieldElement) -> Option<FieldElement> {
        if a[1..].iter().all(|&c| c == 0) {
            return self.prime_field.inverse(&a[0]).map(|inverse| self.padded(vec![inverse]));
        }
        let polynomials = Univariate(&self.prime_field);
        polynomials
            .inverse_modulo(&polynomials.trimmed(a.to_vec()), self.modulus())
            .map(|inverse| self.padded(inverse))
    }

    fn is_unit(&self, a: &FieldElement) -> bool {
        !self.is_zero(a)
    }
}

impl Field for FiniteField {}

impl Finite for FiniteField {
    fn prime(&self) -> u64 {
        self.characteristic()
    }

    fn absolute_degree(&self) -> usize {
        self.degree()
    }

    fn digits(&self, a: &FieldElement) -> Vec<u64> {
        a.to_vec()
    }

    fn with_digits(&self, digits: &[u64]) -> FieldElement {
        digits.iter().copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tests_of_irreducibility_agree() {
        let (mut rng, mut found, budget) = (fastrand::Rng::with_seed(3), 0, &Budget::usual());
        for _ in 0..400 {
            let (prime, degree) = ([2, 3, 7][rng.usize(..3)], rng.usize(2..13));
            let modulus: Vec<u64> = (0..degree).map(|_| rng.u64(..prime)).chain([1]).collect();
            let by_rabin = Univariate(&Zp::<Word>::new(prime, 1).unwrap())
                .is_irreducible(&modulus, prime, budget)
                .unwrap();
            let field = FiniteField::unchecked(prime, modulus, ModulusSource::Given);
            assert_eq!(
                [field.is_irreducible(budget), field.is_given_irreducible(budget)].map(Result::unwrap),
                [by_rabin; 2]
            );
            found += usize::from(by_rabin);
        }
        assert!(found > 30);
    }
}
