//! The way back from the transform primes to numbers modulo `p^N`.

use super::lanes::{Lanes, Line, ROUNDER, Vectorised};
use super::level::{Level, padded, subtract, unrolled};
use super::primes::{Prime, centred, mul_mod, pow_mod};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use std::sync::Arc;

/// The explicit Chinese remainder theorem: with `Π` the product of the primes and
/// `y_k = x·(Π/P_k)^−1` modulo `P_k`, an `x` below `Π/4` in size is `Σ y_k·Π/P_k − t·Π`, where `t`
/// is the integer nearest to `Σ y_k/P_k`.
pub(super) struct Remainders {
    /// `(Π/P_k)^−1` modulo `P_k`.
    inverses: Vec<u64>,
    /// Each `Π/P_k` and then `−Π`, modulo `p^digits`. For odd p they carry a factor `2^64`, which
    /// one step of Montgomery's reduction removes.
    cofactors: Vec<u64>,
    /// `−1/p^digits` modulo `2^64`, for odd p.
    montgomery: Option<u64>,
}

impl Remainders {
    pub(super) fn new(level: &Level, primes: &[Arc<Prime>]) -> Self {
        let product: BigUint = primes.iter().map(|prime| prime.value).product();
        let others: Vec<BigUint> = primes.iter().map(|prime| &product / prime.value).collect();
        let inverse = |(other, prime): (&BigUint, &Arc<Prime>)| {
            pow_mod((other % prime.value).to_u64().unwrap_or(0), prime.value - 2, prime.value)
        };
        let radix = BigUint::one() << 64u32;
        let montgomery = level.value.modinv(&radix).and_then(|i| i.to_u64()).map(u64::wrapping_neg);
        let shift = if montgomery.is_some() { 64u32 } else { 0 };
        let negated = &level.value - &product % &level.value;
        let mut cofactors = Vec::new();
        for cofactor in others.iter().chain([&negated]) {
            cofactors.extend(padded(&((cofactor << shift) % &level.value), level.width));
        }
        Self { inverses: others.iter().zip(primes).map(inverse).collect(), cofactors, montgomery }
    }

    /// What turns the output of an inverse transform of `points` points into `y_k`.
    pub(super) fn scale(&self, k: usize, prime: u64, points: usize) -> f64 {
        centred(mul_mod(self.inverses[k], prime - (prime - 1) / points as u64, prime), prime)
    }
}

/// Fills `words` from the output of `Fold` for each prime, `plane` lines apart.
pub(super) struct Combine<'a> {
    pub(super) level: &'a Level,
    pub(super) remainders: &'a Remainders,
    pub(super) primes: &'a [Arc<Prime>],
    pub(super) lines: &'a [Line],
    pub(super) plane: usize,
    pub(super) degree: usize,
    pub(super) words: &'a mut [u64],
}

impl Vectorised for Combine<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let (count, length) = (
            self.primes.len() + 1,
            self.words.len().div_ceil(8 * self.degree * self.level.width) * self.degree,
        );
        // For each line, `y_0, …, y_(K−1), t`, made positive and moved into the low bits of the doubles.
        let (mut parts, rounder) = (vec![[0.0; 8]; length * count], l.splat(ROUNDER));
        for (k, prime) in self.primes.iter().enumerate() {
            let (prime, reciprocal) = (l.splat(prime.value as f64), l.splat(1.0 / prime.value as f64));
            for (parts, line) in parts.chunks_exact_mut(count).zip(&self.lines[k * self.plane..]) {
                let positive = l.add(l.load(*line), prime);
                parts[k] = l.store(l.add(positive, rounder));
                let wraps = l.add(l.mul(positive, reciprocal), l.load(parts[count - 1]));
                parts[count - 1] = l.store(if k + 2 == count { l.add(wraps, rounder) } else { wraps });
            }
        }
        self.assemble(&parts);
    }
}

impl Combine<'_> {
    /// Scalar work, which compiles better outside the vector code.
    #[inline(never)]
    fn assemble(self, parts: &[Line]) {
        unrolled!(self.level.width, Self::assemble_at, self, parts);
    }

    #[inline(always)]
    fn assemble_at(self, parts: &[Line], width: usize) {
        let (Remainders { cofactors, montgomery, .. }, modulus) =
            (self.remainders, &self.level.modulus[..width]);
        let (mut stack, mut heap) = ([0; 6], vec![0; if width > 6 { width } else { 0 }]);
        let columns: &mut [u128] = if width > 6 { &mut heap } else { &mut stack[..width] };
        let mut lines = parts.chunks_exact(self.primes.len() + 1);
        for group in self.words.chunks_mut(8 * self.degree * width) {
            let lanes = (group.len() / (self.degree * width)).min(8);
            for (power, parts) in lines.by_ref().take(self.degree).enumerate() {
                for lane in 0..lanes {
                    // Each part is below 2^50 and there are fewer than 2^13, so no column overflows.
                    columns.fill(0);
                    for (part, cofactor) in parts.iter().zip(cofactors.chunks_exact(width)) {
                        let part = u128::from(part[lane].to_bits() & ((1 << 51) - 1));
                        columns
                            .iter_mut()
                            .zip(cofactor)
                            .for_each(|(column, &word)| *column += part * u128::from(word));
                    }
                    let out = &mut group[(lane * self.degree + power) * width..][..width];
                    let (mut carry, mut spill) = (0, 0);
                    let Some(montgomery) = montgomery else {
                        for i in 0..width {
                            carry = (carry >> 64) + columns[i];
                            out[i] = carry as u64;
                        }
                        out[width - 1] &= modulus[width - 1].wrapping_sub(1);
                        continue;
                    };
                    let multiple = u128::from((columns[0] as u64).wrapping_mul(*montgomery));
                    for i in 0..width {
                        spill = (spill >> 64) + multiple * u128::from(modulus[i]);
                        carry = (carry >> 64) + columns[i] + u128::from(spill as u64);
                        out[i.max(1) - 1] = carry as u64;
                    }
                    let top = (carry >> 64) + (spill >> 64);
                    out[width - 1] = top as u64;
                    // The sum was far below 2^64 times the modulus, so this is rare.
                    if top >= u128::from(modulus[width - 1])
                        && (top >> 64 != 0 || out.iter().rev().ge(modulus.iter().rev()))
                    {
                        let unreduced = out.to_vec();
                        subtract(&unreduced, modulus, out);
                    }
                }
            }
        }
    }
}
