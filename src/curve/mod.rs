//! Curves as they are given, and the models that the methods can treat.

pub(crate) mod chart;
mod double_cover;
mod model;
pub(crate) mod nondegenerate;
mod plane;
mod rational;
pub(crate) mod smoothness;

pub use model::Model;
pub(crate) use nondegenerate::NondegenerateCurve;
pub use rational::{EulerFactor, RationalCurve};

use crate::backend::Backend;
use crate::error::{Error, Result};
use crate::laurent::{Laurent, LaurentRing};
use crate::options::Options;
use crate::polytope::{Edge, Polygon, check_exponents, convex_hull};
use crate::ring::{FieldElement, FiniteField};
use crate::zeta::{Plan, RationalFunction, ZetaFunction};
use crate::{limits, text};
use chart::Chart;

pub(crate) type Equation = Laurent<FieldElement, 2>;

/// An equation `f(x, y) = 0` over a finite field.
///
/// It stands for the smooth projective model of its zeros in the torus `x·y ≠ 0`. Monomials are
/// units there, so a monomial factor changes nothing.
///
/// ```
/// let curve = toric_zeta::Curve::parse("7", "y^2 = x^5 + 3x^2 - 2x + 4")?;
/// assert_eq!(curve.zeta()?.genus(), 2);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Curve {
    field: FiniteField,
    equation: Equation,
}

/// The result of the nondegeneracy test on each face of an equation's own Newton polygon.
/// A vertex never fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Faces {
    /// The Newton polygon.
    pub polygon: Polygon,
    /// Each edge, and whether its polynomial has only simple roots.
    pub edges: Vec<(Edge, bool)>,
    /// If the curve is singular in the torus, where.
    pub singularity: Option<String>,
}

/// The exact tests take about `rank³·genus²` steps.
fn check_size(charts: &[Chart]) -> Result<()> {
    match charts.first() {
        Some(chart) if chart.genus() > limits::GENUS || chart.rank() > limits::RANK => {
            Err(Error::limit(format!(
                "the Newton polygon has {} interior points and height {}; the limits are {} and {}",
                chart.genus(),
                chart.rank(),
                limits::GENUS,
                limits::RANK
            )))
        }
        _ => Ok(()),
    }
}

impl Curve {
    /// The curve `Σ c·x^i·y^j = 0`, from pairs of `[i, j]` and `c`. Equal exponents add up.
    ///
    /// # Errors
    /// If the sum is zero, an exponent is past the limit, or a coefficient is not in the field.
    pub fn new(
        field: &FiniteField,
        terms: impl IntoIterator<Item = ([i64; 2], FieldElement)>,
    ) -> Result<Self> {
        let terms: Vec<([i64; 2], FieldElement)> = terms.into_iter().collect();
        if terms
            .iter()
            .any(|(_, c)| c.len() != field.degree() || c.iter().any(|&digit| digit >= field.characteristic()))
        {
            return Err(Error::input("a coefficient belongs to another field"));
        }
        let equation = LaurentRing::new(field.clone()).polynomial(terms);
        check_exponents(&equation.support(), limits::EXPONENT)?;
        if equation.terms().len() == 0 {
            return Err(Error::curve(format!("the equation is zero modulo {}", field.characteristic())));
        }
        Ok(Self { field: field.clone(), equation })
    }

    /// Reads a field such as `3^5` or `GF(243)`, with its default modulus, and an equation over it.
    ///
    /// # Errors
    /// If either cannot be read, or is past a limit.
    pub fn parse(field: &str, equation: &str) -> Result<Self> {
        Self::parse_over(&field.parse()?, equation)
    }

    /// The same with a modulus such as `w^5 + 2w + 1`. The equation may use its variable, or `a`, for the generator.
    ///
    /// # Errors
    /// If any of the three cannot be read or is past a limit, or the modulus does not define the field.
    pub fn parse_with_modulus(field: &str, modulus: &str, equation: &str) -> Result<Self> {
        let (field, generator) = text::field::with_modulus(field, modulus)?;
        Self::read(&field, equation, Some(&generator))
    }

    /// Reads an equation over a field that is already built. The generator is `a`.
    ///
    /// # Errors
    /// If the equation cannot be read, or is past a limit.
    pub fn parse_over(field: &FiniteField, equation: &str) -> Result<Self> {
        Self::read(field, equation, None)
    }

    fn read(field: &FiniteField, equation: &str, generator: Option<&str>) -> Result<Self> {
        let equation = text::equation::over_field(field, equation, generator)?;
        Self::new(field, equation.terms().map(|(exponent, c)| (exponent, c.clone())))
    }

    /// The field of definition.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The polynomial `f`.
    pub fn equation(&self) -> &Laurent<FieldElement, 2> {
        &self.equation
    }

    /// Tests the equation as it is written, face by face.
    ///
    /// # Errors
    /// If the Newton polygon is a point or a segment, or past the limits.
    pub fn faces(&self) -> Result<Faces> {
        let (field, f) = (&self.field, &self.equation);
        let polygon = Polygon::hull(&f.support())?;
        let singularity =
            nondegenerate::singular_in_torus(field, f)?.map(|failure| failure.describe(field, f));
        let edges = polygon
            .edges()
            .iter()
            .map(|edge| (*edge, nondegenerate::is_transversal(field, f, edge)))
            .collect();
        Ok(Faces { polygon, edges, singularity })
    }

    /// Finds a model, and chooses the method, precision and backend, without the long computation.
    ///
    /// # Errors
    /// A curve error if no good model is found, and a limit error if the job is too large.
    pub fn plan(&self, options: &Options) -> Result<Plan> {
        Plan::new(self, options)
    }

    /// The zeta function of the smooth projective model.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan).
    pub fn zeta(&self) -> Result<ZetaFunction> {
        self.zeta_with(&Options::default())
    }

    /// The same with options.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan) and [`Plan::run`].
    pub fn zeta_with(&self, options: &Options) -> Result<ZetaFunction> {
        Ok(self.plan(options)?.run()?.zeta)
    }

    /// The same by cohomology on the backend `B`, whatever method and backend the options name.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan) and [`Plan::run`].
    pub fn zeta_on<B: Backend>(&self, options: &Options) -> Result<ZetaFunction> {
        Ok(self.plan(&options.clone().method(crate::Method::Cohomology))?.run_on::<B>()?.zeta)
    }

    /// The zeta function of the part of the curve in the torus `x·y ≠ 0`, from that of its smooth model.
    ///
    /// # Errors
    /// If the equation is degenerate as it is written, or `zeta` is over another field.
    pub fn torus_zeta(&self, zeta: &ZetaFunction) -> Result<RationalFunction> {
        let (field, f, vertices) = (&self.field, &self.equation, convex_hull(&self.equation.support()));
        if zeta.field_order() != field.order() {
            return Err(Error::input("the zeta function is over another field"));
        } else if matches!(vertices[..], [a, b] if Edge::between(a, b).length == 1) {
            return Ok(zeta.without_places([1, 1]));
        }
        NondegenerateCurve::in_setting(self, chart::Setting::Torus)?;
        let places =
            |edge: &Edge| nondegenerate::place_degrees(field, &smoothness::edge_polynomial(field, f, edge));
        Ok(zeta.without_places(Polygon::hull(&vertices)?.edges().iter().flat_map(places)))
    }
}

/// The polynomial `f`, in `x`, `y` and the generator `a`, as the parser reads it.
impl std::fmt::Display for Curve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&text::write::equation(&self.equation))
    }
}
