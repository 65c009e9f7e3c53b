//! A finite field, as far as a text describes it.

use crate::ring::{FiniteField, ModulusSource};
use crate::support::{Budget, Error, Result};
use crate::text::syntax::{Word, words};
use dashu_ratio::RBig;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub(crate) prime: u64,
    pub(crate) degree: usize,
    /// The field itself, if the text fixes its modulus.
    pub(crate) fixed: Option<FiniteField>,
    /// The coefficients of that modulus, as they are written.
    pub(crate) written: Option<Arc<[RBig]>>,
    /// The names that the field gives its generator.
    pub(crate) generators: Vec<Word>,
    /// The variable of the modulus.
    pub(crate) variable: Option<Word>,
}

pub(crate) struct Modulus {
    /// Constant term first.
    pub(crate) residues: Vec<u64>,
    /// The coefficients as they are written, unless they are bits or residues.
    pub(crate) written: Option<Arc<[RBig]>>,
    pub(crate) variable: Option<Word>,
}

impl Description {
    pub(crate) fn sized(prime: u64, degree: usize) -> Self {
        Self { prime, degree, fixed: None, written: None, generators: Vec::new(), variable: None }
    }

    pub(crate) fn of(field: &FiniteField) -> Self {
        Self { fixed: Some(field.clone()), ..Self::sized(field.characteristic(), field.degree()) }
    }

    /// Whether this is a prime field with no generator to name.
    pub(crate) fn is_prime_field(&self) -> bool {
        self.degree == 1
            && self.fixed.as_ref().is_none_or(|field| field.modulus_source() == ModulusSource::Prime)
    }

    pub(crate) fn fixed_by(self, modulus: Modulus, budget: Option<&Budget>) -> Result<Self> {
        let Modulus { residues, written, variable } = modulus;
        let degree = residues.len().saturating_sub(1);
        if degree != self.degree {
            return Err(Error::input(format!(
                "the modulus has degree {degree}, and the field has degree {}",
                self.degree
            )));
        }
        let field = match budget {
            Some(budget) => FiniteField::given(self.prime, &residues, budget)?,
            None => FiniteField::with_modulus(self.prime, &residues)?,
        };
        self.agreed_with(&Self { written, variable, ..Self::of(&field) })
    }

    /// All that this and a description in the equation's text say, if they are one field.
    pub(crate) fn agreed_with(mut self, other: &Self) -> Result<Self> {
        if (self.prime, self.degree) != (other.prime, other.degree) {
            return Err(Error::input(format!(
                "the text says GF({other}), and the field is given as GF({self})"
            )));
        } else if self.degree > 1
            && self.fixed.as_ref().zip(other.fixed.as_ref()).is_some_and(|(a, b)| a != b)
        {
            return Err(Error::input("the field is given two different moduli"));
        }
        words::merge(&mut self.generators, &other.generators);
        Ok(Self {
            written: if self.fixed.is_some() { self.written } else { other.written.clone() },
            fixed: self.fixed.or(other.fixed.clone()),
            variable: self.variable.or(other.variable.clone()),
            ..self
        })
    }

    pub(crate) fn build(&self, budget: &Budget) -> Result<FiniteField> {
        self.fixed.clone().map_or_else(|| FiniteField::standard(self.prime, self.degree, budget), Ok)
    }
}

impl std::fmt::Display for Description {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.degree {
            1 => write!(f, "{}", self.prime),
            degree => write!(f, "{}^{degree}", self.prime),
        }
    }
}

/// A field with the names of its generator, read once for any number of equations.
#[derive(Clone, Debug)]
pub(crate) struct NamedField {
    pub(in crate::text) description: Description,
    pub(crate) field: FiniteField,
}

impl NamedField {
    pub(crate) fn of(field: &FiniteField) -> Self {
        Self { description: Description::of(field), field: field.clone() }
    }

    pub(in crate::text) fn built(description: Description, budget: &Budget) -> Result<Self> {
        Ok(Self { field: description.build(budget)?, description })
    }
}
