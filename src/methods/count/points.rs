//! The points of a model over one extension of its field.

use super::logarithms::{Log, LogField, ZERO};
use crate::curves::{Model, Shape};
use crate::geometry::polytope::{Edge, reduced_frame};
use crate::ring::FieldElement;
use crate::support::error::{Error, Result};
use crate::support::monitor::{Monitor, Stage};
use crate::support::parallel;

/// The points over the extension of degree `k`: in the torus, and at its boundary.
pub(super) fn count(model: &Model, k: usize, monitor: &Monitor) -> Result<u64> {
    let (field, f, polygon) = (model.field(), model.equation(), model.polygon());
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

    let roots_along = |edge: &Edge| {
        let along: Vec<Log> =
            (0..=edge.length).map(|steps| image(f.coefficient(edge.point(steps)))).collect();
        big.unit_roots(&along, &mut Default::default()) as i64
    };
    let is_missing = |vertex: [i64; 2]| i64::from(f.coefficient(vertex).is_none());
    let boundary: i64 = match model.shape() {
        Shape::Nondegenerate(_) => {
            polygon.edges().iter().map(|edge| is_missing(edge.start) + roots_along(edge)).sum()
        }
        // The affine points off the torus, and the places instead of each special point.
        Shape::Normalised(curve) => {
            let [width, height] = f.highest();
            let axes = [[width, 0], [0, height]].map(|end| roots_along(&Edge::between([0, 0], end)));
            let rational = |degree: usize| if k.is_multiple_of(degree) { degree as i64 } else { 0 };
            let singular = curve
                .points
                .iter()
                .filter(|point| point.is_affine())
                .map(|point| rational(point.field.degree()));
            let places: i64 = curve.branches().map(|branch| rational(branch.degree())).sum();
            is_missing([0, 0]) + axes[0] + axes[1] - singular.sum::<i64>() + places
        }
    };

    let frame = reduced_frame(polygon.vertices());
    let f = f.moved(|exponent| frame.apply(exponent)).cleared();
    let [width, height] = f.highest();
    let rows: Vec<Vec<Log>> =
        (0..=height).map(|j| (0..=width).map(|i| image(f.coefficient([i, j]))).collect()).collect();
    const CHUNK: u64 = 1 << 12;
    let fibres = |chunk: usize| -> Result<u64> {
        let start = chunk as u64 * CHUNK;
        monitor
            .report(Stage::Enumeration, if k == model.genus() { start as f64 / units as f64 } else { 0.0 })?;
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
    let torus =
        parallel::map(units.div_ceil(CHUNK) as usize, 1 << 16, &fibres).into_iter().sum::<Result<u64>>()?;
    Ok(torus.saturating_add_signed(boundary))
}
