//! Dense polynomials in one variable over a field: constant term first, with no zeros at the end.

use crate::algebra::{LocalRing, Ring, Row, Sum};
use crate::support::{Result, Work};

/// The polynomials over `R`. Division needs `R` to be a field.
pub(crate) struct Univariate<'a, R>(pub(crate) &'a R);

/// A polynomial in one variable. As with any element, its ring does the arithmetic.
pub(crate) type Poly<R> = Vec<<R as Ring>::Element>;

/// The words of a coefficient from which products with one factor are faster together.
const WORTH_A_BATCH: usize = 16;

/// The terms of a quotient and a divisor from which a reciprocal pays.
const WORTH_A_RECIPROCAL: usize = 16;
/// The terms of a series from which its inverse is found by Newton's iteration.
const WORTH_DOUBLING: usize = 48;

impl<R: Ring> Univariate<'_, R> {
    pub(crate) fn trimmed(&self, mut a: Poly<R>) -> Poly<R> {
        while a.pop_if(|c| self.0.is_zero(c)).is_some() {}
        a
    }

    fn combine(
        &self,
        a: &[R::Element],
        b: &[R::Element],
        f: fn(&R, &R::Element, &R::Element) -> R::Element,
    ) -> Poly<R> {
        let zero = self.0.zero();
        let entry = |i: usize| f(self.0, a.get(i).unwrap_or(&zero), b.get(i).unwrap_or(&zero));
        self.trimmed((0..a.len().max(b.len())).map(entry).collect())
    }

    pub(crate) fn add(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        self.combine(a, b, R::add)
    }

    pub(crate) fn sub(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        self.combine(a, b, R::sub)
    }

    pub(crate) fn mul(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        /// Up to so many products of words, setting up a convolution costs more than they do.
        const SHORT: usize = 16;
        if a.len() * b.len() * self.0.weight() <= SHORT {
            let mut product = vec![self.0.zero(); (a.len() + b.len()).saturating_sub(1)];
            for (i, a) in a.iter().enumerate() {
                product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum = self.0.add(sum, &self.0.mul(a, b)));
            }
            return self.trimmed(product);
        }
        let (a, b) = (Row::new(self.0, 0, a.to_vec()), Row::new(self.0, 0, b.to_vec()));
        self.dense(self.0.convolve(&[&a, &b], &[Sum::new(vec![(0, 1)])]).remove(0))
    }

    /// The coefficients of a row with no negative exponents.
    pub(crate) fn dense(&self, row: Row<R::Element>) -> Poly<R> {
        (0..row.offset).map(|_| self.0.zero()).chain(row.coefficients).collect()
    }

    pub(crate) fn scale(&self, a: &[R::Element], factor: &R::Element) -> Poly<R> {
        self.trimmed(a.iter().map(|c| self.0.mul(c, factor)).collect())
    }

    fn subtract_multiple(&self, a: &mut [R::Element], b: &[R::Element], factor: &R::Element) {
        let ring = self.0;
        if ring.is_zero(factor) {
            return;
        }
        if ring.weight() < WORTH_A_BATCH {
            a.iter_mut().zip(b).for_each(|(a, b)| *a = ring.sub(a, &ring.mul(b, factor)));
        } else {
            let products = ring.dots(&[std::slice::from_ref(factor)], &b.chunks(1).collect::<Vec<_>>());
            a.iter_mut().zip(&products).for_each(|(a, product)| *a = ring.sub(a, product));
        }
    }

    pub(crate) fn derivative(&self, a: &[R::Element]) -> Poly<R> {
        self.trimmed(a.iter().zip(0..).skip(1).map(|(c, i)| self.0.times(c, i)).collect())
    }

    /// `a(x + shift)`.
    pub(crate) fn translated(&self, mut a: Poly<R>, shift: &R::Element) -> Poly<R> {
        for low in (0..a.len()).take_while(|_| !self.0.is_zero(shift)) {
            for i in (low + 1..a.len()).rev() {
                let carried = self.0.mul(&a[i], shift);
                self.0.add_assign(&mut a[i - 1], &carried);
            }
        }
        a
    }

    pub(crate) fn evaluate(&self, a: &[R::Element], point: &R::Element) -> R::Element {
        a.iter().rev().fold(self.0.zero(), |high, c| self.0.add(&self.0.mul(&high, point), c))
    }
}

impl<R: LocalRing> Univariate<'_, R> {
    /// # Panics
    /// If `a` is zero or does not lead with a unit. Any value in its place would give a wrong quotient.
    fn leading_inverse(&self, a: &[R::Element]) -> R::Element {
        a.last().and_then(|c| self.0.inverse(c)).expect("a divisor has a unit as its leading coefficient")
    }

    /// The monic multiple of `a`, or zero if it is zero.
    pub(crate) fn monic(&self, a: &[R::Element]) -> Poly<R> {
        if a.is_empty() { Vec::new() } else { self.scale(a, &self.leading_inverse(a)) }
    }

    /// The quotient and remainder by `b`, which is not zero.
    pub(crate) fn div_rem(&self, mut a: Poly<R>, b: &[R::Element]) -> (Poly<R>, Poly<R>) {
        if a.len() < b.len() {
            return (Vec::new(), a);
        }
        let (inverse, degree) = (self.leading_inverse(b), b.len() - 1);
        for top in (degree..a.len()).rev() {
            let factor = self.0.mul(&a[top], &inverse);
            self.subtract_multiple(&mut a[top - degree..top], &b[..degree], &factor);
            a[top] = factor;
        }
        (a.split_off(degree), self.trimmed(a))
    }

    pub(crate) fn rem(&self, a: Poly<R>, b: &[R::Element]) -> Poly<R> {
        self.div_rem(a, b).1
    }

    pub(crate) fn quotient(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        // Only as many leading coefficients matter as the quotient has.
        let ignored = (2 * b.len()).saturating_sub(a.len() + 1).min(b.len() - 1).min(a.len());
        self.div_rem(a[ignored..].to_vec(), &b[ignored..]).0
    }

    /// The same for a long division that leaves no remainder, by one product with a reciprocal.
    pub(crate) fn exact_quotient(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        let terms = (a.len() + 1).saturating_sub(b.len());
        if terms.min(b.len()) < WORTH_A_RECIPROCAL {
            return self.quotient(a, b);
        }
        let reversed = |c: &[R::Element]| c.iter().rev().take(terms).cloned().collect::<Poly<R>>();
        let Some(reciprocal) = self.series_inverse(&reversed(b), terms) else { return Vec::new() };
        let mut quotient = self.mul(&reversed(a), &reciprocal);
        quotient.resize(terms, self.0.zero());
        quotient.reverse();
        quotient
    }

    /// The monic greatest common divisor.
    pub(crate) fn gcd(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while b.len() > 1 {
            let rest = self.rem(a, &b);
            (a, b) = (b, rest);
        }
        if b.is_empty() { self.monic(&a) } else { vec![self.0.one()] }
    }

    /// The same, with a call `before` each division that is told its products, and may end it.
    fn gcd_asking(
        &self,
        a: &[R::Element],
        b: &[R::Element],
        before: &dyn Fn(usize) -> Result<()>,
    ) -> Result<Poly<R>> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while b.len() > 1 {
            before((a.len() + 1).saturating_sub(b.len()) * b.len())?;
            let rest = self.rem(a, &b);
            (a, b) = (b, rest);
        }
        Ok(self.gcd(&a, &b))
    }

    /// The same, charged division by division. Sparse polynomials often need only a few.
    pub(crate) fn metered_gcd(&self, a: &[R::Element], b: &[R::Element], work: &Work) -> Result<Poly<R>> {
        self.gcd_asking(a, b, &|products| work.spend(products as f64 / 2.0, self.0.weight()))
    }

    /// The same where it is paid for already, and may still be long.
    pub(crate) fn long_gcd(&self, a: &[R::Element], b: &[R::Element], work: &Work) -> Result<Poly<R>> {
        self.gcd_asking(a, b, &|_| work.pause())
    }

    /// The resultant, by Euclid's algorithm. `a` is not zero.
    pub(crate) fn resultant(&self, a: &[R::Element], b: &[R::Element]) -> R::Element {
        let (ring, mut a, mut b) = (self.0, a.to_vec(), b.to_vec());
        let mut product = ring.one();
        while let Some(leading) = b.last().cloned() {
            if b.len() == 1 {
                return ring.mul(&product, &ring.pow(&leading, a.len() as u64 - 1));
            }
            let (length, rest) = (a.len(), self.rem(a, &b));
            let sign = if length % 2 == 0 && b.len() % 2 == 0 { -1 } else { 1 };
            product = ring
                .times(&ring.mul(&product, &ring.pow(&leading, (length - rest.len().max(1)) as u64)), sign);
            (a, b) = (b, rest);
        }
        ring.zero()
    }

    pub(crate) fn is_separable(&self, a: &[R::Element]) -> bool {
        self.gcd(a, &self.derivative(a)).len() == 1
    }

    /// `None` if there is no inverse, or a remainder does not lead with a unit.
    pub(crate) fn inverse_modulo(&self, a: &[R::Element], modulus: &[R::Element]) -> Option<Poly<R>> {
        let (mut old, mut new) = ((modulus.to_vec(), Vec::new()), (a.to_vec(), vec![self.0.one()]));
        while new.0.len() > 1 {
            new.0.last().filter(|leading| self.0.is_unit(leading))?;
            let ((quotient, rest), mut cofactor) = (self.div_rem(old.0, &new.0), old.1);
            cofactor
                .resize(cofactor.len().max((quotient.len() + new.1.len()).saturating_sub(1)), self.0.zero());
            for (i, factor) in quotient.iter().enumerate() {
                self.subtract_multiple(&mut cofactor[i..], &new.1, factor);
            }
            (old, new) = (new, (rest, self.trimmed(cofactor)));
        }
        Some(self.scale(&new.1, &self.0.inverse(new.0.first()?)?))
    }

    /// The first `terms` coefficients of `1/a`, zeros included.
    pub(crate) fn series_inverse(&self, a: &[R::Element], terms: usize) -> Option<Poly<R>> {
        let mut inverse = vec![self.0.inverse(a.first()?)?];
        if terms.min(a.len()) > WORTH_DOUBLING {
            // Newton's step: the new terms are the known ones times the error.
            let known = terms.div_ceil(2);
            inverse = self.series_inverse(a, known)?;
            let product = self.mul(&a[..terms.min(a.len())], &inverse);
            let error = product.get(known..terms.min(product.len())).unwrap_or(&[]);
            inverse.extend(self.mul(error, &inverse).iter().map(|c| self.0.neg(c)));
            inverse.resize(terms, self.0.zero());
            return Some(inverse);
        }
        let factor = self.0.neg(&inverse[0]);
        let tail: Poly<R> = a[1..].iter().take(terms).rev().map(|c| self.0.mul(c, &factor)).collect();
        while inverse.len() < terms {
            let reach = tail.len().min(inverse.len());
            inverse.push(self.0.dot(&tail[tail.len() - reach..], &inverse[inverse.len() - reach..]));
        }
        Some(inverse)
    }
}

/// The product of two polynomials over the integers, with `T^step` for the variable of the second.
pub(crate) fn stretched_product<T: num_traits::NumAssignRef + Clone>(
    a: &[T],
    b: &[T],
    step: usize,
) -> Vec<T> {
    let mut product = vec![T::zero(); a.len() + (b.len() - 1) * step];
    for (j, b) in b.iter().enumerate() {
        product[j * step..].iter_mut().zip(a).for_each(|(sum, a)| *sum += a.clone() * b.clone());
    }
    product
}

#[cfg(test)]
mod tests {
    use super::Univariate;
    use crate::ring::{Zp, backend::Word};

    #[test]
    #[should_panic(expected = "a unit as its leading coefficient")]
    fn division_by_a_non_unit_gives_no_quotient() {
        Univariate(&Zp::<Word>::new(3, 2).unwrap()).div_rem(vec![1, 1, 1], &[1, 3]);
    }
}
