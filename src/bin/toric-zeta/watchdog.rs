//! The last resort of a deadline. The library looks at its budget between steps, and one product of huge numbers can
//! outlast it. Then this thread ends the process.

use std::io::Write;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// How long after the deadline the library may take to stop by itself.
const PATIENCE: Duration = Duration::from_secs(2);
const STACK: usize = 1 << 16;

/// Watches until it is dropped.
pub struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    /// For a limit of some `seconds` from `start`, which this `flag` set.
    pub fn new(start: Instant, seconds: Option<f64>, flag: &'static str) -> Option<Self> {
        let left = Duration::try_from_secs_f64(seconds?)
            .ok()?
            .saturating_add(PATIENCE)
            .saturating_sub(start.elapsed());
        let (alive, dropped) = channel();
        let watch = move || {
            if dropped.recv_timeout(left) == Err(RecvTimeoutError::Timeout) {
                let _ = writeln!(std::io::stderr(), "error: the time is up. {flag} lifts the limit");
                std::process::exit(crate::failure::LIMIT.into());
            }
        };
        std::thread::Builder::new().stack_size(STACK).spawn(watch).ok().map(|_| Self { _alive: alive })
    }
}
