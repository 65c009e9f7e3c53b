//! The vectorised stages of a product modulo one transform prime.

use super::lanes::{Lanes, Line, Modular, Vectorised};
use super::operand::Operand;
use super::plan::Job;
use super::primes::Prime;
use super::{Layout, ntt};
use crate::ring::row::length;
use std::ops::Range;

#[inline(always)]
fn line_at(data: &[f64], start: usize) -> Line {
    let mut line = [0.0; 8];
    line.copy_from_slice(&data[start..start + 8]);
    line
}

/// Where the Kronecker substitution puts the coefficient of `x^exponent`.
fn position(exponent: i64, layout: Layout, points: usize) -> usize {
    (exponent * layout.stride as i64).rem_euclid(points as i64) as usize
}

/// Reduces part of an operand modulo the prime, and lays it out for the transform.
pub(super) struct Load<'a> {
    pub(super) prime: &'a Prime,
    /// `2^48` modulo the prime.
    pub(super) radix: f64,
    pub(super) layout: Layout,
    pub(super) operand: &'a Operand,
    pub(super) exponents: &'a Range<i64>,
    /// One line longer than the transform.
    pub(super) spectrum: &'a mut [Line],
}

impl Vectorised for Load<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self { prime, radix, layout, operand, exponents, spectrum } = self;
        let (m, radix, lines) = (Modular::new(l, prime.value as f64), l.splat(radix), spectrum.len() - 1);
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

/// The field's modulus modulo one prime, as `a^n = Σ c·a^e`.
pub(super) struct Tail {
    pub(super) terms: Vec<(usize, f64)>,
    /// Whether every `c` is so small that its products with reduced numbers are exact.
    pub(super) small: bool,
    /// How many multiples of the tail can be added before the sums must be reduced.
    pub(super) headroom: usize,
}

/// The transform, in place.
pub(super) struct Transform<'a, const FORWARD: bool>(pub(super) &'a Prime, pub(super) &'a mut [Line]);

impl<const FORWARD: bool> Vectorised for Transform<'_, FORWARD> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self(prime, data) = self;
        let m = Modular::new(l, prime.value as f64);
        if FORWARD { ntt::forward(m, &prime.forward, data) } else { ntt::inverse(m, &prime.inverse, data) }
    }
}

/// Takes the coefficients of some jobs out of their products, and reduces them by the field's modulus.
pub(super) struct Fold<'a> {
    pub(super) prime: &'a Prime,
    pub(super) layout: Layout,
    pub(super) tail: &'a Tail,
    pub(super) scale: f64,
    pub(super) points: usize,
    pub(super) jobs: &'a [Job],
    /// For each job its product, followed by its start again, so that no coefficient wraps around.
    pub(super) products: &'a [Line],
    /// At least `stride + 8` lines.
    pub(super) unreduced: &'a mut [Line],
    /// `degree` lines for each eight coefficients, with the coefficients across the lanes.
    pub(super) residues: &'a mut [Line],
}

impl Vectorised for Fold<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self { prime, layout, tail, scale, points, jobs, products, unreduced, residues } = self;
        let (m, scale) = (Modular::new(l, prime.value as f64), l.splat(scale));
        let (products, room) = (products.as_flattened(), 8 * products.len() / jobs.len());
        let mut place = position(jobs[0].window.start, layout, points);
        let mut advance = |by: usize| {
            let next = place + by;
            std::mem::replace(&mut place, if next >= points { next - points } else { next })
        };
        if layout.degree == 1 && jobs.len() == 1 {
            for residue in residues {
                *residue = l.store(m.mul(l.load(line_at(products, advance(8))), scale));
            }
            return;
        }
        for group in residues.chunks_exact_mut(layout.degree) {
            let mut sources = [0; 8];
            if jobs.len() == 1 {
                sources.iter_mut().for_each(|source| *source = advance(layout.stride));
            } else {
                for (index, (source, job)) in sources.iter_mut().zip(jobs).enumerate() {
                    *source = index * room + position(job.window.start, layout, points);
                }
            }
            for start in (0..layout.stride).step_by(8) {
                let mut block = [scale; 8];
                for lane in 0..8 {
                    block[lane] = l.load(line_at(products, sources[lane] + start));
                }
                let (block, lines) = (l.transpose(block), &mut unreduced[start..start + 8]);
                for i in 0..8 {
                    lines[i] = l.store(block[i]);
                }
            }
            fold_tail(m, tail, layout.degree, &mut unreduced[..layout.stride]);
            for (residue, line) in group.iter_mut().zip(&*unreduced) {
                *residue = l.store(m.mul(m.reduce(l.load(*line)), scale));
            }
        }
    }
}

/// A sum of pointwise products. The spectrum of view `v` starts at line `v·(out.len() + 1)`.
pub(super) struct Pointwise<'a> {
    pub(super) prime: &'a Prime,
    pub(super) spectra: &'a [Line],
    pub(super) terms: &'a [(usize, usize)],
    pub(super) out: &'a mut [Line],
}

impl Vectorised for Pointwise<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        sum_of_products(Modular::new(l, self.prime.value as f64), self.spectra, self.terms, self.out);
    }
}

#[inline(always)]
fn sum_of_products<L: Lanes>(m: Modular<L>, spectra: &[Line], terms: &[(usize, usize)], out: &mut [Line]) {
    let (l, pitch) = (m.lanes, out.len() + 1);
    for (block, out) in out.chunks_exact_mut(8).enumerate() {
        let mut sums = [l.splat(0.0); 8];
        // A product of reduced numbers is at most 0.54, so 24 of them add up exactly.
        for terms in terms.chunks(24) {
            for &(a, b) in terms {
                let (a, b) = (&spectra[a * pitch + 8 * block..][..8], &spectra[b * pitch + 8 * block..][..8]);
                for i in 0..8 {
                    sums[i] = l.add(sums[i], m.mul(l.load(a[i]), l.load(b[i])));
                }
            }
            for sum in &mut sums {
                *sum = m.reduce(*sum);
            }
        }
        for i in 0..8 {
            out[i] = l.store(sums[i]);
        }
    }
}

/// Reduces polynomials in the field's generator to degree below `degree`.
#[inline(always)]
fn fold_tail<L: Lanes>(m: Modular<L>, tail: &Tail, degree: usize, data: &mut [Line]) {
    let (l, mut headroom) = (m.lanes, tail.headroom);
    for top in (degree..data.len()).rev() {
        let leading = m.reduce(l.load(data[top]));
        let below = &mut data[top - degree..top];
        if headroom == 0 {
            for line in below.iter_mut() {
                *line = l.store(m.reduce(l.load(*line)));
            }
            headroom = tail.headroom;
        }
        headroom -= 1;
        if tail.small {
            for &(exponent, c) in &tail.terms {
                below[exponent] = l.store(l.mul_add(leading, l.splat(c), l.load(below[exponent])));
            }
        } else {
            for &(exponent, c) in &tail.terms {
                below[exponent] = l.store(l.add(m.mul(leading, l.splat(c)), l.load(below[exponent])));
            }
        }
    }
}
