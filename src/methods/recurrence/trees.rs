//! The order in which the forests of a curve grow their trees.

use super::forest::{Forest, LEAF, Pause, last_step, product_of};
use super::hasse_witt::{Modulo, Source};
use crate::kernel::{Divisor, Integers};
use crate::support::{Error, Result, parallel};

/// The steps of the first tree. Each next one has as many as all before it, up to the limit, so results start at once.
const FIRST_TREE: u64 = 1 << 9;

/// The forests of a [`Source`] for a list of primes.
pub(crate) struct Trees {
    forests: Vec<Forest>,
    primes: Vec<u64>,
    /// The trees that are still to grow, the last one first.
    trees: Vec<PlannedTree>,
}

struct PlannedTree {
    /// The number at which its steps end.
    end: u64,
    /// The product of the primes after it. `None` if the next tree has no primes, since that tree's product is the same.
    later_primes: Option<Integers>,
}

/// What one tree found.
#[derive(Default)]
pub(crate) struct TreeStates {
    pub(crate) primes: Vec<u64>,
    /// For each recurrence and each prime, its states.
    states: Vec<Vec<Vec<Vec<u64>>>>,
}

impl TreeStates {
    /// For the prime at this place, which must be a good one.
    pub(crate) fn modulo(&self, source: &Source, place: usize) -> Result<Option<Modulo>> {
        source
            .modulo(self.primes[place], &self.states.iter().map(|states| &states[place]).collect::<Vec<_>>())
    }
}

impl Trees {
    /// The most bits that the primes of one forest may have together, within `bytes` of memory.
    pub(crate) fn capacity(source: &Source, bytes: f64) -> f64 {
        let entries: usize = source.recurrences().map(|recurrence| recurrence.size.pow(2)).sum();
        bytes / (6.0 * entries as f64 + 100.0)
    }

    /// For ascending primes, of which there is at least one.
    pub(crate) fn new(source: &Source, primes: Vec<u64>) -> Self {
        let last = last_step(primes[primes.len() - 1]) + 1;
        let growth = source.recurrences().map(|recurrence| recurrence.growth(last)).fold(1.0, f64::max);
        // The product of a tree's steps is about as long as that of all the primes.
        let longest = ((primes.len() as f64 * (2.0 * last as f64).log2() / growth) as u64)
            .max(FIRST_TREE)
            .next_multiple_of(LEAF);
        let ends = std::iter::successors(Some(last.min(1 + FIRST_TREE)), |&end| {
            (end < last).then(|| last.min(end + longest.min(end - 1)))
        });
        let ends: Vec<u64> = ends.collect();
        let mut trees: Vec<PlannedTree> = Vec::new();
        let mut product = None::<Integers>;
        for (index, &end) in ends.iter().enumerate().rev() {
            let up_to = |bound: u64| primes.partition_point(|&prime| last_step(prime) < bound);
            let in_next_tree = &primes[up_to(end)..up_to(ends.get(index + 1).copied().unwrap_or(end))];
            if !in_next_tree.is_empty() {
                let factor = product_of(in_next_tree);
                product = Some(product.map_or_else(|| factor.clone(), |product| product.times(&factor)));
            }
            trees.push(PlannedTree {
                end,
                later_primes: product.clone().filter(|_| !in_next_tree.is_empty()),
            });
        }
        Self {
            forests: source.recurrences().map(|recurrence| Forest::new(recurrence, last)).collect(),
            primes,
            trees,
        }
    }

    /// Grows the next tree.
    pub(crate) fn next(&mut self, source: &Source, pause: &Pause<'_>) -> Result<TreeStates> {
        let PlannedTree { end, later_primes } =
            self.trees.pop().ok_or_else(|| Error::internal("a forest has no tree left"))?;
        let kept_later = || self.trees.iter().rev().find_map(|tree| tree.later_primes.clone());
        let later_primes = later_primes.or_else(kept_later).map(Divisor::new);
        let primes = self.primes[..self.primes.partition_point(|&prime| last_step(prime) < end)].to_vec();
        let mut tasks: Vec<_> =
            self.forests.iter_mut().zip(source.recurrences()).map(|task| (task, Ok(Vec::new()))).collect();
        parallel::chunks(&mut tasks, 1, 1 << 20, &|_, task| {
            let ((forest, recurrence), found) = &mut task[0];
            *found = forest.grow(recurrence, end, &primes, later_primes.as_ref(), pause);
        });
        let states = tasks.into_iter().map(|task| task.1).collect::<Result<_>>()?;
        self.primes.drain(..primes.len());
        Ok(TreeStates { states, primes })
    }
}
