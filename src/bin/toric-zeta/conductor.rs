//! The `conductor` command.

use crate::arguments::{Algebra, Report};
use crate::failure::{Outcome, flag};
use crate::{bar, l_function};

pub fn run(arguments: &Algebra) -> Outcome {
    let (options, watchdog) = arguments.work.begin()?;
    bar::beside(options, bar::series, |options, bar| {
        let conductor = arguments.curve.read(options)?.conductor(options)?.worded(flag);
        drop(watchdog);
        l_function::print(&conductor, if arguments.json { Report::Json } else { arguments.format }, bar)?;
        conductor.refusal().map_or(Ok(()), |error| Err(error.clone().into()))
    })
}
