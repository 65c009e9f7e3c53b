//! Charts: coordinates in which the curve is a finite cover of the line.
//!
//! A chart has generators `X` and `Y`, in which the equation `f` is a polynomial. Its strip
//! coordinates are `x = X·Y^shear` and `y = Y`. In them the centred equation `F = f/c` has one top
//! vertex, and one bottom vertex if `y` is inverted. Forms are written `h·ω`, with `ω = dx/(x·y·F_y)`.

use crate::algebra::{Laurent, LaurentRing, minus, plus};
use crate::geometry::{CoordinateRing, Edge, Element, Polygon, Unimodular, convex_hull, reduced_frame};
use crate::ring::{LocalRing, Ring};
use crate::support::{Error, Result, sort};
use num_integer::Integer;

/// Which affine part of the curve carries the cohomology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The part in the torus, where `x·y ≠ 0`. It serves every polygon.
    Torus,
    /// The part in the affine plane: the commode case. The curve need only be smooth on the axes.
    Plane,
}

/// The shape of a chart. It depends only on the support of the equation.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub(crate) setting: Setting,
    /// With `offset`, sends an exponent of the given equation to one in the generators.
    pub(crate) frame: Unimodular,
    pub(crate) offset: [i64; 2],
    pub(crate) shear: i64,
    /// The exponent of `c`, in the generators. It is interior if the genus is positive.
    pub(crate) centre: [i64; 2],
    /// The polygon of `f` in the generators. In the plane it includes the origin.
    pub(crate) polygon: Polygon,
    /// The polygon of `F` in the strip coordinates.
    pub(crate) centred: Polygon,
}

/// The ways to see the torus in an affine plane: as given, with a variable inverted, or at a smooth vertex.
pub(crate) fn plane_frames(polygon: &Polygon) -> Vec<Unimodular> {
    let edges = polygon.edges();
    let corners = edges.iter().zip(edges.iter().cycle().skip(1));
    let corners =
        corners.filter_map(|(before, after)| Unimodular::straightening(after.step, before.step.map(|c| -c)));
    let flips = [[1, 1], [-1, 1], [1, -1], [-1, -1]].map(|[s, t]| Unimodular([[s, 0], [0, t]]));
    let mut frames = Vec::new();
    for frame in flips.into_iter().chain(corners).flat_map(|frame| [frame, frame.swapped()]) {
        if !frames.contains(&frame) {
            frames.push(frame);
        }
    }
    frames
}

impl Chart {
    fn new(
        setting: Setting,
        frame: Unimodular,
        offset: [i64; 2],
        shear: i64,
        polygon: Polygon,
        centre: [i64; 2],
    ) -> Result<Self> {
        let mut chart = Self { setting, frame, offset, shear, centre, centred: polygon.clone(), polygon };
        let vertices: Vec<[i64; 2]> =
            chart.polygon.vertices().iter().map(|&v| chart.to_strip(minus(v, centre))).collect();
        chart.centred = Polygon::hull(&vertices)?;
        Ok(chart)
    }

    /// The charts for an equation with this support, simplest first. There is always one on the torus.
    pub(crate) fn candidates(support: &[[i64; 2]]) -> Result<Vec<Self>> {
        let polygon = Polygon::hull(support)?;
        let frames = plane_frames(&polygon);
        let planes = frames
            .iter()
            .flat_map(|&frame| [0, 1].map(|shear| Self::in_plane(polygon.vertices(), frame, shear)));
        let mut charts: Vec<Self> = planes.flatten().chain([Self::on_torus(&polygon)?]).collect();
        sort::by(&mut charts, |a, b| a.complexity().total_cmp(&b.complexity()));
        Ok(charts)
    }

    /// The plane with the given axes, if the rows of the strip end in pure powers of the generators.
    fn in_plane(vertices: &[[i64; 2]], frame: Unimodular, shear: i64) -> Option<Self> {
        let moved: Vec<[i64; 2]> = vertices.iter().map(|&v| frame.apply(v)).collect();
        let offset = [0, 1].map(|axis| -moved.iter().map(|v| v[axis]).min().unwrap_or(0));
        let polygon =
            Polygon::hull(&moved.iter().map(|&v| plus(v, offset)).chain([[0, 0]]).collect::<Vec<_>>())
                .ok()?;
        let (bottom, top) = polygon.extent([-shear, 1]);
        let ends_at = |row: i64, axis: usize| {
            polygon.vertices().iter().all(|v| v[1] - shear * v[0] != row || v[axis] == 0)
        };
        let fits = ends_at(top, 0) && (shear == 0 || (ends_at(bottom, 1) && bottom < -1 && top > 1));
        (fits && (polygon.genus() == 0 || polygon.has_in_interior([1, 1])))
            .then(|| Self::new(Setting::Plane, frame, offset, shear, polygon, [1, 1]).ok())?
    }

    /// The simplest of the strips whose rows are parallel to no edge.
    pub(crate) fn on_torus(polygon: &Polygon) -> Result<Self> {
        let Unimodular([wide, narrow]) = reduced_frame(polygon.vertices());
        let bound = 2 + polygon.edges().len() as i64 / 4;
        let pairs = (-bound..=bound)
            .flat_map(|a| (-bound..=bound).map(move |b| (a, b)))
            .filter(|(a, b)| a.gcd(b) == 1);
        let mut rows: Vec<[i64; 2]> =
            pairs.map(|(a, b)| [0, 1].map(|i| a * wide[i] + b * narrow[i])).collect();
        rows.retain(|&row| {
            polygon.edges().iter().all(|edge| crate::algebra::laurent::pairing(row, edge.step) != 0)
        });
        sort::by_key(&mut rows, |&row| (polygon.extent(row).1 - polygon.extent(row).0, row != [0, 1]));
        let charts = rows.into_iter().take(6).filter_map(|row| Self::with_rows(polygon, row).ok());
        charts
            .min_by(|a, b| a.complexity().total_cmp(&b.complexity()))
            .ok_or_else(|| Error::limit("the Newton polygon is too large"))
    }

    fn with_rows(polygon: &Polygon, row: [i64; 2]) -> Result<Self> {
        let frame = Unimodular::with_rows(row, polygon.vertices());
        let moved: Vec<[i64; 2]> =
            convex_hull(&polygon.vertices().iter().map(|&v| frame.apply(v)).collect::<Vec<_>>());
        let bottom = polygon.extent(row).0;
        // Above the bottom row every lattice point is divisible by X·Y, so the basis needs no inverses.
        let left = moved.iter().map(|v| v[0] - i64::from(v[1] > bottom)).min().unwrap_or(0);
        let offset = [-left, -bottom];
        let polygon = Polygon::hull(&moved.iter().map(|&v| plus(v, offset)).collect::<Vec<_>>())?;
        let centres = (1..polygon.extent([0, 1]).1)
            .map(|j| [(polygon.reach(1, j) - polygon.reach(-1, j)).to_integer() / 2, j]);
        let centres =
            centres.flat_map(|[i, j]| [[i, j], [i + 1, j]]).filter(|&point| polygon.has_in_interior(point));
        let spread = |centre: &[i64; 2]| -> f64 {
            let distance =
                |edge: &Edge| edge.half_space().depth(*centre, 1) as f64 / edge.step[1].abs() as f64;
            [1, -1].iter().map(|&sign| polygon.side(sign).map(distance).fold(0.0, f64::max)).sum()
        };
        let centre = centres.min_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or([1, 1]);
        Self::new(Setting::Torus, frame, offset, 0, polygon, centre)
    }

    /// The given equation, in the generators.
    pub(crate) fn in_generators<E: Clone>(&self, f: &Laurent<E, 2>) -> Laurent<E, 2> {
        f.moved(|exponent| plus(self.frame.apply(exponent), self.offset))
    }

    /// Whether these exponents of the generators lie in the polygon.
    pub(crate) fn holds(&self, support: &[[i64; 2]]) -> bool {
        let is_inside = |edge: &Edge| support.iter().all(|&point| edge.half_space().depth(point, 1) >= 0);
        self.polygon.edges().iter().all(is_inside)
    }

    pub(crate) fn to_strip(&self, [i, j]: [i64; 2]) -> [i64; 2] {
        [i, j - self.shear * i]
    }

    pub(crate) fn to_generators(&self, [i, j]: [i64; 2]) -> [i64; 2] {
        [i, j + self.shear * i]
    }

    /// The ends of the `x`-line whose places are removed: 1 for infinity, −1 for zero.
    pub(crate) fn sides(&self) -> &'static [i64] {
        if self.setting == Setting::Torus { &[1, -1] } else { &[1] }
    }

    /// The edges of [`Self::centred`] whose places are removed.
    pub(crate) fn removed(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.sides().iter().flat_map(|&sign| self.centred.side(sign))
    }

    /// A removed edge, as an edge of [`Self::polygon`].
    pub(crate) fn uncentred(&self, edge: &Edge) -> Edge {
        let start = plus(self.to_generators(edge.start), self.centre);
        Edge { start, step: self.to_generators(edge.step), length: edge.length }
    }

    /// The least exponent of `x` in a row of the strip that is regular on the chart.
    pub(crate) fn first_regular(&self, row: i64) -> Option<i64> {
        (self.setting == Setting::Plane).then_some((-self.shear * row).max(0))
    }

    pub(crate) fn genus(&self) -> usize {
        self.polygon.genus()
    }

    /// The dimension of the cohomology: `2g + R − 1`, for `R` removed points.
    pub(crate) fn dimension(&self) -> usize {
        2 * self.genus() + self.removed().map(|edge| edge.length as usize).sum::<usize>() - 1
    }

    /// The number of rows in the strip.
    pub(crate) fn rank(&self) -> usize {
        let (bottom, top) = self.centred.extent([0, 1]);
        (top - bottom) as usize
    }

    /// The exponents of `x` that the lift gains on one side for each digit, divided by p.
    pub(crate) fn slope(&self, sign: i64) -> f64 {
        let side = self.centred.side(sign);
        side.map(|edge| edge.pole(edge.start) as f64 / edge.step[1].abs() as f64).fold(0.0, f64::max)
    }

    /// The coefficients that a function gains for each digit, divided by p. At best `2g − 2 + R`.
    pub(crate) fn size(&self) -> f64 {
        self.rank() as f64 * self.sides().iter().map(|&sign| self.slope(sign)).sum::<f64>()
    }

    /// Orders charts: the size of a function, times the products that its basis and its equation take.
    pub(crate) fn complexity(&self) -> f64 {
        if self.genus() == 0 {
            return 0.0;
        }
        let degrees = self.polygon.extent([1, 0]).1.isqrt() + self.polygon.extent([0, 1]).1;
        let products = self.dimension() as f64 + 3.0 * degrees as f64 + 8.0 * self.sides().len() as f64;
        self.size() * products * (1.0 + self.rank() as f64 / 16.0)
    }

    /// The coordinate ring of `f`, given in the generators, in the strip coordinates.
    pub(crate) fn coordinate_ring<R: LocalRing>(
        &self,
        ring: &R,
        f: &Laurent<R::Element, 2>,
    ) -> CoordinateRing<R> {
        CoordinateRing::new(ring.clone(), &self.centre_of(f))
    }

    /// `f/c` in the strip coordinates.
    pub(crate) fn centre_of<E: Clone>(&self, f: &Laurent<E, 2>) -> Laurent<E, 2> {
        f.moved(|exponent| self.to_strip(minus(exponent, self.centre)))
    }

    /// `D(x)/x` and `D(y)/y` in the strip coordinates, where `dh = D(h)·ω`.
    pub(crate) fn derivation<R: Ring>(
        &self,
        ring: &R,
        f: &Laurent<R::Element, 2>,
    ) -> [Laurent<R::Element, 2>; 2] {
        let (polynomials, sheared) =
            (LaurentRing::new(ring.clone()), f.moved(|exponent| self.to_strip(exponent)));
        let parts = [
            polynomials.log_derivative(&sheared, 1),
            polynomials.neg(&polynomials.log_derivative(&sheared, 0)),
        ];
        parts.map(|part| part.shifted(self.to_strip(self.centre).map(|c| -c)))
    }

    /// The normal form of a Laurent polynomial in the generators.
    pub(crate) fn function<R: Ring>(
        &self,
        ring: &CoordinateRing<R>,
        h: &Laurent<R::Element, 2>,
    ) -> Element<R> {
        ring.function(&h.moved(|exponent| self.to_strip(exponent)))
    }
}
