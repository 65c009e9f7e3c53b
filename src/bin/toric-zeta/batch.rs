//! The `batch` command.

use crate::arguments::Batch;
use crate::failure::{Failure, Outcome, flag, status_of};
use crate::input::{Item, Meaning, Rows};
use crate::ordered::{self, Line, Tally};
use crate::total::Total;
use crate::warnings::warn;
use std::collections::VecDeque;
use toric_zeta::batch::{Answer, DELIMITERS, Defaults, Key, Spelling, VERSION, without_comment};
use toric_zeta::store::{self, Expected, Mismatch};
use toric_zeta::{Curve, Options};

/// The fields of a stored line that resuming needs.
#[derive(serde::Deserialize)]
struct Stored {
    version: u32,
    index: Option<u64>,
    input_hash: Option<String>,
    error_kind: Option<String>,
}

/// The input, as far as a stored file has answered it.
struct Progress<'a> {
    rows: &'a mut Rows,
    /// What was read ahead, up to the row that is due.
    ahead: VecDeque<Item>,
    defaults: &'a Defaults,
    tally: &'a mut Tally,
}

/// Whether an earlier release may have taken a row for a comment or for a header, and stored nothing for it.
fn was_skipped(item: &Item) -> bool {
    let names_curves = |cell: &str| {
        matches!(
            Spelling::of(cell),
            Spelling::Known(Key::Equation) | Spelling::Alias(Key::Equation) | Spelling::Near(Key::Equation)
        )
    };
    without_comment(&item.line).is_empty()
        || (!item.line.contains(['=', '{']) && item.line.split(DELIMITERS.map(char::from)).any(names_curves))
}

impl Progress<'_> {
    fn read_ahead(&mut self) -> toric_zeta::Result<()> {
        while self
            .ahead
            .back()
            .is_none_or(|item| matches!(item.meaning, Meaning::Layout) || was_skipped(item))
        {
            let Some(item) = self.rows.next().transpose()? else { break };
            self.ahead.push_back(item);
        }
        Ok(())
    }

    /// The hashes under which this release or an earlier one may have stored an item. Earlier ones knew no tables, and
    /// answered their lines with errors.
    fn hashes(&self, item: &Item, failed: bool) -> Vec<String> {
        let (own, is_as_written) = match &item.meaning {
            Meaning::Row(row) => (Some(self.defaults.input_hash(row)), *row == item.line),
            Meaning::Refused(_) => (Some(self.defaults.input_hash(&item.line)), false),
            Meaning::Layout => (None, false),
        };
        let earlier = (failed || is_as_written).then(|| self.defaults.earlier_hashes(&item.line, failed));
        let mut hashes: Vec<String> = own.into_iter().chain(earlier.into_iter().flatten()).collect();
        if let Meaning::Row(row) = &item.meaning
            && failed
        {
            hashes.extend(self.defaults.earlier_hashes(row, true));
        }
        hashes
    }
}

impl Expected for Progress<'_> {
    const NAME: &'static str = "batch result";

    fn check(&mut self, line: &[u8]) -> Result<(), Mismatch> {
        let stored: Stored = serde_json::from_slice(line).map_err(|_| Mismatch::Foreign)?;
        if stored.version != VERSION {
            return Err(Mismatch::Because(format!(
                "it has format version {}, and this program writes version {VERSION}",
                stored.version
            )));
        }
        let hash =
            stored.input_hash.filter(|_| stored.index == Some(self.tally.lines)).ok_or(Mismatch::Foreign)?;
        self.read_ahead()?;
        let Some(place) =
            self.ahead.iter().position(|item| self.hashes(item, stored.error_kind.is_some()).contains(&hash))
        else {
            return Err(Mismatch::Because(match self.ahead.back().map(|item| &item.meaning) {
                None | Some(Meaning::Layout) => {
                    format!("the input has changed: it now has only {} rows", self.tally.lines)
                }
                _ => format!(
                    "the input has changed at row {}, or --field or --modulus has, or an earlier release misread that row",
                    self.tally.lines + 1
                ),
            }));
        };
        for (index, item) in self.ahead.drain(..=place).enumerate() {
            match item.meaning {
                Meaning::Row(_) if index < place => warn(&format!(
                    "the stored file has no result for `{}`, which an earlier release skipped",
                    item.line
                )),
                Meaning::Row(row) if stored.error_kind.is_none() => {
                    self.defaults.doubt(&row).map(|doubt| doubt.worded(flag)).iter().for_each(|doubt| {
                        warn(&format!("the stored row {} may be wrong: {doubt}", self.tally.lines + 1))
                    });
                }
                _ => {}
            }
        }
        self.tally.count(stored.error_kind.as_deref().map_or(0, status_of));
        Ok(())
    }

    fn openings(&mut self) -> toric_zeta::Result<Vec<String>> {
        self.read_ahead()?;
        let opening = |hash: String| {
            format!(r#"{{"version":{VERSION},"index":{},"input_hash":"{hash}""#, self.tally.lines)
        };
        Ok(self.ahead.iter().flat_map(|item| self.hashes(item, true)).map(opening).collect())
    }
}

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
    Ok(Line { text: serde_json::to_string(&answer).map_err(std::io::Error::from)?, status })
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
    let (mut rows, mut tally) = (Rows::open(arguments.file.as_deref(), &defaults)?, Tally::default());
    let mut progress =
        Progress { rows: &mut rows, ahead: VecDeque::new(), defaults: &defaults, tally: &mut tally };
    let output = arguments.rows.output.as_deref();
    let file = output.map(|path| store::open(path, arguments.rows.resume, &mut progress)).transpose()?;
    let items = progress.ahead.into_iter().map(Ok).chain(rows);
    let items = items.filter(|item| !matches!(item, Ok(Item { meaning: Meaning::Layout, .. })));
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
