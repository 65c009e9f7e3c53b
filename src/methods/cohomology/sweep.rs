//! Lowers the poles of several forms at one end, level by level: a banded triangular solve.

use super::band::{Band, STRETCH};
use super::pivots::Pivots;
use super::relations::Relations;
use crate::algebra::Lines;
use crate::geometry::{CoordinateRing, Function};
use crate::ring::{Ring, WittRing};
use crate::support::{Budget, Result, Stage};
use std::collections::HashMap;
use std::ops::Range;

/// In how many steps the precision rises to that of the ring.
const STEPS: u32 = 10;
/// The levels between two reports of progress.
const REPORTED: i64 = 32;
/// The levels between two trimmings of the multipliers.
const TRIMMED: i64 = 32;

/// The digits of one step of the ramp, over this many high levels. Each step rebuilds the band, so it must serve a while.
fn ramp_step(digits: u32, levels: i64) -> u32 {
    digits.div_ceil((levels / (2 * STRETCH)).clamp(1, STEPS.into()) as u32)
}

/// The forms `p^valuation` times the `quotients`.
pub(super) struct Forms<'a, E> {
    pub(super) quotients: &'a [Function<E>],
    pub(super) valuation: u32,
}

impl<'a, E> Forms<'a, E> {
    pub(super) fn new(forms: &'a [Function<E>]) -> Self {
        Self { quotients: forms, valuation: 0 }
    }
}

/// The power of p by which the forms are multiplied so far, and what that costs.
///
/// Far out an overconvergent form is divisible by a high power of p. There the shift is negative,
/// and the arithmetic has that many digits fewer.
struct Scaling<R> {
    prime: u64,
    shift: i64,
    scalars: R,
    /// The digits that rounding has made uncertain in the classes.
    loss: u32,
}

impl<R> Scaling<R> {
    /// An error modulo `p^N` with poles of order `j` moves a class by a multiple of `p^(N − ⌊log_p j⌋)`.
    fn note_rounding(&mut self, order: i64) {
        self.loss = self.loss.max(self.shift.max(0) as u32 + (order.max(1) as u64).ilog(self.prime));
    }
}

/// The multiples of the relations that clear every positive level of `p^scale` times some forms.
pub(super) struct Sweep<'a, R: Ring> {
    relations: &'a Relations<R>,
    ring: &'a CoordinateRing<R>,
    scaling: Scaling<R>,
    /// The level of the first entry of each list of multipliers.
    top: i64,
    /// For each form, the multiplier of each slot of each level, from `top` down.
    multipliers: Lines<R>,
    /// For each monomial of level at most 0 that was reached, what the relations took from it in each form.
    pub(super) taken: HashMap<[i64; 2], Vec<R::Element>>,
}

/// What a sweep needs only while it runs.
struct Front<'a, R: Ring> {
    forms: Forms<'a, R::Element>,
    band: Band<'a, R>,
    pivots: Pivots<R>,
    /// For each slot of the current block and each form: first what the relations have taken, then the multiplier.
    entries: Vec<R::Element>,
}

/// How the attempt on one block ended.
enum Clearing {
    Done,
    /// A division is not exact. Nothing has changed, and the shift must rise by about this much.
    NeedsDigits(u32),
}

impl<'a, R: WittRing> Sweep<'a, R> {
    /// Unless `keeps_weights`, only the weights at the low levels are kept.
    pub(super) fn run(
        relations: &'a Relations<R>,
        ring: &'a CoordinateRing<R>,
        prime: u64,
        forms: Forms<'a, R::Element>,
        keeps_weights: bool,
        budget: &Budget,
    ) -> Result<Self> {
        let (low, depth) = (relations.low.len() as i64, (relations.history() / ring.rank()) as i64);
        let highest =
            forms.quotients.iter().flat_map(|form| relations.slots.levels(ring, form)).fold(0, i64::max);
        let step = ramp_step(ring.scalars.precision(), highest - low);
        let mut sweep = Self::start(relations, ring, prime, forms.quotients.len(), highest, step);
        let mut front =
            Front { forms, band: sweep.band(highest), pivots: Pivots::none(), entries: Vec::new() };

        for level in (1 - depth..=highest).rev() {
            if level < highest {
                sweep.descend(&mut front, level);
            }
            if level % REPORTED == 1 {
                budget.report(Stage::Reduction, 1.0 - level as f64 / highest.max(1) as f64)?;
            }
            if level % TRIMMED == 1 && level > low && !keeps_weights {
                sweep.forget_above(level + depth);
            }
            if level > 0 {
                front.pivots.reach(&ring.scalars, relations, level)?;
            }
            for block in &relations.blocks {
                sweep.clear_with_enough_digits(&mut front, level, block, step);
            }
        }
        Ok(sweep)
    }

    /// The sweep of `count` forms before its `highest` level, where it has only `digits` digits.
    fn start(
        relations: &'a Relations<R>,
        ring: &'a CoordinateRing<R>,
        prime: u64,
        count: usize,
        highest: i64,
        digits: u32,
    ) -> Self {
        let shift = i64::from(digits) - i64::from(ring.scalars.precision());
        let mut scaling = Scaling { prime, shift, scalars: ring.scalars.with_precision(digits), loss: 0 };
        scaling.note_rounding(highest * relations.ramification);
        let multipliers = vec![vec![ring.scalars.zero(); relations.history()]; count];
        let top = highest + (relations.history() / ring.rank()) as i64;
        Self { relations, ring, scaling, top, multipliers, taken: HashMap::new() }
    }

    /// The digits of the ring that the ramp has not yet reached.
    fn postponed(&self) -> u32 {
        (-self.scaling.shift).max(0) as u32
    }

    /// Moves the band down to the next level. The low levels have relations of their own, and need every digit.
    fn descend(&mut self, front: &mut Front<'a, R>, level: i64) {
        if level > self.relations.low.len() as i64 {
            front.band.descend(&self.scaling.scalars);
        } else {
            self.raise(self.postponed(), level);
            front.band = self.band(level);
        }
    }

    /// Drops the multipliers that no later level reads. `top` is the highest level that stays.
    fn forget_above(&mut self, top: i64) {
        let history = self.relations.history();
        self.multipliers.iter_mut().for_each(|line| drop(line.drain(..line.len() - history)));
        self.top = top;
    }

    /// Clears a block. While a division is not exact, it climbs one `step` of the ramp, and past its end takes a denominator.
    fn clear_with_enough_digits(
        &mut self,
        front: &mut Front<'a, R>,
        level: i64,
        block: &Range<usize>,
        step: u32,
    ) {
        while let Clearing::NeedsDigits(missing) = self.clear(front, level, block.clone()) {
            self.raise(if self.postponed() > 0 { step.min(self.postponed()) } else { missing }, level);
            front.band = self.band(level);
        }
    }

    /// The exponent of the common denominator.
    pub(super) fn scale(&self) -> u32 {
        self.scaling.shift.max(0) as u32
    }

    /// The digits that rounding has made uncertain in the classes.
    pub(super) fn loss(&self) -> u32 {
        self.scaling.loss
    }

    fn band(&self, level: i64) -> Band<'a, R> {
        Band::new(self.relations, &self.ring.scalars, &self.scaling.scalars, level, &self.multipliers)
    }

    /// Multiplies everything by `p^digits`.
    fn raise(&mut self, digits: u32, level: i64) {
        let (scaling, whole) = (&mut self.scaling, &self.ring.scalars);
        if digits > 0 {
            scaling.shift += i64::from(digits);
            scaling.scalars =
                whole.with_precision((scaling.scalars.precision() + digits).min(whole.precision()));
            let entries = self.multipliers.iter_mut().flatten();
            entries.for_each(|entry| *entry = scaling.scalars.shift_up(entry, digits));
            scaling.note_rounding(level * self.relations.ramification);
        }
    }

    /// Finds the multipliers of one block.
    fn clear(&mut self, front: &mut Front<'a, R>, level: i64, block: Range<usize>) -> Clearing {
        let (scalars, count) = (&self.scaling.scalars, front.forms.quotients.len());
        front.band.products(scalars, block.clone(), &self.multipliers, &mut front.entries);
        for slot in block.clone() {
            let monomial = self.relations.slots.monomial(level, slot);
            let (earlier, later) = front.entries.split_at_mut((slot - block.start) * count);
            let taken = &mut later[..count];
            if level <= 0 {
                let entries =
                    taken.iter_mut().map(|entry| std::mem::replace(entry, scalars.zero())).collect();
                self.taken.insert(monomial, entries);
                continue;
            }
            for (entry, multipliers) in
                front.band.within_block(slot, block.start).iter().zip(earlier.chunks(count))
            {
                for (taken, multiplier) in
                    taken.iter_mut().zip(multipliers).filter(|_| !scalars.is_zero(entry))
                {
                    scalars.add_assign(taken, &scalars.mul(entry, multiplier));
                }
            }
            let pivot = front.pivots.get(level, slot, self.ring.rank());
            if let short @ Clearing::NeedsDigits(_) = self.divide(&front.forms, monomial, pivot, taken) {
                return short;
            }
        }
        let mut found = front.entries.drain(..);
        for _ in block {
            let lines = self.multipliers.iter_mut().zip(found.by_ref());
            lines.for_each(|(line, multiplier)| line.push(multiplier));
            front.band.push(&self.multipliers);
        }
        Clearing::Done
    }

    /// Replaces what was taken from each form at a monomial by what is left there, over the pivot.
    fn divide(
        &self,
        forms: &Forms<'_, R::Element>,
        [i, j]: [i64; 2],
        (valuation, inverse): (u32, &R::Element),
        taken: &mut [R::Element],
    ) -> Clearing {
        let (scalars, shift) = (&self.scaling.scalars, self.scaling.shift + i64::from(forms.valuation));
        let inverse = scalars.truncate(inverse);
        for (taken, form) in taken.iter_mut().zip(forms.quotients) {
            let left = match form.rows[(j - self.ring.strip.start) as usize].get(i) {
                None if scalars.is_zero(taken) => continue,
                None => scalars.neg(taken),
                Some(given) if shift == 0 => scalars.sub(given, taken),
                Some(given) if shift > 0 => scalars.sub(&scalars.shift_up(given, shift as u32), taken),
                Some(given) => match self.ring.scalars.divide_exactly(given, -shift as u32) {
                    Some(given) => scalars.sub(&given, taken),
                    None => return Clearing::NeedsDigits(1),
                },
            };
            *taken = match valuation {
                0 => scalars.mul(&left, &inverse),
                _ => match scalars.divide_exactly(&left, valuation) {
                    Some(quotient) => scalars.mul(&quotient, &inverse),
                    None => {
                        return Clearing::NeedsDigits(
                            valuation.saturating_sub(scalars.valuation(&left)).max(1),
                        );
                    }
                },
            };
        }
        Clearing::Done
    }

    /// The multiple that a form used of the function of a row, at a level.
    pub(super) fn weight(&self, form: usize, level: i64, row: usize) -> R::Element {
        let (rank, scalars) = (self.ring.rank(), &self.ring.scalars);
        let Ok(above) = usize::try_from(self.top - level) else { return scalars.zero() };
        let weights: Vec<R::Element> = self.relations.weights.iter().map(|line| line[row].clone()).collect();
        scalars.dot(&weights, &self.multipliers[form][above * rank..])
    }

    /// The levels that may have a weight.
    pub(super) fn levels(&self) -> Range<i64> {
        1..self.top + 1
    }
}
