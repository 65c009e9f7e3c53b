//! The types of values.

use super::constants::Constants;
use super::formula::{Formula, Ground, Kind};
use crate::support::limits;
use crate::text::syntax::tree::Bracket;
use crate::text::syntax::{Fault, Place, Read, Word};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A word that the text has not defined. Its use says whether it is a variable, a product or a field.
    Name(Word, Place),
    Formula(Formula),
    /// The left side minus the right.
    Equation(Formula),
    Decimal(Place),
    Text(Rc<Text>),
    List(Rc<List>),
    /// The rationals, a finite field, a number field or a function field.
    Field(Ground),
    /// A polynomial ring, or an affine or projective space.
    Ring(Rc<Ring>),
    /// The variables of a ring.
    Variables(Rc<Ring>),
    /// A curve, or its ideal.
    Curve(Rc<Curve>),
    /// What another program would compute, of this curve if of any. It is not computed here, and goes into no curve.
    Outcome(Option<Rc<Curve>>),
}

#[derive(Debug)]
pub(crate) struct Text {
    pub(crate) words: Word,
    pub(crate) at: Place,
    /// What it is without its quotation marks.
    pub(crate) inside: Read<Value>,
}

#[derive(Clone, Debug)]
pub(crate) struct List {
    pub(crate) entries: Vec<Value>,
    pub(crate) bracket: Bracket,
    pub(crate) at: Place,
    /// That of Magma's `[K | …]`.
    pub(crate) ground: Ground,
    /// Whether these are the coefficients of `R([…])`, for an `R` that the text does not define.
    pub(crate) is_coerced: bool,
    depth: usize,
    /// Its entries, with those of the lists among them.
    size: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ring {
    pub(crate) ground: Ground,
    /// Empty until they are named.
    pub(crate) variables: Vec<Word>,
    /// How many there are, if that was said.
    pub(crate) count: Option<usize>,
    /// The variables of the ring of coefficients.
    pub(crate) outer: Vec<Word>,
}

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub(crate) equations: Vec<Formula>,
    /// Whether a constructor has fixed the two coordinates, so that there can be no third.
    pub(crate) is_affine: bool,
    pub(crate) constants: Constants,
    pub(crate) at: Place,
}

impl List {
    pub(crate) fn new(entries: Vec<Value>, bracket: Bracket, at: Place) -> Read<Self> {
        let inner = |entry: &Value| match entry.unquoted() {
            Value::List(list) => (list.depth, list.size),
            _ => (0, 1),
        };
        let (depth, size) =
            entries.iter().map(inner).fold((0, 0), |all, one| (all.0.max(one.0), all.1 + one.1));
        if depth >= limits::NESTING || size > limits::TOKENS {
            return Err(Fault::limit(at, "this list is past the limit on nesting or on size"));
        }
        Ok(Self {
            entries,
            bracket,
            at,
            ground: Ground::default(),
            is_coerced: false,
            depth: depth + 1,
            size: size + 1,
        })
    }
}

impl Curve {
    pub(crate) fn new(equations: Vec<Formula>, is_affine: bool, ground: &Ground, at: Place) -> Read<Self> {
        let all = Formula::over(ground.clone(), Kind::Sum, equations.clone(), at)?;
        if !all.ground.equations().is_empty() {
            return Err(Fault::input(at, "these coefficients lie in the function field of another curve"));
        }
        Ok(Self { equations, is_affine, constants: all.ground.constants.clone(), at })
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl From<List> for Value {
    fn from(list: List) -> Self {
        Self::List(list.into())
    }
}

impl From<Curve> for Value {
    fn from(curve: Curve) -> Self {
        Self::Curve(curve.into())
    }
}

impl From<Ring> for Value {
    fn from(ring: Ring) -> Self {
        Self::Ring(ring.into())
    }
}

impl Value {
    pub(crate) fn field(constants: impl Into<Constants>) -> Self {
        Self::Field(constants.into().into())
    }

    /// What a string holds, if it is an expression. Any other value stays.
    pub(crate) fn unquoted(&self) -> &Self {
        match self {
            Self::Text(text) => text.inside.as_ref().map_or(self, Self::unquoted),
            _ => self,
        }
    }

    pub(crate) fn as_list(&self) -> Option<&List> {
        if let Self::List(list) = self.unquoted() { Some(list) } else { None }
    }

    /// The curve that this is, or is the function field of.
    pub(crate) fn as_curve(&self) -> Option<Rc<Curve>> {
        match self {
            Self::Curve(curve) => Some(curve.clone()),
            Self::Field(ground) => Some(Rc::new(Curve {
                at: ground.equations().last()?.at,
                equations: ground.equations().to_vec(),
                is_affine: false,
                constants: ground.constants.clone(),
            })),
            _ => None,
        }
    }

    /// The curve that this is, or is computed from.
    pub(crate) fn subject(&self) -> Option<Rc<Curve>> {
        if let Self::Outcome(curve) = self { curve.clone() } else { self.as_curve() }
    }

    /// The steps that it takes to look at each entry or equation once.
    pub(crate) fn size(&self) -> usize {
        match self.unquoted() {
            Self::List(list) => list.size,
            Self::Curve(curve) | Self::Outcome(Some(curve)) => curve.equations.len(),
            _ => 1,
        }
    }

    pub(crate) fn type_name(&self) -> &'static str {
        match self {
            Self::Name(..) => "a name that is not defined",
            Self::Formula(formula) if formula.is_constant => "a number",
            Self::Formula(_) => "a polynomial",
            Self::Equation(_) => "an equation",
            Self::Decimal(_) => "a decimal",
            Self::Text(_) => "a string",
            Self::List(list) if list.is_coerced => "an element of a ring that is not defined",
            Self::List(_) => "a list",
            Self::Field(ground) => match ground.constants {
                _ if ground.tower.is_some() => "a function field",
                Constants::Rational => "the rationals",
                Constants::Finite(_) => "a finite field",
                Constants::Number(_) => "a number field",
            },
            Self::Ring(_) => "a ring",
            Self::Variables(_) => "a list of variables",
            Self::Curve(_) => "a curve",
            Self::Outcome(_) => "a result that is not computed here",
        }
    }
}
