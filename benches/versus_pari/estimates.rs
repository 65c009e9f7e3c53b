//! The planner on a grid of genus, prime and degree: its choice against every method, and its estimates against the truth.

use crate::Outcome;
use crate::run::{Family, GENUS_2, NODAL_SEXTIC, QUARTIC, Workload};
use toric_zeta::{Method, Options};

const FAMILIES: [Family; 7] = [
    ("cubic", 1, "@", |i, j| 2 * i + 3 * j <= 6),
    GENUS_2,
    QUARTIC,
    ("genus 4", 4, "@", |i, j| 2 * i + 9 * j <= 18),
    ("nodal quintic", 5, "@", |i, j| (2..=5).contains(&(i + j))),
    ("quintic", 6, "@", |i, j| i + j <= 5),
    NODAL_SEXTIC,
];
const FIELDS: [&str; 14] =
    ["2", "2^4", "2^16", "3^2", "3^10", "7", "7^4", "31", "31^3", "211", "211^2", "2003", "2003^2", "100003"];

/// A method is left out if its own forecast is this many times the time of `auto`.
const HOPELESS: f64 = 10.0;
/// And a row, if the forecast of `auto` is above this many seconds.
pub const LONGEST: f64 = 3.0;

/// The least and the greatest of a ratio.
fn spread(rows: &[[f64; 3]], column: usize) -> String {
    let values = || rows.iter().map(|row| row[column]);
    format!("{:.1} to {:.1}", values().fold(f64::NAN, f64::min), values().fold(f64::NAN, f64::max))
}

/// The method of `auto`; its time over the least; its forecast over its time; and its estimate over its peak.
fn ratios(row: &Workload) -> Outcome<Option<(Method, [f64; 3])>> {
    let curve = row.curve()?;
    let plan = curve.plan(&Options::default())?;
    if plan.estimated_seconds() > LONGEST {
        return Ok(None);
    }
    let auto = row.best(Method::Auto)?;
    let mut least = auto.working();
    for &method in &Method::ALL[1..] {
        let is_rival = |rival: toric_zeta::Plan| {
            rival.method() == method && rival.estimated_seconds() < HOPELESS * auto.working()
        };
        if curve.plan(&Options::default().method(method)).is_ok_and(is_rival) {
            least = least.min(row.best(method)?.working());
        }
    }
    let memory = plan.estimated_bytes() as f64 / (auto.mebibytes.unwrap_or(0) << 20) as f64;
    Ok(Some((plan.method(), [auto.working() / least, plan.estimated_seconds() / auto.working(), memory])))
}

/// A random curve of each family over each field.
pub fn grid() -> Outcome<Vec<Workload>> {
    let mut rng = fastrand::Rng::with_seed(1);
    let pairs = FAMILIES.into_iter().flat_map(|family| FIELDS.map(|field| (family, field)));
    pairs.map(|(family, field)| Workload::random(family, field, &mut rng)).collect()
}

pub fn table() -> Outcome {
    let mut found = Vec::new();
    for row in grid()? {
        found.extend(
            ratios(&row)?
                .inspect(|(method, ratios)| eprintln!("{}: {} {ratios:.2?}", row.label, method.name())),
        );
    }
    println!(
        "\n| choice of `auto` | rows | time over the fastest | forecast over time | estimate over peak |"
    );
    println!("|{}", " --- |".repeat(5));
    for &method in &Method::ALL[1..] {
        let rows: Vec<[f64; 3]> = found.iter().filter(|row| row.0 == method).map(|row| row.1).collect();
        println!(
            "| `{}` | {} | {} |",
            method.name(),
            rows.len(),
            [0, 1, 2].map(|column| spread(&rows, column)).join(" | ")
        );
    }
    Ok(())
}
