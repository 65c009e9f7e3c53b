//! Polynomials as text that the parser, Sage, Magma and GP all read.

use super::Equation;
use crate::ring::{FieldElement, FiniteField};
use crate::support::sort;
use std::fmt::Write;

/// Adds a coefficient, given by its digits, times some powers to a sum.
fn append(sum: &mut String, digits: &[u64], powers: &[(&str, i64)]) {
    let terms = digits.iter().filter(|&&digit| digit != 0).count();
    if terms == 0 {
        return;
    }
    *sum += if sum.is_empty() { "" } else { " + " };
    let (start, is_bare) = (sum.len(), powers.iter().all(|power| power.1 == 0));
    // Writing to a string cannot fail.
    let _ = match (terms, digits[0]) {
        (1, 1) if !is_bare => Ok(()),
        (1, integer @ 1..) => write!(sum, "{integer}"),
        (2.., _) if !is_bare => write!(sum, "({})", element(digits)),
        _ => write!(sum, "{}", element(digits)),
    };
    for &(name, exponent) in powers.iter().filter(|power| power.1 != 0) {
        sum.extend([if sum.len() > start { "*" } else { "" }, name]);
        let _ = if exponent == 1 { Ok(()) } else { write!(sum, "^{exponent}") };
    }
}

fn or_zero(sum: String) -> String {
    if sum.is_empty() { "0".into() } else { sum }
}

fn in_one_variable<'a>(
    coefficients: impl DoubleEndedIterator<Item = &'a [u64]> + ExactSizeIterator,
    name: &str,
) -> String {
    let mut text = String::new();
    coefficients.enumerate().rev().for_each(|(i, c)| append(&mut text, c, &[(name, i as i64)]));
    or_zero(text)
}

/// A polynomial in the generator `a`.
pub(crate) fn element(digits: &[u64]) -> String {
    in_one_variable(digits.chunks(1), "a")
}

pub(crate) fn univariate(polynomial: &[FieldElement], name: &str) -> String {
    in_one_variable(polynomial.iter().map(|c| &c[..]), name)
}

pub(crate) fn monomial([i, j]: [i64; 2]) -> String {
    let mut text = String::new();
    append(&mut text, &[1], &[("x", i), ("y", j)]);
    text
}

pub(crate) fn equation(f: &Equation) -> String {
    let (mut terms, mut text) = (f.terms().collect::<Vec<_>>(), String::with_capacity(12 * f.terms().len()));
    sort::by_key(&mut terms, |&([i, j], _)| [-j, -i]);
    terms.into_iter().for_each(|([i, j], c)| append(&mut text, c, &[("x", i), ("y", j)]));
    or_zero(text)
}

impl FiniteField {
    /// The modulus as a polynomial in `a`, or `None` for a prime field that was given none.
    pub fn modulus_text(&self) -> Option<String> {
        (self.modulus_source() != crate::ring::ModulusSource::Prime).then(|| element(self.modulus()))
    }
}
