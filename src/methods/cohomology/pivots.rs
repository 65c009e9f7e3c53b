//! The diagonal of the relations, inverted for many levels at once.

use super::relations::{Relations, too_coarse};
use crate::algebra::matrix;
use crate::ring::{Ring, ValuationRing};
use crate::support::Result;

/// How many levels share one inversion.
const BATCH: i64 = 64;

/// For some levels in a row, each slot's diagonal entry as a power of p times the inverse of a unit.
pub(super) struct Pivots<R: Ring> {
    /// The highest level.
    top: i64,
    /// For each level from `top` down and each slot, its place in the other two lists.
    places: Vec<usize>,
    valuations: Vec<u32>,
    inverses: Vec<R::Element>,
}

impl<R: ValuationRing> Pivots<R> {
    pub(super) fn none() -> Self {
        Self { top: 0, places: Vec::new(), valuations: Vec::new(), inverses: Vec::new() }
    }

    /// Makes sure that a positive `level` is among those known. Levels only fall.
    pub(super) fn reach(&mut self, ring: &R, relations: &Relations<R>, level: i64) -> Result<()> {
        if self.places.is_empty() || level <= self.top - BATCH {
            *self = Self::from(ring, relations, level)?;
        }
        Ok(())
    }

    fn from(ring: &R, relations: &Relations<R>, top: i64) -> Result<Self> {
        let (mut pivots, mut units, mut last) = (Self { top, ..Self::none() }, Vec::new(), None);
        for level in (1.max(top + 1 - BATCH)..=top).rev() {
            for slot in 0..relations.slots.len() {
                let diagonal = relations.entry(ring, level, slot, slot);
                if last.as_ref() != Some(&diagonal) {
                    let valuation = ring.valuation(&diagonal);
                    pivots.valuations.push(valuation);
                    units.push(ring.shift_down(&diagonal, valuation));
                    last = Some(diagonal);
                }
                pivots.places.push(units.len() - 1);
            }
        }
        pivots.inverses = matrix::inverses(ring, &units).ok_or_else(too_coarse)?;
        Ok(pivots)
    }

    /// The valuation of a diagonal entry and the inverse of its unit part, with `rank` slots to a level.
    pub(super) fn get(&self, level: i64, slot: usize, rank: usize) -> (u32, &R::Element) {
        let place = self.places[(self.top - level) as usize * rank + slot];
        (self.valuations[place], &self.inverses[place])
    }
}
