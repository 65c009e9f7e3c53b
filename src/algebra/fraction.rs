//! Quotients of polynomials in several variables, kept in lowest terms within a budget of products.

use super::multivariate::{self, highest, lowest};
use super::{Field, Monomial, Multivariate, Ring};
use crate::support::limits;

type Polynomial<F> = multivariate::Polynomial<<F as Ring>::Element>;

/// A Laurent polynomial over a denominator. That is coprime to it, and no monomial.
#[derive(Clone)]
pub(crate) struct Fraction<F: Field> {
    pub(crate) numerator: Polynomial<F>,
    pub(crate) denominator: Option<Polynomial<F>>,
}

/// Why an operation has no result.
pub(crate) enum Overflow {
    Size,
    Exponent,
}

type Bounded<T> = Result<T, Overflow>;

impl<F: Field> From<Polynomial<F>> for Fraction<F> {
    fn from(numerator: Polynomial<F>) -> Self {
        Self { numerator, denominator: None }
    }
}

pub(crate) struct Fractions<F: Field> {
    pub(crate) ring: Multivariate<F>,
    /// What a product with a coefficient counts against the budget.
    pub(crate) size: fn(&F, &F::Element) -> usize,
    /// The products of terms formed so far.
    pub(crate) products: usize,
}

impl<F: Field> Fractions<F> {
    fn times(&mut self, a: &Polynomial<F>, b: &Polynomial<F>) -> Bounded<Polynomial<F>> {
        let size = |f: &Polynomial<F>| f.values().map(|c| (self.size)(&self.ring.0, c)).sum::<usize>();
        self.products = self.products.saturating_add(size(a).saturating_mul(size(b)));
        let product = (self.products <= limits::EXPANSION).then(|| self.ring.mul(a, b));
        let product = product.filter(|product| product.len() <= limits::TERMS).ok_or(Overflow::Size)?;
        let fits = product.keys().all(|monomial| monomial.size() <= limits::EXPONENT);
        if fits { Ok(product) } else { Err(Overflow::Exponent) }
    }

    fn below(&self, a: &Fraction<F>) -> Polynomial<F> {
        a.denominator.clone().unwrap_or_else(|| self.ring.one())
    }

    pub(crate) fn add(&mut self, mut a: Fraction<F>, b: &Fraction<F>) -> Bounded<Fraction<F>> {
        if a.denominator.is_none() && b.denominator.is_none() {
            self.ring.add_assign(&mut a.numerator, &b.numerator);
            return if a.numerator.len() <= limits::TERMS { Ok(a) } else { Err(Overflow::Size) };
        }
        let (below_a, below_b) = (self.below(&a), self.below(b));
        let (left, right) = (self.times(&a.numerator, &below_b)?, self.times(&b.numerator, &below_a)?);
        let denominator = self.times(&below_a, &below_b)?;
        self.reduced(&self.ring.add(&left, &right), &denominator)
    }

    pub(crate) fn neg(&self, a: Fraction<F>) -> Fraction<F> {
        Fraction { numerator: self.ring.neg(&a.numerator), ..a }
    }

    pub(crate) fn mul(&mut self, a: &Fraction<F>, b: &Fraction<F>) -> Bounded<Fraction<F>> {
        let numerator = self.times(&a.numerator, &b.numerator)?;
        if a.denominator.is_none() && b.denominator.is_none() {
            return Ok(numerator.into());
        }
        let denominator = self.times(&self.below(a), &self.below(b))?;
        self.reduced(&numerator, &denominator)
    }

    /// `1/a`, for `a` not zero.
    pub(crate) fn inverse(&mut self, a: &Fraction<F>) -> Bounded<Fraction<F>> {
        self.reduced(&self.below(a), &a.numerator)
    }

    fn reduced(&mut self, numerator: &Polynomial<F>, denominator: &Polynomial<F>) -> Bounded<Fraction<F>> {
        let [above, below] = [numerator, denominator].map(|f| self.ring.over_monomial(f, &lowest(f)));
        let is_monomial = above.len() == 1 || below.len() == 1;
        let common = if is_monomial { self.ring.one() } else { self.gcd(&above, &below, 0)? };
        let (numerator, denominator) =
            (self.quotient(numerator, &common)?, self.quotient(denominator, &common)?);
        let terms = denominator.len();
        Ok(match terms {
            1 => self.quotient(&numerator, &denominator)?.into(),
            _ => Fraction { numerator, denominator: Some(denominator) },
        })
    }

    /// `a/b`, which is a Laurent polynomial.
    fn quotient(&mut self, a: &Polynomial<F>, b: &Polynomial<F>) -> Bounded<Polynomial<F>> {
        let field = self.ring.0.clone();
        let leading = b.last_key_value().and_then(|(monomial, c)| Some((monomial, field.inverse(c)?)));
        let (top, inverse) = leading.expect("a divisor is not zero");
        let (mut rest, mut quotient) = (self.ring.neg(a), self.ring.zero());
        while let Some((monomial, c)) = rest.last_key_value() {
            let monomial = Some(monomial.over(top)).filter(|monomial| monomial.size() <= limits::EXPONENT);
            let term =
                self.ring.term(monomial.ok_or(Overflow::Exponent)?, field.neg(&field.mul(c, &inverse)));
            let product = self.times(&term, b)?;
            self.ring.add_assign(&mut rest, &product);
            self.ring.add_assign(&mut quotient, &term);
        }
        Ok(quotient)
    }

    /// The terms with `variable^power`, with the power `kept` in its place.
    fn slice(&self, f: &Polynomial<F>, variable: usize, power: i64, kept: i64) -> Polynomial<F> {
        let shift = Monomial::power(variable, kept - power);
        self.ring.moved(f, &|monomial| (monomial.exponent(variable) == power).then(|| monomial.times(&shift)))
    }

    /// The common divisor of the coefficients in `variable`, and `f` over it, scaled to lead with 1.
    fn split_content(&mut self, f: &Polynomial<F>, variable: usize) -> Bounded<[Polynomial<F>; 2]> {
        let mut content = self.ring.zero();
        for power in 0..=highest(f).exponent(variable) {
            if content.is_empty() || highest(&content) != Monomial::ONE {
                self.products += f.len();
                content = self.gcd(&content, &self.slice(f, variable, power, 0), variable + 1)?;
            }
        }
        let primitive = self.quotient(f, &content)?;
        let leading = primitive
            .last_key_value()
            .map_or_else(|| self.ring.one(), |term| self.ring.term(Monomial::ONE, term.1.clone()));
        Ok([content, self.quotient(&primitive, &leading)?])
    }

    /// A greatest common divisor of polynomials in the variables from `variable` on, by primitive remainders.
    fn gcd(&mut self, a: &Polynomial<F>, b: &Polynomial<F>, variable: usize) -> Bounded<Polynomial<F>> {
        if self.ring.is_zero(a) || self.ring.is_zero(b) {
            return Ok(self.ring.add(a, b));
        } else if highest(a) == Monomial::ONE || highest(b) == Monomial::ONE {
            return Ok(self.ring.one());
        }
        let ([content_a, mut a], [content_b, mut b]) =
            (self.split_content(a, variable)?, self.split_content(b, variable)?);
        loop {
            let degree = highest(&b).exponent(variable);
            while !self.ring.is_zero(&a) && highest(&a).exponent(variable) >= degree {
                let top = highest(&a).exponent(variable);
                let (step, leading) =
                    (self.slice(&a, variable, top, top - degree), self.slice(&b, variable, degree, 0));
                let (left, right) = (self.times(&a, &leading)?, self.times(&b, &step)?);
                a = self.ring.sub(&left, &right);
            }
            if self.ring.is_zero(&a) {
                let content = self.gcd(&content_a, &content_b, variable + 1)?;
                return self.times(&b, &content);
            }
            let [_, rest] = self.split_content(&a, variable)?;
            (a, b) = (b, rest);
        }
    }
}
