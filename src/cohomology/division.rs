//! The division that keeps the lift small.
//!
//! Solutions `(u, v)` of `Jx·u + Jy·v = h` differ by multiples of `K = T·(−Jy, Jx)`, for a unit `T`.
//! The multiple `s = (B·u − A·v)/(A·T·Jx + B·T·Jy)`, expanded at the removed ends of the `x`-line and
//! cut to its polynomial part, leaves a small one. Every `s` leaves a solution, so nothing in this
//! file can make a result wrong: a rough quotient only costs size.

use super::residues::PthPowers;
use crate::coordinate_ring::{CoordinateRing, Element, Function};
use crate::curve::NondegenerateCurve;
use crate::curve::chart::{Chart, Setting};
use crate::curve::smoothness::reciprocal;
use crate::error::{Error, Result};
use crate::laurent::{LaurentRing, minus};
use crate::polytope::Edge;
use crate::ring::row::{EVERYTHING, length};
use crate::ring::{AdicRing, FieldElement, FiniteField, Ring, Row, Unramified};
use crate::univariate::Univariate;
use std::ops::Range;

/// The pair `(A, B)`, chosen so that the divisor has its full pole at every removed place.
enum Direction<T> {
    /// `(1, 0)`.
    X,
    /// `(0, 1)`.
    Y,
    /// `(λ·X, Y)`, or their p-th powers.
    Mixed(T),
}

pub(super) struct Divider<'a, R: Ring> {
    chart: &'a Chart,
    direction: Direction<[Element<R>; 2]>,
    /// On the torus, `T = (X·Y/c)^p`, which centres the cut.
    twist: Option<Element<R>>,
    /// `T·Jx` and `T·Jy`.
    syzygy: Vec<Element<R>>,
    /// For each side, the exponents kept in the reciprocal of the divisor, and that series.
    reciprocals: Vec<(Range<i64>, Element<R>)>,
    digits: u32,
}

/// On an edge with step `(i, j)`, `λ·X·f_X + μ·Y·f_Y` has its full pole unless `λ·i + μ·j = 0`.
fn choose_direction(field: &FiniteField, chart: &Chart) -> Direction<FieldElement> {
    let edges: Vec<Edge> = chart.removed().map(|edge| chart.uncentred(edge)).collect();
    let defect = |direction: &Direction<FieldElement>| -> i64 {
        let leading = |edge: &Edge| match direction {
            Direction::X => field.integer(edge.step[0]),
            Direction::Y => field.integer(edge.step[1]),
            Direction::Mixed(lambda) => {
                field.add(&field.times(lambda, edge.step[0]), &field.integer(edge.step[1]))
            }
        };
        edges.iter().filter(|edge| field.is_zero(&leading(edge))).map(|edge| edge.length).sum()
    };
    let mixed =
        (1..edges.len() as u64 + 2).map(|index| field.nth(index)).filter(|lambda| !field.is_zero(lambda));
    [Direction::Y, Direction::X]
        .into_iter()
        .chain(mixed.map(Direction::Mixed))
        .min_by_key(defect)
        .unwrap_or(Direction::Y)
}

/// The exponents from `−sign·depth` outwards on one side.
fn outwards(sign: i64, depth: i64) -> Range<i64> {
    if sign > 0 { -depth..EVERYTHING.end } else { EVERYTHING.start..depth + 1 }
}

/// `numerator/denominator`, expanded on one side as far as `depth`.
fn expand(
    ring: &CoordinateRing<FiniteField>,
    (numerator, denominator): &(Function<FieldElement>, Row<FieldElement>),
    sign: i64,
    depth: i64,
) -> Option<Function<FieldElement>> {
    let (field, mut coefficients, ends) =
        (&ring.scalars, denominator.coefficients().to_vec(), denominator.exponents());
    let outermost = |range: Range<i64>| if sign > 0 { range.end - 1 } else { range.start };
    let terms = (depth + sign * (outermost(numerator.exponents()) - outermost(ends.clone())) + 1).max(1);
    let orient = |list: &mut Vec<FieldElement>| {
        if sign > 0 {
            list.reverse()
        }
    };
    orient(&mut coefficients);
    let mut series = Univariate(field).series_inverse(&coefficients, terms as usize)?;
    orient(&mut series);
    let series = Row::new(field, -outermost(ends) - if sign > 0 { terms - 1 } else { 0 }, series);
    Some(ring.partial_product(numerator, &ring.of_row(series), outwards(sign, depth)))
}

impl<'a, R: Unramified> Divider<'a, R> {
    /// For a lift in `ring` that starts from the p-th powers `start` of the generators, and divides up to `digits` digits.
    pub(super) fn new(
        curve: &'a NondegenerateCurve,
        ring: &CoordinateRing<R>,
        digits: u32,
        start: &[Element<R>],
        powers: &PthPowers<R>,
    ) -> Result<Self> {
        let (field, chart, f) = (curve.field(), &curve.chart, curve.equation());
        let (polynomials, residues, p) =
            (LaurentRing::new(field.clone()), chart.coordinate_ring(field, f), field.characteristic());
        let (divisor, direction) = match choose_direction(field, chart) {
            Direction::X => (polynomials.derivative(f, 0), Direction::X),
            Direction::Y => (polynomials.derivative(f, 1), Direction::Y),
            Direction::Mixed(lambda) => {
                let first = polynomials.mapped(&polynomials.log_derivative(f, 0), |c| field.mul(c, &lambda));
                let factor =
                    ring.of_row(Row::new(&ring.scalars, 0, vec![ring.scalars.lift(&field.pow(&lambda, p))]));
                (
                    polynomials.add(&first, &polynomials.log_derivative(f, 1)),
                    Direction::Mixed([ring.mul(&factor, &start[0]), start[1].clone()]),
                )
            }
        };
        let unit = minus([1, 1], chart.centre);
        let failed = || Error::internal("a derivative has no inverse");
        let fraction =
            reciprocal(&residues, &chart.function(&residues, &divisor.shifted(unit))).ok_or_else(failed)?;

        // The reciprocal must reach as far in as the last numerator reaches out.
        let depth = |sign: i64| {
            let reach = |edge: &Edge| {
                let [x, y] = [[1, 0], [0, 1]].map(|generator| edge.pole(chart.to_strip(generator)));
                let own = match direction {
                    Direction::X => y,
                    Direction::Y => x,
                    Direction::Mixed(_) => x + y,
                };
                let target = if chart.setting == Setting::Plane { x + y } else { 0 };
                (own + target + edge.pole(edge.start) * (i64::from(digits) + 2)) / edge.step[1].abs() + 1
            };
            chart.centred.side(sign).map(reach).max().unwrap_or(0)
        };
        let margin = length(&residues.monomial([0, residues.strip.end]).exponents()) as i64;
        let series =
            chart.sides().iter().map(|&sign| expand(&residues, &fraction, sign, depth(sign) + margin));
        let series = powers.of(&series.collect::<Option<Vec<_>>>().ok_or_else(failed)?);
        let keep = |(&sign, series): (&i64, &Element<R>)| {
            let window = outwards(sign, p as i64 * depth(sign) + margin);
            (window.clone(), powers.ring.cut(series, &|_| window.clone()))
        };
        let reciprocals = chart.sides().iter().zip(&series).map(keep).collect();
        let twist = (unit != [0, 0]).then(|| ring.pow(&ring.monomial(chart.to_strip(unit)), p));
        Ok(Self { chart, direction, twist, syzygy: Vec::new(), reciprocals, digits: 1 })
    }

    /// `A·first + B·second`.
    fn weigh(&self, ring: &CoordinateRing<R>, first: &Element<R>, second: &Element<R>) -> Element<R> {
        match &self.direction {
            Direction::X => first.clone(),
            Direction::Y => second.clone(),
            Direction::Mixed([a, b]) => ring
                .products(&[&ring.truncate(a), first, &ring.truncate(b), second], &[vec![(0, 1), (2, 3)]])
                .remove(0),
        }
    }

    /// Takes `Jx` and `Jy` at the precision of `ring`, and brings the reciprocals up to it.
    pub(super) fn refine(&mut self, ring: &CoordinateRing<R>, jacobian: &[Element<R>]) {
        self.syzygy = match &self.twist {
            Some(twist) => ring.products(
                &[&jacobian[0], &jacobian[1], &ring.truncate(twist)],
                &[vec![(0, 2)], vec![(1, 2)]],
            ),
            None => jacobian.to_vec(),
        };
        let divisor = self.weigh(ring, &self.syzygy[0], &self.syzygy[1]);
        while self.digits < ring.precision() {
            let (known, target) = (self.digits, ring.precision().min(2 * self.digits));
            let (fine, coarse) = (ring.with_precision(target), ring.with_precision(target - known));
            for (window, series) in &mut self.reciprocals {
                // Near the cut the known digits of the error are not zero, and are dropped.
                let error = fine.sub(
                    &fine.one(),
                    &fine.partial_product(&fine.truncate(&divisor), series, window.clone()),
                );
                let step = coarse.partial_product(
                    &coarse.truncate(series),
                    &fine.shift_down(&error, known),
                    window.clone(),
                );
                fine.add_assign(series, &fine.shift_up(&step, known));
            }
            self.digits = target;
        }
    }

    /// A small solution with the same right-hand side as `[u, v]`, in a ring no finer than the last one.
    pub(super) fn shrink(&self, ring: &CoordinateRing<R>, solution: &mut [Element<R>]) {
        let numerator = match self.direction {
            Direction::Y => solution[0].clone(),
            _ => self.weigh(ring, &ring.neg(&solution[1]), &solution[0]),
        };
        let (mut quotient, exponents) = (ring.zero(), numerator.exponents());
        let margin = length(&ring.monomial([0, ring.strip.end]).exponents()) as i64 * ring.rank() as i64;
        for (&sign, (_, series)) in self.chart.sides().iter().zip(&self.reciprocals) {
            let needed = outwards(sign, margin + if sign > 0 { exponents.end } else { -exponents.start });
            let window = if sign > 0 { 0..EVERYTHING.end } else { EVERYTHING.start..0 };
            let part = ring.partial_product(
                &numerator,
                &ring.truncate(&ring.cut(series, &|_| needed.clone())),
                window,
            );
            ring.add_assign(
                &mut quotient,
                &ring.cut(&part, &|row| self.chart.first_regular(row).unwrap_or(i64::MIN)..i64::MAX),
            );
        }
        let [along_v, along_u] = [0, 1].map(|i| ring.truncate(&self.syzygy[i]));
        let steps = ring.products(&[&quotient, &along_u, &along_v], &[vec![(0, 1)], vec![(0, 2)]]);
        solution[0] = ring.sub(&solution[0], &steps[0]);
        ring.add_assign(&mut solution[1], &steps[1]);
    }
}
