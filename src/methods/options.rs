//! The choices that a caller can make.

use super::Method;
use crate::support::budget::Terms;
use crate::support::progress::Progress;
use crate::support::{Budget, Error, Work};
use std::ops::ControlFlow;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

/// How each Newton step solves its linear equation. Both ways give the same cohomology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LiftKind {
    /// Divide by a derivative, for a lift that gains about `pΓ` of support for each digit.
    #[default]
    Small,
    /// The paper's lift, along the fixed direction of the Nullstellensatz cofactors. It is several times larger.
    FixedDirection,
}

/// Which built-in backend does the p-adic arithmetic. For any other, see [`Curve::zeta_on`](crate::Curve::zeta_on).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackendChoice {
    /// The narrowest that holds the precision.
    #[default]
    Auto,
    /// [`Word`](crate::backend::Word), up to 64 bits.
    Word,
    /// The narrowest of several widths of [`Fixed`](crate::backend::Fixed), up to 384 bits.
    Fixed,
    /// [`Big`](crate::backend::Big).
    Big,
}

impl BackendChoice {
    /// The lower-case name, which `parse` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Word => "word",
            Self::Fixed => "fixed",
            Self::Big => "big",
        }
    }
}

pub(crate) fn by_name<T: Copy>(
    text: &str,
    what: &str,
    choices: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, Error> {
    choices.iter().copied().find(|&choice| name(choice) == text).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&choice| name(choice)).collect();
        Error::input(format!("{text:?} is no {what}; choose from {}", names.join(", ")))
    })
}

impl FromStr for BackendChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name(text, "backend", &[Self::Auto, Self::Word, Self::Fixed, Self::Big], Self::name)
    }
}

/// Options for a computation. Threads come from the current rayon pool.
///
/// ```
/// use std::ops::ControlFlow;
/// use toric_zeta::{Curve, ErrorKind, Method, Options};
/// let options = Options::default().method(Method::Cohomology).progress(|_| ControlFlow::Break(()));
/// let stopped = Curve::parse("3^20", "y^2 = x^5 + a*x + 1")?.zeta_with(&options);
/// assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) method: Method,
    backend: BackendChoice,
    lift: LiftKind,
    extra_precision: u32,
    terms: Terms,
}

/// The choices of a job that is under way, with its budget. Every step below the public calls takes this and no
/// [`Options`], so none can run outside a budget.
#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub(crate) method: Method,
    pub(crate) backend: BackendChoice,
    pub(crate) lift: LiftKind,
    pub(crate) extra_precision: u32,
    pub(crate) budget: Budget,
}

impl Context {
    /// The meter for one search.
    pub(crate) fn work(&self) -> Work {
        self.budget.work()
    }

    pub(crate) fn with_method(&self, method: Method) -> Self {
        Self { method, ..self.clone() }
    }

    pub(crate) fn with_budget(&self, budget: Budget) -> Self {
        Self { budget, ..*self }
    }

    /// What to tell the caller if another method was asked for by name than the one that runs.
    pub(crate) fn handover(&self, runs: Method) -> Option<String> {
        (self.method != Method::Auto && self.method != runs).then(|| {
            let (asked, runs) = (self.method.name(), runs.name());
            format!(
                "the method {asked} does not apply to this curve over this field, so {runs} runs in its place"
            )
        })
    }

    /// Tells the caller so.
    pub(crate) fn announce(&self, runs: Method) {
        self.handover(runs).iter().for_each(|message| self.budget.warn(message));
    }

    /// The next job with the same options.
    pub(crate) fn renewed(&self) -> Self {
        self.with_budget(self.budget.renewed(1.0))
    }

    /// Runs `job`, and again [`after`](Budget::after) each search that was too short.
    pub(crate) fn persistently<T>(&self, job: &dyn Fn(&Self) -> Result<T, Error>) -> Result<T, Error> {
        job(self).or_else(|failure| {
            self.with_budget(self.budget.after(&failure).ok_or(failure)?).persistently(job)
        })
    }
}

impl Options {
    /// Starts the clock. Only a public call does so.
    pub(crate) fn start(&self) -> Context {
        let &Self { method, backend, lift, extra_precision, .. } = self;
        Context { method, backend, lift, extra_precision, budget: Budget::start(&self.terms) }
    }

    /// The same for several calls that are one job from now on, unless they are a part of one already.
    #[cfg(feature = "serde")]
    pub(crate) fn as_one_job(&self) -> Self {
        self.clone().since(self.terms.since.unwrap_or_else(std::time::Instant::now))
    }

    /// Starts the clock, and runs a job that may have to search.
    pub(crate) fn run<T>(&self, job: &dyn Fn(&Context) -> Result<T, Error>) -> Result<T, Error> {
        self.start().persistently(job)
    }

    /// Chooses the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Chooses the backend. It matters only to the p-adic methods.
    #[must_use]
    pub fn backend(self, backend: BackendChoice) -> Self {
        Self { backend, ..self }
    }

    /// Chooses the lift of Frobenius.
    #[must_use]
    pub fn lift(self, lift: LiftKind) -> Self {
        Self { lift, ..self }
    }

    /// Works with this many more p-adic digits than the proof needs. They all go into the checks.
    #[must_use]
    pub fn extra_precision(self, extra_precision: u32) -> Self {
        Self { extra_precision, ..self }
    }

    /// Refuses a job whose estimated memory is above this many bytes. By default, above what the
    /// process may use.
    #[must_use]
    pub fn max_memory(mut self, max_memory: u64) -> Self {
        self.terms.bytes = Some(max_memory);
        self
    }

    /// Lowers the default limit, which all the jobs of the process share: a job waits until it fits beside the others.
    /// It is for a process that a scheduler allows less than the system does.
    #[must_use]
    pub fn shared_memory(mut self, bytes: u64) -> Self {
        self.terms.shared_bytes = Some(bytes);
        self
    }

    /// Gives each job this many seconds. A step whose estimate on one thread is above what is left is refused before it
    /// starts, and the job ends when the time is up. A search for a model may take all of it, and infinity lifts every limit.
    ///
    /// A job is one call, one prime of a range, or one curve of a family; [`since`](Self::since) joins several. By
    /// default there is no deadline, a search gets a few seconds, and an estimate above a day is refused, unless the
    /// method's memory already bounds its time.
    #[must_use]
    pub fn max_seconds(mut self, max_seconds: f64) -> Self {
        self.terms.seconds = Some(max_seconds);
        self
    }

    /// Makes one job, which began at `start`, of everything that is done with these options.
    ///
    /// ```
    /// use toric_zeta::{Curve, Options};
    /// let options = Options::default().max_seconds(60.0).since(std::time::Instant::now());
    /// let curve = Curve::read_with(Some("3^5"), None, "y^2 = x^5 + a*x + 1", &options)?;
    /// assert_eq!(curve.plan(&options)?.run()?.zeta.genus(), 2); // all three within one minute
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    #[must_use]
    pub fn since(mut self, start: Instant) -> Self {
        self.terms.since = Some(start);
        self
    }

    /// Calls `hook` between steps, from any thread. `Break` ends the computation with a cancellation error.
    #[must_use]
    pub fn progress(mut self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        self.terms.progress = Some(Arc::new(hook));
        self
    }

    /// Calls `hook`, from any thread, whenever something is not done as it was asked for. A message may repeat.
    #[must_use]
    pub fn warnings(mut self, hook: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.terms.warnings = Some(Arc::new(hook));
        self
    }
}
