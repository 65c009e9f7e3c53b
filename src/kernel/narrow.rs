//! The dot products of a linear recurrence modulo a number below `2^49`, with the sequences across the lanes.

use super::lanes::{InstructionSet, Lanes, Line, Modular, ROUNDER, Vectorised};
use super::primes::{CEILING, centred};
use super::stages::weighted_sum;
use std::ops::Range;

/// The terms that are kept before the old ones are dropped.
const KEPT: usize = 256;

pub(crate) struct NarrowBand {
    instructions: InstructionSet,
    modulus: u64,
    sequences: usize,
    /// Where each row lies in `entries`, and its step in `steps`.
    rows: Vec<Range<usize>>,
    entries: Vec<Line>,
    steps: Vec<Line>,
    /// The length of the longest row.
    reach: usize,
    /// For each place, oldest first, the lines with that term of every sequence.
    terms: Vec<Line>,
}

impl NarrowBand {
    /// From each row's entries with their steps. All the terms start as 0. `None` if the modulus is too large.
    pub(crate) fn new(modulus: u64, rows: &[Vec<[u64; 2]>], sequences: usize) -> Option<Self> {
        let (all, mut end) = (rows.concat(), 0);
        let lines = |part: usize| -> Vec<Line> {
            let line = |pairs: &[[u64; 2]]| {
                std::array::from_fn(|i| pairs.get(i).map_or(0.0, |pair| centred(pair[part], modulus)))
            };
            all.chunks(8).map(line).collect()
        };
        let place = |row: &Vec<[u64; 2]>| {
            end += row.len();
            end - row.len()..end
        };
        let reach = rows.iter().map(Vec::len).max()?;
        (modulus < CEILING).then(|| Self {
            instructions: InstructionSet::best(),
            modulus,
            sequences,
            rows: rows.iter().map(place).collect(),
            entries: lines(0),
            steps: lines(1),
            reach,
            terms: vec![[0.0; 8]; reach * sequences.div_ceil(8)],
        })
    }

    /// Takes in the next term of each sequence.
    pub(crate) fn push(&mut self, terms: impl Iterator<Item = u64>) {
        let width = self.sequences.div_ceil(8);
        if self.terms.len() > (self.reach + KEPT) * width {
            self.terms.drain(..KEPT * width);
        }
        let start = self.terms.len();
        self.terms.resize(start + width, [0.0; 8]);
        for (slot, term) in self.terms[start..].as_flattened_mut().iter_mut().zip(terms) {
            *slot = (term as i64 - if term > self.modulus / 2 { self.modulus as i64 } else { 0 }) as f64;
        }
    }

    /// Subtracts the steps from the rows.
    pub(crate) fn step(&mut self) {
        self.instructions.run(Step(self));
    }

    /// For each of `rows` and then each sequence, the dot product of the row with the latest terms.
    pub(crate) fn products(&self, rows: Range<usize>) -> Vec<u64> {
        let mut out = Vec::with_capacity(rows.len() * self.sequences + 8);
        self.instructions.run(Products { band: self, rows, out: &mut out });
        out
    }
}

struct Step<'a>(&'a mut NarrowBand);

impl Vectorised for Step<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let m = Modular::new(l, self.0.modulus as f64);
        for (entry, step) in self.0.entries.iter_mut().zip(&self.0.steps) {
            *entry = l.store(m.reduce(l.sub(l.load(*entry), l.load(*step))));
        }
    }
}

struct Products<'a> {
    band: &'a NarrowBand,
    rows: Range<usize>,
    out: &'a mut Vec<u64>,
}

impl Vectorised for Products<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self { band, rows, out } = self;
        let (m, width) = (Modular::new(l, band.modulus as f64), band.sequences.div_ceil(8));
        for row in &band.rows[rows] {
            let (entries, end) = (&band.entries.as_flattened()[row.clone()], out.len() + band.sequences);
            for line in 0..width {
                let first = band.terms.len() - row.len() * width + line;
                let sum = weighted_sum(m, entries, band.terms.get(first..).unwrap_or_default(), width);
                let mut words = [0; 8];
                for (word, value) in words.iter_mut().zip(l.store(l.add(sum, l.splat(ROUNDER)))) {
                    let integer = value.to_bits().wrapping_sub(ROUNDER.to_bits());
                    *word = integer.min(integer.wrapping_add(band.modulus));
                }
                out.extend_from_slice(&words);
            }
            out.truncate(end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_agrees_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(6);
        for (modulus, sequences) in [(2, 3), (27, 8), (101u64.pow(5), 17), (1 << 48, 9), (CEILING - 1, 4)] {
            for instructions in InstructionSet::available() {
                let mut number =
                    || if rng.bool() { modulus / 2 + rng.u64(..2) } else { rng.u64(..) } % modulus;
                let rows: Vec<Vec<[u64; 2]>> =
                    [1, 15, 43].map(|length| (0..length).map(|_| [number(), number()]).collect()).into();
                let terms: Vec<Vec<u64>> =
                    (0..400).map(|_| (0..sequences).map(|_| number()).collect()).collect();
                let mut band =
                    NarrowBand { instructions, ..NarrowBand::new(modulus, &rows, sequences).unwrap() };
                terms.iter().for_each(|terms| band.push(terms.iter().copied()));
                (0..3).for_each(|_| band.step());
                let dot = |row: &[[u64; 2]], sequence: usize| {
                    let products =
                        row.iter().zip(&terms[400 - row.len()..]).map(|(&[entry, step], terms)| {
                            u128::from(entry + 3 * (modulus - step)) * u128::from(terms[sequence])
                        });
                    (products.sum::<u128>() % u128::from(modulus)) as u64
                };
                let expected: Vec<u64> =
                    rows.iter().flat_map(|row| (0..sequences).map(|i| dot(row, i))).collect();
                assert_eq!(band.products(0..3), expected, "{modulus}, {instructions:?}");
            }
        }
    }
}
