//! The lifted curve on the annulus around an end, and its image under Frobenius: both by Newton's iteration.

use super::annulus::{Annulus, Series};
use super::end::End;
use crate::algebra::{Bivariate, hensel, pairing, powers_up_to};
use crate::ring::{AdicRing, LocalRing, Ring, Unramified};
use crate::support::{Error, Result};
use std::cell::RefCell;

/// A point of the lifted curve with coordinates in an annulus. Each is kept as a unit: without its power of `t`.
pub(crate) struct Sheet<'a, R: Ring> {
    end: &'a End,
    pub(crate) ring: Annulus<R>,
    /// 1, or p for the image under Frobenius. It multiplies every order.
    stretch: i64,
    x: Series<R>,
    y: Series<R>,
    /// The unit of `1/f_y`.
    reciprocal: Series<R>,
    /// The unit's share of `t·dx/dt`, over the stretch.
    velocity: Series<R>,
}

/// `f(x, ·)` at an end, as a polynomial `F` in the unit of `y`, and the equation `F(start + t^contact·u)/t^gap = 0` for `u`.
struct LocalEquation<R: Ring> {
    coefficients: Vec<Series<R>>,
    derivative: Vec<Series<R>>,
    start: Series<R>,
    contact: i64,
    depth: i64,
}

fn diverges() -> Error {
    Error::internal("Newton's iteration does not converge at an end")
}

impl<R: Unramified> LocalEquation<R> {
    fn new(
        ring: &Annulus<R>,
        end: &End,
        stretch: i64,
        f: &Bivariate<R>,
        x: &Series<R>,
        start: Series<R>,
    ) -> Self {
        let (wide, [width, height]) = (ring.with_cut(ring.cut + stretch * end.slope()), f.highest());
        let powers = powers_up_to(&wide, wide.truncate(x), width as usize);
        let (mut terms, mut lists) = (Vec::new(), vec![Vec::new(); height as usize + 1]);
        // Where x has order 0, the terms of a row share one power of t, and the rows share the powers of x.
        let shift = |monomial: [i64; 2]| stretch * (pairing(end.orders, monomial) - end.floor);
        if end.orders[0] != 0 {
            let shifted =
                powers.iter().zip(0..).map(|(power, i)| power.clone().shifted(stretch * end.orders[0] * i));
            terms.extend(shifted);
        }
        // A term past the cut is 0, and would make its row as long as p.
        for ([i, j], c) in f.terms().filter(|term| shift(term.0) < wide.cut) {
            lists[j as usize].push((c.clone(), i as usize));
        }
        let factors = if terms.is_empty() { &powers } else { &terms };
        let rows = wide.combinations(&lists, &factors.iter().collect::<Vec<_>>());
        let coefficients: Vec<Series<R>> =
            rows.into_iter().zip(0..).map(|(row, j)| wide.canonical(row.shifted(shift([0, j])))).collect();
        let derivative = coefficients.iter().zip(0..).skip(1).map(|(c, j)| wide.planes.times(c, j)).collect();
        Self { coefficients, derivative, start, contact: stretch * end.contact, depth: stretch * end.depth }
    }

    fn root(&self, ring: &Annulus<R>, u: &Series<R>) -> Series<R> {
        ring.add(&ring.truncate(&self.start), &u.clone().shifted(self.contact))
    }

    /// The powers of the root for `u`, from the first on, as far as `F` and `F′` need them.
    fn powers(&self, ring: &Annulus<R>, u: &Series<R>) -> Vec<Series<R>> {
        let wide = ring.with_cut(ring.cut + self.depth + self.contact);
        let degree = self.derivative.len();
        powers_up_to(&wide, self.root(&wide, u), (2 * degree).isqrt()).split_off(1)
    }

    fn value(&self, ring: &Annulus<R>, powers: &[Series<R>]) -> Series<R> {
        let order = self.depth + self.contact;
        ring.with_cut(ring.cut + order).evaluate(&self.coefficients, powers).shifted(-order)
    }

    /// The `powers` may come from a finer ring.
    fn slope(&self, ring: &Annulus<R>, powers: &[Series<R>]) -> Series<R> {
        let wide = ring.with_cut(ring.cut + self.depth);
        let powers: Vec<Series<R>> = powers.iter().map(|power| wide.truncate(power)).collect();
        wide.evaluate(&self.derivative, &powers).shifted(-self.depth)
    }

    /// The units of `y` and of `1/f_y`, from `u` and the inverse of the slope.
    fn units(&self, ring: &Annulus<R>, u: &Series<R>, reciprocal: Series<R>) -> [Series<R>; 2] {
        [self.root(&ring.with_cut(ring.cut + self.contact), u), reciprocal]
    }

    /// Those units by Newton's iteration in the weight, in a ring that is steeper than the end by `rise`.
    fn solve_by_weight(&self, ring: &Annulus<R>, rise: i64) -> Result<[Series<R>; 2]> {
        let (mut u, mut known) = (ring.zero(), ring.with_precision(1).with_cut(1));
        let slope = self.slope(&known, &self.powers(&known, &u));
        let mut inverse = known.first_inverse(&slope).ok_or_else(diverges)?;
        for (ring, round) in ring.doublings(rise).into_iter().zip(0..) {
            let powers = self.powers(&ring, &u);
            if round > 0 {
                inverse = hensel::refined_inverse(&known, &self.slope(&known, &powers), &inverse);
            }
            u = ring.sub(&u, &ring.mul(&self.value(&ring, &powers), &inverse));
            known = ring;
        }
        let reciprocal =
            hensel::refined_inverse(&known, &self.slope(&known, &self.powers(&known, &u)), &inverse);
        Ok(self.units(ring, &u, reciprocal))
    }

    /// The same by Newton's iteration in π, where `start` is the root modulo π and `inverse` inverts the slope there.
    fn solve_by_digits(&self, ring: &Annulus<R>, inverse: Series<R>) -> Result<[Series<R>; 2]> {
        let latest = RefCell::new(Vec::new());
        let value = |fine: &Annulus<R>, u: &Series<R>| {
            latest.replace(self.powers(fine, u));
            self.value(fine, &latest.borrow())
        };
        let slope = |coarse: &Annulus<R>, _: &Series<R>| self.slope(coarse, &latest.take());
        let (u, inverse, known) =
            hensel::root_and_reciprocal(ring, ring.zero(), inverse, value, slope).map_err(|_| diverges())?;
        let reciprocal = hensel::inverse(ring, &self.slope(ring, &self.powers(ring, &u)), inverse, known);
        Ok(self.units(ring, &u, reciprocal.map_err(|_| diverges())?))
    }
}

impl<'a, R: Unramified> Sheet<'a, R> {
    /// The curve `f = 0` at `end`, to the weight `cut`.
    pub(crate) fn new(scalars: &R, f: &Bivariate<R>, end: &'a End, cut: i64) -> Result<Self> {
        let tail = end.slope() * i64::from(scalars.precision() - 1);
        let steep = Self::steep(scalars, f, end, 2, cut + tail)?;
        let ring = steep.ring.with_slope(end.slope()).with_cut(cut);
        Ok(Self { reciprocal: ring.truncate(&steep.reciprocal), ring, ..steep })
    }

    /// The same where the weights have the slope of the end times a `factor` of at least 2.
    pub(crate) fn steep(scalars: &R, f: &Bivariate<R>, end: &'a End, factor: i64, cut: i64) -> Result<Self> {
        let ring = Annulus::new(scalars, &end.field).with_slope(factor * end.slope()).with_cut(cut);
        // The lift of x defines the parameter, so it is exact.
        let [x, start] = end.units.each_ref().map(|unit| ring.with_cut(i64::from(i32::MAX)).lifted(unit, 1));
        let fibre = LocalEquation::new(&ring, end, 1, f, &x, start);
        let [y, reciprocal] = fibre.solve_by_weight(&ring, ring.slope - end.slope())?;
        let velocity = ring.canonical(ring.planes.map(&x, &|i, c| scalars.times(c, end.orders[0] + i)));
        Ok(Self { end, ring, stretch: 1, x, y, reciprocal, velocity })
    }

    /// The image under the lift of Frobenius with `Φ(x) = x^p`, for a sheet that is steep by the factor p. `twisted` is `f^σ`.
    pub(crate) fn frobenius(&self, twisted: &Bivariate<R>, prime: u64) -> Result<Self> {
        let (end, ring, stretch) = (self.end, self.ring.clone(), prime as i64);
        let wide = ring.with_cut(ring.cut + stretch * end.slope());
        let unit = wide.truncate(&self.x);
        let almost = wide.pow(&unit, prime - 1);
        let x = wide.mul(&almost, &unit);
        let fibre = LocalEquation::new(&ring, end, stretch, twisted, &x, wide.pth_power(&self.y));
        let [y, reciprocal] =
            fibre.solve_by_digits(&ring, ring.with_precision(1).pth_power(&self.reciprocal))?;
        let velocity = ring.planes.map(&unit, &|i, c| ring.planes.scalars.times(c, end.orders[0] + i));
        let velocity = ring.mul(&almost, &velocity);
        Ok(Self { end, ring, stretch, x, y, reciprocal, velocity })
    }

    /// The forms `x^i·y^j·dx/f_y` over `stretch·dt/t`, right below the exponent `below`.
    pub(crate) fn forms(&self, monomials: &[[i64; 2]], below: i64) -> Vec<Series<R>> {
        let seed = self.ring.mul(&self.reciprocal, &self.velocity);
        self.multiples(seed, monomials, &|[i, j]| self.stretch * self.end.order([i + 1, j + 1], 1), below)
    }

    /// The same for the forms `x^i·y^j·(y·f_y)^−power·dx/x`.
    pub(crate) fn quotients(&self, monomials: &[[i64; 2]], power: i64, below: i64) -> Result<Vec<Series<R>>> {
        let ring = &self.ring;
        let inverse = |a: &Series<R>| ring.inverse(&ring.truncate(a)).ok_or_else(diverges);
        let quotient = ring.pow(&ring.mul(&self.reciprocal, &inverse(&self.y)?), power as u64);
        let seed = ring.mul(&quotient, &ring.mul(&self.velocity, &inverse(&self.x)?));
        Ok(self.multiples(seed, monomials, &|monomial| self.end.order(monomial, power), below))
    }

    /// `seed` times each monomial in the units, and times `t` to its `order`.
    fn multiples(
        &self,
        mut seed: Series<R>,
        monomials: &[[i64; 2]],
        order: &dyn Fn([i64; 2]) -> i64,
        below: i64,
    ) -> Vec<Series<R>> {
        let (ring, mut forms) = (&self.ring, vec![self.ring.zero(); monomials.len()]);
        let [width, height] = [0, 1].map(|axis| monomials.iter().map(|m| m[axis]).max().unwrap_or(0));
        let (powers, y) =
            (powers_up_to(ring, ring.truncate(&self.x), width as usize), ring.truncate(&self.y));
        for j in 0..=height {
            let places: Vec<usize> = (0..monomials.len()).filter(|&place| monomials[place][1] == j).collect();
            let factors: Vec<&Series<R>> =
                places.iter().map(|&place| &powers[monomials[place][0] as usize]).collect();
            if let Some(lowest) = places.iter().map(|&place| order(monomials[place])).min() {
                for (form, &place) in
                    ring.multiples_below(&seed, &factors, below - lowest).into_iter().zip(&places)
                {
                    forms[place] = form.shifted(order(monomials[place]));
                }
            }
            if j < height {
                seed = ring.mul(&seed, &y);
            }
        }
        forms
    }
}
