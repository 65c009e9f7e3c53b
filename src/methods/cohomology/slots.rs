//! The places of the monomials of one level, at one end of the `x`-line.

use crate::geometry::{CoordinateRing, Element};
use crate::ring::Ring;

/// The monomials of one level come in `d` *slots*, highest pole first. A vector of a level lists
/// the slots of that level, then those of the next lower, and so on.
pub(super) struct Slots {
    /// 1 at `x = ∞`, and −1 at `x = 0`.
    pub(super) sign: i64,
    /// For each slot, its row and the value of `sign·i` at level 0.
    pub(super) slots: Vec<(i64, i64)>,
}

impl Slots {
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// The monomial of a slot at a level.
    pub(super) fn monomial(&self, level: i64, slot: usize) -> [i64; 2] {
        let (row, base) = self.slots[slot];
        [self.sign * (base + level), row]
    }

    /// The levels of the two ends of each row of a form.
    pub(super) fn levels<R: Ring>(&self, ring: &CoordinateRing<R>, form: &Element<R>) -> Vec<i64> {
        let ends = |&(row, base): &(i64, i64)| {
            let exponents = form.rows[(row - ring.strip.start) as usize].exponents();
            let both = [exponents.start, exponents.end - 1].map(|i| self.sign * i - base);
            both.into_iter().filter(move |_| !exponents.is_empty())
        };
        self.slots.iter().flat_map(ends).collect()
    }

    /// The vector of a form from `level` down, through `count` levels.
    pub(super) fn vector<R: Ring>(
        &self,
        ring: &CoordinateRing<R>,
        form: &Element<R>,
        level: i64,
        count: i64,
    ) -> Vec<R::Element> {
        let monomials = (0..count)
            .flat_map(|below| (0..self.slots.len()).map(move |slot| self.monomial(level - below, slot)));
        monomials.map(|monomial| ring.coefficient(form, monomial)).collect()
    }
}
