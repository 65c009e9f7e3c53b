//! The first terms of `x` and `y` at a place.

use super::Equation;
use super::branches::Branch;
use crate::algebra::{self, hensel};
use crate::ring::{AdicRing, LocalRing, Residue, ResidueField, Ring, TruncatedSeries};
use crate::support::{Error, Result};

type Series = Vec<Residue>;

/// `x` and `y` at a place, each divided by the power of `t` that makes it a unit.
pub(crate) struct Expansion<'a> {
    branch: &'a Branch,
    pub(crate) ring: TruncatedSeries<ResidueField>,
    pub(crate) units: [Series; 2],
}

impl Branch {
    pub(crate) fn expansion(&self, terms: usize) -> Result<Expansion<'_>> {
        let (local, ring) = (&self.local, TruncatedSeries::new(self.field().clone(), terms as u32));
        let mut changes = local.changes.iter().rev().peekable();
        // The current two coordinates, each as an order and a unit.
        let (mut first, mut second) = ((1, ring.one()), (0, ring.zero()));
        let mut root = changes
            .peek()
            .filter(|_| !self.is_straight)
            .map(|last| self.simple_root(&ring, &last.shift))
            .transpose()?;
        let translated = |shift: &Residue, (order, unit): &(i64, Series)| {
            let tail = ring.shift_up(unit, (*order).min(terms as i64) as u32);
            ring.add(&ring.element(vec![shift.clone()]), &tail)
        };
        for change in changes {
            let s = root.take().unwrap_or_else(|| translated(&change.shift, &second));
            let earlier = |i: usize| {
                let unit = ring
                    .mul(&ring.pow(&first.1, change.orders[i] as u64), &ring.pow(&s, change.units[i] as u64));
                (first.0 * change.orders[i], unit)
            };
            (first, second) = (earlier(0), earlier(1));
        }
        let unit = |centre: &Option<Residue>, value: (i64, Series)| match centre {
            None => ring.inverse(&value.1).ok_or_else(|| Error::internal("a local coordinate is zero")),
            Some(centre) if self.field().is_zero(centre) => Ok(value.1),
            Some(centre) => Ok(translated(centre, &value)),
        };
        let units = [unit(&local.centre[0], first)?, unit(&local.centre[1], second)?];
        Ok(Expansion { branch: self, ring, units })
    }

    /// The last `S` as a series in `t`.
    fn simple_root(&self, ring: &TruncatedSeries<ResidueField>, start: &Residue) -> Result<Series> {
        let near = self.local.germ.filtered(|m| m[0] < i64::from(ring.precision()));
        let mut coefficients = vec![Vec::new(); near.highest()[1] as usize + 1];
        for ([i, j], c) in near.terms() {
            coefficients[j as usize].resize(i as usize, self.field().zero());
            coefficients[j as usize].push(c.clone());
        }
        hensel::simple_root(ring, &coefficients, &vec![start.clone()])
    }
}

impl Expansion<'_> {
    /// Each monomial over `t^floor`. None has a lower order than `floor`.
    pub(crate) fn monomials(&self, monomials: &[[i64; 2]], floor: i64) -> Vec<Series> {
        let ring = &self.ring;
        let shift = |m: [i64; 2]| {
            Some(self.branch.order(m) - floor).filter(|&shift| shift < i64::from(ring.precision()))
        };
        let [xs, ys] = [0, 1].map(|i| {
            let highest = monomials.iter().filter(|&&m| shift(m).is_some()).map(|m| m[i]).max().unwrap_or(0);
            let powers = algebra::powers(ring, &self.units[i]);
            powers.take(highest as usize + 1).collect::<Vec<Series>>()
        });
        let value = |m: [i64; 2], shift: i64| {
            ring.mul(&ring.shift_up(&xs[m[0] as usize], shift as u32), &ys[m[1] as usize])
        };
        monomials.iter().map(|&m| shift(m).map_or_else(Vec::new, |shift| value(m, shift))).collect()
    }

    /// The orders of `y^k·∂^k f/∂y^k / k!` over the least order of a term of `f`, for each `k`, up to the number of terms.
    pub(crate) fn taylor_orders(&self, f: &Equation, floor: i64) -> Vec<u32> {
        let (ring, field) = (&self.ring, self.branch.field());
        let mut rows = vec![ring.zero(); f.highest()[1] as usize + 1];
        for (([_, j], c), monomial) in f.terms().zip(self.monomials(&f.support(), floor)) {
            ring.add_assign(&mut rows[j as usize], &monomial.iter().map(|a| field.scaled(a, c)).collect());
        }
        for low in 0..rows.len() {
            (low + 1..rows.len()).rev().for_each(|j| rows[j - 1] = ring.add(&rows[j - 1], &rows[j]));
        }
        rows.iter().map(|row| ring.valuation(row)).collect()
    }
}
