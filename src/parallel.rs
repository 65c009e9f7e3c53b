//! Loops that go to rayon's current pool only when the work pays for the hand-over.

use rayon::prelude::*;

/// The least work, in rough word operations, worth a task of its own.
const GRAIN: usize = 6_000;

/// How many items to keep in one task, or `None` to stay on this thread.
fn items_per_task(count: usize, work_each: usize) -> Option<usize> {
    let least = GRAIN.div_ceil(work_each.max(1));
    (count >= 2 * least && rayon::current_num_threads() > 1).then_some(least)
}

/// `f(0), …, f(count − 1)`.
pub(crate) fn map<T: Send>(count: usize, work_each: usize, f: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    match items_per_task(count, work_each) {
        Some(least) => (0..count).into_par_iter().with_min_len(least).map(f).collect(),
        None => (0..count).map(f).collect(),
    }
}

/// Calls `f` with the index and contents of each chunk of `size` items.
pub(crate) fn chunks<T: Send>(
    data: &mut [T],
    size: usize,
    work_each: usize,
    f: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    match items_per_task(data.len().div_ceil(size), work_each) {
        Some(least) => data.par_chunks_mut(size).with_min_len(least).enumerate().for_each(|(i, c)| f(i, c)),
        None => data.chunks_mut(size).enumerate().for_each(|(i, c)| f(i, c)),
    }
}

/// How many threads a job of this much work can use.
pub(crate) fn threads_for(work: usize) -> usize {
    if work < 2 * GRAIN { 1 } else { rayon::current_num_threads().min(work / GRAIN) }
}
