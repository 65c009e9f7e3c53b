//! The `batch` command.

use crate::arguments::{Batch, curve};
use crate::failure::{Failure, Outcome, status_of};
use crate::input::{LONGEST_ROW, Rows};
use crate::ordered::{self, Line, Tally};
use crate::results;
use std::panic::{AssertUnwindSafe, catch_unwind};
use toric_zeta::batch::{Answer, Defaults};
use toric_zeta::{Error, ErrorKind, Options};

#[derive(serde::Serialize)]
struct Record {
    #[serde(flatten)]
    answer: Answer,
    index: u64,
    input_hash: String,
}

/// Part of the stored format: XXH3-64 of the default field, the default modulus and the row, joined by line feeds.
fn hash(defaults: &Defaults, row: &str) -> String {
    let parts = [defaults.field.as_deref().unwrap_or(""), defaults.modulus.as_deref().unwrap_or(""), row];
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(parts.join("\n").as_bytes()))
}

fn line(index: u64, row: &str, defaults: &Defaults, options: &Options) -> Outcome<Line> {
    let answer = if row.len() > LONGEST_ROW {
        Error::new(ErrorKind::Limit, format!("the row is past the limit of {LONGEST_ROW} bytes")).into()
    } else {
        catch_unwind(AssertUnwindSafe(|| Answer::of_row(row, defaults, options))).unwrap_or_else(|_| {
            Error::new(ErrorKind::Internal, "the computation crashed; please report this row").into()
        })
    };
    let status = answer.outcome().err().map_or(0, |error| status_of(error.kind().name()));
    let text = serde_json::to_string(&Record { answer, index, input_hash: hash(defaults, row) })
        .map_err(std::io::Error::from)?;
    Ok(Line { text, status })
}

pub fn run(arguments: &Batch) -> Outcome {
    let (mut defaults, options) = (Defaults::default(), arguments.work.options());
    (defaults.field, defaults.modulus) = (arguments.field.clone(), arguments.modulus.clone());
    if let Some(field) = &defaults.field {
        curve(field, defaults.modulus.as_deref(), "x + y")?;
    }
    let (mut rows, mut tally) = (Rows::open(arguments.file.as_deref())?, Tally::default());
    let mut hashes = rows.by_ref().map(|row| Ok(hash(&defaults, &row?)));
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
