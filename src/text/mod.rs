//! Reading and writing fields and equations.
//!
//! Every piece of a text is understood, or the text is refused with the place and the cause.
//! `statement` takes a text apart, `lexer` and `parser` evaluate its equation, and `names` says
//! what each letter stands for.

mod constructors;
mod field;
mod fraction;
mod lexer;
mod modulus;
mod names;
mod parser;
mod plain;
mod size;
mod span;
mod statement;
pub(crate) mod write;

use crate::algebra::laurent::Laurent;
use crate::ring::{FieldElement, FiniteField};
use crate::support::error::{Error, Result};
use field::Description;
use num_rational::BigRational;
use span::Text;
use statement::Statement;

/// A polynomial in `x` and `y` over a finite field.
pub(crate) type Equation = Laurent<FieldElement, 2>;

/// A field with the names of its generator, read once for any number of equations.
#[derive(Clone, Debug)]
pub(crate) struct NamedField {
    description: Description,
    field: FiniteField,
}

impl NamedField {
    pub(crate) fn read(field: &str, modulus: Option<&str>) -> Result<Self> {
        Self::built(Description::read(field)?.with_modulus(modulus)?)
    }

    pub(crate) fn of(field: &FiniteField) -> Self {
        Self { description: Description::of(field), field: field.clone() }
    }

    fn built(description: Description) -> Result<Self> {
        Ok(Self { field: description.build()?, description })
    }
}

/// An equation and its field. `given` and the text must agree where both name one. `modulus` serves a field
/// that only the text names.
pub(crate) fn over_finite_field(
    given: Option<&NamedField>,
    modulus: Option<&str>,
    equation: &str,
) -> Result<(FiniteField, Equation)> {
    let plain = given.and_then(|given| Some((given.field.clone(), plain::read(given, equation)?)));
    plain.map_or_else(|| in_any_spelling(given, modulus, equation), Ok)
}

fn in_any_spelling(
    given: Option<&NamedField>,
    modulus: Option<&str>,
    equation: &str,
) -> Result<(FiniteField, Equation)> {
    let text = Text::new(equation)?;
    let statement = Statement::read(text.span())?;
    let merged;
    let named = match (given, statement.field.clone()) {
        (Some(given), None) => given,
        (Some(given), Some(own)) => {
            merged = NamedField::built(given.description.clone().agreed_with(own)?)?;
            &merged
        }
        (None, own) => {
            let missing = || Error::input("give the field, as in 7 or 3^5: the text names none");
            let own = own.or_else(|| statement::field_of_residues(text.span())).ok_or_else(missing)?;
            merged = NamedField::built(own.with_modulus(modulus)?)?;
            &merged
        }
    };
    Ok((named.field.clone(), names::over_field(&statement, named)?))
}

pub(crate) fn over_rationals(equation: &str) -> Result<Laurent<BigRational, 2>> {
    let text = Text::new(equation)?;
    let statement = Statement::read(text.span())?;
    match &statement.field {
        Some(field) => Err(Error::input(format!("the text is over GF({field}), and not over the rationals"))),
        None => names::over_rationals(&statement),
    }
}

/// Reads a size such as `243` or `3^5`, or a field as Sage, Magma or LaTeX writes it.
impl std::str::FromStr for FiniteField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Description::read(text)?.build()
    }
}
