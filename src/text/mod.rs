//! Reading and writing fields and equations.
//!
//! Every piece of a text is understood, or the text is refused with the place and the cause.
//! `wrapping` takes a text apart into a `statement`, `lexer` and `parser` evaluate its equations, and `names` says
//! what each letter stands for.

// Each file imports only those before it; `tests/suite/layers.rs` checks that.
pub(crate) mod write;

mod span;

mod lexer;

mod pieces;

mod separators;

mod parser;

mod numbers;

mod letters;

mod size;

mod modulus;

mod field;

mod number_field;

mod statement;

mod constructors;

mod wrapping;

mod system;

mod names;

mod plain;

pub(crate) use field::NamedField;
pub(crate) use letters::Letters;
pub(crate) use number_field::{NamedNumberField, cyclotomic};
pub(crate) use system::{Equations, System, of_polynomials};
pub(crate) use write::Equation;

use crate::algebra::Laurent;
use crate::number_field::{Number, NumberField};
use crate::ring::{FieldElement, FiniteField};
use crate::support::{Budget, Error, Result};
use field::Description;
use span::Text;
use statement::Statement;
use std::borrow::Cow;

/// Equations and their field. `given` and the text must agree where both name one. `modulus` serves a field
/// that only the text names.
pub(crate) fn over_finite_field(
    given: Option<&NamedField>,
    modulus: Option<&str>,
    equation: &str,
    budget: &Budget,
) -> Result<(FiniteField, Equations<FieldElement>)> {
    let plain =
        given.and_then(|given| Some((given.field.clone(), Equations::Plane(plain::read(given, equation)?))));
    plain.map_or_else(|| in_any_spelling(given, modulus, equation, budget), Ok)
}

fn in_any_spelling(
    given: Option<&NamedField>,
    modulus: Option<&str>,
    equation: &str,
    budget: &Budget,
) -> Result<(FiniteField, Equations<FieldElement>)> {
    let text = Text::new(equation)?;
    let statement = Statement::read(text.span())?;
    let named = agreed_field(given, modulus, &text, &statement, budget)?;
    Ok((named.field.clone(), names::over_field(&statement, &named)?))
}

fn agreed_field<'a>(
    given: Option<&'a NamedField>,
    modulus: Option<&str>,
    text: &Text,
    statement: &Statement<'_>,
    budget: &Budget,
) -> Result<Cow<'a, NamedField>> {
    if statement.number_field.is_some() {
        return Err(Error::input(
            "the text is over a number field; `euler-factors` and `l-function` take such curves",
        ));
    }
    let description = match (given, statement.field.clone()) {
        (Some(given), None) => return Ok(Cow::Borrowed(given)),
        (Some(given), Some(own)) => given.description.clone().agreed_with(own)?,
        (None, own) => {
            let missing = || Error::input("give the field, as in 7 or 3^5: the text names none");
            own.or_else(|| wrapping::field_of_residues(text.span()))
                .ok_or_else(missing)?
                .with_modulus(modulus)?
        }
    };
    NamedField::built(description, budget).map(Cow::Owned)
}

/// Builds the number field that lifts a finite field, from the modulus if that is written out.
pub(crate) type Lifter<'a> = dyn Fn(&FiniteField, Option<Vec<dashu_ratio::RBig>>) -> Result<NumberField> + 'a;

/// A finite field, its lift, one equation with its coefficients as they are written, and its letters.
pub(crate) fn over_witt_ring(
    field: Option<&str>,
    modulus: Option<&str>,
    equation: &str,
    lift: &Lifter<'_>,
    budget: &Budget,
) -> Result<(FiniteField, NumberField, Laurent<Number, 2>, Letters)> {
    let (given, text) =
        (field.map(|field| NamedField::read(field, modulus, budget)).transpose()?, Text::new(equation)?);
    let statement = Statement::read(text.span())?;
    let named = agreed_field(given.as_ref(), modulus, &text, &statement, budget)?;
    let exact = lift(&named.field, named.description.written.clone())?;
    let (equation, letters) = names::over_lift(&statement, &named, &exact)?;
    Ok((named.field.clone(), exact, equation, letters))
}

/// Equations and their number field, which `over` or the text may name. With neither it is the rationals.
pub(crate) fn over_number_field(
    over: Option<&str>,
    equation: &str,
    budget: &Budget,
) -> Result<(NumberField, Equations<Number>)> {
    let text = Text::new(equation)?;
    let statement = Statement::read(text.span())?;
    if let Some(field) = &statement.field {
        return Err(Error::input(format!("the text is over GF({field}), and not over the rationals")));
    }
    let named = match over.map(NamedNumberField::read).transpose()? {
        Some(given) => given.agreed_with(statement.number_field.clone())?,
        None => statement.number_field.clone().unwrap_or_else(NamedNumberField::rationals),
    };
    named.require_irreducible(&budget.work())?;
    let equations = names::over_number_field(&statement, &named)?;
    Ok((named.field, equations))
}

/// The characteristic and the degree of the field that a text describes.
#[cfg(feature = "serde")]
pub(crate) fn field_size(text: &str) -> Result<(u64, usize)> {
    Description::read(text).map(|found| (found.prime, found.degree))
}

/// The field that a phrase such as `over GF(7)`, `mod 7` or `p = 7` names beyond doubt.
#[cfg(feature = "serde")]
pub(crate) fn field_clause(phrase: &str) -> Option<String> {
    let text = Text::new(phrase).ok()?;
    let span = text.span().bare();
    let span = span.inside('(', ')').unwrap_or(span);
    if let Some(field) =
        span.strip("over").or(span.strip("in")).filter(|rest| rest.chars().first() == Some(&' '))
    {
        let field = field.strip("the").unwrap_or(field).trimmed();
        return Description::of_span(field).is_ok().then(|| field.string());
    }
    let is_phrase = ["mod", "p =", "q ="].iter().any(|start| span.strip(start).is_some());
    (Description::is_name(span) || (is_phrase && Description::of_span(span).is_ok())).then(|| span.string())
}

/// Reads a size such as `243` or `3^5`, or a field as Sage, Magma or LaTeX writes it.
impl std::str::FromStr for FiniteField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Description::read(text)?.build(&Budget::usual())
    }
}
