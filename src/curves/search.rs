//! Finds a good model of a curve, by birational changes of coordinates over its own field.
//!
//! Every change is a bijection between dense open parts of the plane, and none may drop a component.
//! So a change needs no proof beyond the exact test that the result passes.

use super::chart::Chart;
use super::double_cover::{DoubleCover, Normalised};
use super::model::{Draft, Model};
use super::nondegenerate::{Degeneracy, singular_in_torus};
use super::places::{Normalisation, Work, components};
use super::smoothness::{Singularity, edge_polynomial, slice};
use super::{Curve, Equation, NondegenerateCurve, plane};
use crate::algebra::laurent::pairing;
use crate::algebra::univariate::Univariate;
use crate::geometry::polytope::{Edge, Unimodular, convex_hull, reduced_frame};
use crate::ring::{Finite, FiniteField, Ring};
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::sort;
use crate::text::write;

/// How deep, and through how many equations, the search for translations goes.
const DEPTH: usize = 4;
const BREADTH: usize = 48;

/// The outcome of an exact test.
pub(crate) enum Verdict {
    Good(Model),
    Degenerate(Degeneracy),
}

impl Verdict {
    fn good(self) -> Option<Model> {
        if let Self::Good(model) = self { Some(model) } else { None }
    }
}

/// The search for a nondegenerate model. Its caller may stop each exact test, given the simplest chart.
pub(crate) struct Search<'a> {
    admit: &'a dyn Fn(&Chart) -> Result<()>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(admit: &'a dyn Fn(&Chart) -> Result<()>) -> Self {
        Self { admit }
    }

    fn test(&self, draft: &Draft) -> Result<Verdict> {
        let charts = Chart::candidates(&draft.equation().support())?;
        (self.admit)(&charts[0])?;
        super::check_size(&charts)?;
        Ok(match NondegenerateCurve::test(draft.field(), draft.equation(), &charts)? {
            Ok(curve) => Verdict::Good(draft.nondegenerate(curve)),
            Err(failure) => Verdict::Degenerate(failure),
        })
    }

    /// A model by monomials alone, or by the complete rules for at most three rows.
    pub(crate) fn settle(&self, draft: &Draft) -> Result<Verdict> {
        let (field, vertices) = (draft.field(), convex_hull(&draft.equation().support()));
        require_two_variables(&draft.curve)?;
        match vertices.len() {
            1 => return draft.line("the equation is an axis").map(Verdict::Good),
            2 => return draft.line("the equation is a primitive binomial").map(Verdict::Good),
            _ => {}
        }
        let narrow = draft.in_frame(reduced_frame(&vertices));
        match narrow.equation().highest() {
            [_, 1] => {
                let [constant, linear] = [0, 1].map(|j| slice(field, narrow.equation(), 1, j));
                components::require_constant(field, &Univariate(field).gcd(&constant, &linear), "t")?;
                draft.line("the equation is linear in one variable").map(Verdict::Good)
            }
            // A long double cover is simplified before anything is asked about its size.
            [width, 2] => match if width < 100 { self.test(draft)?.good() } else { None } {
                Some(model) => Ok(Verdict::Good(model)),
                None => match DoubleCover::normalised(field, narrow.equation())? {
                    Normalised::Cover(cover) => self.with_cover(&narrow, cover).map(Verdict::Good),
                    Normalised::Rational => narrow.line("the double cover has genus 0").map(Verdict::Good),
                },
            },
            _ => self.test(draft),
        }
    }

    fn with_cover(&self, draft: &Draft, cover: DoubleCover<'_>) -> Result<Model> {
        let verdict = self.test(&draft.then(cover.equation(), cover.steps))?;
        verdict.good().ok_or_else(|| Error::internal("a normalised double cover is degenerate"))
    }

    /// A model for an equation that [`settle`](Self::settle) found degenerate, by projective changes or translations.
    pub(crate) fn further(&self, draft: &Draft, failure: &Degeneracy) -> Result<Option<Model>> {
        let failure = &worst(draft, failure)?;
        let frame = plane::smooth_frame(draft.field(), draft.equation())?;
        match frame.filter(|_| matches!(failure, Degeneracy::Edge(_))) {
            Some(frame) => self.projective(&draft.in_frame(frame)),
            None => self.translate(draft, failure, DEPTH, &mut { BREADTH }),
        }
    }

    /// The one with the simplest chart among this model and those that the rules for its kind of curve give.
    pub(crate) fn smallest(&self, model: Model) -> Result<Model> {
        let frame = reduced_frame(model.polygon().vertices());
        let (bottom, top) = model.polygon().extent(frame.0[1]);
        if top - bottom == 2 {
            let draft = model.draft().in_frame(frame);
            return Ok(match DoubleCover::normalised(draft.field(), draft.equation())? {
                Normalised::Cover(cover) => {
                    let cover = self.with_cover(&draft, cover.ramified_at_infinity())?;
                    // On y² = f(x) the lift commutes with the involution, so half of each function is 0.
                    let gains_parity = draft.field().characteristic() > 2
                        && draft.equation().terms().any(|term| term.0[1] == 1);
                    if gains_parity { simpler(cover, Some(model)) } else { simpler(model, Some(cover)) }
                }
                _ => model,
            });
        }
        let degree = (2 * model.genus()).isqrt() as i64 + 2;
        let full = Chart::candidates(&[[0, 0], [degree, 0], [0, degree]])?.remove(0);
        let frame = plane::smooth_frame(model.field(), model.equation())?
            .filter(|_| full.complexity() < complexity(&model));
        let general = frame.map(|frame| self.projective(&model.draft().in_frame(frame))).transpose()?;
        let model = simpler(model, general.flatten());
        let flexed = model.nondegenerate().and_then(plane::flex_at_infinity);
        let flexed =
            flexed.map(|(equation, step)| self.test(&model.draft().then(equation, [step]))).transpose()?;
        Ok(simpler(model, flexed.and_then(Verdict::good)))
    }

    fn projective(&self, draft: &Draft) -> Result<Option<Model>> {
        for (equation, step) in plane::projective_changes(draft.field(), draft.equation()) {
            if let Verdict::Good(model) = self.test(&draft.then(equation, [step]))? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// Tries translations that move the failure to a vertex or off the boundary, depth first.
    fn translate(
        &self,
        draft: &Draft,
        failure: &Degeneracy,
        depth: usize,
        budget: &mut usize,
    ) -> Result<Option<Model>> {
        let mut unsettled = Vec::new();
        for draft in moves(draft, failure) {
            if depth == 0 || *budget == 0 {
                break;
            }
            *budget -= 1;
            let verdict = self.settle(&draft).and_then(|verdict| match verdict {
                Verdict::Degenerate(failure) => worst(&draft, &failure).map(Verdict::Degenerate),
                good => Ok(good),
            });
            match verdict {
                Ok(Verdict::Good(model)) => return Ok(Some(model)),
                Ok(Verdict::Degenerate(failure)) => unsettled.push((draft, failure)),
                Err(error) if matches!(error.kind(), ErrorKind::Curve | ErrorKind::Limit) => {}
                Err(error) => return Err(error),
            }
        }
        for (draft, failure) in unsettled {
            if let Some(model) = self.translate(&draft, &failure, depth - 1, budget)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}

/// A singular point in the torus comes before a failing edge.
fn worst(draft: &Draft, failure: &Degeneracy) -> Result<Degeneracy> {
    match failure {
        Degeneracy::Edge(_) => {
            Ok(singular_in_torus(draft.field(), draft.equation())?.unwrap_or(failure.clone()))
        }
        Degeneracy::Torus(_) => Ok(failure.clone()),
    }
}

fn complexity(model: &Model) -> f64 {
    model.nondegenerate().map_or(f64::INFINITY, |curve| curve.chart.complexity())
}

fn simpler(model: Model, other: Option<Model>) -> Model {
    other.filter(|other| complexity(other) < complexity(&model)).unwrap_or(model)
}

fn moves(from: &Draft, failure: &Degeneracy) -> Vec<Draft> {
    let (field, f) = (from.field(), from.equation());
    match failure {
        Degeneracy::Torus(Singularity::Point(point)) => {
            from.in_frame(Unimodular::IDENTITY).translated(point.clone()).into_iter().collect()
        }
        Degeneracy::Torus(_) => Vec::new(),
        Degeneracy::Edge(edge) => {
            // Put the edge on the line x = 0, with y as its coordinate.
            let [along, across] = Unimodular::with_rows(edge.normal(), &f.support()).0;
            let draft = from.in_frame(Unimodular([across, along.map(|c| c * pairing(along, edge.step))]));
            let (polynomials, on_edge) = (Univariate(field), edge_polynomial(field, f, edge));
            let root = polynomials.root(&polynomials.gcd(&on_edge, &polynomials.derivative(&on_edge)));
            let mut rng = fastrand::Rng::with_seed(from.steps.len() as u64);
            let away =
                [field.one(), field.random(&mut rng), field.random(&mut rng)].map(|r| [r, field.zero()]);
            let shifts = root.map(|root| [field.zero(), root]).into_iter().chain(away);
            shifts.filter_map(|shift| draft.translated(shift)).collect()
        }
    }
}

/// Whether `f_y ≠ 0`.
pub(crate) fn separable(field: &FiniteField, f: &Equation) -> bool {
    f.terms().any(|([_, j], _)| j.unsigned_abs() % field.characteristic() != 0)
}

/// The monomial coordinates in which the curve is a separable cover of the `x`-line, those with the fewest rows first.
pub(crate) fn projections(draft: &Draft) -> Vec<Draft> {
    let (given, reduced) = (Unimodular::IDENTITY, reduced_frame(&convex_hull(&draft.equation().support())));
    let frames = [given, given.swapped(), reduced, reduced.swapped()];
    let distinct = (0..frames.len()).filter(|&i| !frames[..i].contains(&frames[i]));
    let mut drafts: Vec<Draft> = distinct.map(|i| draft.in_frame(frames[i])).collect();
    drafts.retain(|draft| separable(draft.field(), draft.equation()));
    let area = |draft: &Draft| draft.equation().highest().iter().product::<i64>();
    let least = drafts.iter().map(area).min().unwrap_or(0);
    drafts.retain(|draft| area(draft) <= 2 * least);
    sort::by_key(&mut drafts, |draft| [1, 0].map(|axis| draft.equation().highest()[axis]));
    drafts
}

/// The model with its places in exactly these coordinates, which are among the [`projections`].
pub(crate) fn normalise_as_given(draft: Draft, work: &Work<'_>) -> Result<Model> {
    let curve = Normalisation::new(draft.field(), draft.equation().clone(), work)?;
    draft.normalised(curve)
}

/// The model with its places, for an equation whose polygon is no segment.
pub(crate) fn normalise(draft: &Draft, work: &Work<'_>) -> Result<Model> {
    // If both derivatives vanish, the equation is a p-th power.
    normalise_as_given(projections(draft).into_iter().next().ok_or_else(components::repeated_factor)?, work)
}

/// Refuses an equation whose polygon is a point or a segment, unless it is an axis or a primitive binomial.
pub(super) fn require_two_variables(curve: &Curve) -> Result<()> {
    match convex_hull(&curve.equation().support())[..] {
        [[1, 0] | [0, 1]] => Ok(()),
        [[0, 0]] => Err(Error::curve("the equation is a constant, so it has no solutions")),
        [_] => Err(Error::curve("the equation is a monomial: axes only, and no irreducible curve")),
        [a, b] if Edge::between(a, b).length > 1 => {
            Err(in_one_monomial(curve.field(), curve.equation(), &Edge::between(a, b)))
        }
        _ => Ok(()),
    }
}

fn in_one_monomial(field: &FiniteField, f: &Equation, edge: &Edge) -> Error {
    let (monomial, ring, polynomial) =
        (write::monomial(edge.step), Univariate(field), edge_polynomial(field, f, edge));
    let kind = match edge.length {
        _ if !ring.is_separable(&polynomial) => "with a repeated factor",
        100.. => "reducible",
        length if ring.distinct_degrees(&polynomial)[0].0 == length as usize => "reducible over an extension",
        _ => "reducible over the field",
    };
    Error::curve(match edge.step {
        [0, _] | [_, 0] => format!(
            "the equation has only the variable {monomial}: a union of lines, {kind}, and no irreducible curve"
        ),
        _ => format!(
            "the equation is a polynomial in {monomial}: a union of curves, {kind}, and no irreducible one"
        ),
    })
}
