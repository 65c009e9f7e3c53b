//! The images of monomial forms under Frobenius. `docs/precision.md` proves the formulas.

use super::evaluation::{Substitution, multiples};
use super::lift::{EQUATION, Lift, truncated};
use super::spanning::Spanning;
use super::{Cohomology, Route};
use crate::algebra::{hensel, minus, plus};
use crate::geometry::{CoordinateRing, Element};
use crate::ring::{AdicRing, Ring, WittRing};
use crate::support::{Budget, Error, Result, Stage, parallel};
use std::collections::{BTreeMap, BTreeSet};

type Report<'a> = dyn Fn(f64) -> Result<()> + Sync + 'a;

impl<R: WittRing> Cohomology<R> {
    /// The image of each form, over `p·ω` and up to an exact form.
    pub(super) fn images(
        &self,
        lift: &Lift<'_, R>,
        forms: &Spanning<R>,
        budget: &Budget,
    ) -> Result<Vec<Element<R>>> {
        // Every image is a multiple of p, so the products need one digit fewer.
        let whole = &self.functions;
        let (ring, report) =
            (whole.with_precision(whole.precision() - 1), |done| budget.report(Stage::Forms, done));
        report(0.0)?;
        match forms.route {
            Route::Quick => self.of_differentials(&ring, lift, &forms.monomials, &report),
            Route::Tight => self.of_multiples_of_omega(&ring, lift, &forms.monomials, &report),
        }
    }

    /// `D(image)/p`, to `digits` digits.
    fn slope(&self, image: &Element<R>, digits: u32) -> Result<Element<R>> {
        let ring = self.functions.with_precision(digits + 1);
        let derivative = self.derivation.apply(&ring, &[ring.truncate(image)]);
        ring.divide_exactly(&derivative[0], 1).ok_or_else(|| Error::internal("dΦ is no multiple of p"))
    }

    /// `Φ*(m·ω)/(p·ω)` for each monomial `m` of the strip. Here `m·ω = (m·c/XY)·dX/f_Y`.
    fn of_multiples_of_omega(
        &self,
        ring: &CoordinateRing<R>,
        lift: &Lift<'_, R>,
        monomials: &[[i64; 2]],
        report: &Report<'_>,
    ) -> Result<Vec<Element<R>>> {
        let (chart, images, evaluator) =
            (&self.curve.chart, truncated(ring, &lift.images), self.evaluator(&[], false));
        let slopes = || [0, 1].map(|i| self.slope(&lift.images[i], ring.precision()));
        let (powers, [along_x, along_y]) =
            parallel::join(self.work(), || evaluator.at(ring, &images, &|_| report(0.0)), slopes);
        let seed = lift.pullback(ring, [&along_x?, &along_y?], &powers?)?;
        let wanted: Vec<[i64; 2]> =
            monomials.iter().map(|&m| minus(plus(chart.to_generators(m), chart.centre), [1, 1])).collect();
        multiples(ring, &images, seed, &wanted, report)
    }

    /// `Φ*(m·dX)/(p·ω)` for each monomial `m` in the generators, from a lift with half the digits.
    ///
    /// With `Φ` that lift, the image is `m(Φ)·dΦX − m_Y(Φ)·f^σ(Φ)·p·E·ω`, up to an exact form.
    fn of_differentials(
        &self,
        ring: &CoordinateRing<R>,
        lift: &Lift<'_, R>,
        monomials: &[[i64; 2]],
        report: &Report<'_>,
    ) -> Result<Vec<Element<R>>> {
        let (known, images) = (lift.ring.precision(), truncated(ring, &lift.images));
        let rows: BTreeSet<i64> = monomials.iter().map(|m| m[1]).collect();
        let heights: Vec<[i64; 2]> = rows.range(2..).map(|j| [0, j - 1]).collect();
        let missing = ring.precision().saturating_sub(known);
        let evaluator = if missing > 0 {
            self.evaluator(&heights, lift.short_x)
        } else {
            Substitution::new(Vec::new(), &heights, false)
        };
        let of_x = || self.slope(&lift.images[0], ring.precision());
        let (powers, slope) =
            parallel::join(self.work(), || evaluator.at(ring, &images, &|_| report(0.0)), of_x);
        let (powers, slope, coarse) = (powers?, slope?, ring.with_precision(missing));
        let correction = || {
            let residual = || ring.divide_exactly(&powers.evaluate(ring, EQUATION)[0], known);
            let pulled = || lift.pullback(&coarse, [&slope, &self.slope(&lift.images[1], missing)?], &powers);
            let (value, pullback) = parallel::join(self.work(), residual, pulled);
            let error = value
                .ok_or_else(|| Error::internal("the lift of Frobenius does not satisfy the equation"))?;
            report(0.3)?;
            Ok(ring.shift_up(&coarse.mul(&error, &pullback?), known))
        };
        let corrected = || if missing > 0 { correction() } else { Ok(ring.zero()) };
        let (correction, first) = parallel::join(self.work(), corrected, || ring.mul(&images[1], &slope));

        // The image of Y^j·dX is Y^(j−1)·(Y·dX − j·correction), and the rest of its row follows by X.
        let correction = correction?;
        let seed = |j: i64| ring.sub(&first, &ring.times(&correction, j));
        let seeds: Vec<Element<R>> = rows.range(2..).map(|&j| seed(j)).collect();
        let factors: Vec<&Element<R>> =
            seeds.iter().chain(heights.iter().map(|&m| powers.monomial(m))).collect();
        let sums: Vec<_> = (0..seeds.len()).map(|i| vec![(i, seeds.len() + i)]).collect();
        let mut values: BTreeMap<[i64; 2], Element<R>> =
            rows.range(2..).map(|&j| [0, j]).zip(ring.products(&factors, &sums)).collect();
        values.extend([([0, 1], ring.sub(&first, &correction)), ([0, 0], slope)]);
        drop((seeds, powers, first, correction));
        along_rows(ring, &images[0], 1, monomials, &mut values, report)?;
        if monomials.iter().any(|m| m[0] < 0) {
            let start = ring.with_precision(1).monomial([-(self.curve.field().characteristic() as i64), 0]);
            let inverse = hensel::inverse(ring, &images[0], start, 1)?;
            along_rows(ring, &inverse, -1, monomials, &mut values, report)?;
        }
        let value = |m| values.remove(m).ok_or_else(|| Error::internal("a form was not reached"));
        monomials.iter().map(value).collect()
    }
}

/// Extends `values` from the first column towards the `wanted` monomials on one side, by `factor` for each step.
fn along_rows<R: Ring>(
    ring: &CoordinateRing<R>,
    factor: &Element<R>,
    sign: i64,
    wanted: &[[i64; 2]],
    values: &mut BTreeMap<[i64; 2], Element<R>>,
    report: &Report<'_>,
) -> Result<()> {
    let furthest = wanted.iter().map(|m| sign * m[0]).max().unwrap_or(0);
    for distance in 0..furthest {
        report(0.5 + 0.5 * distance as f64 / furthest as f64)?;
        let rows: BTreeSet<i64> = wanted.iter().filter(|m| sign * m[0] > distance).map(|m| m[1]).collect();
        let products =
            ring.multiples(factor, &rows.iter().map(|&j| &values[&[sign * distance, j]]).collect::<Vec<_>>());
        values.extend(rows.into_iter().map(|j| [sign * (distance + 1), j]).zip(products));
    }
    Ok(())
}
