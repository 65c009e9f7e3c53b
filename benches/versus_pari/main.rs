//! Whole runs against PARI, and how they grow. Prints the tables of `docs/performance.md`.
//!
//! `cargo bench --bench versus_pari` needs `gp`. A word after `--` keeps only the rows with it in their
//! label; `growth` runs only the last table, which needs no PARI.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Instant;
use toric_zeta::ring::FiniteField;
use toric_zeta::{Curve, Options};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 3;
/// A speed-up is a ratio of two noisy times, so it takes more rounds.
const THREAD_ROUNDS: usize = 21;
/// The seconds on one thread above which a row is also run on two.
const LONG: f64 = 0.2;
const STAGES: [&str; 7] = ["model", "basis", "nullstellensatz", "lift", "forms", "reduction", "polynomial"];

#[derive(Serialize, Deserialize)]
struct Workload {
    label: String,
    field: String,
    modulus: Option<String>,
    equation: String,
    genus: usize,
    l_polynomial: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
struct Run {
    seconds: f64,
    mebibytes: Option<u64>,
    stages: BTreeMap<String, f64>,
}

fn piped(command: &mut Command, input: &str) -> Outcome<String> {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("{command:?}: {error}"))?;
    child.stdin.take().ok_or("no pipe")?.write_all(input.as_bytes())?;
    Ok(String::from_utf8(child.wait_with_output()?.stdout)?)
}

/// One run, in a process of its own so that start-up and peak memory count.
fn child(threads: usize) -> Outcome {
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    let row: Workload = serde_json::from_reader(std::io::stdin())?;
    let marks = Arc::new(Mutex::new(vec![("model", Instant::now())]));
    let record = marks.clone();
    let options = Options::default().progress(move |progress| {
        record.lock().into_iter().for_each(|mut marks| marks.push((progress.stage.name(), Instant::now())));
        ControlFlow::Continue(())
    });
    let curve = Curve::read(Some(&row.field), row.modulus.as_deref(), &row.equation)?;
    let zeta = curve.zeta_with(&options)?;
    let l: Vec<String> = zeta.l_polynomial().iter().map(ToString::to_string).collect();
    assert!(
        zeta.genus() == row.genus && row.l_polynomial.is_none_or(|known| known == l),
        "{} is wrong",
        row.label
    );
    let (mut marks, mut stages) = (marks.lock().map_err(|_| "a hook panicked")?, BTreeMap::new());
    marks.push(("", Instant::now()));
    marks.windows(2).for_each(|pair| {
        *stages.entry(pair[0].0.into()).or_default() += (pair[1].1 - pair[0].1).as_secs_f64()
    });
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next()?.parse::<u64>().ok());
    Ok(serde_json::to_writer(
        std::io::stdout(),
        &Run { seconds: 0.0, mebibytes: peak.map(|kib| kib / 1024), stages },
    )?)
}

fn ours(row: &Workload, threads: &str) -> Outcome<Run> {
    let start = Instant::now();
    let report = piped(
        Command::new(std::env::current_exe()?).args(["--child", threads]),
        &serde_json::to_string(row)?,
    )?;
    Ok(Run { seconds: start.elapsed().as_secs_f64(), ..serde_json::from_str(&report)? })
}

/// `hyperellcharpoly` on the same curve where PARI can, else on a random one of that genus and about that field.
fn pari(row: &Workload) -> Outcome<f64> {
    let field: FiniteField = row.field.parse()?;
    let (p, n) = match field.characteristic() {
        2 => (3, (field.degree() as f64 / 3f64.log2()).round() as usize),
        p => (p, field.degree()),
    };
    let same = row.label.starts_with("hyperelliptic") && p == field.characteristic();
    let generator = match &row.modulus {
        _ if n == 1 => format!("Mod(1, {p})"),
        Some(modulus) if same => format!("ffgen(({modulus}) * Mod(1, {p}))"),
        _ => format!("ffgen([{p}, {n}])"),
    };
    let curve = match same {
        true => format!("y = 0; f = -({}) * a^0", row.equation),
        false => format!(
            "f = x^2; while(!issquarefree(f), f = Pol(concat(a^0, vector({}, i, random(a)))))",
            2 * row.genus + 1
        ),
    };
    let script = format!("a = {generator}; {curve}; gettime(); hyperellcharpoly(f); print(gettime())\n");
    Ok(piped(Command::new("gp").args(["-q", "-f", "-s", "2G", "-D", "nbthreads=1"]), &script)?
        .trim()
        .parse::<f64>()?
        / 1e3)
}

fn fastest(runs: Vec<Run>) -> Outcome<Run> {
    Ok(runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or("no run")?)
}

fn memory(run: &Run) -> String {
    run.mebibytes.map_or("?".into(), |size| size.to_string())
}

fn against_pari(rows: &[Workload]) -> Outcome {
    println!("| curve/field | seconds | PARI | ratio | MiB |\n|{}", " --- |".repeat(5));
    let mut long = Vec::new();
    let mut shares = format!("\n| curve/field | {} |\n|{}\n", STAGES.join(" | "), " --- |".repeat(8));
    for row in rows {
        // Taking turns spreads a noisy neighbour over both.
        let (mut single, mut peer) = (Vec::new(), f64::MAX);
        for round in 0..ROUNDS {
            single.push(ours(row, "1")?);
            peer = if round == 0 || peer < 5.0 { peer.min(pari(row)?) } else { peer };
        }
        let (one, label) = (fastest(single)?, &row.label);
        let ratio = peer / one.seconds;
        long.extend((one.seconds > LONG).then_some(row));
        println!("| {label} | {:.3} | {peer:.2} | {ratio:.1} | {} |", one.seconds, memory(&one));
        let share = |stage: &str| {
            format!("{:.0}", 100.0 * one.stages.get(stage).unwrap_or(&0.0) / one.stages.values().sum::<f64>())
        };
        shares += &format!("| {label} | {} |\n", STAGES.map(share).join(" | "));
    }
    println!("{shares}");
    on_two_threads(&long)
}

/// Two threads against one, and beside that what the machine gives two processes that share nothing.
///
/// Each time is the better of two runs in a row, since a virtual machine may have to back the first one's memory.
fn on_two_threads(rows: &[&Workload]) -> Outcome {
    println!("| curve/field | seconds | two threads | first runs | two processes |\n|{}", " --- |".repeat(5));
    // Each round goes through every row, so that a noisy spell does not fall on one of them.
    let mut table = vec![Vec::new(); rows.len()];
    for _ in 0..THREAD_ROUNDS {
        for (row, rounds) in rows.iter().zip(&mut table) {
            let twice = |threads: &str| -> Outcome<(f64, f64)> {
                let first = ours(row, threads)?.seconds;
                Ok((first, first.min(ours(row, threads)?.seconds)))
            };
            let ((first_one, one), (first_two, two)) = (twice("1")?, twice("2")?);
            let rate = || ours(row, "1").map(|run| one / run.seconds).map_err(|error| error.to_string());
            let (first, second) = std::thread::scope(|scope| {
                let other = scope.spawn(rate);
                (rate(), other.join())
            });
            rounds.push([
                one,
                one / two,
                first_one / first_two,
                first? + second.map_err(|_| "a run panicked")??,
            ]);
        }
    }
    for (row, mut rounds) in rows.iter().zip(table) {
        let [seconds, threads, first, processes] = [0, 1, 2, 3].map(|column| {
            rounds.sort_by(|a, b| a[column].total_cmp(&b[column]));
            rounds[THREAD_ROUNDS / 2][column]
        });
        println!("| {} | {seconds:.3} | {threads:.2} | {first:.2} | {processes:.2} |", row.label);
    }
    println!();
    Ok(())
}

/// A curve with random coefficients on the monomials `x^i·y^j` that `keep` accepts.
fn random(
    label: &str,
    field: &str,
    genus: usize,
    keep: fn(i64, i64) -> bool,
    rng: &mut fastrand::Rng,
) -> Outcome<Workload> {
    let parsed: FiniteField = field.parse()?;
    loop {
        let mut element = || parsed.element(&(0..parsed.degree()).map(|_| rng.u64(..)).collect::<Vec<u64>>());
        let monomials = (0..36).map(|index| [index % 6, index / 6]).filter(|&[i, j]| keep(i, j));
        let curve = Curve::new(&parsed, monomials.map(|monomial| (monomial, element())))?;
        if curve.plan(&Options::default()).is_ok_and(|plan| plan.model().genus() == genus) {
            let (label, equation) = (format!("{label}/{field}"), curve.to_string());
            return Ok(Workload {
                label,
                field: field.into(),
                modulus: None,
                equation,
                genus,
                l_polynomial: None,
            });
        }
    }
}

fn growth() -> Outcome {
    let (mut rng, mut rows) = (fastrand::Rng::with_seed(1), Vec::new());
    for field in ["3^40", "3^80", "3^160", "3^200"] {
        rows.push(random("genus 2", field, 2, |i, j| j == 0 || (i, j) == (0, 2), &mut rng)?);
    }
    for field in ["101", "1009", "10007"] {
        rows.push(random("quartic", field, 3, |i, j| i + j <= 4, &mut rng)?);
    }
    rows.push(random("5 by 5 box", "11", 16, |_, _| true, &mut rng)?);
    println!("| curve/field | seconds | MiB |\n| --- | --- | --- |");
    for row in &rows {
        let run = fastest((0..ROUNDS).map(|_| ours(row, "1")).collect::<Outcome<_>>()?)?;
        println!("| {} | {:.3} | {} |", row.label, run.seconds, memory(&run));
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let small = (0..1000)
        .map(|_| random("quartic", "7", 3, |i, j| i + j <= 4, &mut rng))
        .collect::<Outcome<Vec<Workload>>>()?;
    let start = Instant::now();
    small.iter().try_for_each(|row| Curve::parse("7", &row.equation)?.zeta().map(drop))?;
    println!(
        "\nA smooth quartic over F_7, from text to zeta function: {:.3} ms, the mean of 1000.",
        start.elapsed().as_secs_f64()
    );
    Ok(())
}

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.first().is_some_and(|first| first == "--child") {
        return child(arguments[1].parse()?);
    } else if !arguments.iter().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let filter = arguments.iter().find(|argument| !argument.starts_with('-')).map_or("", String::as_str);
    let mut rows = include_str!("data/workloads.jsonl")
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<Vec<Workload>, _>>()?;
    rows.retain(|row| row.label.contains(filter));
    if !rows.is_empty() {
        against_pari(&rows)?;
    }
    if "growth".contains(filter) { growth() } else { Ok(()) }
}
