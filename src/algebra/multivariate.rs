//! Sparse Laurent polynomials whose number of variables is known only at run time, in the order that Gröbner bases use.

use super::{Laurent, LaurentRing, Ring};
use crate::support::limits::VARIABLES;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// Monomials are ordered by degree, and then reverse lexicographically: variable 0 is the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial {
    degree: i32,
    /// Negated, so that the derived order is the right one.
    negated: [i16; VARIABLES],
}

impl Monomial {
    pub(crate) const ONE: Self = Self { degree: 0, negated: [0; VARIABLES] };

    fn of_negated(negated: [i16; VARIABLES]) -> Self {
        Self { degree: -negated.iter().map(|&e| i32::from(e)).sum::<i32>(), negated }
    }

    /// The exponents are below `2^15` in size.
    pub(crate) fn from_fn(exponent: &dyn Fn(usize) -> i64) -> Self {
        Self::of_negated(std::array::from_fn(|i| -exponent(i) as i16))
    }

    pub(crate) fn power(variable: usize, exponent: i64) -> Self {
        let mut negated = [0; VARIABLES];
        negated[variable] = -exponent as i16;
        Self { degree: exponent as i32, negated }
    }

    pub(crate) fn exponent(&self, variable: usize) -> i64 {
        -i64::from(self.negated[variable])
    }

    pub(crate) fn degree(&self) -> i64 {
        self.degree.into()
    }

    /// The greatest size of an exponent.
    pub(crate) fn size(&self) -> i64 {
        self.negated.iter().map(|e| e.unsigned_abs()).max().unwrap_or(0).into()
    }

    fn zip(&self, other: &Self, f: impl Fn(i16, i16) -> i16) -> Self {
        Self::of_negated(std::array::from_fn(|i| f(self.negated[i], other.negated[i])))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    pub(crate) fn over(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    pub(crate) fn lcm(&self, other: &Self) -> Self {
        self.zip(other, i16::min)
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        self.zip(other, i16::max)
    }

    pub(crate) fn divides(&self, other: &Self) -> bool {
        self.negated.iter().zip(&other.negated).fold(true, |all, (a, b)| all & (a >= b))
    }
}

/// The terms that are not zero. The leading one is last.
pub(crate) type Polynomial<E> = BTreeMap<Monomial, E>;

/// The greatest monomial that divides `f`, with negative exponents where `f` has them.
pub(crate) fn lowest<E>(f: &Polynomial<E>) -> Monomial {
    f.keys().copied().reduce(|a, b| a.gcd(&b)).unwrap_or_default()
}

/// The greatest exponent of each variable.
pub(crate) fn highest<E>(f: &Polynomial<E>) -> Monomial {
    f.keys().copied().reduce(|a, b| a.lcm(&b)).unwrap_or_default()
}

/// The total degree; 0 for the zero polynomial.
pub(crate) fn degree<E>(f: &Polynomial<E>) -> i64 {
    f.last_key_value().map_or(0, |term| term.0.degree())
}

/// The polynomials over `R`.
#[derive(Clone, Debug)]
pub(crate) struct Multivariate<R>(pub(crate) R);

impl<R: Ring> Multivariate<R> {
    pub(crate) fn term(&self, monomial: Monomial, c: R::Element) -> Polynomial<R::Element> {
        let mut term = Polynomial::new();
        self.add_term(&mut term, monomial, c);
        term
    }

    pub(crate) fn monomial(&self, monomial: Monomial) -> Polynomial<R::Element> {
        self.term(monomial, self.0.one())
    }

    pub(crate) fn variable(&self, index: usize) -> Polynomial<R::Element> {
        self.monomial(Monomial::power(index, 1))
    }

    pub(crate) fn add_term(&self, sum: &mut Polynomial<R::Element>, monomial: Monomial, c: R::Element) {
        match sum.entry(monomial) {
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

    /// Adds `factor·monomial·f` to `sum`.
    pub(crate) fn add_multiple(
        &self,
        sum: &mut Polynomial<R::Element>,
        factor: &R::Element,
        monomial: &Monomial,
        f: &Polynomial<R::Element>,
    ) {
        for (own, c) in f {
            self.add_term(sum, own.times(monomial), self.0.mul(c, factor));
        }
    }

    /// `f` with each monomial replaced by another, or left out.
    pub(crate) fn moved(
        &self,
        f: &Polynomial<R::Element>,
        map: &dyn Fn(&Monomial) -> Option<Monomial>,
    ) -> Polynomial<R::Element> {
        let mut moved = Polynomial::new();
        for (monomial, c) in f {
            if let Some(image) = map(monomial) {
                self.add_term(&mut moved, image, c.clone());
            }
        }
        moved
    }

    pub(crate) fn derivative(&self, f: &Polynomial<R::Element>, variable: usize) -> Polynomial<R::Element> {
        let (mut derivative, step) = (Polynomial::new(), Monomial::power(variable, 1));
        for (monomial, c) in f {
            let factor = self.0.times(c, monomial.exponent(variable));
            self.add_term(&mut derivative, monomial.over(&step), factor);
        }
        derivative
    }

    pub(crate) fn over_monomial(
        &self,
        f: &Polynomial<R::Element>,
        monomial: &Monomial,
    ) -> Polynomial<R::Element> {
        self.moved(f, &|own| Some(own.over(monomial)))
    }

    /// `f` with `map` applied to each coefficient.
    pub(crate) fn mapped<E>(
        &self,
        f: &Polynomial<E>,
        map: &dyn Fn(&E) -> R::Element,
    ) -> Polynomial<R::Element> {
        let mut image = Polynomial::new();
        f.iter().for_each(|(monomial, c)| self.add_term(&mut image, *monomial, map(c)));
        image
    }

    /// `f` in these two variables, with every other set to 1.
    pub(crate) fn in_plane(
        &self,
        f: &Polynomial<R::Element>,
        variables: [usize; 2],
    ) -> Laurent<R::Element, 2> {
        let terms = f.iter().map(|(monomial, c)| (variables.map(|v| monomial.exponent(v)), c.clone()));
        LaurentRing::new(self.0.clone()).polynomial(terms)
    }
}

impl<R: Ring> Ring for Multivariate<R> {
    type Element = Polynomial<R::Element>;

    fn integer(&self, value: i64) -> Self::Element {
        self.term(Monomial::ONE, self.0.integer(value))
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut sum = a.clone();
        self.add_assign(&mut sum, b);
        sum
    }

    fn add_assign(&self, a: &mut Self::Element, b: &Self::Element) {
        b.iter().for_each(|(monomial, c)| self.add_term(a, *monomial, c.clone()));
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut difference = a.clone();
        b.iter().for_each(|(monomial, c)| self.add_term(&mut difference, *monomial, self.0.neg(c)));
        difference
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut product = Polynomial::new();
        a.iter().for_each(|(monomial, c)| self.add_multiple(&mut product, c, monomial, b));
        product
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        a.is_empty()
    }
}
