//! A fork that keeps both threads awake for the next one.
//!
//! A run forks thousands of times, a fraction of a millisecond apart. Left to rayon, a thread falls asleep
//! in each gap, and waking it can take longer than the task it is woken for.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How long a thread looks for work before it lets rayon put it to sleep.
const PATIENCE: Duration = Duration::from_millis(2);

thread_local! {
    /// Whether this thread is inside [`help_until`], at any depth.
    static HELPING: Cell<bool> = const { Cell::new(false) };
}

/// Runs the pool's tasks until `done`, or until there have been none for a while.
fn help_until(done: &AtomicBool) {
    let (before, mut last) = (HELPING.replace(true), Instant::now());
    while !done.load(Ordering::Relaxed) && last.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
    HELPING.set(before);
}

/// Leaves this thread a task that looks for more work, unless it is doing so already.
fn linger() {
    if !HELPING.get() {
        let owner = rayon::current_thread_index();
        rayon::spawn(move || {
            if rayon::current_thread_index() == owner && !HELPING.get() {
                help_until(&AtomicBool::new(false));
            }
        });
    }
}

/// Runs both tasks, side by side if a thread is free.
pub(super) fn fork(first: &(dyn Fn() + Sync), second: &(dyn Fn() + Sync)) {
    let (started, done) = (AtomicBool::new(false), AtomicBool::new(false));
    rayon::join_context(
        |_| {
            first();
            if started.load(Ordering::Relaxed) {
                help_until(&done);
            }
        },
        |context| {
            started.store(true, Ordering::Relaxed);
            second();
            if context.migrated() {
                linger();
            }
            done.store(true, Ordering::Relaxed);
        },
    );
}
