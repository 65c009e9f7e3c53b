//! Sparse Laurent polynomials in any number of variables.

use crate::algebra::{AdicRing, Ring};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// A Laurent polynomial in `D` variables. A [`LaurentRing`] builds it and does its arithmetic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Laurent<E, const D: usize>(BTreeMap<[i64; D], E>);

impl<E, const D: usize> Default for Laurent<E, D> {
    fn default() -> Self {
        Self(BTreeMap::new())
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
        self.0.keys().copied().collect()
    }

    /// The coefficient of a monomial, or `None` if it is zero.
    pub fn coefficient(&self, exponent: [i64; D]) -> Option<&E> {
        self.0.get(&exponent)
    }

    /// The least exponent of each variable; zeros for the zero polynomial.
    pub(crate) fn lowest(&self) -> [i64; D] {
        std::array::from_fn(|i| self.0.keys().map(|exponent| exponent[i]).min().unwrap_or(0))
    }

    /// The greatest exponent of each variable; zeros for the zero polynomial.
    pub(crate) fn highest(&self) -> [i64; D] {
        std::array::from_fn(|i| self.0.keys().map(|exponent| exponent[i]).max().unwrap_or(0))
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
        let mut terms = BTreeMap::new();
        terms.extend(self.terms().filter_map(|(exponent, c)| Some((place(exponent)?, c.clone()))));
        Laurent(terms)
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
        let mut sum = Laurent::default();
        terms.into_iter().for_each(|(exponent, c)| self.add_term(&mut sum, exponent, c));
        sum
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

    fn add_term(&self, sum: &mut Laurent<R::Element, D>, exponent: [i64; D], c: R::Element) {
        match sum.0.entry(exponent) {
            Entry::Vacant(_) if self.0.is_zero(&c) => {}
            Entry::Vacant(place) => drop(place.insert(c)),
            Entry::Occupied(mut place) => {
                self.0.add_assign(place.get_mut(), &c);
                if self.0.is_zero(place.get()) {
                    place.remove();
                }
            }
        }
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
        b.terms().for_each(|(exponent, c)| self.add_term(a, exponent, c.clone()));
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
        a.0.values().map(|c| self.0.valuation(c)).min().unwrap_or(self.precision())
    }

    fn shift_up(&self, a: &Self::Element, digits: u32) -> Self::Element {
        self.mapped(a, |c| self.0.shift_up(c, digits))
    }

    fn shift_down(&self, a: &Self::Element, digits: u32) -> Self::Element {
        self.mapped(a, |c| self.0.shift_down(c, digits))
    }
}
