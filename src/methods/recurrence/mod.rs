//! Frobenius in large characteristic, from a few far coefficients of one power series.
//!
//! For the lift `Φ(x) = x^p`, the operator `ψ = p/Φ*` keeps every p-th coefficient of a form over `x = 0`. Those obey
//! a short recurrence, and a few of them determine the image. `docs/recurrence.md` has the proofs.

mod classes;
pub(super) mod cost;
mod expansion;
mod fibre;
mod forest;
mod giant;
mod halfway;
mod hasse_witt;
mod on_lift;
mod one_digit;
mod range;
mod samples;
mod step;
#[cfg(test)]
mod tests;
mod trees;

use super::pairing::basis::{LiftedCurve, candidates};
use super::pairing::end::End;
use super::pairing::lattice::Determinant;
use super::{
    Arithmetic, Context, Cost, Family, KnownModels, Method, Offer, Outcome, Proof, RangeSolver, Reply,
    Rivals, Solver, Task,
};
use crate::algebra::Univariate;
use crate::algebra::bivariate::fibre;
use crate::curves::search::{self, Search};
use crate::curves::{Equation, Model, Normalisation, PlaneModel};
use crate::geometry::Polygon;
use crate::methods::Wanted;
use crate::ring::{FieldElement, Finite, FiniteField, Ring, Unramified};
use crate::support::{Error, Result, Work};
use crate::weil;
use cost::Outline;
use fibre::{Ansatz, Sampling};
use num_bigint::BigInt;
pub(crate) use on_lift::OnLift;
use one_digit::OneDigit;
use std::sync::Arc;
use step::Step;

pub(crate) use samples::Evaluator;

/// How many values of `x` are tried for a fibre.
const FIBRES: u64 = 64;

/// From this many seconds to beat on, every projection is priced.
const WORTH_COMPARING: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct ByRecurrence {
    /// Étale over `x = 0`, where `y` is finite and not 0.
    curve: Arc<Normalisation>,
    polygon: Polygon,
    /// The special ones, which are all that the basis needs.
    ends: Arc<[End]>,
    /// The rows and the size of each recurrence.
    sizes: Vec<(usize, usize)>,
    /// A bound on the depth of every end.
    depth: u64,
    /// The digits of the samples.
    digits: u32,
    evaluator: Evaluator,
    /// What is tried first.
    shortcut: Option<OneDigit>,
}

/// A value of `x` over which `y` has its full number of simple roots, none of them 0.
fn fit_fibre(field: &FiniteField, f: &Equation) -> Option<FieldElement> {
    let is_fit = |x: &FieldElement| {
        let fibre = fibre(field, f, x);
        fibre.len() as i64 == f.highest()[1] + 1
            && !field.is_zero(&fibre[0])
            && Univariate(field).is_separable(&fibre)
    };
    (0..FIBRES.min(field.small_order().unwrap_or(FIBRES))).map(|index| field.nth(index)).find(is_fit)
}

/// The same equation with a fit fibre moved to `x = 0`.
fn with_fibre(plane_model: PlaneModel) -> Option<PlaneModel> {
    let (field, x) = (plane_model.field(), fit_fibre(plane_model.field(), plane_model.equation())?);
    if field.is_zero(&x) { Some(plane_model) } else { plane_model.translated([x, field.zero()]) }
}

/// The rows and the size of each recurrence that the curve may need. The last row alone gives only exact forms.
fn sizes(plane_model: &PlaneModel, work: &Work) -> Result<Vec<(usize, usize)>> {
    // One linear system in the rows, with a right-hand side for each older term; and two products for each row.
    let ([width, height], terms) =
        (plane_model.equation().highest().map(|d| d as f64), plane_model.equation().terms().len() as f64);
    let products = height * (4.0 * width * height * height + 20.0 * terms * terms);
    work.spend(products, plane_model.field().degree())?;
    let forms: Vec<[i64; 2]> = (0..plane_model.equation().highest()[1] - 1).map(|j| [0, j]).collect();
    let steps = Step::all(plane_model.field(), plane_model.equation(), &forms).unwrap_or_default();
    Ok(steps.iter().map(|step| (step.windows.len(), step.size())).collect())
}

impl ByRecurrence {
    /// The plan for `wanted` digits.
    fn new(known: &KnownModels<'_>, context: &Context, wanted: u32, to_beat: f64) -> Result<Reply<Self>> {
        let field = known.model.field();
        let mut models: Vec<Model> = vec![known.model.clone()];
        if known.model.nondegenerate().is_some()
            && (known.model.polygon().extent([0, 1]).1 == 2 || to_beat > 0.1)
        {
            models.push(Search::new(&context.work()).smallest(known.model.clone())?);
        }
        let projections = models.iter().rev().flat_map(|model| search::projections(model.plane_model()));
        let plane_models = projections.filter_map(with_fibre);
        let plane_models = plane_models.take(if to_beat < WORTH_COMPARING { 1 } else { usize::MAX });
        let weight = |sizes: &[(usize, usize)]| sizes.iter().map(|size| size.1 * size.1).sum::<usize>();
        let work = context.work();
        let priced = plane_models
            .map(|plane_model| Ok((sizes(&plane_model, &work)?, plane_model)))
            .collect::<Result<Vec<_>>>()?;
        let Some((sizes, plane_model)) = priced.into_iter().min_by_key(|found| weight(&found.0)) else {
            return Ok(Reply::Instead(Method::Cohomology));
        };
        let polygon = Polygon::hull(&plane_model.equation().support())?;
        let digits = wanted.saturating_add(context.extra_precision);
        // Until the places are known, every end is taken to be a simple branch point.
        let outline = Outline { polygon: &polygon, genus: known.model.genus(), sizes: &sizes, depth: 2 };
        let (_, cost) = cost::cheapest(field, &outline, digits, context);
        if cost.seconds >= to_beat {
            return Ok(Reply::Slower);
        } else if let Err(refusal) = cost.check(context) {
            return Ok(Reply::TooCostly(cost, refusal));
        }
        let model = search::normalise_as_given(plane_model, &context.work())?;
        let curve = model.normalisation().ok_or_else(|| Error::internal("a model has no places"))?.clone();
        let ends: Arc<[End]> = End::special(&curve, &context.work())?.into();
        if !fibre::fits(&polygon, &candidates(&curve, &ends, 3), field.characteristic()) {
            return Ok(Reply::Instead(Method::Cohomology));
        }
        let working = digits + Ansatz::new(&polygon, digits).loss(field.characteristic());
        let depth = classes::deepest(&curve, &ends);
        let (evaluator, cost) = cost::cheapest(field, &Outline { depth, ..outline }, digits, context);
        let job = Self { curve, polygon, ends, sizes, depth, digits, evaluator, shortcut: None };
        Ok(Reply::checked(Offer { job, model, cost, digits: Some(working) }, Cost::check, context))
    }

    /// The outcome of the shortcut. If it leaves the curve, the whole method must be within the limits.
    fn by_shortcut(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Option<Outcome>> {
        let (Some(shortcut), field) = (&self.shortcut, &self.curve.field) else { return Ok(None) };
        if let Some((zeta, backend)) = arithmetic.run(field, 1, one_digit::Run(shortcut, context))? {
            return Ok(Some(Outcome { zeta, arithmetic: Some((backend, 1)) }));
        }
        let outline = Outline { polygon: &self.polygon, genus: 2, sizes: &self.sizes, depth: self.depth };
        let (evaluator, cost) = cost::cheapest(field, &outline, weil::digits_needed(field, 2), context);
        cost.check(context)?;
        Self { evaluator, shortcut: None, ..self.clone() }.run(context, arithmetic).map(Some)
    }

    fn determinant(
        &self,
        wanted: u32,
        context: &Context,
        arithmetic: impl Arithmetic,
    ) -> Result<(Determinant, (&'static str, u32))> {
        Proof::with_enough_digits(self.digits, &|digits| {
            let ansatz = Ansatz::new(&self.polygon, digits);
            let working = digits + ansatz.loss(self.curve.field.characteristic());
            arithmetic.run(&self.curve.field, working, Attempt { job: self, digits, wanted, context })
        })
    }
}

impl Solver for ByRecurrence {
    fn over_range(family: &Family<'_>) -> Option<Arc<dyn RangeSolver>> {
        Some(Arc::new(range::Forests::new(family)?))
    }

    fn offer(known: &KnownModels<'_>, Rivals { to_beat, .. }: Rivals) -> Result<Reply<Self>> {
        let (field, genus) = (known.model.field(), known.model.genus());
        if to_beat <= cost::least(field, genus, 1) {
            return Ok(Reply::Slower);
        } else if let Some(shortcut) = OneDigit::new(known)? {
            // The whole method stands behind it, and is priced only if it is needed.
            let unlimited = known.context.with_budget(known.context.budget.unpriced());
            if let Reply::Offer(mut offer) = Self::new(known, &unlimited, 1, f64::INFINITY)? {
                (offer.cost, offer.digits, offer.job.shortcut) = (shortcut.cost, Some(1), Some(shortcut));
                return Ok(Reply::checked(*offer, Cost::check, known.context));
            }
        }
        let wanted = if known.wanted == Wanted::Trace {
            weil::digits_for_trace(field, genus)
        } else {
            weil::digits_needed(field, genus)
        };
        if to_beat <= cost::least(field, genus, wanted) {
            Ok(Reply::Slower)
        } else {
            Self::new(known, known.context, wanted, to_beat)
        }
    }

    fn trace(&self, context: &Context) -> Result<BigInt> {
        if let Some(outcome) = self.by_shortcut(context, context.backend)? {
            return Ok(outcome.zeta.trace());
        }
        let (field, genus) = (&self.curve.field, self.curve.genus);
        let (determinant, _) =
            self.determinant(weil::digits_for_trace(field, genus), context, context.backend)?;
        let modulus = BigInt::from(field.characteristic()).pow(determinant.digits);
        weil::trace_from_residue(&-&determinant.coefficients[1], &modulus, &field.order().into(), genus)
    }

    fn run(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Outcome> {
        let field = &self.curve.field;
        if let Some(outcome) = self.by_shortcut(context, arithmetic)? {
            return Ok(outcome);
        }
        let (determinant, arithmetic) =
            self.determinant(weil::digits_needed(field, self.curve.genus), context, arithmetic)?;
        Ok(Outcome { zeta: determinant.zeta(field)?, arithmetic: Some(arithmetic) })
    }
}

struct Attempt<'a> {
    job: &'a ByRecurrence,
    digits: u32,
    wanted: u32,
    context: &'a Context,
}

impl Task for Attempt<'_> {
    type Output = Proof<(Determinant, (&'static str, u32))>;

    fn run<R: Unramified>(self, ring: R) -> Result<Self::Output> {
        let ByRecurrence { curve, polygon, ends, depth, evaluator, .. } = self.job;
        let arithmetic = (ring.backend_name(), ring.precision());
        let lift = LiftedCurve::new(ring.with_precision(self.digits), curve, ends, &self.context.budget);
        let Some(basis) = lift.basis()? else { return Ok(Proof::Short(1)) };
        if !fibre::fits(polygon, &basis.monomials, lift.prime()) {
            return Err(Error::limit("the characteristic is too small for the recurrence on this curve"));
        }
        let serves = |&extra: &u32| {
            curve.genus == polygon.genus()
                && classes::poles_are_low(polygon, lift.prime(), self.digits, *depth, extra)
        };
        let extra = classes::reach(polygon, &basis.monomials).filter(serves);
        let ansatz = Ansatz::widened(polygon, self.digits, extra.unwrap_or(0));
        let sampling =
            Sampling::new(&lift, &LiftedCurve::new(ring, curve, ends, lift.budget), &basis, polygon, ansatz)?;
        let (images, expansion) = (sampling.decimated(*evaluator)?, sampling.expansion()?);
        let exactly = extra.map(|extra| sampling.by_exact_forms(&expansion, &images, extra)).transpose()?;
        let pairings = match exactly.flatten() {
            Some(pairings) => pairings,
            None => sampling.by_residues(
                &expansion,
                &images,
                &End::with_ramified(ends, curve, &self.context.work())?,
            )?,
        };
        Ok(match lift.determinant(&basis, &pairings, self.wanted)? {
            Proof::Proved(determinant) => Proof::Proved((determinant, arithmetic)),
            Proof::Short(missing) => Proof::Short(missing),
        })
    }
}
