//! The `euler-factors` command.

use crate::arguments::{Euler, EulerFormat};
use crate::compute::check_picture_path;
use crate::failure::{Failure, Outcome, status_of};
use crate::ordered::Tally;
use crate::results::{self, Expected, Mismatch};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::RangeInclusive;
use toric_zeta::euler::{self, Listing, Row, VERSION};
use toric_zeta::{BigInt, RationalCurve, TraceHistogram};

/// The fields of a stored line that resuming needs.
#[derive(serde::Deserialize)]
struct Stored {
    version: u32,
    input_hash: String,
    prime: u64,
    l_polynomial: Option<Vec<String>>,
    trace: Option<String>,
    error_kind: Option<String>,
}

/// A sweep, as far as it has come.
struct Sweep {
    /// The numbers that are left.
    numbers: RangeInclusive<u64>,
    hash: String,
    histogram: TraceHistogram,
    tally: Tally,
}

fn next_prime(numbers: &mut RangeInclusive<u64>) -> Option<u64> {
    numbers.find(|&number| primal_check::miller_rabin(number))
}

impl Expected for Sweep {
    const NAME: &'static str = "result of euler-factors";

    fn check(&mut self, line: &[u8]) -> Result<(), Mismatch> {
        let stored: Stored = serde_json::from_slice(line).map_err(|_| Mismatch::Foreign)?;
        let refuse = |why: String| Err(Mismatch::Because(why));
        match next_prime(&mut self.numbers) {
            _ if stored.version != VERSION => {
                return refuse(format!(
                    "it has format version {}, and this program writes version {VERSION}",
                    stored.version
                ));
            }
            _ if stored.input_hash != self.hash => {
                return refuse("it is for another curve, or --traces has changed".into());
            }
            Some(due) if due == stored.prime => {}
            Some(due) => {
                return refuse(format!("it has the prime {} where this range has {due}", stored.prime));
            }
            None => return refuse(format!("it has the prime {}, past the end of this range", stored.prime)),
        }
        let number = |text: &String| text.parse::<BigInt>().map_err(|_| Mismatch::Foreign);
        let from_l =
            stored.l_polynomial.map(|l| l.get(1).map_or(Ok(BigInt::ZERO), |a| number(a).map(|a| -a)));
        if let Some(trace) = stored.trace.as_ref().map(number).or(from_l) {
            self.histogram.add(stored.prime, &trace?);
        }
        self.tally.count(stored.error_kind.as_deref().map_or(0, status_of));
        Ok(())
    }

    fn openings(&mut self) -> Outcome<Vec<String>> {
        let opening =
            |prime: u64| format!(r#"{{"version":{VERSION},"input_hash":"{}","prime":{prime},"#, self.hash);
        Ok(next_prime(&mut self.numbers.clone()).map(opening).into_iter().collect())
    }
}

/// A bar, unless it would mix with the rows or nobody sees it.
fn progress_bar(arguments: &Euler) -> ProgressBar {
    if !io::stderr().is_terminal() || (arguments.output.is_none() && io::stdout().is_terminal()) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("p = {msg:12} {wide_bar} {percent:>3}% {elapsed}");
    ProgressBar::new(arguments.primes.end() - arguments.primes.start())
        .with_style(style.unwrap_or(ProgressStyle::default_bar()))
}

impl Sweep {
    fn write(&mut self, arguments: &Euler, curve: &RationalCurve, out: &mut dyn Write) -> Outcome {
        let listing = match arguments.format {
            EulerFormat::Json => None,
            EulerFormat::Gp => Some(Listing::Gp),
            EulerFormat::Sage => Some(Listing::Sage),
        };
        let (options, bar, mut out) =
            (arguments.work.options(), progress_bar(arguments), BufWriter::new(out));
        let mut factors = match arguments.traces {
            true => curve.traces(self.numbers.clone(), &options),
            false => curve.euler_factors(self.numbers.clone(), &options),
        };
        listing.map(|listing| writeln!(out, "{}", listing.opening())).transpose()?;
        while let Some((prime, factor)) = factors.next() {
            let row = Row::new(curve, prime, &factor);
            self.tally.count(row.error_kind.map_or(0, status_of));
            factor
                .iter()
                .filter_map(|factor| factor.trace())
                .for_each(|trace| self.histogram.add(prime, &trace));
            let line = match listing {
                Some(listing) => Ok(listing.line(&row)),
                None if arguments.output.is_some() => serde_json::to_string(&row.stored(&self.hash)),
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
    arguments.work.start()?;
    let curve = RationalCurve::parse(&arguments.equation)?;
    arguments.svg.as_deref().map(check_picture_path).transpose()?;
    if arguments.resume && arguments.format != EulerFormat::Json {
        return Err(Failure::input("only the JSON format can be resumed".into()));
    } else if arguments.svg.is_some() && arguments.svg == arguments.output {
        return Err(Failure::input("--svg and --output name the same file".into()));
    }
    let (hash, histogram) = (euler::input_hash(&curve, arguments.traces), TraceHistogram::new(curve.genus()));
    let mut sweep = Sweep { numbers: arguments.primes.clone(), hash, histogram, tally: Tally::default() };
    if let Some(path) = &arguments.output {
        let mut file = results::open(path, arguments.resume, &mut sweep)?;
        sweep.write(arguments, &curve, &mut file)?;
        results::finish(&file, path)?;
    } else {
        sweep.write(arguments, &curve, &mut io::stdout().lock())?;
    }
    if let Some(path) = &arguments.svg {
        std::fs::write(path, sweep.histogram.svg(&arguments.equation))
            .map_err(|error| Failure::writing(path, &error))?;
    }
    sweep.tally.outcome()
}
