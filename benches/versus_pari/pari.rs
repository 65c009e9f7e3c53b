//! The workloads against PARI, by stage, and on two threads.

use crate::Outcome;
use crate::run::{ROUNDS, Workload, fastest, piped};
use std::process::Command;
use toric_zeta::Method;
use toric_zeta::ring::FiniteField;

/// A speed-up is a ratio of two noisy times, so it takes more rounds.
const THREAD_ROUNDS: usize = 9;
/// The seconds on one thread above which a row is also run on two.
const LONG: f64 = 0.2;
const STAGES: [&str; 9] = [
    "model",
    "basis",
    "nullstellensatz",
    "lift",
    "forms",
    "reduction",
    "recurrence",
    "residues",
    "polynomial",
];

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

pub fn against_pari(rows: &[Workload]) -> Outcome {
    println!("| curve/field | seconds | PARI | ratio | MiB |\n|{}", " --- |".repeat(5));
    let mut long = Vec::new();
    let mut shares =
        format!("\n| curve/field | {} |\n|{}\n", STAGES.join(" | "), " --- |".repeat(1 + STAGES.len()));
    for row in rows {
        // Taking turns spreads a noisy neighbour over both.
        let (mut single, mut peer) = (Vec::new(), f64::MAX);
        for round in 0..ROUNDS {
            single.push(row.run("1", Method::Auto)?);
            peer = if round == 0 || peer < 5.0 { peer.min(pari(row)?) } else { peer };
        }
        let (one, label) = (fastest(single)?, &row.label);
        let ratio = peer / one.seconds;
        long.extend((one.seconds > LONG).then_some(row));
        println!("| {label} | {:.3} | {peer:.2} | {ratio:.1} | {} |", one.seconds, one.memory());
        let share =
            |stage: &str| format!("{:.0}", 100.0 * one.stages.get(stage).unwrap_or(&0.0) / one.working());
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
                let first = row.run(threads, Method::Auto)?.seconds;
                Ok((first, first.min(row.run(threads, Method::Auto)?.seconds)))
            };
            let ((first_one, one), (first_two, two)) = (twice("1")?, twice("2")?);
            let rate =
                || row.run("1", Method::Auto).map(|run| one / run.seconds).map_err(|error| error.to_string());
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
