//! The field that the coefficients of a value lie in.

use super::finite::Description;
use super::number::NamedNumberField;
use crate::support::{Error, Result};
use crate::text::syntax::{Word, words};
use crate::text::write;
use std::fmt;
use std::rc::Rc;

/// The most names of one generator.
const MOST_NAMES: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) enum Constants {
    /// The rationals or the integers, from which a curve goes into any field.
    #[default]
    Rational,
    Finite(Rc<Description>),
    Number(Rc<NamedNumberField>),
}

impl From<Description> for Constants {
    fn from(description: Description) -> Self {
        Self::Finite(description.into())
    }
}

impl From<NamedNumberField> for Constants {
    fn from(named: NamedNumberField) -> Self {
        Self::Number(named.into())
    }
}

impl Constants {
    pub(crate) fn is_rational(&self) -> bool {
        matches!(self, Self::Rational)
    }

    pub(crate) fn generators(&self) -> &[Word] {
        match self {
            Self::Rational => &[],
            Self::Finite(own) => &own.generators,
            Self::Number(own) => &own.generators,
        }
    }

    /// The same field with one more name for its generator.
    pub(crate) fn generated_by(mut self, name: &Word) -> Result<Self> {
        let names = match &mut self {
            Self::Rational => return Ok(self),
            Self::Finite(own) => &mut Rc::make_mut(own).generators,
            Self::Number(own) => &mut Rc::make_mut(own).generators,
        };
        words::merge(names, std::slice::from_ref(name));
        self.within_limit()
    }

    fn within_limit(self) -> Result<Self> {
        match self.generators().len() > MOST_NAMES {
            true => Err(Error::limit(format!("the generator has more names than the limit of {MOST_NAMES}"))),
            false => Ok(self),
        }
    }

    fn differs_from(&self, other: &Self) -> Error {
        Error::input(format!("the text is over two fields, {self} and {other}"))
    }

    /// The field that two descriptions both name.
    pub(crate) fn agreed_with(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (Self::Rational, one) | (one, Self::Rational) => Ok(one.clone()),
            (Self::Finite(a), Self::Finite(b)) if Rc::ptr_eq(a, b) => Ok(self.clone()),
            (Self::Number(a), Self::Number(b)) if Rc::ptr_eq(a, b) => Ok(self.clone()),
            (Self::Finite(a), Self::Finite(b)) if (a.prime, a.degree) == (b.prime, b.degree) => {
                Self::from((**a).clone().agreed_with(b)?).within_limit()
            }
            (Self::Number(a), Self::Number(b)) => Self::from((**a).clone().agreed_with(b)?).within_limit(),
            _ => Err(self.differs_from(other)),
        }
    }

    /// The field of a sum of elements of two fields. Only a prime field lies in another one in a single way.
    pub(crate) fn join(&self, other: &Self) -> Result<Self> {
        let (Self::Finite(a), Self::Finite(b)) = (self, other) else { return self.agreed_with(other) };
        match (a.is_prime_field(), b.is_prime_field()) {
            _ if a.prime != b.prime => Err(self.differs_from(other)),
            (_, true) => Ok(self.clone()),
            (true, _) => Ok(other.clone()),
            _ if a.degree == b.degree && a.fixed.is_some() != b.fixed.is_some() => {
                Err(Error::input(format!("the text has {self} twice, with a modulus and with none")))
            }
            _ => self.agreed_with(other),
        }
    }
}

impl fmt::Display for Constants {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rational => f.write_str("the rationals"),
            Self::Finite(own) => write!(f, "GF({own})"),
            Self::Number(own) => write!(f, "the number field of {}", write::element(own.field.modulus())),
        }
    }
}
