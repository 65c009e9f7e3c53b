//! The rational functions in one variable, and factoring over their finite extensions.

use super::adjoin::{Algebraic, Factoring, Root};
use super::bivariate::{of_rows, rows};
use super::{Bivariate, Extension, Field, Finite, LocalRing, Random, Ring, Univariate, plane_factors};
use crate::support::{Result, Work, ensure};

/// A quotient in lowest terms, with a monic denominator.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RationalFunction<E> {
    pub(crate) numerator: Vec<E>,
    pub(crate) denominator: Vec<E>,
}

/// The field `F(x)`.
#[derive(Clone, Debug)]
pub(crate) struct FunctionField<F>(pub(crate) F);

impl<F: Field> FunctionField<F> {
    pub(crate) fn polynomial(&self, numerator: Vec<F::Element>) -> RationalFunction<F::Element> {
        RationalFunction {
            numerator: Univariate(&self.0).trimmed(numerator),
            denominator: vec![self.0.one()],
        }
    }

    /// For a denominator that is not zero.
    pub(crate) fn quotient(
        &self,
        numerator: &[F::Element],
        denominator: &[F::Element],
    ) -> RationalFunction<F::Element> {
        let ring = Univariate(&self.0);
        let common = ring.scale(&ring.gcd(numerator, denominator), &denominator[denominator.len() - 1]);
        RationalFunction {
            numerator: ring.quotient(numerator, &common),
            denominator: ring.quotient(denominator, &common),
        }
    }

    /// A polynomial over this field as one in two variables, with its denominators cleared.
    pub(crate) fn cleared(&self, polynomial: &[RationalFunction<F::Element>]) -> Bivariate<F> {
        let ring = Univariate(&self.0);
        let lcm = |common: Vec<F::Element>, c: &RationalFunction<F::Element>| {
            ring.mul(&common, &ring.quotient(&c.denominator, &ring.gcd(&common, &c.denominator)))
        };
        let common = polynomial.iter().fold(vec![self.0.one()], lcm);
        let row = |c: &RationalFunction<_>| ring.mul(&c.numerator, &ring.quotient(&common, &c.denominator));
        of_rows(&self.0, &polynomial.iter().map(row).collect::<Vec<_>>())
    }
}

impl<F: Field> Ring for FunctionField<F> {
    type Element = RationalFunction<F::Element>;

    fn integer(&self, value: i64) -> Self::Element {
        self.polynomial(vec![self.0.integer(value)])
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let ring = Univariate(&self.0);
        if a.denominator == b.denominator {
            return self.quotient(&ring.add(&a.numerator, &b.numerator), &a.denominator);
        }
        let numerator =
            ring.add(&ring.mul(&a.numerator, &b.denominator), &ring.mul(&b.numerator, &a.denominator));
        self.quotient(&numerator, &ring.mul(&a.denominator, &b.denominator))
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let negated = Univariate(&self.0).sub(&[], &b.numerator);
        self.add(a, &RationalFunction { numerator: negated, denominator: b.denominator.clone() })
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let ring = Univariate(&self.0);
        self.quotient(&ring.mul(&a.numerator, &b.numerator), &ring.mul(&a.denominator, &b.denominator))
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        a.numerator.is_empty()
    }

    /// A guess, for the meter.
    fn weight(&self) -> usize {
        /// About the length of a numerator.
        const TERMS: usize = 12;
        TERMS * self.0.weight()
    }
}

impl<F: Field> LocalRing for FunctionField<F> {
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element> {
        (!a.numerator.is_empty()).then(|| self.quotient(&a.denominator, &a.numerator))
    }

    fn is_unit(&self, a: &Self::Element) -> bool {
        !a.numerator.is_empty()
    }
}

impl<F: Field> Field for FunctionField<F> {}

impl<F: Finite> Factoring for FunctionField<F> {
    fn trial(&self, attempt: usize, rng: &mut fastrand::Rng) -> Self::Element {
        self.polynomial((0..=attempt / 4).map(|_| self.0.random(rng)).collect())
    }

    /// For a polynomial that is separable, or of degree below p. After Trager, its factors are those of the equation
    /// of a generator of its algebra.
    fn factors(
        field: &Extension<Self>,
        polynomial: &[Algebraic<Self>],
        work: &Work,
    ) -> Result<Vec<Vec<Algebraic<Self>>>> {
        let (ring, base) = (Univariate(field), &field.base);
        work.euclid(polynomial.len() * field.degree(), base.weight())?;
        let repeated = ring.gcd(polynomial, &ring.derivative(polynomial));
        let is_separable = repeated.len() == 1 || polynomial.len() as u64 <= base.0.prime();
        ensure(is_separable, "a residue field is not separable")?;
        let radical = ring.monic(&ring.quotient(polynomial, &repeated));
        if radical.len() <= 2 {
            return Ok((radical.len() == 2).then_some(radical).into_iter().collect());
        }
        let algebra = Root::new(field, radical.clone(), work)?;
        let factor = |equation: &Bivariate<F>| {
            let value = algebra
                .field
                .reduced(rows(&base.0, equation).into_iter().map(|row| base.polynomial(row)).collect());
            ring.gcd(&radical, &ring.trimmed(algebra.decompose(&value)))
        };
        let equations =
            plane_factors::irreducible_factors(&base.0, &base.cleared(algebra.field.modulus()), work)?;
        Ok(equations.iter().map(factor).collect())
    }
}
