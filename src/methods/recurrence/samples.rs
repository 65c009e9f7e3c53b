//! The states of a recurrence just before each multiple of p.

use super::giant::Giant;
use super::step::Step;
use crate::algebra::{Lines, matrix};
use crate::ring::{Ring, Unramified};
use crate::support::Result;
use std::ops::Range;

/// The steps between two reports of progress.
const REPORTED: u64 = 1 << 14;

/// How the steps are multiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Evaluator {
    /// One by one, in time p and constant memory.
    Steps,
    /// One by one as matrices, but only through the first segments between multiples of p.
    Segments,
    /// By giant steps of this length.
    Giant(u64),
}

/// The values at `0, 1, 2, …` of a matrix of polynomials, from as many first values as it takes to fix them.
struct Differences<'a, R: Ring>(&'a R, Vec<Lines<R>>);

impl<'a, R: Ring> Differences<'a, R> {
    fn new(ring: &'a R, mut values: Vec<Lines<R>>) -> Self {
        for order in 1..values.len() {
            for i in (order..values.len()).rev() {
                let negated = matrix::map(&values[i - 1], &|c| ring.neg(c));
                matrix::add_assign(ring, &mut values[i], &negated);
            }
        }
        Self(ring, values)
    }

    fn advance(&mut self) {
        for order in 1..self.1.len() {
            let (lower, higher) = self.1.split_at_mut(order);
            matrix::add_assign(self.0, &mut lower[order - 1], &higher[0]);
        }
    }
}

impl Evaluator {
    /// The images of some states under each of some ascending ranges of steps. No step in them is a multiple of p.
    pub(super) fn through<R: Unramified>(
        self,
        ring: &R,
        step: &Step<R::Element>,
        states: &Lines<R>,
        ranges: &[Range<u64>],
        report: &(dyn Fn(f64) -> Result<()> + Sync),
    ) -> Result<Vec<Lines<R>>> {
        if let Self::Giant(stride) = self {
            return Giant { ring, step, stride, report }.segments(states, ranges);
        }
        let (mut images, end) =
            (vec![states.clone(); ranges.len()], ranges.last().map_or(1, |last| last.end));
        for (states, range) in images.iter_mut().zip(ranges) {
            for first in range.clone().step_by(REPORTED as usize) {
                report(first as f64 / end as f64)?;
                step.advance(ring, states, first..range.end.min(first + REPORTED))?;
            }
        }
        Ok(images)
    }

    /// From some states after step 0, those after the steps `p − 1, 2p − 1, …, count·p − 1`.
    pub(super) fn run<R: Unramified>(
        self,
        ring: &R,
        step: &Step<R::Element>,
        mut states: Lines<R>,
        (prime, count): (u64, u64),
        report: &(dyn Fn(f64) -> Result<()> + Sync),
    ) -> Result<Vec<Lines<R>>> {
        let ranges: Vec<Range<u64>> = (0..count).map(|j| j * prime + 1..(j + 1) * prime).collect();
        // Modulo p^M the product of the steps between j·p and (j + 1)·p is a polynomial in j of degree below M.
        let needed = &ranges[..ranges.len().min(ring.precision() as usize)];
        let first = match self {
            Self::Steps => None,
            _ => Some(self.through(ring, step, &matrix::identity(ring, step.size()), needed, report)?),
        };
        let mut segments = first.map(|first| Differences::new(ring, first));
        let mut samples = Vec::new();
        for range in &ranges {
            if range.start > 1 {
                step.take(ring, &mut states, range.start - 1, prime)?;
            }
            if let Some(segments) = &mut segments {
                states = matrix::combine(ring, &states, &segments.1[0]);
                segments.advance();
            } else {
                let report = |done: f64| report(done * range.end as f64 / (count * prime) as f64);
                states = self.through(ring, step, &states, std::slice::from_ref(range), &report)?.remove(0);
            }
            samples.push(states.clone());
        }
        Ok(samples)
    }
}
