//! Residue fields, each as one extension of the curve's field however many steps led to it.

use crate::algebra::{self, adjoin, crout};
use crate::ring::{FieldElement, FiniteField, Residue, ResidueField};

pub(super) type Root = adjoin::Root<FiniteField>;

/// The monic minimal polynomial of `a` over the curve's field.
pub(super) fn minimal_polynomial(field: &ResidueField, a: &Residue) -> Vec<FieldElement> {
    let mut span = crout::Span::new(&field.base);
    algebra::powers(field, a).find_map(|power| span.relation(&power)).unwrap_or_default()
}
