//! Unramified extensions of `Z_p`, and the products that their Frobenius twists.

use super::{FieldElement, FiniteField, LocalRing, Ring, ValuationRing};
use crate::algebra::hensel;
use crate::algebra::laurent::{Laurent, LaurentRing};
use crate::algebra::matrix::{Lines, combine};
use crate::support::error::{Result, ensure};
use crate::support::gather::Gather;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use std::cell::RefCell;
use std::sync::OnceLock;

/// The ring `Z_q/p^N`, for `Z_q` the unramified extension of `Z_p` with residue field `F_q`.
///
/// The generator is a root of the field's modulus, lifted with coefficients in `(−p/2, p/2]`.
pub trait Unramified: ValuationRing<ResidueField = FiniteField> {
    /// The name of the backend that does the arithmetic.
    fn backend_name(&self) -> &'static str;
    /// The coefficients of `a` on the powers of the generator, each in `[0, p^N)`.
    fn coordinates(&self, a: &Self::Element) -> Vec<BigUint>;
    /// The image of the generator under the Frobenius substitution σ.
    fn frobenius_of_generator(&self) -> Self::Element;
    /// Applies to each element the automorphism that sends the generator to `image`.
    fn substitute(&self, elements: &[Self::Element], image: &Self::Element) -> Vec<Self::Element>;

    /// The ring of the same kind and precision with another residue field, if there is one. It serves only speed.
    #[doc(hidden)]
    fn with_residue_field(&self, _field: &FiniteField) -> Option<Self> {
        None
    }

    /// Applies σ, the lift of `a ↦ a^p`, to each element.
    fn frobenius(&self, elements: &[Self::Element]) -> Vec<Self::Element> {
        self.substitute(elements, &self.frobenius_of_generator())
    }
}

/// The inverse, by Newton's iteration from that of the residue.
pub(super) fn lifted_inverse<R: Unramified>(ring: &R, a: &R::Element) -> Option<R::Element> {
    let start = ring.with_precision(1).lift(&ring.residue_field().inverse(&ring.residue(a))?);
    hensel::inverse(ring, a, start, 1).ok()
}

/// The root of the modulus `m` above `a^p`. Both `(m(z) − m(0))/z` and `m′(z)` are conjugates of elements, by `a ↦ z`.
fn frobenius_root<R: Unramified>(ring: &R) -> R::Element {
    let (field, lift) = (ring.residue_field(), |digits: &[u64]| ring.lift(&digits.iter().copied().collect()));
    let (modulus, zeros) = (field.modulus(), vec![0; field.degree()]);
    let (constant, upper) = (lift(&[&modulus[..1], &zeros[1..]].concat()), lift(&modulus[1..]));
    let mut slope = ring.zero();
    for (i, &c) in modulus[1..].iter().enumerate().filter(|term| *term.1 != 0) {
        ring.add_assign(
            &mut slope,
            &ring.times(&lift(&[&zeros[..i], &[c], &zeros[i + 1..]].concat()), i as i64 + 1),
        );
    }
    let conjugate = |a: &FieldElement| ring.lift(&field.pow(a, field.characteristic()));
    let reciprocal = field.inverse(&ring.residue(&slope)).expect("an irreducible modulus is separable");
    // The slope comes with the value, from one table of powers.
    let latest = RefCell::new(ring.zero());
    let value = |fine: &R, z: &R::Element| {
        let mut values = fine.substitute(&[fine.truncate(&upper), fine.truncate(&slope)], z);
        latest.replace(values.remove(1));
        fine.add(&fine.mul(&values[0], z), &fine.truncate(&constant))
    };
    let slope = |coarse: &R, _: &R::Element| coarse.truncate(&latest.borrow());
    hensel::root_by(ring, conjugate(&field.generator()), conjugate(&reciprocal), value, slope)
        .expect("a simple root lifts")
}

/// σ of the generator. It is found once, at the precision that the ring was built with, and kept in `known`.
pub(super) fn lifted_frobenius<R: Unramified>(ring: &R, known: &OnceLock<R::Element>) -> R::Element {
    // Not under the lock: while this thread waits for a product, it may take up a task that asks again.
    let image = known.get().cloned().unwrap_or_else(|| frobenius_root(&ring.with_precision(u32::MAX)));
    ring.truncate(known.get_or_init(|| image))
}

/// The rows of `F · σ(F) ⋯ σ^(n−1)(F)`, by doubling.
pub(crate) fn norm<R: Unramified>(ring: &R, rows: &[Vec<R::Element>], degree: usize) -> Lines<R> {
    // A partial product of k factors travels with σ^k of the generator.
    let extend = |(left, image): &(Lines<R>, R::Element), (right, other): &(Lines<R>, R::Element)| {
        let mut entries =
            ring.substitute(&[&right.concat()[..], std::slice::from_ref(other)].concat(), image);
        let image = entries.pop().unwrap_or_else(|| ring.zero());
        (combine(ring, left, &entries.chunks(rows.len()).map(<[_]>::to_vec).gather::<Vec<_>>()), image)
    };
    let single = (rows.to_vec(), ring.frobenius_of_generator());
    let step = |partial: (Lines<R>, R::Element), bit: u32| {
        let doubled = extend(&partial, &partial);
        if degree >> bit & 1 == 1 { extend(&single, &doubled) } else { doubled }
    };
    (0..degree.ilog2()).rev().fold(single.clone(), step).0
}

/// The coefficients of a characteristic polynomial of the q-th power Frobenius, which must lie in `Z_p`.
pub(crate) fn integer_coefficients<R: Unramified>(
    ring: &R,
    polynomial: &[R::Element],
) -> Result<Vec<BigInt>> {
    let integer = |c: &R::Element| {
        let mut coordinates = ring.coordinates(c);
        ensure(coordinates[1..].iter().all(Zero::is_zero), "the characteristic polynomial is not over Z_p")?;
        Ok(BigInt::from(coordinates.swap_remove(0)))
    };
    polynomial.iter().map(integer).gather()
}

/// σ of each entry.
pub(crate) fn conjugated<R: Unramified>(ring: &R, lines: &[Vec<R::Element>]) -> Lines<R> {
    let mut entries = ring.frobenius(&lines.concat()).into_iter();
    lines.iter().map(|line| entries.by_ref().take(line.len()).gather()).gather()
}

/// σ⁻¹ of each entry.
pub(crate) fn untwisted<R: Unramified>(ring: &R, lines: &[Vec<R::Element>]) -> Lines<R> {
    let field = ring.residue_field();
    let image =
        (1..field.degree()).fold(vec![ring.lift(&field.generator())], |image, _| ring.frobenius(&image));
    let mut entries = ring.substitute(&lines.concat(), &image[0]).into_iter();
    lines.iter().map(|line| entries.by_ref().take(line.len()).gather()).gather()
}

/// σ of each coefficient.
pub(crate) fn twisted<R: Unramified>(ring: &R, f: &Laurent<R::Element, 2>) -> Laurent<R::Element, 2> {
    let conjugates = ring.frobenius(&f.terms().map(|term| term.1.clone()).gather::<Vec<_>>());
    LaurentRing::new(ring.clone()).polynomial(f.support().into_iter().zip(conjugates))
}
