//! The states of a recurrence just before each multiple of p.

use super::giant::Giant;
use super::step::Step;
use crate::algebra::matrix::{self, Lines};
use crate::ring::{Ring, Unramified};
use crate::support::error::Result;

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
    /// From some states after step 0, those after the steps `p − 1, 2p − 1, …, count·p − 1`.
    pub(super) fn run<R: Unramified>(
        self,
        ring: &R,
        step: &Step<R::Element>,
        mut states: Lines<R>,
        (prime, count): (u64, u64),
        report: &(dyn Fn(f64) -> Result<()> + Sync),
    ) -> Result<Vec<Lines<R>>> {
        let through = |states: &mut Lines<R>, start: u64, total: u64| {
            (start + 1..start + prime).step_by(REPORTED as usize).try_for_each(|first| {
                report(first as f64 / (total * prime) as f64)?;
                step.advance(ring, states, first..(start + prime).min(first + REPORTED))
            })
        };
        // Modulo p^M the product of the steps between j·p and (j + 1)·p is a polynomial in j of degree below M.
        let needed = count.min(ring.precision().into());
        let identity = matrix::identity(ring, step.size());
        let first = match self {
            Self::Steps => None,
            Self::Segments => {
                let mut segments = vec![identity; needed as usize];
                segments
                    .iter_mut()
                    .zip(0..)
                    .try_for_each(|(segment, j)| through(segment, j * prime, needed))?;
                Some(segments)
            }
            Self::Giant(stride) => {
                Some(Giant { ring, step, stride, report }.segments(&identity, prime, needed)?)
            }
        };
        let mut segments = first.map(|first| Differences::new(ring, first));
        let mut samples = Vec::new();
        for start in (0..count).map(|j| j * prime) {
            if start > 0 {
                step.take(ring, &mut states, start, prime)?;
            }
            if let Some(segments) = &mut segments {
                states = matrix::combine(ring, &states, &segments.1[0]);
                segments.advance();
            } else {
                through(&mut states, start, count)?;
            }
            samples.push(states.clone());
        }
        Ok(samples)
    }
}
