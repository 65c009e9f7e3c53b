//! Curves over the rationals and over number fields: their reductions, and the models that serve all primes at once.
//!
//! The calls that take options are in `global/curve.rs`.

mod branching;
mod canonical;
mod conic;
pub(crate) mod discriminant;
mod given;
mod known;
mod lattice;
mod lifting;
pub(crate) mod minimise;
mod models;
mod projection;
pub(crate) mod ramification;
mod saturation;
mod shears;
mod sought;

pub(crate) use branching::Branching;
pub(crate) use conic::{ConicCover, Splitting};
pub(crate) use discriminant::PlaneForm;
pub(crate) use given::Given;
pub use known::Known;
pub(crate) use models::{LineMap, Standard};
pub(crate) use saturation::Reading;

use super::Curve;
use crate::algebra::{Ideal, Laurent, LaurentRing};
use crate::geometry::{convex_hull, reduced_frame};
use crate::number_field::{Number, NumberField, Prime, content};
use crate::support::{Error, ErrorKind, Result, Work};
use crate::text::{Equations, System, write};
use models::Models;
use std::sync::Arc;

/// A polynomial in `x` and `y` over a number field.
pub(crate) type GlobalEquation = Laurent<Number, 2>;

/// The seconds that may go into saturating equations which are flat at a prime, and are no curve there.
const SECOND_TRY_SECONDS: f64 = 0.3;

/// A curve over the rationals or over a number field, given by one equation or by several.
///
/// ```
/// use toric_zeta::{EulerFactor, Options, RationalCurve};
/// let curve = RationalCurve::parse("y^2 + y = x^3 - x^2")?;
/// let Ok(EulerFactor::Good(zeta)) = curve.euler_factor(2, &Options::default()) else { panic!() };
/// assert_eq!(zeta.points(1), 5.into());
/// assert_eq!(curve.euler_factor(11, &Options::default())?, EulerFactor::GenusDrops(0));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RationalCurve {
    pub(crate) given: Arc<Given>,
    genus: usize,
    /// For a system, where its curve lies.
    reading: Option<Arc<Reading>>,
    models: Arc<Models>,
    pub(crate) known: Option<Arc<Known>>,
}

/// `f` with coprime integer coordinates.
pub(crate) fn primitive(field: &NumberField, f: &GlobalEquation) -> GlobalEquation {
    let unit = content(&mut f.terms().flat_map(|term| term.1));
    LaurentRing::new(field.clone()).mapped(f, |c| c.iter().map(|c| c / &unit).collect())
}

/// `f` as a polynomial with the fewest rows.
pub(crate) fn narrowed(f: &GlobalEquation) -> GlobalEquation {
    let vertices = convex_hull(&f.support());
    if vertices.len() < 3 { f.cleared() } else { f.moved(|m| reduced_frame(&vertices).apply(m)).cleared() }
}

/// A plane equation modulo a prime.
pub(crate) fn reduced(f: &GlobalEquation, prime: &Prime) -> Result<Curve> {
    let terms = f.terms().map(|(m, c)| Some((m, prime.reduce(c)?))).collect::<Option<Vec<_>>>();
    Curve::new(prime.residue_field(), terms.ok_or_else(not_integral)?)
}

fn not_integral() -> Error {
    Error::curve("the equation is not integral at this prime")
}

impl RationalCurve {
    /// The curve of equations that have this genus, and this `reading` if they are a system.
    pub(crate) fn of_genus(given: Given, genus: usize, reading: Option<Reading>) -> Self {
        Self {
            given: Arc::new(given),
            genus,
            reading: reading.map(Arc::new),
            models: Arc::default(),
            known: None,
        }
    }

    pub(crate) fn field(&self) -> &NumberField {
        &self.given.field
    }

    pub(crate) fn is_system(&self) -> bool {
        self.reading.is_some()
    }

    /// Where the text of this curve had two usual readings: which one was taken, and how to ask for the other.
    pub fn warnings(&self) -> &[String] {
        &self.given.warnings.0
    }

    /// The same with more of those, from the row of a table that it stands in.
    #[cfg(feature = "serde")]
    pub(crate) fn with_warnings(mut self, warnings: Vec<String>) -> Self {
        if !warnings.is_empty() {
            Arc::make_mut(&mut self.given).warnings.0.extend(warnings);
        }
        self
    }

    /// The genus.
    pub fn genus(&self) -> usize {
        self.genus
    }

    /// The degree of the curve's field over the rationals.
    pub fn field_degree(&self) -> usize {
        self.field().degree()
    }

    /// The minimal polynomial of the generator `a` of the curve's field. `None` for the rationals.
    pub fn field_polynomial(&self) -> Option<String> {
        (self.field().degree() > 1).then(|| write::element(self.field().modulus()))
    }

    /// The polynomials that were read, as text, with their denominators cleared.
    pub fn equations(&self) -> Vec<String> {
        self.given.texts()
    }

    /// The ideal of a system in the patch of its curve.
    fn ideal(&self, system: &System<Number>, reading: &Reading, work: &Work) -> Result<&Ideal<NumberField>> {
        self.models.ideal.get(work, &|| reading.patch.ideal(self.field(), system, &work.fresh()))
    }

    /// The reduction at a prime: a curve in the closure of the given zeros.
    pub(crate) fn reduced(&self, prime: &Prime, work: &Work) -> Result<Curve> {
        let (Equations::System(system), Some(reading)) = (&self.given.equations, &self.reading) else {
            return self.given.modulo(prime, work);
        };
        let (field, equations) = (prime.residue_field(), saturation::equations(system, prime)?);
        let saturated = |work: &Work| {
            saturation::saturated(self.ideal(system, reading, work)?, equations.clone(), prime, work)
        };
        if !reading.is_flat(field, &equations, work)? {
            return saturated(work);
        }
        match Curve::of_system_in(field.clone(), equations.clone(), &reading.space, work) {
            // A vertical surface may hide the curve. If that does not show soon, the first refusal stands.
            Err(refusal) if refusal.kind() == ErrorKind::Curve => saturated(&work.within(SECOND_TRY_SECONDS))
                .map_err(|error| {
                    if error.is_passable() || error.kind() == ErrorKind::Curve { refusal } else { error }
                }),
            found => found,
        }
    }
}

/// The equations with coprime integer coefficients, as the parser reads them.
impl std::fmt::Display for RationalCurve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.given.stored_text())
    }
}
