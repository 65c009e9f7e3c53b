//! The genus and the places of an equation over a tiny field, in its tables of logarithms and with no model.
//!
//! The curve has the genus of its polygon less the delta invariants of its singular points in the toric surface. At
//! such a point, Newton's polygon gives part of delta, and its edges give places or further points. It is the search of
//! `curves::places` for a caller that needs only counts. Whatever is unusual, a reducible curve included, is left to that.

use super::logarithms::{KEPT_FIELD, Log, LogField, ZERO};
use super::points::{Correction, PointCounter, Terms, along, moved, rows};
use super::roots::Roots;
use crate::algebra::resultant::resultant;
use crate::algebra::{Univariate, pairing};
use crate::curves::Curve;
use crate::geometry::{Edge, Polygon, Unimodular, reduced_frame};
use std::sync::Arc;

/// The longest dense polynomial in a local coordinate.
const LONGEST: i64 = 256;

/// A root of an irreducible polynomial, in the field that it generates.
struct Root {
    field: Arc<LogField>,
    value: Log,
}

struct Survey {
    /// The curve's field.
    base: Arc<LogField>,
    /// The genus of the polygon, less the delta invariants found so far.
    genus: usize,
    corrections: Vec<Correction>,
}

/// The genus of a curve with this Newton polygon, and what counts its points. `None` if it is not plainly an
/// absolutely irreducible curve, or needs a large field.
pub(super) fn survey(curve: &Curve, polygon: &Polygon) -> Option<(usize, PointCounter)> {
    let (prime, degree) = (curve.field().characteristic(), curve.field().degree());
    let base = LogField::shared(prime, degree).ok()?;
    let given = base.terms(curve.field(), curve.equation()).ok()?;
    let mut survey = Survey { base: base.clone(), genus: polygon.genus(), corrections: Vec::new() };
    for edge in polygon.edges() {
        survey.edge(&base, &given, edge)?;
    }
    let frame = reduced_frame(polygon.vertices());
    let narrow = moved(&given, |exponent| frame.apply(exponent));
    let rows = rows(&narrow);
    survey.torus(&narrow, &rows)?;

    // A union of curves has the genus of its parts less 1 for each union. So it stays below the genus of a plane curve
    // of one degree less and, having no vertical line, below that of a curve with one row less.
    let total = moved(&given, |exponent| exponent).iter().map(|term| term.0[0] + term.0[1]).max()? as usize;
    let (width, height) = (rows.iter().map(Vec::len).max()? - 1, rows.len() - 1);
    let least = (total.checked_sub(2)? * total.saturating_sub(3) / 2)
        .min(width.checked_sub(1)? * height.checked_sub(2)?);
    (survey.genus >= least)
        .then_some((survey.genus, PointCounter { prime, degree, rows, corrections: survey.corrections }))
}

fn embedded(f: &[([i64; 2], Log)], from: &LogField, into: &LogField) -> Terms {
    f.iter().map(|&(exponent, c)| (exponent, into.embedding(from.size())(c))).collect()
}

/// `f` with `shift` added to `y`, and then with its variables exchanged.
fn translated(field: &LogField, f: &[([i64; 2], Log)], shift: Log) -> Option<Terms> {
    let is_short = f.iter().all(|term| term.0[0].max(term.0[1]) < LONGEST);
    let columns = is_short.then(|| rows(&f.iter().map(|&([i, j], c)| ([j, i], c)).collect::<Terms>()))?;
    let mut terms = Vec::with_capacity(2 * f.len());
    for (column, i) in columns.into_iter().zip(0..) {
        let column = Univariate(&field).translated(column, &shift).into_iter().zip(0..);
        terms.extend(column.filter(|term| term.0 != ZERO).map(|(c, j)| ([j, i], c)));
    }
    Some(terms)
}

/// One root of each irreducible factor of `polynomial`, which is not zero, other than the variable.
fn roots(field: &Arc<LogField>, polynomial: &[Log]) -> Option<Vec<Root>> {
    let (small, mut found) = (&**field, Vec::new());
    let (ring, mut rest) =
        (Univariate(&small), polynomial[polynomial.iter().position(|&c| c != ZERO)?..].to_vec());
    for degree in 1.. {
        if rest.len() == 1 {
            break;
        }
        let size = Some(small.size().pow(degree)).filter(|&size| size <= KEPT_FIELD)?;
        let part = Roots::new(small, 0).split_part(&rest, size).to_vec();
        if part.len() == 1 {
            continue;
        }
        let large = LogField::shared(small.prime.into(), small.degree * degree as usize).ok()?;
        let image: Vec<Log> = part.iter().copied().map(large.embedding(small.size())).collect();
        let orbits = large.orbits(small.degree)?;
        let values = orbits.iter().map(|orbit| orbit.0).filter(|&x| large.evaluate(&image, x) == ZERO);
        found.extend(
            values.take((part.len() - 1) / degree as usize).map(|value| Root { field: large.clone(), value }),
        );
        let mut common = part;
        while common.len() > 1 {
            rest = ring.quotient(&rest, &common);
            common = ring.gcd(&rest, &common);
        }
    }
    Some(found)
}

impl Survey {
    fn degree(&self, field: &LogField) -> usize {
        field.degree / self.base.degree
    }

    /// The points on one edge of the polygon of `f`, and the places at those that may be singular.
    fn edge(&mut self, field: &Arc<LogField>, f: &[([i64; 2], Log)], edge: &Edge) -> Option<()> {
        if edge.length == 1 {
            self.corrections.push(Correction::constant(self.degree(field), 1));
            return Some(());
        }
        let (polynomial, scalars) = (along(f, edge), &**field);
        let repeated = Univariate(&scalars).gcd(&polynomial, &Univariate(&scalars).derivative(&polynomial));
        self.corrections.push(Correction { degree: self.degree(field), polynomial, extra: 0 });
        for root in roots(field, &repeated)? {
            // The edge becomes the line x = 0, with y as its coordinate.
            let [lengthwise, across] = Unimodular::with_rows(edge.normal(), &[edge.start, edge.end()]).0;
            let sign = pairing(lengthwise, edge.step);
            let germ = moved(&embedded(f, field, &root.field), |m| {
                [pairing(m, across), sign * pairing(m, lengthwise)]
            });
            self.point(&root.field, &translated(&root.field, &germ, root.value)?)?;
        }
        Some(())
    }

    /// Puts the places at the origin of `germ` in the place of that point.
    fn point(&mut self, field: &Arc<LogField>, germ: &[([i64; 2], Log)]) -> Option<()> {
        if germ.iter().any(|term| term.0[0] + term.0[1] == 1) {
            return Some(());
        }
        let ends = [0, 1].map(|axis| germ.iter().map(|term| term.0).filter(|m| m[axis] == 0).min());
        let (top, right) = (ends[0]?, ends[1]?);
        let near =
            germ.iter().map(|term| term.0).filter(|m| m[0] * top[1] + m[1] * right[0] <= top[1] * right[0]);
        let lower = Polygon::hull(&near.chain([[right[0], top[1]]]).collect::<Vec<_>>()).ok()?;
        let edges: Vec<&Edge> =
            lower.edges().iter().filter(|edge| edge.normal().iter().all(|&entry| entry > 0)).collect();
        // This point's own share of delta is the number of lattice points off the axes, on or under those edges.
        let is_under = |point: [i64; 2]| edges.iter().any(|edge| edge.half_space().depth(point, 1) <= 0);
        let share: usize = (1..top[1]).map(|j| (1..right[0]).take_while(|&i| is_under([i, j])).count()).sum();
        self.genus = self.genus.checked_sub(share * self.degree(field))?;
        self.corrections.push(Correction::constant(self.degree(field), -1));
        edges.into_iter().try_for_each(|edge| self.edge(field, germ, edge))
    }

    /// The singular points in the torus.
    fn torus(&mut self, f: &[([i64; 2], Log)], own: &[Vec<Log>]) -> Option<()> {
        let base = self.base.clone();
        let scalars = &*base;
        let ring = Univariate(&scalars);
        let trimmed = |mut rows: Vec<Vec<Log>>| {
            while rows.pop_if(|row| row.is_empty()).is_some() {}
            rows
        };
        let f_y =
            trimmed(own.iter().zip(0..).skip(1).map(|(row, j)| ring.scale(row, &base.constant(j))).collect());
        let f_x = trimmed(own.iter().map(|row| ring.derivative(row)).collect());
        let with = |other: &[Vec<Log>]| resultant(&scalars, own.to_vec(), other.to_vec(), &|| Ok(())).ok();
        let discriminant = with(&f_y).filter(|found| !found.is_empty())?;
        let mut abscissas = ring.gcd(&discriminant, &ring.derivative(&discriminant));
        if abscissas.iter().filter(|&&c| c != ZERO).count() > 1 && (base.prime == 2 || abscissas.len() > 3) {
            abscissas = ring.gcd(&abscissas, &with(&f_x)?);
        }
        for x in roots(&base, &abscissas)? {
            let (above, embed) = (&*x.field, x.field.embedding(base.size()));
            let fibre = |rows: &[Vec<Log>]| {
                let value = |row: &Vec<Log>| {
                    row.iter().rev().fold(ZERO, |high, &c| above.sum(above.product(high, x.value), embed(c)))
                };
                Univariate(&above).trimmed(rows.iter().map(value).collect())
            };
            let whole = Some(fibre(own)).filter(|whole| !whole.is_empty())?;
            let ordinates = [&f_y, &f_x]
                .into_iter()
                .fold(whole, |common, rows| Univariate(&above).gcd(&common, &fibre(rows)));
            for y in roots(&x.field, &ordinates)? {
                let turned = translated(&y.field, &embedded(f, &base, &y.field), y.value)?;
                let germ = translated(&y.field, &turned, y.field.embedding(above.size())(x.value))?;
                self.point(&y.field, &germ)?;
            }
        }
        Some(())
    }
}
