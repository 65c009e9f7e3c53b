//! Truncated power series: the valuation rings of equal characteristic.

use super::{AdicRing, Field, LocalRing, Ring, ValuationRing};
use crate::algebra::Univariate;

/// The ring `k[t]/t^N`. An element is its coefficients, constant term first, with no zeros at the end.
#[derive(Clone, Debug)]
pub struct TruncatedSeries<F> {
    field: F,
    digits: u32,
    built_with: u32,
}

impl<F: Field> TruncatedSeries<F> {
    /// The series over `field` modulo `t^precision`. A precision of 0 is taken as 1.
    pub fn new(field: F, precision: u32) -> Self {
        Self { field, digits: precision.max(1), built_with: precision.max(1) }
    }

    /// The series `Σ coefficients[i] · t^i`.
    pub fn element(&self, mut coefficients: Vec<F::Element>) -> Vec<F::Element> {
        coefficients.truncate(self.digits as usize);
        Univariate(&self.field).trimmed(coefficients)
    }
}

impl<F: Field> Ring for TruncatedSeries<F> {
    type Element = Vec<F::Element>;

    fn integer(&self, value: i64) -> Self::Element {
        self.lift(&self.field.integer(value))
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        Univariate(&self.field).add(a, b)
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        Univariate(&self.field).sub(a, b)
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.element(Univariate(&self.field).mul(a, b))
    }
}

impl<F: Field> LocalRing for TruncatedSeries<F> {
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element> {
        Univariate(&self.field).series_inverse(a, self.digits as usize).map(|inverse| self.element(inverse))
    }

    fn is_unit(&self, a: &Self::Element) -> bool {
        self.valuation(a) == 0
    }
}

impl<F: Field> AdicRing for TruncatedSeries<F> {
    fn precision(&self) -> u32 {
        self.digits
    }

    fn with_precision(&self, digits: u32) -> Self {
        Self { digits: digits.clamp(1, self.built_with), ..self.clone() }
    }

    fn truncate(&self, a: &Self::Element) -> Self::Element {
        self.element(a.clone())
    }

    fn valuation(&self, a: &Self::Element) -> u32 {
        a.iter().position(|c| !self.field.is_zero(c)).map_or(self.digits, |i| i as u32)
    }

    fn shift_up(&self, a: &Self::Element, digits: u32) -> Self::Element {
        self.element(
            (0..digits.min(self.digits)).map(|_| self.field.zero()).chain(a.iter().cloned()).collect(),
        )
    }

    fn shift_down(&self, a: &Self::Element, digits: u32) -> Self::Element {
        a.iter().skip(digits as usize).cloned().collect()
    }
}

impl<F: Field> ValuationRing for TruncatedSeries<F> {
    type ResidueField = F;

    fn residue_field(&self) -> F {
        self.field.clone()
    }

    fn residue(&self, a: &Self::Element) -> F::Element {
        a.first().cloned().unwrap_or_else(|| self.field.zero())
    }

    fn lift(&self, a: &F::Element) -> Self::Element {
        self.element(vec![a.clone()])
    }
}
