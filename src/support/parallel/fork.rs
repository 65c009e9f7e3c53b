//! A fork that keeps both threads awake for the next one.
//!
//! A run forks thousands of times, a fraction of a millisecond apart. Left to rayon, a thread falls asleep
//! in each gap, and waking it can take longer than the task it is woken for.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How long a thread looks for work before it lets rayon put it to sleep.
const PATIENCE: Duration = Duration::from_millis(2);
/// How long it keeps its core meanwhile. Most gaps are shorter, and a call to the scheduler is slow.
const SPINNING: Duration = Duration::from_micros(100);

thread_local! {
    /// Whether this thread is inside a fork or lingering. To linger there would hold up whatever waits for it.
    static OCCUPIED: Cell<bool> = const { Cell::new(false) };
}

fn occupied(work: impl FnOnce()) {
    let before = OCCUPIED.replace(true);
    work();
    OCCUPIED.set(before);
}

/// Runs the pool's tasks until `done`, or until there have been none for a while.
fn help_until(done: &AtomicBool) {
    let mut last = Instant::now();
    while !done.load(Ordering::Relaxed) {
        if rayon::yield_now() == Some(rayon::Yield::Executed) {
            last = Instant::now();
            continue;
        }
        match last.elapsed() {
            idle if idle < SPINNING => (0..4).for_each(|_| std::hint::spin_loop()),
            idle if idle < PATIENCE => std::thread::yield_now(),
            _ => return,
        }
    }
}

/// Leaves a free thread a task that looks for more work.
fn linger() {
    let owner = rayon::current_thread_index();
    let is_free = move || rayon::current_thread_index() == owner && !OCCUPIED.get();
    if is_free() {
        rayon::spawn(move || {
            if is_free() {
                occupied(|| help_until(&AtomicBool::new(false)));
            }
        });
    }
}

/// Runs both tasks, side by side if a thread is free.
pub(super) fn fork(first: &(dyn Fn() + Sync), second: &(dyn Fn() + Sync)) {
    let (started, done) = (AtomicBool::new(false), AtomicBool::new(false));
    let own = |_| {
        first();
        if started.load(Ordering::Relaxed) {
            help_until(&done);
        }
    };
    let offered = |context: rayon::FnContext| {
        started.store(true, Ordering::Relaxed);
        second();
        if context.migrated() {
            linger();
        }
        done.store(true, Ordering::Relaxed);
    };
    // From outside the pool, the fork first moves to one of its threads.
    let both = || occupied(|| ((), ()) = rayon::join_context(own, offered));
    if rayon::current_thread_index().is_some() { both() } else { rayon::scope(|_| both()) }
}
