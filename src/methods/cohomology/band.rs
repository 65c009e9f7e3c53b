//! The band of the triangular system that a sweep solves, at its current level.

use super::relations::Relations;
use crate::algebra::{Lines, Recurrence, Sliding};
use crate::ring::{AdicRing, Ring};
use std::ops::Range;

/// The fewest levels that pay for a change of precision, or for transforming the band.
pub(super) const STRETCH: i64 = 6;

pub(super) struct Band<'a, R: Ring> {
    /// For each slot, what the relations of the levels above and of the earlier slots add to it.
    rows: Lines<R>,
    /// By how much the rows fall from one level to the next, above the low levels.
    steps: Lines<R>,
    /// The entries of a row that belong to the levels above.
    history: usize,
    /// The part of each row before its slot's block, if the ring has a faster form for it. Then only the
    /// entries past the history are kept up to date in `rows`.
    sliding: Option<Box<dyn Sliding<R::Element> + 'a>>,
}

/// Rows without their diagonal, from `entry(levels above, slot of the relation, index in its vector)`.
fn gather<R: AdicRing>(
    scalars: &R,
    rank: usize,
    history: usize,
    entry: &dyn Fn(i64, usize, usize) -> R::Element,
) -> Lines<R> {
    let row = |slot: usize| {
        let sources =
            (0..=history / rank).rev().flat_map(|above| (0..rank).map(move |source| (above, source)));
        let entries = sources.map(|(above, source)| entry(above as i64, source, above * rank + slot));
        entries.take(history + slot).map(|entry| scalars.truncate(&entry)).collect()
    };
    (0..rank).map(row).collect()
}

impl<'a, R: AdicRing + 'a> Band<'a, R> {
    /// The band at `level` in `scalars`, a quotient of the ring `whole` of the relations.
    pub(super) fn new(
        relations: &Relations<R>,
        whole: &R,
        scalars: &R,
        level: i64,
        multipliers: &Lines<R>,
    ) -> Self {
        let (rank, history) = (relations.slots.len(), relations.history());
        let rows = gather(scalars, rank, history, &|above, slot, index| {
            relations.entry(whole, level + above, slot, index)
        });
        let length = level - relations.low.len() as i64;
        let steps = match length {
            2.. => gather(scalars, rank, history, &|_, slot, index| relations.slopes[slot][index].clone()),
            _ => Vec::new(),
        };
        let accelerate = || {
            let known =
                || relations.blocks.iter().flat_map(|block| block.clone().map(|_| history + block.start));
            let [rows, steps] = [&rows, &steps]
                .map(|lines| lines.iter().zip(known()).map(|(line, end)| &line[..end]).collect());
            scalars.accelerate(&Recurrence { rows, steps, length: length as usize, sequences: multipliers })
        };
        Self { sliding: (length >= STRETCH).then(accelerate).flatten(), rows, steps, history }
    }

    /// Moves one level down.
    pub(super) fn descend(&mut self, scalars: &R) {
        let mut first = 0;
        if let Some(sliding) = &mut self.sliding {
            sliding.step();
            first = self.history;
        }
        for (row, steps) in self.rows.iter_mut().zip(&self.steps) {
            for (entry, step) in row[first..].iter_mut().zip(&steps[first..]) {
                *entry = scalars.sub(entry, step);
            }
        }
    }

    /// For each slot of a block and each form, what the multipliers before the block add to it.
    pub(super) fn products(
        &mut self,
        scalars: &R,
        block: Range<usize>,
        multipliers: &Lines<R>,
        out: &mut Vec<R::Element>,
    ) {
        let known = self.history + block.start;
        let latest = multipliers.iter().map(|line| &line[line.len() - known..]);
        if let Some(sliding) = &mut self.sliding {
            *out = sliding.products(block);
        } else if scalars.weight() == 1 {
            out.clear();
            for row in &self.rows[block] {
                out.extend(latest.clone().map(|line| scalars.dot(&row[..known], line)));
            }
        } else {
            let rows: Vec<&[R::Element]> = self.rows[block].iter().map(|row| &row[..known]).collect();
            *out = scalars.dots(&rows, &latest.collect::<Vec<_>>());
        }
    }

    /// The entries of a slot's row for the earlier slots of its block, which starts at `first`.
    pub(super) fn within_block(&self, slot: usize, first: usize) -> &[R::Element] {
        &self.rows[slot][self.history + first..]
    }

    /// Takes note of the last multiplier of each form, which is new.
    pub(super) fn push(&mut self, multipliers: &Lines<R>) {
        if let Some(sliding) = &mut self.sliding {
            sliding.push(multipliers);
        }
    }
}
