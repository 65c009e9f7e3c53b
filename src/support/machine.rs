//! The memory that this process may really use, and its division among jobs that run side by side.

use super::error::Result;
use super::limits;
use crate::support::{Pause, locked};
use std::cell::Cell;
use std::path::Path;
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// Jobs up to this many bytes run without a look at the system.
pub(crate) const TRIFLE: u64 = 24 << 20;
/// The address space that the program, its stacks and the allocator's first segments take.
const ADDRESS_OVERHEAD: u64 = 128 << 20;

/// The same for each further thread: its stack, a segment, and the C library's arena.
const THREAD_ADDRESSES: u64 = 100 << 20;

/// How often a thread looks at the memory of the process, or at its deadline while it waits for memory.
const INTERVAL: Duration = Duration::from_millis(20);

/// The first number after `key` in a file.
fn number(path: impl AsRef<Path>, key: &str) -> Option<u64> {
    std::fs::read_to_string(path).ok()?.split_once(key)?.1.split_whitespace().next()?.parse().ok()
}

/// The least limit on this process's control group and on those above it, in either version.
fn control_group() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let limit = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.contains("memory") => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        Path::new(path)
            .ancestors()
            .filter_map(|group| number(format!("{root}{}/{file}", group.display()), ""))
            .min()
    };
    groups.lines().filter_map(limit).min()
}

/// The limit on this process's address space, if it has one.
fn addresses() -> Option<u64> {
    let keys = ["Max address space", "Max data size"];
    keys.into_iter().filter_map(|key| number("/proc/self/limits", key)).min()
}

/// As many of the `wanted` threads as fit a quarter of the address space, and at least one.
pub fn affordable_threads(wanted: usize) -> usize {
    let affordable =
        (wanted > 1).then(addresses).flatten().map(|bytes| (bytes / 4 / THREAD_ADDRESSES).max(1));
    affordable.map_or(wanted, |affordable| wanted.min(affordable as usize))
}

/// The least of the physical memory and the control group's limit.
fn physical() -> Option<u64> {
    let total = number("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10);
    total.into_iter().chain(control_group()).min()
}

/// The bytes that all jobs together may take. Where the system does not say, [`limits::MEMORY`].
pub(crate) fn usable() -> u64 {
    static USABLE: OnceLock<u64> = OnceLock::new();
    *USABLE.get_or_init(|| {
        let resident = physical().map(|bytes| bytes / 10 * 9);
        // The other half is for threads, and for the addresses that an allocator reserves and never touches.
        let mapped = addresses().map(|bytes| bytes.saturating_sub(ADDRESS_OVERHEAD) / 2);
        resident.into_iter().chain(mapped).min().unwrap_or(limits::MEMORY).max(TRIFLE)
    })
}

/// The bytes that the process holds, if the system is about to end it for them. This catches what no estimate foresaw.
pub(super) fn overflowing(now: Instant) -> Option<u64> {
    static BRINK: OnceLock<Option<u64>> = OnceLock::new();
    thread_local! {
        static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    }
    if LAST_LOOK.get().is_some_and(|last| now < last + INTERVAL) {
        return None;
    }
    LAST_LOOK.set(Some(now));
    let brink = BRINK.get_or_init(|| {
        let resident = physical().map(|bytes| bytes / 20 * 19);
        resident.into_iter().chain(addresses().map(|bytes| bytes / 8 * 5)).min()
    });
    let (brink, held) = ((*brink)?, number("/proc/self/status", "RssAnon:")? << 10);
    (held > brink).then_some(held)
}

static RESERVED: Mutex<u64> = Mutex::new(0);
static RELEASED: Condvar = Condvar::new();

thread_local! {
    static HOLDS: Cell<bool> = const { Cell::new(false) };
}

/// A share of the usable memory, given back when it is dropped.
pub(crate) struct Reservation(u64);

/// Waits until `bytes` more fit in `all`, or nothing else runs, or `pause` fails.
///
/// Only a job that has its thread to itself waits: in a shared pool it might hold up the job that it waits for.
pub(super) fn reserve(bytes: u64, all: u64, pause: &Pause<'_>) -> Result<Option<Reservation>> {
    if HOLDS.get() || rayon::current_num_threads() > 1 {
        return Ok(None);
    }
    let is_full = |reserved: &mut u64| *reserved > 0 && reserved.saturating_add(bytes) > all;
    loop {
        let reserved = locked(&RESERVED);
        let (mut reserved, waited) =
            RELEASED.wait_timeout_while(reserved, INTERVAL, is_full).unwrap_or_else(PoisonError::into_inner);
        if !waited.timed_out() {
            *reserved += bytes;
            HOLDS.set(true);
            return Ok(Some(Reservation(bytes)));
        }
        drop(reserved);
        pause()?;
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        HOLDS.set(false);
        *locked(&RESERVED) -= self.0;
        RELEASED.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    #[test]
    fn jobs_that_do_not_fit_together_take_turns() {
        let running = AtomicUsize::new(0);
        let job = || {
            let _share = super::reserve(super::usable(), super::usable(), &|| Ok(()))
                .unwrap()
                .expect("a large job reserves");
            assert_eq!(running.fetch_add(1, Ordering::SeqCst), 0);
            (0..200).for_each(|_| std::thread::yield_now());
            running.fetch_sub(1, Ordering::SeqCst);
        };
        let alone = || rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(job);
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(alone))));
    }
}
