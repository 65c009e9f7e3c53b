//! Sums of products in `(Z_q/p^N)[x, 1/x]`, shared by every backend.
//!
//! A Kronecker substitution turns `x` and the field's generator into one variable. The integer
//! convolution is done modulo several primes below `2^49`, reduced by the field's modulus while it
//! is still in residues, and brought back modulo `p^N` by the Chinese remainder theorem.

mod band;
mod convolution;
mod dense;
mod fold;
mod integers;
mod lanes;
mod modulus;
mod narrow;
#[cfg(target_arch = "aarch64")]
mod neon;
mod ntt;
mod operand;
mod pool;
mod primes;
mod remainders;
mod schedule;
mod stages;
mod stepping;
mod sum;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::support::locked;
pub(crate) use band::Band;
pub(crate) use dense::Dense;
use fold::Tail;
pub(crate) use integers::{Divisor, Integers, Progression};
use lanes::{InstructionSet, Line};
use modulus::Modulus;
pub(crate) use narrow::NarrowBand;
use num_bigint::BigInt;
use num_traits::Zero;
use operand::Operand;
use pool::Pool;
use primes::TransformPrime;
use remainders::Remainders;
use stages::{Load, Pointwise, Transform};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};
pub(crate) use stepping::Stepping;
pub use sum::Sum;

/// A polynomial as plain words: for each exponent, `degree` integers of equal width.
#[derive(Clone, Debug)]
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
    moduli: Cache<u32, Modulus>,
    ways_back: Cache<(u32, usize), WayBack>,
    pools: Pools,
}

/// Buffers of very different sizes are kept apart, or every one would grow to the largest.
#[derive(Default)]
struct Pools {
    spectra: Pool,
    residues: Pool,
    scratch: Pool,
}

/// The constants that lead from some primes back to one precision.
struct WayBack {
    remainders: Remainders,
    tails: Vec<Tail>,
}

type Cache<K, V> = Mutex<HashMap<K, Arc<V>>>;

fn cached<K: Eq + std::hash::Hash, V>(cache: &Cache<K, V>, key: K, build: impl FnOnce() -> V) -> Arc<V> {
    locked(cache).entry(key).or_insert_with(|| Arc::new(build())).clone()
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
            moduli: Cache::default(),
            ways_back: Cache::default(),
            pools: Pools::default(),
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
                for &(exponent, c) in &self.tail {
                    match c {
                        1 => power[exponent] += &leading,
                        -1 => power[exponent] -= &leading,
                        _ => power[exponent] += &leading * c,
                    }
                }
                for (size, c) in sizes.iter_mut().zip(&power).filter(|pair| !pair.1.is_zero()) {
                    if c.sign() == num_bigint::Sign::Minus { *size -= c } else { *size += c }
                }
            }
            sizes.into_iter().max().map_or(0.0, |size| (size - 1u32).bits() as f64)
        })
    }

    fn target(&self, digits: u32) -> Arc<Modulus> {
        cached(&self.moduli, digits, || Modulus::new(self.prime, digits))
    }

    /// The primes for sums below `2^bits` in transforms of `points` points, and the way back from them.
    fn primes_for(
        &self,
        target: &Modulus,
        bits: f64,
        points: usize,
    ) -> Option<(Vec<Arc<TransformPrime>>, Arc<WayBack>)> {
        let primes = primes::covering(bits + self.growth() + 2.0, points)?;
        let back = cached(&self.ways_back, (target.digits, primes.len()), || WayBack {
            remainders: Remainders::new(target, &primes),
            tails: primes
                .iter()
                .map(|prime| Tail::new(&self.tail, self.layout.degree, prime.value))
                .collect(),
        });
        Some((primes, back))
    }

    /// The transform of part of an operand, into a `spectrum` with one spare line.
    fn transform(
        &self,
        prime: &TransformPrime,
        operand: &Operand,
        exponents: &Range<i64>,
        spectrum: &mut [Line],
    ) {
        let (layout, lines) = (self.layout, spectrum.len() - 1);
        self.instructions.run(Load { prime, layout, operand, exponents, spectrum });
        self.instructions.run(Transform::<true>(prime, &mut spectrum[..lines]));
    }

    /// A sum of products of `spectra`, transformed back.
    fn product(&self, prime: &TransformPrime, spectra: &[Line], terms: &[(usize, usize)], out: &mut [Line]) {
        self.instructions.run(Pointwise { prime, spectra, terms, out });
        self.instructions.run(Transform::<false>(prime, out));
    }
}

/// The bits of a modulus whose arithmetic stays in the lanes.
pub(crate) const LANE_BITS: f64 = primes::CEILING.ilog2() as f64;

/// The primes that transforms take for products modulo `p^digits`, if sums add this many bits.
pub(crate) fn primes_with_growth(prime: u64, digits: u32, growth: f64) -> f64 {
    ((2.0 * f64::from(digits) * (prime as f64).log2() + growth) / LANE_BITS).floor() + 1.0
}

/// The same for the sums of a typical job, for estimates.
pub(crate) fn transform_primes(prime: u64, digits: u32) -> f64 {
    const TYPICAL_GROWTH: f64 = 22.0;
    primes_with_growth(prime, digits, TYPICAL_GROWTH)
}
