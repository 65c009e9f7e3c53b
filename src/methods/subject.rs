//! A curve under consideration, with the models that several methods ask for, each found at most once.

use super::cohomology;
use super::options::Options;
use crate::curves::chart::Chart;
use crate::curves::nondegenerate::Degeneracy;
use crate::curves::places::Work;
use crate::curves::search::{self, Search, Verdict};
use crate::curves::{Curve, Draft, Model};
use crate::ring::FiniteField;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::monitor::Stage;
use std::cell::{Cell, OnceCell};

/// Up to this genus, a singular equation is searched for a nondegenerate model at once: that is quick and often succeeds.
const SEARCHED_FIRST: usize = 2;
/// But over a field up to this size, such a curve is counted sooner.
const COUNTED_SOONER: u64 = 128;
/// The share of another method's time that the search for a nondegenerate model may take.
const SEARCH_SHARE: f64 = 0.15;
/// The tests of a search in haste. Most searches that succeed take no more.
const HASTY_TESTS: usize = 2;

pub(crate) struct Subject<'a> {
    pub(crate) options: &'a Options,
    /// The first model that was found. It gives the genus.
    pub(crate) model: Model,
    /// Whether the trace of Frobenius is all that is wanted.
    pub(crate) only_trace: bool,
    /// Whether a method may still answer [`Reply::Later`](super::Reply).
    pub(crate) may_defer: Cell<bool>,
    /// The equation and how it is degenerate, if it is.
    degenerate: Option<(Draft, Degeneracy)>,
    /// The outcome of a search that ran to its end.
    nondegenerate: OnceCell<Option<Model>>,
    normalised: OnceCell<Result<Model>>,
    /// An estimate of the seconds that the tests of a degenerate equation have taken.
    searched: Cell<f64>,
}

/// The seconds of an exact test that fails, for a polygon with this normalised volume.
fn test_seconds(field: &FiniteField, volume: usize) -> f64 {
    1.1e-6 * (volume as f64).powi(2) * (2 * field.degree() - 1) as f64
}

/// What a search asks before each exact test: it may be cancelled, and a large polygon is priced first, since its
/// test is slow too.
pub(super) fn admission<'a>(
    field: &'a FiniteField,
    options: &'a Options,
) -> impl Fn(&Chart) -> Result<()> + 'a {
    move |chart| {
        options.monitor.report(Stage::Model, 0.0)?;
        if chart.genus() > 100 { cohomology::admit(field, chart, options) } else { Ok(()) }
    }
}

/// Runs a search for places, which the options may cancel.
pub(super) fn searching<T>(options: &Options, search: impl FnOnce(&Work<'_>) -> Result<T>) -> Result<T> {
    search(&Work::new(&|| options.monitor.report(Stage::Model, 0.0)))
}

impl<'a> Subject<'a> {
    pub(crate) fn new(curve: &Curve, options: &'a Options) -> Result<Self> {
        options.monitor.report(Stage::Model, 0.0)?;
        let draft = Draft::new(curve).simplified();
        let normalise = || searching(options, |work| search::normalise(&draft, work));
        let (model, failure) = match Search::new(&admission(curve.field(), options)).settle(&draft) {
            Ok(Verdict::Good(model)) => (model, None),
            Ok(Verdict::Degenerate(failure)) => (normalise()?, Some(failure)),
            // The polygon is too large, and the genus may yet be small.
            Err(large) if large.kind() == ErrorKind::Limit => (
                normalise().map_err(|error| if error.kind() == ErrorKind::Limit { large } else { error })?,
                None,
            ),
            Err(error) => return Err(error),
        };
        let searched =
            failure.as_ref().map_or(0.0, |_| test_seconds(curve.field(), model.polygon().volume()));
        let degenerate = failure.map(|failure| (draft, failure));
        let mut subject = Self {
            options,
            model,
            only_trace: false,
            may_defer: Cell::new(false),
            degenerate,
            nondegenerate: OnceCell::new(),
            normalised: OnceCell::new(),
            searched: Cell::new(searched),
        };
        if subject.model.normalisation().is_some_and(|curve| curve.genus == 0) {
            subject.model = subject.model.draft().line("the genus is 0")?;
        } else if subject.model.normalisation().is_some_and(|curve| curve.genus <= SEARCHED_FIRST)
            && curve.field().small_order().is_none_or(|q| q > COUNTED_SOONER)
        {
            subject.normalised = Ok(subject.model.clone()).into();
            subject.model = subject.nondegenerate(f64::INFINITY)?.unwrap_or(subject.model);
        }
        Ok(subject)
    }

    /// A nondegenerate model, if one is found in a share of the seconds `to_beat`, and in haste while methods may defer.
    pub(super) fn nondegenerate(&self, to_beat: f64) -> Result<Option<Model>> {
        let Some((draft, failure)) = &self.degenerate else {
            return Ok(self.model.nondegenerate().map(|_| self.model.clone()));
        };
        if let Some(found) = self.nondegenerate.get() {
            return Ok(found.clone());
        }
        let (tests, is_cut_short) = (Cell::new(0), Cell::new(false));
        let admit = |chart: &Chart| {
            if self.searched.get() > SEARCH_SHARE * to_beat
                || (self.may_defer.get() && tests.get() == HASTY_TESTS)
            {
                is_cut_short.set(true);
                return Err(Error::limit("the search for a model is not worth its time"));
            }
            tests.update(|count| count + 1);
            self.searched.update(|seconds| seconds + test_seconds(draft.field(), chart.polygon.volume()));
            admission(draft.field(), self.options)(chart)
        };
        let found = match Search::new(&admit).further(draft, failure) {
            Err(error) if error.kind() == ErrorKind::Limit => None,
            found => found?,
        };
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
            None => searching(self.options, |work| search::normalise(self.model.draft(), work)),
        };
        self.normalised.get_or_init(find).clone()
    }
}
