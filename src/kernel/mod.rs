//! Sums of products in `(Z_q/p^N)[x, 1/x]`, shared by every backend.
//!
//! A Kronecker substitution turns `x` and the field's generator into one variable. The integer
//! convolution is done modulo several primes below `2^49`, reduced by the field's modulus while it
//! is still in residues, and brought back modulo `p^N` by the Chinese remainder theorem.

mod lanes;
mod level;
mod ntt;
mod operand;
mod plan;
mod pool;
mod primes;
mod stages;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::parallel;
use crate::ring::Sum;
use crate::ring::row::length;
use lanes::{InstructionSet, Line, ROUNDER};
use level::{Level, Remainders, unrolled};
use num_bigint::BigInt;
use num_traits::Zero;
use operand::{DIGIT_BITS, Operand};
use plan::{Job, Plan};
use primes::{Prime, centred};
use stages::{Backward, Forward, Tail};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A polynomial as plain words: for each exponent, `degree` integers of equal width.
#[derive(Clone, Debug, Default)]
pub(crate) struct Packed {
    pub(crate) offset: i64,
    pub(crate) words: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Layout {
    /// The degree `n` of the field.
    degree: usize,
    /// The points of a transform for each power of `x`: `2n − 1`.
    stride: usize,
    /// The doubles of an operand's digit plane for each power of `x`.
    pitch: usize,
}

/// The product kernel for one field, at every precision.
pub(crate) struct Multiplier {
    prime: u64,
    layout: Layout,
    /// The field's modulus over the integers, as `a^n = Σ c·a^e`.
    tail: Vec<(usize, i64)>,
    growth: OnceLock<f64>,
    instructions: InstructionSet,
    levels: Cache<u32, Level>,
    remainders: Cache<(u32, usize), (Remainders, Vec<Tail>)>,
    pool: pool::Pool,
}

type Cache<K, V> = Mutex<HashMap<K, Arc<V>>>;

fn cached<K: Eq + std::hash::Hash, V>(cache: &Cache<K, V>, key: K, build: impl FnOnce() -> V) -> Arc<V> {
    cache
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .entry(key)
        .or_insert_with(|| Arc::new(build()))
        .clone()
}

impl std::fmt::Debug for Multiplier {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Multiplier").field("instructions", &self.instructions).finish_non_exhaustive()
    }
}

impl Multiplier {
    /// The kernel for the generator `a` with `a^n = Σ tail[e]·a^e`.
    pub(crate) fn new(prime: u64, tail: &[i64]) -> Self {
        let (degree, stride) = (tail.len(), 2 * tail.len() - 1);
        Self {
            prime,
            layout: Layout { degree, stride, pitch: degree.next_multiple_of(8).min(stride) },
            tail: tail.iter().copied().enumerate().filter(|term| term.1 != 0).collect(),
            growth: OnceLock::new(),
            instructions: InstructionSet::best(),
            levels: Cache::default(),
            remainders: Cache::default(),
            pool: pool::Pool::default(),
        }
    }

    /// The bits by which reduction modulo the field's modulus can enlarge an integer.
    pub(crate) fn growth(&self) -> f64 {
        *self.growth.get_or_init(|| {
            let n = self.layout.degree;
            let (mut power, mut sizes) = (vec![BigInt::zero(); n], vec![BigInt::from(1); n]);
            power[n - 1] = 1.into();
            for _ in 1..n {
                power.rotate_right(1);
                let leading = std::mem::take(&mut power[0]);
                self.tail.iter().for_each(|&(exponent, c)| power[exponent] += &leading * c);
                for (size, c) in sizes.iter_mut().zip(&power) {
                    if c.sign() == num_bigint::Sign::Minus { *size -= c } else { *size += c }
                }
            }
            sizes.into_iter().max().map_or(0.0, |size| (size - 1u32).bits() as f64)
        })
    }

    fn tail_modulo(&self, prime: u64) -> Tail {
        let sizes = self.tail.iter().map(|term| term.1.unsigned_abs());
        let small = sizes.clone().all(|size| size <= 6);
        let costs = sizes.map(|size| if small { size as usize } else { 1 });
        // Sums start at 1.7 and each unit of cost adds at most 0.54, so 24 units stay exact.
        let headroom = match costs.clone().sum::<usize>() {
            ..=24 => usize::MAX,
            _ => 24 / costs.max().unwrap_or(1),
        };
        let reduced =
            |&(exponent, c): &(usize, i64)| (exponent, centred(c.rem_euclid(prime as i64) as u64, prime));
        Tail { terms: self.tail.iter().map(reduced).collect(), small, headroom }
    }

    /// The `sums` of `count` factors modulo `p^digits`, each in consecutive pieces. `None` if the
    /// job is too large for the transform primes.
    pub(crate) fn convolve(
        &self,
        digits: u32,
        (count, words_each): (usize, usize),
        factor: &(dyn Fn(usize) -> Packed + Sync),
        sums: &[Sum],
    ) -> Option<Vec<Packed>> {
        let layout = self.layout;
        let level = cached(&self.levels, digits, || Level::new(self.prime, digits));
        let operands = parallel::map(count, 8 * words_each, &|i| Operand::new(factor(i), &level, layout));
        let plan = Plan::new(&operands, sums, digits, layout);
        let mut results = vec![Packed::default(); sums.len()];
        if plan.jobs.is_empty() {
            return Some(results);
        } else if plan.points > primes::MAX_POINTS {
            return None;
        }
        let primes = primes::covering(plan.bits + self.growth() + 2.0, plan.points)?;
        let constants = cached(&self.remainders, (digits, primes.len()), || {
            (
                Remainders::new(&level, &primes),
                primes.iter().map(|prime| self.tail_modulo(prime.value)).collect(),
            )
        });
        let (pitch, views) = (plan.points / 8 + 1, plan.views.len());
        let mut spectra = self.pool.take(primes.len() * views * pitch);
        parallel::chunks(spectra.lines(), pitch, 2 * plan.points, &|index, spectrum| {
            let (prime, view) = (&*primes[index / views], &plan.views[index % views]);
            let (operand, exponents) = (&operands[view.operand], &view.exponents);
            let radix = centred((1 << DIGIT_BITS) % prime.value, prime.value);
            self.instructions.run(Forward { prime, radix, layout, operand, exponents, spectrum });
        });
        drop(operands);
        let spectra = &*spectra.lines();
        // Lone coefficients go back eight at a time, to fill the lanes.
        let lone = plan.jobs.iter().all(|job| length(&job.window) == 1);
        let tasks: Vec<&[Job]> = plan.jobs.chunks(if lone { 8 } else { 1 }).collect();
        let work = 3 * plan.points * primes.len() * tasks[0].len();
        let pieces = parallel::map(tasks.len(), work, &|task| {
            self.recover(&level, &primes, &constants, spectra, plan.points, tasks[task])
        });
        for (jobs, words) in tasks.iter().zip(pieces) {
            let mut rest = &words[..];
            for job in *jobs {
                let piece;
                (piece, rest) = rest.split_at(length(&job.window) * layout.degree * level.width);
                let result = &mut results[job.sum];
                if result.words.is_empty() {
                    result.offset = job.window.start;
                }
                result.words.extend_from_slice(piece);
            }
        }
        Some(results)
    }

    /// The words of all the coefficients of `jobs`.
    fn recover(
        &self,
        level: &Level,
        primes: &[Arc<Prime>],
        (remainders, tails): &(Remainders, Vec<Tail>),
        spectra: &[Line],
        points: usize,
        jobs: &[Job],
    ) -> Vec<u64> {
        let (layout, lines) = (self.layout, points / 8);
        let groups = jobs.iter().map(|job| length(&job.window)).sum::<usize>().div_ceil(8);
        let (plane, spectra_each) = (groups * layout.degree, spectra.len() / primes.len());
        let mut residues = self.pool.take(primes.len() * plane);
        parallel::chunks(residues.lines(), plane, points, &|k, residues| {
            let room = Backward::scratch_lines(lines, layout) * jobs.len() + layout.stride + 8;
            let mut scratch = self.pool.take(room);
            let (prime, tail, scratch) = (&*primes[k], &tails[k], scratch.lines());
            let (scale, spectra) = (remainders.scale(k, prime.value, points), &spectra[k * spectra_each..]);
            self.instructions.run(Backward {
                prime,
                layout,
                tail,
                scale,
                spectra,
                lines,
                jobs,
                scratch,
                residues,
            });
        });
        let residues = &*residues.lines();
        let size = 8 * layout.degree * level.width;
        let batch = 1 + 512 / size;
        let mut words = vec![0; groups * size];
        parallel::chunks(&mut words, batch * size, batch * size * primes.len(), &|index, words| {
            let source = Residues { lines: &residues[index * batch * layout.degree..], plane, primes };
            unrolled!(level.width, Residues::combine, source, level, remainders, layout.degree, words);
        });
        words
    }
}

/// The output of [`Backward`] for all the primes, `plane` lines apart.
struct Residues<'a> {
    lines: &'a [Line],
    plane: usize,
    primes: &'a [Arc<Prime>],
}

impl Residues<'_> {
    #[inline(always)]
    fn combine(self, level: &Level, remainders: &Remainders, degree: usize, words: &mut [u64], width: usize) {
        let integer = |a: f64| (a + ROUNDER).to_bits() & ((1 << 51) - 1);
        let primes: Vec<(f64, f64)> =
            self.primes.iter().map(|p| (p.value as f64, 1.0 / p.value as f64)).collect();
        let mut parts = vec![[0; 8]; primes.len() + 1];
        let (mut stack, mut heap) = ([0; 8], vec![0; if width > 7 { width + 1 } else { 0 }]);
        let sum = if width > 7 { &mut heap[..] } else { &mut stack[..] };
        for (group, words) in words.chunks_exact_mut(8 * degree * width).enumerate() {
            for power in 0..degree {
                let mut wraps = [0.0; 8];
                for (k, (part, &(prime, reciprocal))) in parts.iter_mut().zip(&primes).enumerate() {
                    let line = &self.lines[k * self.plane + group * degree + power];
                    for lane in 0..8 {
                        part[lane] = integer(line[lane] + prime);
                        wraps[lane] += (line[lane] + prime) * reciprocal;
                    }
                }
                parts[primes.len()] = wraps.map(integer);
                for lane in 0..8 {
                    let out = &mut words[(lane * degree + power) * width..][..width];
                    remainders.combine(level, parts.iter().map(|part| part[lane]), sum, out);
                }
            }
        }
    }
}
