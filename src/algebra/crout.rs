//! Dense linear systems by Crout's elimination, in which each entry is one dot product and so is reduced only once.

use super::LocalRing;
use super::matrix::Lines;

/// The combinations of the first `unknowns` columns that give each of the others. `None` unless those are independent
/// modulo the maximal ideal, and there are such combinations.
pub(crate) fn express<R: LocalRing>(
    ring: &R,
    columns: &[Vec<R::Element>],
    unknowns: usize,
) -> Option<Lines<R>> {
    // Each row of the lower factor with its place in the columns. Those with a pivot come first.
    let mut lower: Vec<(usize, Vec<R::Element>)> =
        (0..columns.first()?.len()).map(|place| (place, Vec::new())).collect();
    let (mut inverses, mut upper, mut solutions) = (Vec::new(), vec![Vec::new(); unknowns], Vec::new());
    for column in columns {
        let (rank, mut top) = (inverses.len(), Vec::with_capacity(unknowns));
        let left = |(place, row): &(usize, Vec<R::Element>), top: &[R::Element]| {
            ring.sub(&column[*place], &ring.dot(&row[..top.len()], top))
        };
        for (row, inverse) in lower.iter().zip(&inverses) {
            top.push(ring.mul(&left(row, &top), inverse));
        }
        let rest: Vec<R::Element> = lower[rank..].iter().map(|row| left(row, &top)).collect();
        if rank < unknowns {
            let pivot = rest.iter().position(|entry| ring.is_unit(entry))?;
            inverses.push(ring.inverse(&rest[pivot])?);
            lower[rank..].iter_mut().zip(rest).for_each(|(row, entry)| row.1.push(entry));
            lower.swap(rank, rank + pivot);
            upper.iter_mut().zip(top).for_each(|(row, entry)| row.push(entry));
        } else {
            rest.iter().all(|entry| ring.is_zero(entry)).then_some(())?;
            for (i, row) in upper.iter().enumerate().rev() {
                top[i] = ring.sub(&top[i], &ring.dot(row, &top[i + 1..]));
            }
            solutions.push(top);
        }
    }
    Some(solutions)
}
