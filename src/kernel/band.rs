//! Sliding dot products whose factors stay transformed, for linear recurrences.
//!
//! Several sequences share one transform, as the coefficients of a polynomial.

use super::fold::{Fold, Places};
use super::lanes::Line;
use super::modulus::Modulus;
use super::ntt::length_for;
use super::operand::Operand;
use super::pool::Aligned;
use super::primes::TransformPrime;
use super::remainders::Combine;
use super::stages::Subtract;
use super::{Layout, Multiplier, WayBack};
use crate::support::parallel;
use std::ops::Range;
use std::sync::Arc;

/// Rows of elements that change by fixed steps, and the latest terms of some sequences.
pub(crate) struct Band {
    target: Arc<Modulus>,
    primes: Vec<Arc<TransformPrime>>,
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

    /// For each of `rows` and each group of sequences, the spectra to multiply: an entry, and a term that is not 0.
    fn sums(&self, rows: Range<usize>) -> Sums {
        let (groups, mut sums) = (self.groups(), Sums { pairs: Vec::new(), ends: vec![0] });
        for row in &self.rows[rows] {
            for group in 0..groups {
                for &(distance, entry) in row {
                    let place = (self.pushed - distance) * groups % self.present.len() + group;
                    sums.pairs.extend(self.present[place].then_some((entry, 2 * self.entries + place)));
                }
                sums.ends.push(sums.pairs.len());
            }
        }
        sums
    }

    /// Where each dot product starts among the doubles of the transformed sums, for `primes` primes in a row.
    fn starts(&self, layout: Layout, rows: usize, primes: usize) -> Vec<usize> {
        let sums_for_each_prime = rows * self.groups() + 1;
        let mut starts = Vec::with_capacity(primes * rows * self.sequences);
        for prime in 0..primes {
            for row in 0..rows {
                for sequence in 0..self.sequences {
                    let sum = prime * sums_for_each_prime + row * self.groups() + sequence / self.group;
                    starts.push(8 * self.lines * sum + sequence % self.group * layout.stride);
                }
            }
        }
        starts
    }

    /// For each of `rows` and each sequence, the words of their dot product, with both aligned at the end.
    pub(crate) fn products(&mut self, kernel: &Multiplier, rows: Range<usize>) -> Vec<u64> {
        let (degree, count) = (kernel.layout.degree, rows.len() * self.sequences);
        let sums = self.sums(rows.clone());
        let mut words = vec![0; count * degree * self.target.width];
        if sums.pairs.is_empty() {
            return words;
        }
        // A few products leave lanes free, so one task folds several primes together.
        let share = if self.back.tails[0].small { (8 / count).max(1) } else { 1 };
        let work = share * self.lines * (sums.pairs.len() + 8 * sums.ends.len()) / 2;
        let plane = count.div_ceil(8) * degree;
        let round = Round {
            starts: self.starts(kernel.layout, rows.len(), share),
            arrivals: std::mem::take(&mut self.arrivals),
            steps: std::mem::take(&mut self.steps),
            primes: &self.primes,
            back: &self.back,
            lines: self.lines,
            entries: self.entries,
            kernel,
            sums,
            count,
        };
        let residues = self.residues.lines_mut();
        let memory =
            self.scratch.lines_mut().chunks_mut(share * self.room).zip(residues.chunks_mut(share * plane));
        let mut tasks: Vec<_> = self.spectra.chunks_mut(share).zip(memory).collect();
        parallel::chunks(&mut tasks, 1, work, &|index, task| {
            let (spectra, (scratch, residues)) = &mut task[0];
            round.run(index * share, spectra, scratch, residues);
        });
        let planes: Vec<&[Line]> = residues.chunks(plane).take(self.primes.len()).collect();
        let (target, remainders, primes) = (&*self.target, &self.back.remainders, &self.primes[..]);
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

/// Sums of products of spectra. Sum `i` has the pairs from `ends[i]` to `ends[i + 1]`.
struct Sums {
    pairs: Vec<(usize, usize)>,
    ends: Vec<usize>,
}

/// One call of [`Band::products`], as it is the same for every prime.
struct Round<'a> {
    kernel: &'a Multiplier,
    primes: &'a [Arc<TransformPrime>],
    back: &'a WayBack,
    lines: usize,
    entries: usize,
    arrivals: Vec<(usize, Operand)>,
    steps: usize,
    sums: Sums,
    /// The number of dot products.
    count: usize,
    starts: Vec<usize>,
}

impl Round<'_> {
    /// Transforms the terms that have arrived, and takes the steps that are due.
    fn catch_up(&self, prime: &TransformPrime, spectra: &mut [Line]) {
        let pitch = self.lines + 1;
        for (index, operand) in &self.arrivals {
            self.kernel.transform(prime, operand, &operand.exponents, &mut spectra[index * pitch..][..pitch]);
        }
        let (entries, steps) = spectra.split_at_mut(self.entries * pitch);
        (0..self.steps).for_each(|_| self.kernel.instructions.run(Subtract(prime, entries, steps)));
    }

    fn multiply(&self, prime: &TransformPrime, spectra: &[Line], products: &mut [Line]) {
        for (ends, product) in self.sums.ends.windows(2).zip(products.chunks_mut(self.lines)) {
            match &self.sums.pairs[ends[0]..ends[1]] {
                [] => product.fill([0.0; 8]),
                pairs => self.kernel.product(prime, spectra, pairs, product),
            }
        }
    }

    /// The dot products modulo the primes from `first` on, one for each of `spectra`. Each prime gets `count` lanes.
    fn run(&self, first: usize, spectra: &mut [Aligned], scratch: &mut [Line], residues: &mut [Line]) {
        let (layout, count, shared) = (self.kernel.layout, self.count, spectra.len());
        let lines_for_each_prime = self.sums.ends.len() * self.lines;
        let (products, scratch) = scratch.split_at_mut(shared * lines_for_each_prime);
        let (mut primes, mut scales) = ([self.primes[first].value as f64; 8], [0.0; 8]);
        for (i, (spectra, products)) in
            spectra.iter_mut().zip(products.chunks_mut(lines_for_each_prime)).enumerate()
        {
            let prime = &self.primes[first + i];
            self.catch_up(prime, spectra.lines_mut());
            self.multiply(prime, spectra.lines(), products);
            let lanes = i * count..8.min((i + 1) * count);
            primes[lanes.clone()].fill(prime.value as f64);
            scales[lanes].fill(self.back.remainders.scale(first + i, prime, 8 * self.lines));
        }
        let (tail, places) = (&self.back.tails[first], Places::Each(&self.starts[..shared * count]));
        let (residues, others) = residues.split_at_mut(count.div_ceil(8) * layout.degree);
        self.kernel.instructions.run(Fold {
            primes,
            layout,
            tail,
            scales,
            places,
            products,
            scratch,
            residues,
        });
        // Each further prime's lanes move to the front of its own plane.
        for (other, i) in others.chunks_mut(residues.len()).zip(1..shared) {
            for (line, folded) in other.iter_mut().zip(&*residues) {
                *line = std::array::from_fn(|lane| folded[(lane + i * count) % 8]);
            }
        }
    }
}
