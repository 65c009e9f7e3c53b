//! The `frobenius` command.

use crate::arguments::{Matrix, SeriesFormat};
use crate::compute::with_bar;
use crate::failure::Outcome;
use indicatif::ProgressBar;
use std::io::{self, IsTerminal, Write};
use std::time::Instant;
use toric_zeta::euler::Listing;
use toric_zeta::frobenius::PAdicCurve;

pub fn run(arguments: &Matrix) -> Outcome {
    let single = &arguments.single;
    single.work.start()?;
    let start = Instant::now();
    let (options, watchdog) = (single.work.one_job(start), single.work.watchdog(start));
    let curve =
        PAdicCurve::read(single.field.as_deref(), single.modulus.as_deref(), &single.equation, &options)?;
    let basis = arguments.basis.as_deref().map(|text| curve.read_basis(text)).transpose()?;
    let bar = io::stderr().is_terminal().then(|| ProgressBar::new(1000));
    let found =
        curve.frobenius(arguments.precision, basis.as_deref(), &bar.iter().cloned().fold(options, with_bar));
    drop(watchdog);
    bar.iter().for_each(ProgressBar::finish_and_clear);
    let found = found?;
    let text = match if arguments.json { SeriesFormat::Json } else { arguments.format } {
        SeriesFormat::Text => found.to_string(),
        SeriesFormat::Json => serde_json::to_string(&found).map_err(io::Error::from)?,
        SeriesFormat::Gp => found.script(Listing::Gp),
        SeriesFormat::Sage => found.script(Listing::Sage),
        SeriesFormat::Magma => found.script(Listing::Magma),
    };
    Ok(writeln!(io::stdout(), "{text}")?)
}
