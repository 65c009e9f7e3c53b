//! The lifted curve on the annulus around an end, and its image under Frobenius: both by Newton's iteration.

use super::annulus::{Annulus, Series};
use super::end::End;
use crate::algebra::hensel;
use crate::algebra::laurent::{Laurent, pairing};
use crate::ring::{AdicRing, LocalRing, Ring, Unramified};
use crate::support::error::{Error, Result};

pub(crate) type Lifted<R> = Laurent<<R as Ring>::Element, 2>;

/// Receives the places of some forms in their list, and their series.
pub(crate) type Take<'a, R> = dyn FnMut(&[usize], Vec<Series<R>>) -> Result<()> + 'a;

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

fn powers<R: Unramified>(ring: &Annulus<R>, a: &Series<R>, highest: i64) -> Vec<Series<R>> {
    let mut powers = vec![ring.one(), ring.truncate(a)];
    for i in 2..=highest as usize {
        powers.push(ring.mul(&powers[i / 2], &powers[i - i / 2]));
    }
    powers
}

impl<R: Unramified> LocalEquation<R> {
    fn new(
        ring: &Annulus<R>,
        end: &End,
        stretch: i64,
        f: &Lifted<R>,
        x: &Series<R>,
        start: Series<R>,
    ) -> Self {
        let (wide, [width, height]) = (ring.with_cut(ring.cut + stretch * end.slope()), f.highest());
        let powers = powers(&wide, x, width);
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
        let rows = wide.combinations(
            &lists,
            &if terms.is_empty() { &powers } else { &terms }.iter().collect::<Vec<_>>(),
        );
        let coefficients: Vec<Series<R>> =
            rows.into_iter().zip(0..).map(|(row, j)| wide.canonical(row.shifted(shift([0, j])))).collect();
        let derivative = coefficients.iter().zip(0..).skip(1).map(|(c, j)| wide.planes.times(c, j)).collect();
        Self { coefficients, derivative, start, contact: stretch * end.contact, depth: stretch * end.depth }
    }

    fn root(&self, ring: &Annulus<R>, u: &Series<R>) -> Series<R> {
        ring.add(&ring.truncate(&self.start), &u.clone().shifted(self.contact))
    }

    /// A polynomial at the root for `u`, over `t^order`.
    fn evaluate(&self, ring: &Annulus<R>, polynomial: &[Series<R>], order: i64, u: &Series<R>) -> Series<R> {
        let wide = ring.with_cut(ring.cut + order);
        let y = self.root(&wide, u);
        let step = |high: Series<R>, c: &Series<R>| wide.add(&wide.mul(&high, &y), &wide.truncate(c));
        polynomial.iter().rev().fold(wide.zero(), step).shifted(-order)
    }

    fn value(&self, ring: &Annulus<R>, u: &Series<R>) -> Series<R> {
        self.evaluate(ring, &self.coefficients, self.depth + self.contact, u)
    }

    fn slope(&self, ring: &Annulus<R>, u: &Series<R>) -> Series<R> {
        self.evaluate(ring, &self.derivative, self.depth, u)
    }

    /// `u` and the inverse of the slope modulo π, by Newton's iteration in `t`.
    fn solve_modulo_p(&self, ring: &Annulus<R>) -> Result<[Series<R>; 2]> {
        let (mut u, first) = (ring.zero(), ring.with_precision(1).with_cut(1));
        let mut inverse = first.first_inverse(&self.slope(&first, &u)).ok_or_else(diverges)?;
        for ring in ring.doublings() {
            u = ring.sub(&u, &ring.mul(&self.value(&ring, &u), &inverse));
            inverse = hensel::refined_inverse(&ring, &self.slope(&ring, &u), &inverse);
        }
        Ok([u, inverse])
    }

    /// The units of `y` and of `1/f_y`, from `u` and the inverse of the slope modulo π.
    fn solve(&self, ring: &Annulus<R>, [u, inverse]: [Series<R>; 2]) -> Result<[Series<R>; 2]> {
        let (value, slope) = (
            |ring: &Annulus<R>, u: &Series<R>| self.value(ring, u),
            |ring: &Annulus<R>, u: &Series<R>| self.slope(ring, u),
        );
        let (u, inverse, known) =
            hensel::root_and_reciprocal(ring, u, inverse, value, slope).map_err(|_| diverges())?;
        let reciprocal =
            hensel::inverse(ring, &self.slope(ring, &u), inverse, known).map_err(|_| diverges())?;
        Ok([self.root(&ring.with_cut(ring.cut + self.contact), &u), reciprocal])
    }
}

impl<'a, R: Unramified> Sheet<'a, R> {
    /// The curve `f = 0` at `end`, to the weight `cut`.
    pub(crate) fn new(scalars: &R, f: &Lifted<R>, end: &'a End, cut: i64) -> Result<Self> {
        let ring = Annulus::new(scalars, &end.field).with_slope(end.slope()).with_cut(cut);
        // The lift of x defines the parameter, so it is exact.
        let [x, start] = end.units.each_ref().map(|unit| ring.with_cut(i64::from(i32::MAX)).lifted(unit, 1));
        let fibre = LocalEquation::new(&ring, end, 1, f, &x, start);
        let [y, reciprocal] = fibre.solve(&ring, fibre.solve_modulo_p(&ring)?)?;
        let velocity = ring.canonical(ring.planes.map(&x, &|i, c| scalars.times(c, end.orders[0] + i)));
        Ok(Self { end, ring, stretch: 1, x, y, reciprocal, velocity })
    }

    /// The image under the lift of Frobenius with `Φ(x) = x^p`, to the same weight. `twisted` is `f^σ`.
    pub(crate) fn frobenius(&self, twisted: &Lifted<R>, prime: u64) -> Result<Self> {
        let (end, stretch) = (self.end, prime as i64);
        let ring = self.ring.with_slope(stretch * end.slope());
        let wide = ring.with_cut(ring.cut + stretch * end.slope());
        let unit = wide.truncate(&self.x);
        let almost = wide.pow(&unit, prime - 1);
        let x = wide.mul(&almost, &unit);
        let fibre = LocalEquation::new(&ring, end, stretch, twisted, &x, wide.pth_power(&self.y));
        let [y, reciprocal] =
            fibre.solve(&ring, [ring.zero(), ring.with_precision(1).pth_power(&self.reciprocal)])?;
        let velocity = ring.planes.map(&unit, &|i, c| ring.planes.scalars.times(c, end.orders[0] + i));
        let velocity = ring.mul(&almost, &velocity);
        Ok(Self { end, ring, stretch, x, y, reciprocal, velocity })
    }

    /// The forms `x^i·y^j·dx/f_y` over `stretch·dt/t`, right below the exponent `below`.
    pub(crate) fn forms(&self, monomials: &[[i64; 2]], below: i64, take: &mut Take<'_, R>) -> Result<()> {
        let seed = self.ring.mul(&self.reciprocal, &self.velocity);
        self.multiples(
            seed,
            monomials,
            &|[i, j]| self.stretch * self.end.order([i + 1, j + 1], 1),
            below,
            take,
        )
    }

    /// The same for the forms `x^i·y^j·(y·f_y)^−power·dx/x`.
    pub(crate) fn quotients(
        &self,
        monomials: &[[i64; 2]],
        power: i64,
        below: i64,
        take: &mut Take<'_, R>,
    ) -> Result<()> {
        let ring = &self.ring;
        let inverse = |a: &Series<R>| ring.inverse(&ring.truncate(a)).ok_or_else(diverges);
        let quotient = ring.pow(&ring.mul(&self.reciprocal, &inverse(&self.y)?), power as u64);
        let seed = ring.mul(&quotient, &ring.mul(&self.velocity, &inverse(&self.x)?));
        self.multiples(seed, monomials, &|monomial| self.end.order(monomial, power), below, take)
    }

    /// `seed` times each monomial in the units, and times `t` to its `order`. One row of monomials is held at a time.
    fn multiples(
        &self,
        mut seed: Series<R>,
        monomials: &[[i64; 2]],
        order: &dyn Fn([i64; 2]) -> i64,
        below: i64,
        take: &mut Take<'_, R>,
    ) -> Result<()> {
        let (ring, [width, height]) =
            (&self.ring, [0, 1].map(|axis| monomials.iter().map(|m| m[axis]).max().unwrap_or(0)));
        let (powers, y) = (powers(ring, &self.x, width), ring.truncate(&self.y));
        for j in 0..=height {
            let places: Vec<usize> = (0..monomials.len()).filter(|&place| monomials[place][1] == j).collect();
            let factors: Vec<&Series<R>> =
                places.iter().map(|&place| &powers[monomials[place][0] as usize]).collect();
            if let Some(lowest) = places.iter().map(|&place| order(monomials[place])).min() {
                let row = ring.multiples_below(&seed, &factors, below - lowest).into_iter().zip(&places);
                take(&places, row.map(|(form, &place)| form.shifted(order(monomials[place]))).collect())?;
            }
            if j < height {
                seed = ring.mul(&seed, &y);
            }
        }
        Ok(())
    }
}
