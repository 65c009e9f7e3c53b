//! Runs a stream of jobs on several threads, and writes their lines in order, in bounded memory.

use crate::failure::{Failure, Outcome};
use std::io::{BufWriter, Write};
use std::sync::mpsc::{Receiver, SyncSender, TryRecvError, sync_channel};
use std::sync::{Arc, Mutex};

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
}

/// The next item, with `out` flushed before any wait.
fn receive<T>(receiver: &Receiver<T>, out: &mut impl Write) -> Outcome<Option<T>> {
    Ok(match receiver.try_recv() {
        Err(TryRecvError::Empty) => out.flush().map(|()| receiver.recv().ok())?,
        ready => ready.ok(),
    })
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Outcome {
    std::thread::Builder::new()
        .spawn(work)
        .map(drop)
        .map_err(|error| Failure::new(1, format!("cannot start a thread: {error}")))
}

/// The threads are not joined, so that a closed pipe ends the process at once.
pub fn run<J: Send + 'static>(
    jobs: impl Iterator<Item = Outcome<J>> + Send + 'static,
    threads: usize,
    work: impl Fn(J) -> Outcome<Line> + Send + Sync + 'static,
    out: impl Write,
    tally: &mut Tally,
) -> Outcome {
    let (post, queue) = sync_channel::<(Outcome<J>, SyncSender<Outcome<Line>>)>(WINDOW * threads);
    let (announce, pending) = sync_channel(WINDOW * threads);
    let shared = Arc::new((Mutex::new(queue), work));
    for _ in 0..threads {
        let shared = shared.clone();
        spawn(move || {
            // Each curve stays on its own thread: with many of them, that is the efficient split.
            let _pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
            while let Some((job, reply)) = shared.0.lock().ok().and_then(|queue| queue.recv().ok()) {
                let _ = reply.send(job.and_then(&shared.1));
            }
        })?;
    }
    spawn(move || {
        for job in jobs {
            let (reply, result) = sync_channel(1);
            if announce.send(result).is_err() || post.send((job, reply)).is_err() {
                break;
            }
        }
    })?;
    let mut out = BufWriter::new(out);
    while let Some(result) = receive(&pending, &mut out)? {
        let line = receive(&result, &mut out)?
            .ok_or_else(|| Failure::new(1, "a thread stopped unexpectedly".into()))??;
        out.write_all((line.text + "\n").as_bytes())?;
        tally.count(line.status);
    }
    Ok(out.flush()?)
}
