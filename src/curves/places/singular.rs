//! The singular points of a curve's closure in the projective plane.

use super::branches::Branch;
use super::fields::minimal_polynomial;
use super::{Normalisation, Point, Work};
use crate::curves::Curve;
use crate::curves::search::{require_two_variables, separable};
use crate::ring::{FieldElement, LocalRing, Ring};
use crate::support::{Budget, Error, Result};
use crate::text::write;

/// A closed point at which the projective closure of an equation is singular.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SingularPoint {
    /// Where it lies, in words.
    pub location: String,
    /// Its degree over the curve's field: the number of conjugate points.
    pub degree: usize,
    /// The delta invariant of each of those points. The genus falls by `degree · delta`.
    pub delta: usize,
    /// The degrees, over the curve's field, of the places of the smooth model that lie above it.
    pub place_degrees: Vec<usize>,
}

impl SingularPoint {
    /// From each place, and its exponent in the conductor.
    fn new(location: String, degree: usize, places: &[(&Branch, i64)]) -> Self {
        let conductor: i64 = places.iter().map(|(branch, exponent)| branch.degree() as i64 * exponent).sum();
        let mut place_degrees: Vec<usize> = places.iter().map(|place| place.0.degree()).collect();
        place_degrees.sort_unstable();
        Self { location, degree, delta: conductor as usize / (2 * degree), place_degrees }
    }
}

fn affine(point: &Point, is_swapped: bool) -> SingularPoint {
    let mut values: Vec<String> =
        point.coordinates.iter().flatten().map(|c| write::univariate(c, "t")).collect();
    values.rotate_left(is_swapped.into());
    let mut location = format!("({})", values.join(", "));
    if point.field.degree() > 1 {
        location += &format!(" where {} = 0", write::univariate(point.field.modulus(), "t"));
    }
    let places: Vec<_> = point.branches.iter().map(|branch| (branch, -branch.form_order)).collect();
    SingularPoint::new(location, point.field.degree(), &places)
}

/// The minimal polynomial of `y/x` at a place at infinity, or `None` where `y/x` has a pole.
fn direction(branch: &Branch, is_swapped: bool) -> Result<Option<Vec<FieldElement>>> {
    let (field, [x, y]) = (branch.field(), if is_swapped { [1, 0] } else { [0, 1] });
    let slope = match branch.orders[y] - branch.orders[x] {
        ..0 => return Ok(None),
        0 => {
            let units = branch.expansion(1)?.units;
            let inverse = field.inverse(&units[x][0]).ok_or_else(|| Error::internal("a unit is zero"))?;
            field.mul(&units[y][0], &inverse)
        }
        _ => field.zero(),
    };
    Ok(Some(minimal_polynomial(field, &slope)))
}

fn at_infinity(curve: &Normalisation, is_swapped: bool) -> Result<Vec<SingularPoint>> {
    let degree = curve.equation.terms().map(|([i, j], _)| i + j).max().unwrap_or(0);
    let mut places = Vec::new();
    for branch in curve.points.iter().filter(|point| !point.is_affine()).flat_map(|point| &point.branches) {
        // The divisor of dx/f_y is (degree − 3) times the line at infinity, less the conductor.
        let on_the_line = -branch.orders[0].min(branch.orders[1]);
        places
            .push((direction(branch, is_swapped)?, (branch, (degree - 3) * on_the_line - branch.form_order)));
    }
    let mut points = Vec::new();
    while let Some((slope, _)) = places.first().cloned() {
        let above: Vec<_> = places.extract_if(.., |place| place.0 == slope).map(|place| place.1).collect();
        let location = match slope.as_deref() {
            None => "(0 : 1 : 0)".into(),
            Some([constant, _]) => format!("(1 : {} : 0)", write::element(&curve.field.neg(constant))),
            Some(slope) => format!("(1 : t : 0) where {} = 0", write::univariate(slope, "t")),
        };
        points.push(SingularPoint::new(location, slope.map_or(1, |slope| slope.len() - 1), &above));
    }
    Ok(points)
}

impl Curve {
    /// The singular points of the equation as it is written, without a monomial factor, in the projective plane.
    ///
    /// ```
    /// let curve = toric_zeta::Curve::parse("7", "y^2 = x^3 + 3*x^2")?;
    /// let node = &curve.singular_points()?[0];
    /// assert_eq!((node.location.as_str(), node.delta, &node.place_degrees[..]), ("(0, 0)", 1, &[2][..]));
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the equation is no absolutely irreducible curve, or the search for its places is past the limit.
    pub fn singular_points(&self) -> Result<Vec<SingularPoint>> {
        self.singular_points_within(&Budget::usual().work())
    }

    pub(crate) fn singular_points_within(&self, work: &Work) -> Result<Vec<SingularPoint>> {
        let f = self.equation().cleared();
        require_two_variables(self, work)?;
        if f.highest().contains(&0) {
            return Ok(Vec::new());
        }
        let is_swapped = !separable(self.field(), &f);
        let f = if is_swapped { f.moved(|[i, j]| [j, i]) } else { f };
        if !separable(self.field(), &f) {
            return Err(super::components::repeated_factor());
        }
        let curve = Normalisation::new(self.field(), f, work)
            .map_err(|refusal| self.with_factor_named(refusal, work))?;
        let finite =
            curve.points.iter().filter(|point| point.is_affine()).map(|point| affine(point, is_swapped));
        Ok(finite.chain(at_infinity(&curve, is_swapped)?).filter(|point| point.delta > 0).collect())
    }
}
