//! Matrices over the fraction field of a valuation ring, held as integral ones over a power of π.

use super::{Lines, Ring, ValuationRing, matrix};

/// A matrix by columns, over a power of π.
pub(crate) struct Scaled<R: Ring> {
    pub(crate) columns: Lines<R>,
    pub(crate) scale: u32,
}

/// The `targets` in terms of some independent columns, over the least power of π that serves, and the greatest
/// valuation `e` of an elementary divisor of those columns. `None` if the ring is too coarse.
///
/// The integral matrix is known to `e` digits fewer than the ring has. If the columns are longer than they are many,
/// only the rows with a pivot are used.
pub(crate) fn divided<R: ValuationRing>(
    ring: &R,
    basis: &[Vec<R::Element>],
    targets: &[Vec<R::Element>],
) -> Option<(Scaled<R>, u32)> {
    let (size, height) = (basis.len(), basis.first()?.len());
    let units = matrix::identity(ring, size);
    let mut columns: Lines<R> =
        basis.iter().zip(units).map(|(column, unit)| [column.clone(), unit].concat()).collect();
    let pivots =
        Some(matrix::reduce_columns(ring, &mut columns, height)).filter(|pivots| pivots.len() == size)?;
    (0..ring.precision()).find_map(|scale| {
        let raised = |target: &Vec<R::Element>| {
            target.iter().map(|c| ring.shift_up(&ring.neg(c), scale)).chain(vec![ring.zero(); size]).collect()
        };
        let cleared = matrix::clear(ring, &columns, &pivots, targets.iter().map(raised).collect())?;
        let columns = cleared.into_iter().map(|mut column| column.split_off(height)).collect();
        Some((Scaled { columns, scale }, pivots.last()?.valuation))
    })
}

impl<R: ValuationRing> Scaled<R> {
    /// The same matrix, over the least power of π.
    pub(crate) fn lowered(&self, ring: &R) -> Self {
        let common = self.columns.iter().flatten().map(|c| ring.valuation(c)).fold(self.scale, u32::min);
        Self {
            columns: matrix::map(&self.columns, &|c| ring.shift_down(c, common)),
            scale: self.scale - common,
        }
    }

    /// A basis of the integral vectors that this matrix takes to integral ones.
    pub(crate) fn integral_part(&self, ring: &R) -> Lines<R> {
        let (size, mut columns) = (self.columns.len(), self.columns.clone());
        columns.iter_mut().zip(0..).for_each(|(column, j)| column.extend(matrix::unit_vector(ring, size, j)));
        let pivots = matrix::reduce_columns(ring, &mut columns, size);
        for (column, pivot) in columns.iter_mut().zip(pivots) {
            column.iter_mut().for_each(|c| *c = ring.shift_up(c, self.scale.saturating_sub(pivot.valuation)));
        }
        columns.into_iter().map(|mut column| column.split_off(size)).collect()
    }
}
