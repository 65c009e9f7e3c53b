//! Dense Laurent polynomials in one variable: the operands of [`Ring::convolve`].

use super::{Ring, Sum};
use crate::support::{EVERYTHING, hull, length, overlap, parallel};
use std::borrow::Cow;
use std::ops::Range;

/// A dense Laurent polynomial in one variable. Its first and last coefficients are not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row<E> {
    pub(crate) offset: i64,
    pub(crate) coefficients: Vec<E>,
}

impl<E> Default for Row<E> {
    fn default() -> Self {
        Self { offset: 0, coefficients: Vec::new() }
    }
}

impl<E: Clone + Send + Sync> Row<E> {
    /// The polynomial `Σ coefficients[i] · x^(offset + i)`.
    pub fn new<R: Ring<Element = E>>(ring: &R, offset: i64, mut coefficients: Vec<E>) -> Self {
        let Some(last) = coefficients.iter().rposition(|c| !ring.is_zero(c)) else { return Self::default() };
        coefficients.truncate(last + 1);
        let first = coefficients.iter().take_while(|c| ring.is_zero(c)).count();
        coefficients.drain(..first);
        Self { offset: offset + first as i64, coefficients }
    }

    /// The exponents of the stored coefficients; empty for the zero polynomial.
    pub fn exponents(&self) -> Range<i64> {
        self.offset..self.offset + self.coefficients.len() as i64
    }

    /// The coefficients, lowest exponent first.
    pub fn coefficients(&self) -> &[E] {
        &self.coefficients
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub(crate) fn get(&self, exponent: i64) -> Option<&E> {
        self.coefficients.get(usize::try_from(exponent - self.offset).ok()?)
    }

    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (i64, &E)> {
        self.coefficients.iter().enumerate().map(|(i, c)| (self.offset + i as i64, c))
    }

    pub(crate) fn shifted(mut self, by: i64) -> Self {
        self.offset += if self.is_empty() { 0 } else { by };
        self
    }

    /// The polynomial whose coefficient of `x^i` is `f(i)`, for `i` in `exponents`.
    pub(crate) fn from_fn<R: Ring<Element = E>>(
        ring: &R,
        exponents: Range<i64>,
        f: impl Fn(i64) -> E + Sync,
    ) -> Self {
        let start = exponents.start;
        // Unlike `parallel::map`, this makes no dynamic call for each coefficient.
        let append = |items: Range<usize>, out: &mut Vec<E>| out.extend(items.map(|i| f(start + i as i64)));
        Self::new(ring, start, parallel::concat(length(&exponents), 1, 4 * ring.weight(), &append))
    }

    /// Applies `f` to each exponent and coefficient.
    pub(crate) fn map<R: Ring<Element = E>>(&self, ring: &R, f: impl Fn(i64, &E) -> E + Sync) -> Self {
        Self::from_fn(ring, self.exponents(), |i| f(i, &self.coefficients[(i - self.offset) as usize]))
    }

    pub(crate) fn within<R: Ring<Element = E>>(&self, ring: &R, window: &Range<i64>) -> Self {
        let kept = overlap(&self.exponents(), window);
        Self::from_fn(ring, kept, |i| self.coefficients[(i - self.offset) as usize].clone())
    }

    pub(crate) fn sub<R: Ring<Element = E>>(&self, ring: &R, other: &Self) -> Self {
        let zero = ring.zero();
        Self::from_fn(ring, hull(self.exponents(), other.exponents()), |i| {
            ring.sub(self.get(i).unwrap_or(&zero), other.get(i).unwrap_or(&zero))
        })
    }

    /// `self + other`, in the storage of `self`.
    pub(crate) fn add<R: Ring<Element = E>>(self, ring: &R, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other.within(ring, &EVERYTHING) } else { self };
        }
        let both = hull(self.exponents(), other.exponents());
        let mut sum = self.coefficients;
        if sum.capacity() < length(&both) {
            sum.reserve_exact(crate::support::memory::capacity::<E>(length(&both)) - sum.len());
        }
        sum.splice(..0, (both.start..self.offset).map(|_| ring.zero()));
        sum.resize(length(&both), ring.zero());
        let shared = &mut sum[(other.offset - both.start) as usize..][..other.coefficients.len()];
        parallel::chunks(shared, 32, 32 * ring.weight(), &|i, chunk| {
            chunk.iter_mut().zip(&other.coefficients[32 * i..]).for_each(|(a, b)| ring.add_assign(a, b));
        });
        Self::new(ring, both.start, sum)
    }
}

/// A product whose coefficients are dot products.
struct Product<'a, E: Clone> {
    long: &'a [E],
    /// The shorter factor, highest term first.
    reversed: Cow<'a, [E]>,
    /// The exponent for which the two start together.
    aligned: i64,
    exponents: Range<i64>,
}

impl<'a, E: Clone + Send + Sync> Product<'a, E> {
    fn new(a: &'a Row<E>, b: &'a Row<E>) -> Self {
        let (long, short) = if a.coefficients.len() < b.coefficients.len() { (b, a) } else { (a, b) };
        let reversed = match &short.coefficients[..] {
            constant @ [_] => Cow::Borrowed(constant),
            coefficients => coefficients.iter().rev().cloned().collect(),
        };
        let top = short.exponents().end - 1;
        let exponents = long.offset + short.offset..long.exponents().end + top;
        Self { long: &long.coefficients, reversed, aligned: long.offset + top, exponents }
    }

    fn coefficient<R: Ring<Element = E>>(&self, ring: &R, exponent: i64) -> Option<E> {
        self.exponents.contains(&exponent).then(|| match exponent - self.aligned {
            skip @ 0.. => ring.dot(&self.long[skip as usize..], &self.reversed),
            skip => ring.dot(self.long, &self.reversed[-skip as usize..]),
        })
    }
}

/// [`Ring::convolve`] by one dot product for each coefficient of each term.
pub(crate) fn schoolbook<R: Ring>(
    ring: &R,
    factors: &[&Row<R::Element>],
    sums: &[Sum],
) -> Vec<Row<R::Element>> {
    let mut products = Vec::new();
    let total = |sum: &Sum| {
        let pairs = sum.terms.iter().map(|&(a, b)| (factors[a], factors[b]));
        products.clear();
        products
            .extend(pairs.filter(|(a, b)| !a.is_empty() && !b.is_empty()).map(|(a, b)| Product::new(a, b)));
        let exponents = products.iter().map(|product| product.exponents.clone()).fold(0..0, hull);
        Row::from_fn(ring, overlap(&exponents, &sum.window), |exponent| {
            let terms = products.iter().filter_map(|product| product.coefficient(ring, exponent));
            terms.reduce(|total, term| ring.add(&total, &term)).unwrap_or_else(|| ring.zero())
        })
    };
    sums.iter().map(total).collect()
}
