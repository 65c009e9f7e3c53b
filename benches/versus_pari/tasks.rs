//! The command against PARI on other tasks than one zeta function of a general curve. Both times include the start.

use crate::Outcome;
use crate::run::{ROUNDS, piped};
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const GOLDEN: &str = "a^2 - a - 1";
const GENUS_2: [&str; 2] = ["x^5 - x - 3", "x^3 + x + 1"];

/// The label, our arguments, and PARI's script.
type Task = (String, Vec<String>, String);

fn task(label: &str, arguments: &[&str], script: &str) -> Task {
    (label.into(), arguments.iter().map(ToString::to_string).collect(), script.into())
}

fn gp(script: &str) -> Outcome<String> {
    piped(Command::new("gp").args(["-q", "-f", "-s", "2G", "-D", "nbthreads=1"]), &format!("{script}\n"))
}

fn elliptic(p: u64, n: usize, rng: &mut fastrand::Rng) -> Outcome<Task> {
    let modulus = gp(&format!("print(lift(ffinit({p}, {n}, 'a)))"))?.trim().to_string();
    let a6 = (0..n).map(|i| format!("{}*a^{i}", rng.u64(..p))).collect::<Vec<_>>().join(" + ");
    Ok(task(
        &format!("`ellcard` over {p}^{n}"),
        &[
            "compute",
            "--field",
            &format!("{p}^{n}"),
            "--modulus",
            &modulus,
            &format!("y^2 + x*y = x^3 + a*x^2 + {a6}"),
        ],
        &format!("a = ffgen(Mod(1, {p})*({modulus})); print(ellcard(ellinit([1, a, 0, 0, {a6}])))"),
    ))
}

fn frobenius(p: u64, digits: u32) -> Task {
    const QUINTIC: &str = "x^5 + 712*x^4 + 830*x^3 - 941*x^2 - 807";
    task(
        &format!("`hyperellpadicfrobenius` modulo {p}^{digits}"),
        &[
            "frobenius",
            "--field",
            &p.to_string(),
            "--precision",
            &digits.to_string(),
            &format!("y^2 = {QUINTIC}"),
        ],
        &format!("print(hyperellpadicfrobenius({QUINTIC}, {p}, {digits}))"),
    )
}

/// Tables of small curves of genus 2 and of genus 1, in a `folder`. `genus2red` gives no bad factors, and may leave out the
/// exponent at 2.
fn tables(folder: &Path, rng: &mut fastrand::Rng) -> Outcome<[Task; 2]> {
    let mut monic = |degree: u32, digits: RangeInclusive<i32>| {
        (0..degree)
            .fold(format!("x^{degree}"), |sum, i| format!("{sum} + ({})*x^{i}", rng.i32(digits.clone())))
    };
    let pairs: Vec<_> = (0..3000).map(|_| format!("[{}, {}]", monic(5, -9..=9), monic(3, 0..=1))).collect();
    let cubics: Vec<_> = (0..1000)
        .map(|_| format!("[0, {}, 1, {}, {}]", rng.i32(-1..=1), rng.i32(-99..=99), rng.i32(-99..=99)))
        .collect();
    let table =
        |label: &str, rows: &[String], is_smooth: &str, flags: &[&str], call: &str| -> Outcome<Task> {
            let path = folder.join(flags[0]).display().to_string();
            // One line, so that `gp` has read it all before it fills the pipe with its answer.
            let sieve = format!("foreach([{}], c, if({is_smooth}, print(c)))", rows.join(", "));
            std::fs::write(&path, gp(&sieve)?)?;
            let script =
                format!("default(realbitprecision, 40); foreach(readvec(\"{path}\"), c, print({call}))");
            Ok(task(label, &[&["batch", &path, "--task"], flags].concat(), &script))
        };
    Ok([
        table("`genus2red` on 3000 curves", &pairs, "hyperelldisc(c)", &["conductor"], "genus2red(c)[1]")?,
        table(
            "`ellanalyticrank` on 1000 curves",
            &cubics,
            "#ellinit(c)",
            &["l-function", "--zeros", "0"],
            "ellanalyticrank(ellinit(c))",
        )?,
    ])
}

fn seconds(run: &dyn Fn() -> Outcome<String>) -> Outcome<f64> {
    let start = Instant::now();
    if run()?.is_empty() { Err("a run gave no answer".into()) } else { Ok(start.elapsed().as_secs_f64()) }
}

pub fn table() -> Outcome {
    let ([f, h], mut rng) = (GENUS_2, fastrand::Rng::with_seed(1));
    let tasks = [
        elliptic(2, 163, &mut rng)?,
        elliptic(2, 571, &mut rng)?,
        elliptic(7, 89, &mut rng)?,
        task(
            "`ellap` to 2^20",
            &["euler-factors", "--primes", "2..2^20", "y^2 + y = x^3 - x"],
            "E = ellinit([0, 0, 1, -1, 0]); forprime(p = 2, 2^20, print(ellap(E, p)))",
        ),
        task(
            "`ellan` over Q(√5) to 10^6",
            &[
                "l-function",
                "--zeros",
                "0",
                "--coefficients",
                "1e6",
                "--over",
                GOLDEN,
                "y^2 + x*y + a*y = x^3 + (a + 1)*x^2 + a*x",
            ],
            &format!("print(ellan(ellinit([1, a + 1, a, a, 0], nfinit({GOLDEN})), 10^6))"),
        ),
        task(
            "`lfungenus2`, conductor 21174217",
            &["l-function", "--zeros", "0", &format!("y^2 + ({h})*y = {f}")],
            &format!(
                "default(realbitprecision, 40); L = lfungenus2([{f}, {h}]); print(lfun(L, 1, lfunorderzero(L)))"
            ),
        ),
        frobenius(7, 100),
        frobenius(101, 20),
        frobenius(10_007, 3),
    ];
    let folder = tempfile::tempdir()?;
    let tasks = tasks.into_iter().chain(tables(folder.path(), &mut rng)?);
    println!("\n| PARI's task | seconds | PARI | ratio |\n|{}", " --- |".repeat(4));
    for (label, arguments, script) in tasks {
        let ours = || {
            piped(
                Command::new(env!("CARGO_BIN_EXE_toric-zeta")).args(&arguments).args(["--threads", "1"]),
                "",
            )
        };
        let (mut own, mut peer) = (f64::MAX, f64::MAX);
        for _ in 0..ROUNDS {
            (own, peer) = (own.min(seconds(&ours)?), peer.min(seconds(&|| gp(&script))?));
        }
        println!("| {label} | {own:.3} | {peer:.3} | {:.1} |", peer / own);
    }
    Ok(())
}
