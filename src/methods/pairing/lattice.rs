//! From the pairings with Frobenius to the zeta function, through a lattice that Frobenius preserves.

use super::basis::{Basis, LiftedCurve, between};
use crate::algebra::matrix::{self, Lines};
use crate::methods::arithmetic::Proof;
use crate::ring::{
    FiniteField, Ring, Unramified, ValuationRing, conjugated, integer_coefficients, norm, untwisted,
};
use crate::support::error::{Result, ensure};
use crate::support::gather::Gather;
use crate::support::progress::Stage;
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

/// `square⁻¹·targets`, over the least power of p that serves, and the greatest valuation of an elementary divisor of
/// `square`. `None` if the ring is too coarse.
fn divided<R: ValuationRing>(
    ring: &R,
    square: &[Vec<R::Element>],
    targets: &[Vec<R::Element>],
) -> Option<(Scaled<R>, u32)> {
    let size = square.len();
    let mut columns: Lines<R> = square
        .iter()
        .zip(matrix::identity(ring, size))
        .map(|(column, unit)| [column.clone(), unit].concat())
        .gather();
    let pivots = matrix::triangularise(ring, &mut columns, size)?;
    (0..ring.precision()).find_map(|scale| {
        let raised = |target: &Vec<R::Element>| {
            target.iter().map(|c| ring.shift_up(&ring.neg(c), scale)).chain(vec![ring.zero(); size]).gather()
        };
        let cleared = matrix::clear(ring, &columns, &pivots, targets.iter().map(raised).gather())?;
        let columns = cleared.into_iter().map(|mut column| column.split_off(size)).gather();
        Some((Scaled { columns, scale }, pivots.last()?.valuation))
    })
}

impl<R: Unramified> Scaled<R> {
    /// The same matrix, over the least power of p.
    fn lowered(&self, ring: &R) -> Self {
        let common = self.columns.iter().flatten().map(|c| ring.valuation(c)).fold(self.scale, u32::min);
        Self {
            columns: matrix::map(&self.columns, &|c| ring.shift_down(c, common)),
            scale: self.scale - common,
        }
    }

    /// A basis of the integral vectors that this matrix takes to integral ones.
    fn integral_part(&self, ring: &R) -> Lines<R> {
        let (size, mut columns) = (self.columns.len(), self.columns.clone());
        columns.iter_mut().zip(0..).for_each(|(column, j)| column.extend(matrix::unit_vector(ring, size, j)));
        let pivots = matrix::reduce_columns(ring, &mut columns, size);
        for (column, pivot) in columns.iter_mut().zip(pivots) {
            column.iter_mut().for_each(|c| *c = ring.shift_up(c, self.scale.saturating_sub(pivot.valuation)));
        }
        columns.into_iter().map(|mut column| column.split_off(size)).gather()
    }
}

/// Checks `⟨Φ*η, Φ*ω⟩ = p·⟨η, ω⟩^σ`, in a ring that has only the digits to which the matrix is `known`.
fn check_similitude<R: Unramified>(known: &R, frobenius: &Scaled<R>, gram: &Lines<R>) -> Result<()> {
    let [columns, gram] = [&frobenius.columns, gram].map(|lines| matrix::map(lines, &|c| known.truncate(c)));
    let expected = matrix::map(&conjugated(known, &gram), &|c| known.shift_up(c, 1 + 2 * frobenius.scale));
    ensure(
        between(known, &columns, &columns, &gram) == expected,
        "Frobenius does not multiply the pairing by p",
    )
}

impl<R: Unramified> LiftedCurve<'_, R> {
    /// From the matrix with `⟨ω_i, Φ*ω_j⟩` as entry `i` of column `j`, to at least `wanted` digits.
    pub(crate) fn determinant(
        &self,
        basis: &Basis<R>,
        pairings: &Scaled<R>,
        wanted: u32,
    ) -> Result<Proof<Determinant>> {
        self.budget.report(Stage::Polynomial, 0.0)?;
        let (ring, total) = (&self.scalars, self.scalars.precision());
        let (mut gram, mut images) = (basis.gram.clone(), pairings.columns.clone());
        // Each round moves to the vectors whose images lie in the lattice. That ends at the greatest one that Frobenius preserves.
        let (integral, loss) = loop {
            let Some((mut frobenius, index)) = divided(ring, &gram, &images) else {
                return Ok(Proof::Short(2));
            };
            let least = index + pairings.scale - basis.scale;
            frobenius.scale += pairings.scale - basis.scale;
            let (loss, lowered) = (index + frobenius.scale, frobenius.lowered(ring));
            if total < (wanted + least).max(loss + 1) {
                return Ok(Proof::Short((wanted + least).max(loss + 1) - total));
            } else if lowered.scale == 0 {
                check_similitude(&ring.with_precision(total - index), &frobenius, &gram)?;
                break (lowered.columns, loss);
            }
            let twisted = lowered.integral_part(ring);
            let lattice = untwisted(ring, &twisted);
            (gram, images) =
                (between(ring, &lattice, &lattice, &gram), between(ring, &twisted, &lattice, &images));
        };
        if total < wanted + loss {
            return Ok(Proof::Short(wanted + loss - total));
        }
        let proved = ring.with_precision(total - loss);
        let rows = matrix::map(&matrix::transposed(&integral), &|c| proved.truncate(c));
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
