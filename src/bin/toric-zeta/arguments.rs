//! The command line.

use crate::failure::{Failure, Outcome};
use crate::formats::Format;
use crate::warnings::warn;
use crate::watchdog::Watchdog;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Instant;
use toric_zeta::euler::Listing;
use toric_zeta::{BackendChoice, Curve, Known, Method, Options, RationalCurve};

const EXAMPLES: &str = "\
Examples:
  toric-zeta compute --field 3^20 'y^4 + a*x^2*y + x^4 + x*y + a^3*x + 1'
  toric-zeta inspect --field 2^13 'y^2 + x*y = x^3 + a'
  toric-zeta batch curves.jsonl --output results.jsonl --resume
  toric-zeta euler-factors --primes 2..100 'y^2 = x^5 - x + 1'
  toric-zeta conductor 'y^2 = x^7 + 101*x^2 + 37*x + 1009'
  toric-zeta l-function 'y^2 + (x^3 + 1)*y = x^2 + x'
  toric-zeta frobenius --field 7 --precision 10 'y^2 = x^5 + 5*x + 1'

Exit status:
  0 an answer   2 unreadable input   3 a curve that cannot be treated   4 past a limit   1 anything else";

const COMPUTE_EXAMPLES: &str = "\
Examples:
  toric-zeta compute --field 7 'y^2 = x^5 + 3x^2 - 2x + 4'
  toric-zeta compute --field 3^5 --modulus 'w^5 + 2w + 1' --json 'y^2 = x^5 + w*x + 1'
  toric-zeta compute --field 2^21 --format sage --svg klein.svg 'x^3*y + y^3*z + z^3*x'";

const BATCH_EXAMPLES: &str = r#"Examples:
  echo '{"field": "7", "equation": "y^2 = x^5 + 1", "label": "first"}' | toric-zeta batch
  toric-zeta batch --field 101 equations.txt --output results.jsonl --resume
  toric-zeta batch --task conductor --format csv curves.csv --output conductors.csv
  toric-zeta batch --task euler-factors --primes 2..100 --over 'a^2 + 1' equations.txt

If some rows fail, the rest are still done, and the exit status is that of the first to fail."#;

const EULER_EXAMPLES: &str = "\
Examples:
  toric-zeta euler-factors --primes 2..1000 --format gp 'y^2 = x^5 - x + 1'
  toric-zeta euler-factors --primes 2..2^20 --traces --output traces.jsonl --resume --svg traces.svg 'y^2 = x^5 - x + 1'";

const CONDUCTOR_EXAMPLES: &str = "\
Examples:
  toric-zeta conductor 'y^2 = x^7 + 101*x^2 + 37*x + 1009'
  toric-zeta conductor --json 'y^3*z = x^4 - 18*z^4'

The status is 0 even if a prime is undecided. The conductor is then null, and the prime has bounds.";

const SERIES_EXAMPLES: &str = "\
Examples:
  toric-zeta l-function 'y^2 + (x^3 + 1)*y = x^2 + x'
  toric-zeta l-function --over 'a^2 - a - 1' --json 'y^2 + x*y + a*y = x^3 + (a + 1)*x^2 + a*x'
  toric-zeta l-function --format gp --svg z.svg 'x^3*y + y^3*z + z^3*x'";

const FROBENIUS_EXAMPLES: &str = "\
Examples:
  toric-zeta frobenius --field 7 --precision 10 'y^2 = x^5 + 5*x + 1'
  toric-zeta frobenius --field 5 --precision 20 --basis '1, x + 2' --format gp 'y^2 + y = x^3 - x'";

/// Exact zeta functions of curves over finite fields
#[derive(Parser)]
#[command(name = "toric-zeta", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute the L-polynomial, the points and the order of the Jacobian
    #[command(after_help = COMPUTE_EXAMPLES)]
    Compute(Compute),
    /// Show the Newton polygon, the model and the expected cost, without computing
    #[command(after_help = "Example:\n  toric-zeta inspect --field 2^13 'y^2 + x*y = x^3 + a'")]
    Inspect(Single),
    /// Take a table of curves in parallel, with one line of JSON or CSV for each, in input order
    #[command(after_help = BATCH_EXAMPLES)]
    Batch(Batch),
    /// For a curve over the rationals or a number field, the L-polynomial at each prime, as JSON Lines
    #[command(after_help = EULER_EXAMPLES)]
    EulerFactors(Euler),
    /// For such a curve, the conductor and the bad factors, by algebra alone and at any size
    #[command(after_help = CONDUCTOR_EXAMPLES)]
    Conductor(Algebra),
    /// For such a curve, the conductor, bad factors, root number, analytic rank, leading coefficient and zeros
    #[command(after_help = SERIES_EXAMPLES)]
    LFunction(Series),
    /// The p-adic matrix of Frobenius, for the coefficients as they are written
    #[command(after_help = FROBENIUS_EXAMPLES)]
    Frobenius(Matrix),
    /// Time each backend on one curve, stage by stage and on one thread, and check that they agree
    #[command(after_help = "Example:\n  toric-zeta backends --field 3^20 'y^2 = x^5 + a*x + 1'", mut_arg("backend", |flag| flag.hide(true)))]
    Backends(Backends),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(toric-zeta completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Work {
    /// The method; `auto` takes the one that it expects to be fastest
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).try_map(|name| name.parse::<Method>()))]
    method: Method,
    /// The integer arithmetic under the p-adic methods
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(["auto", "word", "fixed", "big"]).try_map(|name| name.parse::<BackendChoice>()))]
    backend: BackendChoice,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The memory for one job, as in 512M or 2GiB [default: what the process may use]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// The time for one job, as in 90s, 6h, 30d or none. In a table or a range, each row is a job [default: refuse estimates above 1d]
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    pub max_time: Option<f64>,
}

#[derive(Args)]
pub struct AllRows {
    /// Write the results to this file, which is never overwritten [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Continue the output file after its last whole line, or start it if it does not exist
    #[arg(long, requires = "output")]
    pub resume: bool,
    /// Stop the whole run after this time, and keep the finished rows
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    pub total_time: Option<f64>,
}

#[derive(Args)]
pub struct Single {
    /// The size of the field, as in 7, 243, 3^5 or GF(3^5) [default: the field that the text names]
    #[arg(long, value_name = "Q")]
    pub field: Option<String>,
    /// The minimal polynomial of the generator `a` [default: the Conway polynomial]
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub modulus: Option<String>,
    #[command(flatten)]
    pub work: Work,
    /// One equation or several, affine or projective, or as Sage, Magma, GP or a table gives it
    #[arg(allow_hyphen_values = true, value_parser = not_a_flag)]
    pub equation: String,
}

#[derive(Args)]
pub struct Global {
    /// The curve's number field: the minimal polynomial of its generator, or a name such as QuadraticField(5)
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub over: Option<String>,
    #[command(flatten)]
    pub facts: Facts,
    /// One equation or several, with coefficients in the rationals or in the number field
    #[arg(allow_hyphen_values = true, value_parser = not_a_flag)]
    pub equation: String,
}

#[derive(Args)]
pub struct Facts {
    /// The conductor, if you know it; over a number field, its norm. It is taken on trust where it is not proved
    #[arg(long, value_name = "N")]
    conductor: Option<String>,
    /// A factor that you know, as in '2: 1 + T + 2*T^2' or '2: [1, 1, 2]'; it can be repeated
    #[arg(long, value_name = "P: L")]
    bad_factor: Vec<String>,
}

#[derive(Args)]
pub struct Algebra {
    /// How to print the answer
    #[arg(long, default_value = "text", value_parser = report(&["text", "json"]))]
    pub format: Report,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    pub json: bool,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    pub curve: Global,
}

#[derive(Args)]
pub struct Reporting {
    /// A report, or code that defines the L-function as `L`, or the matrix as `M`
    #[arg(long, default_value = "text", value_parser = report(&["text", "json", "gp", "sage", "magma"]))]
    format: Report,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Args)]
pub struct Compute {
    #[command(flatten)]
    pub single: Single,
    /// How to print the answer
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    pub json: bool,
    /// Also draw the polygon, the eigenvalues and the slopes into this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
}

#[derive(Args)]
pub struct Matrix {
    #[command(flatten)]
    pub single: Single,
    /// The p-adic digits of each entry
    #[arg(long, value_name = "N")]
    pub precision: u32,
    /// The forms g*dx/f_y, where f is the left side less the right, as 'g1, g2, ...' [default: x^i*dx/(2y), or the like]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub basis: Option<String>,
    #[command(flatten)]
    pub report: Reporting,
}

#[derive(Args)]
pub struct Backends {
    #[command(flatten)]
    pub single: Single,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Batch {
    /// JSON Lines, a JSON array or a table, with `equation` and optional `field`, `modulus` and `label` [default: standard input]
    pub file: Option<PathBuf>,
    /// What to compute for each curve. All but `zeta` take curves over the rationals or a number field
    #[arg(long, value_enum, default_value = "zeta")]
    pub task: TaskName,
    /// JSON Lines, or CSV that is safe to open in a spreadsheet
    #[arg(long, value_enum, default_value = "json")]
    pub format: TableFormat,
    /// The finite field of rows that name none; with it, a row may be a bare equation
    #[arg(long, value_name = "Q")]
    pub field: Option<String>,
    /// The modulus of that field
    #[arg(long, value_name = "POLY", requires = "field", allow_hyphen_values = true)]
    pub modulus: Option<String>,
    /// What a column means, as in 'modulus=minimal polynomial'; KEY is equation, field, degree, modulus, label, conductor or ignore
    #[arg(long, value_name = "KEY=HEADING")]
    pub column: Vec<String>,
    /// The number field of rows that name none [default: the rationals]
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub over: Option<String>,
    #[command(flatten)]
    pub facts: Facts,
    /// For l-function: how many zeros to give [default: 3]
    #[arg(long, value_name = "K", value_parser = |text: &str| count(text, MOST_ZEROS))]
    pub zeros: Option<usize>,
    /// For l-function: also give this many coefficients
    #[arg(long, value_name = "N", value_parser = |text: &str| count(text, MOST_COEFFICIENTS))]
    pub coefficients: Option<usize>,
    /// For euler-factors: the primes from A to B
    #[arg(long, value_name = "A..B", value_parser = range, required_if_eq("task", "euler-factors"))]
    pub primes: Option<RangeInclusive<u64>>,
    /// For euler-factors: give only the traces
    #[arg(long)]
    pub traces: bool,
    /// For euler-factors: give the true factor at every prime, and the conductor's exponent
    #[arg(long)]
    pub bad_primes: bool,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    pub rows: AllRows,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum TaskName {
    Zeta,
    Conductor,
    LFunction,
    EulerFactors,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum TableFormat {
    Json,
    Csv,
}

#[derive(Args)]
pub struct Euler {
    /// The primes from A to B, both included, as in 2..1000 or 1e6..2e6; a lone number that is no prime means from 2
    #[arg(long, value_name = "A..B", value_parser = range)]
    pub primes: RangeInclusive<u64>,
    /// Give only the trace p + 1 - #C(F_p), which is much cheaper
    #[arg(long)]
    pub traces: bool,
    /// Give the curve's true factor at every prime, whatever its equation, and the conductor's exponent
    #[arg(long)]
    pub bad_primes: bool,
    /// JSON Lines, or code that defines the list `factors`
    #[arg(long, default_value = "json", value_parser = report(&["json", "gp", "sage", "magma"]))]
    pub format: Report,
    /// Also draw the histogram of the normalised traces, with their moments, into this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    pub rows: AllRows,
    #[command(flatten)]
    pub curve: Global,
}

#[derive(Args)]
pub struct Series {
    /// How many zeros to give, by their positive ordinates
    #[arg(long, value_name = "K", default_value = "3", value_parser = |text: &str| count(text, MOST_ZEROS))]
    pub zeros: usize,
    /// Also give this many coefficients of the Dirichlet series [default for gp, sage and magma: enough for 38 digits]
    #[arg(long, value_name = "N", value_parser = |text: &str| count(text, MOST_COEFFICIENTS))]
    pub coefficients: Option<usize>,
    #[command(flatten)]
    pub report: Reporting,
    /// Also draw the Z-function with its zeros into this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    pub curve: Global,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Report {
    Text,
    Json,
    Code(Listing),
}

/// The parser of a `--format` that has these choices.
fn report(names: &'static [&'static str]) -> impl TypedValueParser<Value = Report> {
    PossibleValuesParser::new(names).map(|name| match name.as_str() {
        "text" => Report::Text,
        "gp" => Report::Code(Listing::Gp),
        "sage" => Report::Code(Listing::Sage),
        "magma" => Report::Code(Listing::Magma),
        _ => Report::Json,
    })
}

impl Reporting {
    pub fn format(&self) -> Report {
        if self.json { Report::Json } else { self.format }
    }
}

impl Arguments {
    /// Those of the process. An unknown option before the equation takes its place, so clap would blame the equation.
    pub fn read() -> Self {
        Self::try_parse().unwrap_or_else(|error| {
            let is_surplus = error.kind() == clap::error::ErrorKind::UnknownArgument;
            is_surplus.then(Self::unknown_option).flatten().unwrap_or(error).exit()
        })
    }

    /// The error for the first option that is unknown when it stands after an equation.
    fn unknown_option() -> Option<clap::Error> {
        let words: Vec<String> = std::env::args_os().map(|word| word.to_string_lossy().into()).collect();
        let [program, command, rest @ ..] = &words[..] else { return None };
        let mut options = rest.iter().take_while(|word| *word != "--").filter(|word| is_flag(word));
        options.find_map(|option| {
            let error = Self::command().try_get_matches_from([program, command, "0", option]).err()?;
            (error.kind() == clap::error::ErrorKind::UnknownArgument).then_some(error)
        })
    }
}

fn is_flag(text: &str) -> bool {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let word = name.trim_start_matches('-');
    let is_long = name.starts_with("--") && word.len() > 2;
    let is_word = word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || (is_long && c == '-'));
    name.starts_with('-') && is_word && (is_long || value.parse::<u64>().is_ok())
}

/// An equation may start with a minus, so a mistyped flag would otherwise be taken for one.
fn not_a_flag(text: &str) -> Result<String, String> {
    match is_flag(text) && !std::env::args_os().any(|argument| argument == "--") {
        true => Err("there is no such option; if this is the equation, write `--` before it".into()),
        false => Ok(text.into()),
    }
}

fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_lowercase();
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|prefix| ["", "b", "ib"].iter().any(|end| unit == format!("{prefix}{end}")));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as u64),
        _ => Err("write a size such as 512M or 2GiB".into()),
    }
}

fn seconds(text: &str) -> Result<f64, String> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0), ("", 1.0)];
    let read =
        |&(unit, size): &(&str, f64)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size);
    let seconds = if text == "none" { Some(f64::INFINITY) } else { units.iter().find_map(read) };
    seconds.filter(|&seconds| seconds > 0.0).ok_or("write a time such as 90s, 6h or 30d, or none".into())
}

/// A whole number such as 1000, 2^20, 2^31-1, 1e6, 2.5e6 or 3*10^7.
fn bound(text: &str) -> Option<u64> {
    let text = text.trim().replace("**", "^").replace('_', "").to_lowercase();
    if let Some(at) = text.rfind(['+', '-', '*']).filter(|&at| at > 0 && !text[..at].ends_with('e')) {
        let at = text.rfind(['+', '-']).filter(|&at| at > 0).unwrap_or(at);
        let (left, right) = (bound(&text[..at])?, bound(&text[at + 1..])?);
        return match &text[at..=at] {
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            _ => left.checked_mul(right),
        };
    } else if let Some((base, exponent)) = text.split_once('^') {
        return base.trim().parse::<u64>().ok()?.checked_pow(exponent.trim().parse().ok()?);
    }
    let Some((mantissa, exponent)) = text.split_once('e') else { return text.parse().ok() };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let scale = 10u64.checked_pow(exponent.parse::<u32>().ok()?.checked_sub(fraction.len() as u32)?)?;
    format!("{whole}{fraction}").parse::<u64>().ok()?.checked_mul(scale)
}

const MOST_ZEROS: u64 = 10_000;
const MOST_COEFFICIENTS: u64 = 1 << 32;

fn count(text: &str, most: u64) -> Result<usize, String> {
    let within = bound(text).filter(|&count| count <= most);
    within.map(|count| count as usize).ok_or(format!("write a whole number up to {most}"))
}

fn range(text: &str) -> Result<RangeInclusive<u64>, String> {
    // Alone, a prime stands for itself, and any other number is a bound.
    let is_bound = bound(text).is_some_and(|n| n > 2 && !toric_zeta::ring::is_prime(n));
    let (first, last) = text.split_once("..").unwrap_or((if is_bound { "2" } else { text }, text));
    match (bound(first), bound(last.trim_start_matches('='))) {
        (Some(first), Some(last)) if first <= last => Ok(first..=last),
        _ => Err("write a range such as 2..100, 2..2^20 or 2..1e6, with the smaller end first".into()),
    }
}

impl Work {
    /// Starts the threads, and the clock of a command that is one job.
    pub fn begin(&self) -> Outcome<(Options, Option<Watchdog>)> {
        self.start()?;
        Ok((self.for_each_row().since(Instant::now()), self.watchdog()))
    }

    /// Ends the process if a job that begins now overruns its time, with no more than a message.
    pub fn watchdog(&self) -> Option<Watchdog> {
        Watchdog::new(Instant::now(), self.max_time, "--max-time")
    }

    pub fn for_each_row(&self) -> Options {
        let options = Options::default().method(self.method).backend(self.backend).warnings(warn);
        let options = self.max_time.into_iter().fold(options, Options::max_seconds);
        self.max_memory.into_iter().fold(options, Options::max_memory)
    }

    /// Starts the pool, with this thread as its first.
    pub fn start(&self) -> Outcome {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads()).use_current_thread();
        pool.build_global().map_err(|error| Failure::new(1, format!("cannot start the threads: {error}")))
    }

    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        toric_zeta::affordable_threads(self.threads.map_or_else(cores, usize::from))
    }
}

impl Facts {
    pub fn known(&self) -> Outcome<Known> {
        let known =
            self.conductor.iter().try_fold(Known::default(), |known, text| known.read_conductor(text))?;
        Ok(self.bad_factor.iter().try_fold(known, |known, text| known.read_factor(text))?)
    }
}

impl Global {
    pub fn read(&self, options: &Options) -> Outcome<RationalCurve> {
        let known = self.facts.known()?;
        Ok(RationalCurve::read(self.over.as_deref(), &self.equation, options)?.knowing(known))
    }
}

impl Single {
    /// Starts the threads and the job, and reads the curve.
    pub fn start(&self) -> Outcome<(Curve, Options, Option<Watchdog>)> {
        let (options, watchdog) = self.work.begin()?;
        let curve =
            Curve::read_with(self.field.as_deref(), self.modulus.as_deref(), &self.equation, &options)?;
        Ok((curve, options, watchdog))
    }
}
