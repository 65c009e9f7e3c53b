//! The `batch` command.

use crate::arguments::Batch;
use crate::failure::{Failure, Outcome, flag, status_of};
use crate::input::{Item, Meaning, Rows};
use crate::ordered::{self, Line};
use crate::resume::{Start, is_layout};
use crate::total::Total;
use toric_zeta::batch::{Answer, Defaults};
use toric_zeta::{Curve, Options, store};

/// The bytes that hold the result of a small curve.
const USUAL_LINE: usize = 1 << 10;

fn line(index: u64, item: &Item, defaults: &Defaults, options: &Options, total: Total) -> Outcome<Line> {
    total.check()?;
    let answer = match &item.meaning {
        Meaning::Row(row) => Answer::of_row(index, row, defaults, options).worded(flag),
        Meaning::Refused(why) => Answer::refused(index, &item.line, defaults, why),
        Meaning::Layout => unreachable!("layout is left out of the jobs"),
    };
    // A row that was cut short gets no line, so that resuming does it again.
    if answer.outcome().is_err() {
        total.check()?;
    }
    let status = answer.outcome().err().map_or(0, |error| status_of(error.kind().name()));
    let mut bytes = Vec::with_capacity(USUAL_LINE);
    serde_json::to_writer(&mut bytes, &answer).map_err(std::io::Error::from)?;
    Ok(Line { text: String::from_utf8(bytes).map_err(std::io::Error::other)?, status })
}

pub fn run(arguments: &Batch) -> Outcome {
    let total = Total::start(arguments.rows.total_time);
    let _watchdog = total.watchdog();
    let (mut defaults, options) = (Defaults::default(), total.cancelling(arguments.work.for_each_row()));
    (defaults.field, defaults.modulus) = (arguments.field.clone(), arguments.modulus.clone());
    for column in &arguments.column {
        let (key, heading) =
            column.split_once('=').ok_or_else(|| Failure::input("write --column KEY=HEADING".into()))?;
        defaults.column(key, heading)?;
    }
    if defaults.field.is_some() {
        let read =
            Curve::read_with(defaults.field.as_deref(), defaults.modulus.as_deref(), "u + v", &options);
        total.check()?;
        read?;
    }
    let rows = Rows::open(arguments.file.as_deref(), &defaults)?;
    let Start { file, rows, ahead, mut tally } = match &arguments.rows.output {
        Some(path) => Start::of_file(path, arguments.rows.resume, rows, &defaults)?,
        None => Start::of(rows),
    };
    let items = ahead.into_iter().map(Ok).chain(rows);
    let items = items.filter(|item| !item.as_ref().is_ok_and(is_layout));
    let jobs = items.zip(tally.lines..).map(|(item, index)| Ok((index, item?)));
    let work = move |(index, item): (u64, Item)| line(index, &item, &defaults, &options, total);
    match file.as_ref().zip(arguments.rows.output.as_deref()) {
        Some((mut file, path)) => {
            ordered::run(jobs, arguments.work.threads(), work, &mut file, &mut tally)?;
            store::finish(file, path)?;
        }
        None => ordered::run(jobs, arguments.work.threads(), work, &mut std::io::stdout(), &mut tally)?,
    }
    tally.outcome()
}
