//! Sums of products of functions, turned into batches for [`Ring::convolve`].

use super::{CoordinateRing, Element, Function};
use crate::ring::{Ring, Row, Sum};
use crate::support::{EVERYTHING, hull, length, parallel};
use std::ops::Range;

/// A factor is short if the longest one of its batch is this many times as long.
const LOPSIDED: usize = 4;
/// The words in a row below which short factors get no treatment of their own.
const WORTH_SORTING: usize = 400;

impl<R: Ring> CoordinateRing<R> {
    /// For each list in `sums`, the sum of `rows[i] · functions[j]` over its pairs `(i, j)`.
    pub(crate) fn combinations(
        &self,
        rows: &[&Row<R::Element>],
        functions: &[&Element<R>],
        sums: &[Vec<(usize, usize)>],
    ) -> Vec<Element<R>> {
        let (rank, mut factors) = (self.rank(), rows.to_vec());
        factors.extend(functions.iter().flat_map(|function| &function.rows));
        let request = |pairs: &[(usize, usize)], l: usize| {
            let terms = pairs.iter().map(|&(i, j)| (i, rows.len() + j * rank + l));
            Sum::new(terms.filter(|&(a, b)| !factors[a].is_empty() && !factors[b].is_empty()).collect())
        };
        let requests: Vec<Sum> = sums.iter().flat_map(|pairs| (0..rank).map(|l| request(pairs, l))).collect();
        let mut results = self.convolve_used(&factors, requests).into_iter();
        sums.iter().map(|_| Function { rows: results.by_ref().take(rank).collect() }).collect()
    }

    /// [`Ring::convolve`] on only the factors that occur.
    fn convolve_used(&self, factors: &[&Row<R::Element>], mut sums: Vec<Sum>) -> Vec<Row<R::Element>> {
        let (mut used, mut places) = (Vec::new(), vec![None; factors.len()]);
        for index in
            sums.iter_mut().flat_map(|sum| &mut sum.terms).flat_map(|term| [&mut term.0, &mut term.1])
        {
            *index = *places[*index].get_or_insert_with(|| {
                used.push(factors[*index]);
                used.len() - 1
            });
        }
        self.scalars.convolve(&used, &sums)
    }

    /// For each list in `sums`, the sum of `factors[i] · factors[j]` over its pairs `(i, j)`.
    pub(crate) fn products(&self, factors: &[&Element<R>], sums: &[Vec<(usize, usize)>]) -> Vec<Element<R>> {
        self.products_within(factors, sums, EVERYTHING)
    }

    /// `factor` times each of `others`.
    pub(crate) fn multiples(&self, factor: &Element<R>, others: &[&Element<R>]) -> Vec<Element<R>> {
        let sums: Vec<_> = (0..others.len()).map(|i| vec![(i, others.len())]).collect();
        self.products(&[others, &[factor]].concat(), &sums)
    }

    /// The terms of `a·b` whose exponent of `x` lies in `window`.
    pub(crate) fn partial_product(&self, a: &Element<R>, b: &Element<R>, window: Range<i64>) -> Element<R> {
        let reach = self.tables.iter().flatten().map(Function::exponents).fold(0..1, hull);
        let wider = window.start - reach.end + 1..window.end - reach.start;
        self.cut(&self.products_within(&[a, b], &[vec![(0, 1)]], wider)[0], &|_| window.clone())
    }

    /// Sends each sum the way that suits its factors. Terms outside `window` may be wrong.
    pub(crate) fn products_within(
        &self,
        factors: &[&Element<R>],
        sums: &[Vec<(usize, usize)>],
        window: Range<i64>,
    ) -> Vec<Element<R>> {
        let sizes: Vec<usize> = factors.iter().map(|factor| length(&factor.exponents())).collect();
        let longest = sums.iter().flatten().map(|&(a, b)| sizes[a].max(sizes[b])).max().unwrap_or(0);
        let is_short = |index: usize| {
            longest * self.scalars.weight() >= WORTH_SORTING && LOPSIDED * sizes[index] <= longest
        };
        // Products of two short factors, of a short and a long one, and of two long ones.
        let mut kinds = [(); 3].map(|()| vec![Vec::new(); sums.len()]);
        for (index, sum) in sums.iter().enumerate() {
            let has_long = sum.iter().any(|&(a, b)| !is_short(a) && !is_short(b));
            for &(a, b) in sum {
                let (a, b) = if is_short(a) { (a, b) } else { (b, a) };
                kinds[if has_long { 2 } else { usize::from(!is_short(b)) }][index].push((a, b));
            }
        }
        let [short, lopsided, long] = &kinds;
        let is_empty = |sums: &[Vec<(usize, usize)>]| sums.iter().all(Vec::is_empty);
        if is_empty(short) && is_empty(lopsided) {
            return self.by_convolution(factors, long, &window);
        }
        let (mut values, others) = parallel::join(
            4 * longest * self.scalars.weight(),
            || self.by_convolution(factors, long, &window),
            || {
                [
                    self.by_convolution(factors, short, &window),
                    self.by_matrices(factors, lopsided)
                        .unwrap_or_else(|| self.by_convolution(factors, lopsided, &window)),
                ]
            },
        );
        for (value, other) in others.into_iter().flat_map(|other| other.into_iter().enumerate()) {
            if self.is_zero(&values[value]) {
                values[value] = other
            } else {
                self.add_assign(&mut values[value], &other)
            }
        }
        values
    }

    /// Multiplies the short first factor of each pair by every power of `y` in the strip. The long products then
    /// need no normal form, which more than halves their cost. `None` if those multiples would cost more than that saves.
    fn by_matrices(&self, factors: &[&Element<R>], sums: &[Vec<(usize, usize)>]) -> Option<Vec<Element<R>>> {
        let mut shorts: Vec<usize> = sums.iter().flatten().map(|pair| pair.0).collect();
        shorts.sort_unstable();
        shorts.dedup();
        let (rank, first) = (self.rank(), self.strip.start);
        let size = |&index: &usize| length(&factors[index].exponents());
        let results: usize = sums.iter().filter_map(|sum| sum.iter().map(|pair| size(&pair.1)).max()).sum();
        if results <= rank * shorts.iter().map(size).sum::<usize>() {
            return None;
        }
        let raised = |&short: &usize| {
            (0..rank).map(move |l| [vec![Row::default(); l], factors[short].rows.clone()].concat())
        };
        let matrices = self.normal_forms(2 * first, shorts.iter().flat_map(raised).collect());
        let pairs = |&(short, long): &(usize, usize)| {
            let matrix = shorts.partition_point(|&other| other < short);
            (0..rank).map(move |l| (long * rank + l, matrix * rank + l))
        };
        let rows: Vec<&Row<R::Element>> = factors.iter().flat_map(|factor| &factor.rows).collect();
        let sums: Vec<Vec<(usize, usize)>> =
            sums.iter().map(|sum| sum.iter().flat_map(pairs).collect()).collect();
        Some(self.combinations(&rows, &matrices.iter().collect::<Vec<_>>(), &sums))
    }

    fn by_convolution(
        &self,
        factors: &[&Element<R>],
        sums: &[Vec<(usize, usize)>],
        window: &Range<i64>,
    ) -> Vec<Element<R>> {
        let rank = self.rank();
        let rows: Vec<&Row<R::Element>> = factors.iter().flat_map(|factor| &factor.rows).collect();
        let request = |pairs: &[(usize, usize)], total: usize| {
            let splits = (total + 1).saturating_sub(rank)..rank.min(total + 1);
            let terms = pairs
                .iter()
                .flat_map(|&(a, b)| splits.clone().map(move |l| (a * rank + l, b * rank + total - l)));
            Sum::new(terms.filter(|&(a, b)| !rows[a].is_empty() && !rows[b].is_empty()).collect())
                .within(window.clone())
        };
        let requests =
            sums.iter().flat_map(|pairs| (0..2 * rank - 1).map(|total| request(pairs, total))).collect();
        let mut results = self.convolve_used(&rows, requests).into_iter();
        let unreduced = sums.iter().map(|_| results.by_ref().take(2 * rank - 1).collect()).collect();
        self.normal_forms(2 * self.strip.start, unreduced)
    }
}
