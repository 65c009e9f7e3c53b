//! Orders of random elements of the Jacobian, where they prove the answer unique: in genus 1 and 2 over a prime field.

pub(crate) mod elliptic;
pub(crate) mod jacobian;

use super::arithmetic::Arithmetic;
use super::cost::{Cost, RESIDENT};
use super::options::Options;
use super::{Method, Offer, Outcome, Reply, Solver, Subject};
use crate::algebra::univariate::Univariate;
use crate::curves::places::rows;
use crate::geometry::polytope::reduced_frame;
use crate::ring::{FiniteField, Ring};
use crate::support::error::{Error, Result};
use crate::support::monitor::Stage;
use crate::support::word::Prime;
use crate::weil::ZetaFunction;

/// From here on, by Mestre's theorem, the curve or its twist has a point that decides.
pub(crate) const SMALLEST_PRIME: u64 = 230;

/// An elliptic curve as `y² = f(x)`.
#[derive(Clone, Debug)]
pub(crate) struct Orders {
    field: FiniteField,
    f: Vec<u64>,
}

impl Solver for Orders {
    fn offer(subject: &Subject<'_>, _: f64) -> Result<Reply<Self>> {
        let (model, field) = (&subject.model, subject.model.field());
        if model.genus() > 1 || field.degree() > 1 || field.characteristic() < SMALLEST_PRIME {
            return Ok(Reply::Instead(Method::Recurrence));
        }
        let narrow = model.draft().in_frame(reduced_frame(model.polygon().vertices()));
        let ring = Univariate(field);
        let discriminant = match &rows(field, narrow.equation())[..] {
            [c, b, a] => ring.sub(&ring.mul(b, b), &ring.scale(&ring.mul(a, c), &field.integer(4))),
            _ => Vec::new(),
        };
        if !(4..=5).contains(&discriminant.len()) || !ring.is_separable(&discriminant) {
            return Ok(Reply::Instead(Method::Recurrence));
        }
        let steps = (field.characteristic() as f64).powf(0.25);
        let cost = Cost { seconds: 1e-5 + 1.5e-6 * steps, preparation: 0.0, bytes: RESIDENT + 40.0 * steps };
        let job = Self { field: field.clone(), f: discriminant.iter().map(|c| c[0]).collect() };
        Ok(Reply::checked(
            Offer { job, model: model.clone(), cost, digits: None },
            Cost::check,
            subject.options,
        ))
    }

    fn run(&self, options: &Options, _: impl Arithmetic) -> Result<Outcome> {
        options.monitor.report(Stage::Polynomial, 0.0)?;
        let prime = self.field.characteristic();
        let trace = elliptic::trace(Prime::new(prime), &self.f)
            .ok_or_else(|| Error::internal("the orders of points leave no trace"))?;
        Ok(Outcome {
            zeta: ZetaFunction::checked(&self.field, vec![1.into(), (-trace).into(), prime.into()])?,
            arithmetic: None,
        })
    }
}
