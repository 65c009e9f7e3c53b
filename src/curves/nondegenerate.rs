//! The type of a curve that has passed the nondegeneracy test.

use super::smoothness::{Singularity, axis_singularities, edge_polynomial, torus_singularity};
use super::{Chart, Curve, Equation, Setting};
use crate::algebra::{LaurentRing, Univariate, minus};
use crate::geometry::{Edge, Polygon};
use crate::ring::{FieldElement, FiniteField, LocalRing, Ring};
use crate::support::{Budget, Error, Result, Work};
use crate::text::write;

/// A curve that is nondegenerate with respect to its Newton polygon, in coordinates chosen for cost.
///
/// The coordinates differ from the given ones by monomials at most. Everything in
/// [`cohomology`](crate::cohomology) refers to [`equation`](Self::equation).
///
/// ```
/// use toric_zeta::{Curve, cohomology::NondegenerateCurve};
/// let curve = NondegenerateCurve::new(&Curve::parse("7", "y^2 = x^5 + 3x + 1")?)?;
/// assert_eq!(curve.genus(), 2);
/// assert_eq!(curve.riemann_roch_basis(1)?.len(), 9);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NondegenerateCurve {
    field: FiniteField,
    equation: Equation,
    pub(crate) chart: Chart,
}

/// A closed point of the smooth projective curve that is missing from the affine part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The edge of the Newton polygon. Its normal gives the order of each monomial here.
    pub edge: Edge,
    /// The minimal polynomial of the monomial `edge.step` here: monic, constant term first.
    pub polynomial: Vec<FieldElement>,
}

impl Place {
    /// The degree over the base field.
    pub fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }
}

/// Why an equation has no chart, in its own coordinates.
#[derive(Clone)]
pub(crate) enum Degeneracy {
    Edge(Edge),
    Torus(Singularity),
}

/// The outcome of an exact test.
pub(crate) enum Verdict<T> {
    Good(T),
    Degenerate(Degeneracy),
}

impl<T> Verdict<T> {
    pub(super) fn good(self) -> Option<T> {
        if let Self::Good(found) = self { Some(found) } else { None }
    }
}

impl Degeneracy {
    pub(crate) fn describe(&self, field: &FiniteField, f: &Equation) -> String {
        match self {
            Self::Edge(edge) => {
                let text = write::univariate(&edge_polynomial(field, f, edge), "t");
                format!(
                    "the equation is degenerate on {edge} of its Newton polygon, where {text} has a repeated root"
                )
            }
            Self::Torus(Singularity::RepeatedFactor) => "the equation has a repeated factor".into(),
            Self::Torus(Singularity::Point([x, y])) => {
                format!(
                    "the curve is singular or reducible at (x, y) = ({}, {})",
                    write::element(x),
                    write::element(y)
                )
            }
            Self::Torus(Singularity::Above(monomial, polynomial)) => format!(
                "the curve is singular or reducible where t = {} is a root of {}",
                write::monomial(*monomial),
                write::univariate(polynomial, "t")
            ),
        }
    }
}

/// Whether `f` has simple roots along the edge.
pub(crate) fn is_transversal(field: &FiniteField, f: &Equation, edge: &Edge) -> bool {
    edge.length == 1 || Univariate(field).is_separable(&edge_polynomial(field, f, edge))
}

/// To be called before the polynomials on the edges are tested.
pub(super) fn price_edges(field: &FiniteField, polygon: &Polygon, work: &Work) -> Result<()> {
    polygon.edges().iter().try_for_each(|edge| work.euclid(edge.length as usize, field.degree()))
}

impl NondegenerateCurve {
    /// Tests `curve` exactly, and takes the cheapest setting in which it is nondegenerate.
    ///
    /// # Errors
    /// A curve error that names the failing edge or point.
    pub fn new(curve: &Curve) -> Result<Self> {
        Self::among(curve, None, &Budget::usual().work())
    }

    /// The same in one setting only.
    ///
    /// # Errors
    /// A curve error that names the failing edge or point, or says that the polygon has no plane chart.
    pub fn in_setting(curve: &Curve, setting: Setting) -> Result<Self> {
        Self::among(curve, Some(setting), &Budget::usual().work())
    }

    /// The test in the charts of one `setting`, or in all.
    pub(crate) fn among(curve: &Curve, setting: Option<Setting>, work: &Work) -> Result<Self> {
        let allowed = |chart: &Chart| setting.is_none_or(|setting| chart.setting == setting);
        let (field, f) = (curve.field(), curve.equation());
        let charts: Vec<Chart> = Chart::candidates(&f.support())?.into_iter().filter(allowed).collect();
        super::check_size(&charts)?;
        match Self::test(field, f, &charts, work)? {
            Verdict::Good(curve) => Ok(curve),
            Verdict::Degenerate(failure) => Err(Error::curve(failure.describe(field, f))),
        }
    }

    /// The first of `charts` in which `f` is nondegenerate.
    pub(crate) fn test(
        field: &FiniteField,
        f: &Equation,
        charts: &[Chart],
        work: &Work,
    ) -> Result<Verdict<Self>> {
        for chart in charts {
            price_edges(field, &chart.polygon, work)?;
            let moved = chart.in_generators(f);
            let smooth_on = |axis: usize| axis_singularities(field, &moved, axis).len() == 1;
            if chart.removed().all(|edge| is_transversal(field, &moved, &chart.uncentred(edge)))
                && (chart.setting == Setting::Torus || (smooth_on(0) && smooth_on(1)))
            {
                let highest = moved.terms().max_by_key(|term| chart.to_strip(term.0)[1]);
                let top = highest.and_then(|term| field.inverse(term.1));
                let top = top.ok_or_else(|| Error::internal("the equation has no leading term"))?;
                let equation = LaurentRing::new(field.clone()).mapped(&moved, |c| field.mul(c, &top));
                return Ok(match torus_singularity(field, f, work)? {
                    Some(singularity) => Verdict::Degenerate(Degeneracy::Torus(singularity)),
                    None => Verdict::Good(Self { field: field.clone(), equation, chart: chart.clone() }),
                });
            }
        }
        let polygon = Polygon::hull(&f.support())?;
        let failing = polygon.edges().iter().find(|edge| !is_transversal(field, f, edge));
        failing
            .map(|edge| Verdict::Degenerate(Degeneracy::Edge(*edge)))
            .ok_or_else(|| Error::curve("the equation has no chart in the plane"))
    }

    /// The field of definition.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The equation in the chosen coordinates: a polynomial, scaled so that its leading coefficient is 1.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The given `x` and `y`, as exponents of monomials in the chosen coordinates.
    pub fn substitution(&self) -> [[i64; 2]; 2] {
        [[1, 0], [0, 1]].map(|variable| self.chart.frame.apply(variable))
    }

    /// Which affine part carries the cohomology.
    pub fn setting(&self) -> Setting {
        self.chart.setting
    }

    /// The Newton polygon Γ of [`equation`](Self::equation). In the plane it includes the origin.
    pub fn polygon(&self) -> &Polygon {
        &self.chart.polygon
    }

    /// The genus of the smooth projective curve.
    pub fn genus(&self) -> usize {
        self.chart.genus()
    }

    /// The places that are missing from the affine part.
    pub fn boundary_places(&self) -> Vec<Place> {
        let factors = |edge: Edge| {
            let on_edge = edge_polynomial(&self.field, &self.equation, &edge);
            let factors = Univariate(&self.field).irreducible_factors(&on_edge);
            factors.into_iter().map(move |polynomial| Place { edge, polynomial })
        };
        self.chart.removed().flat_map(|edge| factors(self.chart.uncentred(edge))).collect()
    }

    /// The greatest `e` for which the equation is one in `y^e`. The lift of Frobenius commutes with that symmetry, so each
    /// function fills only every e-th row of the strip.
    pub(crate) fn symmetry(&self) -> i64 {
        let rows: Vec<i64> = self.equation.terms().map(|term| self.chart.to_strip(term.0)[1]).collect();
        rows.iter().fold(0, |common, row| num_integer::gcd(common, row - rows[0])).max(1)
    }

    /// The degrees of [`Self::boundary_places`], which are cheaper to find.
    pub(crate) fn boundary_degrees(&self) -> Vec<usize> {
        let removed = self.chart.removed();
        let polynomials =
            removed.map(|edge| edge_polynomial(&self.field, &self.equation, &self.chart.uncentred(edge)));
        polynomials.flat_map(|polynomial| place_degrees(&self.field, &polynomial)).collect()
    }

    /// Monomials that are a basis of `L(multiple·D)`, for `D` the divisor of Γ: the least divisor on the
    /// boundary that bounds the poles of every monomial in Γ. They are a basis over every lift too.
    ///
    /// # Errors
    /// If they are past the limit on lattice points.
    pub fn riemann_roch_basis(&self, multiple: u32) -> Result<Vec<[i64; 2]>> {
        let (polytope, leading) =
            (self.polygon().polytope(), self.equation.terms().next_back().map_or([0, 0], |term| term.0));
        let mut points = polytope.lattice_points(multiple)?;
        points.retain(|&point| multiple == 0 || !polytope.contains(minus(point, leading), multiple - 1));
        Ok(points)
    }
}

/// The degrees of the distinct irreducible factors of a polynomial that is not zero.
pub(crate) fn place_degrees(field: &FiniteField, polynomial: &[FieldElement]) -> Vec<usize> {
    let parts = Univariate(field).distinct_degrees(&Univariate(field).radical(polynomial));
    let degrees = |(degree, part): (usize, Vec<_>)| std::iter::repeat_n(degree, (part.len() - 1) / degree);
    parts.into_iter().flat_map(degrees).collect()
}
