//! Curves as they are given, and the models that the methods can treat.

pub(crate) mod chart;
pub(crate) mod cover;
mod double_cover;
mod elliptic;
pub(crate) mod global;
mod model;
pub(crate) mod nondegenerate;
pub(crate) mod p_adic;
pub(crate) mod places;
pub(crate) mod plane;
pub(crate) mod search;
mod simplify;
pub(crate) mod smoothness;
pub(crate) mod standard;
mod subfield;
pub(crate) mod system;
pub(crate) mod weierstrass;

pub(crate) use chart::{Chart, Setting};
pub(crate) use cover::CyclicCover;
pub(crate) use global::{Branching, Given, GlobalEquation, RationalCurve, Reading, Standard};
pub use model::Model;
pub(crate) use model::{PlaneModel, Smoothness};
pub(crate) use nondegenerate::NondegenerateCurve;
pub use places::SingularPoint;
pub(crate) use places::{Branch, Normalisation};
pub(crate) use weierstrass::{Weierstrass, short_cubic};

use crate::algebra::{Laurent, LaurentRing};
use crate::geometry::{Edge, Polygon, check_exponents};
use crate::ring::{FieldElement, Finite, FiniteField, Presentation};
use crate::support::{Budget, Error, Result, Work, limits};
pub(crate) use crate::text::Equation;
use crate::text::{self, Equations, Found, NamedField, Warnings};
use std::sync::Arc;

/// An equation `f(x, y) = 0` over a finite field.
///
/// It stands for the smooth projective model of its zeros in the torus `x·y ≠ 0`. Monomials are
/// units there, so a monomial factor changes nothing. Text with several equations is read as a plane model of their curve.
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
    /// The system that this is a plane model of.
    origin: Option<Arc<system::Origin>>,
    warnings: Warnings,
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

/// Refuses a polygon on which the lift of Frobenius is hopeless.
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
        Self::of_equation(field.clone(), LaurentRing::new(field.clone()).polynomial(terms))
    }

    /// The curve `f = 0` over a finite field of the caller's own. It is held over the library's copy of that field,
    /// which is [`FiniteField::isomorphic_to`].
    ///
    /// # Errors
    /// If `f` is zero, or it or the field is past a limit.
    pub fn over<F: Finite>(field: &F, f: &Laurent<F::Element, 2>) -> Result<Self> {
        let presented = Presentation::new(field.clone())?;
        Self::new(&presented.library_field(), f.terms().map(|(exponent, c)| (exponent, presented.export(c))))
    }

    /// Reads a field such as `3^5` or `GF(243)`, with its default modulus, and an equation over it.
    ///
    /// # Errors
    /// If either cannot be read, or is past a limit.
    pub fn parse(field: &str, equation: &str) -> Result<Self> {
        Self::read(Some(field), None, equation)
    }

    /// The same with a modulus such as `w^5 + 2w + 1`. The equation may use its variable, or `a`, for the generator.
    ///
    /// # Errors
    /// If any of the three cannot be read or is past a limit, or the modulus does not define the field.
    pub fn parse_with_modulus(field: &str, modulus: &str, equation: &str) -> Result<Self> {
        Self::read(Some(field), Some(modulus), equation)
    }

    /// Reads an equation over a field that is already built. The generator is `a`.
    ///
    /// # Errors
    /// If the equation cannot be read, or is past a limit.
    pub fn parse_over(field: &FiniteField, equation: &str) -> Result<Self> {
        Self::read_over(Some(&NamedField::of(field)), None, equation, &Budget::usual().work())
    }

    /// Reads a curve whose field and modulus may be left out. The text may name its own field, as in
    /// `EllipticCurve(GF(103), [27, 26])`; where both do, they must agree.
    ///
    /// # Errors
    /// If nothing names the field, or as for [`parse_with_modulus`](Self::parse_with_modulus).
    pub fn read(field: Option<&str>, modulus: Option<&str>, equation: &str) -> Result<Self> {
        Self::read_within(field, modulus, equation, &Budget::usual().work())
    }

    pub(crate) fn read_within(
        field: Option<&str>,
        modulus: Option<&str>,
        equation: &str,
        work: &Work,
    ) -> Result<Self> {
        let field = field.map(|field| NamedField::read(field, modulus, work.budget())).transpose()?;
        Self::read_over(field.as_ref(), modulus, equation, work)
    }

    pub(crate) fn read_over(
        field: Option<&NamedField>,
        modulus: Option<&str>,
        equation: &str,
        work: &Work,
    ) -> Result<Self> {
        let Found { field, equations, warnings } =
            text::over_finite_field(field, modulus, equation, work.budget())?;
        let curve = match equations {
            Equations::Plane(equation) => Self::of_equation(field, equation)?,
            Equations::System(system) => Self::of_system(field, system, work)?,
        };
        Ok(Self { warnings, ..curve })
    }

    pub(crate) fn of_equation(field: FiniteField, equation: Equation) -> Result<Self> {
        check_exponents(&equation.support(), limits::EXPONENT)?;
        if equation.terms().len() == 0 {
            return Err(Error::curve(format!("the equation is zero modulo {}", field.characteristic())));
        }
        Ok(Self { field, equation, origin: None, warnings: Warnings::default() })
    }

    /// The system that this is a plane model of.
    pub(crate) fn origin(&self) -> Option<&system::Origin> {
        self.origin.as_deref()
    }

    /// A refusal of this curve for a factor in one monomial, with that factor in its own coordinates.
    pub(crate) fn with_factor_named(&self, refusal: Error, work: &Work) -> Error {
        places::components::with_factor_named(
            refusal,
            &self.field,
            &self.equation,
            &text::write::equation,
            work,
        )
    }

    /// Where the text of this curve had two usual readings: which one was taken, and how to ask for the other.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// The field of definition.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The polynomials that were read, as text: `f`, or those of a system.
    pub fn equations(&self) -> Vec<String> {
        self.origin.as_ref().map_or_else(|| vec![self.to_string()], |origin| origin.equations())
    }

    /// Whether two curves have the same plane equation, up to a constant factor.
    #[cfg(feature = "serde")]
    pub(crate) fn has_the_zeros_of(&self, other: &Self) -> bool {
        use crate::ring::Ring;
        let scaled = |own: &Self, by: &Self| {
            let first = by.equation.terms().take(1);
            let products =
                first.flat_map(|first| own.equation.terms().map(|(m, c)| (m, own.field.mul(c, first.1))));
            products.collect::<Vec<_>>()
        };
        self.field == other.field && scaled(self, other) == scaled(other, self)
    }

    /// Whether the curve that was read depends on the modulus of its field.
    #[cfg(feature = "serde")]
    pub(crate) fn uses_generator(&self) -> bool {
        let is_outside = |c: &FieldElement| c[1..].iter().any(|&digit| digit != 0);
        match &self.origin {
            Some(origin) => origin.system.equations.iter().any(|f| f.values().any(is_outside)),
            None => self.equation.terms().any(|term| is_outside(term.1)),
        }
    }

    /// The polynomial `f`. For a system, it is that of a birational plane model.
    pub fn equation(&self) -> &Laurent<FieldElement, 2> {
        &self.equation
    }

    /// Tests the equation as it is written, face by face.
    ///
    /// # Errors
    /// If the Newton polygon is a point or a segment, or past the limits.
    pub fn faces(&self) -> Result<Faces> {
        self.faces_within(&Budget::usual().work())
    }

    pub(crate) fn faces_within(&self, work: &Work) -> Result<Faces> {
        let (field, f) = (&self.field, &self.equation);
        let polygon = Polygon::hull(&f.support())?;
        nondegenerate::price_edges(field, &polygon, work)?;
        let singularity = smoothness::torus_singularity(field, f, work)?;
        let singularity = singularity.map(|found| nondegenerate::Degeneracy::Torus(found).describe(field, f));
        let tested = |edge: &Edge| (*edge, nondegenerate::is_transversal(field, f, edge));
        let edges = polygon.edges().iter().map(tested).collect();
        Ok(Faces { polygon, edges, singularity })
    }
}

/// The polynomial `f`, in `x`, `y` and the generator `a`, as the parser reads it.
impl std::fmt::Display for Curve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&text::write::equation(&self.equation))
    }
}
