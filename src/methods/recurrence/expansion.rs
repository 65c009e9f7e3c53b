//! The first terms of functions over `x = 0`, on all the sheets at once.

use super::fibre::singular;
use crate::algebra::{Extension, Lines};
use crate::geometry::Function;
use crate::methods::pairing::annulus::{Annulus, Series};
use crate::ring::{LocalRing, Ring, Row, Unramified};
use crate::support::Result;

/// Power series in `x` over `R[z]/f(0, z)`. As a *line*, a series lists its coefficients in turn, each by its coordinates.
pub(super) struct Expansion<R: Ring> {
    pub(super) ring: Annulus<R>,
    /// `y^j/f_y`, for each `j` below the number of sheets.
    forms: Vec<Series<R>>,
    y: Series<R>,
    /// `y·f_y`.
    pub(super) denominator: Series<R>,
}

impl<R: Unramified> Expansion<R> {
    /// From the lines of the series `y^j/f_y`.
    pub(super) fn new(sheets: &Extension<R>, lines: &Lines<R>) -> Result<Self> {
        let ring = Annulus::power_series(sheets, (lines[0].len() / sheets.degree()) as i64);
        let forms: Vec<Series<R>> = lines.iter().map(|line| series(&ring, line)).collect();
        let slope = ring.inverse(&forms[0]).ok_or_else(singular)?;
        let y = ring.mul(&forms[1], &slope);
        Ok(Self { denominator: ring.mul(&y, &slope), ring, forms, y })
    }

    /// The line of `x^shift·a`.
    fn line(&self, a: &Series<R>, shift: i64) -> Vec<R::Element> {
        let planes = &self.ring.planes;
        (0..self.ring.cut)
            .flat_map(|i| planes.strip.clone().map(move |j| planes.coefficient(a, [i - shift, j])))
            .collect()
    }

    /// The lines of the forms `x^i·y^j·dx/f_y`, over `dx/x`.
    pub(super) fn forms(&self, monomials: &[[i64; 2]]) -> Lines<R> {
        monomials.iter().map(|&[i, j]| self.line(&self.forms[j as usize], i + 1)).collect()
    }

    /// The lines of `seed` times each monomial.
    pub(super) fn multiples(&self, seed: Series<R>, monomials: &[[i64; 2]]) -> Lines<R> {
        let mut rows = vec![seed];
        for j in 0..monomials.iter().map(|m| m[1] as usize).max().unwrap_or(0) {
            rows.push(self.ring.mul(&rows[j], &self.y));
        }
        monomials.iter().map(|&[i, j]| self.line(&rows[j as usize], i)).collect()
    }

    /// `factor` times `x` times each of some lines.
    pub(super) fn products(&self, factor: &Series<R>, lines: &Lines<R>) -> Lines<R> {
        let others: Vec<Series<R>> = lines.iter().map(|line| series(&self.ring, line)).collect();
        let products = self.ring.multiples_below(factor, &others.iter().collect::<Vec<_>>(), self.ring.cut);
        products.iter().map(|product| self.line(product, 1)).collect()
    }
}

fn series<R: Unramified>(ring: &Annulus<R>, line: &[R::Element]) -> Series<R> {
    let (scalars, sheets) = (&ring.planes.scalars, ring.planes.rank());
    let plane = |j: usize| Row::new(scalars, 0, line[j..].iter().step_by(sheets).cloned().collect());
    Function { rows: (0..sheets).map(plane).collect() }
}
