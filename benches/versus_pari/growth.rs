//! How the time grows with the field degree, the prime, and the bound of a range of primes.

use crate::Outcome;
use crate::run::{GENUS_2, QUARTIC, Workload};
use std::time::Instant;
use toric_zeta::{Curve, Method, Options, RationalCurve};

const RATIONAL_GENUS_2: &str = "y^2 = x^5 - x + 1";
const RATIONAL_QUARTIC: &str = "y^4 + x^3*y + x*y^2 + x^4 - x^2 + 2*y + 1";

fn fields(rng: &mut fastrand::Rng) -> Outcome {
    let primes = ["2^20+7", "2^24+43", "2^28+3", "2^32+15"];
    let mut rows = Vec::new();
    for field in ["3^40", "3^80", "3^160"].iter().chain(&primes) {
        rows.push(Workload::random(GENUS_2, field, rng)?);
    }
    for field in &primes[..3] {
        rows.push(Workload::random(QUARTIC, field, rng)?);
    }
    println!("| curve/field | seconds | MiB |\n| --- | --- | --- |");
    for row in &rows {
        let run = row.best(Method::Auto)?;
        println!("| {} | {:.3} | {} |", row.label, run.seconds, run.memory());
    }
    Ok(())
}

fn ranges() -> Outcome {
    println!("\n| range | seconds | µs for each prime |\n| --- | --- | --- |");
    let rows = [
        ("genus 2", RATIONAL_GENUS_2, true, &[16, 18, 20][..]),
        ("genus 2", RATIONAL_GENUS_2, false, &[16, 18]),
        ("quartic", RATIONAL_QUARTIC, true, &[14, 16]),
        ("quartic", RATIONAL_QUARTIC, false, &[12, 14]),
    ];
    for (label, equation, only_traces, sizes) in rows {
        let (curve, options) = (RationalCurve::parse(equation)?, Options::default());
        for bits in sizes {
            let (start, range) = (Instant::now(), 2..=1 << bits);
            let (what, mut results) = match only_traces {
                true => ("traces", curve.traces(range, &options)),
                false => ("factors", curve.euler_factors(range, &options)),
            };
            let count = results.try_fold(0.0, |count, (_, factor)| factor.map(|_| count + 1.0))?;
            let seconds = start.elapsed().as_secs_f64();
            println!("| {label}, {what} to 2^{bits} | {seconds:.2} | {:.0} |", 1e6 * seconds / count);
        }
    }
    Ok(())
}

fn tiny(rng: &mut fastrand::Rng) -> Outcome {
    println!("\n| field | µs for each quartic |\n| --- | --- |");
    for field in ["2", "7", "31"] {
        let random = |_| Workload::random(QUARTIC, field, rng);
        let rows = (0..1000).map(random).collect::<Outcome<Vec<Workload>>>()?;
        let start = Instant::now();
        rows.iter().try_for_each(|row| Curve::parse(field, &row.equation)?.zeta().map(drop))?;
        println!("| {field} | {:.0} |", 1e3 * start.elapsed().as_secs_f64());
    }
    Ok(())
}

pub fn tables() -> Outcome {
    let mut rng = fastrand::Rng::with_seed(1);
    fields(&mut rng)?;
    ranges()?;
    tiny(&mut rng)
}
