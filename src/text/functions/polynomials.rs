//! The functions that give numbers, polynomials and equations.

use super::row::{Arguments, Function, NAMES, Role, Type, one, optional};
use crate::number_field::outline;
use crate::support::{is_prime, limits};
use crate::text::syntax::{Fault, Place, Read, Word, refuse, words};
use crate::text::values::expansion::rational;
use crate::text::values::formula::Kind;
use crate::text::values::{Constants, Formula, List, NamedNumberField, Ring, Scope, Value};
use dashu_ratio::RBig;
use num_bigint::BigInt;
use num_integer::Integer;

pub(super) const TABLE: &[Function] = &[
    Function {
        names: "Polrev",
        parameters: &[one(Type::List), NAMES],
        role: Role::Arithmetic,
        meaning: "the polynomial with these coefficients, constant term first",
        apply: |scope, given| in_variable(scope, given, coefficients(scope, given.list(0))?),
    },
    Function {
        names: "Pol",
        parameters: &[one(Type::List), NAMES],
        role: Role::Arithmetic,
        meaning: "the same, leading term first",
        apply: |scope, given| {
            in_variable(scope, given, coefficients(scope, given.list(0))?.into_iter().rev().collect())
        },
    },
    Function {
        names: "Polynomial",
        parameters: &[optional(Type::Ring), one(Type::List)],
        role: Role::Arithmetic,
        meaning: "the same, constant term first",
        apply: polynomial,
    },
    Function {
        names: "Vecrev Reverse",
        parameters: &[one(Type::List)],
        role: Role::Arithmetic,
        meaning: "the list in reverse",
        apply: |scope, given| {
            let mut list = given.list(0).clone();
            scope.meter.spend(list.entries.len(), given.at)?;
            list.entries.reverse();
            Ok(list.into())
        },
    },
    Function {
        names: "polcyclo cyclotomic_polynomial",
        parameters: &[one(Type::Integer), NAMES],
        role: Role::Arithmetic,
        meaning: "the cyclotomic polynomial",
        apply: |scope, given| {
            let field = cyclotomic_field(scope, given.get(0), given.at)?.field;
            in_variable(scope, given, field.modulus().iter().map(|c| integral(c, given.at)).collect())
        },
    },
    Function {
        names: "quadpoly",
        parameters: &[one(Type::Integer), NAMES],
        role: Role::Arithmetic,
        meaning: "GP's polynomial of this discriminant",
        apply: quadratic_polynomial,
    },
    Function {
        names: "Mod",
        parameters: &[one(Type::Anything), one(Type::Polynomial)],
        role: Role::Arithmetic,
        meaning: "the first argument, where the second is zero in the field",
        apply: |scope, given| residue(scope, given.get(0), &given.formula(1, scope)?, given.at),
    },
    Function {
        names: "sqrtn",
        parameters: &[one(Type::Polynomial), one(Type::Integer)],
        role: Role::Arithmetic,
        meaning: "a root of a number, also as `sqrt(d)`, `√d` or `\\sqrt[n]{d}`",
        apply: |scope, given| {
            radical(scope, &given.formula(0, scope)?, &scope.integer(given.get(1), given.at)?, given.at)
        },
    },
    Function {
        names: "subst",
        parameters: &[one(Type::Polynomial), one(Type::Names), one(Type::Polynomial)],
        role: Role::Arithmetic,
        meaning: "the polynomial with a value for one variable",
        apply: |scope, given| {
            let value = (given.name(1, scope)?.unwrap_or_default(), given.formula(2, scope)?);
            Ok(given.formula(0, scope)?.substituted(&[value], scope.meter)?.into())
        },
    },
    Function {
        names: "Evaluate",
        parameters: &[one(Type::Polynomial), one(Type::Polynomial)],
        role: Role::Arithmetic,
        meaning: "the same for a polynomial in one variable",
        apply: |scope, given| {
            let (f, value) = (given.formula(0, scope)?, given.formula(1, scope)?);
            match &f.symbols(scope.meter)?.into_keys().collect::<Vec<Word>>()[..] {
                [variable] => Ok(f.substituted(&[(variable.clone(), value)], scope.meter)?.into()),
                _ => refuse(given.at, "a polynomial in one variable should be here"),
            }
        },
    },
    Function {
        names: "prod",
        parameters: &[one(Type::List)],
        role: Role::Arithmetic,
        meaning: "the product of the entries",
        apply: |scope, given| {
            let factors = [vec![Formula::integer(1, given.at)], coefficients(scope, given.list(0))?].concat();
            Ok(Formula::new(Kind::Product, factors, given.at)?.into())
        },
    },
    Function {
        names: "Integer",
        parameters: &[one(Type::Integer)],
        role: Role::Arithmetic,
        meaning: "the integer itself",
        apply: |scope, given| Ok(Formula::integer(scope.integer(given.get(0), given.at)?, given.at).into()),
    },
    Function {
        names: "NextPrime",
        parameters: &[one(Type::Integer)],
        role: Role::Arithmetic,
        meaning: "the next prime after a number that is not prime",
        apply: next_prime,
    },
    Function {
        names: "Eq",
        parameters: &[one(Type::Polynomial), one(Type::Polynomial)],
        role: Role::Arithmetic,
        meaning: "the equation with these sides",
        apply: |scope, given| Ok(Value::Equation(given.formula(0, scope)?.minus(&given.formula(1, scope)?)?)),
    },
];

fn integral(c: &RBig, at: Place) -> Formula {
    Formula::integer(outline(c.numerator()), at)
}

/// The entries of a list as polynomials.
pub(crate) fn coefficients(scope: &Scope<'_>, list: &List) -> Read<Vec<Formula>> {
    scope.meter.spend_on_nodes(2 * list.entries.len(), list.at)?;
    list.entries.iter().map(|entry| scope.formula(entry, list.at)?.within(&list.ground)).collect()
}

/// Refuses coefficients that hold one of these variables, as a list that is no list of coefficients would.
pub(crate) fn require_free_of(scope: &Scope<'_>, coefficients: &[Formula], variables: &[&str]) -> Read<()> {
    for coefficient in coefficients.iter().filter(|coefficient| !coefficient.is_constant) {
        if coefficient.symbols(scope.meter)?.keys().any(|name| variables.contains(&&**name)) {
            return refuse(coefficient.at, "a coefficient in a list cannot hold a coordinate");
        }
    }
    Ok(())
}

/// The polynomial in a variable with these coefficients, constant term first.
pub(crate) fn listed(
    scope: &Scope<'_>,
    variable: Formula,
    coefficients: Vec<Formula>,
    at: Place,
) -> Read<Formula> {
    require_free_of(scope, &coefficients, variable.as_symbol().map(|name| &**name).as_slice())?;
    Formula::listed(variable, coefficients, at)
}

/// A polynomial that may also be `R([…])`, for a ring that the text does not define.
pub(crate) fn univariate(scope: &Scope<'_>, value: &Value, at: Place) -> Read<Formula> {
    match value.as_list() {
        Some(list) if list.is_coerced => {
            listed(scope, Formula::symbol("x", at), coefficients(scope, list)?, at)
        }
        _ => scope.equation(value, at),
    }
}

/// In the variable that the second argument names, or in `x`.
fn in_variable(scope: &Scope<'_>, given: &Arguments, coefficients: Vec<Formula>) -> Read<Value> {
    let variable = Formula::symbol(given.name(1, scope)?.unwrap_or("x".into()), given.at);
    Ok(listed(scope, variable, coefficients, given.at)?.into())
}

/// Its variable is none of those of its coefficients.
fn polynomial(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let over = given.given(0).map_or(Ok(Ring::default()), |ring| scope.ring(ring, given.at))?;
    let coefficients = coefficients(scope, given.list(1))?;
    let ground = Formula::over(over.ground, Kind::Sum, coefficients.clone(), given.at)?.ground.clone();
    let variable = scope.variable(&Ring { ground, outer: over.variables, ..Ring::default() }, 0, given.at)?;
    Ok(listed(scope, variable, coefficients, given.at)?.into())
}

pub(super) fn cyclotomic_field(scope: &Scope<'_>, order: &Value, at: Place) -> Read<NamedNumberField> {
    /// About what the largest one costs.
    const STEPS: usize = 1 << 16;
    scope.meter.spend(STEPS, at)?;
    match scope.integer(order, at)? {
        order if order > BigInt::ZERO => {
            Ok(NamedNumberField::cyclotomic(order.try_into().unwrap_or(usize::MAX))?)
        }
        _ => refuse(at, "the order of a root of unity should be here"),
    }
}

/// From a prime, GP stays there, and Sage and Magma go on.
fn next_prime(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    /// About what a search below `2^63` costs.
    const STEPS: usize = 1 << 10;
    scope.meter.spend(STEPS, given.at)?;
    let Ok(start) = i64::try_from(scope.integer(given.get(0), given.at)?) else {
        return Err(Fault::limit(given.at, "this prime is past the limit of 2^63"));
    };
    match (start.max(0).unsigned_abs()..).find(|&number| is_prime(number)) {
        Some(prime) if i64::try_from(prime) != Ok(start) => Ok(Formula::integer(prime, given.at).into()),
        _ => refuse(given.at, "this is ambiguous, since the number is prime; write the prime that is meant"),
    }
}

/// `x² − D/4` or `x² − x − (D − 1)/4`.
fn quadratic_polynomial(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let (quarter, rest) = scope.integer(given.get(0), given.at)?.div_mod_floor(&4.into());
    if rest > 1.into() {
        return refuse(given.at, "a discriminant is 0 or 1 modulo 4");
    }
    in_variable(scope, given, [-quarter, -rest, 1.into()].map(|c| Formula::integer(c, given.at)).into())
}

/// GP's `Mod([…], p)`, which names the field.
pub(crate) fn over_prime_field(scope: &Scope<'_>, list: &List, prime: &Formula) -> Read<Value> {
    scope.meter.spend(list.entries.len(), list.at)?;
    let mut list = list.clone();
    list.ground = list.ground.join(&Constants::from(scope.prime_field(prime)?).into())?;
    Ok(list.into())
}

/// The variable of a modulus that is a polynomial stands for the generator.
fn residue(scope: &Scope<'_>, value: &Value, modulus: &Formula, at: Place) -> Read<Value> {
    if let Some(list) = value.as_list().filter(|list| !list.is_coerced && modulus.is_constant) {
        return over_prime_field(scope, list, modulus);
    }
    let residue = Formula::new(Kind::Residue, vec![scope.formula(value, at)?, modulus.clone()], at)?;
    Ok(match &modulus.symbols(scope.meter)?.into_keys().collect::<Vec<Word>>()[..] {
        [name] => residue.substituted(&[(name.clone(), Formula::generator(at))], scope.meter)?,
        _ => residue,
    }
    .into())
}

/// A root is a symbol, which has a meaning only as the generator of a number field.
pub(crate) fn radical(scope: &Scope<'_>, radicand: &Formula, degree: &BigInt, at: Place) -> Read<Value> {
    let degree =
        usize::try_from(degree).ok().filter(|degree| (2..=limits::NUMBER_FIELD_DEGREE).contains(degree));
    match (rational(radicand, scope.meter)?, degree) {
        (Some(radicand), Some(degree)) => {
            scope.meter.spend(crate::number_field::bits(std::slice::from_ref(&radicand)), at)?;
            Ok(Formula::symbol(words::radical(&radicand, degree), at).into())
        }
        (None, _) => refuse(at, "only a rational number may stand under `sqrt`"),
        (_, None) => refuse(at, format!("the degree of a root is from 2 to {}", limits::NUMBER_FIELD_DEGREE)),
    }
}
