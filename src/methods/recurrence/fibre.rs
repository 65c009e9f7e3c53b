//! The sheets over `x = 0`, all at once, and the images under ψ that their samples determine.

use super::samples::Evaluator;
use super::step::Step;
use crate::algebra::laurent::minus;
use crate::algebra::matrix::{self, Lines};
use crate::geometry::coordinate_ring::Function;
use crate::geometry::polytope::Polygon;
use crate::methods::residues::annulus::Series;
use crate::methods::residues::basis::{Basis, Lift, digits_lost};
use crate::methods::residues::end::End;
use crate::methods::residues::lattice::Scaled;
use crate::methods::residues::pairing::Primitives;
use crate::methods::residues::sheet::Sheet;
use crate::ring::{LocalRing, Ring, Row, Unramified, conjugated};
use crate::support::error::{Error, Result};
use crate::support::monitor::Stage;

/// Modulo `p^digits`, `ψ(ω) = H·(y·f_y)^−power·dx/x`, with `H` supported in `power` times the polygon.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) power: i64,
    /// The coefficients of `ψ(ω)` on each sheet that fix `H`, and one more as a check.
    pub(super) samples: usize,
}

impl Shape {
    pub(super) fn new(polygon: &Polygon, digits: u32) -> Self {
        let power = 2 * i64::from(digits) - 1;
        let zeros = power as usize * (2 * polygon.genus() + polygon.boundary_count() - 2);
        Self { power, samples: zeros / polygon.extent([0, 1]).1 as usize + 2 }
    }

    /// The digits that the recurrence loses on the way to the last sample.
    pub(super) fn loss(self, prime: u64) -> u32 {
        1 + digits_lost(prime, self.samples as i64)
    }
}

/// Whether p is so large that ψ takes these forms into the multiples of the polygon.
pub(super) fn fits(polygon: &Polygon, monomials: &[[i64; 2]], prime: u64) -> bool {
    let is_near = |&[i, j]: &[i64; 2]| {
        polygon.edges().iter().all(|edge| -edge.half_space().depth([i + 1, j + 1], 1) < prime as i64)
    };
    monomials.iter().all(is_near)
}

/// A lift to the digits that the samples have, with its fibre over `x = 0`.
pub(super) struct Sampling<'a, R: Ring> {
    pub(super) lift: &'a Lift<'a, R>,
    /// The same with the digits that the recurrence needs.
    pub(super) fine: &'a Lift<'a, R>,
    pub(super) fibre: &'a End,
    pub(super) polygon: &'a Polygon,
    pub(super) shape: Shape,
    pub(super) evaluator: Evaluator,
}

fn singular() -> Error {
    Error::internal("the fibre is not étale")
}

/// The first coefficients of a series, each by its coordinates.
fn coordinates<R: Unramified>(sheet: &Sheet<'_, R>, series: &Series<R>, terms: usize) -> Vec<R::Element> {
    let planes = &sheet.ring.planes;
    (0..terms as i64)
        .flat_map(|i| planes.strip.clone().map(move |j| planes.coefficient(series, [i, j])))
        .collect()
}

/// The constant terms of `seed·y^j`, for each `j` below the number of sheets.
fn constant_terms<R: Unramified>(sheet: &Sheet<'_, R>, seed: Series<R>) -> Result<Lines<R>> {
    let (monomials, mut terms): (Vec<[i64; 2]>, _) =
        (sheet.ring.planes.strip.clone().map(|j| [0, j]).collect(), Vec::new());
    sheet.multiples(seed, &monomials, &|_| 0, 1, &mut |_, row| {
        terms.extend(row.iter().map(|series| coordinates(sheet, series, 1)));
        Ok(())
    })?;
    Ok(terms)
}

impl<R: Unramified> Sampling<'_, R> {
    /// For each monomial, the coefficients of `x^(p·m)·dx/x` in its form for `m = 1, 2, …`, each by its coordinates.
    fn samples(&self, monomials: &[[i64; 2]]) -> Result<Lines<R>> {
        let (fine, prime) = (self.fine, self.fine.prime());
        let sheet = Sheet::new(&fine.scalars, &fine.equation, self.fibre, fine.scalars.precision().into())?;
        let first = constant_terms(&sheet, sheet.reciprocal.clone())?;
        let steps = Step::all(&fine.scalars, &fine.equation, monomials).ok_or_else(singular)?;
        let mut samples = vec![Vec::new(); monomials.len()];
        for (index, step) in steps.iter().enumerate() {
            // One state for each coordinate.
            let mut states = vec![vec![fine.scalars.zero(); step.size()]; first.len()];
            for (j, window) in &step.windows {
                states.iter_mut().zip(&first[*j]).for_each(|(state, c)| state[window.start] = c.clone());
            }
            let report = |done: f64| {
                fine.monitor.report(Stage::Recurrence, (index as f64 + done) / steps.len() as f64)
            };
            let found = self.evaluator.run(
                &fine.scalars,
                step,
                states,
                (prime, self.shape.samples as u64 - 1),
                &report,
            )?;
            for (&[i, j], samples) in monomials.iter().zip(&mut samples) {
                if let Some((_, window)) = step.windows.iter().find(|window| window.0 as i64 == j) {
                    samples.extend(
                        found
                            .iter()
                            .flatten()
                            .map(|state| self.lift.scalars.truncate(&state[window.start + i as usize])),
                    );
                }
            }
        }
        Ok(samples)
    }

    /// The coefficients of `ψ(ω)` for each form of the basis: the samples, with σ undone on the fibre and on the scalars.
    fn decimated(&self, basis: &Basis<R>) -> Result<Lines<R>> {
        let (lift, scalars, sheets) = (self.lift, &self.lift.scalars, self.fibre.degree());
        let samples = matrix::combine(scalars, &basis.weights, &self.samples(&basis.monomials)?);
        let sheet = Sheet::new(scalars, &lift.equation, self.fibre, scalars.precision().into())?;
        let image = sheet.frobenius(&lift.twisted(), lift.prime())?;
        let mut columns = constant_terms(&image, image.ring.one())?;
        columns.extend(samples.iter().flat_map(|line| line.chunks(sheets).map(<[_]>::to_vec)));
        let solved =
            matrix::solve_all(scalars, matrix::transposed(&columns), sheets, sheets).ok_or_else(singular)?;
        // These are the coefficients of the powers of y, which are not quite the powers of the ring's generator.
        let untwisted = (1..lift.curve.field.degree()).fold(solved, |lines, _| conjugated(scalars, &lines));
        let terms = matrix::combine(scalars, &untwisted, &constant_terms(&sheet, sheet.ring.one())?);
        Ok(terms.chunks(self.shape.samples - 1).map(<[_]>::concat).collect())
    }

    /// Monomials that are a basis of the polynomials `H` modulo `f`, and the coefficients of the `H` of each form.
    fn numerators(&self, basis: &Basis<R>) -> Result<(Vec<[i64; 2]>, Lines<R>)> {
        let (lift, scalars, Shape { power, samples }) = (self.lift, &self.lift.scalars, self.shape);
        let (polytope, leading) = (self.polygon.polytope(), self.polygon.vertices()[0]);
        let mut monomials = polytope.lattice_points(power as u32)?;
        monomials.retain(|&point| !polytope.contains(minus(point, leading), power as u32 - 1));

        let sheet =
            Sheet::new(scalars, &lift.equation, self.fibre, samples as i64 + i64::from(scalars.precision()))?;
        let (ring, sheets) = (&sheet.ring, self.fibre.degree());
        let mut columns = vec![Vec::new(); monomials.len()];
        sheet.multiples(ring.one(), &monomials, &|[i, _]| i, samples as i64, &mut |places, row| {
            places
                .iter()
                .zip(row)
                .for_each(|(&place, series)| columns[place] = coordinates(&sheet, &series, samples));
            Ok(())
        })?;
        let denominator = ring.mul(&sheet.y, &ring.inverse(&sheet.reciprocal).ok_or_else(singular)?);
        let series = |line: &Vec<R::Element>| {
            let plane = |j: usize| Row::new(scalars, 1, line[j..].iter().step_by(sheets).cloned().collect());
            Function { rows: (0..sheets).map(plane).collect() }
        };
        let images: Vec<Series<R>> = self.decimated(basis)?.iter().map(series).collect();
        let products = ring.multiples_below(
            &ring.pow(&denominator, power as u64),
            &images.iter().collect::<Vec<_>>(),
            samples as i64,
        );
        columns.extend(products.iter().map(|product| coordinates(&sheet, product, samples)));
        let solved =
            matrix::solve_all(scalars, matrix::transposed(&columns), monomials.len(), monomials.len());
        Ok((monomials, solved.ok_or_else(|| Error::internal("the samples belong to no form"))?))
    }

    /// `⟨ω_i, Φ*ω_j⟩ = σ⟨ψ(ω_i), ω_j⟩`, as entry `i` of column `j`.
    pub(super) fn pairings_with_images(&self, basis: &Basis<R>) -> Result<Scaled<R>> {
        let (lift, scalars, power) = (self.lift, &self.lift.scalars, self.shape.power);
        let (monomials, numerators) = self.numerators(basis)?;
        let furthest = |end: &End| {
            end.pole(&basis.monomials).max((power + 2) * end.depth) + lift.tail(end.slope()) + end.slope()
        };
        let scale =
            digits_lost(lift.prime(), lift.ends.iter().map(furthest).fold(1, i64::max)).max(basis.scale);
        let by_monomial = lift.sum_over_ends(&|_, end| {
            lift.monitor.report(Stage::Polynomial, 0.0)?;
            let (own, other, tail) = (end.pole(&basis.monomials), power * end.depth, lift.tail(end.slope()));
            let sheet =
                Sheet::new(scalars, &lift.equation, end, own + other + lift.tail(end.slope().max(1)) + 1)?;
            let forms = basis.expanded(&sheet, other + tail + 1)?;
            let primitives = Primitives::new(&sheet.ring, end, forms, -other - tail..own + tail + 1, scale)?;
            let mut pairings = vec![Vec::new(); monomials.len()];
            sheet.quotients(&monomials, power, own + tail + 1, &mut |places, forms| {
                places.iter().zip(primitives.pair(forms)).for_each(|(&place, line)| pairings[place] = line);
                Ok(())
            })?;
            Ok(pairings)
        })?;
        // Line i has ⟨ω_j, ψ(ω_i)⟩.
        let negated = matrix::map(&matrix::combine(scalars, &numerators, &by_monomial), &|c| scalars.neg(c));
        Ok(Scaled { columns: matrix::transposed(&conjugated(scalars, &negated)), scale })
    }
}
