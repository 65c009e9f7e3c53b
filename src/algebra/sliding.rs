//! The dot products of a linear recurrence, as a ring may take them faster.
//!
//! The types are public only in name, for [`Ring::accelerate`](super::Ring): nothing exports them.

use std::ops::Range;

/// Rows that multiply the latest terms of some sequences, and change linearly from step to step.
pub struct Recurrence<'a, E> {
    pub(crate) rows: Vec<&'a [E]>,
    /// What each step subtracts from the rows.
    pub(crate) steps: Vec<&'a [E]>,
    /// The most steps that will be taken.
    pub(crate) length: usize,
    /// The sequences so far. Zeros come before them.
    pub(crate) sequences: &'a [Vec<E>],
}

/// A [`Recurrence`] under way.
pub trait Sliding<E>: Send + Sync {
    /// Takes in the last term of each sequence, which is new.
    fn push(&mut self, sequences: &[Vec<E>]);
    /// Takes one step.
    fn step(&mut self);
    /// For each of `rows` and then each sequence, the dot product of the row with the latest terms.
    fn products(&mut self, rows: Range<usize>) -> Vec<E>;
}
