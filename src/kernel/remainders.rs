//! The way back from the transform primes to numbers modulo `p^N`.

use super::lanes::{Lanes, Line, Modular, ROUNDER, Vectorised};
use super::modulus::{Modulus, padded, subtract, unrolled};
use super::primes::{CEILING, TransformPrime, centred};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use smallvec::SmallVec;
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
    /// The same cofactors with no factor, and of least size, if `p^digits` is as small as a transform prime.
    narrow: Option<Vec<f64>>,
}

impl Remainders {
    pub(super) fn new(target: &Modulus, primes: &[Arc<TransformPrime>]) -> Self {
        let product: BigUint = primes.iter().map(|prime| prime.value).product();
        let others: Vec<BigUint> = primes.iter().map(|prime| &product / prime.value).collect();
        let inverse = |(other, prime): (&BigUint, &Arc<TransformPrime>)| {
            prime.field.pow((other % prime.value).to_u64().unwrap_or(0), prime.value - 2)
        };
        let radix = BigUint::one() << 64u32;
        let montgomery = target.value.modinv(&radix).and_then(|i| i.to_u64()).map(u64::wrapping_neg);
        let shift = if montgomery.is_some() { 64u32 } else { 0 };
        let negated = &target.value - &product % &target.value;
        let mut cofactors = Vec::new();
        for cofactor in others.iter().chain([&negated]) {
            cofactors.extend(padded(&((cofactor << shift) % &target.value), target.width));
        }
        let narrow = target.value.to_u64().filter(|&modulus| modulus < CEILING).map(|modulus| {
            let least = |cofactor: &BigUint| centred((cofactor % modulus).to_u64().unwrap_or(0), modulus);
            others.iter().chain([&negated]).map(least).collect()
        });
        Self { narrow, inverses: others.iter().zip(primes).map(inverse).collect(), cofactors, montgomery }
    }

    /// What turns the output of an inverse transform of `points` points into `y_k`.
    pub(super) fn scale(&self, k: usize, prime: &TransformPrime, points: usize) -> f64 {
        let inverse_of_points = prime.value - (prime.value - 1) / points as u64;
        centred(prime.field.mul(self.inverses[k], inverse_of_points), prime.value)
    }
}

/// Fills `words` from the output of `Fold` for each prime, from line `start` of its plane.
pub(super) struct Combine<'a> {
    pub(super) target: &'a Modulus,
    pub(super) remainders: &'a Remainders,
    pub(super) primes: &'a [Arc<TransformPrime>],
    pub(super) planes: &'a [&'a [Line]],
    pub(super) start: usize,
    pub(super) degree: usize,
    pub(super) words: &'a mut [u64],
}

impl Vectorised for Combine<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        if let Some(cofactors) = &self.remainders.narrow {
            return self.in_doubles(l, cofactors);
        }
        let (count, length) = (
            self.primes.len() + 1,
            self.words.len().div_ceil(8 * self.degree * self.target.width) * self.degree,
        );
        // For each line, `y_0, …, y_(K−1), t`, made positive and moved into the low bits of the doubles.
        let (mut parts, rounder) = (vec![[0.0; 8]; length * count], l.splat(ROUNDER));
        for (k, prime) in self.primes.iter().enumerate() {
            let (prime, reciprocal) = (l.splat(prime.value as f64), l.splat(1.0 / prime.value as f64));
            for (parts, line) in parts.chunks_exact_mut(count).zip(&self.planes[k][self.start..]) {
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
    /// For a modulus below `2^49`, the whole sum stays in the lanes.
    #[inline(always)]
    fn in_doubles<L: Lanes>(self, l: L, cofactors: &[f64]) {
        let (modulus, degree) = (self.target.words[0], self.degree);
        let (m, rounder) = (Modular::new(l, modulus as f64), l.splat(ROUNDER));
        let reciprocals: SmallVec<[f64; 8]> =
            self.primes.iter().map(|prime| 1.0 / prime.value as f64).collect();
        for (index, group) in self.words.chunks_mut(8 * degree).enumerate() {
            for power in 0..degree {
                let (mut sum, mut wraps) = (l.splat(0.0), l.splat(0.0));
                for ((&cofactor, &reciprocal), plane) in cofactors.iter().zip(&reciprocals).zip(self.planes) {
                    let residue = l.load(plane[self.start + index * degree + power]);
                    // A residue is below 2^49 and a cofactor at most half the modulus, so the quotient rounds well.
                    sum = m.reduce(l.add(sum, m.mul(residue, l.splat(cofactor))));
                    wraps = l.mul_add(residue, l.splat(reciprocal), wraps);
                }
                let wraps = l.sub(l.add(wraps, rounder), rounder);
                let sum = m.reduce(l.add(sum, m.mul(wraps, l.splat(cofactors[reciprocals.len()]))));
                let integers =
                    l.store(l.add(sum, rounder)).map(|value| value.to_bits().wrapping_sub(ROUNDER.to_bits()));
                let least = integers.map(|integer| integer.min(integer.wrapping_add(modulus)));
                match <&mut [u64; 8]>::try_from(&mut *group) {
                    Ok(whole) if degree == 1 => *whole = least,
                    _ => group[power..]
                        .iter_mut()
                        .step_by(degree)
                        .zip(least)
                        .for_each(|(word, value)| *word = value),
                }
            }
        }
    }

    /// Scalar work, which compiles better outside the vector code.
    #[inline(never)]
    fn assemble(self, parts: &[Line]) {
        // The usual numbers of primes for one and two words get loops of a fixed length.
        match (self.target.width, self.primes.len()) {
            (1, 2) => self.assemble_at(parts, 2, 1),
            (1, 3) => self.assemble_at(parts, 3, 1),
            (2, 3) => self.assemble_at(parts, 3, 2),
            (2, 4) => self.assemble_at(parts, 4, 2),
            (2, 5) => self.assemble_at(parts, 5, 2),
            (width, primes) => unrolled!(width, Self::assemble_at, self, parts, primes),
        }
    }

    #[inline(always)]
    fn assemble_at(self, parts: &[Line], primes: usize, width: usize) {
        let (Remainders { cofactors, montgomery, .. }, modulus) =
            (self.remainders, &self.target.words[..width]);
        let (mut stack, mut heap) = ([0; 6], vec![0; if width > 6 { width } else { 0 }]);
        let columns: &mut [u128] = if width > 6 { &mut heap } else { &mut stack[..width] };
        let (mut lines, cofactors) = (parts.chunks_exact(primes + 1), &cofactors[..(primes + 1) * width]);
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
