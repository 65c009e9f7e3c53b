//! `Z_q/p^N` on the Teichmüller modulus, where σ sends the generator to its p-th power and so costs a few products.
//!
//! Lifting then takes time near `n·N`, by Harley's method.

mod lifting;
mod solver;

pub(crate) use lifting::Approximation;
pub(crate) use solver::Solver;

use super::{AdicRing, FieldElement, FiniteField, LocalRing, Ring, Row, Sum, Unramified};
use crate::algebra::{Univariate, hensel};
use crate::support::{EVERYTHING, Result};
use std::sync::Arc;

/// A polynomial in the generator.
pub(crate) type Element<R> = Row<<R as Ring>::Element>;
/// Called often, with the digits that a solver is about to find. An error ends the work.
pub(crate) type Pause<'a> = &'a dyn Fn(u32) -> Result<()>;

/// What reduction modulo `M` and σ need.
#[derive(Debug)]
struct Tables<E> {
    /// `M − X^n`.
    tail: Row<E>,
    /// The quotient of `X^(2n + p)` by `M`.
    reciprocal: Row<E>,
    /// σ of the first power in each [block](Teichmuller::blocks) but the first.
    strides: Vec<Row<E>>,
}

/// The polynomials over `R = Z_p/p^N`, modulo a lift `M` of the field's modulus. σ is right as far as `M` is Teichmüller's.
#[derive(Clone, Debug)]
pub(crate) struct Teichmuller<R: Ring> {
    pub(crate) base: R,
    field: FiniteField,
    tables: Arc<Tables<R::Element>>,
    /// The tables at the precision that the ring was built with.
    finest: Arc<Tables<R::Element>>,
}

impl<R: Unramified> Teichmuller<R> {
    fn with_tail(base: &R, field: &FiniteField, tail: Element<R>) -> Self {
        let (n, p) = (field.degree() as i64, field.characteristic() as i64);
        let mut reversed = vec![base.one()];
        reversed.extend((0..n).rev().map(|i| tail.get(i).cloned().unwrap_or_else(|| base.zero())));
        let mut reciprocal =
            Univariate(base).series_inverse(&reversed, (n + p + 1) as usize).unwrap_or_default();
        reciprocal.reverse();
        let tables =
            Arc::new(Tables { tail, reciprocal: Row::new(base, 0, reciprocal), strides: Vec::new() });
        let ring = Self { base: base.clone(), field: field.clone(), finest: tables.clone(), tables };
        let (mut strides, mut power) = (Vec::new(), ring.one());
        for block in ring.blocks().iter().filter(|block| block.end <= n) {
            power = ring.reduced(power.shifted(p * (block.end - block.start)));
            strides.push(power.clone());
        }
        let tables = Arc::new(Tables {
            strides,
            tail: ring.tables.tail.clone(),
            reciprocal: ring.tables.reciprocal.clone(),
        });
        Self { finest: tables.clone(), tables, ..ring }
    }

    fn degree(&self) -> i64 {
        self.field.degree() as i64
    }

    fn modulus(&self) -> Element<R> {
        self.add(&self.tables.tail, &self.one().shifted(self.degree()))
    }

    /// `M′`.
    fn slope(&self) -> Element<R> {
        self.modulus().map(&self.base, |i, c| self.base.times(c, i)).shifted(-1)
    }

    /// The exponents up to `n`, in pieces whose images under σ are short enough to reduce.
    fn blocks(&self) -> Vec<std::ops::Range<i64>> {
        let (n, p) = (self.degree(), self.field.characteristic() as i64);
        let (first, length) = (2 * n / p + 1, n / p + 1);
        std::iter::once(0..first)
            .chain((first..=n).step_by(length as usize).map(|start| start..start + length))
            .collect()
    }

    fn product(&self, a: &Element<R>, b: &Element<R>, window: std::ops::Range<i64>) -> Element<R> {
        self.base.convolve(&[a, b], &[Sum::new(vec![(0, 1)]).within(window)]).remove(0)
    }

    /// Barrett's reduction, up to the degree `2n + p`.
    fn reduced(&self, a: Element<R>) -> Element<R> {
        let (n, shift) = (self.degree(), 2 * self.degree() + self.field.characteristic() as i64);
        if a.exponents().end <= n {
            return a;
        }
        let high = a.within(&self.base, &(n..EVERYTHING.end));
        let reciprocal =
            self.tables.reciprocal.within(&self.base, &(shift + 1 - a.exponents().end..EVERYTHING.end));
        let quotient = self.product(&high, &reciprocal, shift..EVERYTHING.end).shifted(-shift);
        a.within(&self.base, &(0..n)).sub(&self.base, &self.product(&quotient, &self.tables.tail, 0..n))
    }

    /// The sum of some products, with one reduction, and of `rest`.
    fn combined(&self, pairs: &[(&Element<R>, &Element<R>)], rest: Element<R>) -> Element<R> {
        let factors: Vec<&Element<R>> = pairs.iter().flat_map(|pair| [pair.0, pair.1]).collect();
        let sum = Sum::new((0..pairs.len()).map(|i| (2 * i, 2 * i + 1)).collect());
        self.reduced(if pairs.is_empty() {
            rest
        } else {
            rest.add(&self.base, &self.base.convolve(&factors, &[sum])[0])
        })
    }

    /// `σ(a) + factor·a`.
    fn twisted(&self, a: &Element<R>, factor: &Element<R>) -> Element<R> {
        let (p, mut parts) = (self.field.characteristic() as i64, Vec::new());
        for block in self.blocks() {
            let mut spread = vec![self.base.zero(); (p * (block.end - block.start - 1) + 1) as usize];
            for (slot, i) in spread.iter_mut().step_by(p as usize).zip(block) {
                a.get(i).into_iter().for_each(|c| slot.clone_from(c));
            }
            parts.push(Row::new(&self.base, 0, spread));
        }
        let first = parts.remove(0);
        let own = (!factor.is_empty()).then_some((factor, a));
        let pairs: Vec<_> = parts.iter().zip(&self.tables.strides).chain(own).collect();
        self.combined(&pairs, first)
    }

    /// σ.
    pub(crate) fn frobenius(&self, a: &Element<R>) -> Element<R> {
        self.twisted(a, &Row::default())
    }

    pub(crate) fn lift(&self, a: &FieldElement) -> Element<R> {
        lifted(&self.base, a)
    }

    /// The traces of the first `n` powers of the generator: the series of `M′/M` at infinity.
    pub(crate) fn traces(&self) -> Vec<R::Element> {
        let (n, top) = (self.degree(), 2 * self.degree() + self.field.characteristic() as i64);
        let series = self.product(&self.slope(), &self.tables.reciprocal, top - n..top);
        (1..=n).map(|i| series.get(top - i).cloned().unwrap_or_else(|| self.base.zero())).collect()
    }

    /// The trace of `a`, from those [`traces`](Self::traces) at this precision or a finer one.
    pub(crate) fn trace(&self, a: &Element<R>, traces: &[R::Element]) -> R::Element {
        let traces: Vec<R::Element> =
            traces[a.offset as usize..].iter().map(|c| self.base.truncate(c)).collect();
        self.base.dot(a.coefficients(), &traces)
    }
}

fn lifted<R: Ring>(base: &R, digits: &[u64]) -> Element<R> {
    Row::new(base, 0, digits.iter().map(|&digit| base.integer(digit as i64)).collect())
}

impl<R: Unramified> Ring for Teichmuller<R> {
    type Element = Element<R>;

    fn integer(&self, value: i64) -> Element<R> {
        Row::new(&self.base, 0, vec![self.base.integer(value)])
    }

    fn add(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        a.clone().add(&self.base, b)
    }

    fn sub(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        a.sub(&self.base, b)
    }

    fn mul(&self, a: &Element<R>, b: &Element<R>) -> Element<R> {
        let sum = Sum::new(vec![(0, usize::from(!std::ptr::eq(a, b)))]);
        self.reduced(self.base.convolve(&[a, b][..=sum.terms[0].1], std::slice::from_ref(&sum)).remove(0))
    }

    fn dot(&self, a: &[Element<R>], b: &[Element<R>]) -> Element<R> {
        self.combined(&a.iter().zip(b).collect::<Vec<_>>(), Row::default())
    }

    fn times(&self, a: &Element<R>, factor: i64) -> Element<R> {
        let factor = self.base.integer(factor);
        a.map(&self.base, |_, c| self.base.mul(c, &factor))
    }
}

impl<R: Unramified> LocalRing for Teichmuller<R> {
    fn inverse(&self, a: &Element<R>) -> Option<Element<R>> {
        let digits: Vec<u64> =
            (0..self.degree()).map(|i| a.get(i).map_or(0, |c| self.base.residue(c)[0])).collect();
        hensel::inverse(self, a, self.lift(&self.field.inverse(&self.field.element(&digits))?), 1).ok()
    }
}

impl<R: Unramified> AdicRing for Teichmuller<R> {
    fn precision(&self) -> u32 {
        self.base.precision()
    }

    fn with_precision(&self, digits: u32) -> Self {
        let ring = Self { base: self.base.with_precision(digits), ..self.clone() };
        let Tables { tail, reciprocal, strides } = &*self.finest;
        let strides = strides.iter().map(|stride| ring.truncate(stride)).collect();
        Self {
            tables: Arc::new(Tables {
                tail: ring.truncate(tail),
                reciprocal: ring.truncate(reciprocal),
                strides,
            }),
            ..ring
        }
    }

    fn truncate(&self, a: &Element<R>) -> Element<R> {
        a.map(&self.base, |_, c| self.base.truncate(c))
    }

    fn valuation(&self, a: &Element<R>) -> u32 {
        a.coefficients().iter().map(|c| self.base.valuation(c)).min().unwrap_or(self.precision())
    }

    fn shift_up(&self, a: &Element<R>, digits: u32) -> Element<R> {
        a.map(&self.base, |_, c| self.base.shift_up(c, digits))
    }

    fn shift_down(&self, a: &Element<R>, digits: u32) -> Element<R> {
        a.map(&self.base, |_, c| self.base.shift_down(c, digits))
    }

    fn divide_exactly(&self, a: &Element<R>, digits: u32) -> Option<Element<R>> {
        let quotients = a.coefficients().iter().map(|c| self.base.divide_exactly(c, digits));
        Some(Row::new(&self.base, a.offset, quotients.collect::<Option<_>>()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::backend::Big;
    use crate::ring::{Random, Zq};

    #[test]
    fn the_generator_is_a_root_of_unity_and_sigma_an_automorphism() {
        let mut rng = fastrand::Rng::with_seed(2);
        for (p, n, digits) in [(2, 2, 9), (2, 17, 150), (3, 8, 90), (5, 3, 40), (13, 2, 20), (13, 29, 41)] {
            let field = FiniteField::new(p, n).unwrap();
            let (base, solver) = (
                Zq::<Big>::new(&FiniteField::new(p, 1).unwrap(), digits).unwrap(),
                Solver::new(&field).unwrap(),
            );
            let ring = Teichmuller::new(&base, &field, digits, &solver, &|_| Ok(())).unwrap();
            let generator = ring.lift(&field.generator());
            assert_eq!((0..n).fold(generator.clone(), |power, _| ring.pow(&power, p)), generator);
            let [a, b] = [0; 2].map(|_| ring.pow(&ring.lift(&field.random(&mut rng)), 1000));
            assert_eq!(ring.frobenius(&ring.mul(&a, &b)), ring.mul(&ring.frobenius(&a), &ring.frobenius(&b)));
            let conjugates = std::iter::successors(Some(a.clone()), |a| Some(ring.frobenius(a))).take(n);
            assert_eq!(
                conjugates.fold(ring.zero(), |sum, a| ring.add(&sum, &a)),
                Row::new(&base, 0, vec![ring.trace(&a, &ring.traces())])
            );
            let factor = ring.times(&a, p as i64);
            for solver in [solver, Solver::with_dense_digits(&field, None).unwrap()] {
                assert_eq!(ring.twisted(&solver.solve(&ring, &factor, &b, &|_| Ok(())).unwrap(), &factor), b);
            }
        }
    }
}
