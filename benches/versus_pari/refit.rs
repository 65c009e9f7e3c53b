//! Refits the constants of the cost models to this machine, on the grid of `estimates`.
//!
//! An estimate is linear in each constant, so scaling one shows its share of a row. The factors minimise the relative
//! errors, and are drawn towards 1 where the rows say little.

use crate::Outcome;
use crate::estimates::{LONGEST, grid};
use toric_zeta::{Method, Options, cost_constants, with_scaled_cost};

/// The relative change by which a share is found. It is too small to change a plan.
const NUDGE: f64 = 1e-3;
/// The weight of each constant's present value, as a number of rows.
const INERTIA: f64 = 0.05;
const SWEEPS: usize = 1000;

pub fn table() -> Outcome {
    let constants = cost_constants();
    // For each run, the share of each constant in its time, and the share that the estimate misses.
    let mut runs: Vec<(Vec<f64>, f64)> = Vec::new();
    for row in grid()? {
        let curve = row.curve()?;
        for &method in &Method::ALL[1..] {
            let estimate = || {
                curve
                    .plan(&Options::default().method(method))
                    .ok()
                    .filter(|plan| plan.method() == method)
                    .map(|plan| plan.estimated_seconds())
            };
            let Some(plain) = estimate().filter(|&seconds| seconds < LONGEST / 10.0) else { continue };
            let seconds = row.best(method)?.working();
            let share = |&(name, _): &(&'static str, f64)| {
                (with_scaled_cost(name, 1.0 + NUDGE, || estimate().unwrap_or(plain)) - plain)
                    / NUDGE
                    / seconds
            };
            runs.push((constants.iter().map(share).collect(), 1.0 - plain / seconds));
        }
    }
    let mut changes = vec![0.0; constants.len()];
    for index in (0..SWEEPS).flat_map(|_| 0..constants.len()) {
        let slope: f64 = runs.iter().map(|run| run.0[index] * run.1).sum::<f64>() - INERTIA * changes[index];
        let step = (slope / (runs.iter().map(|run| run.0[index].powi(2)).sum::<f64>() + INERTIA))
            .max(-0.9 - changes[index]);
        changes[index] += step;
        runs.iter_mut().for_each(|run| run.1 -= step * run.0[index]);
    }
    println!("\n| constant | seconds | refitted | runs that it is a tenth of |\n|{}", " --- |".repeat(4));
    for (index, ((name, value), change)) in constants.iter().zip(changes).enumerate() {
        let count = runs.iter().filter(|run| run.0[index] > 0.1).count();
        println!(
            "| `{}` | {value:.1e} | {:.1e} | {count} |",
            name.trim_start_matches("toric_zeta::methods::"),
            value * (1.0 + change)
        );
    }
    Ok(())
}
