//! Quotients of polynomials in three variables, kept in lowest terms within a budget of products.

use super::parser::{Polynomial, Scalars};
use crate::algebra::laurent::{LaurentRing, minus};
use crate::ring::Ring;
use crate::support::limits;

/// A Laurent polynomial over a denominator. That is coprime to it, and no monomial.
#[derive(Clone)]
pub(super) struct Fraction<F: Scalars> {
    pub(super) numerator: Polynomial<F>,
    pub(super) denominator: Option<Polynomial<F>>,
}

/// Why an operation has no result.
pub(super) enum Overflow {
    Size,
    Exponent,
}

type Bounded<T> = Result<T, Overflow>;

impl<F: Scalars> From<Polynomial<F>> for Fraction<F> {
    fn from(numerator: Polynomial<F>) -> Self {
        Self { numerator, denominator: None }
    }
}

pub(super) struct Fractions<F: Scalars> {
    pub(super) ring: LaurentRing<F, 3>,
    /// The products of terms formed so far.
    pub(super) products: usize,
}

impl<F: Scalars> Fractions<F> {
    fn times(&mut self, a: &Polynomial<F>, b: &Polynomial<F>) -> Bounded<Polynomial<F>> {
        let size =
            |f: &Polynomial<F>| f.terms().map(|term| self.ring.coefficients().size(term.1)).sum::<usize>();
        self.products = self.products.saturating_add(size(a).saturating_mul(size(b)));
        let product = (self.products <= limits::EXPANSION).then(|| self.ring.mul(a, b));
        let product =
            product.filter(|product| product.terms().len() <= limits::TERMS).ok_or(Overflow::Size)?;
        let fits =
            product.terms().all(|term| term.0.iter().all(|exponent| exponent.abs() <= limits::EXPONENT));
        if fits { Ok(product) } else { Err(Overflow::Exponent) }
    }

    fn below(&self, a: &Fraction<F>) -> Polynomial<F> {
        a.denominator.clone().unwrap_or_else(|| self.ring.one())
    }

    pub(super) fn add(&mut self, mut a: Fraction<F>, b: &Fraction<F>) -> Bounded<Fraction<F>> {
        if a.denominator.is_none() && b.denominator.is_none() {
            self.ring.add_assign(&mut a.numerator, &b.numerator);
            return if a.numerator.terms().len() <= limits::TERMS { Ok(a) } else { Err(Overflow::Size) };
        }
        let (below_a, below_b) = (self.below(&a), self.below(b));
        let (left, right) = (self.times(&a.numerator, &below_b)?, self.times(&b.numerator, &below_a)?);
        let denominator = self.times(&below_a, &below_b)?;
        self.reduced(&self.ring.add(&left, &right), &denominator)
    }

    pub(super) fn neg(&self, a: Fraction<F>) -> Fraction<F> {
        Fraction { numerator: self.ring.neg(&a.numerator), ..a }
    }

    pub(super) fn mul(&mut self, a: &Fraction<F>, b: &Fraction<F>) -> Bounded<Fraction<F>> {
        let numerator = self.times(&a.numerator, &b.numerator)?;
        if a.denominator.is_none() && b.denominator.is_none() {
            return Ok(numerator.into());
        }
        let denominator = self.times(&self.below(a), &self.below(b))?;
        self.reduced(&numerator, &denominator)
    }

    /// `1/a`, for `a` not zero.
    pub(super) fn inverse(&mut self, a: &Fraction<F>) -> Bounded<Fraction<F>> {
        self.reduced(&self.below(a), &a.numerator)
    }

    fn reduced(&mut self, numerator: &Polynomial<F>, denominator: &Polynomial<F>) -> Bounded<Fraction<F>> {
        let common = self.gcd(&numerator.cleared(), &denominator.cleared(), 0)?;
        let (numerator, denominator) =
            (self.quotient(numerator, &common)?, self.quotient(denominator, &common)?);
        let terms = denominator.terms().len();
        Ok(match terms {
            1 => self.quotient(&numerator, &denominator)?.into(),
            _ => Fraction { numerator, denominator: Some(denominator) },
        })
    }

    /// `a/b`, which is a Laurent polynomial.
    fn quotient(&mut self, a: &Polynomial<F>, b: &Polynomial<F>) -> Bounded<Polynomial<F>> {
        let field = self.ring.coefficients().clone();
        let leading = b.terms().next_back().and_then(|(exponent, c)| Some((exponent, field.inverse(c)?)));
        let (top, inverse) = leading.expect("a divisor is not zero");
        let (mut rest, mut quotient) = (self.ring.neg(a), self.ring.zero());
        let last = |f: &Polynomial<F>| f.terms().next_back().map(|(exponent, c)| (exponent, field.neg(c)));
        while let Some((exponent, c)) = last(&rest) {
            let term = self.ring.polynomial([(minus(exponent, top), field.mul(&c, &inverse))]);
            let product = self.times(&term, b)?;
            self.ring.add_assign(&mut rest, &product);
            self.ring.add_assign(&mut quotient, &term);
        }
        Ok(quotient)
    }

    /// The coefficient of `variable^power`.
    fn slice(f: &Polynomial<F>, variable: usize, power: i64) -> Polynomial<F> {
        f.filtered(|exponent| exponent[variable] == power)
            .shifted(std::array::from_fn(|i| if i == variable { -power } else { 0 }))
    }

    /// The common divisor of the coefficients in `variable`, and `f` over it, scaled to lead with 1.
    fn split_content(&mut self, f: &Polynomial<F>, variable: usize) -> Bounded<[Polynomial<F>; 2]> {
        let mut content = self.ring.zero();
        for power in 0..=f.highest()[variable] {
            if content.support() != [[0; 3]] {
                self.products += f.terms().len();
                content = self.gcd(&content, &Self::slice(f, variable, power), variable + 1)?;
            }
        }
        let primitive = self.quotient(f, &content)?;
        let leading =
            self.ring.polynomial(primitive.terms().next_back().map(|term| ([0; 3], term.1.clone())));
        Ok([content, self.quotient(&primitive, &leading)?])
    }

    /// A greatest common divisor of polynomials in the variables from `variable` on, by primitive remainders.
    fn gcd(&mut self, a: &Polynomial<F>, b: &Polynomial<F>, variable: usize) -> Bounded<Polynomial<F>> {
        if self.ring.is_zero(a) || self.ring.is_zero(b) {
            return Ok(self.ring.add(a, b));
        } else if a.highest() == [0; 3] || b.highest() == [0; 3] {
            return Ok(self.ring.one());
        }
        let ([content_a, mut a], [content_b, mut b]) =
            (self.split_content(a, variable)?, self.split_content(b, variable)?);
        loop {
            let degree = b.highest()[variable];
            while !self.ring.is_zero(&a) && a.highest()[variable] >= degree {
                let top = a.highest()[variable];
                let step = Self::slice(&a, variable, top)
                    .shifted(std::array::from_fn(|i| if i == variable { top - degree } else { 0 }));
                let (left, right) =
                    (self.times(&a, &Self::slice(&b, variable, degree))?, self.times(&b, &step)?);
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
