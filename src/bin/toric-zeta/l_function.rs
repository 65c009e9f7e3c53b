//! The `l-function` command.

use crate::arguments::{Series, SeriesFormat};
use crate::failure::{Outcome, flag};
use crate::picture;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use toric_zeta::euler::Listing;
use toric_zeta::{Options, Progress, RationalCurve, Stage};

/// The steps of a full bar.
const STEPS: u64 = 1000;
/// A picture shows at least this many zeros.
const PICTURED_ZEROS: usize = 3;

/// A bar that appears after half a second, and fills once for each piece of the work.
fn with_bar(options: Options, bar: ProgressBar) -> Options {
    let (started, style) =
        (Instant::now(), ProgressStyle::with_template("{msg:16} {wide_bar} {percent:>3}% {elapsed}"));
    bar.set_style(style.unwrap_or(ProgressStyle::default_bar()));
    options.progress(move |progress: Progress| {
        if started.elapsed() > Duration::from_millis(500) {
            if matches!(progress.stage, Stage::Coefficients | Stage::Theta) {
                bar.set_message(progress.stage.name());
                bar.set_position((STEPS as f64 * progress.fraction) as u64);
            } else {
                bar.inc(0);
            }
        }
        ControlFlow::Continue(())
    })
}

/// Prints a report as text or as JSON. Beside code for another program, it goes to standard error.
fn print(
    report: &(impl std::fmt::Display + serde::Serialize),
    format: SeriesFormat,
    bar: &ProgressBar,
) -> Outcome {
    bar.suspend(|| match format {
        SeriesFormat::Json => {
            Ok(writeln!(io::stdout(), "{}", serde_json::to_string(report).map_err(io::Error::from)?)?)
        }
        SeriesFormat::Text => Ok(write!(io::stdout(), "{report}")?),
        _ => Ok(write!(io::stderr(), "{report}")?),
    })
}

/// Whatever is known when a step fails is printed before the failure.
fn answer(arguments: &Series, start: Instant, options: &Options, bar: &ProgressBar) -> Outcome {
    let format = if arguments.json { SeriesFormat::Json } else { arguments.format };
    let watchdog = arguments.work.watchdog(start);
    let found =
        RationalCurve::read(arguments.over.as_deref(), &arguments.equation, options)?.try_l_function(options);
    drop(watchdog);
    let function = match found {
        Ok(function) => function,
        Err(unfinished) => {
            let unfinished = unfinished.worded(flag);
            return print(&unfinished, format, bar).and(Err(unfinished.error().clone().into()));
        }
    };
    let program = match format {
        SeriesFormat::Gp => Some(Listing::Gp),
        SeriesFormat::Sage => Some(Listing::Sage),
        SeriesFormat::Magma => Some(Listing::Magma),
        SeriesFormat::Text | SeriesFormat::Json => None,
    };
    if let Some(program) = program {
        match function.script(program, arguments.coefficients) {
            Ok(script) => bar.suspend(|| writeln!(io::stdout(), "{script}"))?,
            Err(error) => return print(&function.summary(&[], &[]), format, bar).and(Err(error.into())),
        }
    } else {
        let (zeros, coefficients) =
            (function.zeros(arguments.zeros), function.coefficients(arguments.coefficients.unwrap_or(0)));
        let summary = function
            .summary(zeros.as_deref().unwrap_or_default(), coefficients.as_deref().unwrap_or_default());
        if let Some(error) = zeros.as_ref().err().or(coefficients.as_ref().err()) {
            return print(&summary.refused(&error.clone().worded(flag)), format, bar)
                .and(Err(error.clone().into()));
        }
        print(&summary, format, bar)?;
    }
    match &arguments.svg {
        Some(path) => picture::write(
            path,
            None,
            &function.svg(&arguments.equation, arguments.zeros.max(PICTURED_ZEROS))?,
        ),
        None => Ok(()),
    }
}

pub fn run(arguments: &Series) -> Outcome {
    arguments.work.start()?;
    picture::check(arguments.svg.as_deref(), None)?;
    let shown = io::stderr().is_terminal().then(|| ProgressBar::new(STEPS));
    let start = Instant::now();
    let options = shown.iter().cloned().fold(arguments.work.one_job(start), with_bar);
    let bar = shown.unwrap_or_else(ProgressBar::hidden);
    let outcome = answer(arguments, start, &options, &bar);
    bar.finish_and_clear();
    outcome
}
