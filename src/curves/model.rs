//! An equation with the same smooth projective model as a given one, and how it was reached.

use super::{Curve, Equation, NondegenerateCurve, Normalisation};
use crate::algebra::LaurentRing;
use crate::geometry::{Polygon, Unimodular};
use crate::ring::{FieldElement, FiniteField, Ring};
use crate::support::Result;
use crate::text::write;
use std::sync::{Arc, OnceLock};

/// An equation with the same smooth projective model as the given one, on which a method can run.
#[derive(Clone, Debug)]
pub struct Model(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    plane_model: PlaneModel,
    polygon: Polygon,
    smoothness: Smoothness,
}

/// What is known about the points of a model.
#[derive(Debug)]
pub(crate) enum Smoothness {
    Nondegenerate(NondegenerateCurve),
    /// It may be singular, and its places there are known.
    Normalised(Arc<Normalisation>),
    /// Only its genus is known. It is tested if someone asks whether it is nondegenerate.
    Untested(usize, OnceLock<Option<NondegenerateCurve>>),
}

/// An equation on the way to a model.
#[derive(Clone, Debug)]
pub(crate) struct PlaneModel {
    pub(super) curve: Curve,
    pub(super) steps: Vec<String>,
}

/// The largest bounding box of an equation that is translated, since translation fills it.
const TRANSLATED_AREA: i64 = 1500;

impl Model {
    /// A curve as it stands, with its Newton polygon and a genus that was found elsewhere.
    pub(crate) fn as_given(curve: &Curve, mut polygon: Polygon, genus: usize) -> Result<Self> {
        let plane_model = PlaneModel::new(curve);
        if curve.equation().lowest() != [0, 0] {
            polygon = Polygon::hull(&plane_model.equation().support())?;
        }
        Ok(plane_model.of_genus(polygon, genus))
    }

    /// The equation of the model.
    pub fn curve(&self) -> &Curve {
        &self.0.plane_model.curve
    }

    /// The changes that lead from the given equation to this one, in order, in words.
    pub fn steps(&self) -> &[String] {
        &self.0.plane_model.steps
    }

    /// The Newton polygon of the model.
    ///
    /// A nondegenerate model is smooth in the polygon's toric surface, and the interior points count its genus.
    /// Any other model may be singular there, and then its genus is smaller.
    pub fn polygon(&self) -> &Polygon {
        &self.0.polygon
    }

    /// The genus of the smooth projective curve.
    pub fn genus(&self) -> usize {
        match self.smoothness() {
            Smoothness::Nondegenerate(curve) => curve.genus(),
            Smoothness::Normalised(curve) => curve.genus,
            Smoothness::Untested(genus, _) => *genus,
        }
    }

    /// The model as a nondegenerate curve. `None` for one that is degenerate, or is treated through its places.
    pub fn nondegenerate(&self) -> Option<&NondegenerateCurve> {
        match self.smoothness() {
            Smoothness::Nondegenerate(curve) => Some(curve),
            Smoothness::Normalised(_) => None,
            Smoothness::Untested(_, tested) => {
                tested.get_or_init(|| NondegenerateCurve::new(self.curve()).ok()).as_ref()
            }
        }
    }

    /// The model with its places, if it is treated through them.
    pub(crate) fn normalisation(&self) -> Option<&Arc<Normalisation>> {
        match self.smoothness() {
            Smoothness::Normalised(curve) => Some(curve),
            _ => None,
        }
    }

    pub(crate) fn smoothness(&self) -> &Smoothness {
        &self.0.smoothness
    }

    pub(crate) fn field(&self) -> &FiniteField {
        self.curve().field()
    }

    pub(crate) fn equation(&self) -> &Equation {
        self.curve().equation()
    }

    pub(crate) fn plane_model(&self) -> &PlaneModel {
        &self.0.plane_model
    }
}

impl PlaneModel {
    /// The equation of a curve, without its monomial factor.
    pub(crate) fn new(curve: &Curve) -> Self {
        let steps = curve.origin.as_ref().map_or(Vec::new(), |origin| origin.steps.clone());
        let (given, f) = (Self { curve: curve.clone(), steps }, curve.equation());
        if f.terms().len() == 1 || f.lowest() == [0, 0] || f.lowest().iter().any(|&low| low < 0) {
            return given;
        }
        let step = format!("leave out the factor {}, a unit on the torus", write::monomial(f.lowest()));
        given.then(f.cleared(), [step])
    }

    pub(crate) fn field(&self) -> &FiniteField {
        &self.curve.field
    }

    pub(crate) fn equation(&self) -> &Equation {
        &self.curve.equation
    }

    pub(super) fn then(&self, equation: Equation, steps: impl IntoIterator<Item = String>) -> Self {
        let curve =
            Curve { field: self.curve.field.clone(), equation, origin: None, warnings: Default::default() };
        Self { curve, steps: self.steps.iter().cloned().chain(steps).collect() }
    }

    pub(crate) fn in_frame(&self, frame: Unimodular) -> Self {
        self.then(self.curve.equation.moved(|exponent| frame.apply(exponent)).cleared(), monomial_step(frame))
    }

    pub(super) fn nondegenerate(&self, curve: NondegenerateCurve) -> Model {
        let plane_model = self.then(curve.equation().clone(), monomial_step(curve.chart.frame));
        Model(Arc::new(Parts {
            plane_model,
            polygon: curve.polygon().clone(),
            smoothness: Smoothness::Nondegenerate(curve),
        }))
    }

    pub(crate) fn normalised(self, curve: Arc<Normalisation>) -> Result<Model> {
        let polygon = Polygon::hull(&self.equation().support())?;
        Ok(Model(Arc::new(Parts { plane_model: self, polygon, smoothness: Smoothness::Normalised(curve) })))
    }

    fn of_genus(self, polygon: Polygon, genus: usize) -> Model {
        Model(Arc::new(Parts {
            plane_model: self,
            polygon,
            smoothness: Smoothness::Untested(genus, OnceLock::new()),
        }))
    }

    /// The model for a curve that is known to be rational.
    pub(crate) fn line(&self, reason: &str) -> Result<Model> {
        let line =
            LaurentRing::new(self.curve.field.clone()).with_integers([([0, 0], 1), ([1, 0], 1), ([0, 1], 1)]);
        let plane_model = self.then(line, [format!("{reason}, so the curve is birational to a line")]);
        Ok(plane_model.of_genus(Polygon::hull(&[[0, 0], [1, 0], [0, 1]])?, 0))
    }

    /// `None` if the shift is zero, the result is too large, or a component would become an axis.
    pub(crate) fn translated(&self, shift: [FieldElement; 2]) -> Option<Self> {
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
