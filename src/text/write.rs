//! Polynomials as text that the parser, Sage, Magma and GP all read.

use crate::algebra::{Laurent, Polynomial};
use crate::number_field::Number;
use crate::ring::{FieldElement, FiniteField};
use crate::support::sort;
use num_bigint::BigInt;
use std::fmt::{Display, Write};
use std::ops::RangeInclusive;

/// The room that a term is given at first.
const TERM_BYTES: usize = 12;

/// A polynomial in `x` and `y` over a finite field.
pub(crate) type Equation = Laurent<FieldElement, 2>;

/// Variables with their exponents.
type Powers<'a> = [(&'a str, i64)];

/// The one printer: adds a term to a sum. It reads only the text of the coefficient, so any ring's will serve.
fn append(sum: &mut String, coefficient: &dyn Display, powers: &Powers<'_>) {
    let before = sum.len();
    *sum += if before == 0 { "" } else { " + " };
    let mut start = sum.len();
    // Writing to a string cannot fail.
    let _ = write!(sum, "{coefficient}");
    let is_constant = powers.iter().all(|power| power.1 == 0);
    if &sum[start..] == "0" {
        return sum.truncate(before);
    } else if !is_constant && sum[start..].bytes().skip(1).any(|c| c == b'+' || c == b'-') {
        sum.insert(start, '(');
        sum.push(')');
    } else if sum[start..].starts_with('-') {
        let sign = if before == 0 { "-" } else { " - " };
        sum.replace_range(before..=start, sign);
        start = before + sign.len();
    }
    if !is_constant && &sum[start..] == "1" {
        sum.pop();
    }
    for &(name, exponent) in powers.iter().filter(|power| power.1 != 0) {
        sum.extend([if sum.len() > start { "*" } else { "" }, name]);
        match exponent {
            1 => {}
            2..=9 => sum.extend(['^', char::from(b'0' + exponent as u8)]),
            _ => _ = write!(sum, "^{exponent}"),
        }
    }
}

/// The sum of what `add` appends for each of some terms.
fn sum<T>(terms: impl Iterator<Item = T>, add: impl Fn(&mut String, T)) -> String {
    let mut text = String::with_capacity(TERM_BYTES * terms.size_hint().0);
    terms.for_each(|term| add(&mut text, term));
    if text.is_empty() { "0".into() } else { text }
}

/// An element of a finite field or of a number field.
pub(crate) trait Coefficient {
    fn append_times(&self, sum: &mut String, powers: &Powers<'_>);
}

impl Coefficient for FieldElement {
    fn append_times(&self, sum: &mut String, powers: &Powers<'_>) {
        match &self[..] {
            [digit] => append(sum, digit, powers),
            digits => append(sum, &element(digits), powers),
        }
    }
}

impl Coefficient for Number {
    /// A sum has brackets even as the constant term. The hashes in stored files rest on that.
    fn append_times(&self, sum: &mut String, powers: &Powers<'_>) {
        let is_sum = self.iter().filter(|c| !c.is_zero()).count() > 1;
        match is_sum && powers.iter().all(|power| power.1 == 0) {
            true => append(sum, &format_args!("({})", element(self)), powers),
            false => append(sum, &element(self), powers),
        }
    }
}

/// A polynomial in the generator `a`, from its coefficients, constant term first.
pub(crate) fn element(coefficients: &[impl Display]) -> String {
    sum(coefficients.iter().enumerate().rev(), |sum, (i, c)| append(sum, c, &[("a", i as i64)]))
}

/// A polynomial in `T`, with its constant term first.
pub(crate) fn l_polynomial(coefficients: &[BigInt]) -> String {
    sum(coefficients.iter().zip(0..), |sum, (c, i)| append(sum, c, &[("T", i)]))
}

pub(crate) fn univariate(polynomial: &[FieldElement], name: &str) -> String {
    sum(polynomial.iter().enumerate().rev(), |sum, (i, c)| c.append_times(sum, &[(name, i as i64)]))
}

pub(crate) fn monomial([i, j]: [i64; 2]) -> String {
    sum([1].iter(), |sum, c| append(sum, c, &[("x", i), ("y", j)]))
}

/// A plane equation, by falling powers of `y`.
pub(crate) fn equation<C: Coefficient>(f: &Laurent<C, 2>) -> String {
    let mut terms: Vec<_> = f.terms().collect();
    sort::by_key(&mut terms, |&([i, j], _)| [-j, -i]);
    sum(terms.into_iter(), |sum, ([i, j], c)| c.append_times(sum, &[("x", i), ("y", j)]))
}

/// A polynomial in the variables of a system, whose last comes first.
pub(crate) fn polynomial<C: Coefficient>(f: &Polynomial<C>, names: &[String]) -> String {
    sum(f.iter().rev(), |sum, (monomial, c)| {
        let powers = names.iter().enumerate().rev().map(|(i, name)| (name.as_str(), monomial.exponent(i)));
        c.append_times(sum, &powers.collect::<Vec<_>>());
    })
}

/// The name of one of `count` variables.
pub(super) fn variable(index: usize, count: usize) -> String {
    const LETTERS: [&str; 4] = ["x", "y", "z", "w"];
    if count <= LETTERS.len() { LETTERS[index].into() } else { format!("x{}", index + 1) }
}

/// A number that is known to lie within some bounds.
pub(crate) fn within(bounds: &RangeInclusive<u32>) -> String {
    let (least, most) = (bounds.start(), bounds.end());
    if least == most { least.to_string() } else { format!("from {least} to {most}") }
}

/// Some items, with a separator between each two.
pub(crate) fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    let mut text = String::new();
    for (place, item) in items.into_iter().enumerate() {
        let _ = write!(text, "{}{item}", if place == 0 { "" } else { separator });
    }
    text
}

impl<E, const D: usize> Laurent<E, D> {
    /// The polynomial as text, with these names for the variables, and with the text that `write` gives each coefficient.
    pub fn to_text(&self, names: [&str; D], write: impl Fn(&E) -> String) -> String {
        sum(self.terms().rev(), |sum, (exponents, c)| {
            append(sum, &write(c), &std::array::from_fn::<_, D, _>(|i| (names[i], exponents[i])));
        })
    }
}

impl FiniteField {
    /// The modulus as a polynomial in `a`, or `None` for a prime field that was given none.
    pub fn modulus_text(&self) -> Option<String> {
        (self.modulus_source() != crate::ring::ModulusSource::Prime).then(|| element(self.modulus()))
    }
}
