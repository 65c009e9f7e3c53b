//! Polynomials as text that the parser, Sage, Magma and GP all read.

use crate::algebra::Laurent;
use crate::algebra::multivariate::Polynomial;
use crate::ring::number_field::Number;
use crate::ring::{FieldElement, FiniteField};
use crate::support::{Gather, sort};
use dashu_ratio::RBig;
use std::fmt::Write;

/// A polynomial in `x` and `y` over a finite field.
pub(crate) type Equation = Laurent<FieldElement, 2>;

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
    let (mut terms, mut text) = (f.terms().gather::<Vec<_>>(), String::with_capacity(12 * f.terms().len()));
    sort::by_key(&mut terms, |&([i, j], _)| [-j, -i]);
    terms.into_iter().for_each(|([i, j], c)| append(&mut text, c, &[("x", i), ("y", j)]));
    or_zero(text)
}

/// The names with their exponents in a monomial, last variable first.
fn powers<'a>(names: &'a [String], exponent: &dyn Fn(usize) -> i64) -> Vec<(&'a str, i64)> {
    names.iter().enumerate().rev().map(|(i, name)| (name.as_str(), exponent(i))).gather()
}

/// A polynomial in the variables of a system.
pub(crate) fn polynomial(f: &Polynomial<FieldElement>, names: &[String]) -> String {
    let mut text = String::new();
    f.iter().rev().for_each(|(monomial, c)| append(&mut text, c, &powers(names, &|i| monomial.exponent(i))));
    or_zero(text)
}

/// Adds an element of a number field, times some powers, to a sum.
fn append_number(sum: &mut String, c: &[RBig], powers: &[(&str, i64)]) {
    let mut terms = c.iter().zip(0..).filter(|term| !term.0.is_zero());
    let (factor, generator) = match (terms.next(), terms.next()) {
        (None, _) => return,
        (Some((only, exponent)), None) => (only.to_string(), exponent),
        _ => (format!("({})", number(c)), 0),
    };
    let (is_negative, size) = factor.strip_prefix('-').map_or((false, factor.as_str()), |size| (true, size));
    let power = |&(name, exponent): &(&str, i64)| {
        if exponent == 1 { name.into() } else { format!("{name}^{exponent}") }
    };
    let mut factors: Vec<String> =
        [("a", generator)].iter().chain(powers).filter(|power| power.1 != 0).map(power).gather();
    if size != "1" || factors.is_empty() {
        factors.insert(0, size.into());
    }
    *sum += [[" + ", " - "], ["", "-"]][usize::from(sum.is_empty())][usize::from(is_negative)];
    *sum += &factors.join("*");
}

/// A polynomial over the rationals in the generator `a`.
pub(crate) fn number(coefficients: &[RBig]) -> String {
    let mut text = String::new();
    for (i, c) in coefficients.iter().enumerate().rev() {
        append_number(&mut text, std::slice::from_ref(c), &[("a", i as i64)]);
    }
    or_zero(text)
}

/// A plane equation over a number field.
pub(crate) fn global_equation(f: &Laurent<Number, 2>) -> String {
    let mut text = String::new();
    for ([j, i], c) in f.moved(|[i, j]| [j, i]).terms().rev() {
        append_number(&mut text, c, &[("x", i), ("y", j)]);
    }
    or_zero(text)
}

/// A polynomial over a number field, in the variables of a system.
pub(crate) fn global_polynomial(f: &Polynomial<Number>, names: &[String]) -> String {
    let mut text = String::new();
    f.iter()
        .rev()
        .for_each(|(monomial, c)| append_number(&mut text, c, &powers(names, &|i| monomial.exponent(i))));
    or_zero(text)
}

impl FiniteField {
    /// The modulus as a polynomial in `a`, or `None` for a prime field that was given none.
    pub fn modulus_text(&self) -> Option<String> {
        (self.modulus_source() != crate::ring::ModulusSource::Prime).then(|| element(self.modulus()))
    }
}
