//! The `compute` command.

use crate::arguments::Compute;
use crate::failure::Outcome;
use crate::formats::Format;
use crate::{bar, picture};
use std::io::{self, Write};

pub fn run(arguments: &Compute) -> Outcome {
    let (curve, options, watchdog) = arguments.single.start()?;
    picture::check(arguments.svg.as_deref(), None)?;
    let solution = bar::beside(options, bar::zeta, |options, _| curve.plan(options)?.run())?;
    drop(watchdog);
    let format = if arguments.json { Format::Json } else { arguments.format };
    let printed = writeln!(io::stdout(), "{}", format.write(&solution)?);
    if let Some(path) = &arguments.svg {
        picture::write(path, None, &solution.svg(&arguments.single.equation))?;
    }
    Ok(printed?)
}
