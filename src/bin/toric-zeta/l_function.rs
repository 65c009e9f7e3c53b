//! The `l-function` command.

use crate::arguments::{Report, Series};
use crate::failure::{Outcome, flag};
use crate::watchdog::Watchdog;
use crate::{bar, picture};
use indicatif::ProgressBar;
use std::io::{self, Write};
use toric_zeta::Options;

/// A picture shows at least this many zeros.
const PICTURED_ZEROS: usize = 3;

/// Prints a report as text or as JSON. Beside code for another program, it goes to standard error.
pub fn print(
    report: &(impl std::fmt::Display + serde::Serialize),
    format: Report,
    bar: &ProgressBar,
) -> Outcome {
    bar.suspend(|| match format {
        Report::Json => {
            Ok(writeln!(io::stdout(), "{}", serde_json::to_string(report).map_err(io::Error::from)?)?)
        }
        Report::Text => Ok(write!(io::stdout(), "{report}")?),
        _ => Ok(write!(io::stderr(), "{report}")?),
    })
}

/// Whatever is known when a step fails is printed before the failure.
fn answer(arguments: &Series, watchdog: Option<Watchdog>, options: &Options, bar: &ProgressBar) -> Outcome {
    let format = arguments.report.format();
    let found = arguments.curve.read(options)?.try_l_function(options);
    drop(watchdog);
    let function = match found {
        Ok(function) => function,
        Err(unfinished) => {
            let unfinished = unfinished.worded(flag);
            return print(&unfinished, format, bar).and(Err(unfinished.error().clone().into()));
        }
    };
    if let Report::Code(program) = format {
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
            &function.svg(&arguments.curve.equation, arguments.zeros.max(PICTURED_ZEROS))?,
        ),
        None => Ok(()),
    }
}

pub fn run(arguments: &Series) -> Outcome {
    let (options, watchdog) = arguments.work.begin()?;
    picture::check(arguments.svg.as_deref(), None)?;
    bar::beside(options, bar::series, |options, bar| answer(arguments, watchdog, options, bar))
}
