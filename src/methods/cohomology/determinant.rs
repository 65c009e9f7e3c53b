//! From the matrix of Frobenius to the zeta function.

use super::precision::{forecast, spare};
use super::{Cohomology, Goal, LiftKind, NondegenerateCurve, Proof, Route, thinning};
use crate::methods::{Context, Options, Outcome, Task};
use crate::ring::{Unramified, WittRing, integer_coefficients};
use crate::support::{Error, Result, Stage, parallel};
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;

/// The whole p-adic algorithm, for one goal.
pub(super) struct Attempt<'a> {
    pub(super) curve: &'a NondegenerateCurve,
    pub(super) goal: Goal,
    pub(super) context: &'a Context,
}

impl Task for Attempt<'_> {
    type Output = Proof<Outcome>;

    fn run<R: Unramified>(self, ring: R) -> Result<Proof<Outcome>> {
        let arithmetic = Some((ring.backend_name(), ring.precision()));
        self.zeta(ring)?.and_then(|zeta| Ok(Proof::Proved(Outcome { zeta, arithmetic })))
    }
}

impl Attempt<'_> {
    fn zeta<R: WittRing>(self, ring: R) -> Result<Proof<ZetaFunction>> {
        let (curve, field) = (self.curve, self.curve.field());
        self.context.budget.report(Stage::Basis, 0.0)?;
        let thin =
            self.context.lift == LiftKind::Small && thinning::pays(field.characteristic(), ring.precision());
        let cohomology = Cohomology::lifted(curve, ring, thin)?;
        let frobenius = match cohomology.proved_frobenius(self.goal, self.context)? {
            Proof::Proved(frobenius) => frobenius,
            Proof::Short(missing) => return Ok(Proof::Short(missing)),
        };
        let work = (cohomology.dimension() * field.degree()).pow(2);
        let polynomial = || frobenius.q_power().characteristic_polynomial();
        let (characteristic, boundary) = parallel::join(work, polynomial, || curve.boundary_degrees());
        let mut determinant = integer_coefficients(frobenius.ring(), &characteristic?)?;
        determinant.reverse();
        let modulus = BigInt::from(field.characteristic()).pow(frobenius.precision());
        let l = weil::from_digits(determinant, &modulus, &field.order().into(), curve.genus(), &boundary)?;
        Ok(Proof::Proved(ZetaFunction::checked(field, l)?))
    }
}

impl NondegenerateCurve {
    /// The proved p-adic digits of Frobenius that determine the zeta function.
    pub fn digits_needed(&self) -> u32 {
        weil::digits_needed(self.field(), self.genus())
    }

    /// The zeta function, by cohomology over a ring of the caller's own, such as one fixed in a type.
    ///
    /// Of the options, the lift, the deadline and the progress hook apply. A ring with a few digits more than
    /// [`working_precision`](crate::cohomology::working_precision) advises can be twice as fast.
    ///
    /// # Errors
    /// If the ring has another residue field, or too few digits to prove the result.
    pub fn zeta_over<R: WittRing>(&self, ring: R, options: &Options) -> Result<ZetaFunction> {
        if self.genus() == 0 {
            return ZetaFunction::checked(self.field(), vec![1.into()]);
        }
        let (given, needed, p) = (ring.precision(), self.digits_needed(), self.field().characteristic());
        let context = &options.start();
        for route in [Route::Quick, Route::Tight] {
            let goal = Goal { digits: needed, route };
            if route == Route::Quick && given + spare(p, needed) < forecast(&self.chart, p, goal) {
                continue;
            } else if let Proof::Proved(zeta) = (Attempt { curve: self, goal, context }).zeta(ring.clone())? {
                return Ok(zeta);
            }
        }
        let advised = crate::methods::cohomology::working_precision(self, needed).max(given + 1);
        Err(Error::limit(format!("the ring has {given} digits, and this curve needs about {advised}")))
    }
}
