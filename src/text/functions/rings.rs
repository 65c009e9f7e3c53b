//! The functions that give polynomial rings, spaces and their variables, and the elements of rings and fields.

use super::generators::generator_of;
use super::polynomials::{coefficients, listed};
use super::row::{Arguments, Function, NAMES, Role, Type, any, one, optional};
use crate::support::limits;
use crate::text::syntax::tree::Bracket;
use crate::text::syntax::{Place, Read, Word, refuse};
use crate::text::values::{Constants, Formula, Ground, List, Ring, Scope, Value};
use num_bigint::BigInt;
use num_integer::Integer;

/// Orders of monomials, which Magma takes where Sage takes names.
const ORDERS: [&str; 6] = ["lex", "glex", "grevlex", "degrevlex", "deglex", "elim"];

pub(super) const TABLE: &[Function] = &[
    Function {
        names: "PolynomialRing PolynomialAlgebra LaurentPolynomialRing AffineSpace AffinePlane Spec CoordinateRing",
        parameters: &[any(Type::Anything), NAMES],
        role: Role::Ring,
        meaning: "polynomials, or their space; the ring of coefficients, a count and names in any order; also `K[]`, `K['x']`",
        apply: |scope, given| Ok(ring(scope, given, 0)?.into()),
    },
    Function {
        names: "ProjectiveSpace WeightedProjectiveSpace ProjectivePlane Proj",
        parameters: &[any(Type::Anything), NAMES],
        role: Role::Ring,
        meaning: "the same with one more variable; the equations decide the weights",
        apply: |scope, given| Ok(ring(scope, given, 1)?.into()),
    },
    Function {
        names: "polygen polygens",
        parameters: &[one(Type::Ring), NAMES],
        role: Role::Ring,
        meaning: "the variables of polynomials over this ring",
        apply: |scope, given| {
            let ring = above(scope.ring(given.get(0), given.at)?);
            variables(scope, ring, given.given(1), given.at)
        },
    },
    Function {
        names: "var symbols Symbol",
        parameters: &[any(Type::Names)],
        role: Role::Ring,
        meaning: "variables",
        apply: |scope, given| {
            let names = List::new(given.all(0).to_vec(), Bracket::Round, given.at)?.into();
            variables(scope, Ring::default(), Some(&names), given.at)
        },
    },
    Function {
        names: "gens",
        parameters: &[one(Type::Ring)],
        role: Role::Ring,
        meaning: "the variables of a ring, or the generator of a field",
        apply: |_, given| match given.get(0) {
            Value::Ring(ring) => Ok(Value::Variables(ring.clone())),
            Value::Field(field) => Ok(generator_of(field, None, given.at)?.into()),
            _ => Ok(Value::Variables(Ring::default().into())),
        },
    },
    Function {
        names: "gen",
        parameters: &[one(Type::Ring), optional(Type::Integer)],
        role: Role::Ring,
        meaning: "one of them, counted from 0; also `R.0`, and in Magma `R.1`",
        apply: |scope, given| {
            let index = given.given(1).map_or(Ok(BigInt::ZERO), |index| scope.integer(index, given.at))?;
            generator(scope, given.get(0), &index, given.at)
        },
    },
    Function {
        names: "objgen objgens",
        parameters: &[one(Type::Ring)],
        role: Role::Ring,
        meaning: "the ring itself, for `R, x = …`",
        apply: |_, given| Ok(given.get(0).clone()),
    },
    Function {
        names: "PrimitiveElement multiplicative_generator",
        parameters: &[one(Type::Field)],
        role: Role::Ring,
        meaning: "the root of the Conway polynomial, for a field that is given no modulus",
        apply: |scope, given| match &scope.field(given.get(0), given.at)? {
            field @ Ground { constants: Constants::Finite(own), tower: None }
                if own.fixed.is_none() && own.degree > 1 =>
            {
                Ok(generator_of(field, None, given.at)?.into())
            }
            _ => refuse(given.at, "programs choose this element differently; write it out"),
        },
    },
    Function {
        names: "from_integer fetch_int",
        parameters: &[one(Type::Field), one(Type::Integer)],
        role: Role::Ring,
        meaning: "the element of a finite field whose coefficients are the digits of a number",
        apply: from_digits,
    },
];

/// Polynomials over a ring, with no names yet.
pub(crate) fn above(base: Ring) -> Ring {
    Ring { outer: [base.outer, base.variables].concat(), ground: base.ground, ..Ring::default() }
}

fn variables(scope: &mut Scope<'_>, ring: Ring, names: Option<&Value>, at: Place) -> Read<Value> {
    Ok(Value::Variables(match names {
        Some(names) => scope.with_variables(ring, &scope.names(names, at)?, at)?.into(),
        None => ring.into(),
    }))
}

/// A dimension has `extra` more variables.
fn ring(scope: &mut Scope<'_>, given: &Arguments, extra: usize) -> Read<Ring> {
    let (at, mut base, mut count, mut names) = (given.at, None, None, Vec::<Word>::new());
    for value in given.all(0).iter().chain(given.all(1)) {
        match value {
            Value::Field(_) | Value::Ring(_) | Value::Name(..) if base.is_none() => base = Some(value),
            Value::Formula(number) if number.is_constant => {
                count = usize::try_from(scope.integer(value, at)?)
                    .ok()
                    .map(|count| count.min(limits::RING_VARIABLES + 1) + extra);
            }
            Value::List(weights) if weights.entries.iter().all(|entry| scope.integer(entry, at).is_ok()) => {
                count = Some(weights.entries.len());
            }
            Value::Text(order) if ORDERS.contains(&&*order.words) => {}
            _ => names.extend(scope.names(value, at)?),
        }
    }
    let mut ring = match base {
        // The space of a ring has its variables.
        Some(Value::Ring(ring)) if count.is_none() && names.is_empty() && ring.variables.len() > 1 => {
            return Ok((**ring).clone());
        }
        Some(base) => above(scope.ring(base, at)?),
        None => Ring::default(),
    };
    ring.count = count;
    let names = match (&names[..], count) {
        ([], _) => return Ok(ring),
        ([letters], Some(count @ 2..)) if letters.chars().count() == count => {
            letters.chars().map(|letter| letter.to_string().into()).collect()
        }
        ([stem], Some(count @ 2..)) => (0..count).map(|index| format!("{stem}{index}").into()).collect(),
        _ => names,
    };
    scope.with_variables(ring, &names, at)
}

/// A variable of a ring, counted from 0, or the generator of a field.
pub(crate) fn generator(scope: &Scope<'_>, parent: &Value, index: &BigInt, at: Place) -> Read<Value> {
    match (parent, usize::try_from(index)) {
        (Value::Ring(ring), Ok(index)) => Ok(scope.variable(ring, index, at)?.into()),
        (Value::Field(field), Ok(0)) => Ok(generator_of(field, None, at)?.into()),
        (Value::Name(name, _), Ok(index)) => Ok(Formula::symbol(format!("{name}.{}", index + 1), at).into()),
        _ => refuse(at, "there is no such generator"),
    }
}

fn from_digits(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let (at, field) = (given.at, scope.field(given.get(0), given.at)?);
    let (Constants::Finite(own), None) = (&field.constants, &field.tower) else {
        return refuse(at, "a finite field should be here");
    };
    let (mut rest, mut digits) = (scope.integer(given.get(1), at)?, Vec::new());
    scope.meter.spend(own.degree * (1 + rest.iter_u64_digits().len() / 8), at)?;
    while digits.len() < own.degree && rest != BigInt::ZERO {
        let (higher, digit) = rest.div_mod_floor(&own.prime.into());
        digits.push(Formula::integer(digit, at));
        rest = higher;
    }
    match rest == BigInt::ZERO {
        true => Ok(Formula::listed(generator_of(&field, None, at)?, digits, at)?.into()),
        false => refuse(at, "this number has more digits than an element of the field"),
    }
}

/// `R(value)` or `R!value`. A list gives the coefficients of the variable or of the generator, constant term first.
pub(crate) fn element(scope: &Scope<'_>, parent: &Value, value: &Value, at: Place) -> Read<Value> {
    let ring = scope.ring(parent, at)?;
    let is_undefined = matches!(parent, Value::Name(..)) && ring.ground.is_rational();
    let formula = match (value.as_list(), parent) {
        _ if matches!(value, Value::Outcome(_)) => return Ok(value.clone()),
        (Some(list), _) if is_undefined && list.bracket == Bracket::Square => {
            let mut list = list.clone();
            scope.meter.spend(list.entries.len(), at)?;
            list.is_coerced = true;
            return Ok(list.into());
        }
        (Some(list), Value::Ring(_)) if ring.count.is_none_or(|count| count == 1) => {
            return Ok(listed(scope, scope.variable(&ring, 0, at)?, coefficients(scope, list)?, at)?.into());
        }
        (Some(list), Value::Field(_) | Value::Name(..)) if list.entries.len() != 1 => {
            in_generator(scope, &ring.ground, list)?
        }
        _ => with_generator(scope, &scope.formula(value, at)?, parent)?,
    };
    Ok(formula.within(&ring.ground)?.into())
}

/// The element with these coefficients, of which there may be no more than the degree of its field.
fn in_generator(scope: &Scope<'_>, field: &Ground, list: &List) -> Read<Formula> {
    let degree = match &field.constants {
        _ if field.tower.is_some() => {
            return refuse(list.at, "write this element of a function field as a formula");
        }
        Constants::Rational => 1,
        Constants::Finite(own) => own.degree,
        Constants::Number(own) => own.field.degree(),
    };
    if list.entries.len() > degree {
        return refuse(
            list.at,
            format!("an element of {} has at most {degree} coefficients", field.constants),
        );
    }
    listed(scope, generator_of(field, None, list.at)?, coefficients(scope, list)?, list.at)
}

/// A polynomial as an element of a field. The variable of the field's own polynomial becomes its generator.
pub(crate) fn with_generator(scope: &Scope<'_>, formula: &Formula, parent: &Value) -> Read<Formula> {
    let Value::Field(field @ Ground { tower: None, constants }) = parent else { return Ok(formula.clone()) };
    let variable = match constants {
        Constants::Rational => &None,
        Constants::Finite(own) => &own.variable,
        Constants::Number(own) => &own.variable,
    };
    match variable {
        Some(name) => {
            formula.substituted(&[(name.clone(), generator_of(field, None, formula.at)?)], scope.meter)
        }
        None => Ok(formula.clone()),
    }
}
