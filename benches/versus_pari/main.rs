//! Whole runs against PARI, how they grow, and how well they are forecast. Prints the tables of `docs/performance.md`.
//!
//! `cargo bench --bench versus_pari` needs `gp`. A word after `--` keeps only the rows with it in their label.
//! `tasks` runs only the table of other tasks. `growth`, `estimates` and `refit` run only those tables, which need no
//! PARI. `TORIC_ZETA_INSTRUCTIONS=avx2` or `portable` forces an instruction set.

mod estimates;
mod growth;
mod pari;
mod refit;
mod run;
mod tasks;

use run::Workload;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [first, threads, method] if first == "--child" => {
            return run::child(threads.parse()?, method.parse()?);
        }
        _ if !arguments.iter().any(|argument| argument == "--bench") => return Ok(()),
        _ => rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?,
    }
    let filter = arguments.iter().find(|argument| !argument.starts_with('-')).map_or("", String::as_str);
    let mut rows = include_str!("../data/workloads.jsonl")
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<Vec<Workload>, _>>()?;
    let mut rng = fastrand::Rng::with_seed(1);
    for field in ["2^16", "3^10", "1009"] {
        rows.push(Workload::random(run::NODAL_SEXTIC, field, &mut rng)?);
    }
    rows.retain(|row| row.label.contains(filter));
    if !rows.is_empty() {
        pari::against_pari(&rows)?;
    }
    if "tasks".contains(filter) {
        tasks::table()?;
    }
    if filter == "refit" {
        refit::table()?;
    }
    if "growth".contains(filter) {
        growth::tables()?;
    }
    if "estimates".contains(filter) { estimates::table() } else { Ok(()) }
}
