//! A curve under consideration, with the models that several methods ask for, each found at most once.

use super::{Context, Method, Rivals, constants};
use crate::curves::nondegenerate::{Degeneracy, Verdict};
use crate::curves::search::{self, Search};
use crate::curves::{Chart, Curve, Model, PlaneModel, standard};
use crate::geometry::Polygon;
use crate::methods::Wanted;
use crate::ring::FiniteField;
use crate::support::{Error, ErrorKind, Result, Stage, optional};
use std::cell::{Cell, OnceCell};

/// Counting that takes fewer seconds is not worth a search for the standard model.
const WORTH_A_STANDARD_MODEL: f64 = 4e-3;
/// How many projections of the canonical curve are tried. A special one has an image of lower genus.
const PROJECTIONS: usize = 4;
/// The share of another method's time that the search for a nondegenerate model may take.
const SEARCH_SHARE: f64 = 0.15;
/// The tests of a first search, while other methods have yet to make their offers. Most searches that succeed take no more.
const FIRST_TESTS: usize = 2;

pub(crate) struct KnownModels<'a> {
    pub(crate) context: &'a Context,
    /// The first model that was found. It gives the genus.
    pub(crate) model: Model,
    /// Whether the trace of Frobenius is all that is wanted.
    pub(crate) wanted: Wanted,
    /// Whether the equation is a projection of a system, and so not the user's own.
    is_projected: bool,
    /// The equation and how it is degenerate, if it is.
    degenerate: Option<(PlaneModel, Degeneracy)>,
    /// The outcome of a search that ran to its end.
    nondegenerate: OnceCell<Option<Model>>,
    normalised: OnceCell<Result<Model>>,
    /// An estimate of the seconds that the tests of a degenerate equation have taken.
    searched: Cell<f64>,
}

constants! {
    /// An exact test, for each entry of a transform and over the squared volume.
    TEST = 1.1e-6;
}

/// The seconds of an exact test that fails, for a polygon with this normalised volume.
fn test_seconds(field: &FiniteField, volume: usize) -> f64 {
    TEST.get() * (volume as f64).powi(2) * (2 * field.degree() - 1) as f64
}

impl<'a> KnownModels<'a> {
    pub(crate) fn new(curve: &Curve, context: &'a Context) -> Result<Self> {
        Self::unnamed(curve, context).map_err(|refusal| curve.with_factor_named(refusal, &context.work()))
    }

    /// The same, but a refusal names no factor.
    pub(crate) fn unnamed(curve: &Curve, context: &'a Context) -> Result<Self> {
        context.budget.report(Stage::Model, 0.0)?;
        let mut known = match curve.origin().and_then(|origin| origin.places.clone()) {
            Some(places) if places.genus < Polygon::hull(&places.equation.support())?.genus() => {
                Self::of_model(PlaneModel::new(curve).normalised(places)?, None, context)
            }
            _ => Self::of_plane_model(PlaneModel::new(curve).simplified(&context.work())?, context)?,
        };
        known.is_projected = curve.origin().is_some();
        if known.model.normalisation().is_some_and(|curve| curve.genus == 0) {
            known.model = known.model.plane_model().line("the genus is 0")?;
        }
        Ok(known)
    }

    fn of_plane_model(plane_model: PlaneModel, context: &'a Context) -> Result<Self> {
        let normalise = || search::normalise(&plane_model, &context.work());
        let (model, failure) = match Search::new(&context.work()).settle(&plane_model) {
            Ok(Verdict::Good(model)) => (model, None),
            Ok(Verdict::Degenerate(failure)) => (normalise()?, Some(failure)),
            // The polygon is too large, and the genus may yet be small.
            Err(large) if large.is_passable() => (
                normalise().map_err(|error| match error.is_passable() && !error.is_short_search() {
                    true => large,
                    false => error,
                })?,
                None,
            ),
            Err(error) => return Err(error),
        };
        Ok(Self::of_model(model, failure.map(|failure| (plane_model, failure)), context))
    }

    fn of_model(model: Model, degenerate: Option<(PlaneModel, Degeneracy)>, context: &'a Context) -> Self {
        let searched =
            degenerate.as_ref().map_or(0.0, |_| test_seconds(model.field(), model.polygon().volume()));
        Self {
            context,
            model,
            wanted: Wanted::Factor,
            is_projected: false,
            degenerate,
            nondegenerate: OnceCell::new(),
            normalised: OnceCell::new(),
            searched: Cell::new(searched),
        }
    }

    /// The same curve on its standard model, if that is smaller and is found sooner than the seconds of `counting` on this one.
    ///
    /// A method that works on any model, and is asked for by name, gets the equation as the user gave it.
    pub(crate) fn standardised(self, counting: f64) -> Result<Self> {
        let (genus, context) = (self.model.genus(), self.context);
        let is_wanted = self.is_projected || ![Method::Residues, Method::Enumerate].contains(&context.method);

        if !is_wanted
            || genus == 0
            || genus == self.model.polygon().genus()
            || counting < WORTH_A_STANDARD_MODEL
        {
            return Ok(self);
        }
        let work = context.work().within(counting);
        let search = || {
            let model = self.normalised()?;
            let Some(curve) = model.normalisation().filter(|curve| standard::may_exist(curve)) else {
                return Ok(None);
            };
            for attempt in 0..if genus > 3 { PROJECTIONS } else { 1 } {
                let Some(plane_model) = standard::model(model.plane_model(), curve, attempt, &work)? else {
                    break;
                };
                // The curve maps onto this one, so with the same genus their Jacobians are isogenous.
                match Self::of_plane_model(plane_model, context) {
                    Ok(found) if found.model.genus() == genus => return Ok(Some(found)),
                    Err(error) if error.kind() != ErrorKind::Curve => return Err(error),
                    _ => {}
                }
            }
            Ok(None)
        };
        let is_smaller = |found: &Self| found.model.polygon().genus() < self.model.polygon().genus();
        let found = optional(search())?.filter(is_smaller);
        let (wanted, searched) = (self.wanted, self.searched() + work.seconds());
        Ok(Self { wanted, searched: Cell::new(searched), ..found.unwrap_or(self) })
    }

    /// A nondegenerate model, if one is found in a share of the seconds `to_beat`, and in a few tests while methods may defer.
    pub(super) fn nondegenerate(&self, Rivals { to_beat, may_defer }: Rivals) -> Result<Option<Model>> {
        let Some((plane_model, failure)) = &self.degenerate else {
            return Ok(self.model.nondegenerate().map(|_| self.model.clone()));
        };
        if let Some(found) = self.nondegenerate.get() {
            return Ok(found.clone());
        }
        let (tests, is_cut_short) = (Cell::new(0), Cell::new(false));
        let admit = |chart: &Chart| {
            if self.searched.get() > SEARCH_SHARE * to_beat || (may_defer && tests.get() == FIRST_TESTS) {
                is_cut_short.set(true);
                return Err(Error::limit("the search for a model is not worth its time"));
            }
            tests.update(|count| count + 1);
            self.searched
                .update(|seconds| seconds + test_seconds(plane_model.field(), chart.polygon.volume()));
            Ok(())
        };
        let found = optional(Search::new(&self.context.work()).asking(&admit).further(plane_model, failure))?;
        Ok(match found {
            None if is_cut_short.get() => None,
            found => self.nondegenerate.get_or_init(|| found).clone(),
        })
    }

    /// Whether a longer search might yet find one.
    pub(super) fn may_have_nondegenerate(&self) -> bool {
        self.degenerate.is_some() && self.nondegenerate.get().is_none()
    }

    /// An estimate of the seconds spent on the search for one.
    pub(crate) fn searched(&self) -> f64 {
        self.searched.get()
    }

    /// Whether one has been found.
    pub(super) fn has_nondegenerate(&self) -> bool {
        self.model.nondegenerate().is_some() || matches!(self.nondegenerate.get(), Some(Some(_)))
    }

    /// A model with its places.
    pub(super) fn normalised(&self) -> Result<Model> {
        let find = || match self.model.normalisation() {
            Some(_) => Ok(self.model.clone()),
            None => search::normalise(self.model.plane_model(), &self.context.work()),
        };
        self.normalised.get_or_init(find).clone()
    }
}
