//! Reading and writing fields and equations.
//!
//! A text is a small program. `syntax` makes tokens and one tree of it, and `evaluator` gives each node one of the `values`,
//! with the table of `functions`. Then `names` says which symbols are coordinates, and the equations are multiplied out in
//! their field. Every piece is understood, or the text is refused with the place and the cause.

// Each file imports only those before it; `tests/suite/layers.rs` checks that.
pub(crate) mod write;

mod syntax;

mod values;

mod functions;

mod evaluator;

mod fields;

mod numbers;

mod integers;
mod letters;

mod plane;

mod stray;

mod system;

mod names;

mod plain;

#[cfg(feature = "serde")]
pub(crate) use fields::{field_clause, field_size};
pub(crate) use integers::integer_polynomial;
pub(crate) use letters::Letters;
pub(crate) use syntax::entries::entries;
pub(crate) use system::{Equations, System, of_polynomials};
pub(crate) use values::{NamedField, NamedNumberField, cyclotomic};
pub(crate) use write::Equation;

use crate::algebra::Laurent;
use crate::number_field::{Number, NumberField};
use crate::ring::{FieldElement, FiniteField};
use crate::support::{Budget, Error, Result};
use evaluator::Reading;
use std::borrow::Cow;
use syntax::{Read, Source, program, refuse, words};
use values::{Constants, Meter, Scope};

/// What a reader should know about the way in which a text was read. It is no part of the curve, so all are equal.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Warnings(pub(crate) Vec<String>);

impl PartialEq for Warnings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What a text holds.
pub(crate) struct Found<F, E> {
    pub(crate) field: F,
    pub(crate) equations: E,
    pub(crate) warnings: Warnings,
}

impl<F, E> Found<F, E> {
    /// The job hears the warnings at once.
    fn new(field: F, equations: E, warnings: Vec<String>, budget: &Budget) -> Self {
        warnings.iter().for_each(|message| budget.warn(message));
        Self { field, equations, warnings: Warnings(warnings) }
    }
}

/// Equations and their field. `given` and the text must agree where both name one. `modulus` serves a field
/// that only the text names.
pub(crate) fn over_finite_field(
    given: Option<&NamedField>,
    modulus: Option<&str>,
    equation: &str,
    budget: &Budget,
) -> Result<Found<FiniteField, Equations<FieldElement>>> {
    match given.and_then(|given| Some((given, plain::read(given, equation)?))) {
        Some((given, plain)) => {
            Ok(Found::new(given.field.clone(), Equations::Plane(plain), Vec::new(), budget))
        }
        None => in_any_spelling(given, modulus, equation, budget),
    }
}

fn in_any_spelling(
    given: Option<&NamedField>,
    modulus: Option<&str>,
    equation: &str,
    budget: &Budget,
) -> Result<Found<FiniteField, Equations<FieldElement>>> {
    Source::with(equation, |source| {
        let meter = Meter::of(budget);
        let (reading, named) = with_finite_field(source, given, modulus, &meter, budget)?;
        let equations = names::over_field(&reading, &named, &meter)?;
        Ok(Found::new(named.field.clone(), equations, reading.warnings, budget))
    })
}

/// A text, and the finite field that it agrees on with the `given` one. With neither, a `Mod(…, p)` names it.
fn with_finite_field<'a>(
    source: &Source<'_>,
    given: Option<&'a NamedField>,
    modulus: Option<&str>,
    meter: &Meter,
    budget: &Budget,
) -> Read<(Reading, Cow<'a, NamedField>)> {
    let (program, mut generators) =
        (program(source)?, given.map_or(Vec::new(), |given| names::declared(&given.description)));
    generators.extend(modulus.filter(|_| given.is_none()).into_iter().flat_map(words::long_words));
    let reading = Reading::of(&program, &generators, meter)?;
    let description = match (given, &reading.curve.constants) {
        (_, Constants::Number(_)) => {
            let why = "the text is over a number field; `euler-factors` and `l-function` take such curves";
            return Err(Error::input(why).into());
        }
        (Some(given), Constants::Rational) => return Ok((reading, Cow::Borrowed(given))),
        (Some(given), Constants::Finite(own)) => given.description.clone().agreed_with(own)?,
        (None, Constants::Finite(own)) => (**own).clone().with_modulus(modulus, meter)?,
        (None, Constants::Rational) => {
            let prime = functions::finite_fields::first_modulus(&reading.curve.equations, meter)?;
            let prime =
                prime.ok_or_else(|| Error::input("give the field, as in 7 or 3^5: the text names none"))?;
            Scope::new(meter, program.dialect, None).prime_field(&prime)?.with_modulus(modulus, meter)?
        }
    };
    Ok((reading, Cow::Owned(NamedField::built(description, budget)?)))
}

/// Builds the number field that lifts a finite field, from the modulus if that is written out.
pub(crate) type Lifter<'a> = dyn Fn(&FiniteField, Option<Vec<dashu_ratio::RBig>>) -> Result<NumberField> + 'a;

/// A finite field with its lift, and one equation with its letters. The coefficients are as they are written.
pub(crate) type Lifted = Found<(FiniteField, NumberField), (Laurent<Number, 2>, Letters)>;

pub(crate) fn over_witt_ring(
    field: Option<&str>,
    modulus: Option<&str>,
    equation: &str,
    lift: &Lifter<'_>,
    budget: &Budget,
) -> Result<Lifted> {
    let given = field.map(|field| NamedField::read(field, modulus, budget)).transpose()?;
    Source::with(equation, |source| {
        let meter = Meter::of(budget);
        let (reading, named) = with_finite_field(source, given.as_ref(), modulus, &meter, budget)?;
        let exact = lift(&named.field, named.description.written.as_deref().map(<[_]>::to_vec))?;
        let equation = names::over_lift(&reading, &named, &exact, &meter)?;
        Ok(Found::new((named.field.clone(), exact), equation, reading.warnings, budget))
    })
}

/// The equations of a curve over a number field. For a text such as `f = x^5 + 1; y^2 = f` there is also the system with `f`
/// as a variable, on which the hashes in stored files rest.
pub(crate) type Global = Found<NumberField, (Equations<Number>, Option<Equations<Number>>)>;

/// Equations and their number field, which `over` or the text may name. With neither it is the rationals.
pub(crate) fn over_number_field(over: Option<&str>, equation: &str, budget: &Budget) -> Result<Global> {
    let meter = Meter::of(budget);
    let given = over.map(|text| NamedNumberField::read_within(text, &meter)).transpose()?;
    Source::with(equation, |source| {
        let (program, generators) =
            (program(source)?, given.as_ref().map_or(Vec::new(), |given| given.generators.clone()));
        let mut reading = Reading::of(&program, &generators, &meter)?;
        let named = agreed_number_field(given, &mut reading)?;
        named.require_irreducible(&budget.work())?;
        let (equations, is_unnamed) = names::over_number_field(&reading, &named, &meter)?;
        if let Some(polynomial) = named.tabulated_polynomial().filter(|_| is_unnamed) {
            reading.warnings.push(format!(
                "the generator `a` is read as the square root. In the LMFDB it is a root of {polynomial}: for that, give this \
                 polynomial as the field"
            ));
        }
        let as_system = || {
            names::over_number_field(&Reading::as_system(&program, &generators, &meter).ok()?, &named, &meter)
                .ok()
        };
        let system = reading.is_substituted.then(as_system).flatten().map(|found| found.0);
        budget.work().pause()?;
        Ok(Found::new(named.field, (equations, system), reading.warnings, budget))
    })
}

fn agreed_number_field(given: Option<NamedNumberField>, reading: &mut Reading) -> Read<NamedNumberField> {
    match (given, &reading.curve.constants, &reading.undefined_field) {
        (_, Constants::Finite(own), _) => {
            Err(Error::input(format!("the text is over GF({own}), and not over the rationals")).into())
        }
        (Some(given), Constants::Number(own), _) => Ok(given.agreed_with(own)?),
        (None, Constants::Number(own), _) => Ok((**own).clone()),
        (Some(given), ..) => Ok(given),
        (None, _, Some((name, at, true))) => {
            refuse(*at, format!("the field `{}` is not defined; give it", words::shown(name)))
        }
        (None, _, undefined) => {
            let warning = |own: &(syntax::Word, _, _)| {
                format!("the field `{}` is not defined, and is taken as the rationals", words::shown(&own.0))
            };
            reading.warnings.extend(undefined.iter().map(warning));
            Ok(NamedNumberField::rationals())
        }
    }
}
