//! Lattice polytopes in any dimension, and Newton polygons.

mod polygon;

pub use polygon::{Edge, Polygon};
pub(crate) use polygon::{Unimodular, convex_hull, reduced_frame};

use crate::algebra::{minus, pairing};
use crate::support::{Error, Result, limits, sort};
use num_integer::Integer;
use std::collections::BTreeSet;

/// The half-space `normal · x ≥ offset`, with a primitive normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct HalfSpace<const D: usize> {
    pub(crate) normal: [i64; D],
    pub(crate) offset: i64,
}

impl<const D: usize> HalfSpace<D> {
    /// The lattice distance of `point` inside the boundary of this half-space times `multiple`.
    pub(crate) fn depth(&self, point: [i64; D], multiple: i64) -> i64 {
        pairing(self.normal, point) - multiple * self.offset
    }
}

/// The convex hull of lattice points that span `D` dimensions.
///
/// ```
/// use toric_zeta::polytope::Polytope;
/// let simplex = Polytope::hull(&[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])?;
/// assert_eq!(simplex.lattice_points(2)?.len(), 10);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polytope<const D: usize> {
    vertices: Vec<[i64; D]>,
    facets: Vec<HalfSpace<D>>,
}

/// By expansion along the first row, leaving out the columns in `used`. `None` on overflow.
fn minor<const D: usize>(rows: &[[i64; D]], used: u64) -> Option<i64> {
    let Some((first, rest)) = rows.split_first() else { return Some(1) };
    let mut columns = (0..D).filter(|column| used >> column & 1 == 0).zip([1, -1].into_iter().cycle());
    columns.try_fold(0i64, |sum, (column, sign)| match first[column] {
        0 => Some(sum),
        entry => sum.checked_add(minor(rest, used | 1 << column)?.checked_mul(sign * entry)?),
    })
}

pub(crate) fn check_exponents<const D: usize>(points: &[[i64; D]], limit: i64) -> Result<()> {
    match points.iter().flatten().find(|coordinate| coordinate.unsigned_abs() > limit as u64) {
        Some(large) => Err(Error::limit(format!("the exponent {large} is past the limit of {limit}"))),
        None => Ok(()),
    }
}

impl<const D: usize> Polytope<D> {
    /// The convex hull of `points`. It tries every `D` of them, so it suits few points.
    ///
    /// # Errors
    /// If the points lie in a hyperplane, or are too many or too large.
    pub fn hull(points: &[[i64; D]]) -> Result<Self> {
        check_exponents(points, 1 << 20)?;
        let points: Vec<[i64; D]> = points.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let subsets =
            (0..D).fold(1f64, |count, i| count * points.len().saturating_sub(i) as f64 / (i + 1) as f64);
        if D > 8 || subsets > limits::LINEAR_ALGEBRA as f64 {
            return Err(Error::limit("the polytope has too many points or dimensions"));
        }
        let (mut facets, mut choice) = (BTreeSet::new(), (0..D).collect::<Vec<usize>>());
        while 0 < D && D < points.len() {
            facets.extend(Self::facet_through(&choice, &points)?);
            let Some(next) = (0..D).rfind(|&i| choice[i] + D - i < points.len()) else { break };
            let start = choice[next] + 1;
            choice.splice(next.., start..start + D - next);
        }
        if facets.is_empty() {
            return Err(Error::input(format!("the polytope does not have dimension {D}")));
        }
        // A point is a vertex when no other point lies on all of its facets.
        let is_vertex = |point: &[i64; D]| {
            let through: Vec<&HalfSpace<D>> =
                facets.iter().filter(|facet| facet.depth(*point, 1) == 0).collect();
            !points
                .iter()
                .any(|other| other != point && through.iter().all(|facet| facet.depth(*other, 1) == 0))
        };
        Ok(Self {
            vertices: points.iter().copied().filter(is_vertex).collect(),
            facets: facets.into_iter().collect(),
        })
    }

    fn facet_through(choice: &[usize], points: &[[i64; D]]) -> Result<Option<HalfSpace<D>>> {
        let base = points[choice[0]];
        let spans: Vec<[i64; D]> = choice[1..].iter().map(|&i| minus(points[i], base)).collect();
        let mut normal = [0; D];
        for (column, entry) in normal.iter_mut().enumerate() {
            let size = minor(&spans, 1 << column).filter(|size| size.unsigned_abs() < 1 << 32);
            *entry = size.ok_or_else(|| Error::limit("the polytope is too large"))? * [1, -1][column % 2];
        }
        let content = normal.iter().fold(0, |content, entry| entry.gcd(&content)).max(1);
        let sides = |sign: i64| points.iter().any(|&point| sign * pairing(normal, minus(point, base)) > 0);
        Ok((sides(1) != sides(-1)).then(|| {
            let normal = normal.map(|entry| if sides(1) { entry / content } else { -entry / content });
            HalfSpace { normal, offset: pairing(normal, base) }
        }))
    }

    /// The vertices, in lexicographic order.
    pub fn vertices(&self) -> &[[i64; D]] {
        &self.vertices
    }

    /// Whether `point` lies in this polytope scaled by `multiple`.
    pub fn contains(&self, point: [i64; D], multiple: u32) -> bool {
        let wide = |facet: &HalfSpace<D>| {
            (0..D).map(|i| i128::from(facet.normal[i]) * i128::from(point[i])).sum::<i128>()
        };
        self.facets.iter().all(|facet| wide(facet) >= i128::from(multiple) * i128::from(facet.offset))
    }

    /// The lattice points of this polytope scaled by `multiple`, in lexicographic order.
    ///
    /// # Errors
    /// If the bounding box is past the limit.
    pub fn lattice_points(&self, multiple: u32) -> Result<Vec<[i64; D]>> {
        let scaled = |i: usize| self.vertices.iter().map(move |vertex| i64::from(multiple) * vertex[i]);
        let low: [i64; D] = std::array::from_fn(|i| scaled(i).min().unwrap_or(0));
        let sides: [i64; D] = std::array::from_fn(|i| scaled(i).max().unwrap_or(0) - low[i] + 1);
        let volume = sides.iter().fold(1u128, |volume, &side| volume.saturating_mul(side as u128));
        if volume > limits::LINEAR_ALGEBRA {
            return Err(Error::limit("the polytope has too many lattice points"));
        }
        let point = |mut index: i64| {
            let mut point = low;
            for i in (0..D).rev() {
                (point[i], index) = (low[i] + index % sides[i], index / sides[i]);
            }
            point
        };
        Ok((0..volume as i64).map(point).filter(|&point| self.contains(point, multiple)).collect())
    }

    /// Every face as its vertices, each after the faces that it contains. The last is the polytope.
    pub fn faces(&self) -> Vec<Vec<[i64; D]>> {
        let mut faces = std::iter::once(self.vertices.clone()).collect::<BTreeSet<_>>();
        for facet in &self.facets {
            let cut =
                |face: &Vec<[i64; D]>| face.iter().copied().filter(|&v| facet.depth(v, 1) == 0).collect();
            faces.extend(faces.iter().map(cut).collect::<Vec<Vec<_>>>());
        }
        let mut faces: Vec<_> = faces.into_iter().filter(|face| !face.is_empty()).collect();
        sort::by_key(&mut faces, Vec::len);
        faces
    }

    /// Whether a point of the polytope scaled by `multiple` lies on the face scaled likewise.
    pub(crate) fn on_face(&self, face: &[[i64; D]], point: [i64; D], multiple: i64) -> bool {
        let mut through = self.facets.iter().filter(|facet| face.iter().all(|&v| facet.depth(v, 1) == 0));
        through.all(|facet| facet.depth(point, multiple) == 0)
    }
}
