//! The division that keeps the lift small.
//!
//! Solutions `(u, v)` of `Jx·u + Jy·v = h` differ by multiples of `K = T·(−Jy, Jx)`, for a unit `T`.
//! The multiple `s = (B·u − A·v)/(A·T·Jx + B·T·Jy)`, expanded at the removed ends of the `x`-line and
//! cut to its polynomial part, leaves a small one. Every `s` leaves a solution, so nothing in this
//! file can make a result wrong: a rough quotient only costs size.
//!
//! The remainder is about as long as the divisor. Where `(A, B) = (0, 1)`, the unit `T` can be chosen as in
//! Weierstrass's preparation theorem, so that `T·Jy` hardly grows with the precision. Then neither does `Φ(X)`.

use super::direction::{Direction, choose_direction};
use super::modulo_p::{PthPowers, Reduced};
use crate::algebra::{LaurentRing, Univariate, minus};
use crate::curves::{Chart, Setting};
use crate::geometry::coordinate_ring::reciprocal;
use crate::geometry::{CoordinateRing, Edge, Element, Function};
use crate::ring::{AdicRing, Field, Finite, Ring, Row, WittRing};
use crate::support::{EVERYTHING, Error, Result, length};
use std::ops::Range;

pub(super) struct Divider<'a, R: Ring> {
    chart: &'a Chart,
    prime: u64,
    direction: Direction<[Element<R>; 2]>,
    /// `T`, unless it is 1. On the torus it starts as `(X·Y/c)^p`, which centres the cut.
    twist: Option<Element<R>>,
    /// `T·Jx` and `T·Jy`.
    syzygy: Vec<Element<R>>,
    /// For each side, the exponents kept in the reciprocal of the divisor, and that series.
    reciprocals: Vec<(Range<i64>, Element<R>)>,
    /// The digits of the reciprocals, and of the last step that divides.
    digits: u32,
    total: u32,
    /// The exponents by which a normal form may stray.
    margin: i64,
    /// Whether `T` keeps the divisor short.
    pub(super) prepares: bool,
}

/// The exponents from `−sign·depth` outwards on one side.
fn outwards(sign: i64, depth: i64) -> Range<i64> {
    if sign > 0 { -depth..EVERYTHING.end } else { EVERYTHING.start..depth + 1 }
}

/// `numerator/denominator`, expanded on one side as far as `depth`.
fn expand<F: Field>(
    ring: &CoordinateRing<F>,
    (numerator, denominator): &(Function<F::Element>, Row<F::Element>),
    sign: i64,
    depth: i64,
) -> Option<Function<F::Element>> {
    let (field, mut coefficients, ends) =
        (&ring.scalars, denominator.coefficients().to_vec(), denominator.exponents());
    let outermost = |range: Range<i64>| if sign > 0 { range.end - 1 } else { range.start };
    let terms = (depth + sign * (outermost(numerator.exponents()) - outermost(ends.clone())) + 1).max(1);
    let orient = |list: &mut Vec<F::Element>| {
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

impl<'a, R: WittRing> Divider<'a, R> {
    /// For a lift in `ring` that starts from the p-th powers `start` of the generators, and divides up to `digits` digits.
    /// With `short_x` it keeps `Φ(X)` short, if the curve allows.
    pub(super) fn new(
        curve: &Reduced<'a, R::ResidueField>,
        ring: &CoordinateRing<R>,
        digits: u32,
        short_x: bool,
        start: &[Element<R>],
        powers: &PthPowers<R>,
    ) -> Result<Self> {
        let (field, chart, f) = (&curve.field, curve.chart, &curve.equation);
        let (polynomials, reduced, p) =
            (LaurentRing::new(field.clone()), chart.coordinate_ring(field, f), field.prime());
        let (divisor, direction) = match choose_direction(curve, short_x) {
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
            reciprocal(&reduced, &chart.function(&reduced, &divisor.shifted(unit))).ok_or_else(failed)?;

        let prepares = short_x && matches!(direction, Direction::Y);
        let margin = length(&reduced.monomial([0, reduced.strip.end]).exponents()) as i64;
        let mut divider = Self {
            chart,
            prime: p,
            direction,
            twist: None,
            syzygy: Vec::new(),
            reciprocals: Vec::new(),
            digits: 1,
            total: digits,
            margin,
            prepares,
        };
        // With a short divisor the reciprocal is cheap to extend, so it grows with the precision.
        let depth = |sign: i64| divider.depth(sign, if prepares { 2 } else { digits });
        let series =
            chart.sides().iter().map(|&sign| expand(&reduced, &fraction, sign, depth(sign) + margin));
        let series = powers.of(&series.collect::<Option<Vec<_>>>().ok_or_else(failed)?);
        let keep = |(&sign, series): (&i64, &Element<R>)| {
            let window = outwards(sign, p as i64 * depth(sign) + margin);
            (window.clone(), powers.ring.cut(series, &|_| window.clone()))
        };
        divider.reciprocals = chart.sides().iter().zip(&series).map(keep).collect();
        divider.twist = (unit != [0, 0]).then(|| ring.pow(&ring.monomial(chart.to_strip(unit)), p));
        Ok(divider)
    }

    /// How far out the numerator of a step to `digits` digits reaches, over p. The reciprocal must reach as far in.
    fn depth(&self, sign: i64, digits: u32) -> i64 {
        let digits = i64::from(digits.min(self.total));
        // A pole of order 1 at an edge is worth this fraction of a power of `x`.
        let in_powers = |edge: &Edge| self.pole_of_numerator(edge, sign, digits) / edge.step[1].abs() + 1;
        self.chart.centred.side(sign).map(in_powers).max().unwrap_or(0)
    }

    /// The order, over p, of the pole of `B·u − A·v` at one edge. `docs/precision.md` explains the terms.
    fn pole_of_numerator(&self, edge: &Edge, sign: i64, digits: i64) -> i64 {
        let chart = self.chart;
        let [of_x, of_y] = [[1, 0], [0, 1]].map(|generator| edge.pole(chart.to_strip(generator)));
        let of_the_divided_coordinate = match self.direction {
            Direction::X => of_y,
            Direction::Y => of_x,
            Direction::Mixed(_) => of_x + of_y,
        };
        // In the plane the certificate is for `X·Y` rather than 1.
        let of_the_certificate = if chart.setting == Setting::Plane { of_x + of_y } else { 0 };
        // Each digit adds the pole of the equation, and the cofactors add it twice more.
        let of_the_digits = edge.pole(edge.start) * (digits + 2);
        // What the cut leaves may still have a pole, and each digit adds it again.
        let (bottom, top) = chart.centred.extent([0, 1]);
        let gap = edge.pole([-sign, bottom + 1]).max(edge.pole([-sign, top])).max(0);
        let of_the_cuts = if self.prepares { gap * digits / self.prime as i64 } else { 0 };
        of_the_divided_coordinate + of_the_certificate + of_the_digits + of_the_cuts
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
            Some(twist) => ring.multiples(&ring.truncate(twist), &[&jacobian[0], &jacobian[1]]),
            None => jacobian.to_vec(),
        };
        if self.prepares && self.digits < ring.precision() {
            self.prepare(ring);
        }
        let divisor = self.weigh(ring, &self.syzygy[0], &self.syzygy[1]);
        while self.digits < ring.precision() {
            let (known, target) = (self.digits, ring.precision().min(2 * self.digits));
            let (fine, coarse) = (ring.with_precision(target), ring.with_precision(target - known));
            for (window, series) in &mut self.reciprocals {
                // Near the cut the known digits of the error are not zero, and are dropped.
                let product = fine.partial_product(&fine.truncate(&divisor), series, window.clone());
                let error = fine.sub(&fine.one(), &product);
                let lowered = fine.shift_down(&error, known);
                let step = coarse.partial_product(&coarse.truncate(series), &lowered, window.clone());
                fine.add_assign(series, &fine.shift_up(&step, known));
            }
            self.digits = target;
        }
        if self.prepares {
            self.extend(ring, &divisor);
        }
    }

    /// Lengthens the reciprocals for a step to twice the digits, by Newton's iteration in `x`. The error is short.
    fn extend(&mut self, ring: &CoordinateRing<R>, divisor: &Element<R>) {
        for (index, &sign) in self.chart.sides().iter().enumerate() {
            let wider =
                outwards(sign, self.prime as i64 * self.depth(sign, 2 * self.digits + 1) + self.margin);
            let (window, series) = &mut self.reciprocals[index];
            if wider != *window {
                let error = ring.sub(&ring.one(), &ring.mul(divisor, series));
                let step = ring.partial_product(series, &error, wider.clone());
                ring.add_assign(series, &step);
                *window = wider;
            }
        }
    }

    /// Divides the new digits of the divisor by the known ones, and moves the quotient into `T`.
    fn prepare(&mut self, ring: &CoordinateRing<R>) {
        let (known, mut twist) = (self.digits, self.twist.take().unwrap_or_else(|| ring.one()));
        let coarse = ring.with_precision(known.min(ring.precision() - known));
        let quotient = self.quotient(&coarse, &coarse.truncate(&ring.shift_down(&self.syzygy[1], known)));
        twist = ring.truncate(&twist);
        let scaled = self.syzygy.iter_mut().chain([&mut twist]).collect::<Vec<_>>();
        let factors: Vec<Element<R>> = scaled.iter().map(|factor| coarse.truncate(factor)).collect();
        let steps = coarse.multiples(&quotient, &factors.iter().collect::<Vec<_>>());
        let corrected = scaled.into_iter().zip(steps);
        corrected.for_each(|(value, step)| *value = ring.sub(value, &ring.shift_up(&step, known)));
        self.twist = Some(twist);
    }

    /// The polynomial part of `numerator` over the divisor.
    fn quotient(&self, ring: &CoordinateRing<R>, numerator: &Element<R>) -> Element<R> {
        let (mut quotient, exponents) = (ring.zero(), numerator.exponents());
        let margin = self.margin * ring.rank() as i64;
        for (&sign, (_, series)) in self.chart.sides().iter().zip(&self.reciprocals) {
            let needed = outwards(sign, margin + if sign > 0 { exponents.end } else { -exponents.start });
            let window = if sign > 0 { 0..EVERYTHING.end } else { EVERYTHING.start..0 };
            let truncated = ring.truncate(&ring.cut(series, &|_| needed.clone()));
            let part = ring.partial_product(numerator, &truncated, window);
            let regular = ring.cut(&part, &|row| self.chart.first_regular(row).unwrap_or(i64::MIN)..i64::MAX);
            ring.add_assign(&mut quotient, &regular);
        }
        quotient
    }

    /// A small solution with the same right-hand side as `[u, v]`, in a ring no finer than the last one.
    pub(super) fn shrink(&self, ring: &CoordinateRing<R>, solution: &mut [Element<R>]) {
        let quotient = match self.direction {
            Direction::Y => self.quotient(ring, &solution[0]),
            _ => self.quotient(ring, &self.weigh(ring, &ring.neg(&solution[1]), &solution[0])),
        };
        let [along_v, along_u] = [0, 1].map(|i| ring.truncate(&self.syzygy[i]));
        let steps = ring.multiples(&quotient, &[&along_u, &along_v]);
        solution[0] = ring.sub(&solution[0], &steps[0]);
        ring.add_assign(&mut solution[1], &steps[1]);
    }
}
