//! Genus 2 at one large prime: L modulo p from the Hasse–Witt matrix, and the rest from the orders of divisors.

use super::hasse_witt::Source;
use super::samples::Evaluator;
use crate::algebra::laurent::LaurentRing;
use crate::curves::cover::CyclicCover;
use crate::methods::KnownModels;
use crate::methods::arithmetic::Task;
use crate::methods::cost::Cost;
use crate::methods::options::Options;
use crate::methods::orders::jacobian;
use crate::ring::{FiniteField, Operators, Unramified};
use crate::support::error::Result;
use crate::support::monitor::Stage;
use crate::support::word::Modulus;
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;

/// From this prime on it pays. One digit fixes the trace above 64.
const SMALLEST_PRIME: u64 = 1 << 10;

/// The curve `y² = f(x)`.
#[derive(Clone, Debug)]
pub(super) struct OneDigit {
    field: FiniteField,
    f: Vec<u64>,
    evaluator: Evaluator,
    pub(super) cost: Cost,
}

impl OneDigit {
    pub(super) fn new(known: &KnownModels<'_>) -> Result<Option<Self>> {
        let (model, field) = (&known.model, known.model.field());
        if model.genus() != 2 || field.degree() > 1 || field.characteristic() < SMALLEST_PRIME {
            return Ok(None);
        }
        let cover = CyclicCover::recognise(field, model.equation(), &known.options.work())?;
        Ok(cover.filter(|cover| (cover.degree, cover.genus) == (2, 2)).map(|cover| {
            // Each of two fibres has a recurrence as long as the degree.
            let (evaluator, cost) =
                super::cost::one_digit(field, &[(1, cover.branching.len() - 1); 2], known.options);
            Self { field: field.clone(), f: cover.branching.iter().map(|c| c[0]).collect(), evaluator, cost }
        }))
    }
}

pub(super) struct Run<'a>(pub(super) &'a OneDigit, pub(super) &'a Options);

impl Task for Run<'_> {
    /// With the backend. `None` if a fibre is not étale, or the orders do not decide.
    type Output = Option<(ZetaFunction, &'static str)>;

    fn run<R: Unramified>(self, ring: R) -> Result<Self::Output> {
        let Self(OneDigit { field, f, evaluator, .. }, options) = self;
        let (prime, p) = (field.characteristic(), BigInt::from(field.characteristic()));
        let terms = f.iter().zip(0..).map(|(&c, i)| ([i, 0], -BigInt::from(c))).chain([([0, 2], 1.into())]);
        let Some(source) = Source::new(&LaurentRing::new(Operators::default()).polynomial(terms), 2) else {
            return Ok(None);
        };
        let report = |fraction: f64| options.monitor.report(Stage::Recurrence, fraction);
        let Some(modulo) = source.at_one_prime(&ring, prime, *evaluator, &report)? else { return Ok(None) };
        let first = -weil::trace_from_residue(&modulo.trace.into(), &p, &p, 2)?;
        let known = i64::try_from(&first).ok().zip(modulo.determinant);
        let Some(middle) = known.and_then(|(first, residue)| {
            jacobian::middle_coefficient(Modulus::new(prime), f, first, residue)
        }) else {
            return Ok(None);
        };
        Ok(Some((
            ZetaFunction::checked(field, weil::completed(vec![1.into(), first, middle.into()], &p))?,
            ring.backend_name(),
        )))
    }
}
