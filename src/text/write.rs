//! Polynomials as text that the parser, Sage, Magma and GP all read.

use super::Equation;
use crate::ring::{FieldElement, FiniteField};

fn power(name: &str, exponent: i64) -> Option<String> {
    match exponent {
        0 => None,
        1 => Some(name.into()),
        _ => Some(format!("{name}^{exponent}")),
    }
}

/// A sum of coefficients times monomials, where `None` is the monomial 1.
fn sum(terms: impl Iterator<Item = (String, Option<String>)>) -> String {
    let term = |(c, monomial): (String, Option<String>)| match monomial {
        None => c,
        Some(monomial) if c == "1" => monomial,
        Some(monomial) if c.contains('+') => format!("({c})*{monomial}"),
        Some(monomial) => format!("{c}*{monomial}"),
    };
    let terms: Vec<String> = terms.filter(|term| term.0 != "0").map(term).collect();
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

/// A polynomial in the generator `a`.
pub(crate) fn element(digits: &[u64]) -> String {
    sum(digits.iter().enumerate().rev().map(|(i, c)| (c.to_string(), power("a", i as i64))))
}

pub(crate) fn univariate(polynomial: &[FieldElement], name: &str) -> String {
    sum(polynomial.iter().enumerate().rev().map(|(i, c)| (element(c), power(name, i as i64))))
}

fn product([i, j]: [i64; 2]) -> Option<String> {
    [power("x", i), power("y", j)].into_iter().flatten().reduce(|x, y| format!("{x}*{y}"))
}

pub(crate) fn monomial(exponent: [i64; 2]) -> String {
    product(exponent).unwrap_or_else(|| "1".into())
}

pub(crate) fn equation(f: &Equation) -> String {
    sum(f.moved(|[i, j]| [j, i]).terms().rev().map(|([j, i], c)| (element(c), product([i, j]))))
}

impl FiniteField {
    /// The modulus as a polynomial in `a`, or `None` for a prime field that was given none.
    pub fn modulus_text(&self) -> Option<String> {
        (self.modulus_source() != crate::ring::ModulusSource::Prime).then(|| element(self.modulus()))
    }
}
