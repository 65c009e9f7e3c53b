//! From the matrix of Frobenius on a lattice that it preserves to that on the caller's basis.

use super::Proof;
use crate::algebra::{Lines, Scaled, divided, matrix};
use crate::ring::{Ring, WittRing, conjugated};
use crate::support::{Result, ensure};

/// The classes of some forms, by their coordinates in the lattice, up to one factor in `Q`.
pub(crate) struct Frame<R: Ring> {
    /// It has the digits that are known.
    ring: R,
    columns: Lines<R>,
    /// The greatest valuation of an elementary divisor. The least is 0.
    index: u32,
}

/// A matrix whose integral part has `digits` proved digits more than its scale.
pub(crate) struct Rebased<R: Ring> {
    pub(crate) matrix: Scaled<R>,
    pub(crate) digits: u32,
}

impl<R: WittRing> Frame<R> {
    /// From independent columns with these `known` digits. `None` if those do not show that they are independent.
    pub(crate) fn new(ring: &R, columns: &Lines<R>, known: u32) -> Option<Self> {
        let common =
            columns.iter().flatten().map(|c| ring.valuation(c)).min().filter(|&common| common < known)?;
        let coarse = ring.with_precision(known - common);
        let columns = matrix::map(columns, &|c| coarse.truncate(&ring.shift_down(c, common)));
        Some(Self { index: divided(&coarse, &columns, &[])?.1, ring: coarse, columns })
    }

    /// The digits of Frobenius on the lattice that give `wanted` digits on this basis, whatever its denominators there.
    pub(crate) fn needs(&self, wanted: u32) -> u32 {
        wanted + 2 * self.index
    }

    /// How many digits the columns themselves lack for that.
    pub(crate) fn lacks(&self, wanted: u32) -> u32 {
        self.needs(wanted).saturating_sub(self.ring.precision())
    }

    /// The `M` with `C·M = F·σ(C)`, for `C` these columns and `F` the `images` of the lattice's basis, known to `digits` digits.
    pub(crate) fn rebase(&self, images: &Lines<R>, digits: u32, wanted: u32) -> Result<Proof<Rebased<R>>> {
        let ring = self.ring.with_precision(digits.min(self.ring.precision()));
        let [columns, images] =
            [&self.columns, images].map(|lines| matrix::map(lines, &|c| ring.truncate(c)));
        let targets = matrix::combine(&ring, &conjugated(&ring, &columns), &images);
        let missing = Proof::Short(self.needs(wanted).saturating_sub(ring.precision()).max(1));
        let Some((solved, index)) = divided(&ring, &columns, &targets) else { return Ok(missing) };
        let Some(digits) =
            ring.precision().checked_sub(index + solved.scale).filter(|&digits| digits >= wanted)
        else {
            return Ok(missing);
        };
        let proved = ring.with_precision(ring.precision() - index);
        let reached =
            matrix::map(&matrix::combine(&ring, &solved.columns, &columns), &|c| proved.truncate(c));
        let expected = matrix::map(&targets, &|c| proved.truncate(&ring.shift_up(c, solved.scale)));
        ensure(reached == expected, "Frobenius leaves the span of the basis")?;
        let matrix = Scaled { columns: matrix::map(&solved.columns, &|c| proved.truncate(c)), ..solved };
        Ok(Proof::Proved(Rebased { matrix: matrix.lowered(&proved), digits }))
    }
}
