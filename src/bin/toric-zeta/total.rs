//! The limit on a whole table or range, whose rows are each a job with a budget of its own.

use crate::failure::{Failure, Outcome};
use crate::watchdog::Watchdog;
use std::ops::ControlFlow;
use std::time::Instant;
use toric_zeta::Options;

#[derive(Clone, Copy)]
pub struct Total {
    start: Instant,
    seconds: Option<f64>,
}

impl Total {
    pub fn start(seconds: Option<f64>) -> Self {
        Self { start: Instant::now(), seconds }
    }

    fn is_over(self) -> bool {
        self.seconds.is_some_and(|seconds| self.start.elapsed().as_secs_f64() > seconds)
    }

    /// Options whose jobs are cancelled when the time is up.
    pub fn cancelling(self, options: Options) -> Options {
        match self.seconds {
            Some(_) => options.progress(move |_| {
                if self.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            }),
            None => options,
        }
    }

    /// Ends the process if a step overruns the time.
    pub fn watchdog(self) -> Option<Watchdog> {
        Watchdog::new(self.start, self.seconds, "--total-time")
    }

    pub fn check(self) -> Outcome {
        if self.is_over() {
            return Err(Failure::limit(
                "--total-time is up; the finished rows are kept, and --resume continues an --output file"
                    .into(),
            ));
        }
        Ok(())
    }
}
