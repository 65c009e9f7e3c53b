//! The `euler-factors` command.

use crate::arguments::{Euler, Report};
use crate::failure::{Failure, Outcome, flag, status_of};
use crate::ordered::Tally;
use crate::picture;
use crate::total::Total;
use crate::warnings::warn;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::RangeInclusive;
use toric_zeta::euler::{Kept, Row, Store};
use toric_zeta::{EulerFactor, EulerFactors, FactorKind, Known, RationalCurve, RowOptions, TraceHistogram};

/// A sweep, as far as it has come.
struct Sweep {
    /// The numbers that are left.
    numbers: RangeInclusive<u64>,
    hash: String,
    histogram: TraceHistogram,
    tally: Tally,
    total: Total,
}

/// A range that is expected to take more seconds than this, and more than any limit that was given, says so.
const WORTH_A_WARNING: f64 = 10.0;
const DAY: f64 = 86_400.0;

pub fn row_options(only_traces: bool, bad_primes: bool) -> RowOptions {
    let rows = if only_traces { RowOptions::default().traces() } else { RowOptions::default() };
    if bad_primes { rows.bad_primes() } else { rows }
}

fn rows(arguments: &Euler) -> RowOptions {
    row_options(arguments.traces, arguments.bad_primes)
}

/// Says early how long a range will take, if that is more than the user may expect.
fn forecast(arguments: &Euler, factors: &mut EulerFactors) {
    let (each, total) = (arguments.work.max_time, arguments.rows.total_time);
    let is_short = arguments.primes.end() - arguments.primes.start() < 2;
    let Some(seconds) = (!is_short).then(|| factors.plan().ok()).flatten().map(|plan| plan.estimated_seconds)
    else {
        return;
    };
    if seconds.is_finite() && seconds > total.or(each).unwrap_or(DAY).max(WORTH_A_WARNING) {
        let limits = match total {
            Some(_) => "--total-time will cut it short",
            None => "--max-time holds for each prime, and --total-time for the whole range",
        };
        warn(&format!("the range needs an estimated {seconds:.1e} seconds on one thread; {limits}"));
    }
}

/// A bar, unless it would mix with the rows or nobody sees it.
fn progress_bar(arguments: &Euler) -> ProgressBar {
    if !io::stderr().is_terminal() || (arguments.rows.output.is_none() && io::stdout().is_terminal()) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("p = {msg:12} {wide_bar} {percent:>3}% {elapsed}");
    ProgressBar::new(arguments.primes.end() - arguments.primes.start())
        .with_style(style.unwrap_or(ProgressStyle::default_bar()))
}

impl Sweep {
    fn write(&mut self, arguments: &Euler, curve: &RationalCurve, out: &mut dyn Write) -> Outcome {
        let listing = if let Report::Code(program) = arguments.format { Some(program) } else { None };
        let (options, bar, mut out) = (
            self.total.cancelling(arguments.work.for_each_row()),
            progress_bar(arguments),
            BufWriter::new(out),
        );
        let mut factors = curve.factors(self.numbers.clone(), rows(arguments), &options);
        forecast(arguments, &mut factors);
        listing.map(|listing| writeln!(out, "{}", listing.opening())).transpose()?;
        // No other row waits for a lone prime, so it can be ended like a command that is one job.
        let is_lone = arguments.primes.start() == arguments.primes.end();
        let mut watchdog = is_lone.then(|| arguments.work.watchdog());
        while let Some((prime, factor)) = factors.next() {
            watchdog.take();
            // A prime that was cut short gets no row, so that resuming does it again.
            if factor.is_err() {
                self.total.check()?;
            }
            let factor = factor.map_err(|error| error.worded(flag));
            let row = Row::new(curve, prime, &factor);
            self.tally.count(row.error_kind.map_or(0, status_of));
            let good = factor.iter().filter(|factor| factor.kind() == FactorKind::Good);
            good.filter_map(EulerFactor::trace).for_each(|trace| self.histogram.add(prime, &trace));
            let line = match listing {
                Some(listing) => Ok(listing.line(&row)),
                None if arguments.rows.output.is_some() => serde_json::to_string(&row.stored(&self.hash)),
                None => serde_json::to_string(&row),
            };
            writeln!(out, "{}", line.map_err(io::Error::from)?)?;
            if factors.ready() == 0 {
                out.flush()?;
                bar.set_message(prime.to_string());
                bar.set_position(prime - arguments.primes.start());
            }
        }
        bar.finish_and_clear();
        listing.map(|listing| writeln!(out, "{}", listing.closing())).transpose()?;
        Ok(out.flush()?)
    }
}

pub fn run(arguments: &Euler) -> Outcome {
    if !arguments.bad_primes && arguments.curve.facts.known()? != Known::default() {
        return Err(Failure::input("--conductor and --bad-factor need --bad-primes".into()));
    }
    arguments.work.start()?;
    let total = Total::start(arguments.rows.total_time);
    let options = total.cancelling(arguments.work.for_each_row());
    let (_watchdog, reading) = (total.watchdog(), arguments.work.watchdog());
    let curve = arguments.curve.read(&options);
    drop(reading);
    total.check()?;
    let curve = curve?;
    let check_picture = || picture::check(arguments.svg.as_deref(), arguments.rows.output.as_deref());
    check_picture()?;
    if arguments.rows.resume && arguments.format != Report::Json {
        return Err(Failure::input("only the JSON format can be resumed".into()));
    }
    let (hash, histogram) =
        (rows(arguments).input_hash(&curve), TraceHistogram::new(curve.genus() * curve.field_degree()));
    let mut sweep =
        Sweep { numbers: arguments.primes.clone(), hash, histogram, tally: Tally::default(), total };
    if let Some(path) = &arguments.rows.output {
        let mut count = |kept: Kept| {
            sweep.tally.count(kept.error_kind.as_deref().map_or(0, status_of));
            kept.trace.iter().for_each(|trace| sweep.histogram.add(kept.prime, trace));
        };
        let primes = arguments.primes.clone();
        let mut store =
            Store::open_hashed(path, sweep.hash.clone(), primes, arguments.rows.resume, &mut count)?;
        check_picture()?;
        sweep.numbers = store.left();
        sweep.write(arguments, &curve, &mut store)?;
        store.finish()?;
    } else {
        sweep.write(arguments, &curve, &mut io::stdout().lock())?;
    }
    if let Some(path) = &arguments.svg {
        let drawn = sweep.histogram.svg(&arguments.curve.equation);
        picture::write(path, arguments.rows.output.as_deref(), &drawn)?;
    }
    sweep.tally.outcome()
}
