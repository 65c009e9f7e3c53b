//! Reduction by the field's modulus, while the coefficients are still residues of one transform prime.

use super::Layout;
use super::lanes::{Lanes, Line, Modular, Register, Vectorised};
use super::primes::centred;
use super::stages::line_at;

/// How many powers of the generator are reduced together, in registers.
const BLOCK: usize = 8;

/// The field's modulus modulo one prime, as `a^n = Σ c·a^(n − gap)`.
pub(super) struct Tail {
    /// Each gap and its `c`, in runs after which the sums must be reduced to stay exact.
    runs: Vec<Vec<(usize, f64)>>,
    /// The terms with a gap below [`BLOCK`].
    near: Vec<(usize, f64)>,
    /// Whether every `c` is so small that its products with reduced numbers are exact. Then the tail is
    /// the same for every prime.
    pub(super) small: bool,
}

impl Tail {
    /// From the `terms` of `a^degree = Σ c·a^e`.
    pub(super) fn new(terms: &[(usize, i64)], degree: usize, prime: u64) -> Self {
        let small = terms.iter().all(|term| term.1.unsigned_abs() <= 3);
        let (mut runs, mut near, mut room) = (Vec::<Vec<(usize, f64)>>::new(), Vec::new(), 0);
        // Sums start at 1.7 and each unit of cost adds at most 0.54, so 24 units stay exact.
        for &(exponent, c) in terms.iter().rev() {
            let term = (degree - exponent, centred(c.rem_euclid(prime as i64) as u64, prime));
            let cost = if small { c.unsigned_abs() } else { 1 };
            if cost > room {
                runs.push(Vec::new());
                room = 24;
            }
            room -= cost;
            runs.last_mut().into_iter().for_each(|run| run.push(term));
            near.extend((term.0 < BLOCK).then_some(term));
        }
        Self { runs, near, small }
    }
}

/// Where the coefficients lie among the doubles of some products.
#[derive(Clone, Copy)]
pub(super) enum Places<'a> {
    /// One after another in one cyclic product, which is followed by its start again.
    Run {
        start: usize,
        points: usize,
    },
    Each(&'a [usize]),
}

/// Takes coefficients out of their products, reduces them by the field's modulus, and scales them.
pub(super) struct Fold<'a> {
    /// The prime of each lane.
    pub(super) primes: Line,
    pub(super) layout: Layout,
    pub(super) tail: &'a Tail,
    pub(super) scales: Line,
    pub(super) places: Places<'a>,
    pub(super) products: &'a [Line],
    /// At least [`Fold::scratch_lines`] lines.
    pub(super) scratch: &'a mut [Line],
    /// `degree` lines for each eight coefficients, with the coefficients across the lanes.
    pub(super) residues: &'a mut [Line],
}

impl Fold<'_> {
    pub(super) fn scratch_lines(layout: Layout) -> usize {
        2 * layout.stride + 6 * BLOCK
    }
}

impl Vectorised for Fold<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self { primes, layout, tail, scales, places, products, scratch, residues } = self;
        let (m, scale, products) = (Modular::new(l, primes[0]), l.load(scales), products.as_flattened());
        let (mut place, points) =
            if let Places::Run { start, points } = places { (start, points) } else { (0, 0) };
        let mut advance = |by: usize| {
            let next = place + by;
            std::mem::replace(&mut place, if next >= points { next - points } else { next })
        };
        // A run has one prime.
        if layout.degree == 1 && points > 0 {
            for residue in residues {
                *residue = l.store(m.mul(l.load(line_at(products, advance(8))), scale));
            }
            return;
        }
        let moduli = [
            Modular::of_part(l.register(), &primes, 0),
            Modular::of_part(l.register(), &primes, L::Register::PARTS - 1),
        ];
        let (unreduced, quotient) = scratch.split_at_mut(layout.stride + 2 * BLOCK);
        let quotient = &mut quotient[..layout.degree + 3 * BLOCK];
        for (index, group) in residues.chunks_exact_mut(layout.degree).enumerate() {
            let mut sources = [0; 8];
            match places {
                Places::Run { .. } => sources.iter_mut().for_each(|source| *source = advance(layout.stride)),
                Places::Each(all) => {
                    sources.iter_mut().zip(&all[8 * index..]).for_each(|(source, at)| *source = *at)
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
            quotient.fill([0.0; 8]);
            for (part, &m) in moduli[..L::Register::PARTS].iter().enumerate() {
                let scale = l.register().read(&scales, part);
                match tail.small {
                    true => divide::<_, true>(m, part, tail, unreduced, quotient, group, scale),
                    false => divide::<_, false>(m, part, tail, unreduced, quotient, group, scale),
                }
            }
        }
    }
}

#[inline(always)]
fn add_product<L: Register, const SMALL: bool>(
    m: Modular<L>,
    sum: L::Vector,
    a: L::Vector,
    c: L::Vector,
) -> L::Vector {
    let l = m.lanes;
    if SMALL { l.mul_add(a, c, sum) } else { l.add(sum, m.mul(a, c)) }
}

/// The block of `unreduced` from the power `start` up, plus what the known part of the quotient sends to it.
#[inline(always)]
fn gather<L: Register, const SMALL: bool>(
    m: Modular<L>,
    part: usize,
    tail: &Tail,
    degree: usize,
    unreduced: &[Line],
    quotient: &[Line],
    start: usize,
) -> [L::Vector; BLOCK] {
    let (l, given) = (m.lanes, &unreduced[start..start + BLOCK]);
    let mut sums = [l.splat(0.0); BLOCK];
    for i in 0..BLOCK {
        sums[i] = l.read(&given[i], part);
    }
    for run in &tail.runs {
        for &(gap, c) in run {
            // The power n + t of the quotient is at BLOCK + t, between zeros.
            let first = (start + gap + BLOCK).wrapping_sub(degree);
            if first.wrapping_sub(1) < degree + BLOCK - 2 {
                let (lines, c) = (&quotient[first..first + BLOCK], l.splat(c));
                for i in 0..BLOCK {
                    sums[i] = add_product::<L, SMALL>(m, sums[i], l.read(&lines[i], part), c);
                }
            }
        }
        for sum in &mut sums {
            *sum = m.reduce(*sum);
        }
    }
    sums
}

/// The scaled remainder of a polynomial in the field's generator, in one part of the lanes. The `quotient` starts as 0.
#[inline(always)]
fn divide<L: Register, const SMALL: bool>(
    m: Modular<L>,
    part: usize,
    tail: &Tail,
    unreduced: &[Line],
    quotient: &mut [Line],
    remainder: &mut [Line],
    scale: L::Vector,
) {
    let (l, degree) = (m.lanes, remainder.len());
    for start in (0..degree - 1).step_by(BLOCK).rev() {
        let sums = gather::<L, SMALL>(m, part, tail, degree, unreduced, quotient, degree + start);
        let (block, count) = (&mut quotient[BLOCK + start..][..BLOCK], BLOCK.min(degree - 1 - start));
        for i in (0..count).rev() {
            let mut sum = sums[i];
            for &(gap, c) in tail.near.iter().take_while(|term| i + term.0 < count) {
                sum = add_product::<L, SMALL>(m, sum, l.read(&block[i + gap], part), l.splat(c));
            }
            l.write(&mut block[i], part, if tail.near.is_empty() { sum } else { m.reduce(sum) });
        }
    }
    for (index, lines) in remainder.chunks_mut(BLOCK).enumerate() {
        let sums = gather::<L, SMALL>(m, part, tail, degree, unreduced, quotient, BLOCK * index);
        for (line, sum) in lines.iter_mut().zip(sums) {
            l.write(line, part, m.mul(sum, scale));
        }
    }
}
