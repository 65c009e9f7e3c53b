//! The one scheduler: jobs are served by several threads, and their results come back in order.
//!
//! A table has threads of its own, and a job that is short of memory waits for the others to give it back. A family of
//! curves or a range of primes borrows rayon's pool, round by round. A thread of a pool must not wait, so there each job
//! gets a share of the memory.

use crate::methods::Context;
use crate::support::{Error, ErrorKind, Result, locked, parallel};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The longest that a finished result waits. Waking its reader for each one would cost as much as a small curve.
const PATIENCE: Duration = Duration::from_millis(20);
/// The time that a round should take, and the most jobs in one.
const ROUND_TIME: Duration = Duration::from_millis(100);
const LARGEST_ROUND: usize = 1 << 12;
/// A round has at least this many jobs for each further thread, so that none waits long for the last.
const JOBS_PER_THREAD: usize = 8;
/// The work of a job in word operations: enough that it is always worth a thread.
const JOB_WORK: usize = 1 << 18;

/// Runs a stream of jobs side by side, and gives their results in order, in bounded memory.
///
/// ```
/// use toric_zeta::{Curve, Scheduler};
/// let count = |b: u32| Ok(Curve::parse("7", &format!("y^2 = x^3 + {b}"))?.zeta()?.points(1));
/// let scheduler = Scheduler::start(2, 10, count)?;
/// (1..4).for_each(|b| scheduler.submit(b));
/// scheduler.close();
/// let points: Vec<_> = std::iter::from_fn(|| scheduler.finished()).flatten().collect();
/// assert_eq!(points, [12, 9, 13].map(|points| Ok(points.into())));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Debug)]
pub struct Scheduler<J, T> {
    state: Mutex<State<J, T>>,
    window: usize,
    /// A signal each for the one who submits, for the workers, and for the one who reads.
    room: Condvar,
    work: Condvar,
    output: Condvar,
}

#[derive(Debug)]
struct State<J, T> {
    /// The jobs that no thread has taken. They are the last of those that have a place.
    jobs: VecDeque<J>,
    /// A place for the result of each job that has been submitted and not read.
    results: VecDeque<Option<Result<T>>>,
    read: usize,
    idle_workers: usize,
    is_closed: bool,
}

impl<J, T> Scheduler<J, T> {
    fn new(window: usize) -> Self {
        let state = State {
            jobs: VecDeque::new(),
            results: VecDeque::new(),
            read: 0,
            idle_workers: 0,
            is_closed: false,
        };
        let [room, work, output] = [(); 3].map(|()| Condvar::new());
        Self { state: Mutex::new(state), window, room, work, output }
    }

    /// Adds a job. It first waits until the window has room.
    pub fn submit(&self, job: J) {
        let is_full = |state: &mut State<J, T>| state.results.len() >= self.window;
        let mut state =
            self.room.wait_while(locked(&self.state), is_full).unwrap_or_else(PoisonError::into_inner);
        state.jobs.push_back(job);
        state.results.push_back(None);
        if state.idle_workers > 0 {
            self.work.notify_one();
        }
    }

    /// Says that no more jobs will come. The threads end when they have done those that there are.
    pub fn close(&self) {
        locked(&self.state).is_closed = true;
        self.work.notify_all();
        self.output.notify_one();
    }

    /// Does one job after another, until there are no more.
    fn serve(&self, work: &dyn Fn(J) -> Result<T>) {
        let mut state = locked(&self.state);
        loop {
            let number = state.read + state.results.len() - state.jobs.len();
            if let Some(job) = state.jobs.pop_front() {
                drop(state);
                let result = work(job);
                state = locked(&self.state);
                let place = number - state.read;
                state.results[place] = Some(result);
                if place == self.window / 2 {
                    self.output.notify_one();
                }
                continue;
            }
            self.output.notify_one();
            if state.is_closed {
                return;
            }
            state.idle_workers += 1;
            state = self.work.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.idle_workers -= 1;
        }
    }

    /// The next results, once there are any. `None` after the last.
    pub fn finished(&self) -> Option<Vec<Result<T>>> {
        let (mut state, mut has_waited) = (locked(&self.state), false);
        while !(state.is_closed && state.results.is_empty()) {
            let count = state.results.iter().take_while(|result| result.is_some()).count();
            if count > 0 && (has_waited || state.jobs.is_empty() || count > self.window / 4) {
                state.read += count;
                self.room.notify_one();
                return Some(state.results.drain(..count).flatten().collect());
            }
            state = self.output.wait_timeout(state, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
            has_waited = true;
        }
        None
    }
}

impl<J: Send + 'static, T: Send + 'static> Scheduler<J, T> {
    /// Starts `threads` that do the `work`, at most a `window` of jobs ahead of the results that were read. Each job stays
    /// on its thread: with many of them, that is the efficient split. The threads last until it is [closed](Self::close).
    /// Either number counts as at least 1.
    ///
    /// # Errors
    /// If a thread cannot be started.
    pub fn start(
        threads: usize,
        window: usize,
        work: impl Fn(J) -> Result<T> + Send + Sync + 'static,
    ) -> Result<Arc<Self>> {
        let (scheduler, work) = (Arc::new(Self::new(window.max(1))), Arc::new(work));
        for _ in 0..threads.max(1) {
            let (own, work) = (scheduler.clone(), work.clone());
            let serve = move || {
                let _pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
                let crashed = |_| Err(Error::internal("a thread stopped unexpectedly"));
                own.serve(&|job| catch_unwind(AssertUnwindSafe(|| work(job))).unwrap_or_else(crashed));
            };
            if let Err(error) = std::thread::Builder::new().spawn(serve) {
                scheduler.close();
                return Err(Error::new(ErrorKind::Io, format!("cannot start a thread: {error}")));
            }
        }
        Ok(scheduler)
    }
}

/// The results of `count` jobs on the current pool. One that does not fit its share of the memory runs again, alone.
pub(crate) fn on_the_pool<T: Send>(
    count: usize,
    context: &Context,
    job: &(dyn Fn(usize, &Context) -> Result<T> + Sync),
) -> Vec<Result<T>> {
    let run =
        |index: usize, context: &Context| context.renewed().persistently(&|context| job(index, context));
    let threads = rayon::current_num_threads().min(count);
    if threads < 2 {
        return (0..count).map(|index| run(index, context)).collect();
    }
    let share =
        (!context.budget.has_own_memory()).then(|| context.with_budget(context.budget.shared_by(threads)));
    let scheduler = Scheduler::new(count);
    (0..count).for_each(|index| scheduler.submit(index));
    scheduler.close();
    let serve = |_| scheduler.serve(&|index| run(index, share.as_ref().unwrap_or(context)));
    rayon::scope(|_| parallel::map(threads, JOB_WORK, &serve));
    let finish = |(index, result): (usize, Result<T>)| match result {
        Err(error) if share.is_some() && error.is_passable() && !error.is_short_search() => {
            run(index, context)
        }
        result => result,
    };
    scheduler.finished().into_iter().flatten().enumerate().map(finish).collect()
}

/// Cuts a stream of jobs into rounds for the pool. They grow while they are quick.
pub(crate) struct Rounds {
    size: usize,
}

impl Rounds {
    pub(crate) fn new() -> Self {
        Self { size: rayon::current_num_threads() }
    }

    /// Gives the next of the `jobs` to `run`. `None` if there are none.
    pub(crate) fn next<J, R>(
        &mut self,
        jobs: impl Iterator<Item = J>,
        run: impl FnOnce(Vec<J>) -> R,
    ) -> Option<R> {
        let round = Some(jobs.take(self.size).collect::<Vec<J>>()).filter(|round| !round.is_empty())?;
        let started = Instant::now();
        let results = run(round);
        if started.elapsed() < ROUND_TIME || self.size < JOBS_PER_THREAD * (rayon::current_num_threads() - 1)
        {
            self.size = (2 * self.size).min(LARGEST_ROUND);
        }
        Some(results)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use std::sync::atomic::{AtomicUsize, Ordering};

    #[test]
    fn results_keep_their_order_and_the_window_bounds_the_lead() {
        const WINDOW: usize = 7;
        static READ: AtomicUsize = AtomicUsize::new(0);
        let work = |job: usize| {
            (0..job % 5 * 20).for_each(|_| std::thread::yield_now());
            if job == 100 {
                std::panic::resume_unwind(Box::new(()))
            } else {
                Ok((job, job - READ.load(Ordering::SeqCst)))
            }
        };
        let scheduler = Scheduler::start(3, WINDOW, work).unwrap();
        let feeder = scheduler.clone();
        std::thread::spawn(move || {
            (0..300).for_each(|job| feeder.submit(job));
            feeder.close();
        });
        for result in std::iter::from_fn(|| scheduler.finished()).flatten() {
            let due = READ.fetch_add(1, Ordering::SeqCst);
            match result {
                // A window of results may be on its way here.
                Ok((job, lead)) => assert!(job == due && lead <= 2 * WINDOW, "{job} {due} {lead}"),
                Err(error) => assert_eq!((due, error.kind()), (100, ErrorKind::Internal)),
            }
        }
        assert_eq!(READ.load(Ordering::SeqCst), 300);
    }

    #[test]
    fn a_job_that_is_too_large_for_its_share_gets_all_the_memory() {
        let context = Options::default().max_memory(1000).since(Instant::now()).start();
        let job = |index: usize, context: &Context| {
            context.budget.afford_memory(400.0 * index as f64, "").map(|()| context.budget.memory())
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let given: Vec<_> =
            pool.install(|| on_the_pool(4, &context, &job)).into_iter().map(Result::ok).collect();
        assert_eq!(given, [Some(500.0), Some(500.0), Some(1000.0), None]);
    }
}
