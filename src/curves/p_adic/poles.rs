//! Hermite's reduction: takes the poles of a form off the affine part of a model, by an exact form.

use super::change::Function;
use super::field::Exact;
use super::ideal::PrincipalIdeal;
use super::search::LiftedModel;
use crate::algebra::{Univariate, minus, plus};
use crate::curves::Setting;
use crate::geometry::{CoordinateRing, Element};
use crate::number_field::NumberField;
use crate::ring::Ring;
use crate::support::{Error, Result, Work};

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
        let numbers = f.terms().chain(g.terms()).map(|term| term.1);
        self.model.field.spend(products / chart.rank() as f64, numbers, self.work)?;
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

    /// `None` if the form has a residue on the chart.
    ///
    /// A primitive of `A·ω/H` has at most the poles of `1/H`. So this solves `A·H ≡ H·D(U) − U·D(H)` modulo `H²`, for a
    /// function `U` modulo `H`.
    pub(super) fn regularised(&self, g: &Function) -> Result<Option<Regularised>> {
        let (chart, field, ring) = (&self.model.reduction.chart, &self.model.field, &self.ring);
        let raise =
            if chart.setting == Setting::Plane { g.above.lowest().map(|low| (-low).max(0)) } else { [0, 0] };
        let (above, denominator) =
            (self.import(&g.above.shifted(plus(raise, self.unit())))?, g.below.shifted(raise));
        let finished = |regular: &Element<NumberField>, u: &Exact| {
            let regular = self.export(regular).shifted(self.unit().map(|c| -c));
            Ok(Some(Regularised { regular, primitive: Function::new(field, u, &denominator, self.work)? }))
        };
        if denominator == field.polynomials().one() {
            return finished(&above, &Exact::default());
        }
        let below = self.import(&denominator)?;
        if ring.is_zero(&below) {
            return Err(Error::input("the denominator is 0 on the curve"));
        }
        let products = (ring.terms(&below).count() * ring.rank()).pow(2) as f64;
        field.spend(products, ring.terms(&below).map(|term| term.1), self.work)?;
        let monomials = PrincipalIdeal::new(self.model, ring, &below, self.work)?.quotient_basis();
        let (square, slope) = (
            PrincipalIdeal::new(self.model, ring, &ring.mul(&below, &below), self.work)?,
            self.derivative(&below),
        );
        let image = |&m: &[i64; 2]| {
            let u = ring.monomial(m);
            self.work
                .pause()
                .map(|()| ring.sub(&ring.mul(&below, &self.derivative(&u)), &ring.mul(&u, &slope)))
        };
        let sides =
            monomials.iter().map(image).chain([Ok(ring.mul(&above, &below))]).collect::<Result<Vec<_>>>()?;
        let (mut quotients, remainders) = square.divide(sides)?;

        let relations = field.relations(&remainders, self.work)?;
        let Some(relation) = relations.iter().find(|line| !field.exact.is_zero(&line[monomials.len()]))
        else {
            return Ok(None);
        };
        let weights =
            Univariate(&field.exact).scale(relation, &field.inverse(&relation[monomials.len()], self.work)?);
        for (quotient, weight) in quotients.iter_mut().zip(&weights) {
            field.spend(ring.terms(quotient).count() as f64, [weight], self.work)?;
            *quotient = ring.map(quotient, &|_, c| field.exact.mul(c, weight));
        }
        let weighted = monomials.into_iter().zip(&weights);
        let u = weighted.map(|(m, weight)| (chart.to_generators(m), field.exact.neg(weight)));
        let regular = quotients.iter().fold(ring.zero(), |sum, term| ring.add(&sum, term));
        finished(&regular, &field.polynomials().polynomial(u))
    }
}
