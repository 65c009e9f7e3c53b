//! Decides what each name in an equation means, and reads the equation.

use super::lexer::{Source, Token};
use super::parser::{Parser, Scalars, Value};
use crate::curve::Equation;
use crate::error::{Error, ErrorKind, Result};
use crate::laurent::{Laurent, LaurentRing};
use crate::ring::{FiniteField, ModulusSource, Rationals};
use num_rational::BigRational;
use std::collections::BTreeMap;

/// Each name, with the place where it first stands.
pub(super) fn names(source: &Source) -> BTreeMap<&str, usize> {
    let named = source.tokens.iter().rev().filter_map(|(token, place)| match token {
        Token::Name(name) => Some((name.as_str(), *place)),
        _ => None,
    });
    named.collect()
}

/// `declared` is the variable of the modulus, if one was given.
pub(crate) fn over_field(field: &FiniteField, text: &str, declared: Option<&str>) -> Result<Equation> {
    let source = Source::new(text, declared)?;
    let used = names(&source);
    let is_conventional = |name: &str| {
        let magma =
            name.strip_suffix(".1").is_some_and(|parent| !used.contains_key(format!("{parent}.2").as_str()));
        magma || name == "a" || name == "α" || name.replace('_', "") == format!("z{}", field.degree())
    };
    let generators: Vec<&str> =
        match declared.filter(|name| used.contains_key(name) && !["x", "y", "X", "Y"].contains(name)) {
            Some(name) => vec![name],
            None if field.modulus_source() == ModulusSource::Prime => Vec::new(),
            None => used.keys().copied().filter(|name| is_conventional(name)).collect(),
        };
    if let [first, second, ..] = generators[..] {
        let what = format!("this is ambiguous: both `{first}` and `{second}` could be the field's generator");
        return Err(source.error(ErrorKind::Input, used[second], &what));
    }
    read(&source, field, generators.first().map(|&name| (name, field.generator())), field.degree() > 1)
}

pub(crate) fn over_rationals(text: &str) -> Result<Laurent<BigRational, 2>> {
    read(&Source::new(text, None)?, &Rationals::default(), None, false)
}

fn read<F: Scalars>(
    source: &Source,
    field: &F,
    generator: Option<(&str, F::Element)>,
    is_extension: bool,
) -> Result<Laurent<F::Element, 2>> {
    if source.tokens.len() == 1 {
        return Err(Error::input("there is no equation"));
    }
    let mut places = names(source);
    places.retain(|name, _| generator.as_ref().is_none_or(|generator| generator.0 != *name));
    let refuse = |name: &str, what: String| source.error(ErrorKind::Input, places[name], &what);
    let mut variables: Vec<&str> = places.keys().copied().collect();
    variables.sort_by_key(|name| !["x", "y", "X", "Y"].contains(name));
    if let Some(name) = lost_exponent(&variables) {
        let hint = if is_extension { ", and the generator as `a`" } else { "" };
        return Err(refuse(
            name,
            format!("`{name}` is ambiguous: write a power with `^`, an index with `_`{hint}"),
        ));
    }
    let hint = match is_extension {
        true => "the field's generator is `a`, or the variable of the modulus",
        false => "this field has no generator to name",
    };
    if let Some(name) = variables.get(3) {
        return Err(refuse(name, format!("`{name}` is a fourth variable, and a curve has two ({hint})")));
    }
    let ring = LaurentRing::new(field.clone());
    let first = usize::from(variables == ["y"] || variables == ["Y"]);
    let variable = |(name, index): (&&str, usize)| {
        (name.to_string(), ring.with_integers([(std::array::from_fn(|i| (i == index).into()), 1)]))
    };
    let constant =
        generator.iter().map(|(name, value)| (name.to_string(), ring.polynomial([([0; 3], value.clone())])));
    let values: Vec<(String, Value<F>)> =
        variables.iter().zip(first..).map(variable).chain(constant).collect();
    let value = Parser::equation(source, field, &values)?;
    if let [x, y, third] = variables[..] {
        let degrees: Vec<i64> = value.terms().map(|term| term.0.iter().sum()).collect();
        let is_projective = third.ends_with(char::is_numeric)
            || ["xyz", "uvw"].contains(&[x, y, third].concat().to_lowercase().as_str());
        if degrees.windows(2).any(|pair| pair[0] != pair[1]) {
            return Err(refuse(
                third,
                format!("`{third}` is a third variable in an equation that is not homogeneous ({hint})"),
            ));
        } else if is_extension && generator.is_none() && !is_projective {
            return Err(refuse(
                third,
                format!("`{third}` is ambiguous: a third coordinate is `z`, and {hint}"),
            ));
        }
    }
    Ok(value.moved(|[i, j, _]| [i, j]))
}

/// A name such as `x5`, which is more likely a power that lost its superscript than a variable.
/// Only a whole family `x0, x1, …` or `x1, x2, …` is taken as variables.
fn lost_exponent<'a>(variables: &[&'a str]) -> Option<&'a str> {
    let suspect = variables
        .iter()
        .copied()
        .find(|name| name.ends_with(|c: char| c.is_ascii_digit()) && !name.contains(['_', '.']))?;
    let stem = suspect.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_family =
        |start: usize| variables.iter().zip(start..).all(|(name, index)| *name == format!("{stem}{index}"));
    (variables.len() < 2 || !(is_family(0) || is_family(1))).then_some(suspect)
}
