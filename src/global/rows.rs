//! The row of a curve at a rational prime: by its equations as they stand, or the true factor.

use crate::curves::RationalCurve;
use crate::local::{FactorKind, LocalFactor};
use crate::methods::{Context, Found, Shortcut, Wanted};
use crate::number_field::Prime;
use crate::plan::reduction::Reduced;
use crate::support::Result;
use crate::weil::ZetaFunction;
use num_bigint::BigInt;

/// What the rows of a range hold. By default that is the whole factor, where the equations give it as they stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RowOptions {
    pub(crate) wanted: Wanted,
    pub(crate) has_bad_primes: bool,
}

impl RowOptions {
    /// Only the trace of each factor, which is much cheaper from genus 3 on.
    #[must_use]
    pub fn traces(self) -> Self {
        Self { wanted: Wanted::Trace, ..self }
    }

    /// The true factor at bad primes too. Every row is then an [`EulerFactor::Local`].
    #[must_use]
    pub fn bad_primes(self) -> Self {
        Self { has_bad_primes: true, ..self }
    }

    pub(crate) fn of_flags(only_traces: bool, has_bad_primes: bool) -> Self {
        Self { wanted: if only_traces { Wanted::Trace } else { Wanted::Factor }, has_bad_primes }
    }
}

/// What a [`RationalCurve`](crate::RationalCurve) gives at one prime.
///
/// Only `Good`, `Trace` and `Local` are statements about the curve. The others are about this equation: a better model
/// over the rationals may still have good reduction there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EulerFactor {
    /// The reduction has the full genus, so its L-polynomial is the Euler factor.
    Good(ZetaFunction),
    /// The reduction has this smaller genus.
    GenusDrops(usize),
    /// The reduction is no absolutely irreducible curve, for this reason.
    NoModel(String),
    /// The reduction has the full genus, and only its trace `p + 1 − #C(F_p)` was asked for.
    Trace(BigInt),
    /// The curve's true factor. Every row of a curve over a number field is one.
    Local(Box<LocalFactor>),
}

impl EulerFactor {
    pub(super) fn new(
        curve: &RationalCurve,
        p: u64,
        rows: RowOptions,
        shortcut: &Shortcut<'_>,
        context: &Context,
    ) -> Result<Self> {
        if rows.has_bad_primes || curve.field_degree() > 1 {
            return Ok(Self::Local(Box::new(LocalFactor::new(curve, p, rows.wanted, shortcut, context)?)));
        }
        let prime = &Prime::above(curve.field(), p, &context.work())?[0];
        let found = match shortcut(prime)? {
            Some(found) => found,
            None => match Reduced::at(curve, prime, context)? {
                Reduced::Good(good) => good.solve(rows.wanted)?,
                Reduced::GenusDrops(genus) => return Ok(Self::GenusDrops(genus)),
                Reduced::NoCurve(reason) => return Ok(Self::NoModel(reason.to_string())),
            },
        };
        Ok(match found {
            Found::Trace(trace) => Self::Trace(trace),
            Found::Zeta(zeta) => Self::Good(zeta),
        })
    }

    /// What is known at the prime.
    pub fn kind(&self) -> FactorKind {
        match self {
            Self::Good(_) | Self::Trace(_) => FactorKind::Good,
            Self::GenusDrops(_) => FactorKind::GenusDrops,
            Self::NoModel(_) => FactorKind::NoModel,
            Self::Local(local) => local.kind(),
        }
    }

    /// The name of that kind.
    pub fn status(&self) -> &'static str {
        self.kind().name()
    }

    /// The trace of Frobenius, where it is known.
    pub fn trace(&self) -> Option<BigInt> {
        match self {
            Self::Good(zeta) => Some(zeta.trace()),
            Self::Trace(trace) => Some(trace.clone()),
            Self::Local(local) => local.trace(),
            Self::GenusDrops(_) | Self::NoModel(_) => None,
        }
    }
}
