//! The `batch` command.

use crate::arguments::{Batch, curve};
use crate::failure::{Failure, Outcome, status_of};
use crate::input::Rows;
use crate::ordered::{self, Line, Tally};
use crate::results;
use toric_zeta::Options;
use toric_zeta::batch::{Answer, Defaults};

fn line(index: u64, row: &str, defaults: &Defaults, options: &Options) -> Outcome<Line> {
    let answer = Answer::of_row(index, row, defaults, options);
    let status = answer.outcome().err().map_or(0, |error| status_of(error.kind().name()));
    Ok(Line { text: serde_json::to_string(&answer).map_err(std::io::Error::from)?, status })
}

pub fn run(arguments: &Batch) -> Outcome {
    let (mut defaults, options) = (Defaults::default(), arguments.work.options());
    (defaults.field, defaults.modulus) = (arguments.field.clone(), arguments.modulus.clone());
    if let Some(field) = &defaults.field {
        curve(field, defaults.modulus.as_deref(), "x + y")?;
    }
    let (mut rows, mut tally) = (Rows::open(arguments.file.as_deref())?, Tally::default());
    let mut hashes = rows.by_ref().map(|row| Ok(defaults.input_hash(&row?)));
    let file = arguments
        .output
        .as_deref()
        .map(|path| results::open(path, arguments.resume, &mut hashes, &mut tally))
        .transpose()?;
    let jobs = rows.zip(tally.lines..).map(|(row, index)| Ok((index, row?)));
    let work = move |(index, row): (u64, String)| line(index, &row, &defaults, &options);
    match file.as_ref().zip(arguments.output.as_deref()) {
        Some((file, path)) => {
            ordered::run(jobs, arguments.work.threads(), work, file, &mut tally)?;
            if path.is_file() {
                file.sync_data().map_err(|error| Failure::writing(path, &error))?;
            }
        }
        None => ordered::run(jobs, arguments.work.threads(), work, std::io::stdout(), &mut tally)?,
    }
    tally.outcome()
}
