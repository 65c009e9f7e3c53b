//! Sliding dot products whose factors stay transformed, for linear recurrences.
//!
//! Several sequences share one transform, as the coefficients of a polynomial.

use super::fold::{Fold, Places};
use super::lanes::Line;
use super::modulus::Modulus;
use super::ntt::length_for;
use super::operand::Operand;
use super::pool::Aligned;
use super::primes::Prime;
use super::remainders::Combine;
use super::stages::Subtract;
use super::{Multiplier, WayBack};
use crate::support::parallel;
use std::ops::Range;
use std::sync::Arc;

/// Rows of elements that change by fixed steps, and the latest terms of some sequences.
pub(crate) struct Band {
    target: Arc<Modulus>,
    primes: Vec<Arc<Prime>>,
    back: Arc<WayBack>,
    /// The lines of a transform.
    lines: usize,
    sequences: usize,
    /// How many sequences share a transform.
    group: usize,
    /// For each row, how far back each entry reaches and its spectrum. Entries that stay 0 are left out.
    rows: Vec<Vec<(usize, usize)>>,
    entries: usize,
    /// For each term that is remembered, and each group in it, whether it is not 0. The oldest is overwritten.
    present: Vec<bool>,
    pushed: usize,
    /// The spectra that are still to be written, and the steps still to be taken. They wait for the next
    /// products, so that all the work for one prime is one task.
    arrivals: Vec<(usize, Operand)>,
    steps: usize,
    /// For each prime, the spectra of the entries, of their steps, and of the remembered terms.
    spectra: Vec<Aligned>,
    /// For each prime, `room` lines.
    scratch: Aligned,
    room: usize,
    residues: Aligned,
}

/// The number of sequences to a transform that takes the least work for each step.
fn best_group(sequences: usize, stride: usize) -> usize {
    let work = |&group: &usize| (sequences.div_ceil(group) + 1) * (length_for(group * stride) + 16);
    (1..=sequences).min_by_key(work).unwrap_or(1)
}

impl Band {
    /// `rows` has the words of each entry and of its step. An entry takes at most `steps` steps.
    pub(crate) fn new(
        kernel: &Multiplier,
        digits: u32,
        rows: &[Vec<[Vec<u64>; 2]>],
        sequences: usize,
        steps: usize,
    ) -> Option<Self> {
        let (layout, target) = (kernel.layout, kernel.target(digits));
        let (group, memory) = (best_group(sequences, layout.stride), rows.iter().map(Vec::len).max()?.max(1));
        let (points, groups) = (length_for(group * layout.stride), sequences.div_ceil(group));
        let summands = (memory * layout.degree) as f64 * (steps as f64 + 1.0);
        let (primes, back) =
            kernel.primes_for(&target, 2.0 * target.value.bits() as f64 + summands.log2(), points)?;

        let mut used = Vec::new();
        let rows = rows.iter().map(|row| {
            let nonzero =
                row.iter().rev().zip(1..).filter(|entry| entry.0.iter().flatten().any(|&word| word != 0));
            let enter = |(entry, distance)| {
                used.push(entry);
                (distance, used.len() - 1)
            };
            nonzero.map(enter).collect()
        });
        let (rows, entries, lines): (Vec<Vec<(usize, usize)>>, _, _) =
            (rows.collect(), used.len(), points / 8);
        let spectra = |_| Aligned::zeros((2 * entries + memory * groups) * (lines + 1));
        let room = (rows.len() * groups + 1) * lines + Fold::scratch_lines(layout);
        let parts = (0..2).flat_map(|part| used.iter().map(move |entry| &entry[part]));
        Some(Self {
            arrivals: parts.map(|words| Operand::unmeasured(words, &target, layout)).enumerate().collect(),
            steps: 0,
            spectra: primes.iter().map(spectra).collect(),
            scratch: Aligned::zeros(primes.len() * room),
            room,
            residues: Aligned::zeros(primes.len() * (rows.len() * sequences).div_ceil(8) * layout.degree),
            present: vec![false; memory * groups],
            pushed: memory,
            target,
            primes,
            back,
            lines,
            sequences,
            group,
            rows,
            entries,
        })
    }

    fn groups(&self) -> usize {
        self.sequences.div_ceil(self.group)
    }

    /// Appends one term to each sequence.
    pub(crate) fn push(&mut self, kernel: &Multiplier, words: &[u64]) {
        let first = self.pushed * self.groups() % self.present.len();
        for (words, place) in words.chunks(words.len() / self.sequences * self.group).zip(first..) {
            self.present[place] = words.iter().any(|&word| word != 0);
            if self.present[place] {
                self.arrivals.push((
                    2 * self.entries + place,
                    Operand::unmeasured(words, &self.target, kernel.layout),
                ));
            }
        }
        self.pushed += 1;
    }

    /// Subtracts from each entry its step.
    pub(crate) fn step(&mut self) {
        self.steps += 1;
    }

    /// For each of `rows` and each sequence, the words of their dot product, with both aligned at the end.
    pub(crate) fn products(&mut self, kernel: &Multiplier, rows: Range<usize>) -> Vec<u64> {
        let (layout, lines, groups, count) =
            (kernel.layout, self.lines, self.groups(), rows.len() * self.sequences);
        let (mut terms, mut ends) = (Vec::new(), vec![0]);
        for row in &self.rows[rows] {
            for group in 0..groups {
                for &(distance, entry) in row {
                    let place = (self.pushed - distance) * groups % self.present.len() + group;
                    terms.extend(self.present[place].then_some((entry, 2 * self.entries + place)));
                }
                ends.push(terms.len());
            }
        }
        let mut words = vec![0; count * layout.degree * self.target.width];
        if terms.is_empty() {
            return words;
        }
        let (residues, WayBack { remainders, tails }) = (self.residues.lines_mut(), &*self.back);
        // A few products leave lanes free, so several primes are folded together.
        let share = if tails[0].small { (8 / count).max(1) } else { 1 };
        let start = |lane: usize| {
            let (row, sequence) = (lane % count / self.sequences, lane % self.sequences);
            let product = lane / count * ends.len() + row * groups + sequence / self.group;
            8 * lines * product + sequence % self.group * layout.stride
        };
        let starts: Vec<usize> = (0..share * count).map(start).collect();
        let (arrivals, steps) = (std::mem::take(&mut self.arrivals), std::mem::take(&mut self.steps));
        let multiply = |prime: &Prime, spectra: &mut [Line], products: &mut [Line]| {
            for (index, operand) in &arrivals {
                kernel.transform(
                    prime,
                    operand,
                    &operand.exponents,
                    &mut spectra[index * (lines + 1)..][..=lines],
                );
            }
            let (entries, rest) = spectra.split_at_mut(self.entries * (lines + 1));
            (0..steps).for_each(|_| kernel.instructions.run(Subtract(prime, entries, rest)));
            for (ends, product) in ends.windows(2).zip(products.chunks_mut(lines)) {
                match &terms[ends[0]..ends[1]] {
                    [] => product.fill([0.0; 8]),
                    terms => kernel.product(prime, spectra, terms, product),
                }
            }
        };
        let plane = count.div_ceil(8) * layout.degree;
        let memory =
            self.scratch.lines_mut().chunks_mut(share * self.room).zip(residues.chunks_mut(share * plane));
        let mut tasks: Vec<_> = self.spectra.chunks_mut(share).zip(memory).collect();
        parallel::chunks(
            &mut tasks,
            1,
            share * lines * (terms.len() + 8 * ends.len()) / 2,
            &|index, task| {
                let ((spectra, (scratch, residues)), first) = (&mut task[0], index * share);
                let (products, scratch) = scratch.split_at_mut(spectra.len() * ends.len() * lines);
                let (mut primes, mut scales) = ([self.primes[first].value as f64; 8], [0.0; 8]);
                for (i, (spectra, products)) in
                    spectra.iter_mut().zip(products.chunks_mut(ends.len() * lines)).enumerate()
                {
                    let (prime, lanes) = (&self.primes[first + i], i * count..8.min((i + 1) * count));
                    multiply(prime, spectra.lines_mut(), products);
                    primes[lanes.clone()].fill(prime.value as f64);
                    scales[lanes].fill(remainders.scale(first + i, prime.value, 8 * lines));
                }
                let (tail, places) = (&tails[first], Places::Each(&starts[..spectra.len() * count]));
                let (residues, others) = residues.split_at_mut(plane);
                kernel.instructions.run(Fold {
                    primes,
                    layout,
                    tail,
                    scales,
                    places,
                    products,
                    scratch,
                    residues,
                });
                for (other, i) in others.chunks_mut(plane).zip(1..spectra.len()) {
                    for (line, shared) in other.iter_mut().zip(&*residues) {
                        *line = std::array::from_fn(|lane| shared[(lane + i * count) % 8]);
                    }
                }
            },
        );
        let (target, primes, degree) = (&*self.target, &self.primes[..], layout.degree);
        let planes: Vec<&[Line]> = residues.chunks(plane).take(primes.len()).collect();
        kernel.instructions.run(Combine {
            target,
            remainders,
            primes,
            planes: &planes,
            start: 0,
            degree,
            words: &mut words,
        });
        words
    }
}
