//! The state of one recurrence over the integers after `p − 1` steps, modulo p, for many primes at once: the
//! accumulating remainder forest of Harvey and Sutherland.
//!
//! The steps are cut into *trees*. A tree multiplies its steps in pairs, and then hands the state down to each
//! half modulo the product of the primes in that half.

use super::step::Step;
use crate::kernel::{Divisor, Integers, Progression};
use crate::ring::{Operators, Rationals, Ring};
use crate::support::error::Result;
use crate::support::parallel;
use crate::support::word::Modulus;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use std::ops::Range;

/// The steps of a leaf. Each prime in it takes the rest of its steps in words.
pub(super) const LEAF: u64 = 64;
/// From trees of this many leaves on, the products of the leaves come from a table of differences.
const TABULATED: u64 = 4 * LEAF;

/// A recurrence over the rationals with its denominator cleared: step `m` is `(constant + m·slope)/(m·denominator)`.
pub(super) struct Integral {
    pub(super) step: Step<BigInt>,
    pub(super) denominator: BigInt,
    constant: Integers,
    slope: Integers,
    /// The constants and the slopes of the rows of `step`.
    rows: [Integers; 2],
}

impl Integral {
    pub(super) fn new(step: &Step<BigRational>) -> Self {
        let denominator = step
            .constants
            .iter()
            .chain(&step.slopes)
            .flatten()
            .fold(BigInt::from(1), |common, c| common.lcm(c.denom()));
        let cleared = |line: &[BigRational]| -> Vec<BigInt> {
            line.iter().map(|c| (c * &denominator).to_integer()).collect()
        };
        let [constants, slopes]: [Vec<Vec<BigInt>>; 2] =
            [&step.constants, &step.slopes].map(|lines| lines.iter().map(|line| cleared(line)).collect());
        let (rationals, size) = (Rationals::default(), step.size());
        let [constant, next] =
            [0, 1].map(|m| Integers::new(size, &cleared(&step.matrix(&rationals, &rationals.integer(m)))));
        let rows = [&constants, &slopes].map(|lines| Integers::new(size, &lines.concat()));
        Self {
            step: Step { windows: step.windows.clone(), constants, slopes },
            denominator,
            slope: next.plus(-1, &constant, 0),
            constant,
            rows,
        }
    }

    /// The bits that each step adds to a product, roughly.
    pub(super) fn growth(&self, steps: u64) -> f64 {
        let largest = self.step.slopes.iter().flatten().chain([&self.denominator]).map(BigInt::bits).max();
        largest.unwrap_or(0) as f64 + (steps as f64).log2()
    }

    /// One state for each row: 1 for its term after step 0, and 0 for the others.
    fn first_states(&self) -> Integers {
        let (ring, windows) = (Operators::<BigInt>::default(), &self.step.windows);
        let entries = (0..self.step.size())
            .flat_map(|place| windows.iter().map(move |(_, window)| place == window.start));
        Integers::new(windows.len(), &entries.map(|is_one| ring.integer(is_one.into())).collect::<Vec<_>>())
    }

    fn product(&self, steps: Range<u64>) -> Integers {
        let middle = steps.start.midpoint(steps.end);
        match steps.end - steps.start {
            1 => self.constant.plus(steps.start as i64, &self.slope, 0),
            _ => self.product(middle..steps.end).times(&self.product(steps.start..middle)),
        }
    }

    /// The states after step `p − 1`, from `states` before step `first`. By Fermat and Wilson the denominators multiply to −1.
    fn finish(&self, states: &Integers, first: u64, prime: u64) -> Vec<Vec<u64>> {
        let (field, size, count) = (Modulus::new(prime), self.step.size(), self.step.windows.len());
        let (entries, [constants, slopes]) =
            (states.modulo(prime), self.rows.each_ref().map(|rows| rows.modulo(prime)));
        let mut states: Vec<Vec<u64>> = (0..count)
            .map(|state| entries[state..].iter().step_by(count).map(|&c| field.sub(0, c)).collect())
            .collect();
        let denominator = u64::try_from(&self.denominator % prime).unwrap_or(0);
        let mut weights: Vec<u64> = constants
            .iter()
            .zip(&slopes)
            .map(|(&c, &slope)| field.sub(c, field.mul(first % prime, slope)))
            .collect();
        let mut newest = vec![0; count];
        for m in first..prime {
            for state in &mut states {
                let dot = |row: &[u64]| {
                    row.iter().zip(&*state).fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)))
                };
                newest.iter_mut().zip(weights.chunks(size)).for_each(|(term, row)| *term = dot(row));
                (1..size)
                    .rev()
                    .for_each(|place| state[place] = field.mul(state[place - 1], field.mul(m, denominator)));
                self.step
                    .windows
                    .iter()
                    .zip(&newest)
                    .for_each(|((_, window), &term)| state[window.start] = term);
            }
            weights.iter_mut().zip(&slopes).for_each(|(weight, &slope)| *weight = field.sub(*weight, slope));
        }
        states
    }
}

pub(super) fn product_of(primes: &[u64]) -> Integers {
    match primes {
        [] => Integers::of_word(1),
        [only] => Integers::of_word(*only),
        _ => product_of(&primes[..primes.len() / 2]).times(&product_of(&primes[primes.len() / 2..])),
    }
}

/// Some leaves, and the primes p whose step `p − 1` is among their steps.
struct Tree<'a> {
    first: u64,
    primes: &'a [u64],
    divisor: Divisor,
    /// The product of the steps of the first half, and the halves, unless no prime needs them.
    halves: Option<Box<(Integers, [Tree<'a>; 2])>>,
}

impl<'a> Tree<'a> {
    /// The tree, and the product of its steps if that is `wanted`. A leaf's product is computed here unless it is given.
    fn new(
        recurrence: &Integral,
        (first, leaves): (u64, &mut [Option<Integers>]),
        primes: &'a [u64],
        wanted: bool,
        pause: &Pause<'_>,
    ) -> Result<(Self, Option<Integers>)> {
        if let [leaf] = leaves {
            let product =
                wanted.then(|| leaf.take().unwrap_or_else(|| recurrence.product(first..first + LEAF)));
            return Ok((
                Self { first, primes, divisor: Divisor::new(product_of(primes)), halves: None },
                product,
            ));
        }
        pause()?;
        let (early_leaves, late_leaves) = leaves.split_at_mut(leaves.len() / 2);
        let middle = first + LEAF * early_leaves.len() as u64;
        let (early, late) = primes.split_at(primes.partition_point(|&prime| prime <= middle));
        let (left, right) = parallel::join(
            2 * (middle - first) as usize * recurrence.step.size().pow(2),
            || Self::new(recurrence, (first, early_leaves), early, true, pause),
            || Self::new(recurrence, (middle, late_leaves), late, wanted, pause),
        );
        let ((left, before), (right, after)) = (left?, right?);
        let product = after.zip(before.as_ref()).map(|(after, before)| after.times(before));
        let divisor = Divisor::new(left.divisor.modulus.times(&right.divisor.modulus));
        let halves = before.filter(|_| !primes.is_empty()).map(|before| Box::new((before, [left, right])));
        Ok((Self { first, primes, divisor, halves }, product))
    }

    /// From the states before the first step, those of each prime.
    fn descend(self, recurrence: &Integral, states: Integers) -> Vec<Vec<Vec<u64>>> {
        if self.primes.is_empty() {
            return Vec::new();
        }
        let states = self.divisor.shorten(states);
        let Some(halves) = self.halves else {
            return self.primes.iter().map(|&prime| recurrence.finish(&states, self.first, prime)).collect();
        };
        let (before, [left, right]) = *halves;
        let later = || {
            let states =
                (!right.primes.is_empty()).then(|| before.times(&right.divisor.shorten(states.clone())));
            states.map_or_else(Vec::new, |states| right.descend(recurrence, states))
        };
        let (mut early, mut late) =
            parallel::join(100 * self.primes.len(), || left.descend(recurrence, states.clone()), later);
        early.append(&mut late);
        early
    }
}

/// May cancel the work.
pub(super) type Pause<'a> = dyn Fn() -> Result<()> + Sync + 'a;

/// A recurrence under way.
pub(super) struct Forest {
    /// The step that is due.
    next: u64,
    /// The states before it, times the denominators so far, modulo the primes that are still to come.
    states: Integers,
    /// The products of the leaves from that step on. Each entry is a polynomial in the number of its leaf.
    leaves: Option<Progression>,
}

impl Forest {
    pub(super) fn new(recurrence: &Integral) -> Self {
        Self { next: 1, states: recurrence.first_states(), leaves: None }
    }

    /// Takes whole leaves up to the step `end`, and returns the states of the `primes` up to `end`. `rest` divides by
    /// the later primes, if any.
    pub(super) fn grow(
        &mut self,
        recurrence: &Integral,
        end: u64,
        primes: &[u64],
        rest: Option<&Divisor>,
        pause: &Pause<'_>,
    ) -> Result<Vec<Vec<Vec<u64>>>> {
        let (first, count) = (self.next, (end - self.next).div_ceil(LEAF));
        if self.leaves.is_none() && count >= TABULATED {
            let leaf = |index: u64| recurrence.product(first + LEAF * index..first + LEAF * (index + 1));
            self.leaves = Some(Progression::new((0..=LEAF).map(leaf).collect()));
        }
        let leaf = |_| pause().map(|()| self.leaves.as_mut().map(Progression::advance));
        let mut leaves = (0..count).map(leaf).collect::<Result<Vec<_>>>()?;
        let (tree, product) = Tree::new(recurrence, (first, &mut leaves), primes, rest.is_some(), pause)?;
        let found = tree.descend(recurrence, self.states.clone());
        if let Some((product, rest)) = product.zip(rest) {
            self.states = rest.shorten(product.times(&self.states));
        }
        self.next = first + LEAF * count;
        Ok(found)
    }
}
