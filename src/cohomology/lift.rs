//! The Hensel lift Φ of Frobenius, and its action on the form `dX/f_Y`.

use super::Cohomology;
use super::division::Divider;
use super::evaluation::evaluate;
use super::residues::{PthPowers, jacobian_cofactors};
use crate::coordinate_ring::{CoordinateRing, Element};
use crate::error::{Error, Result};
use crate::hensel;
use crate::laurent::{Laurent, LaurentRing};
use crate::monitor::{Monitor, Stage};
use crate::parallel;
use crate::ring::{AdicRing, Ring, Unramified};
use std::cell::RefCell;

/// How each Newton step solves its linear equation. Both ways give the same cohomology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LiftKind {
    /// Divide by a derivative, for a lift that gains about `pΓ` of support for each digit.
    #[default]
    Small,
    /// The paper's lift, along the fixed direction of the Nullstellensatz cofactors. It is several times larger.
    FixedDirection,
}

pub(super) struct Lift<R: Ring> {
    /// `Φ(X)` and `Φ(Y)`.
    pub(super) images: Vec<Element<R>>,
    /// `X^p` and `Y^p`.
    pub(super) powers: Vec<Element<R>>,
    /// `E` with `Φ*(dX/f_Y) = p·E·ω`, to one digit fewer.
    pub(super) pullback: Element<R>,
}

/// From this precision on, the last step does not divide. Its correction is never squared, so that
/// costs only a few digits' worth of support, and it halves the reciprocal that the other steps need.
const UNDIVIDED_FROM: u32 = 14;

/// Solves `Jx·u + Jy·v = h`, where `Jx` and `Jy` are the derivatives of `f^σ` at the lift.
struct Solver<'a, R: Ring> {
    /// `α` and `β` with `α·Jx + β·Jy = 1`, to `digits` digits.
    cofactors: Vec<Element<R>>,
    digits: u32,
    divider: Option<Divider<'a, R>>,
}

fn truncated<R: AdicRing>(ring: &R, elements: &[R::Element]) -> Vec<R::Element> {
    elements.iter().map(|element| ring.truncate(element)).collect()
}

impl<'a, R: Unramified> Solver<'a, R> {
    /// The solver modulo p, from the Nullstellensatz. It will divide up to `divided` digits, if any.
    fn new(cohomology: &'a Cohomology<R>, powers: &[Element<R>], divided: Option<u32>) -> Result<Self> {
        let (curve, ring) = (&cohomology.curve, &cohomology.functions);
        let residues = curve.chart.coordinate_ring(curve.field(), curve.equation());
        let modulo_p = ring.with_precision(1);
        let pth_powers =
            PthPowers::new(modulo_p.clone(), &modulo_p.truncate(&powers[1]), curve.field().characteristic());
        let (cofactors, divider) = parallel::join(
            cohomology.work(),
            || {
                jacobian_cofactors(curve)
                    .map(|found| pth_powers.of(&found.map(|c| curve.chart.function(&residues, &c))))
            },
            || divided.map(|digits| Divider::new(curve, ring, digits, powers, &pth_powers)).transpose(),
        );
        Ok(Self { cofactors: cofactors?, digits: 0, divider: divider? })
    }

    fn solve_with(
        &self,
        ring: &CoordinateRing<R>,
        cofactors: &[Element<R>],
        h: &Element<R>,
    ) -> Vec<Element<R>> {
        let mut solution = ring.products(&[&cofactors[0], &cofactors[1], h], &[vec![(0, 2)], vec![(1, 2)]]);
        self.divider.iter().for_each(|divider| divider.shrink(ring, &mut solution));
        solution
    }

    /// Brings the solver to the precision of `ring`, by Newton's iteration with this same solver.
    fn refine(&mut self, ring: &CoordinateRing<R>, jacobian: &[Element<R>], divides: bool) -> Result<()> {
        self.divider.iter_mut().filter(|_| divides).for_each(|divider| divider.refine(ring, jacobian));
        let residual =
            |fine: &CoordinateRing<R>, c: &[Element<R>]| {
                let j = truncated(fine, jacobian);
                Ok(vec![fine.sub(
                    &fine.products(&[&c[0], &j[0], &c[1], &j[1]], &[vec![(0, 1), (2, 3)]])[0],
                    &fine.one(),
                )])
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

impl<R: Unramified> Lift<R> {
    /// The ring has at least two digits.
    pub(super) fn new(cohomology: &Cohomology<R>, kind: LiftKind, monitor: &Monitor) -> Result<Self> {
        let (chart, ring) = (&cohomology.curve.chart, &cohomology.functions);
        let (p, total) = (cohomology.curve.field().characteristic(), ring.precision());
        monitor.report(Stage::Nullstellensatz, 0.0)?;
        let powers: Vec<Element<R>> =
            [[1, 0], [0, 1]].map(|g| ring.pow(&ring.monomial(chart.to_strip(g)), p)).into();
        let divided = if total < UNDIVIDED_FROM { total } else { total.div_ceil(2) };
        let solver =
            RefCell::new(Solver::new(cohomology, &powers, (kind == LiftKind::Small).then_some(divided))?);

        let (polynomials, twisted) = (LaurentRing::new(ring.scalars.clone()), &cohomology.twisted);
        let derivatives = [0, 1].map(|variable| polynomials.derivative(twisted, variable));
        let at = |ring: &CoordinateRing<R>, parts: &[Laurent<R::Element, 2>], images: &[Element<R>]| {
            let report = |_| {
                monitor.report(Stage::Lift, 0.6 * (f64::from(ring.precision()) / f64::from(total)).powi(2))
            };
            evaluate(ring, &truncated(&LaurentRing::new(ring.scalars.clone()), parts), images, &report)
        };
        // The solver for a step needs only the digits already known, so it is refined alongside the residual.
        let residual = |fine: &CoordinateRing<R>, images: &[Element<R>]| {
            let (target, solver) = (fine.precision(), &mut *solver.borrow_mut());
            let coarse = fine.with_precision(if target == total { target / 2 } else { target.div_ceil(2) });
            let refine = || match solver.digits < coarse.precision() {
                true => solver.refine(
                    &coarse,
                    &at(&coarse, &derivatives, &truncated(&coarse, images))?,
                    target <= divided,
                ),
                false => Ok(()),
            };
            let (value, refined) =
                parallel::join(cohomology.work(), || at(fine, std::slice::from_ref(twisted), images), refine);
            refined.and(value)
        };
        let solve = |coarse: &CoordinateRing<R>, _: &[Element<R>], error: &[Element<R>]| {
            let solver = solver.borrow();
            Ok(solver.solve_with(coarse, &truncated(coarse, &solver.cofactors), &error[0]))
        };
        let images = hensel::newton(ring, powers.clone(), 1, residual, solve).map_err(blame)?;

        let coarse = ring.with_precision(total - 1);
        let (jacobian, differentials) = parallel::join(
            cohomology.work(),
            || at(&coarse, &derivatives, &truncated(&coarse, &images)),
            || cohomology.derivation.apply(ring, &images),
        );
        monitor.report(Stage::Lift, 0.8)?;
        let pullback = pullback(ring, &solver.into_inner(), &jacobian?, &differentials).map_err(blame)?;
        Ok(Self { images, powers, pullback })
    }
}

/// Here a residual that is too large is no fault of the input.
fn blame(error: Error) -> Error {
    if error.kind() == crate::ErrorKind::Input {
        Error::internal("Newton's iteration does not converge")
    } else {
        error
    }
}

/// `E` from `p·E·Jy = D(ΦX)` and `p·E·Jx = −D(ΦY)`, with cofactors of half the precision.
fn pullback<R: Unramified>(
    whole: &CoordinateRing<R>,
    solver: &Solver<'_, R>,
    jacobian: &[Element<R>],
    derivatives: &[Element<R>],
) -> Result<Element<R>> {
    let (ring, half) = (whole.with_precision(whole.precision() - 1), whole.with_precision(solver.digits));

    let divided = |i: usize| {
        whole.divide_exactly(&derivatives[i], 1).ok_or_else(|| Error::internal("dΦ is no multiple of p"))
    };
    let targets = [ring.neg(&divided(1)?), divided(0)?];
    let combine = |ring: &CoordinateRing<R>, values: &[Element<R>]| {
        let [a, b] = [0, 1].map(|i| ring.truncate(&solver.cofactors[i]));
        ring.products(&[&a, &values[0], &b, &values[1]], &[vec![(0, 1), (2, 3)]])
    };
    let residual = |fine: &CoordinateRing<R>, e: &[Element<R>]| {
        // There is at most one step, so `fine` is the ring of the Jacobian.
        let products = fine.products(&[&jacobian[0], &jacobian[1], &e[0]], &[vec![(0, 2)], vec![(1, 2)]]);
        Ok(products.iter().zip(&targets).map(|(product, target)| fine.sub(product, target)).collect())
    };
    let start = combine(&half, &targets.each_ref().map(|target| half.truncate(target)));
    Ok(hensel::newton(&ring, start, solver.digits, residual, |coarse, _, errors| {
        Ok(combine(coarse, errors))
    })?
    .remove(0))
}
