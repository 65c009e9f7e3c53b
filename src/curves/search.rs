//! Finds a good model of a curve, by birational changes of coordinates over its own field.
//!
//! Every change is a bijection between dense open parts of the plane, and none may drop a component.
//! So a change needs no proof beyond the exact test that the result passes.

use super::double_cover::{DoubleCover, Normalised};
use super::model::{Model, PlaneModel};
use super::nondegenerate::{Degeneracy, Verdict};
use super::places::components;
use super::smoothness::{Singularity, edge_polynomial, torus_singularity};
use super::{Chart, Curve, Equation, NondegenerateCurve, Normalisation, plane};
use crate::algebra::bivariate::slice;
use crate::algebra::{Univariate, pairing};
use crate::geometry::{Edge, Unimodular, convex_hull, reduced_frame};
use crate::ring::{FieldElement, FiniteField, LocalRing, Random, Ring};
use crate::support::{Error, ErrorKind, Result, Work, optional, sort};
use crate::text::write;

/// How deep, and through how many equations, the search for translations goes.
const DEPTH: usize = 4;
const BREADTH: usize = 48;

/// The search for a nondegenerate model. Its caller may stop each exact test, given the simplest chart.
pub(crate) struct Search<'a> {
    admit: &'a dyn Fn(&Chart) -> Result<()>,
    work: &'a Work,
}

impl<'a> Search<'a> {
    pub(crate) fn new(work: &'a Work) -> Self {
        Self { admit: &|_| Ok(()), work }
    }

    pub(crate) fn asking(self, admit: &'a dyn Fn(&Chart) -> Result<()>) -> Self {
        Self { admit, ..self }
    }

    fn test(&self, plane_model: &PlaneModel) -> Result<Verdict<Model>> {
        let charts = Chart::candidates(&plane_model.equation().support())?;
        (self.admit)(&charts[0])?;
        super::check_size(&charts)?;
        Ok(match NondegenerateCurve::test(plane_model.field(), plane_model.equation(), &charts, self.work)? {
            Verdict::Good(curve) => Verdict::Good(plane_model.nondegenerate(curve)),
            Verdict::Degenerate(failure) => Verdict::Degenerate(failure),
        })
    }

    /// A model by monomials alone, or by the complete rules for at most three rows.
    pub(crate) fn settle(&self, plane_model: &PlaneModel) -> Result<Verdict<Model>> {
        let (field, vertices) = (plane_model.field(), convex_hull(&plane_model.equation().support()));
        require_two_variables(&plane_model.curve, self.work)?;
        match vertices.len() {
            1 => return plane_model.line("the equation is an axis").map(Verdict::Good),
            2 => return plane_model.line("the equation is a primitive binomial").map(Verdict::Good),
            _ => {}
        }
        let narrow = plane_model.in_frame(reduced_frame(&vertices));
        match narrow.equation().highest() {
            [_, 1] => {
                let [constant, linear] = [0, 1].map(|j| slice(field, narrow.equation(), 1, j));
                let common = Univariate(field).metered_gcd(&constant, &linear, self.work)?;
                components::require_constant(field, &common)?;
                plane_model.line("the equation is linear in one variable").map(Verdict::Good)
            }
            // A long double cover is simplified before anything is asked about its size.
            [width, 2] => match if width < 100 { self.test(plane_model)?.good() } else { None } {
                Some(model) => Ok(Verdict::Good(model)),
                None => match DoubleCover::normalised(field, narrow.equation(), self.work)? {
                    Normalised::Cover(cover) => self.with_cover(&narrow, cover).map(Verdict::Good),
                    Normalised::Rational => narrow.line("the double cover has genus 0").map(Verdict::Good),
                },
            },
            _ => self.test(plane_model),
        }
    }

    fn with_cover(&self, plane_model: &PlaneModel, cover: DoubleCover<'_>) -> Result<Model> {
        let verdict = self.test(&plane_model.then(cover.equation(), cover.steps))?;
        verdict.good().ok_or_else(|| Error::internal("a normalised double cover is degenerate"))
    }

    /// A model for an equation that [`settle`](Self::settle) found degenerate, by projective changes or translations.
    pub(crate) fn further(&self, plane_model: &PlaneModel, failure: &Degeneracy) -> Result<Option<Model>> {
        let failure = &self.worst(plane_model, failure)?;
        let frame = plane::smooth_frame(plane_model.field(), plane_model.equation())?;
        match frame.filter(|_| matches!(failure, Degeneracy::Edge(_))) {
            Some(frame) => self.projective(&plane_model.in_frame(frame)),
            None => self.translate(plane_model, failure, DEPTH, &mut { BREADTH }),
        }
    }

    /// A singular point in the torus comes before a failing edge. The exact test stops at such an edge, so it has not looked.
    fn worst(&self, plane_model: &PlaneModel, failure: &Degeneracy) -> Result<Degeneracy> {
        let singular = match failure {
            Degeneracy::Edge(_) => torus_singularity(plane_model.field(), plane_model.equation(), self.work)?,
            Degeneracy::Torus(_) => None,
        };
        Ok(singular.map_or_else(|| failure.clone(), Degeneracy::Torus))
    }

    /// The one with the simplest chart among this model and those that the rules for its kind of curve give.
    pub(crate) fn smallest(&self, model: Model) -> Result<Model> {
        let frame = reduced_frame(model.polygon().vertices());
        let (bottom, top) = model.polygon().extent(frame.0[1]);
        if top - bottom == 2 {
            let plane_model = model.plane_model().in_frame(frame);
            return Ok(
                match DoubleCover::normalised(plane_model.field(), plane_model.equation(), self.work)? {
                    Normalised::Cover(cover) => {
                        let cover = self.with_cover(&plane_model, cover.ramified_at_infinity(self.work)?)?;
                        // On y² = f(x) the lift commutes with the involution, so half of each function is 0.
                        let gains_parity = plane_model.field().characteristic() > 2
                            && model.nondegenerate().is_some_and(|curve| curve.symmetry() == 1);
                        if gains_parity { simpler(cover, Some(model)) } else { simpler(model, Some(cover)) }
                    }
                    _ => model,
                },
            );
        }
        let degree = (2 * model.genus()).isqrt() as i64 + 2;
        let full = Chart::candidates(&[[0, 0], [degree, 0], [0, degree]])?.remove(0);
        let frame = plane::smooth_frame(model.field(), model.equation())?
            .filter(|_| full.complexity() < complexity(&model));
        let general = frame.map(|frame| self.projective(&model.plane_model().in_frame(frame))).transpose()?;
        let model = simpler(model, general.flatten());
        let flexed = model.nondegenerate().and_then(|curve| plane::flex_at_infinity(curve, self.work));
        let flexed = flexed
            .map(|(equation, step)| self.test(&model.plane_model().then(equation, [step])))
            .transpose()?;
        Ok(simpler(model, flexed.and_then(Verdict::good)))
    }

    fn projective(&self, plane_model: &PlaneModel) -> Result<Option<Model>> {
        for (equation, step) in plane::projective_changes(plane_model.field(), plane_model.equation()) {
            if let Verdict::Good(model) = self.test(&plane_model.then(equation, [step]))? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// Tries translations that move the failure to a vertex or off the boundary, depth first.
    fn translate(
        &self,
        plane_model: &PlaneModel,
        failure: &Degeneracy,
        depth: usize,
        budget: &mut usize,
    ) -> Result<Option<Model>> {
        let mut unsettled = Vec::new();
        for plane_model in moves(plane_model, failure, self.work)? {
            if depth == 0 || *budget == 0 {
                break;
            }
            *budget -= 1;
            let verdict = self.settle(&plane_model).and_then(|verdict| match verdict {
                Verdict::Degenerate(failure) => self.worst(&plane_model, &failure).map(Verdict::Degenerate),
                good => Ok(good),
            });
            match verdict {
                Ok(Verdict::Good(model)) => return Ok(Some(model)),
                Ok(Verdict::Degenerate(failure)) => unsettled.push((plane_model, failure)),
                Err(error) if error.kind() == ErrorKind::Curve || error.is_passable() => {}
                Err(error) => return Err(error),
            }
        }
        for (plane_model, failure) in unsettled {
            if let Some(model) = self.translate(&plane_model, &failure, depth - 1, budget)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}

fn complexity(model: &Model) -> f64 {
    model.nondegenerate().map_or(f64::INFINITY, |curve| curve.chart.complexity())
}

fn simpler(model: Model, other: Option<Model>) -> Model {
    other.filter(|other| complexity(other) < complexity(&model)).unwrap_or(model)
}

fn moves(from: &PlaneModel, failure: &Degeneracy, work: &Work) -> Result<Vec<PlaneModel>> {
    let (field, f) = (from.field(), from.equation());
    Ok(match failure {
        Degeneracy::Torus(Singularity::Point(point)) => {
            from.in_frame(Unimodular::IDENTITY).translated(point.clone()).into_iter().collect()
        }
        Degeneracy::Torus(_) => Vec::new(),
        Degeneracy::Edge(edge) => {
            // Put the edge on the line x = 0, with y as its coordinate.
            let [along, across] = Unimodular::with_rows(edge.normal(), &f.support()).0;
            let plane_model =
                from.in_frame(Unimodular([across, along.map(|c| c * pairing(along, edge.step))]));
            let (polynomials, on_edge) = (Univariate(field), edge_polynomial(field, f, edge));
            let root =
                polynomials.root(&polynomials.gcd(&on_edge, &polynomials.derivative(&on_edge)), work)?;
            let mut rng = fastrand::Rng::with_seed(from.steps.len() as u64);
            let away =
                [field.one(), field.random(&mut rng), field.random(&mut rng)].map(|r| [r, field.zero()]);
            let shifts = root.map(|root| [field.zero(), root]).into_iter().chain(away);
            shifts.filter_map(|shift| plane_model.translated(shift)).collect()
        }
    })
}

/// Whether `f_y ≠ 0`.
pub(crate) fn separable(field: &FiniteField, f: &Equation) -> bool {
    f.terms().any(|([_, j], _)| j.unsigned_abs() % field.characteristic() != 0)
}

/// The monomial coordinates in which the curve is a separable cover of the `x`-line, those with the fewest rows first.
pub(crate) fn projections(plane_model: &PlaneModel) -> Vec<PlaneModel> {
    let (given, reduced) =
        (Unimodular::IDENTITY, reduced_frame(&convex_hull(&plane_model.equation().support())));
    let frames = [given, given.swapped(), reduced, reduced.swapped()];
    let distinct = (0..frames.len()).filter(|&i| !frames[..i].contains(&frames[i]));
    let mut plane_models: Vec<PlaneModel> = distinct.map(|i| plane_model.in_frame(frames[i])).collect();
    plane_models.retain(|plane_model| separable(plane_model.field(), plane_model.equation()));
    let area = |plane_model: &PlaneModel| plane_model.equation().highest().iter().product::<i64>();
    let least = plane_models.iter().map(area).min().unwrap_or(0);
    plane_models.retain(|plane_model| area(plane_model) <= 2 * least);
    sort::by_key(&mut plane_models, |plane_model| [1, 0].map(|axis| plane_model.equation().highest()[axis]));
    plane_models
}

/// The same map to the line, in coordinates that put a point at a corner of `P¹ × P¹`. A coordinate that is not given
/// is 0 or ∞ already. Each other one becomes 0, while either 0 or ∞ stays at a corner.
pub(crate) fn with_corner_at(plane_model: &PlaneModel, point: &[Option<FieldElement>; 2]) -> Vec<PlaneModel> {
    let field = plane_model.field();
    let [abscissas, ordinates] = point.each_ref().map(|coordinate| match coordinate {
        None => vec![(1, field.zero())],
        Some(value) => [(1, value.clone())]
            .into_iter()
            .chain(field.inverse(value).map(|inverse| (-1, inverse)))
            .collect(),
    });
    let mut moved = Vec::new();
    for (i, x) in &abscissas {
        for (j, y) in &ordinates {
            moved.extend(
                plane_model.in_frame(Unimodular([[*i, 0], [0, *j]])).translated([x.clone(), y.clone()]),
            );
        }
    }
    moved
}

/// The model with its places in exactly these coordinates, which are among the [`projections`].
pub(crate) fn normalise_as_given(plane_model: PlaneModel, work: &Work) -> Result<Model> {
    let curve = Normalisation::new(plane_model.field(), plane_model.equation().clone(), work)?;
    plane_model.normalised(curve.into())
}

/// The model with its places, for an equation whose polygon is no segment.
pub(crate) fn normalise(plane_model: &PlaneModel, work: &Work) -> Result<Model> {
    // If both derivatives vanish, the equation is a p-th power.
    let first = projections(plane_model).into_iter().next();
    normalise_as_given(first.ok_or_else(components::repeated_factor)?, work)
}

/// The genus, after the exact test of absolute irreducibility.
pub(crate) fn genus(plane_model: &PlaneModel, work: &Work) -> Result<usize> {
    let settled = optional(Search::new(&work.fresh()).settle(plane_model).map(Verdict::good))?;
    Ok(settled.map_or_else(|| normalise(plane_model, &work.fresh()), Ok)?.genus())
}

/// Refuses an equation whose polygon is a point or a segment, unless it is an axis or a primitive binomial.
pub(super) fn require_two_variables(curve: &Curve, work: &Work) -> Result<()> {
    match convex_hull(&curve.equation().support())[..] {
        [[1, 0] | [0, 1]] => Ok(()),
        [[0, 0]] => Err(Error::curve("the equation is a constant, so it has no solutions")),
        [_] => Err(Error::curve("the equation is a monomial: axes only, and no irreducible curve")),
        [a, b] if Edge::between(a, b).length > 1 => {
            let edge = Edge::between(a, b);
            work.euclid(edge.length as usize, curve.field().degree())?;
            Err(in_one_monomial(curve.field(), curve.equation(), &edge))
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
