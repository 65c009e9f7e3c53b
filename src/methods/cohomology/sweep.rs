//! Lowers the poles of several forms at one end, level by level: a banded triangular solve.

use super::pivots::Pivots;
use super::relations::Relations;
use crate::algebra::matrix::Lines;
use crate::algebra::sliding::{Recurrence, Sliding};
use crate::geometry::coordinate_ring::{CoordinateRing, Function};
use crate::ring::{Ring, Unramified};
use crate::support::error::Result;
use crate::support::monitor::{Monitor, Stage};
use std::collections::HashMap;
use std::ops::Range;

/// In how many steps the precision rises to that of the ring.
const STEPS: u32 = 10;
/// The fewest levels that pay for a change of precision, or for transforming the band.
const STRETCH: i64 = 6;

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

/// The multiples of the relations that clear every positive level of `p^shift` times some forms.
///
/// Far out an overconvergent form is divisible by a high power of p. There the shift is negative,
/// and the arithmetic has that many digits fewer. It ends at the [`scale`](Self::scale).
pub(super) struct Sweep<'a, R: Ring> {
    relations: &'a Relations<R>,
    ring: &'a CoordinateRing<R>,
    forms: Forms<'a, R::Element>,
    prime: u64,
    shift: i64,
    scalars: R,
    /// The level of the first entry of each list of multipliers.
    top: i64,
    /// For each form, the multiplier of each slot of each level, from `top` down.
    multipliers: Lines<R>,
    /// For each slot, what the relations of the levels above and of the earlier slots add to it.
    band: Lines<R>,
    /// By how much the band falls from one level to the next, above the low levels.
    steps: Lines<R>,
    /// The part of the band before each slot's block, if the ring has a faster form for it. Then only
    /// the rest of `band` is kept up to date.
    sliding: Option<Box<dyn Sliding<R::Element> + 'a>>,
    pivots: Pivots<R>,
    /// The digits that rounding has made uncertain in the classes.
    pub(super) loss: u32,
    /// For each monomial of level at most 0 that was reached, what the relations took from it in each form.
    pub(super) taken: HashMap<[i64; 2], Vec<R::Element>>,
}

impl<'a, R: Unramified> Sweep<'a, R> {
    /// Unless `keeps_weights`, only the weights at the low levels are kept.
    pub(super) fn run(
        relations: &'a Relations<R>,
        ring: &'a CoordinateRing<R>,
        prime: u64,
        forms: Forms<'a, R::Element>,
        keeps_weights: bool,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (rank, low, digits) = (ring.rank(), relations.low.len() as i64, ring.scalars.precision());
        let history = relations.slopes[0].len() - rank;
        let count = forms.quotients.len();
        let highest = forms.quotients.iter().flat_map(|form| relations.levels(ring, form)).fold(0, i64::max);
        let step = digits.div_ceil(((highest - low) / (2 * STRETCH)).clamp(1, STEPS.into()) as u32);
        let mut sweep = Self {
            relations,
            ring,
            forms,
            prime,
            shift: i64::from(step) - i64::from(digits),
            scalars: ring.scalars.with_precision(step),
            top: highest + (history / rank) as i64,
            multipliers: vec![vec![ring.scalars.zero(); history]; count],
            band: Vec::new(),
            steps: Vec::new(),
            sliding: None,
            pivots: Pivots::none(),
            loss: 0,
            taken: HashMap::new(),
        };
        sweep.note_rounding(highest);
        let mut rests = Vec::new();
        for level in (1 - (history / rank) as i64..=highest).rev() {
            if level < highest && level > low {
                sweep.descend();
            } else {
                sweep.raise(if level > low { 0 } else { (-sweep.shift).max(0) as u32 }, level);
            }
            if level % 32 == 1 {
                monitor.report(Stage::Reduction, 1.0 - level as f64 / highest.max(1) as f64)?;
                if level > low && !keeps_weights {
                    sweep.multipliers.iter_mut().for_each(|line| drop(line.drain(..line.len() - history)));
                    sweep.top = level + (history / rank) as i64;
                }
            }
            if level > 0 {
                sweep.pivots.reach(&ring.scalars, relations, level)?;
            }
            for block in &relations.blocks {
                while let Err(missing) = sweep.clear(level, block.clone(), &mut rests) {
                    sweep.raise(if sweep.shift < 0 { step.min(-sweep.shift as u32) } else { missing }, level);
                }
            }
        }
        Ok(sweep)
    }

    /// The exponent of the common denominator.
    pub(super) fn scale(&self) -> u32 {
        self.shift.max(0) as u32
    }

    /// An error modulo `p^N` with poles of order `j` moves a class by a multiple of `p^(N − ⌊log_p j⌋)`.
    fn note_rounding(&mut self, level: i64) {
        let order = (level * self.relations.ramification).max(1) as u64;
        self.loss = self.loss.max(self.scale() + order.ilog(self.prime));
    }

    /// The length of the band above a level.
    fn history(&self) -> usize {
        self.relations.slopes[0].len() - self.ring.rank()
    }

    /// Multiplies everything by `p^digits`, and writes the band afresh for `level`.
    fn raise(&mut self, digits: u32, level: i64) {
        let (relations, whole, history) = (self.relations, &self.ring.scalars, self.history());
        if digits > 0 {
            self.shift += i64::from(digits);
            self.scalars = whole.with_precision(
                self.scalars.precision() + digits.min(whole.precision() - self.scalars.precision()),
            );
            self.multipliers
                .iter_mut()
                .flatten()
                .for_each(|entry| *entry = self.scalars.shift_up(entry, digits));
            self.note_rounding(level);
        }
        self.band = self.gather(|above, slot, index| relations.entry(whole, level + above, slot, index));
        let length = level - relations.low.len() as i64;
        if length > 1 {
            self.steps = self.gather(|_, slot, index| relations.slopes[slot][index].clone());
        }
        self.sliding = None;
        if length >= STRETCH {
            let known =
                || relations.blocks.iter().flat_map(|block| block.clone().map(|_| history + block.start));
            let [rows, steps] = [&self.band, &self.steps]
                .map(|lines| lines.iter().zip(known()).map(|(line, end)| &line[..end]).collect());
            self.sliding = self.scalars.accelerate(&Recurrence {
                rows,
                steps,
                length: length as usize,
                sequences: &self.multipliers,
            });
        }
    }

    /// A band from `entry(levels above, slot of the relation, index in its vector)`, without its diagonal.
    fn gather(&self, entry: impl Fn(i64, usize, usize) -> R::Element) -> Lines<R> {
        let (rank, history) = (self.ring.rank(), self.history());
        let line = |slot: usize| {
            let sources =
                (0..=history / rank).rev().flat_map(|above| (0..rank).map(move |source| (above, source)));
            let entries = sources.map(|(above, source)| entry(above as i64, source, above * rank + slot));
            entries.take(history + slot).map(|entry| self.scalars.truncate(&entry)).collect()
        };
        (0..rank).map(line).collect()
    }

    /// Moves the band one level down.
    fn descend(&mut self) {
        let first = self.sliding.as_mut().map(|sliding| sliding.step()).map_or(0, |()| self.history());
        for (line, steps) in self.band.iter_mut().zip(&self.steps) {
            for (entry, step) in line[first..].iter_mut().zip(&steps[first..]) {
                *entry = self.scalars.sub(entry, step);
            }
        }
    }

    /// The first `known` entries of the band's `rows`, times each form's latest multipliers.
    fn products(&mut self, rows: Range<usize>, known: usize, out: &mut Vec<R::Element>) {
        let latest = self.multipliers.iter().map(|line| &line[line.len() - known..]);
        if let Some(sliding) = &mut self.sliding {
            *out = sliding.products(rows);
        } else if self.scalars.weight() == 1 {
            out.clear();
            for row in &self.band[rows] {
                out.extend(latest.clone().map(|line| self.scalars.dot(&row[..known], line)));
            }
        } else {
            let rows: Vec<&[R::Element]> = self.band[rows].iter().map(|line| &line[..known]).collect();
            *out = self.scalars.dots(&rows, &latest.collect::<Vec<_>>());
        }
    }

    /// Finds the multipliers of one block. If that takes a higher shift, it changes nothing and says by how much.
    fn clear(
        &mut self,
        level: i64,
        block: Range<usize>,
        found: &mut Vec<R::Element>,
    ) -> std::result::Result<(), u32> {
        let (known, count) = (self.history() + block.start, self.forms.quotients.len());
        self.products(block.clone(), known, found);
        let (ring, scalars) = (self.ring, &self.scalars);
        for slot in block.clone() {
            let [i, j] = self.relations.monomial(level, slot);
            let (earlier, rests) = found.split_at_mut((slot - block.start) * count);
            let rests = &mut rests[..count];
            if level <= 0 {
                self.taken.insert(
                    [i, j],
                    rests.iter_mut().map(|rest| std::mem::replace(rest, scalars.zero())).collect(),
                );
                continue;
            }
            for (entry, earlier) in self.band[slot][known..].iter().zip(earlier.chunks(count)) {
                for (rest, multiplier) in rests.iter_mut().zip(earlier).filter(|_| !scalars.is_zero(entry)) {
                    scalars.add_assign(rest, &scalars.mul(entry, multiplier));
                }
            }
            let (valuation, inverse) = self.pivots.get(level, slot, ring.rank());
            let inverse = scalars.truncate(inverse);
            for (taken, form) in rests.iter_mut().zip(self.forms.quotients) {
                let rest = match (
                    form.rows[(j - ring.strip.start) as usize].get(i),
                    self.shift + i64::from(self.forms.valuation),
                ) {
                    (None, _) if scalars.is_zero(taken) => continue,
                    (None, _) => scalars.neg(taken),
                    (Some(given), 0) => scalars.sub(given, taken),
                    (Some(given), up @ 1..) => scalars.sub(&scalars.shift_up(given, up as u32), taken),
                    (Some(given), down) => {
                        scalars.sub(&ring.scalars.divide_exactly(given, -down as u32).ok_or(1u32)?, taken)
                    }
                };
                *taken = match valuation {
                    0 => scalars.mul(&rest, &inverse),
                    _ => {
                        let quotient = scalars.divide_exactly(&rest, valuation);
                        scalars.mul(
                            &quotient
                                .ok_or_else(|| valuation.saturating_sub(scalars.valuation(&rest)).max(1))?,
                            &inverse,
                        )
                    }
                };
            }
        }
        let mut found = found.drain(..);
        for _ in block {
            self.multipliers
                .iter_mut()
                .zip(found.by_ref())
                .for_each(|(line, multiplier)| line.push(multiplier));
            self.sliding.iter_mut().for_each(|sliding| sliding.push(&self.multipliers));
        }
        Ok(())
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
