//! The extension of a ring by a root of a monic polynomial.

use super::{AdicRing, Field, Finite, Lines, LocalRing, Ring, Univariate, ValuationRing, matrix};
use std::sync::Arc;

/// The ring `R[z]/(m)`. An element is its coefficients on the powers of `z`, zeros included.
///
/// It is a local ring, and unramified over `R`, if `m` is irreducible modulo the maximal ideal. That gives
/// `F_q → k_P` and `Z_q → W(k_P)` alike. For any other `m`, `inverse` still finds the inverse of every unit.
#[derive(Clone, Debug)]
pub(crate) struct Extension<R: Ring> {
    pub(crate) base: R,
    /// Monic, constant term first.
    modulus: Arc<[R::Element]>,
    /// The same at the precision that the ring was built with.
    finest: Arc<[R::Element]>,
    /// Line `i` has the coefficients of `z^i` in `z^k, …, z^(2k − 2)`, for `k` the degree.
    folds: Arc<Lines<R>>,
}

type Element<R> = Vec<<R as Ring>::Element>;

impl<R: Ring> Extension<R> {
    pub(crate) fn new(base: R, modulus: Vec<R::Element>) -> Self {
        let modulus: Arc<[R::Element]> = modulus.into();
        let mut ring = Self { base, finest: modulus.clone(), modulus, folds: Arc::default() };
        let top = matrix::unit_vector(&ring.base, ring.degree(), ring.degree() - 1).collect();
        let powers = std::iter::successors(Some(top), |power| Some(ring.times_generator(power)));
        let powers: Lines<R> = powers.skip(1).take(ring.degree() - 1).collect();
        ring.folds = Arc::new(matrix::transposed(&powers));
        ring
    }

    /// `R` itself.
    pub(crate) fn trivial(base: R) -> Self {
        let modulus = vec![base.zero(), base.one()];
        Self::new(base, modulus)
    }

    pub(crate) fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub(crate) fn modulus(&self) -> &[R::Element] {
        &self.modulus
    }

    pub(crate) fn generator(&self) -> Element<R> {
        self.times_generator(&self.one())
    }

    pub(crate) fn constant(&self, c: R::Element) -> Element<R> {
        std::iter::once(c).chain((1..self.degree()).map(|_| self.base.zero())).collect()
    }

    pub(crate) fn scaled(&self, a: &[R::Element], factor: &R::Element) -> Element<R> {
        a.iter().map(|c| self.base.mul(c, factor)).collect()
    }

    /// The value at the generator of a polynomial over `R`.
    pub(crate) fn reduced(&self, mut polynomial: Vec<R::Element>) -> Element<R> {
        let (base, k) = (&self.base, self.degree());
        while let Some(top) = (polynomial.len() > k).then(|| polynomial.pop()).flatten() {
            let start = polynomial.len() - k;
            for (c, m) in
                polynomial[start..].iter_mut().zip(self.modulus.iter()).filter(|_| !base.is_zero(&top))
            {
                *c = base.sub(c, &base.mul(&top, m));
            }
        }
        polynomial.resize(k, base.zero());
        polynomial
    }

    /// The value at `point` of a polynomial over `R`.
    pub(crate) fn evaluate(&self, polynomial: &[R::Element], point: &Element<R>) -> Element<R> {
        let constants: Vec<Element<R>> = polynomial.iter().map(|c| self.constant(c.clone())).collect();
        Univariate(self).evaluate(&constants, point)
    }

    /// `a` times each power of the generator below the degree.
    pub(crate) fn multiples(&self, a: Element<R>) -> impl Iterator<Item = Element<R>> {
        std::iter::successors(Some(a), |multiple| Some(self.times_generator(multiple))).take(self.degree())
    }

    fn times_generator(&self, a: &Element<R>) -> Element<R> {
        let (base, top) = (&self.base, &a[self.degree() - 1]);
        let raised = std::iter::once(base.zero()).chain(a.iter().cloned());
        raised.zip(&self.modulus[..self.degree()]).map(|(c, m)| base.sub(&c, &base.mul(top, m))).collect()
    }

    /// The traces of `z^0, …, z^(2k − 2)`, by Newton's identities.
    pub(crate) fn traces(&self) -> Vec<R::Element> {
        let (base, k) = (&self.base, self.degree());
        let mut sums = vec![base.integer(k as i64)];
        for i in 1..2 * k - 1 {
            let reach = (i - 1).min(k);
            let mixed = base.dot(&self.modulus[k - reach..k], &sums[i - reach..]);
            let own = if i <= k { base.times(&self.modulus[k - i], i as i64) } else { base.zero() };
            sums.push(base.neg(&base.add(&mixed, &own)));
        }
        sums
    }
}

impl<R: Ring> Ring for Extension<R> {
    type Element = Element<R>;

    fn integer(&self, value: i64) -> Element<R> {
        self.constant(self.base.integer(value))
    }

    fn add(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        a.iter().zip(b).map(|(a, b)| self.base.add(a, b)).collect()
    }

    fn sub(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        a.iter().zip(b).map(|(a, b)| self.base.sub(a, b)).collect()
    }

    fn mul(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        let is_constant = |a: &Element<R>| a[1..].iter().all(|c| self.base.is_zero(c));
        if is_constant(b) {
            return self.scaled(a, &b[0]);
        } else if is_constant(a) {
            return self.scaled(b, &a[0]);
        }
        let (base, k) = (&self.base, self.degree());
        let mut product = Univariate(base).mul(a, b);
        product.resize(2 * k - 1, base.zero());
        let folded = base.dots(&[&product[k..]], &matrix::slices(&self.folds));
        product.iter().zip(&folded).map(|(low, high)| base.add(low, high)).collect()
    }

    fn is_zero(&self, a: &Element<R>) -> bool {
        a.iter().all(|c| self.base.is_zero(c))
    }

    fn big_integer(&self, value: &num_bigint::BigInt) -> Element<R> {
        self.constant(self.base.big_integer(value))
    }

    fn add_assign(&self, a: &mut Element<R>, b: &Element<R>) {
        a.iter_mut().zip(b).for_each(|(a, b)| self.base.add_assign(a, b));
    }
}

impl<R: LocalRing> LocalRing for Extension<R> {
    /// By Euclid's algorithm, or by a linear system where that meets a leading coefficient that is no unit.
    fn inverse(&self, a: &Element<R>) -> Option<Element<R>> {
        let (polynomials, k) = (Univariate(&self.base), self.degree());
        if let Some(mut inverse) = polynomials.inverse_modulo(&polynomials.trimmed(a.clone()), &self.modulus)
        {
            inverse.resize(k, self.base.zero());
            return Some(inverse);
        }
        let columns: Lines<R> = self.multiples(a.clone()).chain([self.one()]).collect();
        super::crout::express(&self.base, &columns, k, 0)?.pop()
    }

    fn is_unit(&self, a: &Element<R>) -> bool {
        a.iter().any(|c| self.base.is_unit(c))
    }
}

impl<F: Field> Field for Extension<F> {}

impl<F: Finite> Finite for Extension<F> {
    fn prime(&self) -> u64 {
        self.base.prime()
    }

    fn absolute_degree(&self) -> usize {
        self.base.absolute_degree() * self.degree()
    }

    fn digits(&self, a: &Element<F>) -> Vec<u64> {
        a.iter().flat_map(|c| self.base.digits(c)).collect()
    }

    fn with_digits(&self, digits: &[u64]) -> Element<F> {
        digits.chunks(self.base.absolute_degree()).map(|part| self.base.with_digits(part)).collect()
    }
}

impl<R: AdicRing> AdicRing for Extension<R> {
    fn precision(&self) -> u32 {
        self.base.precision()
    }

    fn with_precision(&self, digits: u32) -> Self {
        let base = self.base.with_precision(digits);
        let modulus = self.finest.iter().map(|c| base.truncate(c)).collect();
        Self { finest: self.finest.clone(), ..Self::new(base, modulus) }
    }

    fn truncate(&self, a: &Element<R>) -> Element<R> {
        a.iter().map(|c| self.base.truncate(c)).collect()
    }

    fn valuation(&self, a: &Element<R>) -> u32 {
        a.iter().map(|c| self.base.valuation(c)).fold(self.precision(), u32::min)
    }

    fn shift_up(&self, a: &Element<R>, digits: u32) -> Element<R> {
        a.iter().map(|c| self.base.shift_up(c, digits)).collect()
    }

    fn shift_down(&self, a: &Element<R>, digits: u32) -> Element<R> {
        a.iter().map(|c| self.base.shift_down(c, digits)).collect()
    }
}

impl<R: ValuationRing> Extension<R> {
    /// The unramified extension of `base` with this residue field.
    pub(crate) fn above(base: &R, field: &Extension<R::ResidueField>) -> Self {
        Self::new(base.clone(), field.modulus.iter().map(|c| base.lift(c)).collect())
    }
}

impl<R: ValuationRing> ValuationRing for Extension<R> {
    type ResidueField = Extension<R::ResidueField>;

    fn residue_field(&self) -> Self::ResidueField {
        Extension::new(self.base.residue_field(), self.modulus.iter().map(|c| self.base.residue(c)).collect())
    }

    fn residue(&self, a: &Element<R>) -> Element<R::ResidueField> {
        a.iter().map(|c| self.base.residue(c)).collect()
    }

    fn lift(&self, a: &Element<R::ResidueField>) -> Element<R> {
        a.iter().map(|c| self.base.lift(c)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::{FiniteField, Zq, backend::Word, laws};

    #[test]
    fn extensions_of_a_field_and_of_its_witt_ring_obey_the_laws() {
        let field = FiniteField::new(2, 2).unwrap();
        let cubic =
            Extension::new(field.clone(), vec![field.generator(), field.zero(), field.zero(), field.one()]);
        assert_eq!(laws::finite_field(&cubic, &laws::samples(&cubic, &[cubic.generator()], 8)), Ok(()));
        let ring = Extension::above(&Zq::<Word>::new(&field, 9).unwrap(), &cubic);
        assert_eq!(laws::valuation_ring(&ring, &laws::samples(&ring, &[ring.generator()], 8)), Ok(()));
        // z³ = −a, so the traces of 1, z, z², z³ and z⁴ are 3, 0, 0, −3a and 0.
        let (base, a) = (&ring.base, ring.base.generator());
        assert_eq!(
            ring.traces(),
            [base.integer(3), base.zero(), base.zero(), base.times(&a, -3), base.zero()]
        );
    }
}
