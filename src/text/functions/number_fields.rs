//! The functions that give the rationals and number fields.

use super::generators::named;
use super::polynomials::{cyclotomic_field, univariate};
use super::row::{Arguments, Function, NAMES, Role, Type, one, optional};
use crate::algebra::{Monomial, Multivariate};
use crate::number_field::{NumberField, inline};
use crate::ring::Ring as _;
use crate::text::syntax::{Place, Read, refuse, words};
use crate::text::values::expansion::{self, Meanings};
use crate::text::values::{Constants, Formula, Meter, NamedNumberField, Scope, Value};
use dashu_ratio::RBig;
use num_bigint::BigInt;

pub(crate) const UNKNOWN_GENERATOR: &str = "this generator is not understood; give its minimal polynomial";
/// The variables of a linear polynomial that stands for the rationals. Any other is more likely the name of something else.
const LINEAR: [&str; 8] = ["x", "y", "z", "t", "a", "X", "Y", "T"];

pub(super) const TABLE: &[Function] = &[
    Function {
        names: "Rationals RationalField Integers IntegerRing RationalsAsNumberField",
        parameters: &[],
        role: Role::Field,
        meaning: "the rationals, from which a curve goes into any field",
        apply: |_, _| Ok(Value::field(Constants::Rational)),
    },
    Function {
        names: "NumberField nfinit",
        parameters: &[one(Type::Equation), NAMES],
        role: Role::Field,
        meaning: "the number field of a root",
        apply: of_a_root,
    },
    Function {
        names: "bnfinit",
        parameters: &[one(Type::Equation), NAMES, optional(Type::Integer)],
        role: Role::Field,
        meaning: "the same; its flag changes nothing",
        apply: of_a_root,
    },
    Function {
        names: "QuadraticField",
        parameters: &[one(Type::Integer), NAMES],
        role: Role::Field,
        meaning: "the field of the square root of a squarefree integer",
        apply: quadratic_field,
    },
    Function {
        names: "CyclotomicField",
        parameters: &[one(Type::Integer), optional(Type::Integer), NAMES],
        role: Role::Field,
        meaning: "the field of a root of unity of this order",
        apply: |scope, given| {
            let field = cyclotomic_field(scope, given.get(0), given.at)?;
            match given.given(1).map(|degree| scope.integer(degree, given.at)).transpose()? {
                Some(degree) if degree != field.field.degree().into() => {
                    refuse(given.at, "this field has another degree")
                }
                _ => named(scope, given, 2, field.into()),
            }
        },
    },
];

/// The field of a minimal polynomial. The rationals have degree 1.
pub(crate) fn number_field(polynomial: &Formula, meter: &Meter) -> Read<NamedNumberField> {
    if !polynomial.ground.is_rational() {
        return refuse(polynomial.at, "write a number field as one extension of the rationals");
    }
    let (coefficients, variable) = expansion::univariate(polynomial, &NumberField::rationals(), meter)?;
    let is_bare = matches!(&coefficients[..], [constant, _] if constant[0].is_zero());
    let is_word = variable.chars().count() > 1 || is_bare || variable.eq_ignore_ascii_case("i");
    let is_number = words::of_radical(&variable).is_some()
        || (words::stem(&variable).len() > 1 && variable.contains('['));
    if is_number || (coefficients.len() == 2 && is_word && !LINEAR.contains(&&*variable)) {
        return refuse(
            polynomial.at,
            "this is no number field that is known by name; give its minimal polynomial",
        );
    }
    let is_name = !["x", "y", "X", "Y"].contains(&&*variable);
    let field = NamedNumberField::new(
        &coefficients.concat(),
        is_name.then(|| variable.clone()).into_iter().collect(),
    )?;
    Ok(NamedNumberField { variable: Some(variable), ..field })
}

fn of_a_root(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let field = number_field(&univariate(scope, given.get(0), given.at)?, scope.meter)?;
    named(scope, given, 1, field.into())
}

/// Magma's generator is the root of the squarefree part, and Sage's that of the number itself.
fn quadratic_field(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    /// The square factors that are sought have roots below this.
    const TRIALS: u32 = 1000;
    let value = scope.integer(given.get(0), given.at)?;
    scope.meter.spend(TRIALS as usize * (1 + value.iter_u64_digits().len() / 8), given.at)?;
    if (2..TRIALS).any(|divisor| &value % (divisor * divisor) == BigInt::ZERO) {
        let why = "this is ambiguous, since programs treat a square factor differently; give the minimal polynomial";
        return refuse(given.at, why);
    }
    named(scope, given, 1, NamedNumberField::radical(&inline(&value).into(), 2)?.into())
}

/// The field of a symbol that is a number: a root, a root of unity, or `i`.
fn field_of_symbol(name: &str, meter: &Meter, at: Place) -> Read<Option<NamedNumberField>> {
    /// About what the largest one costs.
    const STEPS: usize = 1 << 16;
    let order =
        name.strip_prefix('ζ').and_then(|order| order.trim_matches(['_', '[', ']']).parse::<usize>().ok());
    let radical =
        words::of_radical(name).and_then(|(degree, radicand)| Some((radicand.parse::<RBig>().ok()?, degree)));
    let field = match (radical, order.or(["i", "I"].contains(&name).then_some(4))) {
        (Some((radicand, degree)), _) => {
            NamedNumberField { is_surd: degree == 2, ..NamedNumberField::radical(&radicand, degree)? }
        }
        (_, Some(order @ 1..)) => NamedNumberField::cyclotomic(order)?,
        _ => return Ok(None),
    };
    meter.spend(STEPS + name.len(), at).map(|()| Some(field))
}

/// `Q(α)`, for an expression in one such symbol. `None` if it has none.
pub(crate) fn adjoined(element: &Formula, meter: &Meter) -> Read<Option<NamedNumberField>> {
    let (names, at) = (element.symbols(meter)?, element.at);
    let Some(name) = names.keys().next() else { return Ok(None) };
    let Some(named) = field_of_symbol(name, meter, at)? else { return Ok(None) };
    if names.len() > 1 {
        return refuse(at, UNKNOWN_GENERATOR);
    } else if element.as_symbol().is_some() {
        return Ok(Some(named));
    }
    // Division needs a field.
    meter.budget.iter().try_for_each(|budget| named.require_irreducible(&budget.work()))?;
    let field = &named.field;
    let symbols = vec![(name.clone(), Multivariate(field.clone()).term(Monomial::ONE, field.generator()))];
    let value = Meanings { symbols, ..Meanings::of_variables(field, &[]) }.expand(element, meter)?.numerator;
    let value = value.get(&Monomial::ONE).cloned().unwrap_or_else(|| field.zero());
    meter.spend(field.degree().pow(4), at)?;
    Ok(Some(named.subfield(&value)?))
}
