//! The Monsky–Washnitzer cohomology `H¹` of the affine part of a nondegenerate curve.
//!
//! As in the paper, a Laurent polynomial `h` stands for the form `h·dx/(x·y·f_y)`, where `f` is the
//! lift of the curve's [`equation`](NondegenerateCurve::equation). The differential of `g` is then
//! `D(g) = x·y·(f_y·g_x − f_x·g_y)`. In the plane, the regular forms are the multiples of `x·y`.

mod band;
mod chains;
mod derivation;
mod determinant;
mod direction;
mod division;
mod evaluation;
mod frobenius;
mod images;
mod lift;
mod modulo_p;
pub(super) mod offer;
mod on_forms;
mod pivots;
pub(crate) mod precision;
mod reduction;
mod relations;
mod route;
mod slots;
mod solver;
mod spanning;
mod sweep;
mod thinning;

use super::Proof;
pub use super::options::LiftKind;
use crate::algebra::{Bivariate, Laurent, LaurentRing, plus};
pub use crate::curves::chart::Setting;
pub use crate::curves::nondegenerate::{NondegenerateCurve, Place};
use crate::geometry::{CoordinateRing, Element, check_exponents};
use crate::methods::Options;
use crate::ring::{Presentation, Ring, WittRing, twisted};
use crate::support::{Budget, Error, Result, ensure};
use derivation::Derivation;
pub use frobenius::{FrobeniusMatrix, frobenius_matrix};
use modulo_p::Certificate;
pub(crate) use offer::ByCohomology;
pub(crate) use on_forms::Primitives;
use reduction::{Classes, Reducer};
pub(crate) use route::{Goal, Route, cost_of_digits, with_enough_digits};

/// The cohomology of a curve, with coefficients in a ring `Z_q/p^N`.
///
/// The ring's residue field may be the caller's own. The curve's field must then be
/// [`isomorphic_to`](crate::ring::FiniteField::isomorphic_to) it, and the work modulo p is done in the caller's field.
///
/// ```
/// use toric_zeta::{Curve, backend::Word, cohomology::*, laurent::LaurentRing, ring::*};
/// let curve = NondegenerateCurve::new(&Curve::parse("7", "y^2 = x^5 + 3x + 1")?)?;
/// let ring = Zp::<Word>::new(7, 10)?;
/// let h1 = Cohomology::new(&curve, ring.clone())?;
/// let exact = h1.d(&LaurentRing::new(ring).with_integers([([3, 1], 1)]))?;
/// assert_eq!(h1.reduce(&exact)?.coordinates, [0; 4]);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
pub struct Cohomology<R: Ring> {
    curve: NondegenerateCurve,
    certificate: Certificate<R>,
    equation: Bivariate<R>,
    /// `f^σ`.
    twisted: Bivariate<R>,
    functions: CoordinateRing<R>,
    derivation: Derivation<R>,
    reducer: Reducer<R>,
}

/// The class of a form `h`: modulo the equation and `p^N`, `p^scale·h = Σ coordinates[i]·basis[i] + D(g)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reduction<E> {
    /// The coordinates of `p^scale·h`.
    pub coordinates: Vec<E>,
    /// The exponent of the common denominator.
    pub scale: u32,
    /// The coordinates over `p^scale` are proved modulo `p^precision`, for every lift of `h` with
    /// the same support. It is negative if even their integral part is unknown.
    pub precision: i64,
    /// The function `g`, if it was asked for.
    pub exact_part: Option<Laurent<E, 2>>,
}

impl<R: Ring> std::fmt::Debug for Cohomology<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cohomology").field("equation", &self.equation).finish_non_exhaustive()
    }
}

impl<R: WittRing> Cohomology<R> {
    /// Lifts the curve to `ring`, with small coefficients, and prepares the reduction.
    ///
    /// # Errors
    /// If the ring has another residue field or too few digits, or the genus is 0.
    pub fn new(curve: &NondegenerateCurve, ring: R) -> Result<Self> {
        Self::lifted(curve, ring, false)
    }

    /// The same, with the second digits of the coefficients chosen for a `thin` lift of Frobenius if that is asked for.
    fn lifted(curve: &NondegenerateCurve, ring: R, thin: bool) -> Result<Self> {
        let residues = Self::residues_of(curve, &ring)?;
        let mut equation =
            LaurentRing::new(ring.clone()).mapped(curve.equation(), |c| ring.lift(&residues.import(c)));
        let certificate = Certificate::new();
        if thin {
            equation = thinning::thinned(&curve.chart, &certificate, &ring, equation)?;
        }
        Self::prepared(curve, ring, equation, certificate)
    }

    /// The same for a lift of the caller's own. The matrix of Frobenius depends on the lift.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if `equation` does not reduce to the curve's [`equation`](NondegenerateCurve::equation)
    /// or leaves its [`polygon`](NondegenerateCurve::polygon).
    pub fn with_equation(
        curve: &NondegenerateCurve,
        ring: R,
        equation: Laurent<R::Element, 2>,
    ) -> Result<Self> {
        let residues = Self::residues_of(curve, &ring)?;
        let reduced =
            LaurentRing::new(curve.field().clone()).mapped(&equation, |c| residues.export(&ring.residue(c)));
        if reduced != *curve.equation() {
            return Err(Error::input("the lifted equation does not reduce to that of the curve"));
        } else if !curve.chart.holds(&equation.support()) {
            return Err(Error::input(
                "the lifted equation has a term outside the Newton polygon of the curve",
            ));
        }
        Self::prepared(curve, ring, equation, Certificate::new())
    }

    /// The residue field of `ring`, as the field of a curve that has a cohomology.
    fn residues_of(curve: &NondegenerateCurve, ring: &R) -> Result<Presentation<R::ResidueField>> {
        let residues = Presentation::new(ring.residue_field())?;
        if !residues.matches(curve.field()) {
            Err(Error::input("the residue field of the ring is not the field of the curve"))
        } else if curve.genus() == 0 {
            Err(Error::curve("the curve has genus 0, so its L-polynomial is 1 and it needs no cohomology"))
        } else {
            Ok(residues)
        }
    }

    fn prepared(
        curve: &NondegenerateCurve,
        ring: R,
        equation: Bivariate<R>,
        certificate: Certificate<R>,
    ) -> Result<Self> {
        let (field, chart) = (curve.field(), &curve.chart);
        let functions = chart.coordinate_ring(&ring, &equation);
        let prepare = || {
            let derivation = Derivation::new(chart, &functions, &equation);
            (Reducer::new(chart, &functions, &derivation, &equation, field.characteristic()), derivation)
        };
        let twist = || twisted(&ring, &equation);
        let ((reducer, derivation), twisted) =
            crate::support::parallel::join(10 * ring.weight().pow(2), prepare, twist);
        Ok(Self {
            curve: curve.clone(),
            certificate,
            equation,
            twisted,
            functions,
            derivation,
            reducer: reducer?,
        })
    }

    /// The ring of coefficients.
    pub fn ring(&self) -> &R {
        &self.functions.scalars
    }

    /// The lifted equation `f`. It has the same Newton polygon.
    pub fn equation(&self) -> &Laurent<R::Element, 2> {
        &self.equation
    }

    /// The dimension `2g + R − 1`, where `R` points are missing from the affine part.
    pub fn dimension(&self) -> usize {
        self.curve.chart.dimension()
    }

    /// A basis of the log-crystalline lattice in `H¹`: first the monomials of the forms with at most
    /// simple poles, then `g` forms with higher ones.
    pub fn basis(&self) -> Vec<Laurent<R::Element, 2>> {
        let monomials: Vec<Element<R>> =
            self.reducer.logarithmic.iter().map(|&m| self.functions.monomial(m)).collect();
        let forms = monomials.iter().chain(self.reducer.gaps());
        forms.map(|form| self.export(form, self.curve.chart.centre)).collect()
    }

    /// `D(g)`, in normal form.
    ///
    /// # Errors
    /// If `g` has a pole on the affine curve, or exponents past the limit.
    pub fn d(&self, g: &Laurent<R::Element, 2>) -> Result<Laurent<R::Element, 2>> {
        let derivative = self.derivation.apply(&self.functions, &[self.import(g, [0, 0])?]);
        Ok(self.export(&derivative[0], self.curve.chart.centre))
    }

    /// The one representative of the form `h` modulo the equation that the other methods return.
    ///
    /// # Errors
    /// If `h` has a pole on the affine curve, or exponents past the limit.
    pub fn normal_form(&self, h: &Laurent<R::Element, 2>) -> Result<Laurent<R::Element, 2>> {
        Ok(self.export(&self.import(h, self.curve.chart.centre)?, self.curve.chart.centre))
    }

    /// The coordinates of the form `h`.
    ///
    /// # Errors
    /// If `h` has a pole on the affine curve, or poles too high for the digits of the ring.
    pub fn reduce(&self, h: &Laurent<R::Element, 2>) -> Result<Reduction<R::Element>> {
        let form = self.import(h, self.curve.chart.centre)?;
        Ok(self.reduction(
            self.reducer.classes(&self.functions, sweep::Forms::new(&[form]), &Budget::usual())?,
            None,
        ))
    }

    /// [`reduce`](Self::reduce), with the exact part.
    ///
    /// # Errors
    /// As for `reduce`.
    pub fn reduce_with_exact_part(&self, h: &Laurent<R::Element, 2>) -> Result<Reduction<R::Element>> {
        let form = self.import(h, self.curve.chart.centre)?;
        let (classes, exact) = self.reducer.with_exact_part(&self.functions, &form, &Budget::usual())?;
        Ok(self.reduction(classes, Some(self.export(&exact, [0, 0]))))
    }

    /// The images of `x` and `y` under a lift of Frobenius: `f^σ` vanishes on them, and they are `x^p`
    /// and `y^p` modulo p. Of the options, the lift, the deadline and the progress hook apply.
    ///
    /// # Errors
    /// If the ring has only one digit, or the hook cancels.
    pub fn frobenius_lift(&self, options: &Options) -> Result<[Laurent<R::Element, 2>; 2]> {
        if self.ring().precision() < 2 {
            return Err(relations::too_coarse());
        }
        let (lift, evaluator) =
            (lift::Lift::new(self, self.ring().precision(), &options.start())?, self.evaluator(&[], false));
        let value = evaluator
            .at(&self.functions, &lift.images, &|_| Ok(()))?
            .evaluate(&self.functions, lift::EQUATION);
        ensure(self.functions.is_zero(&value[0]), "the lift of Frobenius does not satisfy the equation")?;
        Ok([0, 1].map(|i| self.export(&lift.images[i], [0, 0])))
    }

    /// The rough size of a function, to decide what is worth a thread.
    fn work(&self) -> usize {
        let (p, ring) = (self.curve.field().characteristic() as f64, self.ring());
        (8.0 * p * self.curve.chart.size() * f64::from(ring.precision()) * ring.weight() as f64) as usize
    }

    fn reduction(&self, mut classes: Classes<R>, exact_part: Option<Bivariate<R>>) -> Reduction<R::Element> {
        let precision = i64::from(self.ring().precision()) - i64::from(classes.loss);
        Reduction { coordinates: classes.coordinates.remove(0), scale: classes.scale, precision, exact_part }
    }

    /// The normal form of `h` over the monomial `unit`.
    fn import(&self, h: &Bivariate<R>, unit: [i64; 2]) -> Result<Element<R>> {
        check_exponents(&h.support(), 100 * crate::support::limits::EXPONENT)?;
        let (chart, h) = (&self.curve.chart, h.shifted(unit.map(|c| -c)));
        if chart.setting == Setting::Plane && h.lowest().iter().any(|&exponent| exponent < 0) {
            return Err(Error::input(
                "this has a pole on an axis; in the plane, functions are polynomials and forms are multiples of x*y",
            ));
        }
        Ok(chart.function(&self.functions, &h))
    }

    fn export(&self, a: &Element<R>, unit: [i64; 2]) -> Bivariate<R> {
        self.functions.polynomial(a).moved(|exponent| plus(self.curve.chart.to_generators(exponent), unit))
    }
}

/// The precision to give a ring so that [`Cohomology::frobenius`] proves about `wanted` digits with
/// the default lift. It is a forecast; the matrix states what was proved.
pub fn working_precision(curve: &NondegenerateCurve, wanted: u32) -> u32 {
    let goal = Goal { digits: wanted, route: Route::Tight };
    precision::forecast(&curve.chart, curve.field().characteristic(), goal)
}
