//! Aligned scratch memory that is reused, since fresh pages cost more than the arithmetic on them.

use super::lanes::Line;
use std::sync::{Mutex, PoisonError};

/// Memory for lines that start on cache lines.
#[derive(Default)]
pub(super) struct Aligned(Vec<f64>);

impl Aligned {
    /// Fresh zeros are not touched here, so the threads that fill them share the page faults.
    pub(super) fn zeros(lines: usize) -> Self {
        Self(vec![0.0; crate::memory::capacity::<f64>(8 * lines + 8)])
    }

    fn capacity(&self) -> usize {
        (self.0.len() / 8).saturating_sub(1)
    }

    pub(super) fn lines(&mut self) -> &mut [Line] {
        let (skip, count) = (self.0.as_ptr().align_offset(64).min(8).min(self.0.len()), self.capacity());
        &mut self.0[skip..].as_chunks_mut().0[..count]
    }
}

#[derive(Default)]
pub(super) struct Pool(Mutex<Vec<Aligned>>);

/// Lines with arbitrary finite contents, returned to the pool when dropped.
pub(super) struct Buffer<'a> {
    pool: &'a Pool,
    memory: Aligned,
    lines: usize,
}

impl Pool {
    pub(super) fn take(&self, lines: usize) -> Buffer<'_> {
        let mut free = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        free.sort_unstable_by_key(Aligned::capacity);
        let fitting = free.partition_point(|memory| memory.capacity() < lines);
        let mut memory =
            if fitting < free.len() { free.remove(fitting) } else { free.pop().unwrap_or_default() };
        drop(free);
        if memory.capacity() < lines {
            drop(memory);
            memory = Aligned::zeros(lines + lines / 4);
        }
        Buffer { pool: self, memory, lines }
    }
}

impl Buffer<'_> {
    pub(super) fn lines(&mut self) -> &mut [Line] {
        &mut self.memory.lines()[..self.lines]
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        self.pool.0.lock().unwrap_or_else(PoisonError::into_inner).push(std::mem::take(&mut self.memory));
    }
}
