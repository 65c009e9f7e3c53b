//! Exact tests for singular points, by Euclid's algorithm over `F_q[x, 1/x]`.

use super::Equation;
use super::chart::Chart;
use crate::algebra::laurent::{LaurentRing, pairing};
use crate::algebra::univariate::Univariate;
use crate::geometry::coordinate_ring::{CoordinateRing, Function};
use crate::geometry::polytope::Edge;
use crate::ring::{FieldElement, FiniteField, LocalRing, Ring, Row, Sum};

type Vector = Vec<Row<FieldElement>>;

/// The polynomial of `f` along an edge, from its start.
pub(crate) fn edge_polynomial(field: &FiniteField, f: &Equation, edge: &Edge) -> Vec<FieldElement> {
    let entry = |steps: i64| f.coefficient(edge.point(steps)).cloned().unwrap_or_else(|| field.zero());
    Univariate(field).trimmed((0..=edge.length).map(entry).collect())
}

/// The coefficient of `variable^power` in `f`, as a polynomial in the other variable.
pub(crate) fn slice(field: &FiniteField, f: &Equation, variable: usize, power: i64) -> Vec<FieldElement> {
    let (start, step) = if variable == 0 { ([power, 0], [0, 1]) } else { ([0, power], [1, 0]) };
    edge_polynomial(field, f, &Edge { start, step, length: f.highest()[1 - variable] })
}

/// The polynomial whose roots are the singular points of `f` on the line `variable = 0`.
pub(crate) fn axis_singularities(field: &FiniteField, f: &Equation, variable: usize) -> Vec<FieldElement> {
    let (polynomials, on_axis) = (Univariate(field), slice(field, f, variable, 0));
    polynomials
        .gcd(&polynomials.gcd(&on_axis, &polynomials.derivative(&on_axis)), &slice(field, f, variable, 1))
}

/// Leaves at most one vector with an entry in `column`, and takes it out.
fn eliminate(field: &FiniteField, vectors: &mut Vec<Vector>, column: usize) -> Option<Vector> {
    loop {
        let size = |i: &usize| vectors[*i][column].coefficients().len();
        let pivot = vectors.swap_remove((0..vectors.len()).filter(|i| size(i) > 0).min_by_key(size)?);
        let divisor = &pivot[column];
        let others: Vec<&mut Vector> =
            vectors.iter_mut().filter(|vector| !vector[column].is_empty()).collect();
        if others.is_empty() {
            return Some(pivot);
        }
        let quotient = |entry: &Row<FieldElement>| {
            Row::new(
                field,
                entry.offset - divisor.offset,
                Univariate(field).quotient(entry.coefficients(), divisor.coefficients()),
            )
        };
        let quotients: Vec<Row<FieldElement>> =
            others.iter().map(|vector| quotient(&vector[column])).collect();
        let width = pivot.len();
        let sums: Vec<Sum> =
            (0..others.len() * width).map(|i| Sum::new(vec![(i % width, width + i / width)])).collect();
        let products = field.convolve(&pivot.iter().chain(&quotients).collect::<Vec<_>>(), &sums);
        others
            .into_iter()
            .flatten()
            .zip(products)
            .for_each(|(entry, product)| *entry = entry.sub(field, &product));
        vectors.push(pivot);
    }
}

/// `a` times each power of `y` in the strip: generators of its ideal over `F_q[x, 1/x]`.
fn multiples(ring: &CoordinateRing<FiniteField>, a: &Function<FieldElement>) -> Vec<Vector> {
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
pub(crate) fn reciprocal(
    ring: &CoordinateRing<FiniteField>,
    a: &Function<FieldElement>,
) -> Option<(Function<FieldElement>, Row<FieldElement>)> {
    let (rank, constant) = (ring.rank(), -ring.strip.start as usize);
    let tracked = |(multiple, j): (Vector, i64)| [multiple, ring.monomial([0, j]).rows].concat();
    let mut vectors: Vec<Vector> =
        multiples(ring, a).into_iter().zip(ring.strip.clone()).map(tracked).collect();
    for column in (0..rank).filter(|&column| column != constant) {
        eliminate(&ring.scalars, &mut vectors, column)?;
    }
    let mut last = eliminate(&ring.scalars, &mut vectors, constant)?;
    Some((Function { rows: last.split_off(rank) }, last.swap_remove(constant)))
}

/// A polynomial whose roots are the `x ≠ 0` of the common zeros of `generators`. `None` if they are infinitely many.
pub(crate) fn eliminant(
    ring: &CoordinateRing<FiniteField>,
    generators: &[Function<FieldElement>],
) -> Option<Vec<FieldElement>> {
    let mut vectors: Vec<Vector> =
        generators.iter().flat_map(|generator| multiples(ring, generator)).collect();
    // The pivots multiply to the order of the quotient by the generators.
    (0..ring.rank()).rev().try_fold(vec![ring.scalars.one()], |order, column| {
        let pivot = eliminate(&ring.scalars, &mut vectors, column)?;
        Some(Univariate(&ring.scalars).mul(&order, pivot[column].coefficients()))
    })
}

/// The polynomial `f(x, ·)`.
pub(crate) fn fibre(field: &FiniteField, f: &Equation, x: &FieldElement) -> Vec<FieldElement> {
    let polynomials = Univariate(field);
    polynomials
        .trimmed((0..=f.highest()[1]).map(|j| polynomials.evaluate(&slice(field, f, 1, j), x)).collect())
}

/// What is wrong with a curve in the torus.
#[derive(Clone)]
pub(crate) enum Singularity {
    RepeatedFactor,
    /// A rational singular point, in the coordinates that the chart was built from.
    Point([FieldElement; 2]),
    /// There are singular points where this monomial is a root of this polynomial.
    Above([i64; 2], Vec<FieldElement>),
}

/// The singularities in the torus of `f`, given in the generators of a chart and smooth on its axes.
pub(crate) fn torus_singularity(field: &FiniteField, chart: &Chart, f: &Equation) -> Option<Singularity> {
    let ring = chart.coordinate_ring(field, f);
    let [along_y, along_x] = chart.derivation(field, f);
    match eliminant(&ring, &[ring.function(&along_y), ring.function(&along_x.shifted([0, 1]))]) {
        None => Some(Singularity::RepeatedFactor),
        Some(abscissas) => {
            (abscissas.len() > 1).then(|| locate(field, chart, f, Univariate(field).radical(&abscissas)))
        }
    }
}

fn locate(field: &FiniteField, chart: &Chart, f: &Equation, eliminant: Vec<FieldElement>) -> Singularity {
    let (polynomials, laurent) = (Univariate(field), LaurentRing::new(field.clone()));
    let f = chart.centre_of(f).cleared();
    let point = polynomials.root(&eliminant).and_then(|x| {
        let fibre = |g: &Equation| fibre(field, g, &x);
        let common = [0, 1]
            .iter()
            .fold(fibre(&f), |common, &v| polynomials.gcd(&common, &fibre(&laurent.derivative(&f, v))));
        let y = polynomials.root(Row::new(field, 0, common).coefficients())?;
        let power = |a: &FieldElement, e: i64| {
            Some(field.pow(&if e < 0 { field.inverse(a)? } else { a.clone() }, e.unsigned_abs()))
        };
        let value = |variable: [i64; 2]| {
            let [i, j] = chart.to_strip(chart.frame.apply(variable));
            Some(field.mul(&power(&x, i)?, &power(&y, j)?))
        };
        Some([value([1, 0])?, value([0, 1])?])
    });
    let abscissa = chart.frame.inverse().0.map(|row| pairing(row, chart.to_generators([1, 0])));
    point.map_or(Singularity::Above(abscissa, eliminant), Singularity::Point)
}
