//! The second method: count the points over the first `g` extensions. It shares no arithmetic with the first.

use super::logarithms::{Log, LogField, ZERO};
use super::weil;
use crate::curve::Equation;
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Stage};
use crate::parallel;
use crate::polytope::{Polygon, reduced_frame};
use crate::ring::{FieldElement, FiniteField};
use num_bigint::BigInt;

/// The L-polynomial of the closure of `f = 0` in the toric surface of `polygon`, which must be smooth.
pub(super) fn l_polynomial(
    field: &FiniteField,
    f: &Equation,
    polygon: &Polygon,
    monitor: &Monitor,
) -> Result<Vec<BigInt>> {
    let q = BigInt::from(field.order());
    let power_sum = |k: usize| Ok(q.pow(k as u32) + 1u32 - count(field, f, polygon, k, monitor)?);
    let sums = (1..=polygon.genus()).map(power_sum).collect::<Result<Vec<BigInt>>>()?;
    Ok(weil::completed(weil::from_power_sums(&sums)?, &q))
}

/// The points over the extension of degree `k`: in the torus, on the edges, and at the vertices.
fn count(field: &FiniteField, f: &Equation, polygon: &Polygon, k: usize, monitor: &Monitor) -> Result<u64> {
    let big = LogField::new(field.characteristic(), field.degree() * k)?;
    let (q, units) = (field.small_order().unwrap_or(u64::MAX), u64::from(big.units));
    let embed = |digits: &[u64], root: Log| {
        big.evaluate(&digits.iter().map(|&d| big.integers[d as usize]).collect::<Vec<_>>(), root)
    };
    let mut subfield = [ZERO].into_iter().chain((0..big.units).step_by((units / (q - 1)) as usize));
    let root = subfield
        .find(|&root| embed(field.modulus(), root) == ZERO)
        .ok_or_else(|| Error::internal("a modulus has no root"))?;
    let image = |c: Option<&FieldElement>| c.map_or(ZERO, |c| embed(c, root));

    let mut total =
        polygon.vertices().iter().filter(|&&vertex| f.coefficient(vertex).is_none()).count() as u64;
    for edge in polygon.edges() {
        let along: Vec<Log> =
            (0..=edge.length).map(|steps| image(f.coefficient(edge.point(steps)))).collect();
        total += big.unit_roots(&along, &mut Default::default());
    }

    let frame = reduced_frame(polygon.vertices());
    let f = f.moved(|exponent| frame.apply(exponent)).cleared();
    let [width, height] = f.highest();
    let rows: Vec<Vec<Log>> =
        (0..=height).map(|j| (0..=width).map(|i| image(f.coefficient([i, j]))).collect()).collect();
    const CHUNK: u64 = 1 << 12;
    let fibres = |chunk: usize| -> Result<u64> {
        let start = chunk as u64 * CHUNK;
        monitor.report(
            Stage::Enumeration,
            if k == polygon.genus() { start as f64 / units as f64 } else { 0.0 },
        )?;
        let (mut found, mut fibre, mut scratch) = (0, Vec::new(), Default::default());
        for x in start..units.min(start + CHUNK) {
            // Conjugate fibres have equally many points; the least of each orbit counts for all.
            let conjugates = std::iter::successors(Some(x), |x| Some(x * q % units)).skip(1).take(k);
            if let Some((before, _)) = conjugates.enumerate().find(|c| c.1 <= x).filter(|c| c.1 == x) {
                fibre.clear();
                fibre.extend(rows.iter().map(|row| big.evaluate(row, x as Log)));
                found += (before as u64 + 1) * big.unit_roots(&fibre, &mut scratch);
            }
        }
        Ok(found)
    };
    Ok(total
        + parallel::map(units.div_ceil(CHUNK) as usize, 1 << 16, &fibres).into_iter().sum::<Result<u64>>()?)
}
