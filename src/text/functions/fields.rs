//! The functions that give finite fields, number fields and function fields.

use super::polynomials::{coefficients, cyclotomic_field, univariate};
use super::row::{Arguments, Function, NAMES, Role, Type, one, optional};
use crate::algebra::{Monomial, Multivariate};
use crate::number_field::{NumberField, inline};
use crate::ring::{FiniteField, Ring as _};
use crate::support::{ErrorKind, limits};
use crate::text::syntax::{Fault, Place, Read, Word, refuse, words};
use crate::text::values::expansion::{self, Meanings};
use crate::text::values::formula::Kind;
use crate::text::values::{
    Constants, Curve, Description, Formula, Ground, Meter, Modulus, NamedNumberField, Ring, Scope, Tower,
    Value,
};
use dashu_ratio::RBig;
use num_bigint::BigInt;

pub(crate) const UNKNOWN_GENERATOR: &str = "this generator is not understood; give its minimal polynomial";
/// The variables of a linear polynomial that stands for the rationals. Any other is more likely the name of something else.
const LINEAR: [&str; 8] = ["x", "y", "z", "t", "a", "X", "Y", "T"];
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
        names: "Rationals RationalField Integers IntegerRing RationalsAsNumberField",
        parameters: &[],
        role: Role::Field,
        meaning: "the rationals, from which a curve goes into any field",
        apply: |_, _| Ok(Value::field(Constants::Rational)),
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

impl From<Description> for Ground {
    fn from(description: Description) -> Self {
        Constants::from(description).into()
    }
}

impl From<NamedNumberField> for Ground {
    fn from(named: NamedNumberField) -> Self {
        Constants::from(named).into()
    }
}

/// A field with the name that an argument gives its generator.
fn named(scope: &mut Scope<'_>, given: &Arguments, slot: usize, field: Ground) -> Read<Value> {
    Ok(Value::Field(match given.name(slot, scope)? {
        Some(name) => generated_by(scope, field, &name, given.at)?,
        None => field,
    }))
}

/// The same field with this name for its generator, which for a function field is the last coordinate.
pub(crate) fn generated_by(scope: &mut Scope<'_>, field: Ground, name: &Word, at: Place) -> Read<Ground> {
    let Some((last, below)) = field.coordinates().split_last() else {
        return Ok(field.constants.generated_by(name)?.into());
    };
    let ring = Ring { outer: below.to_vec(), ..Ring::default() };
    let name = scope.with_variables(ring, std::slice::from_ref(name), at)?.variables.remove(0);
    let mut equations = field.equations().to_vec();
    if let Some(top) = equations.last_mut().filter(|_| name != *last) {
        *top = top.substituted(&[(last.clone(), Formula::symbol(name.clone(), at))], scope.meter)?;
    }
    let tower = Tower { coordinates: [below, &[name]].concat(), equations };
    Ok(Ground { tower: Some(tower.into()), constants: field.constants })
}

/// The generator of a field, with the name that the text gives it.
pub(crate) fn generator_of(field: &Ground, name: Option<Word>, at: Place) -> Read<Formula> {
    let kind = match field.coordinates().last() {
        Some(last) => Kind::Symbol(last.clone()),
        None if field.constants.is_rational() => {
            return refuse(at, "the rationals have no generator to name");
        }
        None => Kind::Generator(name),
    };
    Formula::over(field.clone(), kind, Vec::new(), at)
}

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
fn supersede_prime_field(scope: &mut Scope<'_>) {
    scope.fields.retain(|field| !matches!(field, Constants::Finite(own) if own.is_prime_field()));
}

/// The extension of a prime field by a root.
fn by_root(scope: &mut Scope<'_>, prime: u64, polynomial: &Formula) -> Read<Description> {
    let found = modulus(polynomial, prime, scope.meter)?;
    let degree = found.residues.len().saturating_sub(1).max(1);
    FiniteField::check_size(prime, degree)?;
    supersede_prime_field(scope);
    fixed_by(Description::sized(prime, degree), found, scope.meter, polynomial.at)
}

fn paris_modulus(scope: &Scope<'_>, field: &Description, variable: Word, at: Place) -> Read<Formula> {
    let residues = crate::text::values::paris_modulus(field.prime, field.degree, scope.meter, at)?;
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
