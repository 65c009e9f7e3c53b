//! The functions that give finite fields.

use super::generators::{generator_of, named};
use super::polynomials::coefficients;
use super::row::{Arguments, Function, NAMES, Role, Type, one, optional};
use crate::number_field::NumberField;
use crate::ring::FiniteField;
use crate::support::ErrorKind;
use crate::text::syntax::{Place, Read, Word, refuse};
use crate::text::values::formula::Kind;
use crate::text::values::{self, Constants, Description, Formula, Meter, Modulus, Scope, Value, expansion};

const FINITE: &str = "GF FF FiniteField GaloisField";

pub(super) const TABLE: &[Function] = &[
    Function {
        names: FINITE,
        parameters: &[
            one(Type::Integer),
            optional(Type::Integer),
            NAMES,
            optional(Type::Anything).or_keyword("modulus"),
        ],
        role: Role::Field,
        meaning: "the finite field of this size, or of this prime and degree",
        apply: |scope, given| finite_field(scope, given, given.get(0), given.given(1)),
    },
    Function {
        names: FINITE,
        parameters: &[
            one(Type::List),
            optional(Type::Integer),
            NAMES,
            optional(Type::Anything).or_keyword("modulus"),
        ],
        role: Role::Field,
        meaning: "the same for the pair of the prime and the degree",
        apply: |scope, given| match (&given.list(0).entries[..], given.given(1)) {
            ([prime, degree], None) => finite_field(scope, given, prime, Some(degree)),
            _ => refuse(given.at, "the size of the field should be here"),
        },
    },
    Function {
        names: "Zmod Integers IntegerModRing ResidueClassRing",
        parameters: &[one(Type::Integer)],
        role: Role::Field,
        meaning: "the integers modulo a prime",
        apply: |scope, given| Ok(Value::field(scope.prime_field(&given.formula(0, scope)?)?)),
    },
    Function {
        names: "ffgen",
        parameters: &[one(Type::Anything), NAMES],
        role: Role::Field,
        meaning: "the generator of the field of a polynomial with coefficients `Mod(c, p)`, or of PARI's field of a size",
        apply: generator,
    },
    Function {
        names: "ffinit",
        parameters: &[one(Type::Integer), one(Type::Integer), NAMES],
        role: Role::Field,
        meaning: "PARI's modulus for this prime and degree",
        apply: |scope, given| {
            let field =
                scope.finite_field(&given.formula(0, scope)?, &scope.integer(given.get(1), given.at)?)?;
            scope.prime_field(&given.formula(0, scope)?)?;
            Ok(paris_modulus(scope, &field, given.name(2, scope)?.unwrap_or("x".into()), given.at)?.into())
        },
    },
];

/// A polynomial in one variable as the modulus of a field. In characteristic 2 it may be bits.
pub(crate) fn modulus(formula: &Formula, prime: u64, meter: &Meter) -> Read<Modulus> {
    if matches!(&formula.ground.constants, Constants::Finite(own) if own.prime != prime) {
        return refuse(formula.at, format!("this polynomial is over {}", formula.ground.constants));
    } else if let Kind::Bits(bits) = &formula.kind {
        let residues = (0..bits.bits()).map(|i| bits.bit(i).into()).collect();
        return match prime {
            2 => Ok(Modulus { residues, written: None, variable: None }),
            _ => refuse(formula.at, "bits are coefficients only in characteristic 2; write a polynomial"),
        };
    }
    let (coefficients, name) = expansion::univariate(formula, &FiniteField::of_prime(prime), meter)?;
    let written = match expansion::univariate(formula, &NumberField::rationals(), meter) {
        Ok((written, _)) => Some(written.concat().into()),
        Err(fault) if [ErrorKind::Input, ErrorKind::Limit].contains(&fault.kind()) => None,
        Err(fault) => return Err(fault),
    };
    Ok(Modulus { residues: coefficients.iter().map(|c| c[0]).collect(), written, variable: Some(name) })
}

/// The field of a modulus. Its test of irreducibility is the long step.
fn fixed_by(field: Description, modulus: Modulus, meter: &Meter, at: Place) -> Read<Description> {
    meter.spend(4 * (field.degree + 8).pow(2), at)?;
    Ok(field.fixed_by(modulus, meter.budget.as_ref())?)
}

/// As in Sage, a list is a modulus with its constant term first, and the variable of a polynomial names nothing.
fn finite_field(
    scope: &mut Scope<'_>,
    given: &Arguments,
    size: &Value,
    degree: Option<&Value>,
) -> Read<Value> {
    let at = given.at;
    let degree = degree.map_or(Ok(1.into()), |degree| scope.integer(degree, at))?;
    let field = scope.finite_field(&scope.formula(size, at)?, &degree)?;
    let polynomial = match given.given(3) {
        Some(Value::Text(text)) if &*text.words == "conway" => None,
        Some(Value::Text(text)) => {
            return refuse(text.at, "this modulus is not understood; give the polynomial");
        }
        Some(Value::List(list)) => {
            Some(Formula::listed(Formula::symbol("x", at), coefficients(scope, list)?, at)?)
        }
        other => other.map(|value| scope.equation(value, at)).transpose()?,
    };
    let Some(polynomial) = polynomial else { return named(scope, given, 2, field.into()) };
    let found = Modulus { variable: None, ..modulus(&polynomial, field.prime, scope.meter)? };
    let field = fixed_by(field, found, scope.meter, at)?;
    supersede_prime_field(scope);
    named(scope, given, 2, field.into())
}

/// A prime field that was declared before an extension was there for the modulus.
pub(super) fn supersede_prime_field(scope: &mut Scope<'_>) {
    scope.fields.retain(|field| !matches!(field, Constants::Finite(own) if own.is_prime_field()));
}

/// The extension of a prime field by a root.
pub(super) fn by_root(scope: &mut Scope<'_>, prime: u64, polynomial: &Formula) -> Read<Description> {
    let found = modulus(polynomial, prime, scope.meter)?;
    let degree = found.residues.len().saturating_sub(1).max(1);
    FiniteField::check_size(prime, degree)?;
    supersede_prime_field(scope);
    fixed_by(Description::sized(prime, degree), found, scope.meter, polynomial.at)
}

fn paris_modulus(scope: &Scope<'_>, field: &Description, variable: Word, at: Place) -> Read<Formula> {
    let residues = values::paris_modulus(field.prime, field.degree, scope.meter, at)?;
    let coefficients = residues.into_iter().map(|c| Formula::integer(c, at)).collect();
    let polynomial = Formula::listed(Formula::symbol(variable, at), coefficients, at)?;
    Formula::new(Kind::Residue, vec![polynomial, Formula::integer(field.prime, at)], at)
}

/// The modulus of the first `Mod` in some formulas that is a number.
pub(crate) fn first_modulus(formulas: &[Formula], meter: &Meter) -> Read<Option<Formula>> {
    let mut found = None;
    for formula in formulas {
        formula.walk(meter, &mut |node| {
            let is_wanted = matches!(node.kind, Kind::Residue) && node.parts[1].is_constant;
            found = found.take().or_else(|| is_wanted.then(|| node.parts[1].clone()));
        })?;
    }
    Ok(found)
}

fn generator(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let (at, name) = (given.at, given.name(1, scope)?);
    let size = match given.get(0).as_list().map(|list| &list.entries[..]) {
        Some([prime, degree]) => {
            Some(scope.finite_field(&scope.formula(prime, at)?, &scope.integer(degree, at)?)?)
        }
        _ => Some(given.formula(0, scope)?)
            .filter(|size| size.is_constant)
            .map(|size| scope.finite_field(&size, &1.into()))
            .transpose()?,
    };
    let polynomial = match size {
        Some(field) => paris_modulus(scope, &field, "x".into(), at)?,
        None => given.formula(0, scope)?,
    };
    let Some(prime) = first_modulus(std::slice::from_ref(&polynomial), scope.meter)? else {
        return refuse(at, "the coefficients of this modulus should be `Mod(c, p)`");
    };
    let prime = scope.prime_field(&prime)?.prime;
    let mut field = by_root(scope, prime, &polynomial)?;
    field.variable = name.or(field.variable);
    Ok(generator_of(&field.into(), None, at)?.into())
}
