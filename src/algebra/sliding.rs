//! The dot products of a linear recurrence, as a ring may take them faster.
//!
//! The types are public only in name, for the hidden methods of [`Ring`](super::Ring): nothing exports them.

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

/// Steps `m` that each multiply a state by `m`, move it up one place, and put `(constants − m·slopes)·state`, of the
/// state before, in the places `starts`.
pub struct Steps<'a, E> {
    pub(crate) starts: Vec<usize>,
    pub(crate) constants: &'a [Vec<E>],
    pub(crate) slopes: &'a [Vec<E>],
    pub(crate) numbers: Range<u64>,
}
