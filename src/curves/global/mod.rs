//! Curves over the rationals and over number fields: their reductions, and the models that serve all primes at once.

mod branching;
mod lattice;
mod lifting;
pub(crate) mod minimise;
mod saturation;
mod shears;
mod sought;

pub(crate) use branching::Branching;
pub(crate) use saturation::Reading;

use super::Curve;
use super::cover::CyclicCover;
use crate::algebra::groebner::Ideal;
use crate::algebra::{Laurent, LaurentRing, Univariate};
use crate::geometry::polytope::{Polygon, convex_hull, reduced_frame};
use crate::ring::number_field::{Number, NumberField, content};
use crate::ring::prime_ideal::{self, PrimeIdeal};
use crate::ring::{FieldElement, FiniteField};
use crate::support::{Error, ErrorKind, Result, Work, optional};
use crate::text::{Equations, System, write};
use dashu_ratio::RBig;
use sought::Sought;
use std::sync::{Arc, Mutex, PoisonError};

/// A polynomial in `x` and `y` over a number field.
pub(crate) type GlobalEquation = Laurent<Number, 2>;

/// The greatest genus for which a standard model is sought over a number field.
const STANDARD_GENUS: usize = 3;
/// The seconds that may go into saturating equations which are flat at a prime, and are no curve there.
const SECOND_TRY_SECONDS: f64 = 0.3;
/// Powers of the integers below this are removed from the content of a cover.
const SMALL_DIVISORS: i64 = 200;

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
    pub(crate) field: NumberField,
    /// Each polynomial has coprime integer coordinates.
    pub(crate) given: Arc<Equations<Number>>,
    pub(crate) genus: usize,
    /// For a system, where its curve lies.
    pub(crate) reading: Option<Arc<Reading>>,
    found: Arc<Found>,
}

/// The models, each sought at most once.
#[derive(Debug, Default)]
struct Found {
    ideal: Sought<Ideal<NumberField>>,
    plane: Sought<GlobalEquation>,
    standard: Sought<Option<Standard>>,
    maps: Mutex<Vec<Arc<LineMap>>>,
}

/// A plane model, with the branching of its map to the `x`-line.
#[derive(Debug)]
pub(crate) struct LineMap {
    pub(crate) equation: GlobalEquation,
    pub(crate) branching: Arc<Branching>,
}

/// The smallest plane equation that was found with the curve's L-function.
#[derive(Debug)]
pub(crate) struct Standard {
    pub(crate) equation: GlobalEquation,
    /// The same, if it is a cyclic cover.
    pub(crate) cover: Option<CyclicCover<Number>>,
    /// Whether it takes more than monomials and a completed square to reach it from the given equation.
    pub(crate) is_new: bool,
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

/// How to reduce a number. `None` if it has the prime in its denominator.
pub(crate) type Reducer<'a> = dyn Fn(&Number) -> Option<FieldElement> + 'a;

/// A plane equation modulo a prime.
pub(crate) fn reduced(f: &GlobalEquation, field: &FiniteField, reduce: &Reducer<'_>) -> Result<Curve> {
    let terms = f.terms().map(|(m, c)| Some((m, reduce(c)?))).collect::<Option<Vec<_>>>();
    Curve::new(field, terms.ok_or_else(not_integral)?)
}

fn not_integral() -> Error {
    Error::curve("the equation is not integral at this prime")
}

/// The same cover with integer coordinates, and no small power in their content.
fn tidied(field: &NumberField, cover: CyclicCover<Number>) -> CyclicCover<Number> {
    let (unit, exponent) = (content(&mut cover.branching.iter().flatten()), cover.degree as isize);
    let mut factor = RBig::from(unit.denominator().clone()).pow(exponent as _);
    for power in (2..SMALL_DIVISORS).map(|divisor| RBig::from(divisor).pow(exponent as _)) {
        while (&unit * &factor / &power).is_int() {
            factor /= &power;
        }
    }
    CyclicCover { branching: Univariate(field).scale(&cover.branching, &field.constant(factor)), ..cover }
}

impl RationalCurve {
    /// The curve, with its genus still to be set.
    pub(crate) fn new(field: NumberField, given: Equations<Number>) -> Result<Self> {
        let given = match given {
            Equations::Plane(f) if f.terms().len() == 0 => return Err(Error::curve("the equation is zero")),
            Equations::Plane(f) => Equations::Plane(primitive(&field, &f)),
            Equations::System(mut system) => {
                for f in system.equations.iter_mut().chain(&mut system.denominators) {
                    let unit = content(&mut f.values().flatten());
                    f.values_mut().flatten().for_each(|c| *c = &*c / &unit);
                }
                Equations::System(system)
            }
        };
        Ok(Self { field, given: Arc::new(given), genus: 0, reading: None, found: Arc::default() })
    }

    /// The genus.
    pub fn genus(&self) -> usize {
        self.genus
    }

    /// The degree of the curve's field over the rationals.
    pub fn field_degree(&self) -> usize {
        self.field.degree()
    }

    /// The minimal polynomial of the generator `a` of the curve's field. `None` for the rationals.
    pub fn field_polynomial(&self) -> Option<String> {
        (self.field.degree() > 1).then(|| write::element(self.field.modulus()))
    }

    /// The polynomials that were read, as text, with their denominators cleared.
    pub fn equations(&self) -> Vec<String> {
        match &*self.given {
            Equations::Plane(f) => vec![write::equation(f)],
            Equations::System(system) => {
                system.equations.iter().map(|f| write::polynomial(f, &system.names)).collect()
            }
        }
    }

    /// Large primes that the curve's text cannot choose.
    pub(crate) fn witnesses(&self) -> impl Iterator<Item = PrimeIdeal> {
        prime_ideal::witnesses(&self.field, &self.identity()).map(|mut ideals| ideals.swap_remove(0))
    }

    /// A text that determines the curve.
    fn identity(&self) -> String {
        format!("{self} over {}", write::element(self.field.modulus()))
    }

    /// The curve of the given equations modulo a prime. For a system it need not be this curve's reduction.
    pub(crate) fn as_written(&self, field: &FiniteField, reduce: &Reducer<'_>, work: &Work) -> Result<Curve> {
        match &*self.given {
            Equations::Plane(f) => reduced(f, field, reduce),
            Equations::System(system) => {
                Curve::of_system(field.clone(), saturation::equations(system, field, reduce)?, work)
            }
        }
    }

    /// The ideal of a system in the patch of its curve.
    fn ideal(&self, system: &System<Number>, reading: &Reading, work: &Work) -> Result<&Ideal<NumberField>> {
        self.found.ideal.get(work, &|| reading.patch.ideal(&self.field, system, &work.fresh()))
    }

    /// The reduction at a prime: a curve in the closure of the given zeros.
    pub(crate) fn reduced(&self, field: &FiniteField, reduce: &Reducer<'_>, work: &Work) -> Result<Curve> {
        let (Equations::System(system), Some(reading)) = (&*self.given, &self.reading) else {
            return self.as_written(field, reduce, work);
        };
        let equations = saturation::equations(system, field, reduce)?;
        let saturated = |work: &Work| {
            saturation::saturated(self.ideal(system, reading, work)?, equations.clone(), field, reduce, work)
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

    /// A birational plane model with the fewest rows.
    pub(crate) fn plane(&self, work: &Work) -> Result<&GlobalEquation> {
        self.found.plane.get(work, &|| match (&*self.given, &self.reading) {
            (Equations::Plane(f), _) => Ok(narrowed(f)),
            (Equations::System(system), reading) => {
                let found = reading.as_ref().map(|reading| lifting::projection(self, system, reading, work));
                let f = found
                    .transpose()?
                    .flatten()
                    .ok_or_else(|| Error::limit("no plane model over the curve's field was found"))?;
                Ok(narrowed(&primitive(&self.field, &f)))
            }
        })
    }

    /// A refusal for a factor in one monomial, with that factor over the curve's own field.
    pub(crate) fn with_factor_named(&self, refusal: Error, work: &Work) -> Error {
        let Equations::Plane(f) = &*self.given else { return refusal };
        super::places::components::with_factor_named(refusal, &self.field, f, &write::equation, work)
    }

    /// Whether a model is smooth in its toric surface, so that its polygon has the curve's genus.
    fn is_smooth(&self, f: &GlobalEquation) -> bool {
        Polygon::hull(&f.support()).is_ok_and(|polygon| polygon.genus() == self.genus)
    }

    fn as_standard(&self, f: &GlobalEquation, is_new: bool, work: &Work) -> Result<Option<Standard>> {
        let is_smooth = self.is_smooth(f);
        if let Some(cover) =
            CyclicCover::recognise(&self.field, f, work)?.filter(|cover| cover.genus == self.genus)
        {
            let cover = tidied(&self.field, cover);
            let equation = cover.equation(&self.field);
            // A forest needs a smooth model. The Klein quartic is one, and its form as a cover of degree 7 is not.
            if cover.degree == 2 || !is_smooth || self.is_smooth(&equation) {
                return Ok(Some(Standard { equation, cover: Some(cover), is_new }));
            }
        }
        if !is_smooth && !is_new {
            return Ok(None);
        }
        let f = narrowed(&primitive(&self.field, f));
        let small = optional(shears::reduced(&self.field, f.clone(), self.genus, work).map(Some))?;
        Ok(Some(Standard {
            equation: small.filter(|small| *small != f).map_or(f, |small| narrowed(&small)),
            cover: None,
            is_new,
        }))
    }

    /// The map of this model. Each is kept, since every bad prime asks for one.
    pub(crate) fn line_map(
        &self,
        equation: &GlobalEquation,
        cover: Option<&CyclicCover<Number>>,
        work: &Work,
    ) -> Result<Arc<LineMap>> {
        let maps = || self.found.maps.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = maps().iter().find(|map| map.equation == *equation) {
            return Ok(known.clone());
        }
        let map = Arc::new(LineMap {
            equation: equation.clone(),
            branching: Arc::new(Branching::new(&self.field, equation, cover, &work.fresh())?),
        });
        maps().push(map.clone());
        Ok(map)
    }

    /// A map that is tame at this prime: that of the standard model, of a cyclic cover, or of the plane model.
    pub(crate) fn tame_map(&self, prime: u64, work: &Work) -> Result<Option<Arc<LineMap>>> {
        let is_tame = |f: &GlobalEquation, is_cyclic: bool| {
            branching::is_tame(f.highest()[1] as usize, is_cyclic, prime)
        };
        if let Some(model) =
            self.standard(work)?.filter(|model| is_tame(&model.equation, model.cover.is_some()))
        {
            return self.line_map(&model.equation, model.cover.as_ref(), work).map(Some);
        }
        let f = self.plane(work)?;
        match CyclicCover::kummer(
            &self.field,
            f,
            &|degree| branching::is_tame(degree, true, prime),
            &work.fresh(),
        )? {
            Some(cover) => self.line_map(&cover.equation(&self.field), Some(&cover), work).map(Some),
            None => is_tame(f, false).then(|| self.line_map(f, None, work)).transpose(),
        }
    }

    /// The standard model, if the curve is given in it or has a small genus.
    pub(crate) fn standard(&self, work: &Work) -> Result<Option<&Standard>> {
        let is_system = self.reading.is_some();
        let found = self.found.standard.get(work, &|| {
            let is_sought = self.genus > 0 && (!is_system || self.genus <= STANDARD_GENUS);
            let Some(f) = is_sought.then(|| self.plane(work)).transpose()? else { return Ok(None) };
            // A cover of higher degree, or one whose equation has swollen, may hide a smaller model.
            let own =
                self.as_standard(f, false, &work.fresh())?.map(|own| Standard { is_new: is_system, ..own });
            // In genus 1, Tate's algorithm needs a double cover.
            let will_do = |own: &Standard| {
                self.is_smooth(&own.equation)
                    && (self.genus > 1 || own.cover.as_ref().is_some_and(|cover| cover.degree == 2))
            };
            if self.genus > STANDARD_GENUS || own.as_ref().is_some_and(will_do) {
                return Ok(own);
            }
            match optional(lifting::standard(self, f, work))? {
                Some(model) => self.as_standard(&model, true, &work.fresh()),
                None => Ok(own),
            }
        });
        optional(found.map(Option::as_ref))
    }
}

/// The equations with coprime integer coefficients, as the parser reads them.
impl std::fmt::Display for RationalCurve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Equations::Plane(equation) = &*self.given else {
            return f.write_str(&self.equations().join(", "));
        };
        let coefficient =
            |c: &Number| if c.len() == 1 { c[0].to_string() } else { format!("({})", write::element(c)) };
        let terms: Vec<String> =
            equation.terms().map(|([i, j], c)| format!("{}*x^{i}*y^{j}", coefficient(c))).collect();
        f.write_str(&terms.join(" + "))
    }
}
