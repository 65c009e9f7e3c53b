//! The equations of a curve over a number field modulo one prime, and their plan if they keep the genus.

use super::Plan;
use crate::curves::{Curve, RationalCurve, global};
use crate::methods::{Context, Found, KnownModels, Wanted};
use crate::number_field::Prime;
use crate::support::{Error, ErrorKind, Result};
use num_bigint::BigInt;
use std::cmp::Ordering;

/// Equations modulo a prime.
pub(crate) enum Reduced<'a> {
    Good(Box<GoodReduction<'a>>),
    /// They have this smaller genus.
    GenusDrops(usize),
    /// They are no absolutely irreducible curve, for this reason.
    NoCurve(Error),
}

/// A reduction that has the full genus.
pub(crate) struct GoodReduction<'a> {
    curve: Curve,
    known: KnownModels<'a>,
}

impl<'a> Reduced<'a> {
    /// The standard model if that is new and good, and else the given equations.
    pub(crate) fn at(curve: &RationalCurve, prime: &Prime, context: &'a Context) -> Result<Self> {
        if let Some(model) = curve.standard(&context.work())?.filter(|model| model.is_new)
            && let good @ Self::Good(_) =
                Self::judged(global::reduced(&model.equation, prime), curve.genus(), context)?
        {
            return Ok(good);
        }
        Self::judged(curve.reduced(prime, &context.work()), curve.genus(), context)
    }

    fn judged(reduced: Result<Curve>, genus: usize, context: &'a Context) -> Result<Self> {
        match reduced.and_then(|curve| Ok((KnownModels::new(&curve, context)?, curve))) {
            Err(error) if error.kind() == ErrorKind::Curve => Ok(Self::NoCurve(error)),
            Err(error) => Err(error),
            Ok((known, curve)) => match known.model.genus().cmp(&genus) {
                Ordering::Less => Ok(Self::GenusDrops(known.model.genus())),
                Ordering::Equal => Ok(Self::Good(Box::new(GoodReduction { curve, known }))),
                Ordering::Greater => Err(Error::internal("the genus rises at a prime")),
            },
        }
    }
}

impl GoodReduction<'_> {
    pub(crate) fn into_curve(self) -> Curve {
        self.curve
    }

    pub(super) fn plan(mut self, wanted: Wanted) -> Result<Plan> {
        let context = self.known.context;
        self.known.wanted = wanted;
        Plan::of_known(&self.curve, self.known, context)
    }

    pub(crate) fn solve(self, wanted: Wanted) -> Result<Found> {
        let plan = self.plan(wanted)?;
        if wanted == Wanted::Factor {
            return Ok(Found::Zeta(plan.execute()?.zeta));
        }
        plan.context.announce(plan.method());
        plan.offer.job.as_ref().map_or(Ok(BigInt::ZERO), |job| job.trace(&plan.context)).map(Found::Trace)
    }
}
