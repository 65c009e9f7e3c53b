//! Unramified extensions of `Z_p` with coordinates on the powers of a generator.

use super::{FieldElement, FiniteField, LocalRing, Ring, ValuationRing, WittRing};
use crate::algebra::{Lines, hensel};
use num_bigint::BigUint;
use num_traits::Zero;
use std::cell::RefCell;
use std::sync::OnceLock;

/// The ring `Z_q/p^N` over the library's own [`FiniteField`]. Every such ring is a [`WittRing`].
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

    /// The ring of the same kind and precision with another residue field, if there is one. It serves only speed: long
    /// work in a tower of extensions moves to one extension with a sparse modulus.
    fn with_residue_field(&self, _field: &FiniteField) -> Option<Self> {
        None
    }

    /// Applies σ, the lift of `a ↦ a^p`, to each element.
    fn frobenius(&self, elements: &[Self::Element]) -> Vec<Self::Element> {
        self.substitute(elements, &self.frobenius_of_generator())
    }
}

impl<R: Unramified> WittRing for R {
    fn frobenius_image(&self) -> R::Element {
        self.frobenius_of_generator()
    }

    fn conjugates(&self, elements: &[R::Element], image: &R::Element) -> Vec<R::Element> {
        self.substitute(elements, image)
    }

    fn as_integer(&self, a: &R::Element) -> Option<BigUint> {
        let mut coordinates = self.coordinates(a);
        coordinates[1..].iter().all(Zero::is_zero).then(|| coordinates.swap_remove(0))
    }

    fn sigma(&self, elements: &[R::Element]) -> Vec<R::Element> {
        self.frobenius(elements)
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
        let term = lift(&[&zeros[..i], &[c], &zeros[i + 1..]].concat());
        ring.add_assign(&mut slope, &ring.times(&term, i as i64 + 1));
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

/// σ⁻¹ of each entry.
pub(crate) fn untwisted<R: Unramified>(ring: &R, lines: &[Vec<R::Element>]) -> Lines<R> {
    let field = ring.residue_field();
    let image =
        (1..field.degree()).fold(vec![ring.lift(&field.generator())], |image, _| ring.frobenius(&image));
    let mut entries = ring.substitute(&lines.concat(), &image[0]).into_iter();
    lines.iter().map(|line| entries.by_ref().take(line.len()).collect()).collect()
}
