//! Loops that go to rayon's current pool only when the work pays for the hand-over.
//!
//! Closures cross as trait objects, so rayon is compiled once and not for every ring.

mod fork;

use crate::support::locked;
use crate::support::memory::with_room;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

/// The least work, in rough word operations, worth a task of its own.
const GRAIN: usize = 1_500;

/// How many threads a job of this much work can use.
pub(crate) fn threads_for(work: usize) -> usize {
    // From outside the pool, each hand-over has to wake it and then wait.
    let is_small = work < 2 * GRAIN || (work < 128 * GRAIN && rayon::current_thread_index().is_none());
    if is_small { 1 } else { rayon::current_num_threads().min(work / GRAIN) }
}

/// How many items to keep in one task, or `None` to stay on this thread.
fn items_per_task(count: usize, work_each: usize) -> Option<usize> {
    let threads = threads_for(count.saturating_mul(work_each)).min(count);
    (threads > 1).then(|| GRAIN.div_ceil(work_each).max(count.div_ceil(24 * threads)))
}

fn for_each(tasks: Range<usize>, task: &(dyn Fn(usize) + Sync)) {
    let middle = tasks.start.midpoint(tasks.end);
    if tasks.len() > 1 {
        fork::fork(&|| for_each(tasks.start..middle, task), &|| for_each(middle..tasks.end, task));
    } else {
        tasks.for_each(task);
    }
}

/// Calls `f` with the index and contents of each chunk of `size` items.
pub(crate) fn chunks<T: Send>(
    data: &mut [T],
    size: usize,
    work_each: usize,
    f: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    let run =
        |first: usize, data: &mut [T]| data.chunks_mut(size).zip(first..).for_each(|(chunk, i)| f(i, chunk));
    let Some(each) = items_per_task(data.len().div_ceil(size), work_each) else { return run(0, data) };
    let tasks: Vec<Mutex<&mut [T]>> = data.chunks_mut(each * size).map(Mutex::new).collect();
    for_each(0..tasks.len(), &|task| run(task * each, &mut locked(&tasks[task])));
}

/// Appends the values for some items to a list.
type Append<'a, T> = dyn Fn(Range<usize>, &mut Vec<T>) + Sync + 'a;

/// Calls `f` with each piece of `items` and the list that it goes to, and returns the last list. A list is named by the items
/// for which it was started. Only a half that another thread takes starts one.
fn append(
    items: Range<usize>,
    per_task: usize,
    list: Range<usize>,
    f: &(dyn Fn(Range<usize>, Range<usize>) + Sync),
) -> Range<usize> {
    if items.len() <= per_task {
        f(items, list.clone());
        return list;
    }
    let (middle, [after_first, after_second]) =
        (items.start.midpoint(items.end), [OnceLock::new(), OnceLock::new()]);
    let first = || drop(after_first.set(append(items.start..middle, per_task, list.clone(), f)));
    let second = || {
        let list = after_first.get().cloned().unwrap_or(middle..items.end);
        drop(after_second.set(append(middle..items.end, per_task, list, f)));
    };
    fork::fork(&first, &second);
    after_second.into_inner().expect("both halves ran")
}

/// What `f` appends for the items `0..count`, in order: about `size` values for each.
pub(crate) fn concat<T: Send>(count: usize, size: usize, work_each: usize, f: &Append<'_, T>) -> Vec<T> {
    let mut all = with_room(count * size);
    let Some(per_task) = items_per_task(count, work_each) else {
        f(0..count, &mut all);
        return all;
    };
    // No piece is shorter than this, so no two lists start within one such stretch.
    let shortest = per_task.div_ceil(2);
    let mut lists = vec![Mutex::new(all)];
    lists.resize_with(count.div_ceil(shortest), Mutex::default);
    append(0..count, per_task, 0..count, &|items, list| {
        let mut out = locked(&lists[list.start / shortest]);
        if out.capacity() == 0 {
            *out = with_room(list.len() * size);
        }
        f(items, &mut out);
    });
    let mut all = std::mem::take(&mut *locked(&lists[0]));
    for list in &lists[1..] {
        all.append(&mut locked(list));
    }
    all
}

/// `f(0), …, f(count − 1)`.
pub(crate) fn map<T: Send>(count: usize, work_each: usize, f: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    concat(count, 1, work_each, &|items, out| out.extend(items.map(f)))
}

/// Both results, computed side by side if the smaller job has this much work.
pub(crate) fn join<A: Send, B: Send>(
    work: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut jobs, mut results) = ((Some(a), Some(b)), (None, None));
    let mut tasks: [&mut (dyn FnMut() + Send); 2] =
        [&mut || results.0 = jobs.0.take().map(|a| a()), &mut || results.1 = jobs.1.take().map(|b| b())];
    chunks(&mut tasks, 1, work, &|_, task| task[0]());
    results.0.zip(results.1).expect("both jobs ran")
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    #[test]
    fn stolen_halves_keep_their_order() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let values = |i: usize| std::iter::repeat_n(i, i % 4);
        for count in [2, 7, 1000] {
            // The first item waits for the last, which another thread must therefore take.
            let has_last = AtomicBool::new(false);
            let append = |items: std::ops::Range<usize>, out: &mut Vec<usize>| {
                has_last.fetch_or(items.end == count, Ordering::Relaxed);
                while items.start == 0 && !has_last.load(Ordering::Relaxed) {
                    std::thread::yield_now();
                }
                out.extend(items.flat_map(values));
            };
            let found = pool.install(|| super::concat(count, 1, super::GRAIN, &append));
            assert_eq!(found, (0..count).flat_map(values).collect::<Vec<_>>());
        }
    }
}
