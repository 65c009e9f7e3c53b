//! The linear equation of each Newton step in the lift of Frobenius.

use super::division::Divider;
use super::lift::truncated;
use super::modulo_p::{Certificate, PthPowers, Reduced};
use crate::algebra::hensel;
use crate::geometry::{CoordinateRing, Element};
use crate::ring::{AdicRing, Finite, Ring, WittRing};
use crate::support::{Result, parallel};

/// Solves `Jx·u + Jy·v = h`, where `Jx` and `Jy` are the derivatives of `f^σ` at the lift.
pub(super) struct LinearSolver<'a, R: Ring> {
    /// `α` and `β` with `α·Jx + β·Jy = 1`, to `digits` digits.
    pub(super) cofactors: Vec<Element<R>>,
    pub(super) digits: u32,
    pub(super) divider: Option<Divider<'a, R>>,
}

impl<'a, R: WittRing> LinearSolver<'a, R> {
    /// The solver modulo p, from the Nullstellensatz. It will divide up to `divided` digits, if any.
    pub(super) fn new(
        curve: &Reduced<'a, R::ResidueField>,
        certificate: &Certificate<R>,
        ring: &CoordinateRing<R>,
        powers: &[Element<R>],
        divided: Option<u32>,
        short_x: bool,
    ) -> Result<Self> {
        let reduced = curve.chart.coordinate_ring(&curve.field, &curve.equation);
        let modulo_p = ring.with_precision(1);
        let pth_powers =
            PthPowers::new(modulo_p.clone(), &modulo_p.truncate(&powers[1]), curve.field.prime());
        let (cofactors, divider) = parallel::join(
            (curve.chart.size() as usize).saturating_mul(curve.field.prime() as usize)
                * 40
                * ring.scalars.weight(),
            || {
                certificate
                    .of(&modulo_p.scalars, curve)
                    .map(|found| pth_powers.of(&found.each_ref().map(|c| curve.chart.function(&reduced, c))))
            },
            || {
                divided
                    .map(|digits| Divider::new(curve, ring, digits, short_x, powers, &pth_powers))
                    .transpose()
            },
        );
        Ok(Self { cofactors: cofactors?, digits: 0, divider: divider? })
    }

    pub(super) fn solve_with(
        &self,
        ring: &CoordinateRing<R>,
        cofactors: &[Element<R>],
        h: &Element<R>,
    ) -> Vec<Element<R>> {
        let mut solution = ring.multiples(h, &[&cofactors[0], &cofactors[1]]);
        self.divider.iter().for_each(|divider| divider.shrink(ring, &mut solution));
        solution
    }

    /// Brings the solver to the precision of `ring`, by Newton's iteration with this same solver.
    pub(super) fn refine(
        &mut self,
        ring: &CoordinateRing<R>,
        jacobian: &[Element<R>],
        divides: bool,
    ) -> Result<()> {
        self.divider.iter_mut().filter(|_| divides).for_each(|divider| divider.refine(ring, jacobian));
        let residual = |fine: &CoordinateRing<R>, c: &[Element<R>]| {
            let j = truncated(fine, jacobian);
            let sums = fine.products(&[&c[0], &j[0], &c[1], &j[1]], &[vec![(0, 1), (2, 3)]]);
            Ok(vec![fine.sub(&sums[0], &fine.one())])
        };
        let start = std::mem::take(&mut self.cofactors);
        self.cofactors = hensel::newton(ring, start, self.digits, residual, |coarse, c, e| {
            Ok(self.solve_with(coarse, c, &e[0]))
        })?;
        self.digits = ring.precision();
        self.divider.take_if(|_| !divides);
        Ok(())
    }
}
