//! Aligned scratch memory that is reused, since fresh pages cost more than the arithmetic on them.

use super::lanes::Line;
use std::sync::{Mutex, PoisonError};

#[derive(Default)]
pub(super) struct Pool(Mutex<Vec<Vec<f64>>>);

/// Lines with arbitrary finite contents, returned to the pool when dropped.
pub(super) struct Buffer<'a> {
    pool: &'a Pool,
    memory: Vec<f64>,
    lines: usize,
}

impl Pool {
    pub(super) fn take(&self, lines: usize) -> Buffer<'_> {
        let needed = 8 * lines + 8;
        let mut free = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        free.sort_unstable_by_key(Vec::len);
        let fitting = free.partition_point(|memory| memory.len() < needed);
        let mut memory =
            if fitting < free.len() { free.remove(fitting) } else { free.pop().unwrap_or_default() };
        drop(free);
        if memory.len() < needed {
            // Fresh zeros are not touched here, so the threads that fill them share the page faults.
            drop(memory);
            memory = vec![0.0; needed + needed / 4];
        }
        Buffer { pool: self, memory, lines }
    }
}

impl Buffer<'_> {
    pub(super) fn lines(&mut self) -> &mut [Line] {
        let skip = self.memory.as_ptr().align_offset(64).min(8);
        &mut self.memory[skip..].as_chunks_mut().0[..self.lines]
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        self.pool.0.lock().unwrap_or_else(PoisonError::into_inner).push(std::mem::take(&mut self.memory));
    }
}
