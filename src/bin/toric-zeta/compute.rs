//! The `compute` command.

use crate::arguments::Compute;
use crate::failure::Outcome;
use crate::formats::Format;
use crate::picture;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use toric_zeta::{Options, Progress, Stage};

/// A bar that appears once the run has taken half a second.
pub fn with_bar(options: Options, bar: ProgressBar) -> Options {
    let started = Instant::now();
    bar.set_style(
        ProgressStyle::with_template("{msg:16} {wide_bar} {percent:>3}% {elapsed}")
            .unwrap_or(ProgressStyle::default_bar()),
    );
    options.progress(move |progress: Progress| {
        let (start, share) = match progress.stage {
            Stage::Enumeration => (0.0, 1000.0),
            Stage::Residues | Stage::Recurrence => (10.0, 970.0),
            Stage::Lift => (10.0, 450.0),
            Stage::Forms => (380.0, 400.0),
            Stage::Reduction => (780.0, 200.0),
            Stage::Polynomial => (980.0, 20.0),
            _ => (0.0, 10.0),
        };
        if started.elapsed() > Duration::from_millis(500) {
            bar.set_message(progress.stage.name());
            bar.set_position(bar.position().max((start + share * progress.fraction) as u64));
        }
        ControlFlow::Continue(())
    })
}

pub fn run(arguments: &Compute) -> Outcome {
    let (curve, options, watchdog) = arguments.single.start()?;
    picture::check(arguments.svg.as_deref(), None)?;
    let bar = io::stderr().is_terminal().then(|| ProgressBar::new(1000));
    let options = bar.iter().cloned().fold(options, with_bar);
    let solution = curve.plan(&options).and_then(|plan| plan.run());
    drop(watchdog);
    bar.iter().for_each(ProgressBar::finish_and_clear);
    let solution = solution?;
    let format = if arguments.json { Format::Json } else { arguments.format };
    let printed = writeln!(io::stdout(), "{}", format.write(&solution)?);
    if let Some(path) = &arguments.svg {
        picture::write(path, None, &solution.svg(&arguments.single.equation))?;
    }
    Ok(printed?)
}
