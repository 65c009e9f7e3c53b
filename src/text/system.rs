//! Several equations, in any number of variables.

use super::lexer::{Names, Source, Token};
use super::parser::{Parser, Scalars};
use super::write;
use crate::algebra::multivariate::lowest;
use crate::algebra::{Field, Laurent, Monomial, Multivariate, Polynomial, Ring};
use crate::geometry::check_exponents;
use crate::number_field::{Number, NumberField, fraction};
use crate::support::{Error, Result, limits, sort};
use num_rational::BigRational;

/// The variables that the treatment of a system may add: for its denominators, its weights, and a tiny field.
const SPARE_VARIABLES: usize = 4;
/// The letters that are commonly coordinates, in their usual order.
const USUAL: &str = "xyzwtuvs";

/// What a text holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Equations<E> {
    Plane(Laurent<E, 2>),
    System(System<E>),
}

/// Polynomials with no negative exponents. The last name of the text is variable 0, the least in the order of monomials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct System<E> {
    pub(crate) names: Vec<String>,
    pub(crate) equations: Vec<Polynomial<E>>,
    /// What the text divided by.
    pub(crate) denominators: Vec<Polynomial<E>>,
}

impl<E> System<E> {
    fn new(names: Vec<String>) -> Result<Self> {
        let (count, most) = (names.len(), limits::VARIABLES - SPARE_VARIABLES);
        if count > most {
            return Err(Error::limit(format!("the system has {count} variables, past the limit of {most}")));
        }
        Ok(Self { names, equations: Vec::new(), denominators: Vec::new() })
    }

    /// Adds an equation, with its negative exponents cleared.
    fn push<F: Field<Element = E>>(&mut self, ring: &Multivariate<F>, f: &Polynomial<E>) {
        let below = lowest(f).gcd(&Monomial::ONE);
        self.equations.push(ring.over_monomial(f, &below));
        self.denominators.extend((below != Monomial::ONE).then(|| ring.monomial(Monomial::ONE.over(&below))));
    }
}

/// A caller's polynomials, whose first variables are the `coordinates`. A further one is the field's generator.
pub(crate) fn of_polynomials<const D: usize>(
    field: &NumberField,
    polynomials: &[Laurent<BigRational, D>],
    coordinates: usize,
) -> Result<Equations<Number>> {
    if polynomials.is_empty() || coordinates < 2 {
        return Err(Error::input("a curve needs an equation, and at least two coordinates"));
    }
    let ring = Multivariate(field.clone());
    let mut system = System::new((0..coordinates).rev().map(|i| write::variable(i, coordinates)).collect())?;
    for f in polynomials {
        check_exponents(&f.support(), limits::EXPONENT)?;
        let mut sum = Polynomial::new();
        for (exponents, c) in f.terms() {
            let power = u64::try_from(exponents[coordinates..].iter().sum::<i64>());
            let power = power.map_err(|_| Error::input("the generator has a negative exponent"))?;
            let monomial = Monomial::from_fn(&|v| coordinates.checked_sub(v + 1).map_or(0, |i| exponents[i]));
            let coefficient = field.scaled(&field.pow(&field.generator(), power), &fraction(c));
            ring.add_assign(&mut sum, &ring.term(monomial, coefficient));
        }
        if polynomials.len() == 1 && coordinates == 2 {
            return Ok(Equations::Plane(ring.in_plane(&sum, [1, 0])));
        }
        system.push(&ring, &sum);
    }
    Ok(Equations::System(system))
}

pub(super) fn names<'s, 'a>(sources: &'s [Source<'a>]) -> Names<'s, 'a> {
    let mut names = Names::new();
    sources.iter().rev().for_each(|source| names.extend(source.names()));
    names
}

/// A name without its index.
fn stem(name: &str) -> &str {
    name.split(|c: char| !c.is_alphabetic()).next().unwrap_or(name)
}

fn rank(name: &str) -> Option<usize> {
    USUAL.find(&stem(name).to_lowercase()).filter(|_| stem(name).len() == 1)
}

/// Refuses a part that is more likely a label or a remark: a number, or a name that nothing else uses.
fn require_equation(sources: &[Source<'_>], index: usize) -> Result<()> {
    let (tokens, names) = (&sources[index].tokens, sources[index].names());
    let is_known = |name: &str| {
        let is_kin = |other: &&str| *other == name || (stem(other) == stem(name) && stem(name) != name);
        let mut others = sources.iter().enumerate().filter(|other| other.0 != index);
        (rank(name).is_some() && stem(name) == name) || others.any(|other| other.1.names().keys().any(is_kin))
    };
    match names.iter().next() {
        None if !matches!(&tokens[0].0, Token::Number(number) if *number == 0.into()) => {
            Err(tokens[0].1.refuse("this has no variable, so it is no equation"))
        }
        Some((name, place)) if names.len() == 1 && !is_known(name) => Err(place
            .refuse(&format!("`{name}` is in no other equation: is this a label or a remark? Remove it"))),
        _ => Ok(()),
    }
}

pub(super) fn read<F: Scalars>(
    field: &F,
    sources: &[Source<'_>],
    generator: Option<(&str, F::Element)>,
) -> Result<System<F::Element>> {
    (0..sources.len())
        .filter(|_| sources.len() > 1)
        .try_for_each(|index| require_equation(sources, index))?;
    let mut variables: Vec<&str> = names(sources).into_keys().collect();
    variables.retain(|name| generator.as_ref().is_none_or(|generator| generator.0 != *name));
    sort::by_key(&mut variables, |name| {
        (rank(name).unwrap_or(USUAL.len()), stem(name).to_string(), name.len())
    });
    variables.reverse();
    let mut system = System::new(variables.iter().map(ToString::to_string).collect())?;
    let ring = Multivariate(field.clone());
    let mut values: Vec<_> =
        variables.iter().enumerate().map(|(i, name)| (name.to_string(), ring.variable(i))).collect();
    values.extend(generator.map(|(name, value)| (name.into(), ring.term(Monomial::ONE, value))));
    for source in sources {
        let value = Parser::equation(source, field, &values)?;
        system.push(&ring, &value.numerator);
        system
            .denominators
            .extend(value.denominator.map(|f| ring.over_monomial(&f, &lowest(&f).gcd(&Monomial::ONE))));
    }
    Ok(system)
}

/// One equation in four variables, if it is homogeneous in each of two pairs of them.
pub(super) fn on_a_product_of_lines<F: Scalars>(
    field: &F,
    source: &Source<'_>,
    generator: Option<(&str, F::Element)>,
) -> Option<System<F::Element>> {
    let system =
        read(field, std::slice::from_ref(source), generator).ok().filter(|system| system.names.len() == 4)?;
    let f = &system.equations[0];
    let degrees = |monomial: &Monomial, partner: usize| {
        (monomial.degree(), monomial.exponent(0) + monomial.exponent(partner))
    };
    let first = f.keys().next()?;
    (1..4)
        .any(|partner| f.keys().all(|monomial| degrees(monomial, partner) == degrees(first, partner)))
        .then_some(system)
}
