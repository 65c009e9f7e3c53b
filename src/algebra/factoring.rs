//! Roots and factors of polynomials over a finite field.

use super::{Finite, LocalRing, Perfect, Random, Row, Sum, Univariate};
use crate::support::{Budget, Error, Pause, Result, Stage, Work};
use num_bigint::BigUint;

/// Each round parts two roots with a chance of at least 4/9, so this many do not fail.
const SPLITTING_ROUNDS: usize = 200;

/// The result of a step whose size is small, or has been priced with the method that takes it.
fn unwatched<T>(step: impl FnOnce(&Pause<'_>) -> Result<T>) -> T {
    step(&|| Ok(())).expect("only the pause can fail")
}

type Endomorphism<'a, E> = dyn Fn(&[E]) -> Vec<E> + 'a;

/// Arithmetic modulo one polynomial, by Barrett's method.
struct Barrett<'a, F: LocalRing> {
    polynomials: Univariate<'a, F>,
    modulus: Row<F::Element>,
    /// `1/modulus`, expanded at infinity.
    reciprocal: Row<F::Element>,
}

impl<'a, F: LocalRing> Barrett<'a, F> {
    fn new(field: &'a F, modulus: &[F::Element]) -> Self {
        let (polynomials, reversed) = (Univariate(field), modulus.iter().rev().cloned().collect::<Vec<_>>());
        let mut series = polynomials.series_inverse(&reversed, modulus.len()).unwrap_or_default();
        series.reverse();
        let reciprocal = Row::new(field, 2 - 2 * modulus.len() as i64, series);
        Self { polynomials, modulus: Row::new(field, 0, modulus.to_vec()), reciprocal }
    }

    fn mul(&self, a: &[F::Element], b: &[F::Element]) -> Vec<F::Element> {
        let (field, degree) = (self.polynomials.0, self.modulus.exponents().end - 1);
        let product = Row::new(field, 0, self.polynomials.mul(a, b));
        let part = |a: &Row<F::Element>, b: &Row<F::Element>, window| {
            field.convolve(&[a, b], &[Sum::new(vec![(0, 1)]).within(window)]).remove(0)
        };
        let quotient = part(&product.within(field, &(degree..i64::MAX)), &self.reciprocal, 0..degree + 1);
        self.polynomials
            .dense(product.within(field, &(0..degree)).sub(field, &part(&quotient, &self.modulus, 0..degree)))
    }

    fn pow(&self, a: &[F::Element], exponent: &BigUint, pause: &Pause<'_>) -> Result<Vec<F::Element>> {
        let Some(top) = exponent.bits().checked_sub(1) else { return Ok(vec![self.polynomials.0.one()]) };
        let degree = self.modulus.exponents().end as usize - 1;
        let start = if a.len() > degree { self.mul(a, &[self.polynomials.0.one()]) } else { a.to_vec() };
        (0..top).rev().try_fold(start, |power, bit| {
            pause()?;
            let square = self.mul(&power, &power);
            Ok(if exponent.bit(bit) { self.mul(&square, a) } else { square })
        })
    }
}

impl<F: LocalRing> Univariate<'_, F> {
    fn variable(&self) -> Vec<F::Element> {
        vec![self.0.zero(), self.0.one()]
    }

    /// Whether the monic `a` is irreducible over a field of this `size`.
    pub(crate) fn is_irreducible(&self, a: &[F::Element], size: u64, budget: &Budget) -> Result<bool> {
        let (quotient, size) = (Barrett::new(self.0, a), size.into());
        self.passes_rabin(a, &|power| unwatched(|pause| quotient.pow(power, &size, pause)), budget)
    }

    /// Rabin's test, given Frobenius modulo `a`: `x` must have exactly as many conjugates modulo each factor as the degree of `a`.
    pub(crate) fn passes_rabin(
        &self,
        a: &[F::Element],
        frobenius: &Endomorphism<'_, F::Element>,
        budget: &Budget,
    ) -> Result<bool> {
        let (variable, degree) = (self.rem(self.variable(), a), a.len() - 1);
        let mut power = variable.clone();
        for i in 1..=degree {
            budget.report(Stage::Model, 0.0)?;
            power = self.trimmed(frobenius(&power));
            if i < degree && degree.is_multiple_of(i) && self.gcd(a, &self.sub(&power, &variable)).len() > 1 {
                return Ok(false);
            }
        }
        Ok(power == variable)
    }
}

impl<F: Finite> Univariate<'_, F> {
    /// For each d in turn, the product of the irreducible factors of degree d of a separable `a`.
    pub(crate) fn distinct_degrees(&self, a: &[F::Element]) -> Vec<(usize, Vec<F::Element>)> {
        unwatched(|pause| self.parts_by_degree(a, pause))
    }

    fn parts_by_degree(&self, a: &[F::Element], pause: &Pause<'_>) -> Result<Vec<(usize, Vec<F::Element>)>> {
        let (mut rest, mut power, mut parts, mut degree) = (self.monic(a), self.variable(), Vec::new(), 1);
        while rest.len() > 2 * degree {
            power = Barrett::new(self.0, &rest).pow(&power, &self.0.cardinality(), pause)?;
            let part = self.gcd(&rest, &self.sub(&power, &self.variable()));
            if part.len() > 1 {
                rest = self.quotient(&rest, &part);
                power = self.rem(power, &rest);
                parts.push((degree, part));
            }
            degree += 1;
        }
        parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        Ok(parts)
    }

    /// The product of `x − r` over the distinct roots `r` in the field of `a`, which is not zero.
    fn split_part(&self, a: &[F::Element], pause: &Pause<'_>) -> Result<Vec<F::Element>> {
        if a.len() <= 2 {
            return Ok(self.monic(a));
        }
        let power = Barrett::new(self.0, a).pow(&self.variable(), &self.0.cardinality(), pause)?;
        Ok(self.gcd(a, &self.sub(&power, &self.variable())))
    }

    /// A polynomial that vanishes at about half of the roots of the modulus: where `element` is a square, or for p = 2
    /// has the trace 0. Its values there lie in the field of this `degree` over `F_p`.
    fn character(
        &self,
        quotient: &Barrett<'_, F>,
        element: &[F::Element],
        degree: usize,
        pause: &Pause<'_>,
    ) -> Result<Vec<F::Element>> {
        match self.0.prime() {
            2 => (1..degree).try_fold(element.to_vec(), |sum, _| {
                pause().map(|()| self.add(&quotient.mul(&sum, &sum), element))
            }),
            p => {
                let power = quotient.pow(element, &(BigUint::from(p).pow(degree as u32) >> 1), pause)?;
                Ok(self.sub(&power, &[self.0.one()]))
            }
        }
    }

    /// A proper factor of a product of distinct irreducibles of one `degree`, after Cantor and Zassenhaus.
    fn proper_factor(&self, a: &[F::Element], degree: usize, pause: &Pause<'_>) -> Result<Vec<F::Element>> {
        let (field, quotient, mut rng) = (self.0, Barrett::new(self.0, a), fastrand::Rng::with_seed(1));
        loop {
            let element = self.trimmed((0..2 * degree).map(|_| field.random(&mut rng)).collect());
            let factor =
                self.gcd(a, &self.character(&quotient, &element, field.absolute_degree() * degree, pause)?);
            if (2..a.len()).contains(&factor.len()) {
                return Ok(factor);
            }
        }
    }

    /// A root of a monic `a` of degree above 1 that splits, and is irreducible over the subfield `F_Q` of this `degree` over `F_p`.
    ///
    /// `combine` gives `Σ w_i·x^(Q^i)` modulo `a`, for a weight `w_i` for each root. As in Berlekamp's algorithm, that
    /// yields traces, whose values lie in `F_Q`. Their characters are multiplied until only one root is no zero of the product.
    pub(crate) fn conjugate_root(
        &self,
        a: &[F::Element],
        combine: &Endomorphism<'_, F::Element>,
        degree: usize,
        pause: &Pause<'_>,
    ) -> Result<F::Element> {
        let (field, quotient, mut rng) = (self.0, Barrett::new(self.0, a), fastrand::Rng::with_seed(1));
        let (roots, mut product, mut shift) = (a.len() - 1, vec![field.one()], field.zero());
        for _ in 0..SPLITTING_ROUNDS {
            let (mut power, mut weights) = (field.random(&mut rng), vec![field.zero(); roots]);
            for i in 0..field.absolute_degree() / degree {
                pause()?;
                field.add_assign(&mut weights[i % roots], &power);
                power = (0..degree).fold(power, |power, _| field.pow(&power, field.prime()));
            }
            // The trace of the round before is a random constant. Without it, roots that differ by a square of F_Q never part.
            let trace = self.add(&combine(&weights), std::slice::from_ref(&shift));
            shift = weights.iter().fold(field.zero(), |sum, weight| field.add(&sum, weight));
            let next = quotient.mul(&product, &self.character(&quotient, &trace, degree, pause)?);
            product = if next.is_empty() { product } else { next };
            // Then it is a multiple of a/(x − root), whose second coefficient shows the root.
            if let Some(leading) = product.get(roots - 1).and_then(|c| field.inverse(c)) {
                let root = field.sub(&field.mul(&product[roots - 2], &leading), &a[roots - 1]);
                if field.is_zero(&self.evaluate(a, &root)) {
                    return Ok(root);
                }
            }
        }
        Err(Error::internal("a polynomial does not split"))
    }

    /// The monic irreducible factors of a separable `a`.
    pub(crate) fn irreducible_factors(&self, a: &[F::Element]) -> Vec<Vec<F::Element>> {
        unwatched(|pause| self.factors(a, pause))
    }

    fn factors(&self, a: &[F::Element], pause: &Pause<'_>) -> Result<Vec<Vec<F::Element>>> {
        let (mut pending, mut factors) = (self.parts_by_degree(a, pause)?, Vec::new());
        while let Some((degree, part)) = pending.pop() {
            if part.len() == degree + 1 {
                factors.push(part);
            } else {
                let factor = self.proper_factor(&part, degree, pause)?;
                pending.extend([(degree, self.quotient(&part, &factor)), (degree, factor)]);
            }
        }
        Ok(factors)
    }

    /// To be called before this many q-th powers modulo a polynomial of this length.
    fn price_powers(&self, length: usize, powers: usize, work: &Work) -> Result<()> {
        /// From this degree on, a product modulo a polynomial is about linear in it.
        const TRANSFORMED: f64 = 16.0;
        let (degree, bits) = (length as f64 - 1.0, self.0.cardinality().bits() as f64);
        let products = if length > 2 {
            powers as f64 * degree * (degree + bits * degree.min(TRANSFORMED)) / 4.0
        } else {
            0.0
        };
        work.spend(products, self.0.absolute_degree())
    }

    /// The distinct monic irreducible factors of any `a` that is not zero.
    pub(crate) fn metered_factors(&self, a: &[F::Element], work: &Work) -> Result<Vec<Vec<F::Element>>> {
        let radical = Perfect::radical(self.0, a, work)?;
        self.price_powers(radical.len(), radical.len() / 2 + 1, work)?;
        self.factors(&radical, &|| work.pause())
    }

    /// [`root`](Self::root), for a search that must pay for it.
    pub(crate) fn metered_root(&self, a: &[F::Element], work: &Work) -> Result<Option<F::Element>> {
        self.price_powers(a.len(), 2, work).and_then(|()| self.root(a, work))
    }

    /// The monic irreducible polynomials, by degree, without end.
    pub(crate) fn irreducibles(&self) -> impl Iterator<Item = Vec<F::Element>> + '_ {
        let size = u64::try_from(self.0.cardinality()).unwrap_or(u64::MAX);
        let of_degree = move |degree: u32| {
            let digits = move |index: u64| {
                std::iter::successors(Some(index), move |rest| Some(rest / size)).take(degree as usize)
            };
            (0..size.saturating_pow(degree)).map(move |index| {
                digits(index).map(|rest| self.0.nth(rest % size)).chain([self.0.one()]).collect()
            })
        };
        (1..).flat_map(of_degree).filter(|a: &Vec<F::Element>| {
            a.len() == 2 || (self.is_separable(a) && self.distinct_degrees(a)[0].0 == a.len() - 1)
        })
    }

    /// A root in the field of `a`, which is not zero, if there is one.
    pub(crate) fn root(&self, a: &[F::Element], work: &Work) -> Result<Option<F::Element>> {
        let pause = || work.pause();
        let mut split = self.split_part(a, &pause)?;
        while split.len() > 2 {
            split = self.proper_factor(&split, 1, &pause)?;
        }
        Ok((split.len() == 2).then(|| self.0.neg(&split[0])))
    }

    /// The product of the distinct irreducible factors of `a`, which is not zero.
    pub(crate) fn radical(&self, a: &[F::Element]) -> Vec<F::Element> {
        let repeated = self.gcd(a, &self.derivative(a));
        if repeated.len() == 1 {
            return self.monic(a);
        } else if repeated.len() == a.len() {
            let step = self.0.prime() as usize;
            return self.radical(&a.iter().step_by(step).map(|c| self.0.pth_root(c)).collect::<Vec<_>>());
        }
        let (simple, others) = (self.quotient(a, &repeated), self.radical(&repeated));
        self.monic(&self.mul(&simple, &self.quotient(&others, &self.gcd(&others, &simple))))
    }
}

impl<F: Finite> Perfect for F {
    fn radical(&self, a: &[F::Element], work: &Work) -> Result<Vec<F::Element>> {
        work.euclid(a.len(), self.absolute_degree()).map(|()| Univariate(self).radical(a))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Ring;
    use crate::ring::FiniteField;

    #[test]
    fn factors_agree_with_trial_division_and_with_gauss() {
        let mut rng = fastrand::Rng::with_seed(8);
        // Gauss's formula gives the number of monic irreducibles up to degree 4.
        for (prime, degree, count) in [(2, 1, 8), (3, 1, 32), (2, 2, 90), (5, 1, 205)] {
            let field = FiniteField::new(prime, degree).unwrap();
            let ring = Univariate(&field);
            let small: Vec<_> = ring.irreducibles().take_while(|f| f.len() <= 5).collect();
            assert_eq!(small.len(), count);
            for _ in 0..40 {
                let chosen: Vec<_> =
                    (0..rng.usize(1..9)).map(|_| &small[rng.usize(..count.min(40))]).collect();
                let product = chosen.iter().fold(vec![field.one()], |product, f| ring.mul(&product, f));
                let found = ring.metered_factors(&product, &Work::default()).unwrap();
                let expected: Vec<_> =
                    small.iter().filter(|f| ring.rem(product.clone(), f).is_empty()).collect();
                assert!(found.len() == expected.len() && found.iter().all(|f| expected.contains(&f)));
                assert_eq!(ring.root(&product, &Work::default()).unwrap().is_some(), expected[0].len() == 2);
            }
        }
    }
}
