//! Products of p − 1 steps in about `√p` operations: baby steps and giant steps by shifting values, after Bostan,
//! Gaudry and Schost.
//!
//! The product `P_k(m)` of the steps from `m + 1` to `m + k` is a polynomial of degree `k` in `m`. It is kept as its
//! values at `m = 0, L, …, k·L`, for the *stride* `L`. Lagrange's formula gives further values by one convolution.

use super::step::Step;
use crate::algebra::{Lines, matrix};
use crate::ring::{LocalRing, Ring, Row, Sum};
use crate::support::{Error, Result, parallel};
use std::ops::Range;

/// About how many words of values go through one convolution.
const GROUP_WORDS: usize = 1 << 16;

/// The longest stride for this many steps. Up to p steps, its shifts divide only by units.
pub(super) fn longest_stride(steps: u64) -> u64 {
    steps.isqrt().saturating_sub(1)
}

pub(super) struct Giant<'a, R: Ring> {
    pub(super) ring: &'a R,
    pub(super) step: &'a Step<R::Element>,
    pub(super) stride: u64,
    /// Hears the fraction done.
    pub(super) report: &'a (dyn Fn(f64) -> Result<()> + Sync),
}

impl<R: LocalRing> Giant<'_, R> {
    fn inverses(&self, units: &[R::Element]) -> Result<Vec<R::Element>> {
        matrix::inverses(self.ring, units).ok_or_else(|| Error::internal("a shift divides by p"))
    }

    fn single(&self, m: u64) -> Vec<R::Element> {
        let m = self.ring.integer(m as i64);
        let mut product = self.step.matrix(self.ring, &m);
        product.push(m);
        product
    }

    fn then(&self, first: &[R::Element], second: &[R::Element]) -> Vec<R::Element> {
        let size = self.step.size();
        let mut across = Vec::with_capacity(size * size);
        (0..size).for_each(|j| across.extend(first[j..size * size].iter().step_by(size).cloned()));
        let rows: Vec<&[R::Element]> = second[..size * size].chunks(size).collect();
        let mut product = self.ring.dots(&rows, &across.chunks(size).collect::<Vec<_>>());
        product.reserve_exact(1);
        product.push(self.ring.mul(&first[size * size], &second[size * size]));
        product
    }

    fn work(&self) -> usize {
        self.step.size().pow(3) * self.ring.weight().pow(2)
    }

    /// From the values of some polynomials at `0, …, k`, their values at `a, …, a + k` for each `a` of `offsets`.
    fn shifted(&self, values: &[Vec<R::Element>], offsets: &[R::Element], done: f64) -> Result<Lines<R>> {
        let (ring, k, entries) = (self.ring, values.len() - 1, values[0].len());
        let running = |product: &mut R::Element, factor: &R::Element| {
            *product = ring.mul(product, factor);
            Some(product.clone())
        };
        let numbers: Vec<R::Element> = (0..=k as i64).map(|i| ring.integer(i.max(1))).collect();
        let factorials = self.inverses(&numbers.iter().scan(ring.one(), running).collect::<Vec<_>>())?;
        let weight = |i: usize| {
            let sign = if (k - i).is_multiple_of(2) { 1 } else { -1 };
            ring.times(&ring.mul(&factorials[i], &factorials[k - i]), sign)
        };
        let weights: Vec<R::Element> = (0..=k).map(weight).collect();
        // For each offset, the reciprocals of a − k, …, a + k; and for each new point, its product of differences.
        let (mut kernels, mut scales) = (Vec::new(), Vec::new());
        for offset in offsets {
            let differences: Vec<R::Element> =
                (-(k as i64)..=k as i64).map(|i| ring.add(offset, &ring.integer(i))).collect();
            let reciprocals = self.inverses(&differences)?;
            let first =
                differences[..=k].iter().fold(ring.one(), |product, factor| ring.mul(&product, factor));
            let ratios: Vec<R::Element> =
                differences[k + 1..].iter().zip(&reciprocals).map(|(new, old)| ring.mul(new, old)).collect();
            scales.extend([first.clone()].into_iter().chain(ratios.iter().scan(first, running)));
            kernels.push(Row::new(ring, -(k as i64), reciprocals));
        }
        let mut shifted: Lines<R> = scales.iter().map(|_| Vec::with_capacity(entries)).collect();
        let group = (GROUP_WORDS / (values.len() * ring.weight())).max(8);
        for first in (0..entries).step_by(group) {
            (self.report)(done)?;
            let count = group.min(entries - first);
            let weighted = |index: usize| {
                Row::new(
                    ring,
                    0,
                    values
                        .iter()
                        .zip(&weights)
                        .map(|(value, weight)| ring.mul(&value[first + index], weight))
                        .collect(),
                )
            };
            let rows = parallel::map(count, 4 * values.len() * ring.weight(), &weighted);
            let sum =
                |index: usize| Sum::new(vec![(index % count, count + index / count)]).within(0..k as i64 + 1);
            let factors = rows.iter().chain(&kernels).collect::<Vec<_>>();
            let sums = ring.convolve(&factors, &(0..count * offsets.len()).map(sum).collect::<Vec<_>>());
            parallel::chunks(&mut shifted, 1, 4 * count * ring.weight(), &|point, product| {
                let (sums, place) = (&sums[point / (k + 1) * count..][..count], (point % (k + 1)) as i64);
                product[0].extend(
                    sums.iter().map(|sum| {
                        sum.get(place).map_or_else(|| ring.zero(), |c| ring.mul(c, &scales[point]))
                    }),
                );
            });
        }
        Ok(shifted)
    }

    /// `P_L` at `0, L, …, L·L`, by doubling.
    fn baby_steps(&self, share: f64) -> Result<Lines<R>> {
        let (ring, stride) = (self.ring, self.stride);
        let inverse = self.inverses(&[ring.integer(stride as i64)])?.remove(0);
        let mut values = vec![self.single(1), self.single(stride + 1)];
        for bit in (0..stride.ilog2()).rev() {
            let (k, target) = (values.len() as i64 - 1, stride >> bit);
            let (next, later) = (ring.integer(k + 1), ring.times(&inverse, k));
            let starts = [next.clone(), later.clone(), ring.add(&next, &later)];
            let mut shifted = self.shifted(&values, &starts, share * k as f64 / stride as f64)?;
            let seconds = shifted.split_off(values.len());
            values.append(&mut shifted);
            values.truncate(target as usize + 1);
            parallel::chunks(&mut values, 1, self.work(), &|i, value| {
                value[0] = self.then(&value[0], &seconds[i]);
                if target % 2 == 1 {
                    value[0] = self.then(&value[0], &self.single(i as u64 * stride + target));
                }
            });
        }
        Ok(values)
    }

    /// Takes some states through consecutive products.
    fn apply(&self, states: &mut Lines<R>, products: &[Vec<R::Element>]) -> Result<()> {
        let (ring, size) = (self.ring, self.step.size());
        let parts: Vec<&[Vec<R::Element>]> = products.chunks(products.len().div_ceil(16).max(1)).collect();
        let whole = |index: usize| {
            parts[index][1..].iter().fold(parts[index][0].clone(), |product, next| self.then(&product, next))
        };
        for product in parallel::map(parts.len(), products.len() / 16 * self.work(), &whole) {
            let inverse = self.inverses(&product[size * size..])?.remove(0);
            let rows: Vec<&[R::Element]> = product[..size * size].chunks(size).collect();
            let images = ring.dots(&matrix::slices(states), &rows);
            let entries = states.iter_mut().flatten().zip(images);
            entries.for_each(|(entry, image)| *entry = ring.mul(&image, &inverse));
        }
        Ok(())
    }

    /// The images of `states` under each of some ascending ranges of steps. No step in them is a multiple of p.
    pub(super) fn segments(&self, states: &Lines<R>, ranges: &[Range<u64>]) -> Result<Vec<Lines<R>>> {
        let (ring, stride) = (self.ring, self.stride);
        let total = ranges.last().map_or(0, |range| range.end / stride);
        let share = 2.0 * stride as f64 / (stride + total) as f64;
        let base = self.baby_steps(share)?;
        // The giant steps that lie within each range. The steps before and after them are taken one by one.
        let giants = |range: &Range<u64>| (range.start - 1).div_ceil(stride)..(range.end - 1) / stride;
        let mut segments = vec![states.clone(); ranges.len()];
        for (segment, range) in segments.iter_mut().zip(ranges) {
            self.step.advance(ring, segment, range.start..giants(range).start * stride + 1)?;
        }
        for first in (0..total).step_by(base.len()) {
            let done = share + (1.0 - share) * first as f64 / total as f64;
            let shifted = (first > 0)
                .then(|| self.shifted(&base, &[ring.integer(first as i64)], done.min(1.0)))
                .transpose()?;
            let block = shifted.as_ref().unwrap_or(&base);
            for (segment, range) in segments.iter_mut().zip(ranges) {
                let [start, end] = [giants(range).start, giants(range).end]
                    .map(|i| (i.saturating_sub(first) as usize).min(block.len()));
                self.apply(segment, &block[start..end])?;
            }
        }
        for (segment, range) in segments.iter_mut().zip(ranges) {
            self.step.advance(ring, segment, giants(range).end * stride + 1..range.end)?;
        }
        Ok(segments)
    }
}
