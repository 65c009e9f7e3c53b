//! Polynomials and their quotients, not yet multiplied out. That waits for the field, which a text may name last.

use super::constants::Constants;
use super::finite::Description;
use super::meter::Meter;
use super::number::NamedNumberField;
use crate::support::{Error, Result, limits};
use crate::text::syntax::{Fault, Place, Read, Word};
use num_bigint::{BigInt, BigUint};
use std::collections::BTreeMap;
use std::rc::Rc;

/// One pair of brackets can hold a sum of negated products of powers.
const DEEPEST: usize = 4 * limits::NESTING + 8;

/// Names, each with the place where it first stands.
pub(crate) type Names = BTreeMap<Word, Place>;

/// A function field: its coordinates, and one equation for each after the first.
#[derive(Debug, Default)]
pub(crate) struct Tower {
    pub(crate) coordinates: Vec<Word>,
    pub(crate) equations: Vec<Formula>,
}

/// The field that a value is defined over.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ground {
    pub(crate) constants: Constants,
    pub(crate) tower: Option<Rc<Tower>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Integer(BigInt),
    Bits(BigUint),
    /// A coordinate, or a name whose meaning is not yet known.
    Symbol(Word),
    /// The generator of the field, with the name that the text has given it.
    Generator(Option<Word>),
    /// The operations on the [`parts`](Formula::parts).
    Sum,
    Negative,
    Product,
    Inverse,
    Power(Rc<BigInt>),
    /// GP's `Mod(value, modulus)`.
    Residue,
    /// A variable, and then the coefficients of a polynomial in it, constant term first.
    Listed,
}

#[derive(Debug)]
pub(crate) struct Inner {
    pub(crate) kind: Kind,
    pub(crate) parts: Vec<Formula>,
    pub(crate) at: Place,
    pub(crate) ground: Ground,
    /// Whether it has no symbol and no generator.
    pub(crate) is_constant: bool,
    depth: usize,
    /// The number of its nodes, with a shared one counted each time. Any walk over it takes that many steps.
    pub(crate) size: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Formula(Rc<Inner>);

impl std::ops::Deref for Formula {
    type Target = Inner;

    fn deref(&self) -> &Inner {
        &self.0
    }
}

impl From<Constants> for Ground {
    fn from(constants: Constants) -> Self {
        Self { constants, tower: None }
    }
}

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

/// Whether some formulas start with these very ones.
pub(crate) fn extends(longer: &[Formula], shorter: &[Formula]) -> bool {
    longer.len() >= shorter.len() && longer.iter().zip(shorter).all(|(a, b)| Rc::ptr_eq(&a.0, &b.0))
}

impl Ground {
    pub(crate) fn is_rational(&self) -> bool {
        self.constants.is_rational() && self.tower.is_none()
    }

    pub(crate) fn coordinates(&self) -> &[Word] {
        self.tower.as_ref().map_or(&[], |tower| &tower.coordinates)
    }

    pub(crate) fn equations(&self) -> &[Formula] {
        self.tower.as_ref().map_or(&[], |tower| &tower.equations)
    }

    /// The larger of two fields, of which one holds the other.
    pub(crate) fn join(&self, other: &Self) -> Result<Self> {
        let holds = |a: &Self, b: &Self| {
            a.coordinates().starts_with(b.coordinates()) && extends(a.equations(), b.equations())
        };
        let tower = match (holds(self, other), holds(other, self)) {
            (true, _) => self.tower.clone(),
            (_, true) => other.tower.clone(),
            _ => return Err(Error::input("the text mixes elements of two function fields")),
        };
        Ok(Self { constants: self.constants.join(&other.constants)?, tower })
    }
}

impl Formula {
    /// An operation, over the field that `ground` and its parts generate.
    pub(crate) fn over(mut ground: Ground, kind: Kind, parts: Vec<Self>, at: Place) -> Read<Self> {
        for part in parts.iter().filter(|part| !part.ground.is_rational()) {
            ground = ground.join(&part.ground).map_err(|error| Fault::input(part.at, error.to_string()))?;
        }
        let depth = 1 + parts.iter().chain(ground.equations()).map(|part| part.depth).max().unwrap_or(0);
        let size = parts.iter().fold(1usize, |size, part| size.saturating_add(part.size));
        if depth > DEEPEST {
            return Err(Fault::limit(at, format!("the nesting is past the limit of {}", limits::NESTING)));
        } else if size > limits::STEPS {
            return Err(Fault::limit(
                at,
                format!("written out, this is past the limit of {} steps", limits::STEPS),
            ));
        }
        let is_constant = !matches!(kind, Kind::Symbol(_) | Kind::Generator(_))
            && parts.iter().all(|part| part.is_constant);
        Ok(Self(Rc::new(Inner { kind, parts, at, ground, is_constant, depth, size })))
    }

    pub(crate) fn new(kind: Kind, parts: Vec<Self>, at: Place) -> Read<Self> {
        Self::over(Ground::default(), kind, parts, at)
    }

    fn leaf(kind: Kind, at: Place) -> Self {
        let is_constant = !matches!(kind, Kind::Symbol(_) | Kind::Generator(_));
        Self(Rc::new(Inner {
            kind,
            parts: Vec::new(),
            at,
            ground: Ground::default(),
            is_constant,
            depth: 1,
            size: 1,
        }))
    }

    pub(crate) fn integer(value: impl Into<BigInt>, at: Place) -> Self {
        Self::leaf(Kind::Integer(value.into()), at)
    }

    pub(crate) fn bits(bits: BigUint, at: Place) -> Self {
        Self::leaf(Kind::Bits(bits), at)
    }

    pub(crate) fn symbol(name: impl Into<Word>, at: Place) -> Self {
        Self::leaf(Kind::Symbol(name.into()), at)
    }

    /// The generator of whichever field the text turns out to be over.
    pub(crate) fn generator(at: Place) -> Self {
        Self::leaf(Kind::Generator(None), at)
    }

    /// A sum or a product, which is its only part if it has one.
    pub(crate) fn of_all(kind: Kind, mut parts: Vec<Self>, at: Place) -> Read<Self> {
        if parts.len() == 1 { Ok(parts.remove(0)) } else { Self::new(kind, parts, at) }
    }

    pub(crate) fn negative(&self) -> Read<Self> {
        Self::new(Kind::Negative, vec![self.clone()], self.at)
    }

    pub(crate) fn minus(&self, other: &Self) -> Read<Self> {
        Self::new(Kind::Sum, vec![self.clone(), other.negative()?], self.at)
    }

    pub(crate) fn power(&self, exponent: impl Into<BigInt>, at: Place) -> Read<Self> {
        match (&self.kind, exponent.into()) {
            // GP writes 1 in a field so, whatever its generator.
            (Kind::Generator(_), zero) if zero == BigInt::ZERO => Self::integer(1, at).within(&self.ground),
            (_, exponent) => Self::new(Kind::Power(exponent.into()), vec![self.clone()], at),
        }
    }

    /// The polynomial with these coefficients, constant term first.
    pub(crate) fn listed(variable: Self, coefficients: Vec<Self>, at: Place) -> Read<Self> {
        match coefficients.len() {
            0 | 1 => Self::over(variable.ground.clone(), Kind::Sum, coefficients, at),
            _ => Self::new(Kind::Listed, [vec![variable], coefficients].concat(), at),
        }
    }

    /// The same as an element of a larger field or ring.
    pub(crate) fn within(&self, ground: &Ground) -> Read<Self> {
        if ground.is_rational() {
            Ok(self.clone())
        } else {
            Self::over(ground.clone(), Kind::Sum, vec![self.clone()], self.at)
        }
    }

    pub(crate) fn as_symbol(&self) -> Option<&Word> {
        if let Kind::Symbol(name) = &self.kind { Some(name) } else { None }
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(&self.kind, Kind::Integer(value) if *value == BigInt::ZERO)
    }

    fn visit(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        self.parts.iter().for_each(|part| part.visit(visit));
    }

    /// Shows `visit` each node.
    pub(crate) fn walk(&self, meter: &Meter, visit: &mut dyn FnMut(&Self)) -> Read<()> {
        meter.spend(self.size, self.at).map(|()| self.visit(visit))
    }

    pub(crate) fn symbols(&self, meter: &Meter) -> Read<Names> {
        symbols(std::slice::from_ref(self), meter)
    }

    /// The same with some symbols replaced.
    pub(crate) fn substituted(&self, values: &[(Word, Self)], meter: &Meter) -> Read<Self> {
        meter.spend_on_nodes(2, self.at)?;
        match self.as_symbol().and_then(|name| values.iter().find(|value| value.0 == *name)) {
            Some((_, value)) if value.ground.is_rational() => return value.within(&self.ground),
            Some((_, value)) => return Ok(value.clone()),
            None if self.is_constant || self.parts.is_empty() => return Ok(self.clone()),
            None => {}
        }
        let mut parts = Vec::with_capacity(self.parts.len());
        for part in &self.parts {
            parts.push(part.substituted(values, meter)?);
        }
        Self::over(self.ground.clone(), self.kind.clone(), parts, self.at)
    }

    /// The degree in `variable` as it is written, before any cancellation.
    pub(crate) fn written_degree(&self, variable: &str) -> f64 {
        let degrees = self.parts.iter().map(|part| part.written_degree(variable));
        match &self.kind {
            Kind::Symbol(name) => f64::from(&**name == variable),
            Kind::Product => degrees.sum(),
            Kind::Inverse => -degrees.sum::<f64>(),
            Kind::Power(exponent) => degrees.sum::<f64>() * i32::try_from(&**exponent).map_or(0.0, f64::from),
            Kind::Listed => (self.parts.len() - 2) as f64,
            _ => degrees.fold(0.0, f64::max),
        }
    }
}

/// The symbols of several formulas.
pub(crate) fn symbols(formulas: &[Formula], meter: &Meter) -> Read<Names> {
    let mut names = Names::new();
    for formula in formulas {
        formula.walk(meter, &mut |node| match &node.kind {
            Kind::Symbol(name) if !names.contains_key(name) => _ = names.insert(name.clone(), node.at),
            _ => {}
        })?;
    }
    Ok(names)
}
