//! One curve on several backends, timed stage by stage.

use super::{Plan, Solution};
use crate::curves::Curve;
use crate::methods::{BackendChoice, Context, Method, Only, Options};
use crate::ring::Backend;
use crate::support::{Error, ErrorKind, Result, Stage, locked};
use crate::weil::ZetaFunction;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The backends take turns, for this many rounds or about this long, and the best run of each counts.
const ROUNDS: usize = 7;
const ENOUGH: Duration = Duration::from_secs(1);

/// One run of a [`Plan`], with its times.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// The name of the backend.
    pub backend: &'static str,
    /// The working precision, in p-adic digits.
    pub precision: u32,
    /// The time in each stage, in the order of their first start. On several threads the stages overlap, and a
    /// stretch counts for the stage that reported last.
    pub stages: Vec<(Stage, Duration)>,
    /// The sum of those times.
    pub total: Duration,
    /// The result.
    pub zeta: ZetaFunction,
}

/// The best run on each backend. All of them gave the same zeta function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The p-adic method that they ran.
    pub method: Method,
    /// The built-in backends, narrowest first, and then the caller's own. There is at least one.
    pub timings: Vec<Timing>,
    /// The backends that were too narrow or past a limit, with the reasons.
    pub left_out: Vec<(&'static str, Error)>,
}

/// Charges each stretch of time to the stage that is under way.
struct Stopwatch {
    since: Instant,
    current: Stage,
    stages: Vec<(Stage, Duration)>,
}

impl Stopwatch {
    fn switch(&mut self, next: Stage) {
        let now = Instant::now();
        let stretch = now - std::mem::replace(&mut self.since, now);
        let stage = std::mem::replace(&mut self.current, next);
        match self.stages.iter_mut().find(|entry| entry.0 == stage) {
            Some(entry) => entry.1 += stretch,
            None => self.stages.push((stage, stretch)),
        }
    }
}

type Run<'a> = dyn Fn(&Plan, &Context) -> Result<Solution> + 'a;

fn run_on<B: Backend>(plan: &Plan, context: &Context) -> Result<Solution> {
    plan.run_with(context, Only::<B>(PhantomData))
}

impl Plan {
    /// [`run`](Self::run), with the time of each stage.
    ///
    /// # Errors
    /// As for `run`, or if the plan has no p-adic arithmetic.
    pub fn time(&self) -> Result<Timing> {
        self.timed(&self.context.renewed(), &|plan, context| plan.run_with(context, context.backend))
    }

    /// The same on the backend `B`.
    ///
    /// # Errors
    /// As for [`time`](Self::time).
    pub fn time_on<B: Backend>(&self) -> Result<Timing> {
        self.timed(&self.context.renewed(), &run_on::<B>)
    }

    fn timed(&self, context: &Context, run: &Run<'_>) -> Result<Timing> {
        let no_backend =
            || Error::curve("no p-adic arithmetic is needed here, so there is no backend to time");
        self.precision().ok_or_else(no_backend)?;
        let watch = Arc::new(Mutex::new(Stopwatch {
            since: Instant::now(),
            current: Stage::Basis,
            stages: Vec::new(),
        }));
        let shared = watch.clone();
        let switch = move |stage| locked(&shared).switch(stage);
        let solution = run(self, &context.with_budget(context.budget.watched(switch.clone())))?;
        switch(Stage::Polynomial);
        let stages = std::mem::take(&mut locked(&watch).stages);
        let (backend, precision) = solution.backend.zip(solution.precision).ok_or_else(no_backend)?;
        Ok(Timing {
            backend,
            precision,
            total: stages.iter().map(|stage| stage.1).sum(),
            stages,
            zeta: solution.zeta,
        })
    }
}

impl Comparison {
    fn new(curve: &Curve, context: &Context, own: Option<(&'static str, &Run<'_>)>) -> Result<Self> {
        let mut plan = Plan::new(curve, context)?;
        if plan.precision().is_none() {
            context
                .budget
                .warn(&format!("the method {} uses no backend, so another is timed", plan.method().name()));
            plan = Plan::new(curve, &context.with_method(Method::Cohomology))?;
        }
        let mut contestants: Vec<(&'static str, &Run<'_>)> = vec![
            (BackendChoice::Word.name(), &|plan, context| plan.run_with(context, BackendChoice::Word)),
            (BackendChoice::Fixed.name(), &|plan, context| plan.run_with(context, BackendChoice::Fixed)),
            (BackendChoice::Big.name(), &|plan, context| plan.run_with(context, BackendChoice::Big)),
            #[cfg(feature = "gmp")]
            (crate::ring::backend::Gmp::NAME, &run_on::<crate::ring::backend::Gmp>),
        ];
        contestants.extend(own);
        let (start, mut finished) = (Instant::now(), Vec::new());
        let mut comparison = Self { method: plan.method(), timings: Vec::new(), left_out: Vec::new() };
        for (name, run) in contestants {
            comparison.add(name, plan.timed(context, run))?;
            finished.extend((comparison.timings.len() > finished.len()).then_some(run));
        }
        for _ in (1..ROUNDS).take_while(|_| start.elapsed() < ENOUGH) {
            for (best, run) in comparison.timings.iter_mut().zip(&finished) {
                match plan.timed(context, run) {
                    Ok(next) if next.total < best.total => *best = next,
                    // A run that is refused takes nothing away from the earlier ones.
                    Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                    _ => {}
                }
            }
        }
        match comparison.left_out.last().filter(|_| comparison.timings.is_empty()) {
            Some((_, error)) => Err(error.clone()),
            None => Ok(comparison),
        }
    }

    fn add(&mut self, backend: &'static str, timing: Result<Timing>) -> Result<()> {
        match timing {
            Ok(timing) => match self.timings.first().filter(|first| first.zeta != timing.zeta) {
                Some(first) => {
                    return Err(Error::internal(&format!(
                        "the backends {} and {backend} disagree",
                        first.backend
                    )));
                }
                None => self.timings.push(timing),
            },
            Err(error) if error.kind() == ErrorKind::Limit => self.left_out.push((backend, error)),
            Err(error) if error.kind() == ErrorKind::Internal => {
                return Err(error.prefixed(&format!("on the backend {backend}: ")));
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

impl Curve {
    /// Times every built-in backend that holds the precision, and checks that they agree.
    ///
    /// They run the method of the options, or cohomology if that has no p-adic arithmetic. It is all one job.
    ///
    /// ```
    /// use toric_zeta::{Curve, Options};
    /// let comparison = Curve::parse("3^12", "y^2 = x^5 + a*x + 1")?.compare_backends(&Options::default())?;
    /// for timing in &comparison.timings {
    ///     println!("{}: {:?}, of which {:?}", timing.backend, timing.total, timing.stages);
    /// }
    /// assert_eq!(comparison.timings[0].backend, "word");
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`plan`](Self::plan); in genus 0; if no backend finishes; and an internal error that names a backend
    /// which fails a check or disagrees.
    pub fn compare_backends(&self, options: &Options) -> Result<Comparison> {
        options.run(&|context| Comparison::new(self, context, None))
    }

    /// The same with the backend `B` beside them.
    ///
    /// # Errors
    /// As for [`compare_backends`](Self::compare_backends).
    pub fn compare_backends_with<B: Backend>(&self, options: &Options) -> Result<Comparison> {
        options.run(&|context| Comparison::new(self, context, Some((B::NAME, &run_on::<B>))))
    }
}

/// A table in milliseconds, with a column for each backend.
impl std::fmt::Display for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut row = |name: &str, cell: &dyn Fn(&Timing) -> String| {
            write!(f, "{name:16}")?;
            self.timings.iter().try_for_each(|timing| write!(f, "{:>12}", cell(timing)))?;
            writeln!(f)
        };
        let milliseconds = |time: Duration| format!("{:.3}", 1e3 * time.as_secs_f64());
        row("backend", &|timing| timing.backend.into())?;
        row("digits", &|timing| timing.precision.to_string())?;
        let mut seen = Vec::new();
        for &(stage, _) in self.timings.iter().flat_map(|timing| &timing.stages) {
            if !seen.contains(&stage) {
                let own = |timing: &Timing| {
                    timing.stages.iter().filter(|own| own.0 == stage).map(|own| own.1).sum()
                };
                row(stage.name(), &|timing| milliseconds(own(timing)))?;
                seen.push(stage);
            }
        }
        let least = self.timings.iter().map(|timing| timing.total).min().unwrap_or_default();
        row("total, ms", &|timing| milliseconds(timing.total))?;
        row("over the best", &|timing| format!("{:.2}", timing.total.div_duration_f64(least)))?;
        self.left_out
            .iter()
            .try_for_each(|(backend, error)| writeln!(f, "{:16}{backend}: {error}", "left out"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backend_that_disagrees_is_named() {
        let compared =
            |equation| Curve::parse("7", equation).unwrap().compare_backends(&Options::default()).unwrap();
        let (mut comparison, mut other) = (compared("y^2 = x^3 + x + 1"), compared("y^2 = x^3 + 1"));
        let error = comparison.add("mine", Ok(other.timings.remove(0))).unwrap_err();
        assert!(error.kind() == ErrorKind::Internal && error.to_string().contains("word and mine disagree"));
    }
}
