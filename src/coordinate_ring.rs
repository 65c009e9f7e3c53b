//! The ring `R[x, 1/x][y]/(f)`, as a free module over `R[x, 1/x]` on a strip of powers of `y`.
//!
//! The top row of `f` is a monomial. Negative powers of `y` need its bottom row to be one too.

use crate::laurent::{Laurent, LaurentRing};
use crate::parallel;
use crate::ring::row::{EVERYTHING, hull, length};
use crate::ring::{AdicRing, LocalRing, Ring, Row, Sum};
use std::ops::Range;
use std::sync::Arc;

/// A factor is short if the longest one of its batch is this many times as long.
const LOPSIDED: usize = 4;
/// The words in a row below which short factors get no treatment of their own.
const WORTH_SORTING: usize = 400;

/// An element in normal form: one polynomial in `x` for each row of the strip, lowest first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Function<E> {
    pub(crate) rows: Vec<Row<E>>,
}

impl<E: Clone + Send + Sync> Function<E> {
    /// The exponents of `x` that occur.
    pub(crate) fn exponents(&self) -> Range<i64> {
        self.rows.iter().map(Row::exponents).fold(0..0, hull)
    }

    pub(crate) fn shifted(self, by: i64) -> Self {
        Self { rows: self.rows.into_iter().map(|row| row.shifted(by)).collect() }
    }
}

pub(crate) type Element<R> = Function<<R as Ring>::Element>;

#[derive(Clone, Debug)]
pub(crate) struct CoordinateRing<R: Ring> {
    pub(crate) scalars: R,
    /// The powers of `y` in a normal form. It contains 0.
    pub(crate) strip: Range<i64>,
    /// The normal forms of the powers of `y` above the strip, then below it, nearest first.
    tables: Arc<[Vec<Element<R>>; 2]>,
    /// The same at the precision that the ring was built with.
    finest: Arc<[Vec<Element<R>>; 2]>,
}

impl<R: LocalRing> CoordinateRing<R> {
    /// The quotient by `f`, whose lowest row is negative. The strip is its other rows.
    pub(crate) fn new(scalars: R, f: &Laurent<R::Element, 2>) -> Self {
        let (bottom, top) = (f.lowest()[1], f.highest()[1]);
        let mut ring =
            Self { scalars, strip: bottom + 1..top + 1, tables: Arc::default(), finest: Arc::default() };
        let polynomials = LaurentRing::new(ring.scalars.clone());
        let mut tables = [Vec::new(), Vec::new()];
        for (table, (end, lift)) in tables.iter_mut().zip([(top, 1), (bottom, 0)]) {
            let outer = f.filtered(|exponent| exponent[1] == end);
            let Some(([i, _], c)) = outer.terms().next().filter(|_| outer.terms().len() == 1) else {
                continue;
            };
            let Some(inverse) = ring.scalars.inverse(&ring.scalars.neg(c)) else { continue };
            let rest = f.filtered(|exponent| exponent[1] != end).shifted([-i, lift]);
            table.push(ring.function(&polynomials.mapped(&rest, |c| ring.scalars.mul(c, &inverse))));
        }
        ring.tables = Arc::new(tables.clone());
        for (table, (step, count)) in tables.iter_mut().zip([(1, top + 2), (-1, -bottom)]) {
            while let Some(last) = table.last().filter(|_| (table.len() as i64) < count) {
                table.push(ring.times_y(last.clone(), step));
            }
        }
        ring.tables = Arc::new(tables);
        ring.finest = ring.tables.clone();
        ring
    }
}

impl<R: Ring> CoordinateRing<R> {
    pub(crate) fn rank(&self) -> usize {
        (self.strip.end - self.strip.start) as usize
    }

    /// A polynomial in `x` alone.
    pub(crate) fn of_row(&self, row: Row<R::Element>) -> Element<R> {
        let mut rows = vec![Row::default(); self.rank()];
        rows[-self.strip.start as usize] = row;
        Function { rows }
    }

    /// The product with `y^step`, for a step of ±1.
    pub(crate) fn times_y(&self, a: Element<R>, step: i64) -> Element<R> {
        self.normal_forms(self.strip.start + step, vec![a.rows]).remove(0)
    }

    /// The normal form of a Laurent polynomial.
    pub(crate) fn function(&self, h: &Laurent<R::Element, 2>) -> Element<R> {
        let (first, last) = (h.lowest()[1].min(0), h.highest()[1].max(0));
        let mut terms = vec![Vec::new(); (last - first + 1) as usize];
        h.terms().for_each(|([i, j], c)| terms[(j - first) as usize].push((i, c)));
        let row = |terms: Vec<(i64, &R::Element)>| {
            let (offset, mut dense) = (terms.first().map_or(0, |term| term.0), Vec::new());
            for (i, c) in terms {
                dense.resize((i - offset) as usize, self.scalars.zero());
                dense.push(c.clone());
            }
            Row::new(&self.scalars, offset, dense)
        };
        let mut rows: Vec<Row<R::Element>> = terms.into_iter().map(row).collect();
        let [above, below] = self.tables.each_ref().map(|table| table.len() as i64);
        if self.strip.start - below <= first && last < self.strip.end + above {
            return self.normal_forms(first, vec![rows]).remove(0);
        }
        // Past the tables, Horner's rule in y and in 1/y.
        let upper = rows.split_off(-first as usize);
        let horner = |sum: Element<R>, row, step| self.add(&self.times_y(sum, step), &self.of_row(row));
        let upper = upper.into_iter().rev().fold(self.zero(), |sum, row| horner(sum, row, 1));
        self.add(
            &upper,
            &self.times_y(rows.into_iter().fold(self.zero(), |sum, row| horner(sum, row, -1)), -1),
        )
    }

    pub(crate) fn monomial(&self, exponent: [i64; 2]) -> Element<R> {
        self.function(&LaurentRing::new(self.scalars.clone()).with_integers([(exponent, 1)]))
    }

    pub(crate) fn terms<'a>(&self, a: &'a Element<R>) -> impl Iterator<Item = ([i64; 2], &'a R::Element)> {
        let all = a
            .rows
            .iter()
            .zip(self.strip.clone())
            .flat_map(|(row, j)| row.terms().map(move |(i, c)| ([i, j], c)));
        all.filter(|term| !self.scalars.is_zero(term.1))
    }

    /// The coefficient of a monomial of the strip.
    pub(crate) fn coefficient(&self, a: &Element<R>, [i, j]: [i64; 2]) -> R::Element {
        a.rows[(j - self.strip.start) as usize].get(i).cloned().unwrap_or_else(|| self.scalars.zero())
    }

    pub(crate) fn polynomial(&self, a: &Element<R>) -> Laurent<R::Element, 2> {
        LaurentRing::new(self.scalars.clone())
            .polynomial(self.terms(a).map(|(exponent, c)| (exponent, c.clone())))
    }

    /// Applies `f` to the exponent of `x` and the coefficient of each term.
    pub(crate) fn map(
        &self,
        a: &Element<R>,
        f: &(dyn Fn(i64, &R::Element) -> R::Element + Sync),
    ) -> Element<R> {
        self.by_rows(a, &|j| a.rows[j].map(&self.scalars, f))
    }

    /// Keeps, in each row `j`, the exponents of `x` in `window(j)`.
    pub(crate) fn cut(&self, a: &Element<R>, window: &(dyn Fn(i64) -> Range<i64> + Sync)) -> Element<R> {
        self.by_rows(a, &|j| a.rows[j].within(&self.scalars, &window(self.strip.start + j as i64)))
    }

    fn by_rows(&self, like: &Element<R>, row: &(dyn Fn(usize) -> Row<R::Element> + Sync)) -> Element<R> {
        let work = 4 * self.scalars.weight() * length(&like.exponents());
        Function { rows: parallel::map(self.rank(), work, row) }
    }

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
    fn products_within(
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
        self.normal_forms(
            2 * self.strip.start,
            sums.iter().map(|_| results.by_ref().take(2 * rank - 1).collect()).collect(),
        )
    }

    /// Reduces polynomials given by their rows from `y^first` up, all within reach of the tables.
    fn normal_forms(&self, first: i64, polynomials: Vec<Vec<Row<R::Element>>>) -> Vec<Element<R>> {
        let (mut inside, mut outside, mut sums) = (Vec::new(), Vec::new(), Vec::new());
        for rows in polynomials {
            let (mut kept, mut pairs) = (vec![Row::default(); self.rank()], Vec::new());
            for (row, j) in rows.into_iter().zip(first..).filter(|pair| !pair.0.is_empty()) {
                if self.strip.contains(&j) {
                    kept[(j - self.strip.start) as usize] = row;
                } else {
                    let entry = if j < 0 {
                        self.tables[0].len() as i64 + self.strip.start - 1 - j
                    } else {
                        j - self.strip.end
                    };
                    pairs.push((outside.len(), entry as usize));
                    outside.push(row);
                }
            }
            inside.push(Function { rows: kept });
            sums.push(pairs);
        }
        if !outside.is_empty() {
            let table: Vec<&Element<R>> = self.tables.iter().flatten().collect();
            let folded = self.combinations(&outside.iter().collect::<Vec<_>>(), &table, &sums);
            inside.iter_mut().zip(&folded).for_each(|(kept, folded)| self.add_assign(kept, folded));
        }
        inside
    }
}

impl<R: Ring> Ring for CoordinateRing<R> {
    type Element = Element<R>;

    fn integer(&self, value: i64) -> Element<R> {
        self.of_row(Row::new(&self.scalars, 0, vec![self.scalars.integer(value)]))
    }

    fn add(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        self.by_rows(a, &|j| a.rows[j].clone().add(&self.scalars, &b.rows[j]))
    }

    fn add_assign(&self, a: &mut Element<R>, b: &Element<R>) {
        let work = 2 * self.scalars.weight() * length(&b.exponents());
        parallel::chunks(&mut a.rows, 1, work, &|j, row| {
            row[0] = std::mem::take(&mut row[0]).add(&self.scalars, &b.rows[j])
        });
    }

    fn sub(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        self.by_rows(a, &|j| a.rows[j].sub(&self.scalars, &b.rows[j]))
    }

    fn mul(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        let second = usize::from(!std::ptr::eq(a, b));
        self.products(&[a, b], &[vec![(0, second)]]).remove(0)
    }

    fn times(&self, a: &Element<R>, factor: i64) -> Element<R> {
        self.map(a, &|_, c| self.scalars.times(c, factor))
    }

    fn neg(&self, a: &Element<R>) -> Element<R> {
        self.map(a, &|_, c| self.scalars.neg(c))
    }

    fn is_zero(&self, a: &Element<R>) -> bool {
        a.rows.iter().all(Row::is_empty)
    }
}

impl<R: AdicRing> AdicRing for CoordinateRing<R> {
    fn precision(&self) -> u32 {
        self.scalars.precision()
    }

    fn with_precision(&self, digits: u32) -> Self {
        let ring = Self { scalars: self.scalars.with_precision(digits), ..self.clone() };
        let tables =
            self.finest.each_ref().map(|table| table.iter().map(|entry| ring.truncate(entry)).collect());
        Self { tables: Arc::new(tables), ..ring }
    }

    fn truncate(&self, a: &Element<R>) -> Element<R> {
        self.map(a, &|_, c| self.scalars.truncate(c))
    }

    fn valuation(&self, a: &Element<R>) -> u32 {
        self.terms(a).map(|term| self.scalars.valuation(term.1)).min().unwrap_or(self.precision())
    }

    fn shift_up(&self, a: &Element<R>, digits: u32) -> Element<R> {
        self.map(a, &|_, c| self.scalars.shift_up(c, digits))
    }

    fn shift_down(&self, a: &Element<R>, digits: u32) -> Element<R> {
        self.map(a, &|_, c| self.scalars.shift_down(c, digits))
    }

    fn divide_exactly(&self, a: &Element<R>, digits: u32) -> Option<Element<R>> {
        let inexact = std::sync::OnceLock::new();
        let quotient = self.map(a, &|_, c| {
            self.scalars
                .divide_exactly(c, digits)
                .unwrap_or_else(|| inexact.get_or_init(|| self.scalars.zero()).clone())
        });
        inexact.get().is_none().then_some(quotient)
    }
}
