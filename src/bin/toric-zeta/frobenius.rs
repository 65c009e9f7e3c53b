//! The `frobenius` command.

use crate::arguments::{Matrix, Report};
use crate::bar;
use crate::failure::Outcome;
use std::io::{self, Write};
use toric_zeta::frobenius::PAdicCurve;

pub fn run(arguments: &Matrix) -> Outcome {
    let single = &arguments.single;
    let (options, watchdog) = single.work.begin()?;
    let curve =
        PAdicCurve::read(single.field.as_deref(), single.modulus.as_deref(), &single.equation, &options)?;
    let basis = arguments.basis.as_deref().map(|text| curve.read_basis(text)).transpose()?;
    let found = bar::beside(options, bar::zeta, |options, _| {
        curve.frobenius(arguments.precision, basis.as_deref(), options)
    })?;
    drop(watchdog);
    let text = match arguments.report.format() {
        Report::Text => found.to_string(),
        Report::Json => serde_json::to_string(&found).map_err(io::Error::from)?,
        Report::Code(program) => found.script(program),
    };
    Ok(writeln!(io::stdout(), "{text}")?)
}
