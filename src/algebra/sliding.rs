//! Two kinds of linear recurrence, which a ring may run faster than by its dot products.

use std::ops::Range;

/// Rows that multiply the latest terms of some sequences, and change linearly from step to step.
///
/// It is the argument of [`Ring::accelerate`](super::Ring::accelerate).
#[derive(Debug)]
#[non_exhaustive]
pub struct Recurrence<'a, E> {
    /// The rows, whose lengths may differ. The last entry of each multiplies the last term of a sequence.
    pub rows: Vec<&'a [E]>,
    /// What each step subtracts from the rows.
    pub steps: Vec<&'a [E]>,
    /// The most steps that will be taken.
    pub length: usize,
    /// The sequences so far: at least one, and all of one length. Zeros come before them.
    pub sequences: &'a [Vec<E>],
}

/// A [`Recurrence`] under way.
pub trait Sliding<E>: Send + Sync {
    /// Takes in the last term of each sequence, which is new.
    fn push(&mut self, sequences: &[Vec<E>]);
    /// Takes one step.
    fn step(&mut self);
    /// For each of `rows` and then each sequence, the dot product of the row with the latest terms. The rows of one
    /// call have one length.
    fn products(&mut self, rows: Range<usize>) -> Vec<E>;
}

/// Steps `m` that each multiply a state by `m`, move it up one place, and put `(constants − m·slopes)·state`, of the
/// state before, in the places `starts`.
///
/// It is the argument of [`Ring::take_steps`](super::Ring::take_steps).
#[derive(Debug)]
#[non_exhaustive]
pub struct Steps<'a, E> {
    /// The places of the new terms, ascending from 0.
    pub starts: Vec<usize>,
    /// One row for each of those places, as long as a state.
    pub constants: &'a [Vec<E>],
    /// The same number of rows.
    pub slopes: &'a [Vec<E>],
    /// The numbers `m`, in the order in which they are taken.
    pub numbers: Range<u64>,
}
