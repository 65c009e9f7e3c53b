//! Elements of the library's rings, and Laurent polynomials, as text.

use super::evaluator::bare_values;
use super::syntax::words::shown;
use super::syntax::{Source, program, refuse};
use super::values::Meter;
use super::values::expansion::Meanings;
use super::write;
use crate::algebra::Laurent;
use crate::number_field::{NumberField, outline};
use crate::ring::{ConstModulus, ConstZp, ConstZq, Coordinates};
use crate::support::{Error, Result};
use num_traits::{CheckedDiv, Pow};
use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

/// In the variables `x, y, z, w`, or `x1, x2, …` if there are more.
///
/// crypto-bigint's integers print in hexadecimal, so over [`Fixed`](crate::backend::Fixed) use [`Laurent::to_text`].
impl<E: Display, const D: usize> Display for Laurent<E, D> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names: [String; D] = std::array::from_fn(|i| write::variable(i, D));
        f.pad(&self.to_text(names.each_ref().map(String::as_str), E::to_string))
    }
}

/// As a polynomial in the generator `a`.
impl Display for Coordinates<u64> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&write::element(self))
    }
}

/// As a polynomial in the generator `a`.
impl Display for Coordinates<dashu_int::UBig> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&write::element(self))
    }
}

impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> Display for ConstZq<P, N, M, LIMBS> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&write::element(self))
    }
}

/// The exponents and coefficients of a polynomial in `a`.
fn polynomial<const P: u64, const N: u32, const LIMBS: usize>(
    text: &str,
) -> Result<Vec<(u64, ConstZp<P, N, LIMBS>)>> {
    let (field, meter) = (NumberField::rationals(), Meter::default());
    let value = Source::with(text, |source| {
        let [formula] = &bare_values(&program(source)?, &[], &meter)?[..] else {
            return refuse(0, "one number should be here");
        };
        match formula.symbols(&meter)?.into_iter().find(|name| &*name.0 != "a") {
            Some((name, at)) => {
                refuse(at, format!("`{}` is no number, and the generator is `a`", shown(&name)))
            }
            None => Meanings::of_variables(&field, &["a".into()]).expand(formula, &meter),
        }
    })?;
    let term = |(monomial, c): (&crate::algebra::multivariate::Monomial, &Vec<dashu_ratio::RBig>)| {
        let exponent = u64::try_from(monomial.exponent(0)).ok().filter(|_| value.denominator.is_none());
        let exponent = exponent.ok_or_else(|| Error::input("only an integer may stand in a denominator"))?;
        let [above, below] =
            [c[0].numerator(), c[0].denominator().as_ibig()].map(|part| ConstZp::from(outline(part)));
        let quotient =
            above.checked_div(&below).ok_or_else(|| Error::input(format!("{P} divides a denominator")))?;
        Ok((exponent, quotient))
    };
    value.numerator.iter().map(term).collect()
}

/// Reads an integer, a fraction, or any arithmetic in them.
impl<const P: u64, const N: u32, const LIMBS: usize> FromStr for ConstZp<P, N, LIMBS> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let constant = |(exponent, c)| (exponent == 0).then_some(c);
        let terms = polynomial::<P, N, LIMBS>(text)?.into_iter().map(constant);
        terms.sum::<Option<Self>>().ok_or_else(|| Error::input("this ring has no generator `a`"))
    }
}

/// Reads a polynomial in `a` with rational coefficients.
impl<const P: u64, const N: u32, M: ConstModulus, const LIMBS: usize> FromStr for ConstZq<P, N, M, LIMBS> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let terms = polynomial::<P, N, LIMBS>(text)?.into_iter();
        Ok(terms.map(|(exponent, c)| Self::generator().pow(exponent) * c).sum())
    }
}
