//! A batch of sums of products, from packed factors to residues and on to the caller's elements.

use super::fold::{Fold, Places};
use super::lanes::Line;
use super::modulus::Modulus;
use super::operand::Operand;
use super::pool::Buffer;
use super::primes::TransformPrime;
use super::remainders::Combine;
use super::schedule::{Schedule, Stretch};
use super::stages::position;
use super::{Multiplier, Packed, WayBack};
use crate::kernel::Sum;
use crate::support::{length, parallel};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// About how many words are brought back at a time. They become elements while they are in cache.
const PIECE: usize = 1024;

/// The coefficients of some sums, modulo each transform prime.
pub(crate) struct Convolution<'a> {
    kernel: &'a Multiplier,
    target: Arc<Modulus>,
    primes: Vec<Arc<TransformPrime>>,
    back: Arc<WayBack>,
    sums: usize,
    schedule: Schedule,
    /// Whether each stretch is one coefficient. Then eight share a slot, to fill the lanes.
    lone: bool,
    /// The lines of a slot, which otherwise holds one stretch.
    slot: usize,
    residues: Vec<Buffer<'a>>,
}

impl Multiplier {
    /// The `sums` of `count` factors modulo `p^digits`. `None` if the stretch is too large for the transform primes.
    pub(crate) fn convolve(
        &self,
        digits: u32,
        (count, words_each): (usize, usize),
        factor: &(dyn Fn(usize) -> Packed + Sync),
        sums: &[Sum],
    ) -> Option<Convolution<'_>> {
        let (layout, target) = (self.layout, self.target(digits));
        let operands = parallel::map(count, 8 * words_each, &|i| Operand::new(factor(i), &target, layout));
        self.convolve_operands(target, &operands, sums)
    }

    pub(super) fn convolve_operands(
        &self,
        target: Arc<Modulus>,
        operands: &[Operand],
        sums: &[Sum],
    ) -> Option<Convolution<'_>> {
        let layout = self.layout;
        let schedule = Schedule::new(operands, sums, target.digits, layout);
        let (primes, back) = self.primes_for(&target, schedule.bits, schedule.points)?;
        let longest = schedule.stretches.iter().map(|stretch| length(&stretch.window)).max().unwrap_or(0);
        let (lone, slot) = (longest == 1, longest.div_ceil(8) * layout.degree);
        let work = schedule.points * (schedule.views.len() + schedule.stretches.len());
        let mut convolution = Convolution {
            kernel: self,
            target,
            primes,
            back,
            sums: sums.len(),
            schedule,
            lone,
            slot,
            residues: Vec::new(),
        };
        if longest > 0 {
            // One prime at a time keeps the spectra in cache.
            convolution.residues =
                parallel::map(convolution.primes.len(), work, &|k| convolution.modulo(k, operands));
        }
        Some(convolution)
    }

    /// The transforms of all the views modulo one prime, one spare line apart.
    fn spectra(&self, prime: &TransformPrime, schedule: &Schedule, operands: &[Operand]) -> Buffer<'_> {
        let lines = schedule.points / 8;
        let mut spectra = self.pools.spectra.take(schedule.views.len() * (lines + 1));
        parallel::chunks(spectra.lines_mut(), lines + 1, schedule.points, &|index, spectrum| {
            let view = &schedule.views[index];
            self.transform(prime, &operands[view.operand], &view.exponents, spectrum);
        });
        spectra
    }
}

impl<'a> Convolution<'a> {
    /// Every slot modulo prime `k`.
    fn modulo(&self, k: usize, operands: &[Operand]) -> Buffer<'a> {
        let (kernel, layout, slot, schedule) = (self.kernel, self.kernel.layout, self.slot, &self.schedule);
        let (prime, tail, points, lines) =
            (&*self.primes[k], &self.back.tails[k], schedule.points, schedule.points / 8);
        let tasks: Vec<&[Stretch]> = schedule.stretches.chunks(if self.lone { 8 } else { 1 }).collect();
        let (spectra, scale) =
            (kernel.spectra(prime, schedule, operands), self.back.remainders.scale(k, prime, points));
        let (room, each) = (lines + layout.stride.div_ceil(8) + 1, tasks[0].len());
        let (mut residues, batch) =
            (kernel.pools.residues.take(tasks.len() * slot), 1 + 4096 / (points * each));
        parallel::chunks(residues.lines_mut(), batch * slot, batch * points * each, &|index, residues| {
            let mut scratch = kernel.pools.scratch.take(room * each + Fold::scratch_lines(layout));
            for (&stretches, residues) in tasks[index * batch..].iter().zip(residues.chunks_mut(slot)) {
                let ((products, scratch), mut starts) =
                    (scratch.lines_mut().split_at_mut(room * stretches.len()), [0; 8]);
                for (i, (stretch, product)) in stretches.iter().zip(products.chunks_mut(room)).enumerate() {
                    kernel.product(prime, spectra.lines(), &stretch.terms, &mut product[..lines]);
                    (lines..room).for_each(|i| product[i] = product[i - lines]);
                    starts[i] = 8 * room * i + position(stretch.window.start, layout, points);
                }
                let residues = &mut residues[..length(&stretches[0].window).div_ceil(8) * layout.degree];
                let places =
                    if self.lone { Places::Each(&starts) } else { Places::Run { start: starts[0], points } };
                kernel.instructions.run(Fold {
                    primes: [prime.value as f64; 8],
                    layout,
                    tail,
                    scales: [scale; 8],
                    places,
                    products,
                    scratch,
                    residues,
                });
            }
        });
        residues
    }

    /// The words of one coefficient.
    pub(super) fn size(&self) -> usize {
        self.kernel.layout.degree * self.target.width
    }

    /// The first line and the number of coefficients of each piece of some stretches.
    fn pieces(&self, stretches: Range<usize>) -> Vec<(usize, usize)> {
        let step = 8 * PIECE.div_ceil(8 * self.size());
        let cut = |(line, count): (usize, usize)| {
            let piece =
                move |done: usize| (line + done / 8 * self.kernel.layout.degree, step.min(count - done));
            (0..count).step_by(step).map(piece)
        };
        match self.lone {
            true => cut((0, stretches.len())).collect(),
            false => stretches
                .map(|i| (i * self.slot, length(&self.schedule.stretches[i].window)))
                .flat_map(cut)
                .collect(),
        }
    }

    /// Hands `take` the words of each piece.
    fn read(&self, pieces: &[(usize, usize)], take: &mut dyn FnMut(&[u64])) {
        let planes: Vec<&[Line]> = self.residues.iter().map(Buffer::lines).collect();
        let mut words = vec![0; pieces.iter().map(|piece| piece.1).max().unwrap_or(0) * self.size()];
        for &(start, count) in pieces {
            let words = &mut words[..count * self.size()];
            self.kernel.instructions.run(Combine {
                target: &self.target,
                remainders: &self.back.remainders,
                primes: &self.primes,
                planes: &planes,
                start,
                degree: self.kernel.layout.degree,
                words,
            });
            take(words);
        }
    }

    fn stretches(&self, sum: usize) -> Range<usize> {
        let stretches = &self.schedule.stretches;
        stretches.partition_point(|stretch| stretch.sum < sum)
            ..stretches.partition_point(|stretch| stretch.sum <= sum)
    }

    /// The transform primes.
    pub(super) fn primes(&self) -> Vec<u64> {
        self.primes.iter().map(|prime| prime.value).collect()
    }

    /// The coefficients of a sum of polynomials over the integers modulo prime `k`, from the lowest on, as [`Combine`] takes them.
    pub(super) fn residues(&self, sum: usize, k: usize) -> Cow<'_, [f64]> {
        let part = |stretch: usize| {
            let start = if self.lone { stretch } else { 8 * stretch * self.slot };
            &self.residues[k].lines().as_flattened()[start..]
                [..length(&self.schedule.stretches[stretch].window)]
        };
        match self.stretches(sum) {
            only if only.len() == 1 => part(only.start).into(),
            stretches => stretches.map(part).collect::<Vec<_>>().concat().into(),
        }
    }

    /// For each sum, its lowest exponent and its coefficients. `unpack` appends one value for each
    /// coefficient in some words.
    pub(crate) fn unpacked<T: Send>(
        &self,
        unpack: &(dyn Fn(&[u64], &mut Vec<T>) + Sync),
    ) -> Vec<(i64, Vec<T>)> {
        let work = self.size() * (2 + self.primes.len());
        let coefficients = |stretches: Range<usize>| {
            let pieces = self.pieces(stretches);
            let each = pieces.iter().map(|piece| piece.1).sum::<usize>().div_ceil(pieces.len().max(1));
            parallel::concat(pieces.len(), each, each * work, &|range, out| {
                self.read(&pieces[range], &mut |words| unpack(words, out));
            })
        };
        let stretches = |sum: usize| self.stretches(sum);
        let offset = |sum: usize| {
            self.schedule.stretches[stretches(sum)].first().map_or(0, |stretch| stretch.window.start)
        };
        if self.lone {
            let mut all = coefficients(0..self.schedule.stretches.len()).into_iter();
            return (0..self.sums)
                .map(|sum| (offset(sum), all.by_ref().take(stretches(sum).len()).collect()))
                .collect();
        }
        let total: usize = self.schedule.stretches.iter().map(|stretch| length(&stretch.window)).sum();
        parallel::map(self.sums, work * total / self.sums.max(1), &|sum| {
            (offset(sum), coefficients(stretches(sum)))
        })
    }
}
