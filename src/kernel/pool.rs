//! Aligned scratch memory that is reused, since fresh pages cost more than the arithmetic on them.

use super::lanes::Line;
use crate::support::locked;
use std::sync::Mutex;

/// The most lines by which a new buffer exceeds the request, to serve the next one too.
const HEADROOM: usize = 4096;

/// Memory for lines that start on cache lines.
#[derive(Default)]
pub(super) struct Aligned(Vec<f64>);

impl Aligned {
    pub(super) fn zeros(lines: usize) -> Self {
        Self(vec![0.0; crate::support::memory::capacity::<f64>(8 * lines + 8)])
    }

    fn capacity(&self) -> usize {
        (self.0.len() / 8).saturating_sub(1)
    }

    fn skip(&self) -> usize {
        self.0.as_ptr().align_offset(64).min(8).min(self.0.len())
    }

    pub(super) fn lines(&self) -> &[Line] {
        &self.0[self.skip()..].as_chunks().0[..self.capacity()]
    }

    pub(super) fn lines_mut(&mut self) -> &mut [Line] {
        let (skip, count) = (self.skip(), self.capacity());
        &mut self.0[skip..].as_chunks_mut().0[..count]
    }
}

/// Free memory for one purpose, each piece with the thread that took it last.
#[derive(Default)]
pub(super) struct Pool(Mutex<Vec<(Option<usize>, Aligned)>>);

/// Lines with arbitrary finite contents, returned to the pool when dropped.
pub(super) struct Buffer<'a> {
    pool: &'a Pool,
    thread: Option<usize>,
    memory: Aligned,
    lines: usize,
}

impl Pool {
    /// Prefers what this thread has used before, which may still be in its cache.
    pub(super) fn take(&self, lines: usize) -> Buffer<'_> {
        let thread = rayon::current_thread_index();
        let mut free = locked(&self.0);
        let misfit = |&i: &usize| {
            let (last, capacity) = (free[i].0, free[i].1.capacity());
            (capacity < lines, last != thread, capacity.abs_diff(lines))
        };
        let best = (0..free.len()).min_by_key(misfit);
        let mut memory = best.map_or_else(Aligned::default, |i| free.swap_remove(i).1);
        drop(free);
        if memory.capacity() < lines {
            drop(memory);
            memory = Aligned::zeros(lines + (lines / 4).min(HEADROOM));
        }
        Buffer { pool: self, thread, memory, lines }
    }
}

impl Buffer<'_> {
    pub(super) fn lines(&self) -> &[Line] {
        &self.memory.lines()[..self.lines]
    }

    pub(super) fn lines_mut(&mut self) -> &mut [Line] {
        &mut self.memory.lines_mut()[..self.lines]
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        let memory = std::mem::take(&mut self.memory);
        locked(&self.pool.0).push((self.thread, memory));
    }
}
