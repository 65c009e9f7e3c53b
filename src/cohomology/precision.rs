//! How many digits to work with, and how many are proved. `docs/precision.md` has the proofs.

use super::lift::Lift;
use crate::coordinate_ring::CoordinateRing;
use crate::curve::chart::Chart;
use crate::polytope::Edge;
use crate::ring::{AdicRing, Ring};

/// A forecast of the working precision that leaves `wanted` proved digits.
///
/// Nothing rests on it: the loss is proved afterwards from the lift itself, and a forecast that
/// falls short only makes the computation start again.
pub(crate) fn forecast(chart: &Chart, prime: u64, wanted: u32) -> u32 {
    let ramification = chart.removed().map(|edge| edge.step[1].abs()).max().unwrap_or(1) as f64;
    let slope = chart.sides().iter().map(|&sign| chart.slope(sign)).fold(0.0, f64::max);
    let (left, right) = chart.centred.extent([1, 0]);
    let p = prime as f64;
    // The cut in the division leaves a few exponents more than p·slope for each digit.
    let reach = |digits: u32| slope * (1.1 * p + 1.5) * f64::from(digits) + 2.0 * p * (right - left) as f64;
    // Where a side has several edges, the monomials of a normal form overstate its poles.
    let overstatement = if chart.removed().count() > chart.sides().len() { 1.6 } else { 1.0 };
    let loss = |digits: u32| (overstatement * ramification * reach(digits)).log(p) as u32;
    (wanted.saturating_add(1)..u32::MAX).find(|&digits| digits - wanted >= loss(digits)).unwrap_or(u32::MAX)
}

/// The digits lost to the terms of the true Frobenius that vanish modulo `p^N`, when it is applied
/// to the forms of the given monomials.
///
/// If a term of the lift with valuation `v` has a pole of order at most `c·v` more than the p-th
/// power has, and `c` is at least p times the pole of `F`, then a true lift with the same `c`
/// continues it. Its image of a form with a pole of order `b` has poles of order `p·b + c·v`.
pub(super) fn tail_loss<R: AdicRing>(
    chart: &Chart,
    ring: &CoordinateRing<R>,
    lift: &Lift<R>,
    prime: u64,
    monomials: &[[i64; 2]],
) -> u32 {
    let (p, edges) = (prime as i64, chart.removed().collect::<Vec<&Edge>>());
    let mut slopes: Vec<i64> = edges.iter().map(|edge| p * edge.pole(edge.start)).collect();
    for ((image, power), generator) in lift.images.iter().zip(&lift.powers).zip([[1, 0], [0, 1]]) {
        let allowed: Vec<i64> = edges.iter().map(|edge| p * edge.pole(chart.to_strip(generator))).collect();
        for (monomial, c) in ring.terms(&ring.sub(image, power)) {
            let valuation = i64::from(ring.scalars.valuation(c).max(1));
            for ((slope, edge), allowed) in slopes.iter_mut().zip(&edges).zip(&allowed) {
                let excess = edge.pole(monomial) - allowed;
                if excess > *slope * valuation {
                    *slope = (excess + valuation - 1) / valuation;
                }
            }
        }
    }
    let order = |(edge, slope): (&&Edge, i64)| {
        let own = monomials.iter().map(|&m| edge.pole(m) - edge.pole(edge.start)).fold(0, i64::max);
        p * own + slope * i64::from(ring.precision())
    };
    edges.iter().zip(slopes).map(order).fold(1, i64::max).ilog(p)
}
