//! The backends and the rings, side by side on one thread. A table of ratios follows criterion's own report.

mod const_rings;
mod race;
mod workloads;

use criterion::Criterion;
use std::time::Duration;

fn main() -> toric_zeta::Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("the pool is built once");
    let criterion = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100));
    let mut race =
        race::Race::new(criterion.measurement_time(Duration::from_millis(500)).configure_from_args());
    const_rings::all(&mut race)?;
    workloads::all(&mut race)?;
    race.report();
    Ok(())
}
