//! Counting the points over the first `g` extensions. It shares no arithmetic with the p-adic methods.

pub(super) mod characters;
mod logarithms;
mod points;
pub(super) mod roots;
pub(super) mod scan;
mod survey;

use super::{
    Arithmetic, Context, Cost, Family, KnownModels, Method, Offer, Outcome, RESIDENT, RangeSolver, Reply,
    Rivals, Solver, constants,
};
use crate::curves::{Curve, Model};
use crate::geometry::{Polygon, reduced_frame};
use crate::methods::Wanted;
use crate::ring::FiniteField;
use crate::support::Result;
use crate::weil::{self, ZetaFunction};
use logarithms::KEPT_FIELD;
use num_bigint::BigInt;
use points::PointCounter;
use std::sync::Arc;

/// Counting keeps tables with an entry for each element of the largest field.
const LARGEST_FIELD: f64 = (1u64 << 26) as f64;
/// No other method takes fewer seconds, with its search for a model.
const UNRIVALLED: f64 = 2e-3;
/// The largest degree in either variable of an equation that is counted as it stands.
const SURVEYED_DEGREE: i64 = 16;

constants! {
    /// No run is shorter.
    SET_UP = 3e-5;
    /// One term of the equation on one fibre.
    TERM = 4e-9;
    /// One element of a field whose tables are kept, and of one whose tables are not.
    KEPT_ELEMENT = 5e-9;
    FRESH_ELEMENT = 4e-8;
    /// Building the tables: for an element, for its entry in one plane of the scan, and for each embedding.
    LOGARITHM = 6e-8;
    PLANE_ENTRY = 1.2e-8;
    EMBEDDING = 2e-5;
}

/// Past this many elements the tables miss the cache, and the time for each grows with this power of their number.
const CACHED_ELEMENTS: f64 = 1e6;
const MISS_EXPONENT: f64 = 0.3;
/// The smaller extensions cost this much more for each element.
const SMALLER_EXTENSIONS: f64 = 1.3;
const ELEMENT_BYTES: f64 = 17.0;

#[derive(Clone, Debug)]
pub(crate) struct ByCounting {
    model: Model,
    /// Where it came with the model.
    counter: Option<PointCounter>,
}

/// `None` past the largest field.
fn cost(field: &FiniteField, polygon: &Polygon, extensions: usize) -> Option<Cost> {
    let [width, height] =
        reduced_frame(polygon.vertices()).0.map(|row| polygon.extent(row).1 - polygon.extent(row).0);
    let (prime, digits) = (field.characteristic(), field.degree() * extensions);
    let size = Some((prime as f64).powf(digits as f64)).filter(|&size| size <= LARGEST_FIELD)?;
    let terms = (polygon.genus() + polygon.boundary_count()).max(width as usize);
    let fibre = TERM.get() * terms as f64 + roots::fastest(prime, digits, height as usize).1;
    let (tables, misses) = match size {
        size if size <= KEPT_FIELD as f64 => (KEPT_ELEMENT.get(), 1.0),
        size => (FRESH_ELEMENT.get(), (size / CACHED_ELEMENTS).powf(MISS_EXPONENT).max(1.0)),
    };
    // The smaller extensions add a geometric series.
    let all = size * (1.0 + SMALLER_EXTENSIONS / ((prime as f64).powi(field.degree() as i32) - 1.0));
    // The tables of logarithms and of the scan. Those of the smallest fields add little.
    let building = |digits: usize| {
        let is_scanned = |&degree: &usize| roots::fastest(prime, digits, degree).0 == roots::Way::Scan;
        let scanned = [width as usize, height as usize].into_iter().filter(is_scanned).max().unwrap_or(0);
        let each = LOGARITHM.get() + PLANE_ENTRY.get() * ((scan::planes(prime, digits) + 1) * scanned) as f64;
        (prime as f64).powi(digits as i32).min(KEPT_FIELD as f64) * each
    };
    let building: f64 = (1..=extensions).rev().take(4).map(|k| building(field.degree() * k)).sum();
    Some(Cost {
        seconds: SET_UP.get() + misses * all * (tables + fibre / extensions as f64),
        preparation: building + EMBEDDING.get() * (digits - 1).min(extensions) as f64,
        bytes: ELEMENT_BYTES * size + RESIDENT,
    })
}

impl ByCounting {
    fn counter(&self) -> Result<std::borrow::Cow<'_, PointCounter>> {
        Ok(match &self.counter {
            Some(counter) => std::borrow::Cow::Borrowed(counter),
            None => std::borrow::Cow::Owned(PointCounter::of_model(&self.model)?),
        })
    }
}

impl Solver for ByCounting {
    fn seconds_as_given(known: &KnownModels<'_>) -> Option<f64> {
        let extensions = if known.wanted == Wanted::Trace { 1 } else { known.model.genus().max(1) };
        cost(known.model.field(), known.model.polygon(), extensions).map(|cost| cost.seconds)
    }

    fn over_range(family: &Family<'_>) -> Option<Arc<dyn RangeSolver>> {
        Some(Arc::new(characters::CharacterSums::new(family)?))
    }

    fn at_once(curve: &Curve, context: &Context) -> Option<Offer<Self>> {
        let (field, f) = (curve.field(), curve.equation());
        let is_small = (0..2).all(|axis| f.highest()[axis] - f.lowest()[axis] <= SURVEYED_DEGREE);
        field.small_order().filter(|&q| q <= KEPT_FIELD && is_small)?;
        let polygon = Polygon::hull(&f.support()).ok().filter(|polygon| polygon.genus() > 0)?;
        let most = cost(field, &polygon, polygon.genus())
            .filter(|cost| cost.seconds < UNRIVALLED || context.method == Method::Enumerate)?;
        let (genus, counter) = survey::survey(curve, &polygon)?;
        let cost = if genus == polygon.genus() { most } else { cost(field, &polygon, genus.max(1))? };
        let cost = cost.check_given(context).ok()?;
        let model = Model::as_given(curve, polygon, genus).ok()?;
        Some(Offer { job: Self { model: model.clone(), counter: Some(counter) }, model, cost, digits: None })
    }

    fn offer(known: &KnownModels<'_>, _: Rivals) -> Result<Reply<Self>> {
        let (model, field) = (&known.model, known.model.field());
        let extensions = if known.wanted == Wanted::Trace { 1 } else { model.genus() };
        let Some(cost) = cost(field, model.polygon(), extensions) else {
            let (prime, degree) = (field.characteristic(), field.degree() * extensions);
            return Ok(Reply::Unfit(format!(
                "counting needs the field of {prime}^{degree} elements, past the limit of 2^26"
            )));
        };
        let job = Self { model: model.clone(), counter: None };
        let offer = Offer { job, model: model.clone(), cost, digits: None };
        Ok(Reply::checked(offer, Cost::check_given, known.context))
    }

    fn trace(&self, context: &Context) -> Result<BigInt> {
        let q = BigInt::from(self.model.field().order());
        let trace = &q + 1u32 - self.counter()?.count(1, 1.0, &context.budget)?;
        weil::checked_trace(trace, &q, self.model.genus())
    }

    fn run(&self, context: &Context, _: impl Arithmetic) -> Result<Outcome> {
        let (counter, genus) = (self.counter()?, self.model.genus());
        let q = counter.prime.pow(counter.degree as u32) as i64;
        let power_sum = |k: usize| {
            let points = counter.count(k, (k == genus).into(), &context.budget)?;
            Ok(BigInt::from(q.pow(k as u32) + 1 - points))
        };
        let half = weil::from_power_sums(&(1..=genus).map(power_sum).collect::<Result<Vec<BigInt>>>()?)?;
        let zeta = ZetaFunction::checked(self.model.field(), weil::completed(half, &q.into()))?;
        Ok(Outcome { zeta, arithmetic: None })
    }
}
