//! The vectorised stages of a product modulo one transform prime.

use super::lanes::{Lanes, Line, Modular, Register, Vectorised};
use super::operand::{DIGIT_BITS, Operand};
use super::primes::TransformPrime;
use super::{Layout, ntt};
use crate::support::length;
use std::ops::Range;

#[inline(always)]
pub(super) fn line_at(data: &[f64], start: usize) -> Line {
    let mut line = [0.0; 8];
    line.copy_from_slice(&data[start..start + 8]);
    line
}

/// Where the Kronecker substitution puts the coefficient of `x^exponent`.
pub(super) fn position(exponent: i64, layout: Layout, points: usize) -> usize {
    (exponent * layout.stride as i64).rem_euclid(points as i64) as usize
}

/// Reduces part of an operand modulo the prime, and lays it out for the transform.
pub(super) struct Load<'a> {
    pub(super) prime: &'a TransformPrime,

    pub(super) layout: Layout,
    pub(super) operand: &'a Operand,
    pub(super) exponents: &'a Range<i64>,
    /// One line longer than the transform.
    pub(super) spectrum: &'a mut [Line],
}

impl Vectorised for Load<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self { prime, layout, operand, exponents, spectrum } = self;
        let (m, lines) = (Modular::new(l, prime.value as f64), spectrum.len() - 1);
        let radix = m.reduce(l.splat((1u64 << DIGIT_BITS) as f64));
        spectrum.fill([0.0; 8]);
        let (flat, points) = (spectrum.as_flattened_mut(), 8 * lines);
        // Low degrees are stored with their gaps, and so form one run.
        let (runs, run) = match layout.pitch == layout.stride {
            true => (1, length(exponents) * layout.pitch),
            false => (length(exponents), layout.pitch),
        };
        let top = operand.digits.len() - operand.plane;
        let first = (exponents.start - operand.exponents.start) as usize * layout.pitch;
        let mut start = position(exponents.start, layout, points);
        for source in (first..).step_by(layout.pitch).take(runs) {
            for i in (0..run).step_by(8) {
                let mut plane = top;
                let mut residue = l.load(line_at(&operand.digits, plane + source + i));
                while plane > 0 {
                    plane -= operand.plane;
                    residue =
                        l.add(m.mul(residue, radix), l.load(line_at(&operand.digits, plane + source + i)));
                }
                let target = if start + i >= points { start + i - points } else { start + i };
                if i + 8 <= run {
                    flat[target..target + 8].copy_from_slice(&l.store(residue));
                } else {
                    flat[target..target + run - i].copy_from_slice(&l.store(residue)[..run - i]);
                }
            }
            start += layout.stride;
            start -= if start >= points { points } else { 0 };
        }
        spectrum[0] = l.store(l.add(l.load(spectrum[0]), l.load(spectrum[lines])));
    }
}

/// The size of a reduced number, as a multiple of the prime.
pub(super) const REDUCED: f64 = 0.53;

/// Whether every entry is at most `bound` times the prime in size.
#[inline(never)]
fn is_within(data: &[Line], prime: &TransformPrime, bound: f64) -> bool {
    let bound = bound * prime.value as f64;
    data.as_flattened().iter().all(|entry| entry.abs() <= bound)
}

/// The transform, in place.
pub(super) struct Transform<'a, const FORWARD: bool>(
    pub(super) &'a TransformPrime,
    pub(super) &'a mut [Line],
);

impl<const FORWARD: bool> Vectorised for Transform<'_, FORWARD> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self(prime, data) = self;
        let m = Modular::new(l.register(), prime.value as f64);
        debug_assert!(
            is_within(data, prime, if FORWARD { 2.0 } else { REDUCED }),
            "a transform's input is too large"
        );
        if FORWARD {
            ntt::forward(m, &prime.forward, data)
        } else {
            ntt::inverse(m, &prime.inverse, data)
        }
        debug_assert!(
            is_within(data, prime, if FORWARD { REDUCED } else { 1.7 }),
            "a transform's output is too large"
        );
    }
}

/// A sum of pointwise products. The spectrum of view `v` starts at line `v·(out.len() + 1)`.
pub(super) struct Pointwise<'a> {
    pub(super) prime: &'a TransformPrime,
    pub(super) spectra: &'a [Line],
    pub(super) terms: &'a [(usize, usize)],
    pub(super) out: &'a mut [Line],
}

impl Vectorised for Pointwise<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        sum_of_products(
            Modular::new(l.register(), self.prime.value as f64),
            self.spectra,
            self.terms,
            self.out,
        );
    }
}

/// Sums of products stay in the binade of this number, where doubles are the multiples of `2^50`.
const BINADE: f64 = (3u128 << 101) as f64;
/// Of two reduced numbers.
const LARGEST_PRODUCT: f64 = REDUCED * REDUCED * (1u128 << 98) as f64;
/// Products of reduced numbers are below `2^97`, and leave at most `2^49` each in the low sum. So this
/// many, and two reduced numbers, add up exactly.
const EXACT_TERMS: usize = 14;

/// The reduced sum of `weights[i]·lines[i·pitch]`, all of which are reduced.
#[inline(always)]
pub(super) fn weighted_sum<L: Lanes>(
    m: Modular<L>,
    weights: &[f64],
    lines: &[Line],
    pitch: usize,
) -> L::Vector {
    let (l, binade) = (m.lanes, m.lanes.splat(BINADE));
    let (mut low, mut place) = (l.splat(0.0), 0);
    for weights in weights.chunks(EXACT_TERMS) {
        let mut high = binade;
        for &weight in weights {
            let (a, b) = (l.splat(weight), l.load(lines[place]));
            let rounded = l.mul_add(a, b, high);
            low = l.add(low, l.mul_add(a, b, l.sub(high, rounded)));
            (high, place) = (rounded, place + pitch);
        }
        low = m.reduce(l.add(low, m.reduce(l.sub(high, binade))));
    }
    low
}

#[inline(always)]
fn sum_of_products<L: Register>(m: Modular<L>, spectra: &[Line], terms: &[(usize, usize)], out: &mut [Line]) {
    let (l, pitch, binade) = (m.lanes, out.len() + 1, m.lanes.splat(BINADE));
    if let &[(a, b)] = terms {
        for ((a, b), out) in spectra[a * pitch..].iter().zip(&spectra[b * pitch..]).zip(out) {
            for part in 0..L::PARTS {
                let (a, b) = (l.read(a, part), l.read(b, part));
                l.assert_product(a, b, LARGEST_PRODUCT);
                l.write(out, part, m.reduce(m.mul(a, b)));
            }
        }
        return;
    }
    // Four registers of each sum at a time.
    let lines = 4 / L::PARTS;
    for (block, out) in out.chunks_exact_mut(lines).enumerate() {
        let mut low = [l.splat(0.0); 4];
        for terms in terms.chunks(EXACT_TERMS) {
            let mut high = [binade; 4];
            for &(a, b) in terms {
                let (a, b) = (
                    &spectra[a * pitch + lines * block..][..lines],
                    &spectra[b * pitch + lines * block..][..lines],
                );
                for i in 0..4 {
                    let (a, b) =
                        (l.read(&a[i / L::PARTS], i % L::PARTS), l.read(&b[i / L::PARTS], i % L::PARTS));
                    l.assert_product(a, b, LARGEST_PRODUCT);
                    let rounded = l.mul_add(a, b, high[i]);
                    low[i] = l.add(low[i], l.mul_add(a, b, l.sub(high[i], rounded)));
                    high[i] = rounded;
                }
            }
            for i in 0..4 {
                low[i] = m.reduce(l.add(low[i], m.reduce(l.sub(high[i], binade))));
            }
        }
        for i in 0..4 {
            l.write(&mut out[i / L::PARTS], i % L::PARTS, low[i]);
        }
    }
}

/// Subtracts one spectrum from another.
pub(super) struct Subtract<'a>(
    pub(super) &'a TransformPrime,
    pub(super) &'a mut [Line],
    pub(super) &'a [Line],
);

impl Vectorised for Subtract<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let m = Modular::new(l, self.0.value as f64);
        for (a, b) in self.1.iter_mut().zip(self.2) {
            *a = l.store(m.reduce(l.sub(l.load(*a), l.load(*b))));
        }
    }
}
