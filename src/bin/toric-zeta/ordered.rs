//! Runs a stream of jobs on several threads, and writes their lines in order, in bounded memory.

use crate::failure::{Failure, Outcome};
use std::collections::VecDeque;
use std::io::{BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How many jobs each thread may run ahead of the line being written.
const WINDOW: usize = 64;
/// The longest that a finished line waits. Waking the writer for each one would cost as much as a small curve.
const PATIENCE: Duration = Duration::from_millis(20);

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
}

struct State<J> {
    /// The jobs that no thread has taken, each with its number.
    jobs: VecDeque<(usize, Outcome<J>)>,
    /// A place for the line of each job that has been read and not written.
    lines: VecDeque<Option<Outcome<Line>>>,
    written: usize,
    idle_workers: usize,
    is_read: bool,
}

/// What the reader, the workers and the writer share, and a signal for each of them.
struct Queue<J> {
    state: Mutex<State<J>>,
    window: usize,
    room: Condvar,
    work: Condvar,
    output: Condvar,
}

impl<J> Queue<J> {
    fn lock(&self) -> MutexGuard<'_, State<J>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read(&self, jobs: impl Iterator<Item = Outcome<J>>) {
        for job in jobs.enumerate() {
            let is_full = |state: &mut State<J>| state.lines.len() >= self.window;
            let mut state =
                self.room.wait_while(self.lock(), is_full).unwrap_or_else(PoisonError::into_inner);
            state.jobs.push_back(job);
            state.lines.push_back(None);
            if state.idle_workers > 0 {
                self.work.notify_one();
            }
        }
        self.lock().is_read = true;
        self.output.notify_one();
    }

    fn serve(&self, work: &impl Fn(J) -> Outcome<Line>) {
        let mut state = self.lock();
        loop {
            let Some((number, job)) = state.jobs.pop_front() else {
                state.idle_workers += 1;
                self.output.notify_one();
                state = self.work.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.idle_workers -= 1;
                continue;
            };
            drop(state);
            let line = catch_unwind(AssertUnwindSafe(|| job.and_then(work)));
            state = self.lock();
            let place = number - state.written;
            state.lines[place] =
                Some(line.unwrap_or_else(|_| Err(Failure::new(1, "a thread stopped unexpectedly".into()))));
            if place == self.window / 2 {
                self.output.notify_one();
            }
        }
    }

    /// The next lines in order, once there are any; `None` after the last.
    fn finished(&self) -> Option<Vec<Outcome<Line>>> {
        let mut state = self.lock();
        loop {
            if state.is_read && state.lines.is_empty() {
                return None;
            }
            let count = state.lines.iter().take_while(|line| line.is_some()).count();
            if count > 0 && (state.jobs.is_empty() || count > self.window / 4) {
                break;
            }
            state = self.output.wait_timeout(state, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
            if state.lines.front().is_some_and(Option::is_some) {
                break;
            }
        }
        let count = state.lines.iter().take_while(|line| line.is_some()).count();
        state.written += count;
        self.room.notify_one();
        Some(state.lines.drain(..count).flatten().collect())
    }
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Outcome {
    std::thread::Builder::new()
        .spawn(work)
        .map(drop)
        .map_err(|error| Failure::new(1, format!("cannot start a thread: {error}")))
}

/// Each curve stays on its own thread: with many of them, that is the efficient split.
fn keep_to_this_thread() -> Option<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().ok()
}

/// One job after another on this thread, for a process whose address space has no room for more.
fn run_here<J>(
    jobs: impl Iterator<Item = Outcome<J>>,
    work: impl Fn(J) -> Outcome<Line>,
    mut out: impl Write,
    tally: &mut Tally,
) -> Outcome {
    let _pool = keep_to_this_thread();
    for job in jobs {
        let Line { text, status } = work(job?)?;
        out.write_all((text + "\n").as_bytes())?;
        tally.count(status);
    }
    Ok(out.flush()?)
}

/// The threads are not joined, so that a closed pipe ends the process at once.
pub fn run<J: Send + 'static>(
    jobs: impl Iterator<Item = Outcome<J>> + Send + 'static,
    threads: usize,
    work: impl Fn(J) -> Outcome<Line> + Send + Sync + 'static,
    out: impl Write,
    tally: &mut Tally,
) -> Outcome {
    if toric_zeta::affordable_threads(2) < 2 {
        return run_here(jobs, work, out, tally);
    }
    let state =
        State { jobs: VecDeque::new(), lines: VecDeque::new(), written: 0, idle_workers: 0, is_read: false };
    let [room, waiting, output] = [(); 3].map(|()| Condvar::new());
    let queue = Queue { state: Mutex::new(state), window: WINDOW * threads, room, work: waiting, output };
    let shared = Arc::new((queue, work));
    for shared in std::iter::repeat_n(shared.clone(), threads) {
        spawn(move || {
            let _pool = keep_to_this_thread();
            shared.0.serve(&shared.1);
        })?;
    }
    let reader = shared.clone();
    spawn(move || reader.0.read(jobs))?;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    while let Some(lines) = shared.0.finished() {
        for line in lines {
            let Line { text, status } = line?;
            writeln!(out, "{text}")?;
            tally.count(status);
        }
        out.flush()?;
    }
    Ok(())
}
