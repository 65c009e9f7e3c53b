//! Dense polynomials in one variable over a field: constant term first, with no zeros at the end.

use crate::ring::{FieldElement, FiniteField, LocalRing, Ring, Row, Sum};

/// The polynomials over `R`. Division needs `R` to be a field.
pub(crate) struct Univariate<'a, R>(pub(crate) &'a R);

type Poly<R> = Vec<<R as Ring>::Element>;

/// The words of a coefficient from which products with one factor are faster together.
const WORTH_A_BATCH: usize = 16;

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

    pub(crate) fn evaluate(&self, a: &[R::Element], point: &R::Element) -> R::Element {
        a.iter().rev().fold(self.0.zero(), |high, c| self.0.add(&self.0.mul(&high, point), c))
    }
}

impl<R: LocalRing> Univariate<'_, R> {
    fn leading_inverse(&self, a: &[R::Element]) -> R::Element {
        a.last().and_then(|c| self.0.inverse(c)).unwrap_or_else(|| self.0.zero())
    }

    pub(crate) fn monic(&self, a: &[R::Element]) -> Poly<R> {
        self.scale(a, &self.leading_inverse(a))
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

    /// The monic greatest common divisor.
    pub(crate) fn gcd(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while b.len() > 1 {
            let rest = self.rem(a, &b);
            (a, b) = (b, rest);
        }
        if b.is_empty() { self.monic(&a) } else { vec![self.0.one()] }
    }

    pub(crate) fn is_separable(&self, a: &[R::Element]) -> bool {
        self.gcd(a, &self.derivative(a)).len() == 1
    }

    pub(crate) fn inverse_modulo(&self, a: &[R::Element], modulus: &[R::Element]) -> Option<Poly<R>> {
        let (mut old, mut new) = ((modulus.to_vec(), Vec::new()), (a.to_vec(), vec![self.0.one()]));
        while new.0.len() > 1 {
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
        let first = self.0.inverse(a.first()?)?;
        let factor = self.0.neg(&first);
        let tail: Poly<R> = a[1..].iter().rev().map(|c| self.0.mul(c, &factor)).collect();
        let mut inverse = vec![first];
        while inverse.len() < terms {
            let reach = tail.len().min(inverse.len());
            inverse.push(self.0.dot(&tail[tail.len() - reach..], &inverse[inverse.len() - reach..]));
        }
        Some(inverse)
    }
}

/// Arithmetic modulo one polynomial, by Barrett's method.
struct Residues<'a> {
    polynomials: Univariate<'a, FiniteField>,
    modulus: Row<FieldElement>,
    /// `1/modulus`, expanded at infinity.
    reciprocal: Row<FieldElement>,
}

impl<'a> Residues<'a> {
    fn new(field: &'a FiniteField, modulus: &[FieldElement]) -> Self {
        let (polynomials, reversed) = (Univariate(field), modulus.iter().rev().cloned().collect::<Vec<_>>());
        let mut series = polynomials.series_inverse(&reversed, modulus.len()).unwrap_or_default();
        series.reverse();
        let reciprocal = Row::new(field, 2 - 2 * modulus.len() as i64, series);
        Self { polynomials, modulus: Row::new(field, 0, modulus.to_vec()), reciprocal }
    }

    fn mul(&self, a: &[FieldElement], b: &[FieldElement]) -> Vec<FieldElement> {
        let (field, degree) = (self.polynomials.0, self.modulus.exponents().end - 1);
        let product = Row::new(field, 0, self.polynomials.mul(a, b));
        let part = |a: &Row<FieldElement>, b: &Row<FieldElement>, window| {
            field.convolve(&[a, b], &[Sum::new(vec![(0, 1)]).within(window)]).remove(0)
        };
        let quotient = part(&product.within(field, &(degree..i64::MAX)), &self.reciprocal, 0..degree + 1);
        self.polynomials
            .dense(product.within(field, &(0..degree)).sub(field, &part(&quotient, &self.modulus, 0..degree)))
    }

    fn pow(&self, a: &[FieldElement], exponent: &num_bigint::BigUint) -> Vec<FieldElement> {
        (0..exponent.bits()).rev().fold(vec![self.polynomials.0.one()], |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, a) } else { square }
        })
    }
}

impl Univariate<'_, FiniteField> {
    fn variable(&self) -> Vec<FieldElement> {
        vec![self.0.zero(), self.0.one()]
    }

    /// For each d in turn, the product of the irreducible factors of degree d of a separable `a`.
    pub(crate) fn distinct_degrees(&self, a: &[FieldElement]) -> Vec<(usize, Vec<FieldElement>)> {
        let (mut rest, mut power, mut parts, mut degree) = (self.monic(a), self.variable(), Vec::new(), 1);
        while rest.len() > 2 * degree {
            power = Residues::new(self.0, &rest).pow(&power, &self.0.order());
            let part = self.gcd(&rest, &self.sub(&power, &self.variable()));
            if part.len() > 1 {
                rest = self.quotient(&rest, &part);
                power = self.rem(power, &rest);
                parts.push((degree, part));
            }
            degree += 1;
        }
        parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        parts
    }

    /// The product of `x − r` over the distinct roots `r` in the field of `a`, which is not zero.
    pub(crate) fn split_part(&self, a: &[FieldElement]) -> Vec<FieldElement> {
        if a.len() <= 2 {
            return self.monic(a);
        }
        self.gcd(
            a,
            &self.sub(&Residues::new(self.0, a).pow(&self.variable(), &self.0.order()), &self.variable()),
        )
    }

    /// A proper factor of a product of distinct irreducibles of one `degree`, after Cantor and Zassenhaus.
    fn proper_factor(&self, a: &[FieldElement], degree: usize) -> Vec<FieldElement> {
        let (field, residues, mut rng) = (self.0, Residues::new(self.0, a), fastrand::Rng::with_seed(1));
        loop {
            let element = self.trimmed((0..2 * degree).map(|_| field.random(&mut rng)).collect());
            let character = if field.characteristic() == 2 {
                let trace = |sum: Vec<FieldElement>, _| self.add(&residues.mul(&sum, &sum), &element);
                (0..field.degree() * degree).fold(Vec::new(), trace)
            } else {
                self.sub(&residues.pow(&element, &(field.order().pow(degree as u32) >> 1)), &[field.one()])
            };
            let factor = self.gcd(a, &character);
            if (2..a.len()).contains(&factor.len()) {
                return factor;
            }
        }
    }

    /// The monic irreducible factors of a separable `a`.
    pub(crate) fn irreducible_factors(&self, a: &[FieldElement]) -> Vec<Vec<FieldElement>> {
        let (mut pending, mut factors) = (self.distinct_degrees(a), Vec::new());
        while let Some((degree, part)) = pending.pop() {
            if part.len() == degree + 1 {
                factors.push(part);
            } else {
                let factor = self.proper_factor(&part, degree);
                pending.extend([(degree, self.quotient(&part, &factor)), (degree, factor)]);
            }
        }
        factors
    }

    /// A root in the field of `a`, which is not zero, if there is one.
    pub(crate) fn root(&self, a: &[FieldElement]) -> Option<FieldElement> {
        let mut split = self.split_part(a);
        while split.len() > 2 {
            split = self.proper_factor(&split, 1);
        }
        (split.len() == 2).then(|| self.0.neg(&split[0]))
    }

    /// The product of the distinct irreducible factors of `a`, which is not zero.
    pub(crate) fn radical(&self, a: &[FieldElement]) -> Vec<FieldElement> {
        let repeated = self.gcd(a, &self.derivative(a));
        if repeated.len() == 1 {
            return self.monic(a);
        } else if repeated.len() == a.len() {
            let step = self.0.characteristic() as usize;
            return self.radical(&a.iter().step_by(step).map(|c| self.0.pth_root(c)).collect::<Vec<_>>());
        }
        let (simple, others) = (self.quotient(a, &repeated), self.radical(&repeated));
        self.monic(&self.mul(&simple, &self.quotient(&others, &self.gcd(&others, &simple))))
    }
}
