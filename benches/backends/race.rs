//! Criterion's measurements, and a table of ratios. For that the contestants take turns, since a machine's speed drifts.

use criterion::Criterion;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The turns of each contestant, and about how long one lasts.
const ROUNDS: usize = 15;
const TURN: Duration = Duration::from_millis(3);

/// A name, and a sample: it does the work so many times, and says how long that took.
pub type Contestant<'a> = (&'static str, Box<dyn FnMut(u64) -> Duration + 'a>);

pub fn contestant<'a, T>(name: &'static str, mut once: impl FnMut() -> T + 'a) -> Contestant<'a> {
    let sample = move |count| {
        let start = Instant::now();
        (0..count).for_each(|_| drop(black_box(once())));
        start.elapsed()
    };
    (name, Box::new(sample))
}

pub struct Race {
    criterion: Criterion,
    table: Vec<String>,
}

impl Race {
    pub fn new(criterion: Criterion) -> Self {
        Self { criterion, table: Vec::new() }
    }

    /// The row of the table has the best time of the first contestant, and the speed of each other beside that.
    pub fn run(&mut self, work: &str, mut contestants: Vec<Contestant<'_>>) {
        // Those that criterion's filter leaves out get no turns either.
        contestants.retain_mut(|(name, sample)| {
            let mut has_run = false;
            self.criterion.bench_function(&format!("{work}/{name}"), |bencher| {
                has_run = true;
                bencher.iter_custom(&mut *sample);
            });
            has_run
        });
        let Some((first, sample)) = contestants.first_mut() else { return };
        let (first, start) = (*first, Instant::now());
        sample(1);
        let count = TURN.div_duration_f64(start.elapsed()).ceil() as u32;
        let mut best = vec![Duration::MAX; contestants.len()];
        for _ in 0..ROUNDS {
            best.iter_mut()
                .zip(&mut contestants)
                .for_each(|(best, own)| *best = own.1(count.into()).min(*best));
        }
        let speed = |(own, time): (&Contestant<'_>, &Duration)| {
            format!("  {} {:.2}", own.0, best[0].div_duration_f64(*time))
        };
        let speeds: String = contestants.iter().zip(&best).skip(1).map(speed).collect();
        self.table.push(format!("{work:36}{first:8}{:>10.1?}{speeds}", best[0] / count));
    }

    pub fn report(self) {
        self.table.iter().for_each(|row| println!("{row}"));
    }
}
