//! Newton's iteration in these rings, first on words and then on the whole backend, and the modulus that it finds.

use super::{Element, Pause, Solver, Tables, Teichmuller, lifted};
use crate::algebra::hensel;
use crate::ring::{AdicRing, FiniteField, LocalRing, Ring, Row, Unramified, Word, Zp};
use crate::support::{Error, Result};
use num_traits::ToPrimitive;
use std::sync::Arc;

/// The image over another ring of an element whose coefficients fit in a word.
pub(super) fn carried<R: Unramified, S: Ring>(a: &Element<R>, own: &R, other: &S) -> Element<S> {
    let small = |c: &R::Element| other.integer(own.coordinates(c)[0].to_i64().unwrap_or(0));
    Row::new(other, a.offset, a.coefficients().iter().map(small).collect())
}

/// The state of Newton's iteration. It starts on words, where the many early steps are cheap.
pub(crate) struct Approximation<R: Ring> {
    pub(crate) point: Element<R>,
    /// The digits of the point that are right.
    pub(crate) known: u32,
    /// The inverse of the latest slope, and its digits.
    reciprocal: Option<(Element<R>, u32)>,
}

impl<R: Unramified> Approximation<R> {
    pub(crate) fn new(point: Element<R>) -> Self {
        Self { point, known: 1, reciprocal: None }
    }

    /// The inverse of the slope at the point, from that of the step before.
    pub(crate) fn invert(&mut self, ring: &Teichmuller<R>, slope: &Element<R>) -> Result<Element<R>> {
        let inverse = match self.reciprocal.take() {
            Some((inverse, known)) => hensel::inverse(ring, slope, ring.truncate(&inverse), known)?,
            None => ring.inverse(slope).ok_or_else(|| Error::internal("a slope is no unit"))?,
        };
        self.reciprocal = Some((inverse.clone(), ring.precision()));
        Ok(inverse)
    }

    pub(crate) fn carried<S: Ring>(&self, own: &R, other: &S) -> Approximation<S> {
        let reciprocal =
            self.reciprocal.as_ref().map(|(inverse, known)| (carried(inverse, own, other), *known));
        Approximation { point: carried(&self.point, own, other), known: self.known, reciprocal }
    }
}

impl<R: Unramified> Teichmuller<R> {
    /// The ring over all of `base`, with σ right to `digits` digits.
    pub(crate) fn new(
        base: &R,
        field: &FiniteField,
        digits: u32,
        solver: &Solver,
        pause: Pause<'_>,
    ) -> Result<Self> {
        let words = solver.words_towards(digits);
        let start = Approximation::new(lifted(&words, &field.modulus()[..field.degree()]));
        let rough = Teichmuller::lift_modulus(&words, field, start, solver, pause)?;
        let carried = rough.carried(&words, base);
        let tail = Self::lift_modulus(&base.with_precision(digits), field, carried, solver, pause)?;
        Ok(Self::with_tail(base, field, tail.point))
    }

    /// The tail of the modulus to the precision of `base`.
    ///
    /// It solves `M(X^p) = 0` modulo `M`. A change `δ` of `M` changes that by `σ(δ) − p·X^(p−1)·σ(M′)/M′·δ`.
    fn lift_modulus(
        base: &R,
        field: &FiniteField,
        mut tail: Approximation<R>,
        solver: &Solver,
        pause: Pause<'_>,
    ) -> Result<Approximation<R>> {
        let p = field.characteristic() as i64;
        while let Some(target) =
            hensel::halves(base.precision()).take_while(|&digits| digits > tail.known).last()
        {
            let scalars = base.with_precision(target);
            let fine = Self::with_tail(&scalars, field, tail.point.map(&scalars, |_, c| scalars.truncate(c)));
            let coarse = fine.with_precision(target - tail.known);
            let error = fine
                .divide_exactly(&fine.frobenius(&fine.modulus()), tail.known)
                .ok_or_else(|| Error::internal("a modulus does not lift"))?;
            let slope = coarse.slope();
            let ratio = coarse.mul(&coarse.frobenius(&slope), &tail.invert(&coarse, &slope)?);
            let factor = coarse.times(&coarse.reduced(ratio.shifted(p - 1)), -p);
            let change = solver.solve(&coarse, &factor, &error, pause)?;
            (tail.point, tail.known) =
                (fine.sub(&fine.tables.tail, &fine.shift_up(&change, tail.known)), target);
        }
        Ok(tail)
    }

    /// The same ring over `words`, which has no more digits.
    pub(crate) fn on_words(&self, words: &Zp<Word>) -> Teichmuller<Zp<Word>> {
        let own = self.with_precision(words.precision());
        let (Tables { tail, reciprocal, strides }, carry) = (&*own.tables, |a| carried(a, &own.base, words));
        let tables = Arc::new(Tables {
            tail: carry(tail),
            reciprocal: carry(reciprocal),
            strides: strides.iter().map(carry).collect(),
        });
        Teichmuller { base: words.clone(), field: self.field.clone(), finest: tables.clone(), tables }
    }
}
