//! Decides the transform length, and whether to cut long factors into blocks.

use super::Layout;
use super::ntt::length_for;
use super::operand::Operand;
use crate::kernel::Sum;
use crate::support::{hull, length, overlap};
use std::ops::Range;

/// A stretch of one operand, to be transformed.
pub(super) struct View {
    pub(super) operand: usize,
    pub(super) exponents: Range<i64>,
}

/// A stretch of one sum, to be transformed back. Its terms index the views.
pub(super) struct Stretch {
    pub(super) sum: usize,
    pub(super) terms: Vec<(usize, usize)>,
    pub(super) window: Range<i64>,
}

pub(super) struct Schedule {
    pub(super) points: usize,
    /// The integer sums, before reduction by the field's modulus, are below `2^bits` in size.
    pub(super) bits: f64,
    pub(super) views: Vec<View>,
    /// In the order of the sums, and of the exponents within each.
    pub(super) stretches: Vec<Stretch>,
}

impl Schedule {
    pub(super) fn new(operands: &[Operand], sums: &[Sum], digits: u32, layout: Layout) -> Self {
        let size = |operand: usize| length(&operands[operand].exponents);
        let (mut stretches, mut needed, mut bits) = (Vec::with_capacity(sums.len()), 1, 0f64);
        for (index, sum) in sums.iter().enumerate() {
            let mut terms = Vec::with_capacity(sum.terms.len());
            let (mut support, mut summands, mut widest, mut longest) = (0..0, 0, 0, 0);
            for &(a, b) in &sum.terms {
                let reach = operands[a].product_support(&operands[b], digits);
                if !overlap(&reach, &sum.window).is_empty() {
                    terms.push(if size(a) <= size(b) { (a, b) } else { (b, a) });
                    support = hull(support, reach);
                    summands += size(a).min(size(b)) * layout.degree;
                    widest = widest.max(operands[a].bits + operands[b].bits);
                    longest = longest.max(size(a).max(size(b)));
                }
            }
            let window = overlap(&support, &sum.window);
            if !terms.is_empty() {
                let unharmed = (window.end - support.start).max(support.end - window.start) as usize;
                needed = needed.max(unharmed).max(longest);
                bits = bits.max(widest as f64 + (summands as f64).log2());
                stretches.push(Stretch { sum: index, terms, window });
            }
        }
        let whole = Self { points: length_for(needed * layout.stride), bits, views: Vec::new(), stretches };
        let blocks = if needed > 8 { whole.best_blocks(operands, layout) } else { None };
        match blocks {
            Some((points, short)) => whole.in_blocks(operands, points, points / layout.stride, short),
            None => whole.unsplit(operands),
        }
    }

    fn unsplit(mut self, operands: &[Operand]) -> Self {
        let mut view_of = vec![None; operands.len()];
        let mut view = |operand: usize| {
            *view_of[operand].get_or_insert_with(|| {
                self.views.push(View { operand, exponents: operands[operand].exponents.clone() });
                self.views.len() - 1
            })
        };
        for term in self.stretches.iter_mut().flat_map(|stretch| &mut stretch.terms) {
            *term = (view(term.0), view(term.1));
        }
        self
    }

    /// A shorter length that is cheaper, if any, and the exponents of all the shorter factors.
    fn best_blocks(&self, operands: &[Operand], layout: Layout) -> Option<(usize, Range<i64>)> {
        let (mut is_short, mut is_long) = (vec![false; operands.len()], vec![false; operands.len()]);
        for &(short, long) in self.stretches.iter().flat_map(|stretch| &stretch.terms) {
            (is_short[short], is_long[long]) = (true, true);
        }
        let marked = |marks: &[bool]| -> Vec<Range<i64>> {
            operands.iter().zip(marks).filter(|pair| *pair.1).map(|pair| pair.0.exponents.clone()).collect()
        };
        let (shorts, mut longs) = (marked(&is_short), marked(&is_long));
        let distinct = is_short.iter().zip(&is_long).filter(|(a, b)| **a || **b).count();
        longs.extend(self.stretches.iter().map(|stretch| stretch.window.clone()));
        let short = shorts.iter().cloned().fold(0..0, hull);
        let cost =
            |points: usize, transforms: usize| transforms * (points * (points.ilog2() as usize + 6) + 1000);
        let mut best = (cost(self.points, distinct + self.stretches.len()), None);
        let mut points = length_for(2 * length(&short) * layout.stride);
        while points < self.points {
            let block = points / layout.stride + 1 - length(&short);
            let pieces: usize = longs.iter().map(|long| length(long) / block + 1).sum();
            let total = cost(points, shorts.len() + pieces);
            if total < best.0 {
                best = (total, Some((points, short.clone())));
            }
            points = length_for(points + 1);
        }
        best.1
    }

    /// Overlap-save: each block of a sum is the unharmed part of a short cyclic convolution.
    fn in_blocks(self, operands: &[Operand], points: usize, capacity: usize, short: Range<i64>) -> Self {
        let block = (capacity + 1 - length(&short)) as i64;
        let origin = self.stretches.iter().map(|stretch| stretch.window.start).min().unwrap_or(0);
        let (mut views, mut stretches) = (Vec::<View>::new(), Vec::new());
        // For each operand, its views in order.
        let mut known = vec![Vec::new(); operands.len()];
        let mut view = |operand: usize, exponents: Range<i64>| {
            let (known, ends) = (&mut known[operand], |range: &Range<i64>| (range.start, range.end));
            match known.binary_search_by_key(&ends(&exponents), |&i: &usize| ends(&views[i].exponents)) {
                Ok(place) => known[place],
                Err(place) => {
                    known.insert(place, views.len());
                    views.push(View { operand, exponents });
                    views.len() - 1
                }
            }
        };
        for stretch in &self.stretches {
            let first = stretch.window.start - (stretch.window.start - origin) % block;
            for start in (first..stretch.window.end).step_by(block as usize) {
                let source = start - short.end + 1..start + block - short.start;
                let mut terms = Vec::with_capacity(stretch.terms.len());
                for &(a, b) in &stretch.terms {
                    let piece = overlap(&operands[b].exponents, &source);
                    if !piece.is_empty() {
                        terms.push((view(a, operands[a].exponents.clone()), view(b, piece)));
                    }
                }
                stretches.push(Stretch {
                    sum: stretch.sum,
                    terms,
                    window: overlap(&(start..start + block), &stretch.window),
                });
            }
        }
        Self { points, bits: self.bits, views, stretches }
    }
}
