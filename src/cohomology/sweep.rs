//! Lowers the poles of several forms at one end, level by level: a banded triangular solve.

use super::relations::{Relations, too_coarse};
use crate::coordinate_ring::{CoordinateRing, Element};
use crate::error::Result;
use crate::matrix::{self, Lines};
use crate::monitor::{Monitor, Stage};
use crate::ring::{Ring, Unramified};
use std::collections::HashMap;
use std::ops::Range;

/// In how many steps the common power of p falls to 1.
const STEPS: u32 = 12;
/// The least element size at which fewer digits make a product cheaper.
const WORTH_LOWERING: usize = 48;

fn latest<E>(lines: &[Vec<E>], count: usize) -> Vec<&[E]> {
    lines.iter().map(|line| &line[line.len() - count..]).collect()
}

/// The multiples of the relations that clear every positive level of `p^scale` times some forms.
pub(super) struct Sweep<'a, R: Ring> {
    relations: &'a Relations<R>,
    ring: &'a CoordinateRing<R>,
    prime: u64,
    /// The level of the first entry of each list of multipliers.
    top: i64,
    /// For each form, the multiplier of each slot of each level, from `top` down.
    multipliers: Lines<R>,
    /// For each slot, what the relations of the levels above and of the earlier slots add to it.
    band: Lines<R>,
    /// A power of p that divides the latest multipliers, and their quotients by it.
    common: u32,
    lowered: Lines<R>,
    pub(super) scale: u32,
    /// The digits that rounding has made uncertain in the classes.
    pub(super) loss: u32,
    /// For each monomial of level at most 0 that was reached, what the relations took from it in each form.
    pub(super) taken: HashMap<[i64; 2], Vec<R::Element>>,
}

impl<'a, R: Unramified> Sweep<'a, R> {
    pub(super) fn run(
        relations: &'a Relations<R>,
        ring: &'a CoordinateRing<R>,
        prime: u64,
        forms: &[Element<R>],
        monitor: &Monitor,
    ) -> Result<Self> {
        let (rank, scalars) = (ring.rank(), &ring.scalars);
        let depth = relations.slopes[0].len() / rank - 1;
        let highest = forms.iter().flat_map(|form| relations.levels(ring, form)).fold(0, i64::max);
        let mut sweep = Self {
            relations,
            ring,
            prime,
            top: highest + depth as i64,
            multipliers: vec![vec![scalars.zero(); depth * rank]; forms.len()],
            band: Vec::new(),
            common: if scalars.weight() < WORTH_LOWERING {
                0
            } else {
                scalars.precision() - scalars.precision().div_ceil(STEPS)
            },
            lowered: vec![Vec::new(); forms.len()],
            scale: 0,
            loss: 0,
            taken: HashMap::new(),
        };
        sweep.note_rounding(highest);
        let steps = sweep.gather(|_, slot, index| relations.slopes[slot][index].clone());
        for level in (1 - depth as i64..=highest).rev() {
            if level < highest && level > relations.low.len() as i64 {
                for (entry, step) in sweep.band.iter_mut().flatten().zip(steps.iter().flatten()) {
                    *entry = scalars.sub(entry, step);
                }
            } else {
                sweep.band =
                    sweep.gather(|above, slot, index| sweep.relation_entry(level + above, slot, index));
            }
            if level % 32 == 1 {
                monitor.report(Stage::Reduction, 1.0 - level as f64 / highest.max(1) as f64)?;
            }
            for block in &relations.blocks {
                sweep.clear(forms, level, block.clone(), depth * rank)?;
            }
        }
        Ok(sweep)
    }

    /// An error modulo `p^N` with poles of order `j` moves a class by a multiple of `p^(N − ⌊log_p j⌋)`.
    fn note_rounding(&mut self, level: i64) {
        let order = (level * self.relations.ramification).max(1) as u64;
        self.loss = self.loss.max(self.scale + order.ilog(self.prime));
    }

    fn relation_entry(&self, level: i64, slot: usize, index: usize) -> R::Element {
        let (relations, scalars) = (self.relations, &self.ring.scalars);
        match usize::try_from(level - 1).map(|k| relations.low.get(k)) {
            Err(_) => scalars.zero(),
            Ok(Some(low)) => low[slot][index].clone(),
            Ok(None) => scalars.add(
                &scalars.times(&relations.slopes[slot][index], level),
                &relations.intercepts[slot][index],
            ),
        }
    }

    /// A band from `entry(levels above, slot of the relation, index in its vector)`.
    fn gather(&self, entry: impl Fn(i64, usize, usize) -> R::Element) -> Lines<R> {
        let (rank, length) = (self.ring.rank(), self.relations.slopes[0].len());
        let line = |slot: usize| {
            let sources =
                (0..length / rank).rev().flat_map(|above| (0..rank).map(move |source| (above, source)));
            sources
                .take(length - rank + slot + 1)
                .map(|(above, source)| entry(above as i64, source, above * rank + slot))
                .collect()
        };
        (0..rank).map(line).collect()
    }

    /// The first `known` entries of the band's `rows`, times each form's latest multipliers.
    fn products(&mut self, rows: Range<usize>, known: usize) -> Vec<R::Element> {
        let scalars = &self.ring.scalars;
        let rows: Vec<&[R::Element]> = self.band[rows].iter().map(|line| &line[..known]).collect();
        // Far out an overconvergent form is divisible by a high power of p, which need not be multiplied.
        while self.common > 0 {
            let common = self.common;
            let catch_up = |(lowered, line): (&mut Vec<R::Element>, &Vec<R::Element>)| {
                lowered.resize(lowered.len().max(line.len() - known), scalars.zero());
                line[lowered.len()..]
                    .iter()
                    .try_for_each(|c| scalars.divide_exactly(c, common).map(|c| lowered.push(c)))
            };
            if self.lowered.iter_mut().zip(&self.multipliers).try_for_each(catch_up).is_some() {
                let coarse = scalars.with_precision(scalars.precision() - common);
                let rows: Lines<R> =
                    rows.iter().map(|row| row.iter().map(|entry| coarse.truncate(entry)).collect()).collect();
                let products = coarse.dots(&matrix::slices(&rows), &latest(&self.lowered, known));
                return products.iter().map(|product| scalars.shift_up(product, common)).collect();
            }
            self.common = common.saturating_sub(scalars.precision().div_ceil(STEPS));
            self.lowered.iter_mut().for_each(Vec::clear);
        }
        scalars.dots(&rows, &latest(&self.multipliers, known))
    }

    /// Finds the multipliers of one block. `history` is the length of the band above this level.
    fn clear(&mut self, forms: &[Element<R>], level: i64, block: Range<usize>, history: usize) -> Result<()> {
        let (ring, scalars, known) = (self.ring, &self.ring.scalars, history + block.start);
        let mut taken = self.products(block.clone(), known);
        let mut inverse: Option<(R::Element, u32, R::Element)> = None;
        for slot in block.clone() {
            let (monomial, mine) = (self.relations.monomial(level, slot), (slot - block.start) * forms.len());
            if level <= 0 {
                self.taken.insert(monomial, taken[mine..mine + forms.len()].to_vec());
                self.multipliers.iter_mut().for_each(|line| line.push(scalars.zero()));
                continue;
            }
            let (diagonal, earlier) =
                (&self.band[slot][history + slot], &self.band[slot][known..history + slot]);
            let is_diagonal = earlier.iter().all(|entry| scalars.is_zero(entry));
            let rest = |i: usize| {
                let given = ring.coefficient(&forms[i], monomial);
                let given = if self.scale == 0 { given } else { scalars.shift_up(&given, self.scale) };
                let (rest, line) = (scalars.sub(&given, &taken[mine + i]), &self.multipliers[i]);
                if is_diagonal {
                    rest
                } else {
                    scalars.sub(&rest, &scalars.dot(earlier, &line[line.len() - earlier.len()..]))
                }
            };
            let mut rests: Vec<R::Element> = (0..forms.len()).map(rest).collect();
            let (_, valuation, unit) = &*match inverse.take().filter(|cached| cached.0 == *diagonal) {
                Some(cached) => inverse.insert(cached),
                None => {
                    let valuation = scalars.valuation(diagonal);
                    let unit =
                        scalars.inverse(&scalars.shift_down(diagonal, valuation)).ok_or_else(too_coarse)?;
                    inverse.insert((diagonal.clone(), valuation, unit))
                }
            };
            if *valuation > 0 {
                let missing = rests
                    .iter()
                    .map(|rest| valuation.saturating_sub(scalars.valuation(rest)))
                    .max()
                    .unwrap_or(0);
                if missing > 0 {
                    let everything =
                        self.multipliers.iter_mut().flatten().chain(&mut taken).chain(&mut rests);
                    everything.for_each(|entry| *entry = scalars.shift_up(entry, missing));
                    (self.scale, self.common) = (self.scale + missing, 0);
                    self.note_rounding(level);
                }
                rests.iter_mut().for_each(|rest| *rest = scalars.shift_down(rest, *valuation));
            }
            self.multipliers
                .iter_mut()
                .zip(rests)
                .for_each(|(line, rest)| line.push(scalars.mul(&rest, unit)));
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
