//! Hermite's reduction: takes the poles of a form off the affine part of a model, by an exact form.

use super::change::Function;
use super::field::Exact;
use super::search::LiftedModel;
use crate::algebra::crout;
use crate::algebra::laurent::{minus, plus};
use crate::algebra::matrix::Lines;
use crate::algebra::univariate::Univariate;
use crate::curves::chart::Setting;
use crate::geometry::coordinate_ring::{self, CoordinateRing, Element, reciprocal};
use crate::ring::number_field::{Number, NumberField};
use crate::ring::{Ring, Row};
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use crate::support::work::Work;

/// A form as `regular·dX/F_Y + d(primitive)`, where `regular` has no pole on the chart, and is in normal form.
#[derive(Clone, Debug)]
pub(crate) struct Regularised {
    pub(crate) regular: Exact,
    pub(crate) primitive: Function,
}

/// The coordinate ring of a model, over the number field.
pub(super) struct Affine<'a> {
    model: &'a LiftedModel,
    pub(super) ring: CoordinateRing<NumberField>,
    work: &'a Work,
}

impl<'a> Affine<'a> {
    pub(super) fn new(model: &'a LiftedModel, work: &'a Work) -> Result<Self> {
        let (chart, f) = (&model.reduction.chart, &model.changed.equation);
        let products = (chart.rank() * f.terms().len()) as f64 * chart.polygon.volume() as f64;
        model.field.spend(products, f.terms().map(|term| term.1), work)?;
        Ok(Self { model, ring: chart.coordinate_ring(&model.field.exact, f), work })
    }

    /// `g·dX/F_Y` is `g` times this monomial times the chart's ω.
    fn unit(&self) -> [i64; 2] {
        minus([1, 1], self.model.reduction.chart.centre)
    }

    fn import(&self, g: &Exact) -> Result<Element<NumberField>> {
        let (chart, f) = (&self.model.reduction.chart, &self.model.changed.equation);
        let in_strip = g.moved(|exponent| chart.to_strip(exponent));
        let [width, height] =
            minus(in_strip.highest(), in_strip.lowest().map(|low| low.min(0))).map(|size| size as f64);
        // Each power of y past the strip lengthens the rows, and their numbers.
        let products = (width + 1.0 + height * height * chart.polygon.volume() as f64)
            * (1.0 + height)
            * f.terms().len() as f64;
        self.model.field.spend(
            products / chart.rank() as f64,
            f.terms().chain(g.terms()).map(|term| term.1),
            self.work,
        )?;
        Ok(self.ring.function(&in_strip))
    }

    fn export(&self, a: &Element<NumberField>) -> Exact {
        self.ring.polynomial(a).moved(|exponent| self.model.reduction.chart.to_generators(exponent))
    }

    /// The `g` of the form `m·ω`, for a monomial `m` of the strip.
    pub(super) fn form_of(&self, m: [i64; 2]) -> [i64; 2] {
        minus(self.model.reduction.chart.to_generators(m), self.unit())
    }

    /// `D(a)`, where `da = D(a)·ω`.
    fn derivative(&self, a: &Element<NumberField>) -> Element<NumberField> {
        let (field, a) = (&self.model.field, self.ring.polynomial(a));
        let (ring, [of_x, of_y]) = (
            field.polynomials(),
            self.model.reduction.chart.derivation(&field.exact, &self.model.changed.equation),
        );
        self.ring
            .function(&ring.dot(&[0, 1].map(|variable| ring.log_derivative(&a, variable)), &[of_x, of_y]))
    }

    /// The form as `A/B` times ω, where `A` is regular on the chart and `B` is a polynomial in `x`.
    fn over_x(&self, g: &Function) -> Result<(Element<NumberField>, Vec<Number>)> {
        let (chart, field, ring) = (&self.model.reduction.chart, &self.model.field, &self.ring);
        let raise =
            if chart.setting == Setting::Plane { g.above.lowest().map(|low| (-low).max(0)) } else { [0, 0] };
        let (above, below) =
            (self.import(&g.above.shifted(plus(raise, self.unit())))?, g.below.shifted(raise));
        if below == field.polynomials().one() {
            return Ok((above, vec![field.exact.one()]));
        }
        let below = self.import(&below)?;
        let degree =
            ring.rank() as f64 * (below.exponents().count() + chart.polygon.volume() / ring.rank()) as f64;
        let numbers = || ring.terms(&below).chain(self.model.changed.equation.terms()).map(|term| term.1);
        field
            .spend(degree.powi(3), numbers(), self.work)
            .and_then(|()| field.spend_inverting(degree as usize, numbers(), self.work))?;
        let (inverse, norm) =
            reciprocal(ring, &below).ok_or_else(|| Error::input("its denominator is 0 on the curve"))?;
        let above = ring.mul(&above, &inverse).shifted(-norm.offset);
        let rows = above.rows.iter().zip(ring.strip.clone()).filter(|row| !row.0.is_empty());
        let pole = rows.filter_map(|(row, l)| Some(chart.first_regular(l)? - row.offset)).fold(0, i64::max);
        Ok((above.shifted(pole), [&vec![field.exact.zero(); pole as usize], norm.coefficients()].concat()))
    }

    /// `None` if the form has a residue on the chart.
    ///
    /// A primitive of `A·ω/B` has at most the poles of `1/B`. So this solves `A·B ≡ B·D(U) − U·D(B)` modulo `B²`, for a
    /// function `U` modulo `B`.
    pub(super) fn regularised(&self, g: &Function) -> Result<Option<Regularised>> {
        let (chart, field, ring) = (&self.model.reduction.chart, &self.model.field, &self.ring);
        let (exact, (above, norm)) = (&field.exact, self.over_x(g)?);
        let below = ring.of_row(Row::new(exact, 0, norm.clone()));
        let first = |l: i64| chart.first_regular(l).unwrap_or(0);
        let monomials: Vec<[i64; 2]> = ring
            .strip
            .clone()
            .flat_map(|l| (0..norm.len() as i64 - 1).map(move |i| [first(l) + i, l]))
            .gather();
        field.spend((monomials.len() as f64).powi(3), &norm, self.work)?;
        field.spend_inverting(
            monomials.len(),
            self.model.changed.equation.terms().map(|term| term.1),
            self.work,
        )?;

        let slope = self.derivative(&below);
        let image =
            |u: &Element<NumberField>| ring.sub(&ring.mul(&below, &self.derivative(u)), &ring.mul(u, &slope));
        let mut sides: Vec<_> = monomials.iter().map(|&m| image(&ring.monomial(m))).gather();
        sides.push(ring.mul(&above, &below));

        // On the torus x is a unit, so any power of it may clear the rows.
        let lowest = sides.iter().map(|side| side.exponents().start).fold(0, i64::min);
        let (polynomials, start) = (Univariate(exact), |l: i64| chart.first_regular(l).unwrap_or(lowest));
        let square = polynomials.mul(&norm, &norm);
        let divided = |a: &Element<NumberField>| -> Vec<_> {
            let rows = a.rows.iter().zip(ring.strip.clone());
            rows.map(|(row, l)| {
                polynomials.div_rem(polynomials.dense(row.clone().shifted(-start(l))), &square)
            })
            .gather()
        };
        let padded = |rest: Vec<Number>| {
            rest.into_iter().chain(std::iter::repeat(exact.zero())).take(square.len() - 1)
        };
        let remainders = |side| {
            self.work.pause().map(|()| divided(side).into_iter().flat_map(|parts| padded(parts.1)).gather())
        };
        let columns: Lines<NumberField> = sides.iter().map(remainders).gather::<Result<_>>()?;
        let Some(mut weights) = crout::express(exact, &columns, monomials.len(), 0) else { return Ok(None) };

        let u = ring.function(&field.polynomials().polynomial(monomials.into_iter().zip(weights.remove(0))));
        let quotients =
            divided(&ring.sub(&ring.mul(&above, &below), &image(&u))).into_iter().zip(ring.strip.clone());
        let regular = coordinate_ring::Function {
            rows: quotients.map(|(parts, l)| Row::new(exact, start(l), parts.0)).gather(),
        };
        Ok(Some(Regularised {
            regular: self.export(&regular).shifted(self.unit().map(|c| -c)),
            primitive: Function::new(field, &self.export(&u), &self.export(&below), self.work)?,
        }))
    }
}
