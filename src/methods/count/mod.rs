//! Counting the points over the first `g` extensions. It shares no arithmetic with the p-adic methods.

mod logarithms;
mod points;

use super::arithmetic::Arithmetic;
use super::cost::Cost;
use super::options::Options;
use super::{Outcome, Reply, Solver, Subject};
use crate::curves::Model;
use crate::geometry::polytope::reduced_frame;
use crate::support::error::{Error, Result};
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;

/// Counting keeps two tables with an entry for each element of the largest field.
const LARGEST_FIELD: f64 = (1u64 << 26) as f64;

#[derive(Clone, Debug)]
pub(crate) struct Count(Model);

fn cost(model: &Model, size: f64, extensions: usize) -> Cost {
    let (bottom, top) = model.polygon().extent(reduced_frame(model.polygon().vertices()).0[1]);
    let (degree, terms) = ((top - bottom) as f64, model.equation().terms().len() as f64);
    let fibre = 6.0 * terms + if degree > 2.0 { 5.0 * size.log2() * degree * degree } else { 10.0 };
    let slowdown = if size > 1e6 { 4.0 } else { 1.0 };
    Cost { seconds: 1e-9 * slowdown * size * (30.0 + fibre / extensions as f64), bytes: 12.0 * size + 12e6 }
}

impl Solver for Count {
    fn offer(subject: &Subject<'_>, _: f64) -> Result<Reply<Self>> {
        let (model, field) = (&subject.model, subject.model.field());
        let extensions = if subject.only_trace { 1 } else { model.genus() };
        let degree = field.degree() * extensions;
        let size = (field.characteristic() as f64).powf(degree as f64);
        if size > LARGEST_FIELD {
            let prime = field.characteristic();
            return Ok(Reply::Unfit(format!(
                "counting needs the field of {prime}^{degree} elements, past the limit of 2^26"
            )));
        }
        Ok(Reply::offer(
            Self(model.clone()),
            model.clone(),
            cost(model, size, extensions).check_memory(subject.options)?,
            None,
        ))
    }

    fn trace(&self, options: &Options) -> Result<BigInt> {
        let q = BigInt::from(self.0.field().order());
        let trace = &q + 1u32 - points::count(&self.0, 1, &options.monitor)?;
        weil::trace_from_residue(&trace, &(&q * &q * 8u32), &q, self.0.genus())
    }

    fn run(&self, options: &Options, _: impl Arithmetic) -> Result<Outcome> {
        let (model, q) = (&self.0, BigInt::from(self.0.field().order()));
        let power_sum = |k: usize| Ok(q.pow(k as u32) + 1u32 - points::count(model, k, &options.monitor)?);
        let sums = (1..=model.genus()).map(power_sum).collect::<std::result::Result<Vec<BigInt>, Error>>()?;
        let zeta = ZetaFunction::checked(model.field(), weil::completed(weil::from_power_sums(&sums)?, &q))?;
        Ok(Outcome { zeta, arithmetic: None })
    }
}
