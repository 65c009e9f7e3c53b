//! Unramified extensions of `Z_p` with any residue field, and the products that their Frobenius twists.

use super::{Finite, ValuationRing, elementary};
use crate::algebra::matrix::combine;
use crate::algebra::{Laurent, LaurentRing, Lines};
use crate::support::{Error, Result};
use num_bigint::{BigInt, BigUint};

/// The ring `Z_q/p^N`, which is that of the Witt vectors of length `N` over any finite field. Its π is p.
///
/// This is all that [`Cohomology`](crate::cohomology::Cohomology) needs. Every [`Unramified`](super::Unramified) ring
/// has it, and [`Witt`](super::Witt) builds one over a field of your own.
///
/// An automorphism is named by its value at one element θ, which generates the ring over `Z_p`. Each ring chooses its θ.
///
/// ```
/// use toric_zeta::{backend::Word, ring::*};
/// let ring = Zq::<Word>::new(&FiniteField::new(5, 3)?, 20)?;
/// let a = ring.add(&ring.one(), &ring.times(&ring.generator(), 5));
/// assert_eq!(ring.exp(&ring.log(&a).unwrap()), Some(a.clone()));
/// assert_eq!(ring.log(&ring.norm(&a)), ring.log(&a).map(|log| ring.trace(&log)));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
pub trait WittRing: ValuationRing<ResidueField: Finite> {
    /// The image of θ under the Frobenius substitution σ, the lift of `a ↦ a^p`.
    fn frobenius_image(&self) -> Self::Element;
    /// Applies to each element the automorphism that sends θ to `image`.
    fn conjugates(&self, elements: &[Self::Element], image: &Self::Element) -> Vec<Self::Element>;
    /// The integer in `[0, p^N)` that `a` is, or `None` if `a` lies outside `Z_p`.
    fn as_integer(&self, a: &Self::Element) -> Option<BigUint>;

    /// Applies σ to each element.
    fn sigma(&self, elements: &[Self::Element]) -> Vec<Self::Element> {
        self.conjugates(elements, &self.frobenius_image())
    }

    /// The product of the conjugates of `a`, which lies in `Z_p`. All `N` digits are right.
    fn norm(&self, a: &Self::Element) -> Self::Element {
        elementary::over_conjugates(self, a, Self::mul)
    }

    /// The sum of the conjugates of `a`, which lies in `Z_p`. All `N` digits are right.
    fn trace(&self, a: &Self::Element) -> Self::Element {
        elementary::over_conjugates(self, a, Self::add)
    }

    /// The root of `z^q = z` that is congruent to `a` modulo p. All `N` digits are right.
    fn teichmuller(&self, a: &Self::Element) -> Self::Element {
        elementary::teichmuller(self, a)
    }

    /// An element whose square is `a`, if there is one.
    ///
    /// If `a` has valuation `2k < N`, then `N − k` digits are those of a root of any lift of `a` that is a square, and
    /// one fewer if p = 2. The root of 0 is 0, to `⌈N/2⌉` digits. Of the two signs, the same is taken at every precision
    /// that tells them apart.
    fn sqrt(&self, a: &Self::Element) -> Option<Self::Element> {
        elementary::sqrt(self, a)
    }

    /// The p-adic logarithm of a unit, which is 0 at the roots of unity. All `N` digits are right.
    fn log(&self, a: &Self::Element) -> Option<Self::Element> {
        elementary::log(self, a)
    }

    /// The exponential of a multiple of p, or of 4 if p = 2. Elsewhere the series diverges. All `N` digits are right.
    fn exp(&self, a: &Self::Element) -> Option<Self::Element> {
        elementary::exp(self, a)
    }
}

type Product<'a, E> = dyn Fn(&[E], &[E]) -> Vec<E> + 'a;

/// `a ∘ σ(a) ∘ … ∘ σ^(count−1)(a)` for an associative product of lists, by doubling.
pub(super) fn twisted_power<R: WittRing>(
    ring: &R,
    a: &[R::Element],
    count: usize,
    product: &Product<'_, R::Element>,
) -> Vec<R::Element> {
    // A partial product of k factors travels with σ^k(θ), as its last entry.
    let extend = |left: &[R::Element], right: &[R::Element]| {
        let mut conjugates = ring.conjugates(right, &left[a.len()]);
        let mut partial = product(&left[..a.len()], &conjugates[..a.len()]);
        partial.extend(conjugates.pop());
        partial
    };
    let single = [a, &[ring.frobenius_image()]].concat();
    let step = |partial: Vec<R::Element>, bit: u32| {
        let doubled = extend(&partial, &partial);
        if count >> bit & 1 == 1 { extend(&single, &doubled) } else { doubled }
    };
    let mut power = (0..count.ilog2()).rev().fold(single.clone(), step);
    power.pop();
    power
}

/// The rows of `F · σ(F) ⋯ σ^(degree−1)(F)`.
pub(crate) fn norm<R: WittRing>(ring: &R, rows: &[Vec<R::Element>], degree: usize) -> Lines<R> {
    let square =
        |entries: &[R::Element]| -> Lines<R> { entries.chunks(rows.len()).map(<[_]>::to_vec).collect() };
    let product = |a: &[R::Element], b: &[R::Element]| combine(ring, &square(a), &square(b)).concat();
    square(&twisted_power(ring, &rows.concat(), degree, &product))
}

/// The coefficients of a characteristic polynomial of the q-th power Frobenius, which must lie in `Z_p`.
pub(crate) fn integer_coefficients<R: WittRing>(ring: &R, polynomial: &[R::Element]) -> Result<Vec<BigInt>> {
    let integers = polynomial.iter().map(|c| ring.as_integer(c).map(BigInt::from));
    integers
        .collect::<Option<_>>()
        .ok_or_else(|| Error::internal("the characteristic polynomial is not over Z_p"))
}

/// σ of each entry.
pub(crate) fn conjugated<R: WittRing>(ring: &R, lines: &[Vec<R::Element>]) -> Lines<R> {
    let mut entries = ring.sigma(&lines.concat()).into_iter();
    lines.iter().map(|line| entries.by_ref().take(line.len()).collect()).collect()
}

/// σ of each coefficient.
pub(crate) fn twisted<R: WittRing>(ring: &R, f: &Laurent<R::Element, 2>) -> Laurent<R::Element, 2> {
    let conjugates = ring.sigma(&f.terms().map(|term| term.1.clone()).collect::<Vec<_>>());
    LaurentRing::new(ring.clone()).polynomial(f.support().into_iter().zip(conjugates))
}
