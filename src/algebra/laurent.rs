//! Sparse Laurent polynomials in any number of variables.

use crate::algebra::{AdicRing, Ring};
use crate::support::sort;
use std::collections::BTreeMap;

/// A Laurent polynomial in `D` variables. A [`LaurentRing`] builds it and does its arithmetic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Laurent<E, const D: usize>(
    /// The terms that are not zero, in the order of their exponents.
    Vec<([i64; D], E)>,
);

impl<E, const D: usize> Default for Laurent<E, D> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

pub(crate) fn plus<const D: usize>(a: [i64; D], b: [i64; D]) -> [i64; D] {
    std::array::from_fn(|i| a[i] + b[i])
}

pub(crate) fn minus<const D: usize>(a: [i64; D], b: [i64; D]) -> [i64; D] {
    std::array::from_fn(|i| a[i] - b[i])
}

pub(crate) fn pairing<const D: usize>(a: [i64; D], b: [i64; D]) -> i64 {
    (0..D).map(|i| a[i] * b[i]).sum()
}

impl<E, const D: usize> Laurent<E, D> {
    /// The exponents and coefficients of the terms that are not zero, in lexicographic order.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = ([i64; D], &E)> + ExactSizeIterator + Clone {
        self.0.iter().map(|(exponent, c)| (*exponent, c))
    }

    /// The exponents of the terms that are not zero.
    pub fn support(&self) -> Vec<[i64; D]> {
        self.0.iter().map(|term| term.0).collect()
    }

    /// The coefficient of a monomial, or `None` if it is zero.
    pub fn coefficient(&self, exponent: [i64; D]) -> Option<&E> {
        self.0.binary_search_by_key(&exponent, |term| term.0).ok().map(|place| &self.0[place].1)
    }

    /// The least exponent of each variable; zeros for the zero polynomial.
    pub(crate) fn lowest(&self) -> [i64; D] {
        std::array::from_fn(|i| self.0.iter().map(|term| term.0[i]).min().unwrap_or(0))
    }

    /// The greatest exponent of each variable; zeros for the zero polynomial.
    pub(crate) fn highest(&self) -> [i64; D] {
        std::array::from_fn(|i| self.0.iter().map(|term| term.0[i]).max().unwrap_or(0))
    }
}

impl<E: Clone, const D: usize> Laurent<E, D> {
    /// Moves every term by an injective map of exponents.
    pub(crate) fn moved<const K: usize>(&self, map: impl Fn([i64; D]) -> [i64; K]) -> Laurent<E, K> {
        self.rebuilt(&|exponent| Some(map(exponent)))
    }

    /// The product with a monomial.
    pub(crate) fn shifted(&self, by: [i64; D]) -> Self {
        self.moved(|exponent| plus(exponent, by))
    }

    /// The polynomial with no monomial factor that differs from this one by a monomial.
    pub(crate) fn cleared(&self) -> Self {
        self.shifted(self.lowest().map(|low| -low))
    }

    pub(crate) fn filtered(&self, keep: impl Fn([i64; D]) -> bool) -> Self {
        self.rebuilt(&|exponent| keep(exponent).then_some(exponent))
    }

    fn rebuilt<const K: usize>(&self, place: &dyn Fn([i64; D]) -> Option<[i64; K]>) -> Laurent<E, K> {
        in_order(self.terms().filter_map(|(exponent, c)| Some((place(exponent)?, c.clone()))).collect())
    }
}

/// From terms that are not zero, with distinct exponents.
fn in_order<E, const D: usize>(mut terms: Vec<([i64; D], E)>) -> Laurent<E, D> {
    if !terms.is_sorted_by_key(|term| term.0) {
        sort::by_key(&mut terms, |term| term.0);
    }
    Laurent(terms)
}

/// A sum of terms under way.
struct Terms<E, const D: usize> {
    list: Vec<([i64; D], E)>,
    /// The place of each exponent in the list. It is empty as long as they have come in order.
    places: BTreeMap<[i64; D], usize>,
}

impl<E, const D: usize> Terms<E, D> {
    fn add<R: Ring<Element = E>>(&mut self, ring: &R, exponent: [i64; D], c: E) {
        if self.places.is_empty() && self.list.last().is_none_or(|last| last.0 < exponent) {
            return self.list.push((exponent, c));
        }
        for place in self.places.len()..self.list.len() {
            self.places.insert(self.list[place].0, place);
        }
        let place = *self.places.entry(exponent).or_insert(self.list.len());
        match self.list.get_mut(place) {
            Some(term) => ring.add_assign(&mut term.1, &c),
            None => self.list.push((exponent, c)),
        }
    }

    fn sum<R: Ring<Element = E>>(mut self, ring: &R) -> Laurent<E, D> {
        self.list.retain(|term| !ring.is_zero(&term.1));
        in_order(self.list)
    }
}

/// The Laurent polynomials in `D` variables over `R`.
///
/// ```
/// use toric_zeta::{laurent::LaurentRing, ring::{Rationals, Ring}};
/// let ring = LaurentRing::new(Rationals::default());
/// let f = ring.with_integers([([1], 1), ([-1], 1)]);
/// assert_eq!(ring.mul(&f, &f), ring.with_integers([([2], 1), ([0], 2), ([-2], 1)]));
/// ```
#[derive(Clone, Debug)]
pub struct LaurentRing<R, const D: usize>(R);

impl<R: Ring, const D: usize> LaurentRing<R, D> {
    /// The polynomials over `coefficients`.
    pub fn new(coefficients: R) -> Self {
        Self(coefficients)
    }

    /// The ring of coefficients.
    pub fn coefficients(&self) -> &R {
        &self.0
    }

    /// The sum of the given terms.
    pub fn polynomial(
        &self,
        terms: impl IntoIterator<Item = ([i64; D], R::Element)>,
    ) -> Laurent<R::Element, D> {
        let mut sum = Terms { list: Vec::new(), places: BTreeMap::new() };
        for (exponent, c) in terms {
            sum.add(&self.0, exponent, c);
        }
        sum.sum(&self.0)
    }

    /// The sum of the given terms with integer coefficients.
    pub fn with_integers(&self, terms: impl IntoIterator<Item = ([i64; D], i64)>) -> Laurent<R::Element, D> {
        self.polynomial(terms.into_iter().map(|(exponent, c)| (exponent, self.0.integer(c))))
    }

    /// The polynomial with `map` applied to each coefficient of `f`, which may lie over another ring.
    pub fn mapped<E>(&self, f: &Laurent<E, D>, map: impl Fn(&E) -> R::Element) -> Laurent<R::Element, D> {
        self.polynomial(f.terms().map(|(exponent, c)| (exponent, map(c))))
    }

    /// `x·∂f/∂x`, for the variable `x` with the given index.
    ///
    /// # Panics
    /// If `variable` is not below `D`.
    pub fn log_derivative(&self, f: &Laurent<R::Element, D>, variable: usize) -> Laurent<R::Element, D> {
        self.polynomial(f.terms().map(|(exponent, c)| (exponent, self.0.times(c, exponent[variable]))))
    }

    pub(crate) fn derivative(&self, f: &Laurent<R::Element, D>, variable: usize) -> Laurent<R::Element, D> {
        self.log_derivative(f, variable).shifted(std::array::from_fn(|i| -i64::from(i == variable)))
    }

    /// `f` at `images`, for a polynomial `f` with no negative exponents. By Horner's rule in each variable.
    pub(crate) fn substitute<const K: usize>(
        &self,
        f: &Laurent<R::Element, K>,
        images: &[Laurent<R::Element, D>; K],
    ) -> Laurent<R::Element, D> {
        self.horner(&f.terms().collect::<Vec<_>>(), images)
    }

    fn horner<const K: usize>(
        &self,
        terms: &[([i64; K], &R::Element)],
        images: &[Laurent<R::Element, D>],
    ) -> Laurent<R::Element, D> {
        let Some((image, inner)) = images.split_first() else {
            return self.polynomial(terms.iter().map(|term| ([0; D], term.1.clone())));
        };
        let variable = K - images.len();
        let mut groups = terms.chunk_by(|a, b| a.0[variable] == b.0[variable]).rev().peekable();
        let mut value = Laurent::default();
        while let Some(group) = groups.next() {
            self.add_assign(&mut value, &self.horner(group, inner));
            for _ in groups.peek().map_or(0, |next| next[0].0[variable])..group[0].0[variable] {
                value = self.mul(&value, image);
            }
        }
        value
    }
}

impl<R: Ring, const D: usize> Ring for LaurentRing<R, D> {
    type Element = Laurent<R::Element, D>;

    fn integer(&self, value: i64) -> Self::Element {
        self.with_integers([([0; D], value)])
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut sum = a.clone();
        self.add_assign(&mut sum, b);
        sum
    }

    fn add_assign(&self, a: &mut Self::Element, b: &Self::Element) {
        let (mut sum, mut others) = (Vec::with_capacity(a.0.len() + b.0.len()), &b.0[..]);
        for (exponent, mut c) in a.0.drain(..) {
            while let [(other, term), rest @ ..] = others
                && *other <= exponent
            {
                if *other == exponent {
                    self.0.add_assign(&mut c, term)
                } else {
                    sum.push((*other, term.clone()))
                }
                others = rest;
            }
            if !self.0.is_zero(&c) {
                sum.push((exponent, c));
            }
        }
        sum.extend_from_slice(others);
        a.0 = sum;
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.mapped(b, |c| self.0.neg(c)))
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.polynomial(
            a.terms().flat_map(|(i, a)| b.terms().map(move |(j, b)| (plus(i, j), self.0.mul(a, b)))),
        )
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        a.0.is_empty()
    }
}

impl<R: AdicRing, const D: usize> AdicRing for LaurentRing<R, D> {
    fn precision(&self) -> u32 {
        self.0.precision()
    }

    fn with_precision(&self, digits: u32) -> Self {
        Self(self.0.with_precision(digits))
    }

    fn truncate(&self, a: &Self::Element) -> Self::Element {
        self.mapped(a, |c| self.0.truncate(c))
    }

    fn valuation(&self, a: &Self::Element) -> u32 {
        a.terms().map(|term| self.0.valuation(term.1)).min().unwrap_or(self.precision())
    }

    fn shift_up(&self, a: &Self::Element, digits: u32) -> Self::Element {
        self.mapped(a, |c| self.0.shift_up(c, digits))
    }

    fn shift_down(&self, a: &Self::Element, digits: u32) -> Self::Element {
        self.mapped(a, |c| self.0.shift_down(c, digits))
    }
}
