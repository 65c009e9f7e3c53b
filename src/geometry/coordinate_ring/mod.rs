//! The ring `R[x, 1/x][y]/(f)`, as a free module over `R[x, 1/x]` on a strip of powers of `y`.
//!
//! The top row of `f` is a monomial. Negative powers of `y` need its bottom row to be one too.

mod products;
mod reciprocal;

pub(crate) use reciprocal::reciprocal;

use crate::algebra::{Laurent, LaurentRing};
use crate::ring::{AdicRing, LocalRing, Ring, Row};
use crate::support::{hull, length, parallel};
use std::ops::Range;
use std::sync::Arc;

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
        let lower = rows.into_iter().fold(self.zero(), |sum, row| horner(sum, row, -1));
        self.add(&upper, &self.times_y(lower, -1))
    }

    pub(crate) fn monomial(&self, exponent: [i64; 2]) -> Element<R> {
        self.function(&LaurentRing::new(self.scalars.clone()).with_integers([(exponent, 1)]))
    }

    pub(crate) fn terms<'a>(&self, a: &'a Element<R>) -> impl Iterator<Item = ([i64; 2], &'a R::Element)> {
        let indexed = a.rows.iter().zip(self.strip.clone());
        let all = indexed.flat_map(|(row, j)| row.terms().map(move |(i, c)| ([i, j], c)));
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
