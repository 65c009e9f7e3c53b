//! The states of one recurrence over the integers after `(p − 1)/2` steps, modulo p, for many primes at once: the
//! accumulating remainder forest of Harvey and Sutherland.
//!
//! The steps are cut into *trees*. A tree multiplies its steps in pairs, and then hands the states down to each
//! half modulo the product of the primes in that half.

use crate::kernel::{Divisor, Integers, Progression};
use crate::support::{Modulus, Result, parallel};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use std::ops::Range;

/// The steps of a leaf. Each prime in it takes the rest of its steps in words.
pub(super) const LEAF: u64 = 64;
/// The leaves that fix a table of differences. A forest with twice as many takes its leaves from such a table.
const TABULATED: u64 = LEAF + 2;

/// The last step that a prime takes.
pub(super) fn last_step(prime: u64) -> u64 {
    prime / 2
}

/// A recurrence over the integers. Its steps are quadratic in their number, but a product of `k` has degree at most `k + 1`.
pub(super) struct Integral {
    pub(super) size: usize,
    /// The coefficients of `1`, `m` and `m²` in step `m`.
    matrices: [Integers; 3],
    /// For each row, the columns in which some step has an entry.
    support: Vec<Vec<usize>>,
    /// One column for each state.
    first_states: Integers,
    /// What the coefficients add to a product in each step, roughly.
    bits: u64,
}

impl Integral {
    /// From square matrices by rows.
    pub(super) fn new(matrices: [Vec<BigInt>; 3], first_states: Integers, bits: u64) -> Self {
        let size = matrices[0].len().isqrt();
        let is_used = |index: usize| matrices.iter().any(|entries| !entries[index].is_zero());
        let columns = |row: usize| (0..size).filter(|column| is_used(row * size + column)).collect();
        let support = (0..size).map(columns).collect();
        Self {
            size,
            matrices: matrices.map(|entries| Integers::new(size, &entries)),
            support,
            first_states,
            bits,
        }
    }

    /// The bits that each step adds to a product, roughly.
    pub(super) fn growth(&self, steps: u64) -> f64 {
        self.bits as f64 + (steps as f64).log2()
    }

    fn product(&self, steps: Range<u64>) -> Integers {
        let (middle, [constant, linear, quadratic]) = (steps.start.midpoint(steps.end), &self.matrices);
        match (steps.end - steps.start, steps.start as i64) {
            (1, m) => constant.plus(m, &linear.plus(m, quadratic, 0), 0),
            _ => self.product(middle..steps.end).times(&self.product(steps.start..middle)),
        }
    }

    /// The states after the last step of a prime, from `states` before step `first`.
    fn finish(&self, states: &Integers, first: u64, prime: u64) -> Vec<Vec<u64>> {
        let (field, m) = (Modulus::new(prime), first % prime);
        let [constant, linear, quadratic] = self.matrices.each_ref().map(|matrix| matrix.modulo(prime));
        // Each entry, with its first and second differences.
        let mut entries = Vec::new();
        for (row, columns) in self.support.iter().enumerate() {
            for index in columns.iter().map(|column| row * self.size + column) {
                let [a, b, c] = [quadratic[index], linear[index], constant[index]];
                let slope = field.add(field.mul(a, m), b);
                let difference = field.add(slope, field.add(field.mul(a, m), a));
                entries.push([field.add(field.mul(slope, m), c), difference, field.add(a, a)]);
            }
        }
        let mut states = states.modulo(prime);
        let (count, mut next) = (states.len() / self.size, states.clone());
        for _ in first..=last_step(prime) {
            let mut rest = &entries[..];
            for (columns, row) in self.support.iter().zip(next.chunks_exact_mut(count)) {
                for (state, entry) in row.iter_mut().enumerate() {
                    let term = |(column, weight): (&usize, &[u64; 3])| {
                        u128::from(weight[0]) * u128::from(states[column * count + state])
                    };
                    *entry = field.reduce(columns.iter().zip(rest).map(term).sum());
                }
                rest = &rest[columns.len()..];
            }
            std::mem::swap(&mut states, &mut next);
            for [value, first, second] in &mut entries {
                (*value, *first) = (field.add(*value, *first), field.add(*first, *second));
            }
        }
        (0..count).map(|state| states[state..].iter().step_by(count).copied().collect()).collect()
    }
}

pub(super) fn product_of(primes: &[u64]) -> Integers {
    match primes {
        [] => Integers::of_word(1),
        [only] => Integers::of_word(*only),
        _ => product_of(&primes[..primes.len() / 2]).times(&product_of(&primes[primes.len() / 2..])),
    }
}

/// Some leaves, and the primes whose last step is among theirs.
struct Tree<'a> {
    first: u64,
    primes: &'a [u64],
    divisor: Divisor,
    /// The product of the steps of the first half modulo the primes of the second, and the halves, unless no prime needs them.
    halves: Option<Box<(Option<Integers>, [Tree<'a>; 2])>>,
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
        let (early, late) = primes.split_at(primes.partition_point(|&prime| last_step(prime) < middle));
        let first_half = || Self::new(recurrence, (first, early_leaves), early, true, pause);
        let second_half = || Self::new(recurrence, (middle, late_leaves), late, wanted, pause);
        let work = 2 * (middle - first) as usize * recurrence.size.pow(2);
        let (left, right) = parallel::join(work, first_half, second_half);
        let ((left, before), (right, after)) = (left?, right?);
        let product = after.zip(before.as_ref()).map(|(after, before)| after.times(before));
        let divisor = Divisor::new(left.divisor.modulus.times(&right.divisor.modulus));
        let halves = before.filter(|_| !primes.is_empty()).map(|before| {
            let before = (!late.is_empty()).then(|| right.divisor.shorten(before));
            Box::new((before, [left, right]))
        });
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
            let states = before.map(|before| before.times(&right.divisor.shorten(states.clone())));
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

/// The products of the leaves. Each entry is a polynomial in the number of its leaf.
struct Table {
    /// The products over their `content`.
    products: Progression,
    /// What divides every entry of every product. It is most of `LEAF!`, since the series have small denominators.
    content: Integers,
}

impl Table {
    fn new(recurrence: &Integral, pause: &Pause<'_>) -> Result<Self> {
        let (mut leaves, mut content) = (Vec::new(), BigInt::ZERO);
        for first in (0..TABULATED).map(|leaf| 1 + LEAF * leaf) {
            pause()?;
            let entries = recurrence.product(first..first + LEAF).values();
            for entry in &entries {
                if content.is_zero() || !entry.is_multiple_of(&content) {
                    content = content.gcd(entry);
                }
            }
            leaves.push(entries);
        }
        let content = content.max(1.into());
        let divided = |entries: Vec<BigInt>| {
            let primitive = entries.into_iter().map(|entry| entry / &content).collect::<Vec<_>>();
            Integers::new(recurrence.size, &primitive)
        };
        let products = Progression::new(leaves.into_iter().map(divided).collect());
        Ok(Self { products, content: Integers::new(1, &[content]) })
    }

    /// Multiplies the states of a prime by the contents that its leaves have lost.
    fn restore(&self, prime: u64, states: &mut [Vec<u64>]) {
        let field = Modulus::new(prime);
        let factor = field.pow(self.content.modulo(prime)[0], (last_step(prime) - 1) / LEAF);
        states.iter_mut().flatten().for_each(|entry| *entry = field.mul(*entry, factor));
    }
}

/// A recurrence under way.
pub(super) struct Forest {
    /// The step that is due.
    next: u64,
    /// The states before it, modulo the primes that are still to come.
    states: Integers,
    wants_table: bool,
    table: Option<Table>,
}

impl Forest {
    /// For this many steps in all.
    pub(super) fn new(recurrence: &Integral, steps: u64) -> Self {
        let wants_table = steps >= 2 * TABULATED * LEAF;
        Self { next: 1, states: recurrence.first_states.clone(), wants_table, table: None }
    }

    /// Takes whole leaves up to the step `end`, and returns the states of the `primes` that stop before it. `rest` divides by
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
        if self.wants_table && self.table.is_none() {
            self.table = Some(Table::new(recurrence, pause)?);
        }
        let leaf = |_| pause().map(|()| self.table.as_mut().map(|table| table.products.advance()));
        let mut leaves = (0..count).map(leaf).collect::<Result<Vec<_>>>()?;
        let (tree, product) = Tree::new(recurrence, (first, &mut leaves), primes, rest.is_some(), pause)?;
        let mut found = tree.descend(recurrence, self.states.clone());
        if let Some(table) = &self.table {
            primes.iter().zip(&mut found).for_each(|(&prime, states)| table.restore(prime, states));
        }
        if let Some((product, rest)) = product.zip(rest) {
            self.states = rest.shorten(product.times(&self.states));
        }
        self.next = first + LEAF * count;
        Ok(found)
    }
}
