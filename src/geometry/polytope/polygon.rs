//! Lattice polygons, and unimodular changes of the plane.

use super::{HalfSpace, Polytope, check_exponents};
use crate::algebra::{minus, pairing, plus};
use crate::support::{Error, Result};
use num_integer::Integer;
use num_rational::Ratio;

/// A lattice polygon of dimension 2.
///
/// ```
/// let quartic = toric_zeta::polytope::Polygon::hull(&[[0, 0], [4, 0], [0, 4], [1, 1]])?;
/// assert_eq!((quartic.genus(), quartic.boundary_count()), (3, 12));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polygon {
    vertices: Vec<[i64; 2]>,
    edges: Vec<Edge>,
}

/// An edge of a [`Polygon`], run through counterclockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The first vertex.
    pub start: [i64; 2],
    /// The step from one lattice point of the edge to the next.
    pub step: [i64; 2],
    /// The number of steps.
    pub length: i64,
}

impl Edge {
    pub(crate) fn between(start: [i64; 2], end: [i64; 2]) -> Self {
        let span = minus(end, start);
        let length = span[0].gcd(&span[1]);
        Self { start, step: span.map(|coordinate| coordinate / length.max(1)), length }
    }

    /// The last vertex.
    pub fn end(&self) -> [i64; 2] {
        self.point(self.length)
    }

    /// The primitive inward normal. At each place on this edge, `x^i y^j` has order `normal · (i, j)`.
    pub fn normal(&self) -> [i64; 2] {
        [-self.step[1], self.step[0]]
    }

    pub(crate) fn point(&self, steps: i64) -> [i64; 2] {
        plus(self.start, self.step.map(|coordinate| steps * coordinate))
    }

    pub(crate) fn half_space(&self) -> HalfSpace<2> {
        HalfSpace { normal: self.normal(), offset: pairing(self.normal(), self.start) }
    }

    /// The order of the pole of a monomial at each place on this edge.
    pub(crate) fn pole(&self, exponent: [i64; 2]) -> i64 {
        -pairing(self.normal(), exponent)
    }
}

impl std::fmt::Display for Edge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ([a, b], [c, d]) = (self.start, self.end());
        write!(f, "the edge from ({a}, {b}) to ({c}, {d})")
    }
}

fn cross(a: [i64; 2], b: [i64; 2]) -> i64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The vertices of the hull, counterclockwise, by Andrew's monotone chain. A segment has two.
pub(crate) fn convex_hull(points: &[[i64; 2]]) -> Vec<[i64; 2]> {
    let mut sorted = points.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    if sorted.len() < 3 {
        return sorted;
    }
    let mut hull = Vec::new();
    for _ in 0..2 {
        let floor = hull.len();
        for &point in &sorted {
            while matches!(hull[floor..], [.., a, b] if cross(minus(b, a), minus(point, b)) <= 0) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        sorted.reverse();
    }
    hull
}

impl Polygon {
    /// The convex hull of `points`; for the support of a polynomial, its Newton polygon.
    ///
    /// # Errors
    /// If the points lie on a line, or a coordinate is past `2^29`.
    pub fn hull(points: &[[i64; 2]]) -> Result<Self> {
        check_exponents(points, 1 << 29)?;
        let vertices = convex_hull(points);
        if vertices.len() < 3 {
            return Err(Error::curve("the Newton polygon is a point or a segment"));
        }
        let next = vertices.iter().cycle().skip(1);
        Ok(Self { edges: vertices.iter().zip(next).map(|(&a, &b)| Edge::between(a, b)).collect(), vertices })
    }

    /// The vertices, counterclockwise.
    pub fn vertices(&self) -> &[[i64; 2]] {
        &self.vertices
    }

    /// The edges, counterclockwise.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The number of lattice points on the boundary.
    pub fn boundary_count(&self) -> usize {
        self.edges.iter().map(|edge| edge.length as usize).sum()
    }

    /// The number of interior lattice points, by Pick's theorem: the genus of a nondegenerate curve.
    pub fn genus(&self) -> usize {
        let doubled_area: i64 =
            self.edges.iter().map(|e| cross(minus(e.start, self.vertices[0]), e.step) * e.length).sum();
        (doubled_area as usize + 2 - self.boundary_count()) / 2
    }

    /// Twice the area: how often two curves with this polygon meet.
    pub(crate) fn volume(&self) -> usize {
        2 * self.genus() + self.boundary_count() - 2
    }

    /// Whether `point` lies in the polygon, and not on its boundary.
    pub fn has_in_interior(&self, point: [i64; 2]) -> bool {
        check_exponents(&[point], 1 << 29).is_ok()
            && self.edges.iter().all(|edge| edge.half_space().depth(point, 1) > 0)
    }

    /// The interior lattice points, row by row.
    pub fn interior_points(&self) -> Vec<[i64; 2]> {
        let row = |j: i64| {
            (1 + (-self.reach(-1, j)).floor().to_integer()..self.reach(1, j).ceil().to_integer())
                .map(move |i| [i, j])
        };
        let (bottom, top) = extent(&self.vertices, [0, 1]);
        (bottom + 1..top).flat_map(row).collect()
    }

    /// The same polygon as a [`Polytope`].
    pub fn polytope(&self) -> Polytope<2> {
        let (mut vertices, mut facets) =
            (self.vertices.clone(), self.edges.iter().map(Edge::half_space).collect::<Vec<_>>());
        vertices.sort_unstable();
        facets.sort_unstable();
        Polytope { vertices, facets }
    }

    /// The edges on the right for `sign` 1, and on the left for −1.
    pub(crate) fn side(&self, sign: i64) -> impl Iterator<Item = &Edge> + Clone {
        self.edges.iter().filter(move |edge| edge.step[1] * sign > 0)
    }

    /// The greatest `sign · x` in the given row.
    pub(crate) fn reach(&self, sign: i64, row: i64) -> Ratio<i64> {
        let bound =
            |edge: &Edge| Ratio::new(edge.normal()[1] * row - edge.half_space().offset, edge.step[1].abs());
        self.side(sign).map(bound).min().unwrap_or_default()
    }

    /// The least and greatest values of a linear function on the polygon.
    pub(crate) fn extent(&self, function: [i64; 2]) -> (i64, i64) {
        extent(&self.vertices, function)
    }
}

fn extent(points: &[[i64; 2]], function: [i64; 2]) -> (i64, i64) {
    let values = points.iter().map(|&point| pairing(point, function));
    (values.clone().min().unwrap_or(0), values.max().unwrap_or(0))
}

/// An integer matrix of determinant ±1. Its rows are the two new coordinates of an exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unimodular(pub(crate) [[i64; 2]; 2]);

impl Unimodular {
    pub(crate) const IDENTITY: Self = Self([[1, 0], [0, 1]]);

    /// The map that sends `first` and `second` to the unit vectors, if they are a basis of the lattice.
    pub(crate) fn straightening(first: [i64; 2], second: [i64; 2]) -> Option<Self> {
        (cross(first, second).abs() == 1)
            .then(|| Self([[first[0], second[0]], [first[1], second[1]]]).inverse())
    }

    /// A map with the given primitive second row, and the first row that makes `points` narrowest.
    pub(crate) fn with_rows(second: [i64; 2], points: &[[i64; 2]]) -> Self {
        let bezout = second[1].extended_gcd(&-second[0]);
        Self([narrowest([bezout.x, bezout.y], second, points), second])
    }

    pub(crate) fn apply(self, exponent: [i64; 2]) -> [i64; 2] {
        self.0.map(|row| pairing(row, exponent))
    }

    pub(crate) fn inverse(self) -> Self {
        let [[a, b], [c, d]] = self.0;
        Self([[d, -b], [-c, a]].map(|row| row.map(|entry| entry * (a * d - b * c))))
    }

    pub(crate) fn swapped(self) -> Self {
        Self([self.0[1], self.0[0]])
    }
}

fn width(points: &[[i64; 2]], function: [i64; 2]) -> i64 {
    let (low, high) = extent(points, function);
    high - low
}

/// The `function + k·step` with the least width on `points`. The width is convex in k.
fn narrowest(mut function: [i64; 2], step: [i64; 2], points: &[[i64; 2]]) -> [i64; 2] {
    let top = (2 * width(points, function) / width(points, step).max(1)).max(1).ilog2();
    for stride in (0..=top).rev().flat_map(|bit| [1 << bit, -(1 << bit)]) {
        let stride = step.map(|coordinate| stride * coordinate);
        while width(points, plus(function, stride)) < width(points, function) {
            function = plus(function, stride);
        }
    }
    function
}

/// Coordinates in which `points` have the fewest rows, and then the fewest columns: Gauss's reduction.
pub(crate) fn reduced_frame(points: &[[i64; 2]]) -> Unimodular {
    let [mut wide, mut narrow] = Unimodular::IDENTITY.0;
    loop {
        wide = narrowest(wide, narrow, points);
        if width(points, wide) >= width(points, narrow) {
            return Unimodular([wide, narrow]);
        }
        (wide, narrow) = (narrow, wide);
    }
}
