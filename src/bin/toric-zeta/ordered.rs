//! Feeds a stream of jobs to the scheduler, and writes and counts their lines.

use crate::failure::{Failure, Outcome};
use indicatif::ProgressBar;
use std::io::{BufWriter, Write};
use toric_zeta::Scheduler;

/// How many jobs each thread may run ahead of the line being written.
const WINDOW: usize = 64;

/// A line of output, and the exit status of its job.
pub struct Line {
    pub text: String,
    pub status: u8,
}

#[derive(Default)]
pub struct Tally {
    pub lines: u64,
    failed: u64,
    first_status: Option<u8>,
}

impl Tally {
    pub fn count(&mut self, status: u8) {
        self.lines += 1;
        if status != 0 {
            self.failed += 1;
            self.first_status.get_or_insert(status);
        }
    }

    pub fn outcome(&self) -> Outcome {
        let summary = format!("{} of {} rows failed; their lines have `error`", self.failed, self.lines);
        self.first_status.map_or(Ok(()), |status| Err(Failure::new(status, summary)))
    }

    fn write(&mut self, line: Outcome<Line>, out: &mut dyn Write) -> Outcome {
        let Line { text, status } = line?;
        self.count(status);
        Ok(out.write_all((text + "\n").as_bytes())?)
    }
}

/// The threads are not joined, so that a closed pipe ends the process at once.
pub fn run<J: Send + 'static>(
    mut jobs: impl Iterator<Item = Outcome<J>> + Send + 'static,
    threads: usize,
    work: impl Fn(J) -> Outcome<Line> + Send + Sync + 'static,
    out: &mut dyn Write,
    tally: &mut Tally,
    bar: &ProgressBar,
) -> Outcome {
    // The address space may have no room for another thread.
    if toric_zeta::affordable_threads(2) < 2 {
        let _pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        jobs.try_for_each(|job| tally.write(job.and_then(&work), out))?;
        return Ok(out.flush()?);
    }
    let scheduler =
        Scheduler::start(threads, WINDOW * threads, move |job: Outcome<J>| Ok(job.and_then(&work)))?;
    let reader = scheduler.clone();
    let read = move || {
        jobs.for_each(|job| reader.submit(job));
        reader.close();
    };
    std::thread::Builder::new()
        .spawn(read)
        .map_err(|error| Failure::new(1, format!("cannot start a thread: {error}")))?;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    while let Some(lines) = scheduler.finished() {
        lines.into_iter().try_for_each(|line| tally.write(line?, &mut out))?;
        out.flush()?;
        bar.set_position(tally.lines);
    }
    Ok(())
}
