//! The Hensel lift Φ of Frobenius, and its action on the form `dX/f_Y`.

use super::Cohomology;
use super::evaluation::{Powers, Substitution};
use super::modulo_p::Reduced;
use super::solver::LinearSolver;
use crate::algebra::LaurentRing;
use crate::algebra::hensel::{self, Newton, Step};
use crate::geometry::{CoordinateRing, Element};
use crate::methods::{Context, LiftKind};
use crate::ring::{AdicRing, Ring, WittRing};
use crate::support::{Error, Result, Stage, parallel};
use std::ops::Range;

pub(super) struct Lift<'a, R: Ring> {
    /// The ring in which the lift satisfies the equation.
    pub(super) ring: CoordinateRing<R>,
    /// `Φ(X)` and `Φ(Y)`.
    pub(super) images: Vec<Element<R>>,
    /// `X^p` and `Y^p`.
    pub(super) powers: Vec<Element<R>>,
    /// Whether `Φ(X)` is much shorter than `Φ(Y)`.
    pub(super) short_x: bool,
    solver: LinearSolver<'a, R>,
}

/// From this precision on, a step to the last digit of the cohomology does not divide. Its correction is never
/// squared, so that costs only a few digits' worth of support, and it halves the reciprocal that the other steps need.
const UNDIVIDED_FROM: u32 = 14;

/// From this precision on, a lift that stops before the last digit of the cohomology keeps `Φ(X)` short.
const SHORT_FROM: u32 = 6;

pub(super) fn truncated<R: AdicRing>(ring: &R, elements: &[R::Element]) -> Vec<R::Element> {
    elements.iter().map(|element| ring.truncate(element)).collect()
}

impl<'a, R: WittRing> Lift<'a, R> {
    /// The lift to `total` digits, which are at least two.
    pub(super) fn new(cohomology: &'a Cohomology<R>, total: u32, context: &Context) -> Result<Self> {
        let (chart, ring) = (&cohomology.curve.chart, cohomology.functions.with_precision(total));
        let (p, budget) = (cohomology.curve.field().characteristic(), &context.budget);
        budget.report(Stage::Nullstellensatz, 0.0)?;
        let powers: Vec<Element<R>> =
            [[1, 0], [0, 1]].map(|g| ring.pow(&ring.monomial(chart.to_strip(g)), p)).into();
        let is_squared = total < UNDIVIDED_FROM || total < cohomology.ring().precision();
        let divided = if is_squared { total } else { total.div_ceil(2) };
        let divides = (context.lift == LiftKind::Small).then_some(divided);
        let wants_short = (SHORT_FROM..cohomology.ring().precision()).contains(&total);
        let reduced = Reduced::new(chart, cohomology.ring(), &cohomology.equation);
        let mut solver =
            LinearSolver::new(&reduced, &cohomology.certificate, &ring, &powers, divides, wants_short)?;
        let short_x = solver.divider.as_ref().is_some_and(|divider| divider.prepares);
        let evaluator = cohomology.evaluator(&[], short_x);

        let mut iteration = Newton::new(&ring, powers.clone(), 1);
        while let Some(step) = iteration.next_step() {
            let Step { fine, coarse, .. } = &step;
            let report =
                || budget.report(Stage::Lift, 0.6 * (f64::from(fine.precision()) / f64::from(total)).powi(2));
            let monomials = evaluator.at(fine, &iteration.point, &|_| report())?;
            // The solver needs only the digits already known, so it is refined alongside the residual.
            let refine = || match solver.digits < coarse.precision() {
                true => {
                    solver.refine(coarse, &monomials.evaluate(coarse, JACOBIAN), fine.precision() <= divided)
                }
                false => Ok(()),
            };
            let (residuals, refined) =
                parallel::join(cohomology.work(), || monomials.evaluate(fine, EQUATION), refine);
            drop(monomials);
            refined.map_err(blame).and(report())?;
            let errors = step.errors(residuals).map_err(blame)?;
            iteration
                .correct(&step, solver.solve_with(coarse, &truncated(coarse, &solver.cofactors), &errors[0]));
        }
        let images = iteration.point;
        Ok(Self { ring, images, powers, short_x, solver: LinearSolver { divider: None, ..solver } })
    }

    /// `E` with `Φ*(dX/f_Y) = p·E·ω`, in a `ring` with fewer digits than the lift.
    ///
    /// It solves `E·Jy = D(ΦX)/p` and `E·Jx = −D(ΦY)/p` with cofactors of half the precision. The `slopes` are
    /// `D(ΦX)/p` and `D(ΦY)/p`, and the `powers` those of the images.
    pub(super) fn pullback(
        &self,
        ring: &CoordinateRing<R>,
        slopes: [&Element<R>; 2],
        powers: &Powers<'_, R>,
    ) -> Result<Element<R>> {
        let half = ring.with_precision(self.solver.digits.min(ring.precision()));
        let targets = [ring.neg(&ring.truncate(slopes[1])), ring.truncate(slopes[0])];
        let combine = |ring: &CoordinateRing<R>, values: &[Element<R>]| {
            let [a, b] = [0, 1].map(|i| ring.truncate(&self.solver.cofactors[i]));
            ring.products(&[&a, &values[0], &b, &values[1]], &[vec![(0, 1), (2, 3)]])
        };
        let residual = |fine: &CoordinateRing<R>, e: &[Element<R>]| {
            // There is at most one step, so `fine` is the ring of the targets.
            let jacobian = powers.evaluate(fine, JACOBIAN);
            let products = fine.multiples(&e[0], &[&jacobian[0], &jacobian[1]]);
            Ok(products.iter().zip(&targets).map(|(product, target)| fine.sub(product, target)).collect())
        };
        let start = combine(&half, &truncated(&half, &targets));
        let solve =
            |coarse: &CoordinateRing<R>, _: &[Element<R>], errors: &[Element<R>]| Ok(combine(coarse, errors));
        Ok(hensel::newton(ring, start, half.precision(), residual, solve).map_err(blame)?.remove(0))
    }
}

/// The places of `f^σ` and of its two derivatives in [`Cohomology::evaluator`].
pub(super) const EQUATION: Range<usize> = 0..1;
const JACOBIAN: Range<usize> = 1..3;

impl<R: WittRing> Cohomology<R> {
    /// For `f^σ`, its two derivatives, and some `extra` monomials.
    pub(super) fn evaluator(&self, extra: &[[i64; 2]], short_x: bool) -> Substitution<R> {
        let [along_x, along_y] =
            [0, 1].map(|variable| LaurentRing::new(self.ring().clone()).derivative(&self.twisted, variable));
        Substitution::new(vec![self.twisted.clone(), along_x, along_y], extra, short_x)
    }
}

/// Here a residual that is too large is no fault of the input.
fn blame(error: Error) -> Error {
    if error.kind() == crate::support::error::ErrorKind::Input {
        Error::internal("Newton's iteration does not converge")
    } else {
        error
    }
}
