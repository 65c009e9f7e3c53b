//! Polynomials over the integers in one letter, such as a conductor or an Euler factor that the user gives.

use super::syntax::words;
use super::{Equations, entries, over_number_field};
use crate::algebra::bivariate::rows;
use crate::number_field::{Number, NumberField, outline};
use crate::support::{Budget, Error, Result};
use num_bigint::BigInt;

/// Whether a text has only numbers, operators and one letter, and closes no bracket that it has not opened.
fn is_plain(text: &str, letter: Option<char>) -> bool {
    let mut depths = text.chars().scan(0, |depth, c| {
        *depth += i32::from(c == '(') - i32::from(c == ')');
        Some(*depth)
    });
    text.chars().all(|c| Some(c) == letter || c.is_ascii_digit() || " +-*/^()".contains(c))
        && depths.all(|depth| depth >= 0)
}

/// A formula is read as a curve, in which one more term `x·y` shows the scale.
fn of_formula(text: &str, budget: &Budget) -> Option<Vec<BigInt>> {
    let letter = text.chars().find(|c| c.is_alphabetic());
    let curve =
        is_plain(text, letter).then(|| format!("x*y + ({})", text.replace(|c| Some(c) == letter, "x")))?;
    let (Equations::Plane(f), _) = over_number_field(None, &curve, budget).ok()?.equations else {
        return None;
    };
    let rows = (f.lowest()[0] >= 0).then(|| rows(&NumberField::rationals(), &f))?;
    let [own, added] = &rows[..] else { return None };
    let [_, scale] = &added[..] else { return None };
    let integer = |c: &Number| Some(&c[0] / &scale[0]).filter(|c| c.is_int()).map(|c| outline(c.numerator()));
    own.iter().map(integer).collect()
}

/// The coefficients, with the constant term first, of a list or a formula.
pub(crate) fn integer_polynomial(text: &str, budget: &Budget) -> Result<Vec<BigInt>> {
    let found = match entries(text.trim()) {
        Some(list) => list.iter().map(|entry| entry.trim().parse().ok()).collect(),
        None => of_formula(text, budget),
    };
    found.ok_or_else(|| {
        Error::input(format!("`{}` is no polynomial with integer coefficients", words::shown(text.trim())))
    })
}
