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
use crate::ring::{AdicRing, Ring, Unramified};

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

impl<R: Unramified> Solver<'_, R> {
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

    /// Brings the cofactors to the precision of `ring`, by Newton's iteration with this same solver.
    fn refine(&mut self, ring: &CoordinateRing<R>, jacobian: &[Element<R>]) -> Result<()> {
        let residual = |fine: &CoordinateRing<R>, c: &[Element<R>]| {
            let (jx, jy) = (fine.truncate(&jacobian[0]), fine.truncate(&jacobian[1]));
            Ok(vec![
                fine.sub(&fine.products(&[&c[0], &jx, &c[1], &jy], &[vec![(0, 1), (2, 3)]])[0], &fine.one()),
            ])
        };
        let start = std::mem::take(&mut self.cofactors);
        self.cofactors = hensel::newton(ring, start, self.digits, residual, |coarse, c, e| {
            Ok(self.solve_with(coarse, c, &e[0]))
        })?;
        self.digits = ring.precision();
        Ok(())
    }
}

impl<R: Unramified> Lift<R> {
    /// The ring has at least two digits.
    pub(super) fn new(cohomology: &Cohomology<R>, kind: LiftKind, monitor: &Monitor) -> Result<Self> {
        let (curve, ring) = (&cohomology.curve, &cohomology.functions);
        let (chart, p, total) = (&curve.chart, curve.field().characteristic(), ring.precision());
        monitor.report(Stage::Nullstellensatz, 0.0)?;
        let residues = chart.coordinate_ring(curve.field(), curve.equation());
        let cofactors = jacobian_cofactors(curve)?.map(|cofactor| chart.function(&residues, &cofactor));

        monitor.report(Stage::Lift, 0.0)?;
        let powers: Vec<Element<R>> =
            [[1, 0], [0, 1]].map(|g| ring.pow(&ring.monomial(chart.to_strip(g)), p)).into();
        let modulo_p = ring.with_precision(1);
        let pth_powers = PthPowers::new(modulo_p.clone(), &modulo_p.truncate(&powers[1]), p);
        let divided = if total < UNDIVIDED_FROM { total } else { total.div_ceil(2) };
        let divider = (kind == LiftKind::Small)
            .then(|| Divider::new(curve, ring, divided, &powers, &pth_powers))
            .transpose()?;
        let mut solver = Solver { cofactors: pth_powers.of(&cofactors), digits: 0, divider };

        let (polynomials, twisted) = (LaurentRing::new(ring.scalars.clone()), cohomology.twisted_equation());
        let system = [polynomials.derivative(&twisted, 0), polynomials.derivative(&twisted, 1), twisted];
        let at = |ring: &CoordinateRing<R>, parts: &[Laurent<R::Element, 2>], images: &[Element<R>]| {
            let report = |_| {
                monitor.report(Stage::Lift, 0.6 * (f64::from(ring.precision()) / f64::from(total)).powi(2))
            };
            let coarse = LaurentRing::new(ring.scalars.clone());
            evaluate(
                ring,
                &parts.iter().map(|part| coarse.truncate(part)).collect::<Vec<_>>(),
                images,
                &report,
            )
        };
        let target = std::cell::Cell::new(0);
        let residual = |fine: &CoordinateRing<R>, images: &[Element<R>]| {
            target.set(fine.precision());
            at(fine, &system[2..], images)
        };
        let solve = |coarse: &CoordinateRing<R>, images: &[Element<R>], error: &[Element<R>]| {
            let divides = target.get() <= divided;
            if solver.digits < coarse.precision() {
                let jacobian = at(coarse, &system[..2], images)?;
                solver
                    .divider
                    .iter_mut()
                    .filter(|_| divides)
                    .for_each(|divider| divider.refine(coarse, &jacobian));
                solver.refine(coarse, &jacobian)?;
            }
            solver.divider.take_if(|_| !divides);
            let cofactors: Vec<Element<R>> = solver.cofactors.iter().map(|c| coarse.truncate(c)).collect();
            Ok(solver.solve_with(coarse, &cofactors, &error[0]))
        };
        let images = hensel::newton(ring, powers.clone(), 1, residual, solve).map_err(blame)?;

        let coarse = ring.with_precision(total - 1);
        let jacobian = at(
            &coarse,
            &system[..2],
            &images.iter().map(|image| coarse.truncate(image)).collect::<Vec<_>>(),
        )?;
        monitor.report(Stage::Lift, 0.8)?;
        let pullback = pullback(cohomology, &solver, &jacobian, &images).map_err(blame)?;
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
    cohomology: &Cohomology<R>,
    solver: &Solver<'_, R>,
    jacobian: &[Element<R>],
    images: &[Element<R>],
) -> Result<Element<R>> {
    let whole = &cohomology.functions;
    let (ring, half) = (whole.with_precision(whole.precision() - 1), whole.with_precision(solver.digits));
    let derivatives = cohomology.derivation.apply(whole, images);
    let divided = |i: usize| {
        whole.divide_exactly(&derivatives[i], 1).ok_or_else(|| Error::internal("dΦ is no multiple of p"))
    };
    let targets = [ring.neg(&divided(1)?), divided(0)?];
    let combine = |ring: &CoordinateRing<R>, values: &[Element<R>]| {
        let [a, b] = [0, 1].map(|i| ring.truncate(&solver.cofactors[i]));
        ring.products(&[&a, &values[0], &b, &values[1]], &[vec![(0, 1), (2, 3)]])
    };
    let residual = |fine: &CoordinateRing<R>, e: &[Element<R>]| {
        let [jx, jy] = [0, 1].map(|i| fine.truncate(&jacobian[i]));
        let products = fine.products(&[&jx, &jy, &e[0]], &[vec![(0, 2)], vec![(1, 2)]]);
        Ok(products
            .iter()
            .zip(&targets)
            .map(|(product, target)| fine.sub(product, &fine.truncate(target)))
            .collect())
    };
    let start = combine(&half, &targets.each_ref().map(|target| half.truncate(target)));
    Ok(hensel::newton(&ring, start, solver.digits, residual, |coarse, _, errors| {
        Ok(combine(coarse, errors))
    })?
    .remove(0))
}
