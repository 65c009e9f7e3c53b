//! The `batch` command.

use crate::arguments::{Batch, TableFormat, TaskName};
use crate::failure::{Failure, Outcome, flag, status_of};
use crate::input::{Item, Meaning, Rows};
use crate::ordered::{self, Line};
use crate::resume::{Start, is_layout};
use crate::total::Total;
use crate::{bar, euler};
use std::io::Write;
use toric_zeta::batch::{Defaults, Key, Record, SeriesOptions, Sheet, Task};
use toric_zeta::{Curve, Known, Options, RationalCurve, store};

/// The bytes that hold the result of a small curve.
const USUAL_LINE: usize = 1 << 10;

/// What each row needs to get its line.
struct Answering {
    defaults: Defaults,
    options: Options,
    sheet: Option<Sheet>,
    total: Total,
}

impl Answering {
    fn line(&self, index: u64, item: &Item) -> Outcome<Line> {
        let Self { defaults, options, sheet, total } = self;
        total.check()?;
        let record = match &item.meaning {
            Meaning::Row(row) => Record::of_row(index, row, defaults, options).worded(flag),
            Meaning::Refused(why) => Record::refused(index, &item.line, defaults, why),
            Meaning::Layout => unreachable!("layout is left out of the jobs"),
        };
        // A row that was cut short gets no line, so that resuming does it again.
        if record.error().is_some() {
            total.check()?;
        }
        let status = record.error().map_or(0, |error| status_of(error.kind().name()));
        if let Some(sheet) = sheet {
            return Ok(Line { text: sheet.line(&record)?, status });
        }
        let mut bytes = Vec::with_capacity(USUAL_LINE);
        serde_json::to_writer(&mut bytes, &record).map_err(std::io::Error::from)?;
        Ok(Line { text: String::from_utf8(bytes).map_err(std::io::Error::other)?, status })
    }
}

/// Refuses a flag that the task has no use for.
fn check_flags(arguments: &Batch, defaults: &Defaults) -> Outcome {
    let is = |task: TaskName| arguments.task == task;
    let has_key = |key: Key| defaults.columns.iter().any(|column| column.0 == key);
    let takes_facts = !is(TaskName::Zeta) && (!is(TaskName::EulerFactors) || arguments.bad_primes);
    let flags = [
        (
            arguments.field.is_some() && !is(TaskName::Zeta),
            "--field is a finite field, for --task zeta; a number field is given by --over",
        ),
        (
            arguments.over.is_some() && is(TaskName::Zeta),
            "--over needs --task conductor, l-function or euler-factors",
        ),
        (
            arguments.zeros.or(arguments.coefficients).is_some() && !is(TaskName::LFunction),
            "--zeros and --coefficients need --task l-function",
        ),
        (
            (arguments.primes.is_some() || arguments.traces || arguments.bad_primes)
                && !is(TaskName::EulerFactors),
            "--primes, --traces and --bad-primes need --task euler-factors",
        ),
        (
            (defaults.known != Known::default() || has_key(Key::Conductor)) && !takes_facts,
            "a given conductor or factor needs --task conductor or l-function, or euler-factors with --bad-primes",
        ),
    ];
    flags.iter().find(|own| own.0).map_or(Ok(()), |own| Err(Failure::input(own.1.into())))
}

fn task(arguments: &Batch) -> Task {
    match (arguments.task, arguments.primes.clone()) {
        (TaskName::Conductor, _) => Task::Conductor,
        (TaskName::LFunction, _) => {
            let wanted = SeriesOptions::default().coefficients(arguments.coefficients.unwrap_or(0));
            Task::LFunction(arguments.zeros.into_iter().fold(wanted, SeriesOptions::zeros))
        }
        (TaskName::EulerFactors, Some(primes)) => {
            Task::EulerFactors(primes, euler::row_options(arguments.traces, arguments.bad_primes))
        }
        _ => Task::Zeta,
    }
}

/// What the flags say of every row. A field that cannot be read is refused at once.
fn defaults(arguments: &Batch, options: &Options) -> Outcome<Defaults> {
    let mut defaults = Defaults::default();
    (defaults.field, defaults.modulus) = (arguments.field.clone(), arguments.modulus.clone());
    (defaults.task, defaults.over, defaults.known) =
        (task(arguments), arguments.over.clone(), arguments.facts.known()?);
    for column in &arguments.column {
        let (key, heading) =
            column.split_once('=').ok_or_else(|| Failure::input("write --column KEY=HEADING".into()))?;
        defaults.column(key, heading)?;
    }
    check_flags(arguments, &defaults)?;
    if defaults.field.is_some() {
        Curve::read_with(defaults.field.as_deref(), defaults.modulus.as_deref(), "u + v", options)?;
    } else if defaults.over.is_some() {
        RationalCurve::read(defaults.over.as_deref(), "x1 + x2 + 1", options)?;
    }
    Ok(defaults)
}

pub fn run(arguments: &Batch) -> Outcome {
    let total = Total::start(arguments.rows.total_time);
    let (_watchdog, options) = (total.watchdog(), total.cancelling(arguments.work.for_each_row()));
    let defaults = defaults(arguments, &options);
    total.check()?;
    let (defaults, path) = (defaults?, arguments.rows.output.as_deref());
    let mut start = Start::of(Rows::open(arguments.file.as_deref(), &defaults)?);
    if arguments.format == TableFormat::Csv {
        start = start.with_sheet(&defaults)?;
    }
    if let Some(path) = path {
        start = start.in_file(path, arguments.rows.resume, &defaults)?;
    }
    let Start { file, rows, ahead, mut tally, sheet, has_header } = start;
    let (mut stored, mut printed) = (file.as_ref(), std::io::stdout());
    let out: &mut dyn Write = stored.as_mut().map_or(&mut printed, |file| file);
    if let Some(sheet) = sheet.as_ref().filter(|_| !has_header) {
        out.write_all((sheet.header() + "\n").as_bytes())?;
    }
    let items = ahead.into_iter().map(Ok).chain(rows);
    let items = items.filter(|item| !item.as_ref().is_ok_and(is_layout));
    let jobs = items.zip(tally.lines..).map(|(item, index)| Ok((index, item?)));
    let (answering, bar) =
        (Answering { defaults, options, sheet, total }, bar::rows(path.is_none(), tally.lines));
    let work = move |(index, item): (u64, Item)| answering.line(index, &item);
    ordered::run(jobs, arguments.work.threads(), work, out, &mut tally, &bar)?;
    file.as_ref().zip(path).map_or(Ok(()), |(file, path)| store::finish(file, path))?;
    tally.outcome()
}
