//! The constructors of Sage, Magma, GP and Oscar, and the lists of tables, as the equations that they stand for.

use super::polynomials::{coefficients, listed, require_free_of, univariate};
use super::rings::with_generator;
use super::row::{Arguments, Function, NAMES, Role, Type, any, one, optional};
use crate::text::syntax::tree::Bracket;
use crate::text::syntax::{Place, Read, Word, refuse, words};
use crate::text::values::formula::{Kind, symbols};
use crate::text::values::{Curve, Formula, Ground, List, Names, Scope, Value};

const ELLIPTIC: &str = "EllipticCurve ellinit";
const HYPERELLIPTIC: &str = "HyperellipticCurve hyperellcharpoly";
const CYCLIC: &str = "CyclicCover SuperellipticCurve";
const COORDINATES: [&str; 4] = ["x", "y", "X", "Y"];
const NO_ORDER: &str =
    "this list is ambiguous: it may start at either end. Write R([…]) with the constant term first";

pub(super) const TABLE: &[Function] = &[
    Function {
        names: ELLIPTIC,
        parameters: &[one(Type::Ring), one(Type::List)],
        role: Role::Curve,
        meaning: "the curve with two or five a-invariants",
        apply: |scope, given| {
            over(scope, given.get(0), false, given.at)
                .and_then(|field| elliptic(scope, given.list(1), &field))
        },
    },
    Function {
        names: ELLIPTIC,
        parameters: &[one(Type::Integer), one(Type::List)],
        role: Role::Curve,
        meaning: "the same over the field of this size",
        apply: |scope, given| {
            over(scope, given.get(0), true, given.at).and_then(|field| elliptic(scope, given.list(1), &field))
        },
    },
    Function {
        names: ELLIPTIC,
        parameters: &[one(Type::List), optional(Type::Anything)],
        role: Role::Curve,
        meaning: "the same; the second argument is a field, its size or an element of it",
        apply: |scope, given| {
            let field = given
                .given(1)
                .map_or(Ok(Value::Field(Ground::default())), |field| over(scope, field, true, given.at))?;
            elliptic(scope, given.list(0), &field)
        },
    },
    Function {
        names: ELLIPTIC,
        parameters: &[one(Type::Equation), optional(Type::Polynomial)],
        role: Role::Curve,
        meaning: "the curve of an equation, or y² + h·y = f",
        apply: elliptic_of_polynomials,
    },
    Function {
        names: HYPERELLIPTIC,
        parameters: &[one(Type::Polynomial).or_keyword("f"), optional(Type::Polynomial).or_keyword("h")],
        role: Role::Curve,
        meaning: "y² + h·y = f",
        apply: hyperelliptic,
    },
    Function {
        names: HYPERELLIPTIC,
        parameters: &[one(Type::List)],
        role: Role::Curve,
        meaning: "the same for the pair of f and h, which may be lists with the constant term first",
        apply: |scope, given| pair(scope, given.list(0)),
    },
    Function {
        names: "lfungenus2 genus2red",
        parameters: &[one(Type::Anything), optional(Type::Integer)],
        role: Role::Curve,
        meaning: "the same for f or for that pair; a prime after it changes nothing",
        apply: |scope, given| match given.get(0).as_list().filter(|list| !list.is_coerced) {
            Some(list) => pair(scope, list),
            None => double_cover(scope, &[polynomial(scope, given.get(0), given.at)?], given.at),
        },
    },
    Function {
        names: "genus2reduction",
        parameters: &[one(Type::Polynomial), one(Type::Polynomial)],
        role: Role::Curve,
        meaning: "the same, with h first",
        apply: |scope, given| {
            double_cover(scope, &[given.formula(1, scope)?, given.formula(0, scope)?], given.at)
        },
    },
    Function {
        names: CYCLIC,
        parameters: &[one(Type::Integer), one(Type::Polynomial)],
        role: Role::Curve,
        meaning: "yⁿ = f",
        apply: |scope, given| cyclic_cover(scope, given.get(0), given.get(1), given.at),
    },
    Function {
        names: CYCLIC,
        parameters: &[one(Type::Polynomial), one(Type::Integer)],
        role: Role::Curve,
        meaning: "the same",
        apply: |scope, given| cyclic_cover(scope, given.get(1), given.get(0), given.at),
    },
    Function {
        names: "Curve ProjectiveClosure FunctionField AlgorithmicFunctionField Scheme ideal",
        parameters: &[one(Type::Curve)],
        role: Role::Curve,
        meaning: "the same curve",
        apply: |_, given| Ok(given.get(0).as_curve().map_or(Value::Outcome(None), Value::Curve)),
    },
    Function {
        names: "Curve PlaneCurve QuarticCurve Conic Scheme subscheme ideal",
        parameters: &[one(Type::Anything), any(Type::Anything)],
        role: Role::Curve,
        meaning: "the zeros of equations or of a list of them, with any ring or space",
        apply: scheme,
    },
    Function {
        names: "Poly",
        parameters: &[
            one(Type::Equation),
            any(Type::Names),
            optional(Type::Integer).or_keyword("modulus"),
            optional(Type::Anything).or_keyword("domain"),
        ],
        role: Role::Curve,
        meaning: "the zeros of SymPy's polynomial",
        apply: |scope, given| {
            let prime = given.given(2).map(|_| scope.prime_field(&given.formula(2, scope)?)).transpose()?;
            let domain =
                given.given(3).map_or(Ok(Ground::default()), |domain| scope.field(domain, given.at))?;
            let constants = prime.map(Into::into).unwrap_or_default();
            zeros(scope, given.all(0), &domain.constants.agreed_with(&constants)?.into(), given.at)
        },
    },
    Function {
        names: "ChangeRing BaseChange BaseExtend ellinit",
        parameters: &[one(Type::Curve), one(Type::Anything), NAMES],
        role: Role::Curve,
        meaning: "the same equations over another field",
        apply: |scope, given| {
            let curve = given.get(0).as_curve().expect("the row asks for a curve");
            if matches!(given.get(1), Value::Formula(degree) if degree.is_constant)
                && !curve.constants.is_rational()
            {
                return refuse(given.at, "the field should be here, and not its degree");
            }
            let field = over(scope, given.get(1), true, given.at)?;
            let asked = scope.field(&field, given.at)?;
            let ground = asked.join(&curve.constants.clone().into())?;
            ground.constants.agreed_with(&asked.constants)?;
            Ok(Curve::new(curve.equations.clone(), curve.is_affine, &ground, given.at)?.into())
        },
    },
    Function {
        names: "ChangeRing",
        parameters: &[one(Type::Polynomial), one(Type::Field)],
        role: Role::Arithmetic,
        meaning: "the same for a polynomial",
        apply: |scope, given| {
            Ok(given.formula(0, scope)?.within(&scope.field(given.get(1), given.at)?)?.into())
        },
    },
];

/// The field that an argument names. If the text does not define it, one must be given where it `is_needed`.
fn over(scope: &mut Scope<'_>, value: &Value, is_needed: bool, at: Place) -> Read<Value> {
    Ok(Value::Field(match value {
        Value::Name(name, at) => {
            if !matches!(scope.field_named(name, *at), Ok(Some(_))) {
                scope.undefined_field = Some((name.clone(), *at, is_needed));
            }
            scope.ring(value, *at)?.ground
        }
        Value::Formula(element) if !element.ground.is_rational() => element.ground.clone(),
        Value::Formula(element) if matches!(element.kind, Kind::Residue) => {
            scope.prime_field(&element.parts[1])?.into()
        }
        _ => scope.ring(value, at)?.ground,
    }))
}

/// Whether a symbol is surely a coordinate of a curve that a constructor builds.
fn is_coordinate(scope: &Scope<'_>, name: &Word, letters: &str) -> bool {
    name.starts_with(|c| letters.contains(c)) || (letters.contains('x') && scope.variables.contains(name))
}

fn has_coordinate(scope: &Scope<'_>, names: &Names, letters: &str) -> bool {
    names.keys().any(|name| is_coordinate(scope, name, letters))
}

/// Refuses the name of a polynomial that was left behind, as in `HyperellipticCurve(f)`.
fn require_defined(scope: &Scope<'_>, value: &Value, is_alone: bool) -> Read<()> {
    let is_polynomial =
        |name: &Word| words::is_label(name) || (is_alone && words::rank(name).is_none() && name.len() == 1);
    match value {
        Value::Name(name, at) if is_polynomial(name) && !scope.variables.contains(name) => {
            refuse(*at, format!("`{}` is not defined; write it out", words::shown(name)))
        }
        _ => Ok(()),
    }
}

/// An entry may be the list of its coefficients in the generator, as the LMFDB has it.
fn elliptic(scope: &Scope<'_>, list: &List, field: &Value) -> Read<Value> {
    let at = list.at;
    let invariant = |entry: &Value| match entry.as_list() {
        Some(own) if own.is_coerced || (own.bracket == Bracket::Square && list.entries.len() == 5) => {
            listed(scope, Formula::generator(own.at), coefficients(scope, own)?, own.at)
        }
        _ => with_generator(scope, &scope.formula(entry, at)?, field),
    };
    let invariants = list.entries.iter().take(6).map(invariant).collect::<Read<Vec<Formula>>>()?;
    require_free_of(scope, &invariants, &COORDINATES)?;
    let [zero, one] = [0, 1].map(|c| Formula::integer(c, at));
    let [a1, a2, a3, a4, a6] = match &invariants[..] {
        [a4, a6] => [&zero, &zero, &zero, a4, a6],
        [a1, a2, a3, a4, a6] => [a1, a2, a3, a4, a6],
        _ => return refuse(at, "an elliptic curve has two or five a-invariants"),
    };
    let in_x = |coefficients: &[&Formula]| {
        Formula::listed(Formula::symbol("x", at), coefficients.iter().copied().cloned().collect(), at)
    };
    let equation = cover_equation(&in_x(&[a6, a4, a2, &one])?, Some(&in_x(&[a3, a1])?), at)?;
    Ok(Curve::new(vec![equation], true, &scope.field(field, at)?.join(&list.ground)?, at)?.into())
}

fn elliptic_of_polynomials(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let names = scope.equation(given.get(0), given.at)?.symbols(scope.meter)?;
    let is_label = matches!(given.get(0), Value::Text(text) if !text.words.contains(['^', '*', '²']));
    let is_plane = has_coordinate(scope, &names, "yY")
        || names.keys().filter(|name| scope.variables.contains(*name)).count() > 1;
    match given.given(1) {
        None if is_plane && names.len() > 1 && !is_label => {
            zeros(scope, given.all(0), &Ground::default(), given.at)
        }
        _ if has_coordinate(scope, &names, "xX") && !is_label => hyperelliptic(scope, given),
        _ => refuse(given.at, "this elliptic curve is not understood; give its a-invariants or its equation"),
    }
}

/// `y² + h·y − f`.
fn cover_equation(f: &Formula, h: Option<&Formula>, at: Place) -> Read<Formula> {
    let y = Formula::symbol("y", at);
    let middle = h.map(|h| Formula::new(Kind::Product, vec![h.clone(), y.clone()], at)).transpose()?;
    Formula::new(
        Kind::Sum,
        [Some(y.power(2, at)?), middle, Some(f.negative()?)].into_iter().flatten().collect(),
        at,
    )
}

/// Polynomials in one variable that is not `y`. That of a list, and a declared `y`, become `x`.
fn in_abscissa(scope: &Scope<'_>, polynomials: &[Formula]) -> Read<Vec<Formula>> {
    let names = symbols(polynomials, scope.meter)?;
    let is_listed = |f: &Formula| matches!(f.kind, Kind::Listed) || f.is_constant;
    let declared: Vec<&Word> = names.keys().filter(|name| scope.variables.contains(*name)).collect();
    match (&declared[..], names.iter().find(|name| is_coordinate(scope, name.0, "yY"))) {
        ([own], ordinate)
            if !names.contains_key("x")
                && ordinate.map_or_else(|| polynomials.iter().all(is_listed), |y| y.0 == *own) =>
        {
            let abscissa = [((*own).clone(), Formula::symbol("x", polynomials[0].at))];
            polynomials.iter().map(|f| f.substituted(&abscissa, scope.meter)).collect()
        }
        (_, Some((_, at))) => refuse(*at, "this polynomial cannot hold `y`; write it in `x`"),
        _ => Ok(polynomials.to_vec()),
    }
}

fn double_cover(scope: &Scope<'_>, polynomials: &[Formula], at: Place) -> Read<Value> {
    let polynomials = in_abscissa(scope, polynomials)?;
    let equation = cover_equation(&polynomials[0], polynomials.get(1), at)?;
    Ok(Curve::new(vec![equation], true, &Ground::default(), at)?.into())
}

/// One argument of a constructor, as a polynomial in one variable.
fn polynomial(scope: &Scope<'_>, value: &Value, at: Place) -> Read<Formula> {
    require_defined(
        scope,
        value,
        !matches!(value, Value::Name(name, _) if &**name == "a" || scope.generators.contains(name)),
    )?;
    match value.unquoted() {
        Value::Equation(_) => scope.formula(value, at),
        Value::List(list) if list.entries.len() != 1 && !list.is_coerced => refuse(list.at, NO_ORDER),
        _ => univariate(scope, value, at),
    }
}

fn hyperelliptic(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let polynomials = given.all(0).iter().chain(given.all(1)).map(|value| polynomial(scope, value, given.at));
    double_cover(scope, &polynomials.collect::<Read<Vec<_>>>()?, given.at)
}

/// `[f, h]`.
fn pair(scope: &mut Scope<'_>, list: &List) -> Read<Value> {
    let is_coefficients =
        list.entries.iter().all(|entry| matches!(entry, Value::Formula(c) if c.is_constant));
    if !(1..=2).contains(&list.entries.len()) {
        let why = "a hyperelliptic curve takes the polynomials f and h of y^2 + h*y = f";
        return refuse(list.at, if is_coefficients { NO_ORDER } else { why });
    }
    let entry = |entry: &Value| match entry.as_list() {
        Some(own) if own.bracket == Bracket::Square => {
            let coefficients = coefficients(scope, own)?;
            require_free_of(scope, &coefficients, &COORDINATES)?;
            Formula::listed(Formula::symbol("x", own.at), coefficients, own.at)?.within(&list.ground)
        }
        _ => polynomial(scope, entry, list.at)?.within(&list.ground),
    };
    let polynomials = list.entries.iter().map(entry).collect::<Read<Vec<_>>>()?;
    if let ([f, h], Bracket::Round) = (&polynomials[..], list.bracket)
        && symbols(&polynomials, scope.meter)?
            .keys()
            .find(|name| is_coordinate(scope, name, "xX"))
            .is_some_and(|x| h.written_degree(x) > f.written_degree(x))
    {
        scope.warn(
            "the pair is read as Sage's (f, h), for y^2 + h*y = f. Some tables print (h, f): for that, swap the two, and \
             write [f, h]"
                .into(),
        );
    }
    double_cover(scope, &polynomials, list.at)
}

fn cyclic_cover(scope: &Scope<'_>, degree: &Value, f: &Value, at: Place) -> Read<Value> {
    let f = in_abscissa(scope, &[polynomial(scope, f, at)?])?.remove(0);
    let equation = Formula::symbol("y", at).power(scope.integer(degree, at)?, at)?.minus(&f)?;
    Ok(Curve::new(vec![equation], true, &Ground::default(), at)?.into())
}

/// Equations, or one list of them.
fn zeros(scope: &Scope<'_>, values: &[Value], ground: &Ground, at: Place) -> Read<Value> {
    let (values, ground) =
        match values.first().and_then(Value::as_list).filter(|list| values.len() == 1 && !list.is_coerced) {
            Some(list) => (&list.entries[..], ground.join(&list.ground)?),
            None => (values, ground.clone()),
        };
    if values.is_empty() {
        return refuse(at, "there is no equation");
    }
    scope.meter.spend(values.len(), at)?;
    let equations = values.iter().map(|value| {
        require_defined(scope, value, values.len() == 1).and_then(|()| scope.equation(value, at))
    });
    Ok(Curve::new(equations.collect::<Read<_>>()?, false, &ground, at)?.into())
}

/// A first argument that the text does not define is the space, unless the equations use it.
fn scheme(scope: &mut Scope<'_>, given: &Arguments) -> Read<Value> {
    let (at, first, rest) = (given.at, given.get(0), given.all(1));
    if let [space @ Value::Ring(_)] = rest {
        return zeros(scope, given.all(0), &scope.ring(space, at)?.ground, at);
    }
    let is_space = match (first, rest) {
        (_, []) => false,
        (Value::Field(_) | Value::Ring(_), _) => true,
        (Value::Name(name, _), _) if name.starts_with(['P', 'A', 'R']) => true,
        (Value::Name(name, _), _) if name.starts_with(['f', 'g', 'h']) => false,
        (Value::Name(name, _), _)
            if !scope.variables.contains(name)
                && words::letters(name)
                    .is_none_or(|all| all.len() == 1 || words::rank(&all[0].0).is_none()) =>
        {
            let others = zeros(scope, rest, &Ground::default(), at)?.as_curve();
            !symbols(others.as_ref().map_or(&[], |curve| &curve.equations), scope.meter)?.contains_key(name)
        }
        _ => false,
    };
    match (is_space, rest) {
        (true, [Value::Curve(ideal)]) => {
            let ground = scope.ring(first, at)?.ground.join(&ideal.constants.clone().into())?;
            Ok(Curve::new(ideal.equations.clone(), ideal.is_affine, &ground, at)?.into())
        }
        (true, _) => zeros(scope, rest, &scope.ring(first, at)?.ground, at),
        _ => zeros(scope, &[given.all(0), rest].concat(), &Ground::default(), at),
    }
}

/// A list with no constructor: equations, the pair `[f, h]`, or a-invariants.
pub(crate) fn of_list(scope: &mut Scope<'_>, value: &Value, list: &List) -> Read<Value> {
    let are_lists = list
        .entries
        .iter()
        .any(|entry| entry.as_list().is_some_and(|own| own.entries.len() != 1 || own.is_coerced));
    let has_sides = list.entries.iter().any(|entry| matches!(entry.unquoted(), Value::Equation(_)));
    let plain = list.entries.iter().filter(|entry| !(has_sides || (are_lists && entry.as_list().is_some())));
    let names =
        symbols(&plain.map(|entry| scope.formula(entry, list.at)).collect::<Read<Vec<_>>>()?, scope.meter)?;
    let declared = names.keys().filter(|name| scope.variables.contains(*name)).count();
    let is_system = names.len() > 2
        || declared > 1
        || (names.len() == 2 && (names.contains_key("y") || names.contains_key("Y")));
    match &list.entries[..] {
        _ if has_sides || list.bracket == Bracket::Curly || (is_system && !are_lists) => {
            zeros(scope, std::slice::from_ref(value), &Ground::default(), list.at)
        }
        [f, _] if are_lists || f.as_list().is_some() || has_coordinate(scope, &names, "xX") => {
            pair(scope, list)
        }
        [_, _] | [_, _, _, _, _] => elliptic(scope, list, &Value::Field(Ground::default())),
        _ => refuse(
            list.at,
            "this list is ambiguous: it may start at either end. Give five a-invariants, [[f], [h]] with the constant \
             terms first, or an equation",
        ),
    }
}
