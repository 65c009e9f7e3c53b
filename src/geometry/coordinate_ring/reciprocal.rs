//! The inverse of a function on a chart, by Euclid's algorithm over `k[x, 1/x]`.

use super::{CoordinateRing, Element, Function};
use crate::algebra::Univariate;
use crate::ring::{Field, Ring, Row, Sum};

type Vector<F> = Vec<Row<<F as Ring>::Element>>;

/// Leaves at most one vector with an entry in `column`, and takes it out.
fn eliminate<F: Field>(field: &F, vectors: &mut Vec<Vector<F>>, column: usize) -> Option<Vector<F>> {
    loop {
        let size = |i: &usize| vectors[*i][column].coefficients().len();
        let pivot = vectors.swap_remove((0..vectors.len()).filter(|i| size(i) > 0).min_by_key(size)?);
        let divisor = &pivot[column];
        let others: Vec<&mut Vector<F>> =
            vectors.iter_mut().filter(|vector| !vector[column].is_empty()).collect();
        if others.is_empty() {
            return Some(pivot);
        }
        let quotient = |entry: &Row<F::Element>| {
            Row::new(
                field,
                entry.offset - divisor.offset,
                Univariate(field).quotient(entry.coefficients(), divisor.coefficients()),
            )
        };
        let quotients: Vec<Row<F::Element>> = others.iter().map(|vector| quotient(&vector[column])).collect();
        let width = pivot.len();
        let sums: Vec<Sum> =
            (0..others.len() * width).map(|i| Sum::new(vec![(i % width, width + i / width)])).collect();
        let products = field.convolve(&pivot.iter().chain(&quotients).collect::<Vec<_>>(), &sums);
        let entries = others.into_iter().flatten().zip(products);
        entries.for_each(|(entry, product)| *entry = entry.sub(field, &product));
        vectors.push(pivot);
    }
}

/// `a` times each power of `y` in the strip: generators of its ideal over `k[x, 1/x]`.
fn multiples<F: Field>(ring: &CoordinateRing<F>, a: &Function<F::Element>) -> Vec<Vector<F>> {
    let walk =
        |step: i64| std::iter::successors(Some(a.clone()), move |a| Some(ring.times_y(a.clone(), step)));
    let mut below: Vec<_> = match ring.strip.start {
        0 => Vec::new(),
        start => walk(-1).skip(1).take(-start as usize).collect(),
    };
    below.reverse();
    below.into_iter().chain(walk(1).take(ring.strip.end as usize)).map(|multiple| multiple.rows).collect()
}

/// `1/a` as a function over a polynomial in `x`, unless `a` is a zero divisor.
pub(crate) fn reciprocal<F: Field>(
    ring: &CoordinateRing<F>,
    a: &Function<F::Element>,
) -> Option<(Element<F>, Row<F::Element>)> {
    let (rank, constant) = (ring.rank(), -ring.strip.start as usize);
    let tracked = |(multiple, j): (Vector<F>, i64)| [multiple, ring.monomial([0, j]).rows].concat();
    let mut vectors: Vec<Vector<F>> =
        multiples(ring, a).into_iter().zip(ring.strip.clone()).map(tracked).collect();
    for column in (0..rank).filter(|&column| column != constant) {
        eliminate(&ring.scalars, &mut vectors, column)?;
    }
    let mut last = eliminate(&ring.scalars, &mut vectors, constant)?;
    Some((Function { rows: last.split_off(rank) }, last.swap_remove(constant)))
}
