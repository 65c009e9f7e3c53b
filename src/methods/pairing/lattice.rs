//! From the pairings with Frobenius to the zeta function, through a lattice that Frobenius preserves.

use super::basis::{Basis, LiftedCurve};
use crate::algebra::matrix::{self, Lines};
use crate::methods::arithmetic::Proof;
use crate::ring::{FiniteField, Ring, Unramified, ValuationRing, conjugated, integer_coefficients, norm};
use crate::support::error::{Result, ensure};
use crate::support::monitor::Stage;
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;

/// A matrix by columns, over a power of p.
pub(crate) struct Scaled<R: Ring> {
    pub(crate) columns: Lines<R>,
    pub(crate) scale: u32,
}

/// `det(1 − T·F)` for the q-th power Frobenius on `H¹`, and its proved digits.
pub(crate) struct Determinant {
    pub(crate) coefficients: Vec<BigInt>,
    pub(crate) digits: u32,
}

/// `square⁻¹·targets`, over the least power of p that serves. `None` if the ring is too coarse.
fn divided<R: ValuationRing>(
    ring: &R,
    square: &[Vec<R::Element>],
    targets: &[Vec<R::Element>],
) -> Option<Scaled<R>> {
    let size = square.len();
    let mut columns: Lines<R> = square
        .iter()
        .zip(matrix::identity(ring, size))
        .map(|(column, unit)| [column.clone(), unit].concat())
        .collect();
    let pivots = matrix::triangularise(ring, &mut columns, size)?;
    (0..ring.precision()).find_map(|scale| {
        let raised = |target: &Vec<R::Element>| {
            target.iter().map(|c| ring.shift_up(&ring.neg(c), scale)).chain(vec![ring.zero(); size]).collect()
        };
        let cleared = matrix::clear(ring, &columns, &pivots, targets.iter().map(raised).collect())?;
        Some(Scaled {
            columns: cleared.into_iter().map(|mut column| column.split_off(size)).collect(),
            scale,
        })
    })
}

impl<R: Unramified> Scaled<R> {
    /// The same matrix, over the least power of p.
    fn lowered(self, ring: &R) -> Self {
        let common = self.columns.iter().flatten().map(|c| ring.valuation(c)).fold(self.scale, u32::min);
        Self {
            columns: matrix::map(&self.columns, &|c| ring.shift_down(c, common)),
            scale: self.scale - common,
        }
    }

    /// This σ-linear map on the least lattice that contains the basis and that it preserves, and the digits that the
    /// change costs. `None` if the ring is too coarse.
    fn made_integral(&self, ring: &R) -> Option<(Lines<R>, u32)> {
        let size = self.columns.len();
        let mut lattice: Self = Scaled { columns: matrix::identity(ring, size), scale: 0 };
        while lattice.scale + self.scale < ring.precision() {
            let images = matrix::combine(ring, &conjugated(ring, &lattice.columns), &self.columns);
            let mut columns = matrix::map(&lattice.columns, &|c| ring.shift_up(c, self.scale));
            let quotient = divided(ring, &columns, &images)?;
            if quotient.scale == 0 {
                return Some((quotient.columns, lattice.scale));
            }
            columns.extend(images);
            matrix::triangularise(ring, &mut columns, size)?;
            columns.truncate(size);
            lattice = Scaled { columns, scale: lattice.scale + self.scale }.lowered(ring);
        }
        None
    }
}

impl<R: Unramified> LiftedCurve<'_, R> {
    /// From the matrix with `⟨ω_i, Φ*ω_j⟩` as entry `i` of column `j`, to at least `wanted` digits.
    pub(crate) fn determinant(
        &self,
        basis: &Basis<R>,
        pairings: &Scaled<R>,
        wanted: u32,
    ) -> Result<Proof<Determinant>> {
        self.monitor.report(Stage::Polynomial, 0.0)?;
        let (ring, total) = (&self.scalars, self.scalars.precision());
        let Some(mut frobenius) = divided(ring, &basis.gram, &pairings.columns) else {
            return Ok(Proof::Short(2));
        };
        frobenius.scale += pairings.scale - basis.scale;
        let loss = basis.index + frobenius.scale;
        if total < wanted + loss {
            return Ok(Proof::Short(wanted + loss + frobenius.scale - total));
        }

        let known = ring.with_precision(total - basis.index);
        let images = matrix::combine(ring, &frobenius.columns, &basis.gram);
        let found = matrix::combine(ring, &images, &matrix::transposed(&frobenius.columns));
        let expected = matrix::map(&conjugated(ring, &basis.gram), &|c| {
            known.truncate(&ring.shift_up(c, 1 + 2 * frobenius.scale))
        });
        ensure(
            matrix::map(&found, &|c| known.truncate(c)) == expected,
            "Frobenius does not multiply the pairing by p",
        )?;

        let frobenius = frobenius.lowered(ring);
        let integral =
            if frobenius.scale == 0 { Some((frobenius.columns, 0)) } else { frobenius.made_integral(ring) };
        let Some((columns, change)) = integral else { return Ok(Proof::Short(total.div_ceil(3))) };
        if total < wanted + loss + change {
            return Ok(Proof::Short(wanted + loss + change - total));
        }
        let proved = ring.with_precision(total - loss - change);
        let rows = matrix::map(&matrix::transposed(&columns), &|c| proved.truncate(c));
        let power = norm(&proved, &rows, self.curve.field.degree());
        let coefficients = integer_coefficients(&proved, &matrix::reversed_characteristic(&proved, power)?)?;
        Ok(Proof::Proved(Determinant { coefficients, digits: proved.precision() }))
    }
}

impl Determinant {
    pub(crate) fn zeta(self, field: &FiniteField) -> Result<ZetaFunction> {
        let (modulus, genus) =
            (BigInt::from(field.characteristic()).pow(self.digits), self.coefficients.len() / 2);
        // One missing point of degree 1 adds no factor.
        ZetaFunction::checked(
            field,
            weil::from_digits(self.coefficients, &modulus, &field.order().into(), genus, &[1])?,
        )
    }
}
