//! Frobenius on forms of the caller's own, and its exact parts. `docs/frobenius.md` proves the precision.

use super::lift::Lift;
use super::spanning::Spanning;
use super::sweep::Forms;
use super::{Cohomology, Goal, Proof, Route, precision};
use crate::algebra::{Bivariate, matrix};
use crate::geometry::Element;
use crate::methods::Context;
use crate::methods::rebase::{Frame, Rebased};
use crate::ring::{AdicRing, Ring, Row, WittRing, integer_coefficients};
use crate::support::{Result, ensure};
use crate::weil;
use num_bigint::BigInt;
use std::collections::BTreeSet;

/// A lift `Φ`, and for each form the function `h` with `Φ*ω_j = Σ M_ij·ω_i + dh`, times `p^scale`.
pub(crate) struct Primitives<R: Ring> {
    pub(crate) lift: [Bivariate<R>; 2],
    pub(crate) functions: Vec<Bivariate<R>>,
    pub(crate) scale: u32,
}

impl<R: WittRing> Cohomology<R> {
    /// Forms `g·dX/f_Y`, over the chart's ω.
    fn of_numerators(&self, forms: &[Bivariate<R>]) -> Result<Vec<Element<R>>> {
        forms.iter().map(|g| self.import(&g.shifted([1, 1]), self.curve.chart.centre)).collect()
    }

    /// The matrix on independent forms `g·dX/f_Y` whose span Frobenius preserves, to the digits of the goal.
    pub(crate) fn frobenius_on(
        &self,
        forms: &[Bivariate<R>],
        goal: Goal,
        context: &Context,
    ) -> Result<Proof<Rebased<R>>> {
        let (ring, field) = (self.ring(), self.curve.field());
        let numerators = self.of_numerators(forms)?;
        let classes = self.reducer.classes(&self.functions, Forms::new(&numerators), &context.budget)?;
        let known = (ring.precision() + classes.scale).saturating_sub(classes.loss);
        let Some(frame) = Frame::new(ring, &classes.coordinates, known) else {
            return Ok(Proof::Short(ring.precision()));
        };
        let on_lattice = Goal { digits: frame.needs(goal.digits), ..goal };
        let forecast = precision::forecast(&self.curve.chart, field.characteristic(), on_lattice);
        if let missing @ 1.. = frame.lacks(goal.digits).max(forecast.saturating_sub(ring.precision())) {
            return Ok(Proof::Short(missing));
        }
        let frobenius = match self.proved_frobenius(on_lattice, context)? {
            Proof::Proved(frobenius) => frobenius,
            Proof::Short(missing) => return Ok(Proof::Short(missing)),
        };
        let mut determinant =
            integer_coefficients(frobenius.ring(), &frobenius.q_power().characteristic_polynomial()?)?;
        determinant.reverse();
        let modulus = BigInt::from(field.characteristic()).pow(frobenius.precision());
        let boundary = self.curve.boundary_degrees();
        let l =
            weil::from_digits(determinant, &modulus, &field.order().into(), self.curve.genus(), &boundary)?;
        if frobenius.precision() >= self.curve.digits_needed() {
            weil::ZetaFunction::checked(field, l)?;
        }
        frame.rebase(&matrix::transposed(frobenius.rows()), frobenius.precision(), goal.digits)
    }

    /// The exact parts that go with that `matrix`, to `wanted` digits.
    pub(crate) fn primitives(
        &self,
        forms: &[Bivariate<R>],
        matrix: &Rebased<R>,
        wanted: u32,
        context: &Context,
    ) -> Result<Proof<Primitives<R>>> {
        let (ring, scalars, budget) = (&self.functions, self.ring(), &context.budget);
        let (total, forms, own_scale) =
            (scalars.precision(), self.of_numerators(forms)?, matrix.matrix.scale);
        let monomials: BTreeSet<[i64; 2]> =
            forms.iter().flat_map(|form| ring.polynomial(form).support()).collect();
        let spanning = Spanning {
            route: Route::Tight,
            monomials: monomials.into_iter().collect(),
            weights: Vec::new(),
            index: 0,
            loss: 0,
        };
        let lift = Lift::new(self, total, context)?;
        let prime = self.curve.field().characteristic();
        let tail = precision::tail_loss(&self.curve.chart, &lift, prime, total, &spanning);
        let images = self.images(&lift, &spanning, budget)?;

        let constant = |c: &R::Element| ring.of_row(Row::new(scalars, 0, vec![c.clone()]));
        let combination = |weights: &[R::Element], terms: &[Element<R>]| {
            ring.dot(&weights.iter().map(constant).collect::<Vec<_>>(), terms)
        };
        let (mut parts, mut loss) = (Vec::new(), tail);
        for (form, column) in forms.iter().zip(&matrix.matrix.columns) {
            let weights = scalars
                .sigma(&spanning.monomials.iter().map(|&m| ring.coefficient(form, m)).collect::<Vec<_>>());
            let image = ring.shift_up(&combination(&weights, &images), 1 + own_scale);
            let difference = ring.sub(&image, &combination(column, &forms));
            let (classes, part) = self.reducer.with_exact_part(ring, &difference, budget)?;
            loss = loss.max(classes.loss);
            parts.push((part, classes));
        }
        // The matrix has its own error, on forms whose poles are lower than those of the images.
        let known = total.min(matrix.digits + own_scale).saturating_sub(loss);
        if let missing @ 1.. = (wanted + own_scale).saturating_sub(known) {
            return Ok(Proof::Short(missing));
        }
        let is_zero = |classes: &super::Classes<R>| {
            classes.coordinates[0].iter().all(|c| scalars.valuation(c) >= known + classes.scale)
        };
        let are_exact = parts.iter().all(|part| is_zero(&part.1));
        ensure(are_exact, "the image of a form differs from its class by no exact form")?;
        let scale = parts.iter().map(|part| part.1.scale).max().unwrap_or(0);
        let functions = parts
            .iter()
            .map(|(part, classes)| self.export(&ring.shift_up(part, scale - classes.scale), [0, 0]));
        let lift = [0, 1].map(|i| self.export(&lift.images[i], [0, 0]));
        Ok(Proof::Proved(Primitives { lift, functions: functions.collect(), scale: scale + own_scale }))
    }
}
