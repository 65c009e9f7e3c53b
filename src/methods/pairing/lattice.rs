//! From the pairings with Frobenius to the zeta function, through a lattice that Frobenius preserves.

use super::basis::{Basis, LiftedCurve, between};
use crate::algebra::{Lines, Scaled, divided, matrix};
use crate::methods::Proof;
use crate::ring::{FiniteField, Unramified, conjugated, integer_coefficients, norm, untwisted};
use crate::support::{Result, Stage, ensure};
use crate::weil::{self, ZetaFunction};
use num_bigint::BigInt;

/// `det(1 − T·F)` for the q-th power Frobenius on `H¹`, and its proved digits.
pub(crate) struct Determinant {
    pub(crate) coefficients: Vec<BigInt>,
    pub(crate) digits: u32,
}

/// Checks `⟨Φ*η, Φ*ω⟩ = p·⟨η, ω⟩^σ`, in a ring that has only the digits to which the matrix is `known`.
pub(crate) fn check_similitude<R: Unramified>(
    known: &R,
    frobenius: &Scaled<R>,
    gram: &Lines<R>,
) -> Result<()> {
    let [columns, gram] = [&frobenius.columns, gram].map(|lines| matrix::map(lines, &|c| known.truncate(c)));
    let expected = matrix::map(&conjugated(known, &gram), &|c| known.shift_up(c, 1 + 2 * frobenius.scale));
    let paired = between(known, &columns, &columns, &gram);
    ensure(paired == expected, "Frobenius does not multiply the pairing by p")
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
        let l = weil::from_digits(self.coefficients, &modulus, &field.order().into(), genus, &[1])?;
        ZetaFunction::checked(field, l)
    }
}
