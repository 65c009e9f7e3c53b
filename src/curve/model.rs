//! Finds a good model of a curve, by birational changes of coordinates over its own field.
//!
//! Every change is a bijection between dense open parts of the plane, and none may drop a component.
//! So a change needs no proof beyond the exact test that the result passes.

use super::chart::Chart;
use super::double_cover::DoubleCover;
use super::nondegenerate::{Degeneracy, singular_in_torus};
use super::smoothness::{Singularity, edge_polynomial, slice};
use super::{Curve, Equation, NondegenerateCurve, plane};
use crate::cohomology::precision::forecast;
use crate::cohomology::{Goal, Route};
use crate::cost::Cost;
use crate::error::{Error, ErrorKind, Result};
use crate::laurent::{LaurentRing, pairing};
use crate::monitor::Stage;
use crate::options::{Method, Options};
use crate::polytope::{Edge, Polygon, Unimodular, convex_hull, reduced_frame};
use crate::ring::{FieldElement, FiniteField, Ring};
use crate::text::write;
use crate::univariate::Univariate;

/// An equation with the same smooth projective model as the given one, on which a method can run.
#[derive(Clone, Debug)]
pub struct Model {
    curve: Curve,
    polygon: Polygon,
    nondegenerate: Option<NondegenerateCurve>,
    steps: Vec<String>,
}

/// An equation on the way to a model.
#[derive(Clone)]
struct Draft {
    curve: Curve,
    steps: Vec<String>,
}

/// How deep, and through how many equations, the search for translations goes.
const SEARCH: (usize, usize) = (4, 48);
/// The largest bounding box of an equation that is translated, since translation fills it.
const TRANSLATED_AREA: i64 = 1500;

impl Model {
    /// The equation of the model.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The changes that lead from the given equation to this one, in order, in words.
    pub fn steps(&self) -> &[String] {
        &self.steps
    }

    /// The polygon in whose toric surface the model is smooth.
    pub fn polygon(&self) -> &Polygon {
        &self.polygon
    }

    /// The genus.
    pub fn genus(&self) -> usize {
        self.polygon.genus()
    }

    /// The model as a nondegenerate curve. `None` for a smooth plane curve whose points are to be counted.
    pub fn nondegenerate(&self) -> Option<&NondegenerateCurve> {
        self.nondegenerate.as_ref()
    }

    pub(crate) fn field(&self) -> &FiniteField {
        self.curve.field()
    }

    pub(crate) fn equation(&self) -> &Equation {
        self.curve.equation()
    }

    pub(crate) fn find(curve: &Curve, options: &Options) -> Result<Self> {
        let (field, f) = (curve.field(), curve.equation());
        let mut draft = Draft { curve: curve.clone(), steps: Vec::new() };
        if f.terms().len() > 1 && f.lowest() != [0, 0] && f.lowest().iter().all(|&low| low >= 0) {
            draft
                .steps
                .push(format!("leave out the factor {}, a unit on the torus", write::monomial(f.lowest())));
        }
        let failure = match draft.settle(options)? {
            Ok(model) => return Ok(model),
            Err(failure) => failure,
        };
        if let Some(model) = draft.as_plane_curve(&failure, options)? {
            return Ok(model);
        }
        draft.search(&failure, SEARCH.0, &mut { SEARCH.1 }, options)?.ok_or_else(|| {
            let hopeless = matches!(failure, Degeneracy::Torus(Singularity::RepeatedFactor));
            Error::curve(
                failure.describe(field, f) + if hopeless { "" } else { ", and no good model was found" },
            )
        })
    }

    /// The cheapest for the cohomology among this model and those that the rules for its kind of curve give.
    pub(crate) fn improved(self, options: &Options) -> Result<Self> {
        let frame = reduced_frame(self.polygon.vertices());
        let (bottom, top) = self.polygon.extent(frame.0[1]);
        if top - bottom == 2 {
            let draft = self.draft().in_frame(frame);
            let Some(cover) = DoubleCover::normalised(draft.curve.field(), draft.curve.equation())? else {
                return Ok(self);
            };
            return Ok(self.or_cheaper(Some(draft.with_cover(cover.ramified_at_infinity(), options)?)));
        }
        let degree = (2 * self.genus()).isqrt() as i64 + 2;
        let full = Chart::candidates(&[[0, 0], [degree, 0], [0, degree]])?.remove(0);
        let frame = plane::smooth_frame(self.field(), self.equation())?.filter(|_| full.cost() < self.cost());
        let general =
            frame.map(|frame| self.draft().in_frame(frame).projective_search(options)).transpose()?;
        let model = self.or_cheaper(general.flatten());
        let flexed = model.nondegenerate().and_then(plane::flex_at_infinity);
        let flexed =
            flexed.map(|(equation, step)| model.draft().then(equation, [step]).test(options)).transpose()?;
        Ok(model.or_cheaper(flexed.and_then(std::result::Result::ok)))
    }

    fn draft(&self) -> Draft {
        Draft { curve: self.curve.clone(), steps: self.steps.clone() }
    }

    fn cost(&self) -> f64 {
        self.nondegenerate.as_ref().map_or(f64::INFINITY, |curve| curve.chart.cost())
    }

    fn or_cheaper(self, other: Option<Self>) -> Self {
        other.filter(|other| other.cost() < self.cost()).unwrap_or(self)
    }
}

impl Draft {
    fn then(&self, equation: Equation, steps: impl IntoIterator<Item = String>) -> Self {
        let curve = Curve { field: self.curve.field.clone(), equation };
        Self { curve, steps: self.steps.iter().cloned().chain(steps).collect() }
    }

    fn in_frame(&self, frame: Unimodular) -> Self {
        self.then(self.curve.equation.moved(|exponent| frame.apply(exponent)).cleared(), monomial_step(frame))
    }

    fn finish(&self, curve: NondegenerateCurve) -> Model {
        let Self { curve: plain, steps } =
            self.then(curve.equation().clone(), monomial_step(curve.chart.frame));
        Model { curve: plain, polygon: curve.polygon().clone(), nondegenerate: Some(curve), steps }
    }

    /// The model for a curve that is known to be rational.
    fn line(&self, reason: &str) -> Result<Model> {
        let line =
            LaurentRing::new(self.curve.field.clone()).with_integers([([0, 0], 1), ([1, 0], 1), ([0, 1], 1)]);
        let draft = self.then(line, [format!("{reason}, so the curve is birational to a line")]);
        Ok(draft.finish(NondegenerateCurve::new(&draft.curve)?))
    }

    fn test(&self, options: &Options) -> Result<std::result::Result<Model, Degeneracy>> {
        options.monitor.report(Stage::Model, 0.0)?;
        let (field, f) = (self.curve.field(), self.curve.equation());
        let charts = Chart::candidates(&f.support())?;
        // For a large polygon the test is slow too, so refuse before it.
        if charts[0].genus() > 100 {
            let digits = crate::zeta::weil::digits_needed(field, charts[0].genus());
            let goal = Goal { digits, route: Route::Tight };
            Cost::of_cohomology(field, &charts[0], forecast(&charts[0], field.characteristic(), goal))
                .check(options)?;
        }
        super::check_size(&charts)?;
        Ok(NondegenerateCurve::test(field, f, &charts)?.map(|curve| self.finish(curve)))
    }

    /// A model by monomials alone, or by the complete rules for at most three rows.
    fn settle(&self, options: &Options) -> Result<std::result::Result<Model, Degeneracy>> {
        let (field, f) = (self.curve.field(), self.curve.equation());
        let (vertices, polynomials) = (convex_hull(&f.support()), Univariate(field));
        match vertices[..] {
            [[1, 0] | [0, 1]] => return self.line("the equation is an axis").map(Ok),
            [[0, 0]] => return Err(Error::curve("the equation is a constant, so it has no solutions")),
            [_] => {
                return Err(Error::curve("the equation is a monomial: axes only, and no irreducible curve"));
            }
            [a, b] if Edge::between(a, b).length == 1 => {
                return self.line("the equation is a primitive binomial").map(Ok);
            }
            [a, b] => return Err(in_one_monomial(field, f, &Edge::between(a, b))),
            _ => {}
        }
        let narrow = self.in_frame(reduced_frame(&vertices));
        let rows = narrow.curve.equation.highest()[1];
        if rows == 1 {
            let [constant, linear] = [0, 1].map(|j| slice(field, &narrow.curve.equation, 1, j));
            super::double_cover::require_coprime(&polynomials.gcd(&constant, &linear))?;
            return self.line("the equation is linear in one variable").map(Ok);
        }
        Ok(match self.test(options)? {
            Ok(model) => Ok(model),
            Err(_) if rows == 2 => Ok(match DoubleCover::normalised(field, &narrow.curve.equation)? {
                Some(cover) => narrow.with_cover(cover, options)?,
                None => narrow.line("the double cover has genus 0")?,
            }),
            Err(Degeneracy::Edge(edge)) => {
                Err(singular_in_torus(field, f)?.unwrap_or(Degeneracy::Edge(edge)))
            }
            Err(failure) => Err(failure),
        })
    }

    fn with_cover(&self, cover: DoubleCover<'_>, options: &Options) -> Result<Model> {
        self.then(cover.equation(), cover.steps)
            .test(options)?
            .map_err(|_| Error::internal("a normalised double cover is degenerate"))
    }

    /// For a smooth plane curve, a projective change, or else the curve itself for counting.
    fn as_plane_curve(&self, failure: &Degeneracy, options: &Options) -> Result<Option<Model>> {
        let (field, f) = (self.curve.field(), self.curve.equation());
        let Some(frame) = plane::smooth_frame(field, f)?.filter(|_| matches!(failure, Degeneracy::Edge(_)))
        else {
            return Ok(None);
        };
        let draft = self.in_frame(frame);
        let degree = plane::degree(&draft.curve.equation);
        let polygon = Polygon::hull(&[[0, 0], [degree, 0], [0, degree]])?;
        let is_tiny = field
            .small_order()
            .and_then(|q| q.checked_pow(polygon.genus() as u32))
            .is_some_and(|size| size <= 4096);
        let will_count = options.method == Method::Enumerate || (options.method == Method::Auto && is_tiny);
        let found = if will_count { None } else { draft.projective_search(options)? };
        Ok(found.or(Some(Model { curve: draft.curve, polygon, nondegenerate: None, steps: draft.steps })))
    }

    fn projective_search(&self, options: &Options) -> Result<Option<Model>> {
        for (equation, step) in plane::projective_changes(self.curve.field(), self.curve.equation()) {
            if let Ok(model) = self.then(equation, [step]).test(options)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// Tries translations that move the failure to a vertex or off the boundary, depth first.
    fn search(
        &self,
        failure: &Degeneracy,
        depth: usize,
        budget: &mut usize,
        options: &Options,
    ) -> Result<Option<Model>> {
        let mut unsettled = Vec::new();
        for draft in self.moves(failure) {
            if depth == 0 || *budget == 0 {
                break;
            }
            *budget -= 1;
            match draft.settle(options) {
                Ok(Ok(model)) => return Ok(Some(model)),
                Ok(Err(failure)) => unsettled.push((draft, failure)),
                Err(error) if matches!(error.kind(), ErrorKind::Curve | ErrorKind::Limit) => {}
                Err(error) => return Err(error),
            }
        }
        for (draft, failure) in unsettled {
            if let Some(model) = draft.search(&failure, depth - 1, budget, options)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    fn moves(&self, failure: &Degeneracy) -> Vec<Self> {
        let (field, f) = (self.curve.field(), self.curve.equation());
        match failure {
            Degeneracy::Torus(Singularity::Point(point)) => {
                self.in_frame(Unimodular::IDENTITY).translated(point.clone()).into_iter().collect()
            }
            Degeneracy::Torus(_) => Vec::new(),
            Degeneracy::Edge(edge) => {
                // Put the edge on the line x = 0, with y as its coordinate.
                let [along, across] = Unimodular::with_rows(edge.normal(), &f.support()).0;
                let draft = self.in_frame(Unimodular([across, along.map(|c| c * pairing(along, edge.step))]));
                let (polynomials, on_edge) = (Univariate(field), edge_polynomial(field, f, edge));
                let root = polynomials.root(&polynomials.gcd(&on_edge, &polynomials.derivative(&on_edge)));
                let mut rng = fastrand::Rng::with_seed(self.steps.len() as u64);
                let away =
                    [field.one(), field.random(&mut rng), field.random(&mut rng)].map(|r| [r, field.zero()]);
                let shifts = root.map(|root| [field.zero(), root]).into_iter().chain(away);
                shifts.filter_map(|shift| draft.translated(shift)).collect()
            }
        }
    }

    /// `None` if the shift is zero, the result is too large, or a component would become an axis.
    fn translated(&self, shift: [FieldElement; 2]) -> Option<Self> {
        let (field, f) = (self.curve.field(), self.curve.equation());
        let ([columns, rows], ring) = (f.highest(), LaurentRing::new(field.clone()));
        if (columns + 1) * (rows + 1) > TRANSLATED_AREA || shift.iter().all(|c| field.is_zero(c)) {
            return None;
        }
        let images = [0, 1]
            .map(|i| ring.polynomial([([1 - i as i64, i as i64], field.one()), ([0, 0], shift[i].clone())]));
        let moved = ring.substitute(f, &images);
        let step = format!(
            "substitute ({}, {}) for (x, y)",
            write::equation(&images[0]),
            write::equation(&images[1])
        );
        (moved.lowest() == [0, 0]).then(|| self.then(moved, [step]))
    }
}

fn monomial_step(frame: Unimodular) -> Option<String> {
    let [x, y] = [[1, 0], [0, 1]].map(|variable| write::monomial(frame.apply(variable)));
    (frame != Unimodular::IDENTITY).then(|| format!("substitute ({x}, {y}) for (x, y)"))
}

fn in_one_monomial(field: &FiniteField, f: &Equation, edge: &Edge) -> Error {
    let monomial = write::monomial(edge.step);
    let repeated = if Univariate(field).is_separable(&edge_polynomial(field, f, edge)) {
        ""
    } else {
        ", with a repeated factor"
    };
    Error::curve(match edge.step {
        [0, _] | [_, 0] => format!(
            "the equation has only the variable {monomial}{repeated}: a union of lines, and no irreducible curve"
        ),
        _ => format!(
            "the equation is a polynomial in {monomial}{repeated}: a union of curves, and no irreducible one"
        ),
    })
}
