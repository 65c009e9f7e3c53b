//! Buffers of a few standard sizes.
//!
//! Allocators keep apart the blocks of each size up to about half a mebibyte. Products ask for ever new
//! sizes in that range, and would leave more memory stranded than they use.

/// The most bytes that are rounded up.
const ROUNDED: usize = 1 << 19;

/// A capacity for `count` items.
pub(crate) fn capacity<T>(count: usize) -> usize {
    match count.saturating_mul(size_of::<T>()) {
        bytes @ 8192..=ROUNDED => bytes.next_power_of_two() / size_of::<T>(),
        _ => count,
    }
}

/// An empty vector with room for `count` items.
pub(crate) fn with_room<T>(count: usize) -> Vec<T> {
    Vec::with_capacity(capacity::<T>(count))
}

/// `count` zeros.
pub(crate) fn zeros<T: Clone + Default>(count: usize) -> Vec<T> {
    let mut zeros = with_room(count);
    zeros.resize(count, T::default());
    zeros
}
