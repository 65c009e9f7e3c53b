//! Linear algebra over local rings. A matrix is a list of lines: rows or columns, as each function says.

use crate::algebra::{LocalRing, Ring, ValuationRing};
use crate::support::{Error, Result};

pub(crate) type Lines<R> = Vec<Vec<<R as Ring>::Element>>;

pub(crate) fn slices<E>(lines: &[Vec<E>]) -> Vec<&[E]> {
    lines.iter().map(Vec::as_slice).collect()
}

pub(crate) fn transposed<E: Clone>(lines: &[Vec<E>]) -> Vec<Vec<E>> {
    (0..lines.first().map_or(0, Vec::len))
        .map(|j| lines.iter().map(|line| line[j].clone()).collect())
        .collect()
}

pub(crate) fn unit_vector<R: Ring>(
    ring: &R,
    length: usize,
    index: usize,
) -> impl Iterator<Item = R::Element> {
    (0..length).map(move |i| ring.integer((i == index).into()))
}

pub(crate) fn identity<R: Ring>(ring: &R, size: usize) -> Lines<R> {
    (0..size).map(|i| unit_vector(ring, size, i).collect()).collect()
}

/// For each line of `weights`, the combination of `lines` with those weights.
pub(crate) fn combine<R: Ring>(ring: &R, weights: &[Vec<R::Element>], lines: &[Vec<R::Element>]) -> Lines<R> {
    let across = transposed(lines);
    let mut entries = ring.dots(&slices(weights), &slices(&across)).into_iter();
    weights.iter().map(|_| entries.by_ref().take(across.len()).collect()).collect()
}

/// Subtracts `factor · source` from each line named in `factors`.
fn subtract_multiples<R: Ring>(
    ring: &R,
    lines: &mut [Vec<R::Element>],
    factors: &[(usize, R::Element)],
    source: &[R::Element],
) {
    let used: Vec<usize> = (0..source.len()).filter(|&j| !ring.is_zero(&source[j])).collect();
    if ring.weight() == 1 {
        for (line, factor) in factors {
            let line = &mut lines[*line];
            used.iter().for_each(|&j| line[j] = ring.sub(&line[j], &ring.mul(factor, &source[j])));
        }
        return;
    }
    let left: Vec<&[R::Element]> = factors.iter().map(|factor| std::slice::from_ref(&factor.1)).collect();
    let right: Vec<&[R::Element]> = used.iter().map(|&j| &source[j..=j]).collect();
    let mut products = ring.dots(&left, &right).into_iter();
    for (line, _) in factors {
        for (&j, product) in used.iter().zip(products.by_ref()) {
            lines[*line][j] = ring.sub(&lines[*line][j], &product);
        }
    }
}

fn scale<R: Ring>(ring: &R, line: &mut [R::Element], factor: &R::Element) {
    line.iter_mut().filter(|entry| !ring.is_zero(entry)).for_each(|entry| *entry = ring.mul(entry, factor));
}

/// Column `k` of a triangular matrix has the entry `π^valuation` in `row`.
#[derive(Clone, Copy)]
pub(crate) struct Pivot {
    pub(crate) row: usize,
    pub(crate) valuation: u32,
}

/// Makes the first `height` entries triangular by column operations, always on an entry of least
/// valuation and the earliest column among equals. Entries past `height` follow along.
///
/// The first `height` columns then generate the lattice that all of them did, and are combinations
/// of only `height` of the original ones.
pub(crate) fn triangularise<R: ValuationRing>(
    ring: &R,
    columns: &mut Lines<R>,
    height: usize,
) -> Option<Vec<Pivot>> {
    Some(reduce_columns(ring, columns, height)).filter(|pivots| pivots.len() == height)
}

/// [`triangularise`] for any rank. The columns after those with a pivot have only zeros in the first `height` entries.
pub(crate) fn reduce_columns<R: ValuationRing>(
    ring: &R,
    columns: &mut Lines<R>,
    height: usize,
) -> Vec<Pivot> {
    let (mut pivots, mut free) = (Vec::<Pivot>::new(), (0..height).collect::<Vec<usize>>());
    for k in 0..height {
        let floor = pivots.last().map_or(0, |pivot| pivot.valuation);
        let mut best = (ring.precision(), 0, 0);
        for (column, row) in (k..columns.len()).flat_map(|column| free.iter().map(move |&row| (column, row)))
        {
            if best.0 == floor {
                break;
            } else if !ring.is_zero(&columns[column][row]) {
                best = best.min((ring.valuation(&columns[column][row]), column, row));
            }
        }
        let (valuation, column, row) = best;
        let unit = (valuation < ring.precision()).then(|| ring.shift_down(&columns[column][row], valuation));
        let Some(inverse) = unit.and_then(|unit| ring.inverse(&unit)) else { break };
        let mut source = columns.remove(column);
        scale(ring, &mut source, &inverse);
        let quotient = |(i, line): (usize, &Vec<R::Element>)| {
            ring.divide_exactly(&line[row], valuation)
                .filter(|factor| !ring.is_zero(factor))
                .map(|factor| (i, factor))
        };
        let factors: Vec<_> = columns.iter().enumerate().filter_map(quotient).collect();
        subtract_multiples(ring, columns, &factors, &source);
        columns.insert(k, source);
        free.retain(|&other| other != row);
        pivots.push(Pivot { row, valuation });
    }
    pivots
}

/// Clears the first entries of each target with triangular `columns`, or `None` if that takes denominators.
pub(crate) fn clear<R: ValuationRing>(
    ring: &R,
    columns: &[Vec<R::Element>],
    pivots: &[Pivot],
    mut targets: Lines<R>,
) -> Option<Lines<R>> {
    for (column, pivot) in columns.iter().zip(pivots) {
        let in_row = targets.iter().map(|target| &target[pivot.row]);
        let entries = in_row.enumerate().filter(|entry| !ring.is_zero(entry.1));
        let factors = entries.map(|(i, entry)| Some((i, ring.divide_exactly(entry, pivot.valuation)?)));
        let factors = factors.collect::<Option<Vec<_>>>()?;
        subtract_multiples(ring, &mut targets, &factors, column);
    }
    Some(targets)
}

/// The coefficients of `det(1 − T·matrix)`, through Hessenberg's form. Pivots of least valuation
/// keep every step integral, so no digit is lost.
pub(crate) fn reversed_characteristic<R: ValuationRing>(
    ring: &R,
    mut rows: Lines<R>,
) -> Result<Vec<R::Element>> {
    let size = rows.len();
    for k in 1..size {
        let Some((valuation, pivot)) = (k..size).map(|i| (ring.valuation(&rows[i][k - 1]), i)).min() else {
            break;
        };
        if valuation == ring.precision() {
            continue;
        }
        rows.swap(k, pivot);
        rows.iter_mut().for_each(|row| row.swap(k, pivot));
        let unit = ring.shift_down(&rows[k][k - 1], valuation);
        let inverse = ring.inverse(&unit).ok_or_else(|| Error::internal("a pivot is no unit"))?;
        let multiplier = |row: &Vec<_>| ring.mul(&ring.shift_down(&row[k - 1], valuation), &inverse);
        let factors: Vec<R::Element> = rows[k + 1..].iter().map(multiplier).collect();
        let (upper, lower) = rows.split_at_mut(k + 1);
        subtract_multiples(ring, lower, &factors.iter().cloned().enumerate().collect::<Vec<_>>(), &upper[k]);
        let additions = ring.dots(&rows.iter().map(|row| &row[k + 1..]).collect::<Vec<_>>(), &[&factors]);
        rows.iter_mut().zip(additions).for_each(|(row, addition)| ring.add_assign(&mut row[k], &addition));
    }
    // minors[k] is the characteristic polynomial of the leading k rows, constant term first.
    let mut minors: Lines<R> = vec![unit_vector(ring, size + 1, 0).collect()];
    for k in 0..size {
        let (mut weights, mut chain) = (vec![ring.zero(); k + 1], ring.one());
        for i in (0..=k).rev() {
            weights[i] = ring.mul(&chain, &rows[i][k]);
            chain = ring.mul(&chain, &rows[i][i.saturating_sub(1)]);
        }
        let lower = combine(ring, &[weights], &minors).remove(0);
        let raised = std::iter::once(ring.zero()).chain(minors[k].iter().cloned());
        minors.push(raised.zip(&lower).map(|(a, b)| ring.sub(&a, b)).collect());
    }
    Ok(minors.swap_remove(size).into_iter().rev().collect())
}

/// Each of `units` replaced by its inverse, with one inversion: Montgomery's trick. `None` if one is no unit.
pub(crate) fn inverses<R: LocalRing>(ring: &R, units: &[R::Element]) -> Option<Vec<R::Element>> {
    let (mut product, mut inverses) = (ring.one(), Vec::with_capacity(units.len()));
    for unit in units {
        let next = ring.mul(&product, unit);
        inverses.push(std::mem::replace(&mut product, next));
    }
    let mut inverse = ring.inverse(&product)?;
    for (earlier, unit) in inverses.iter_mut().zip(units).rev() {
        (*earlier, inverse) = (ring.mul(earlier, &inverse), ring.mul(&inverse, unit));
    }
    Some(inverses)
}

pub(crate) fn add_assign<R: Ring>(ring: &R, sum: &mut [Vec<R::Element>], lines: &[Vec<R::Element>]) {
    sum.iter_mut().flatten().zip(lines.iter().flatten()).for_each(|(a, b)| ring.add_assign(a, b));
}

pub(crate) fn sum<R: Ring>(ring: &R, mut matrices: Vec<Lines<R>>) -> Lines<R> {
    let mut sum = matrices.pop().unwrap_or_default();
    matrices.iter().for_each(|lines| add_assign(ring, &mut sum, lines));
    sum
}

pub(crate) fn map<E>(lines: &[Vec<E>], f: &dyn Fn(&E) -> E) -> Vec<Vec<E>> {
    lines.iter().map(|line| line.iter().map(f).collect()).collect()
}
