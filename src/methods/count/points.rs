//! The points of a curve over one extension of its field: those in the torus, and corrections for the rest.

use super::logarithms::{Log, LogField, ZERO};
use super::roots::Roots;
use crate::curves::{Model, Smoothness};
use crate::geometry::{Edge, reduced_frame};
use crate::support::{Budget, Result, Stage, parallel};
use std::borrow::Cow;

/// The fibres between two reports of progress.
const CHUNK: usize = 1 << 12;

/// A polynomial in two variables over a [`LogField`].
pub(super) type Terms = Vec<([i64; 2], Log)>;

/// Over an extension that contains the field of this `degree` over the curve's, `degree·(roots + extra)` more points.
#[derive(Clone, Debug)]
pub(super) struct Correction {
    pub(super) degree: usize,
    /// Over that field. Its distinct roots among the units count.
    pub(super) polynomial: Vec<Log>,
    pub(super) extra: i64,
}

/// An equation that is ready to be counted.
#[derive(Clone, Debug)]
pub(super) struct PointCounter {
    pub(super) prime: u64,
    /// The degree of the curve's field.
    pub(super) degree: usize,
    /// The coefficient of each power of `y`, in coordinates with the fewest rows.
    pub(super) rows: Vec<Vec<Log>>,
    pub(super) corrections: Vec<Correction>,
}

impl Correction {
    pub(super) fn constant(degree: usize, extra: i64) -> Self {
        Self { degree, polynomial: Vec::new(), extra }
    }
}

/// The polynomial of `f` along an edge, from its start.
pub(super) fn along(f: &[([i64; 2], Log)], edge: &Edge) -> Vec<Log> {
    let mut polynomial = vec![ZERO; edge.length as usize + 1];
    let axis = usize::from(edge.step[0] == 0);
    for &(exponent, c) in f.iter().filter(|term| edge.pole(term.0) == edge.pole(edge.start)) {
        polynomial[((exponent[axis] - edge.start[axis]) / edge.step[axis]) as usize] = c;
    }
    polynomial
}

/// `f` under an injective map of exponents, without its monomial factor.
pub(super) fn moved(f: &[([i64; 2], Log)], map: impl Fn([i64; 2]) -> [i64; 2]) -> Terms {
    let mut terms: Terms = f.iter().map(|&(exponent, c)| (map(exponent), c)).collect();
    let lowest = [0, 1].map(|axis| terms.iter().map(|term| term.0[axis]).min().unwrap_or(0));
    terms.iter_mut().for_each(|term| term.0 = [0, 1].map(|axis| term.0[axis] - lowest[axis]));
    terms
}

/// The coefficient of each power of `y`, with no zeros at the ends.
pub(super) fn rows(f: &[([i64; 2], Log)]) -> Vec<Vec<Log>> {
    let mut rows = vec![Vec::new(); f.iter().map(|term| term.0[1] as usize + 1).max().unwrap_or(0)];
    for &([i, j], c) in f.iter().rev() {
        let row = &mut rows[j as usize];
        row.resize(row.len().max(i as usize + 1), ZERO);
        row[i as usize] = c;
    }
    rows
}

/// The points in the torus above each `x`, times the size of its orbit.
fn above(field: &LogField, rows: &[Vec<Log>], orbits: &[(Log, u32)]) -> i64 {
    // Each step waits for a table, so Horner's rule runs on several fibres side by side.
    const BLOCK: usize = 32;
    let (mut roots, mut fibres, mut points) =
        (Roots::new(field, rows.len() - 1), vec![ZERO; BLOCK * rows.len()], 0);
    for orbits in orbits.chunks(BLOCK) {
        for (j, row) in rows.iter().enumerate() {
            let mut values = [row.last().copied().unwrap_or(ZERO); BLOCK];
            for &c in row.iter().rev().skip(1) {
                values
                    .iter_mut()
                    .zip(orbits)
                    .for_each(|(value, orbit)| *value = field.sum(field.product(*value, orbit.0), c));
            }
            fibres[j..]
                .iter_mut()
                .step_by(rows.len())
                .zip(&values[..orbits.len()])
                .for_each(|(slot, &value)| *slot = value);
        }
        let counts = fibres
            .chunks(rows.len())
            .zip(orbits)
            .map(|(fibre, orbit)| i64::from(orbit.1) * i64::from(roots.count(fibre)));
        points += counts.sum::<i64>();
    }
    points
}

impl PointCounter {
    /// From a model that is nondegenerate, or has its places.
    pub(super) fn of_model(model: &Model) -> Result<Self> {
        let (prime, degree, f) = (model.field().characteristic(), model.field().degree(), model.equation());
        let terms = LogField::shared(prime, degree)?.terms(model.field(), f)?;
        let is_missing = |vertex: [i64; 2]| i64::from(f.coefficient(vertex).is_none());
        let on = |edge: &Edge, extra: i64| Correction { degree: 1, polynomial: along(&terms, edge), extra };
        let corrections = match model.smoothness() {
            // The affine points off the torus, and the places instead of each special point.
            Smoothness::Normalised(curve) => {
                let [width, height] = f.highest();
                let axes = [([width, 0], is_missing([0, 0])), ([0, height], 0)];
                let singular = curve.points.iter().filter(|point| point.is_affine());
                (axes.into_iter().map(|(end, extra)| on(&Edge::between([0, 0], end), extra)))
                    .chain(singular.map(|point| Correction::constant(point.field.degree(), -1)))
                    .chain(curve.branches().map(|branch| Correction::constant(branch.degree(), 1)))
                    .collect()
            }
            _ => model.polygon().edges().iter().map(|edge| on(edge, is_missing(edge.start))).collect(),
        };
        let frame = reduced_frame(model.polygon().vertices());
        Ok(Self { prime, degree, rows: rows(&moved(&terms, |exponent| frame.apply(exponent))), corrections })
    }

    /// The points over the extension of degree `k`. The work is this `share` of the whole.
    pub(super) fn count(&self, k: usize, share: f64, budget: &Budget) -> Result<i64> {
        let (field, q) = (LogField::shared(self.prime, self.degree * k)?, self.prime.pow(self.degree as u32));
        let embedded = |polynomial: &[Log], size: u64| -> Vec<Log> {
            polynomial.iter().copied().map(field.embedding(size)).collect()
        };
        let mut points = 0;
        for Correction { degree, polynomial, extra } in
            self.corrections.iter().filter(|c| k.is_multiple_of(c.degree))
        {
            let roots = match polynomial.len() {
                0 => 0,
                length => Roots::new(&field, length - 1).count(&embedded(polynomial, q.pow(*degree as u32))),
            };
            points += *degree as i64 * (i64::from(roots) + extra);
        }

        // Conjugate fibres have equally many points; the first of each orbit counts for all.
        let rows: Vec<Vec<Log>> = self.rows.iter().map(|row| embedded(row, q)).collect();
        let kept = field.orbits(self.degree);
        let total = kept.map_or(field.units as usize, <[_]>::len);
        let chunk = |index: usize| -> Result<i64> {
            let places = index * CHUNK..total.min((index + 1) * CHUNK);
            budget.report(Stage::Enumeration, share * places.start as f64 / total as f64)?;
            let leaders =
                || places.clone().filter_map(|x| Some((x as Log, field.leads_orbit(x as Log, q)?))).collect();
            let orbits: Cow<'_, [(Log, u32)]> =
                kept.map_or_else(|| Cow::Owned(leaders()), |kept| kept[places.clone()].into());
            Ok(above(&field, &rows, &orbits))
        };
        Ok(points + parallel::map(total.div_ceil(CHUNK), 1 << 16, &chunk).into_iter().sum::<Result<i64>>()?)
    }
}
