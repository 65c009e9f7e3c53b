//! Texts that describe only a field or a modulus.

use super::evaluator::last_value;
use super::functions::{finite_fields, number_fields, polynomials};
use super::syntax::{Source, field_program, program, refuse};
use super::values::{Constants, Description, Meter, NamedField, NamedNumberField, Value};
use crate::ring::FiniteField;
use crate::support::{Budget, Error, Result};

impl Description {
    pub(super) fn read(text: &str, meter: &Meter) -> Result<Self> {
        Source::with(text, |source| {
            let field = field_program(source).and_then(|program| {
                last_value(&program, meter, |scope, value, at| {
                    let field = scope.field(&value, at)?;
                    match (&field.constants, &field.tower) {
                        (Constants::Finite(own), None) => Ok((**own).clone()),
                        _ => refuse(
                            at,
                            format!(
                                "a finite field should be here, and this is {}",
                                Value::Field(field).type_name()
                            ),
                        ),
                    }
                })
            });
            field.map_err(|fault| {
                fault.prefixed("the field cannot be read (write its size, as 7, 243 or 3^5): ")
            })
        })
    }

    pub(super) fn with_modulus(self, text: Option<&str>, meter: &Meter) -> Result<Self> {
        let Some(text) = text else { return Ok(self) };
        let found = Source::with(text, |source| {
            last_value(&program(source)?, meter, |scope, value, at| {
                finite_fields::modulus(&polynomials::univariate(scope, &value, at)?, self.prime, meter)
            })
        });
        self.fixed_by(found.map_err(|error| error.prefixed("in the modulus, "))?, meter.budget.as_ref())
    }
}

impl NamedField {
    pub(crate) fn read(field: &str, modulus: Option<&str>, budget: &Budget) -> Result<Self> {
        let meter = Meter::of(budget);
        Self::built(Description::read(field, &meter)?.with_modulus(modulus, &meter)?, budget)
    }
}

impl NamedNumberField {
    /// A minimal polynomial, or any name of a number field. The rationals have degree 1.
    pub(super) fn read_within(text: &str, meter: &Meter) -> Result<Self> {
        let found = Source::with(text, |source| {
            last_value(&program(source)?, meter, |scope, value, at| {
                let field = match &value {
                    Value::Field(field) => Some(field.clone()),
                    Value::Name(name, at) => scope.field_named(name, *at)?,
                    _ => None,
                };
                let Some(field) = field else {
                    return number_fields::number_field(&polynomials::univariate(scope, &value, at)?, meter);
                };
                match (&field.constants, &field.tower) {
                    (Constants::Rational, None) => Ok(Self::rationals()),
                    (Constants::Number(own), None) => Ok((**own).clone()),
                    _ => refuse(
                        at,
                        format!(
                            "a number field should be here, and this is {}",
                            Value::Field(field).type_name()
                        ),
                    ),
                }
            })
        });
        found.map_err(|error| error.prefixed("in the number field, "))
    }

    #[cfg(test)]
    pub(crate) fn read(text: &str) -> Result<Self> {
        Self::read_within(text, &Meter::default())
    }
}

/// The characteristic and the degree of the field that a text describes.
#[cfg(feature = "serde")]
pub(crate) fn field_size(text: &str) -> Result<(u64, usize)> {
    Description::read(text, &Meter::default()).map(|found| (found.prime, found.degree))
}

/// The field that a phrase such as `over GF(7)`, `mod 7` or `p = 7` names beyond doubt. A bare number or `f7` may be a label.
#[cfg(feature = "serde")]
pub(crate) fn field_clause(phrase: &str) -> Option<String> {
    let phrase = phrase.trim().trim_end_matches([';', ':', '.', ',']).trim_matches(['$', ' ']);
    let phrase = phrase.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(phrase).trim();
    let after = |phrase: &'_ str, word: &str| {
        phrase.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let without = |phrase, word: &str| after(phrase, word).then(|| str::trim(&phrase[word.len()..]));
    let field = match without(phrase, "over ").or(without(phrase, "in ")) {
        Some(field) => without(field, "the ").unwrap_or(field),
        None => {
            let is_size =
                phrase.split_once('=').is_some_and(|sides| ["p", "q", "P", "Q"].contains(&sides.0.trim()));
            let is_name =
                phrase.starts_with(|c: char| c.is_uppercase() || c == '\\') && !phrase.contains('=');
            Some(phrase).filter(|_| is_name || is_size || after(phrase, "mod"))?
        }
    };
    field_size(field).is_ok().then(|| field.into())
}

/// Reads a size such as `243` or `3^5`, or a field as Sage, Magma, GP or LaTeX writes it.
impl std::str::FromStr for FiniteField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        NamedField::read(text, None, &Budget::usual()).map(|named| named.field)
    }
}
