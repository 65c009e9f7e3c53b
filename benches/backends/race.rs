//! Criterion's measurements, with the best sample of each kept for a table of ratios.

use criterion::Criterion;
use std::hint::black_box;
use std::time::{Duration, Instant};

pub struct Race {
    criterion: Criterion,
    /// The work, the contestant, and its least seconds.
    results: Vec<(String, &'static str, f64)>,
}

impl Race {
    pub fn new(criterion: Criterion) -> Self {
        Self { criterion, results: Vec::new() }
    }

    /// For a `sample` that does the work so many times, and says how long that took.
    pub fn measure(&mut self, work: &str, contestant: &'static str, mut sample: impl FnMut(u64) -> Duration) {
        let mut least = f64::INFINITY;
        self.criterion.bench_function(&format!("{work}/{contestant}"), |bencher| {
            bencher.iter_custom(|count| {
                let time = sample(count);
                least = least.min(time.as_secs_f64() / count as f64);
                time
            });
        });
        self.results.extend(least.is_finite().then(|| (work.into(), contestant, least)));
    }

    pub fn run<T>(&mut self, work: &str, contestant: &'static str, mut once: impl FnMut() -> T) {
        self.measure(work, contestant, |count| {
            let start = Instant::now();
            (0..count).for_each(|_| drop(black_box(once())));
            start.elapsed()
        });
    }

    /// For each work, the time of its first contestant, and the speed of each other beside that.
    pub fn report(mut self) {
        while let Some((work, first, time)) = self.results.first().cloned() {
            let rows: Vec<_> = self.results.extract_if(.., |row| row.0 == work).collect();
            let speeds: String =
                rows[1..].iter().map(|(_, name, own)| format!("  {name} {:.2}", time / own)).collect();
            println!("{work:36}{first:8}{:>10.1?}{speeds}", Duration::from_secs_f64(time));
        }
    }
}
