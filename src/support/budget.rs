//! The one budget of a job: its deadline, its memory, and the hooks of its caller.
//!
//! A public call starts a budget, and every step under it is given that one. A step whose cost is known asks
//! [`Budget::afford`] before it starts. Every long loop calls [`Budget::report`], or spends from a [`Work`] meter, which does.

use super::error::{Error, ErrorKind, Result, Setting};
use super::limits;
use super::machine::{self, Reservation};
use super::progress::{Progress, Stage};
use super::work::Work;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

/// The first seconds of a job are not counted, so that whether a small job is answered does not depend on the machine's load.
pub(super) const GRACE: f64 = 0.25;
/// A job looks at the memory of the process once it has run for this many seconds.
const WATCHED: f64 = 0.02;
/// The factor by which the searches of a job grow each time that one is too short.
const PERSISTENCE: f64 = 8.0;

type ProgressHook = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;
type WarningHook = dyn Fn(&str) + Send + Sync;

/// What a caller allows.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    /// `None` refuses estimates above a day, and sets no deadline.
    pub(crate) seconds: Option<f64>,
    /// `None` follows the system.
    pub(crate) bytes: Option<u64>,
    /// What all the jobs of the process may take together, if that is less than the system allows.
    pub(crate) shared_bytes: Option<u64>,
    /// When the job began, if that was before the call.
    pub(crate) since: Option<Instant>,
    pub(crate) progress: Option<Arc<ProgressHook>>,
    pub(crate) warnings: Option<Arc<WarningHook>>,
}

impl std::fmt::Debug for Terms {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { seconds, bytes, since, .. } = self;
        f.debug_struct("Terms")
            .field("seconds", seconds)
            .field("bytes", bytes)
            .field("since", since)
            .finish_non_exhaustive()
    }
}

/// The terms of a job whose clock is running.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    terms: Terms,
    start: Instant,
    /// The bytes that earlier steps still hold.
    held: f64,
    /// The seconds of work after which one search is given up.
    search: f64,
    pricing: Pricing,
}

/// Which estimates a budget refuses.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Pricing {
    /// Those above what is left.
    Usual,
    /// Those too that are above this many seconds.
    AtMost(f64),
    Off,
}

impl Budget {
    pub(crate) fn start(terms: &Terms) -> Self {
        let start = terms.since.unwrap_or_else(Instant::now);
        Self {
            terms: terms.clone(),
            start,
            held: 0.0,
            search: limits::SEARCH_SECONDS,
            pricing: Pricing::Usual,
        }
    }

    /// For a public call that takes no options, and for nothing else. `tests/suite/layers.rs` checks that.
    pub(crate) fn usual() -> Self {
        Self::start(&Terms::default())
    }

    /// The budget for the next `rows` jobs on the same terms. If several calls were made one job, it is this one.
    pub(crate) fn renewed(&self, rows: f64) -> Self {
        match self.terms.since {
            Some(_) => self.clone(),
            None => {
                let terms =
                    Terms { seconds: self.terms.seconds.map(|each| each * rows), ..self.terms.clone() };
                Self { terms, start: Instant::now(), ..*self }
            }
        }
    }

    /// The same with no deadline, for the short steps that put together what a job has found.
    pub(crate) fn afresh(&self) -> Self {
        Self::start(&Terms { seconds: None, since: None, ..self.terms.clone() })
    }

    /// The same, which no step can renew.
    pub(crate) fn pinned(&self) -> Self {
        Self { terms: Terms { since: Some(self.start), ..self.terms.clone() }, ..*self }
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.terms.since.is_some()
    }

    /// The same for an optional step, of which no part is worth more than these `seconds`.
    pub(crate) fn at_most(&self, seconds: f64) -> Self {
        Self { pricing: Pricing::AtMost(seconds), ..self.clone() }
    }

    /// The same for planning a step that is priced later, if it is needed.
    pub(crate) fn unpriced(&self) -> Self {
        Self { pricing: Pricing::Off, ..self.clone() }
    }

    /// The same, with a `watcher` who is told of all progress, as the caller's hook is.
    pub(crate) fn watched(&self, watcher: impl Fn(Stage) + Send + Sync + 'static) -> Self {
        let hook = self.terms.progress.clone();
        let both = move |progress: Progress| {
            watcher(progress.stage);
            hook.as_ref().map_or(ControlFlow::Continue(()), |hook| hook(progress))
        };
        Self { terms: Terms { progress: Some(Arc::new(both)), ..self.terms.clone() }, ..*self }
    }

    /// What is left while these `bytes` are in use.
    pub(crate) fn holding(&self, bytes: f64) -> Self {
        Self { held: self.held + bytes, ..self.clone() }
    }

    /// The part for one of several jobs that run side by side in the memory of this one.
    pub(crate) fn shared_by(&self, jobs: usize) -> Self {
        let bytes = Some((self.memory() / jobs as f64) as u64);
        Self { terms: Terms { bytes, ..self.terms.clone() }, held: 0.0, ..*self }
    }

    /// The budget with which to start again after this failure: if a search was too short, and the caller has given the time.
    ///
    /// The searches grow step by step, so a high limit never delays what a short search would have found.
    pub(crate) fn after(&self, failure: &Error) -> Option<Self> {
        (failure.is_short_search() && self.limits_time() && self.search < self.seconds_left())
            .then(|| Self { search: PERSISTENCE * self.search, ..self.clone() })
    }

    /// The meter for one search.
    pub(crate) fn work(&self) -> Work {
        Work::new(self.clone(), self.search.min(self.seconds_left().max(GRACE)))
    }

    /// Whether the caller has set the limit on time.
    pub(crate) fn limits_time(&self) -> bool {
        self.terms.seconds.is_some()
    }

    /// Whether even a method whose memory bounds its time must be priced.
    pub(crate) fn prices_every_method(&self) -> bool {
        self.limits_time() || matches!(self.pricing, Pricing::AtMost(_))
    }

    /// Whether the memory is each job's own: the caller has set its limit, and did not make one job of all.
    pub(crate) fn has_own_memory(&self) -> bool {
        self.limits_memory() && !self.is_pinned()
    }

    /// Under the system's limit, waits until these `bytes` fit beside the other jobs of the process.
    pub(crate) fn reserve(&self, bytes: u64) -> Result<Option<Reservation>> {
        if self.limits_memory() || bytes <= machine::TRIFLE {
            Ok(None)
        } else {
            machine::reserve(bytes, self.shared_memory(), &|| self.report(Stage::Model, 0.0))
        }
    }

    fn limits_memory(&self) -> bool {
        self.terms.bytes.is_some()
    }

    fn time_limit(&self) -> f64 {
        self.terms.seconds.unwrap_or(limits::SECONDS)
    }

    pub(crate) fn seconds_left(&self) -> f64 {
        self.time_limit() - (self.start.elapsed().as_secs_f64() - GRACE).max(0.0)
    }

    fn shared_memory(&self) -> u64 {
        machine::usable().min(self.terms.shared_bytes.unwrap_or(u64::MAX))
    }

    fn memory_limit(&self) -> f64 {
        match self.terms.bytes {
            _ if self.pricing == Pricing::Off => f64::INFINITY,
            Some(u64::MAX) => f64::INFINITY,
            Some(bytes) => bytes as f64,
            None => self.shared_memory() as f64,
        }
    }

    /// The bytes that the next step may take.
    pub(crate) fn memory(&self) -> f64 {
        (self.memory_limit() - self.held).max(0.0)
    }

    /// Refuses a step that needs more `bytes` than are left. `causes` follows the figures in the message.
    pub(crate) fn afford_memory(&self, bytes: f64, causes: &str) -> Result<()> {
        let total = bytes + self.held;
        if (!self.limits_memory() && total <= machine::TRIFLE as f64) || total <= self.memory_limit() {
            return Ok(());
        }
        Err(Error::limit(format!(
            "this needs an estimated {} of memory, and the limit is {}{causes}",
            size(total),
            size(self.memory_limit())
        )))
    }

    /// The same for a step that also needs these `seconds` on one thread.
    pub(crate) fn afford(&self, seconds: f64, bytes: f64, causes: &str) -> Result<()> {
        self.afford_memory(bytes, causes)?;
        let (limit, left) = match self.pricing {
            Pricing::Usual => (self.time_limit(), self.seconds_left()),
            Pricing::AtMost(most) => (self.time_limit().min(most), self.seconds_left().min(most)),
            Pricing::Off => return Ok(()),
        };
        if seconds <= left {
            return Ok(());
        }
        self.check_deadline()?;
        let spent = if seconds > limit { String::new() } else { format!(", with {} left", duration(left)) };
        let needs = if seconds.is_finite() {
            format!("an estimated {}", duration(seconds))
        } else {
            "a step that is past the limits".into()
        };
        Err(Error::limit(format!("this needs {needs}, and the limit is {}{spent}{causes}", duration(limit)))
            .advising(Setting::MaxSeconds))
    }

    fn check_deadline(&self) -> Result<()> {
        match self.terms.seconds {
            Some(limit) if self.seconds_left() < 0.0 => {
                Err(Error::exhausted(format!("the time is up: the limit is {}", duration(limit)))
                    .advising(Setting::MaxSeconds))
            }
            _ => Ok(()),
        }
    }

    /// Tells the caller where the job stands. Ends it if the caller cancels, the time is up or the memory is full.
    pub(crate) fn report(&self, stage: Stage, fraction: f64) -> Result<()> {
        if self.terms.progress.as_ref().is_some_and(|hook| hook(Progress { stage, fraction }).is_break()) {
            return Err(Error::new(ErrorKind::Cancelled, "the computation was cancelled"));
        }
        let now = Instant::now();
        if (now - self.start).as_secs_f64() < WATCHED {
            return Ok(());
        } else if let Some(bytes) = machine::overflowing(now) {
            let message = format!("the memory is full: the process has taken {}", size(bytes as f64));
            return Err(Error::exhausted(message));
        }
        self.check_deadline()
    }

    /// Tells the caller that something is not as it was asked for.
    pub(crate) fn warn(&self, message: &str) {
        self.terms.warnings.iter().for_each(|hook| hook(message));
    }
}

pub(crate) fn duration(seconds: f64) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let (size, name) = units.into_iter().find(|unit| seconds >= 2.0 * unit.0).unwrap_or((1.0, "seconds"));
    format!("{} {name}", rounded(seconds / size))
}

fn rounded(value: f64) -> String {
    if (0.1..1e4).contains(&value) { format!("{value:.1}") } else { format!("{value:.1e}") }
}

fn size(bytes: f64) -> String {
    let units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
    let unit = ((bytes.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    format!("{} {}", rounded(bytes / 1024f64.powi(unit as i32)), units[unit])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::error::optional;
    use std::time::Duration;

    fn begun(seconds_ago: u64, limit: Option<f64>) -> Budget {
        let since = Some(Instant::now() - Duration::from_secs(seconds_ago));
        Budget::start(&Terms { seconds: limit, since, ..Terms::default() })
    }

    #[test]
    fn a_step_is_priced_against_what_is_left() {
        let budget = begun(60, Some(1000.0));
        assert_eq!(budget.afford(500.0, 0.0, ""), Ok(()));
        assert!(budget.afford(990.0, 0.0, "").unwrap_err().to_string().contains("left"));
        let small = Budget::start(&Terms { bytes: Some(1000), ..Terms::default() });
        assert!(
            small.afford_memory(600.0, "").is_ok() && small.holding(600.0).afford_memory(600.0, "").is_err()
        );
    }

    #[test]
    fn nothing_passes_over_the_deadline_or_renews_it() {
        let late = begun(60, Some(10.0));
        for budget in [late.renewed(1.0), late.unpriced(), late.shared_by(2)] {
            let error = optional(budget.work().spend(1.0, 1).map(Some)).unwrap_err();
            assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("time is up"), "{error}");
        }
    }

    #[test]
    fn only_a_limit_on_time_lengthens_the_searches() {
        let an_hour = |limit| {
            let longer = |budget: &Budget| budget.after(&budget.work().spend_seconds(3600.0).err()?);
            std::iter::successors(Some(begun(0, limit)), longer).any(|budget| budget.work().limit() > 3600.0)
        };
        assert_eq!(
            [None, Some(600.0), Some(7200.0), Some(f64::INFINITY)].map(an_hour),
            [false, false, true, true]
        );
    }
}
