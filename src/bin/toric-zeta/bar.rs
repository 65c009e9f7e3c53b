//! Progress bars. That of a command that is one job shows on a terminal, once the job has taken half a second.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use toric_zeta::{Options, Progress, Stage};

/// The steps of a full bar.
const STEPS: u64 = 1000;
const DELAY: Duration = Duration::from_millis(500);

/// Where a bar goes next, from where it stands. `None` leaves it as it is.
type Position = fn(Progress, u64) -> Option<u64>;

/// The stages of a zeta function fill one bar together.
pub fn zeta(progress: Progress, before: u64) -> Option<u64> {
    let (start, share) = match progress.stage {
        Stage::Enumeration => (0.0, 1000.0),
        Stage::Residues | Stage::Recurrence => (10.0, 970.0),
        Stage::Lift => (10.0, 450.0),
        Stage::Forms => (380.0, 400.0),
        Stage::Reduction => (780.0, 200.0),
        Stage::Polynomial => (980.0, 20.0),
        _ => (0.0, 10.0),
    };
    Some(before.max((start + share * progress.fraction) as u64))
}

/// Each piece of the work on an L-function fills it once.
pub fn series(progress: Progress, _: u64) -> Option<u64> {
    matches!(progress.stage, Stage::Coefficients | Stage::Theta)
        .then_some((STEPS as f64 * progress.fraction) as u64)
}

/// Runs a `job` with options that move a bar, and then clears it.
pub fn beside<T>(options: Options, position: Position, job: impl FnOnce(&Options, &ProgressBar) -> T) -> T {
    if !io::stderr().is_terminal() {
        return job(&options, &ProgressBar::hidden());
    }
    let style = ProgressStyle::with_template("{msg:16} {wide_bar} {percent:>3}% {elapsed}");
    let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or(ProgressStyle::default_bar()));
    let (started, moved) = (Instant::now(), bar.clone());
    let hook = move |progress: Progress| {
        match (started.elapsed() > DELAY).then(|| position(progress, moved.position())) {
            Some(Some(next)) => {
                moved.set_message(progress.stage.name());
                moved.set_position(next);
            }
            Some(None) => moved.inc(0),
            None => {}
        }
        ControlFlow::Continue(())
    };
    let outcome = job(&options.progress(hook), &bar);
    bar.finish_and_clear();
    outcome
}

/// The count of the rows of a table, unless it would mix with them or nobody sees it.
pub fn rows(are_printed: bool, done: u64) -> ProgressBar {
    if !io::stderr().is_terminal() || (are_printed && io::stdout().is_terminal()) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {human_pos} rows, {per_sec} {elapsed}");
    let bar = ProgressBar::new_spinner()
        .with_style(style.unwrap_or(ProgressStyle::default_spinner()))
        .with_position(done);
    bar.with_finish(indicatif::ProgressFinish::AndClear)
}
