//! A long run over a field with a dense modulus moves to an isomorphic field with a sparse one.

use super::Plan;
use crate::algebra::Extension;
use crate::curves::Curve;
use crate::methods::{Context, Method};
use crate::ring::flattening::Flattening;
use crate::ring::{FieldElement, FiniteField};
use crate::support::{Result, optional};

/// A modulus with this many terms doubles the time of a p-adic method.
const DOUBLING_TERMS: f64 = 150.0;
/// One with fewer is kept.
const SPARSE_TERMS: usize = 16;
/// The seconds of the move, for each coordinate and each bit of the field.
const MOVE_SECONDS: f64 = 6e-6;
/// The share of a run that it takes to plan it again.
const PLANNING_SHARE: f64 = 0.05;

fn is_worth_moving(field: &FiniteField, seconds: f64) -> bool {
    let saved = seconds * (field.terms() as f64 / DOUBLING_TERMS - PLANNING_SHARE);
    field.terms() >= SPARSE_TERMS
        && saved > MOVE_SECONDS * (field.degree() as u64 * field.order().bits()) as f64
}

impl Plan {
    /// The plan for the same model and method after that move, if it pays.
    pub(super) fn on_sparse_modulus(&self, context: &Context) -> Result<Option<Self>> {
        let (model, method) = (&self.offer.model, self.method());
        let is_p_adic = [Method::Cohomology, Method::Residues, Method::Recurrence].contains(&method);
        if !is_p_adic || !is_worth_moving(model.field(), self.offer.cost.seconds) {
            return Ok(None);
        }
        let plan = || {
            let sparse = Flattening::new(&Extension::trivial(model.field().clone()), &context.budget)?;
            let coefficients: Vec<FieldElement> =
                model.equation().terms().map(|term| term.1.clone()).collect();
            let terms = model.equation().support().into_iter().zip(sparse.constants(&coefficients));
            Self::over_own_field(&Curve::new(&sparse.field, terms)?, &context.with_method(method)).map(Some)
        };
        Ok(optional(plan())?.filter(|plan| plan.method() == method))
    }
}
