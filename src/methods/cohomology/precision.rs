//! How many digits to work with, and how many are proved. `docs/precision.md` has the proofs.

use super::lift::Lift;
use super::spanning::Spanning;
use super::{Goal, Route};
use crate::algebra::plus;
use crate::curves::Chart;
use crate::geometry::Edge;
use crate::ring::{AdicRing, Ring};

/// The digits that the quick route may spend on forms with lower poles. For p = 2 one digit saves up to a
/// quarter of them, which pays once a digit is a small part of the precision.
pub(crate) fn spare(prime: u64, wanted: u32) -> u32 {
    (prime == 2 && wanted >= 24).into()
}

/// A forecast of the working precision that meets the goal.
///
/// Nothing rests on it: the loss is proved afterwards from the lift itself, and a forecast that
/// falls short only makes the computation start again.
pub(crate) fn forecast(chart: &Chart, prime: u64, goal: Goal) -> u32 {
    let ramification = chart.removed().map(|edge| edge.step[1].abs()).max().unwrap_or(1) as f64;
    let slope = chart.sides().iter().map(|&sign| chart.slope(sign)).fold(0.0, f64::max);
    let (left, right) = chart.centred.extent([1, 0]);
    let (p, widest) = (prime as f64, 2.0 * (right - left) as f64);
    // The cut in the division leaves a few exponents more than p·slope for each digit.
    let reach = |digits: u32| slope * (1.1 * p + 1.5) * f64::from(digits) + p * widest;
    // Where a side has several edges, the monomials of a normal form overstate its poles.
    let overstatement = if chart.removed().count() > chart.sides().len() { 1.6 } else { 1.0 };
    let tail = |digits: u32| (overstatement * ramification * reach(digits)).log(p) as u32;
    // A form with a pole of order b has a class with denominators up to b, and its image has a pole of order p·b.
    let denominators = 2 * (ramification * widest).log(p) as u32 + 1;
    let loss = |digits: u32| match goal.route {
        Route::Quick => tail(digits).max(denominators) + spare(prime, goal.digits),
        Route::Tight => tail(digits),
    };
    (goal.digits.saturating_add(1)..u32::MAX)
        .find(|&digits| digits - goal.digits >= loss(digits))
        .unwrap_or(u32::MAX)
}

/// The digits lost to the terms of the true Frobenius that vanish modulo `p^digits`, when it is applied to `forms`.
///
/// If a term of the lift with valuation `v` has a pole of order at most `c·v` more than the p-th
/// power has, and `c` is at least p times the pole of `F`, then a true lift with the same `c`
/// continues it. Its image of a form with a pole of order `b` has poles of order `p·b + c·v`.
pub(super) fn tail_loss<R: AdicRing>(
    chart: &Chart,
    lift: &Lift<'_, R>,
    prime: u64,
    digits: u32,
    forms: &Spanning<R>,
) -> u32 {
    let (p, ring, edges) = (prime as i64, &lift.ring, chart.removed().collect::<Vec<&Edge>>());
    let mut slopes: Vec<i64> = edges.iter().map(|edge| p * edge.pole(edge.start)).collect();
    for ((image, power), generator) in lift.images.iter().zip(&lift.powers).zip([[1, 0], [0, 1]]) {
        let allowed: Vec<i64> = edges.iter().map(|edge| p * edge.pole(chart.to_strip(generator))).collect();
        let mut admit = |monomial: [i64; 2], valuation: &dyn Fn() -> u32| {
            for ((slope, edge), allowed) in slopes.iter_mut().zip(&edges).zip(&allowed) {
                let excess = edge.pole(monomial) - allowed;
                if excess > *slope {
                    let valuation = i64::from(valuation().max(1));
                    *slope = (*slope).max((excess + valuation - 1) / valuation);
                }
            }
        };
        let difference = ring.sub(image, power);
        for ((row, whole), j) in difference.rows.iter().zip(&image.rows).zip(ring.strip.clone()) {
            row.terms()
                .filter(|term| !ring.scalars.is_zero(term.1))
                .for_each(|(i, c)| admit([i, j], &|| ring.scalars.valuation(c)));
            // Read in a finer ring, the image has further digits on each of its own monomials.
            let ends = [whole.terms().next(), whole.terms().next_back()].into_iter().flatten();
            ends.filter(|_| ring.precision() < digits).for_each(|(i, _)| admit([i, j], &|| ring.precision()));
        }
    }
    let order = |(edge, slope): (&&Edge, i64)| {
        let excess = |&m: &[i64; 2]| match forms.route {
            Route::Quick => edge.pole(chart.to_strip(plus(m, [1, 0]))),
            Route::Tight => edge.pole(m) - edge.pole(edge.start),
        };
        p * forms.monomials.iter().map(excess).fold(0, i64::max) + slope * i64::from(digits)
    };
    edges.iter().zip(slopes).map(order).fold(1, i64::max).ilog(p)
}
