//! Division by one function on the affine part of a model, with a remainder that depends only on the class.

use super::search::LiftedModel;
use crate::algebra::Lines;
use crate::geometry::{CoordinateRing, Element};
use crate::number_field::{Number, NumberField};
use crate::ring::Ring;
use crate::support::{Result, Work};
use std::collections::BTreeMap;

/// A function, and beside it a cofactor that follows each step.
type Pair = [Element<NumberField>; 2];

/// The multiples of a function, as a module over the polynomials in `x`, in the weak Popov form of Mulders and Storjohann:
/// the highest term of each generator lies in a row of its own.
pub(super) struct PrincipalIdeal<'a> {
    model: &'a LiftedModel,
    ring: &'a CoordinateRing<NumberField>,
    /// By that row: the term's exponent of `x`, and the generator with its cofactor. The term has the coefficient 1.
    pivots: BTreeMap<i64, (i64, Pair)>,
    work: &'a Work,
}

impl<'a> PrincipalIdeal<'a> {
    /// For a regular function that is not 0.
    pub(super) fn new(
        model: &'a LiftedModel,
        ring: &'a CoordinateRing<NumberField>,
        function: &Element<NumberField>,
        work: &'a Work,
    ) -> Result<Self> {
        let mut ideal = Self { model, ring, pivots: BTreeMap::new(), work };
        for row in ring.strip.clone() {
            let cofactor = ring.monomial([ideal.first(row), row]);
            let multiple = ring.mul(function, &cofactor);
            let shift = if ideal.is_torus() { -multiple.exponents().start } else { 0 };
            let mut pair = [multiple, cofactor].map(|part| part.shifted(shift));
            while let Some(([i, l], c)) = ideal.highest(&pair[0], &|_| true) {
                if ideal.pivots.get(&l).is_some_and(|pivot| pivot.0 <= i) {
                    pair = ideal.cancel(&pair, [i, l], &c)?;
                    continue;
                }
                let monic = ideal.scaled(&pair, &model.field.inverse(&c, work)?)?;
                let Some((_, displaced)) = ideal.pivots.insert(l, (i, monic)) else { break };
                pair = displaced;
            }
        }
        Ok(ideal)
    }

    fn is_torus(&self) -> bool {
        self.model.reduction.chart.first_regular(0).is_none()
    }

    /// The least exponent of `x` that a row of the module has.
    fn first(&self, row: i64) -> i64 {
        self.model.reduction.chart.first_regular(row).unwrap_or(0)
    }

    /// Of the terms that are `wanted`, that with the highest pole over `x = ∞`.
    fn highest(
        &self,
        a: &Element<NumberField>,
        wanted: &dyn Fn([i64; 2]) -> bool,
    ) -> Option<([i64; 2], Number)> {
        let edge = self.model.reduction.chart.removed().next()?;
        let terms = self.ring.terms(a).filter(|term| !self.ring.scalars.is_zero(term.1) && wanted(term.0));
        terms.max_by_key(|term| (edge.pole(term.0), term.0[1])).map(|(m, c)| (m, c.clone()))
    }

    fn scaled(&self, pair: &Pair, factor: &Number) -> Result<Pair> {
        let numbers = || pair.iter().flat_map(|part| self.ring.terms(part)).map(|term| term.1);
        self.model.field.spend(numbers().count() as f64, numbers().chain([factor]), self.work)?;
        Ok(pair.each_ref().map(|part| self.ring.map(part, &|_, c| self.ring.scalars.mul(c, factor))))
    }

    /// Takes a term away, by a multiple of the generator of its row.
    fn cancel(&self, pair: &Pair, [i, row]: [i64; 2], c: &Number) -> Result<Pair> {
        let (exponent, pivot) = &self.pivots[&row];
        let step = self.scaled(pivot, c)?.map(|part| part.shifted(i - exponent));
        Ok([0, 1].map(|part| self.ring.sub(&pair[part], &step[part])))
    }

    /// Monomials that span the functions modulo the ideal. In the plane they are a basis.
    pub(super) fn quotient_basis(&self) -> Vec<[i64; 2]> {
        let below = |(&row, pivot): (&i64, &(i64, Pair))| (self.first(row)..pivot.0).map(move |i| [i, row]);
        self.pivots.iter().flat_map(below).collect()
    }

    /// The quotients and the remainders of some functions. A combination of them lies in the ideal just if that of their
    /// remainders is 0, and its quotient is then that of theirs.
    pub(super) fn divide(
        &self,
        functions: Vec<Element<NumberField>>,
    ) -> Result<(Vec<Element<NumberField>>, Lines<NumberField>)> {
        let (basis, mut quotients, mut remainders) = (self.quotient_basis(), Vec::new(), Vec::new());
        // On the torus x is a unit, and this power of it takes a multiple into the module.
        let lowest = functions.iter().map(|a| a.exponents().start).fold(0, i64::min);
        let shift = if self.is_torus() { basis.len() as i64 - lowest } else { 0 };
        for function in functions {
            let mut pair = [function.shifted(shift), self.ring.zero()];
            while let Some((m, c)) = self.highest(&pair[0], &|[i, row]| self.pivots[&row].0 <= i) {
                pair = self.cancel(&pair, m, &c)?;
            }
            remainders.push(basis.iter().map(|&m| self.ring.coefficient(&pair[0], m)).collect());
            quotients.push(self.ring.neg(&pair[1]).shifted(-shift));
        }
        Ok((quotients, remainders))
    }
}
