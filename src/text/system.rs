//! Several equations, in any number of variables.

use super::plane::Plane;
use super::stray;
use super::syntax::words::{USUAL_COORDINATES, rank, shown, stem};
use super::syntax::{Read, refuse};
use super::values::{Formula, Names, Scalars};
use super::write;
use crate::algebra::multivariate::lowest;
use crate::algebra::{Field, Laurent, Monomial, Multivariate, Polynomial, Ring};
use crate::geometry::check_exponents;
use crate::number_field::{Number, NumberField, fraction};
use crate::support::{Error, Result, limits, sort};
use num_rational::BigRational;
use std::collections::{BTreeMap, BTreeSet};

/// The variables that the treatment of a system may add: for its denominators, its weights, and a tiny field.
const SPARE_VARIABLES: usize = 4;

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

/// The reader of systems over the field of a [`Plane`].
pub(super) struct Several<'a, F: Scalars>(pub(super) &'a Plane<'a, F>);

impl<F: Scalars> Several<'_, F> {
    /// Refuses a part that is more likely a label or a remark: a number, or a name that nothing else uses.
    fn require_equations(&self, equations: &[Formula]) -> Read<()> {
        let all =
            equations.iter().map(|equation| equation.symbols(self.0.meter)).collect::<Read<Vec<Names>>>()?;
        // For each name, and for each stem, the number of equations that have it.
        let mut uses: BTreeMap<(&str, bool), usize> = BTreeMap::new();
        for names in &all {
            let keys: BTreeSet<_> =
                names.keys().flat_map(|name| [(&**name, false), (stem(name), true)]).collect();
            keys.into_iter().for_each(|key| *uses.entry(key).or_default() += 1);
        }
        for (equation, names) in equations.iter().zip(&all) {
            let is_known = |name: &str| {
                let is_indexed = stem(name) != name;
                self.0.declared.contains(name)
                    || (rank(name).is_some() && !is_indexed)
                    || uses[&(stem(name), is_indexed)] > 1
            };
            match names.first_key_value() {
                None if equation.is_constant
                    && !equation.is_zero()
                    && !equation.parts.first().is_some_and(Formula::is_zero) =>
                {
                    return refuse(equation.at, "this has no variable, so it is no equation");
                }
                Some((name, at)) if names.len() == 1 && !is_known(name) => {
                    return refuse(
                        *at,
                        format!(
                            "`{}` is in no other equation: is this a label or a remark? Remove it",
                            shown(name)
                        ),
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn expanded(&self, equations: &[Formula], names: &Names) -> Read<System<F::Element>> {
        let mut variables: Vec<&str> = names.keys().map(|name| &**name).collect();
        sort::by_key(&mut variables, |name| {
            (rank(name).unwrap_or(USUAL_COORDINATES.len()), stem(name).to_string(), name.len())
        });
        variables.reverse();
        let mut system = System::new(variables.iter().map(ToString::to_string).collect())?;
        let (ring, meanings) = (Multivariate(self.0.field.clone()), self.0.meanings(&variables, 0));
        for equation in equations {
            let value = meanings.expand(equation, self.0.meter)?;
            system.push(&ring, &value.numerator);
            system
                .denominators
                .extend(value.denominator.map(|f| ring.over_monomial(&f, &lowest(&f).gcd(&Monomial::ONE))));
        }
        Ok(system)
    }

    pub(super) fn read(&self, equations: &[Formula], names: &Names) -> Read<System<F::Element>> {
        self.require_equations(equations)?;
        let system = self.expanded(equations, names)?;
        stray::refuse_generator(self.0, &system.names, &system.equations, names).map(|()| system)
    }

    /// One equation in four variables, if it is homogeneous in each of two pairs of them.
    pub(super) fn on_a_product_of_lines(
        &self,
        equation: &Formula,
        names: &Names,
    ) -> Option<System<F::Element>> {
        let system = self.expanded(std::slice::from_ref(equation), names).ok()?;
        let f = &system.equations[0];
        let degrees = |monomial: &Monomial, partner: usize| {
            (monomial.degree(), monomial.exponent(0) + monomial.exponent(partner))
        };
        let first = f.keys().next()?;
        (1..4)
            .any(|partner| f.keys().all(|monomial| degrees(monomial, partner) == degrees(first, partner)))
            .then_some(system)
    }
}
