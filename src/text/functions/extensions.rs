//! Extensions of any field, and function fields with their towers.

use super::finite_fields::{by_root, supersede_prime_field};
use super::generators::{generated_by, named};
use super::number_fields::number_field;
use super::polynomials::univariate;
use super::row::{Function, NAMES, Role, Type, one, optional};
use crate::support::limits;
use crate::text::syntax::{Fault, Place, Read, Word, refuse};
use crate::text::values::formula::Kind;
use crate::text::values::{Constants, Curve, Formula, Ground, Ring, Scope, Tower, Value, expansion};

pub(super) const TABLE: &[Function] = &[
    Function {
        names: "ext extension",
        parameters: &[one(Type::Anything), optional(Type::Polynomial), NAMES],
        role: Role::Field,
        meaning: "the extension of a prime field, the rationals or a function field by a root, or of a finite field by a degree",
        apply: |scope, given| {
            let base = scope.field(given.get(0), given.at)?;
            let Some(by) = given.given(1) else { return Ok(Value::Field(base)) };
            let field = extension(scope, &base, &univariate(scope, by, given.at)?)?;
            named(scope, given, 2, field)
        },
    },
    Function {
        names: "quo quotient quotient_ring",
        parameters: &[one(Type::Ring), one(Type::Polynomial), NAMES],
        role: Role::Field,
        meaning: "the same for polynomials in one variable modulo one of them, also as `R/(f)`",
        apply: |scope, given| {
            let field = quotient(scope, &scope.ring(given.get(0), given.at)?, &given.formula(1, scope)?)?;
            named(scope, given, 2, field)
        },
    },
    Function {
        names: "FunctionField RationalFunctionField",
        parameters: &[one(Type::Field), NAMES],
        role: Role::Ring,
        meaning: "the rational function field",
        apply: |scope, given| {
            let ground =
                rational_functions(scope.ring(given.get(0), given.at)?.ground, "x".into(), given.at)?;
            let name = given.name(1, scope)?.unwrap_or("x".into());
            Ok(Value::Field(generated_by(scope, ground, &name, given.at)?))
        },
    },
    Function {
        names: "FieldOfFractions fraction_field Frac",
        parameters: &[one(Type::Ring)],
        role: Role::Ring,
        meaning: "the same, from the polynomials in one variable",
        apply: |scope, given| match scope.ring(given.get(0), given.at)? {
            ring if matches!(given.get(0), Value::Ring(_))
                && ring.outer.is_empty()
                && ring.count.is_none_or(|count| count == 1) =>
            {
                let name = scope.variable(&ring, 0, given.at)?.as_symbol().cloned().unwrap_or_default();
                Ok(Value::Field(rational_functions(ring.ground, name, given.at)?))
            }
            _ => refuse(given.at, "a ring of polynomials in one variable should be here"),
        },
    },
    Function {
        names: "FunctionField",
        parameters: &[one(Type::Polynomial), NAMES],
        role: Role::Curve,
        meaning: "the extension of a function field by a root; a tower is a system",
        apply: |scope, given| match given.formula(0, scope)? {
            f if f.ground.tower.is_none() => {
                Ok(Curve::new(vec![f], false, &Ground::default(), given.at)?.into())
            }
            f => extension(scope, &f.ground, &f).and_then(|field| named(scope, given, 1, field)),
        },
    },
];

fn rational_functions(constants: Ground, name: Word, at: Place) -> Read<Ground> {
    if constants.tower.is_some() {
        return refuse(at, "the constants of a function field are a finite field or a number field");
    }
    Ok(Ground { tower: Some(Tower { coordinates: vec![name], equations: Vec::new() }.into()), ..constants })
}

/// One more step of a tower. The new coordinate is the variable of the polynomial.
fn tower_step(scope: &Scope<'_>, base: &Ground, polynomial: &Formula) -> Read<Ground> {
    let (ground, at) = (base.join(&polynomial.ground)?, polynomial.at);
    let mut names = polynomial.symbols(scope.meter)?;
    names.retain(|name, _| {
        !ground.coordinates().contains(name) && !ground.constants.generators().contains(name)
    });
    if names.keys().any(|name| scope.variables.contains(name)) {
        names.retain(|name, _| scope.variables.contains(name));
    }
    let (Some(variable), 1, true) =
        (names.keys().next(), names.len(), ground.equations().len() == base.equations().len())
    else {
        return refuse(at, "a polynomial in one variable over this function field should be here");
    };
    if base.coordinates().len() >= limits::VARIABLES {
        return Err(Fault::limit(at, format!("the tower is past the limit of {} steps", limits::VARIABLES)));
    }
    let coordinates = [base.coordinates(), std::slice::from_ref(variable)].concat();
    let equations = [base.equations(), std::slice::from_ref(polynomial)].concat();
    Ok(Ground { tower: Some(Tower { coordinates, equations }.into()), ..ground })
}

fn extension(scope: &mut Scope<'_>, base: &Ground, by: &Formula) -> Read<Ground> {
    match &base.constants {
        _ if base.tower.is_some() => tower_step(scope, base, by),
        Constants::Rational => Ok(number_field(by, scope.meter)?.into()),
        Constants::Finite(own) if by.is_constant && !matches!(by.kind, Kind::Bits(_)) => {
            let degree = expansion::integer(by, scope.meter)? * own.degree;
            supersede_prime_field(scope);
            Ok(scope.finite_field(&Formula::integer(own.prime, by.at), &degree)?.into())
        }
        Constants::Finite(own) if own.degree == 1 => Ok(by_root(scope, own.prime, by)?.into()),
        Constants::Finite(_) => refuse(by.at, "write the field as one extension of its prime field"),
        Constants::Number(_) => refuse(by.at, "write a number field as one extension of the rationals"),
    }
}

/// `k[t]/(m)`, whose generator is `t`.
pub(crate) fn quotient(scope: &mut Scope<'_>, ring: &Ring, modulus: &Formula) -> Read<Ground> {
    let mut names = modulus.symbols(scope.meter)?;
    names.retain(|name, _| !ring.ground.coordinates().contains(name));
    match &ring.variables[..] {
        [variable] if ring.outer.is_empty() && names.keys().eq([variable]) => {
            let field = extension(scope, &ring.ground, modulus)?;
            scope.variables.retain(|name| name != variable || field.tower.is_some());
            Ok(field)
        }
        _ => refuse(modulus.at, "write the field as a quotient of the polynomials in one variable"),
    }
}
