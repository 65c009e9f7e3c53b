//! Curves over `Z_q`, with their coefficients as they are written. `docs/frobenius.md` has the mathematics.

mod basis;
mod boundary;
mod change;
mod field;
mod ideal;
mod poles;
mod search;

pub(crate) use basis::Lattice;
pub(crate) use change::Function;
pub(crate) use field::{Embedding, Exact, LocalField};
pub(crate) use poles::Regularised;
pub(crate) use search::LiftedModel;

use crate::algebra::extension::Extension;
use crate::algebra::laurent::{Laurent, LaurentRing};
use crate::geometry::polytope::check_exponents;
use crate::ring::number_field::{Q, content, inline, outline};
use crate::ring::{FiniteField, Rationals, Ring};
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use crate::support::limits;
use crate::support::work::Work;
use crate::text::{self, write};
use dashu_ratio::RBig;
use num_rational::BigRational;
use poles::Affine;
use search::Search;
use std::fmt;

/// A Laurent polynomial in `x` and `y`, and a polynomial in the generator `a`, over the rationals.
pub type Polynomial = Laurent<BigRational, 3>;

/// A rational function of `x` and `y`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaneFunction {
    /// The numerator.
    pub numerator: Polynomial,
    /// The denominator.
    pub denominator: Polynomial,
}

impl PlaneFunction {
    /// The quotient of two polynomials.
    pub fn new(numerator: Polynomial, denominator: Polynomial) -> Self {
        Self { numerator, denominator }
    }

    pub(crate) fn of(function: &Function) -> Self {
        Self::new(published(&function.above), published(&function.below))
    }
}

impl From<Polynomial> for PlaneFunction {
    fn from(numerator: Polynomial) -> Self {
        Self::new(numerator, LaurentRing::new(Rationals::default()).one())
    }
}

/// As [`PAdicCurve::read_basis`] reads it.
impl fmt::Display for PlaneFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [above, below] = [&self.numerator, &self.denominator]
            .map(|part| part.moved(|[i, j, k]| [j, i, k]).to_text(["y", "x", "a"], ToString::to_string));
        if below == "1" { f.pad(&above) } else { f.pad(&format!("({above})/({below})")) }
    }
}

pub(crate) fn published(f: &Exact) -> Polynomial {
    let rational =
        |c: &RBig| BigRational::new_raw(outline(c.numerator()), outline(c.denominator().as_ibig()));
    let terms = f
        .terms()
        .flat_map(|([i, j], number)| number.iter().zip(0..).map(move |(c, k)| ([i, j, k], rational(c))));
    LaurentRing::new(Rationals::default()).polynomial(terms)
}

fn fraction(c: &BigRational) -> RBig {
    RBig::from(inline(c.numer())) / RBig::from(inline(c.denom()))
}

/// A plane curve over `Z_q`, whose coefficients are exact: rationals, or polynomials in the generator `a`.
///
/// `a` is a root of the modulus as it is written. The coefficients of a Conway polynomial are taken in `[0, p)`.
///
/// ```
/// use toric_zeta::{Options, frobenius::PAdicCurve};
/// let (curve, options) = (PAdicCurve::parse("7", "y^2 = x^5 + 5*x + 1")?, Options::default());
/// let frobenius = curve.frobenius(10, None, &options)?;
/// assert_eq!(frobenius.basis.iter().map(|g| g.to_string()).collect::<Vec<_>>(), ["1", "x", "x^2", "x^3"]);
///
/// let reversed = curve.frobenius(10, Some(&curve.read_basis("x^3, x^2, x, 1")?), &options)?;
/// assert_eq!(reversed.rows[0][1], frobenius.rows[3][2]);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PAdicCurve {
    pub(crate) field: LocalField,
    equation: Exact,
    letters: text::Letters,
}

/// A model, with a basis in the given coordinates and on the model.
pub(crate) struct Based {
    pub(crate) model: LiftedModel,
    pub(crate) given: Vec<Function>,
    pub(crate) forms: Vec<Regularised>,
}

/// The meter for the work on a basis. That is sure to end, unlike a search, so it may take longer.
pub(crate) fn exact_work(work: &Work) -> Work {
    const SEARCHES: f64 = 20.0;
    work.longer(SEARCHES, "the exact arithmetic on the forms of the basis")
}

impl LocalField {
    /// `modulus` must reduce to a multiple of that of `residues`. It is that one, with coefficients in `[0, p)`, by default.
    fn new(residues: &FiniteField, modulus: Option<Vec<RBig>>, work: &Work) -> Result<Self> {
        let (rationals, degree) =
            (Self { exact: Extension::trivial(Q), residues: residues.clone() }, residues.degree());
        let mut modulus =
            modulus.unwrap_or_else(|| residues.modulus().iter().map(|&c| RBig::from(c)).gather());
        if let Some(top) = modulus.last().cloned().filter(|top| !top.is_zero()) {
            modulus.iter_mut().for_each(|c| *c /= &top);
        }
        let is_integral = rationals.valuation([&modulus]).is_some_and(|least| least >= 0);
        if !is_integral || rationals.residue(&modulus)[..] != *residues.modulus() {
            return Err(Error::input(format!(
                "the modulus must have degree {degree}, and its leading coefficient must be a unit that reduces it to that of GF({residues})"
            )));
        }
        // The table of the powers of the generator has numbers whose length is the degree.
        rationals.spend((degree as f64).powi(3) / f64::from(u64::BITS), [&modulus], work)?;
        Ok(Self { exact: Extension::new(Q, modulus), ..rationals })
    }

    fn import(&self, f: &Polynomial) -> Result<Exact> {
        check_exponents(&f.support(), limits::EXPONENT)?;
        if f.lowest()[2] < 0 {
            return Err(Error::input("the generator has a negative exponent"));
        }
        let term = |([i, j, k], c): ([i64; 3], &BigRational)| {
            ([i, j], self.exact.scaled(&self.exact.pow(&self.exact.generator(), k as u64), &fraction(c)))
        };
        Ok(self.polynomials().polynomial(f.terms().map(term)))
    }
}

impl PAdicCurve {
    /// The curve `equation = 0` over the unramified ring with this residue field. A `modulus`, constant term first, gives
    /// another lift of the field's.
    ///
    /// # Errors
    /// If the equation is 0 or past a limit, or the modulus is no such lift.
    pub fn new(field: &FiniteField, modulus: Option<&[BigRational]>, equation: &Polynomial) -> Result<Self> {
        let work = crate::support::budget::Budget::usual().work();
        let field =
            LocalField::new(field, modulus.map(|modulus| modulus.iter().map(fraction).gather()), &work)?;
        Self::checked(field.import(equation)?, field, text::Letters::default())
    }

    /// Reads a field such as `7` or `3^5`, and one equation over it.
    ///
    /// # Errors
    /// If either cannot be read, or is past a limit.
    pub fn parse(field: &str, equation: &str) -> Result<Self> {
        Self::read_within(Some(field), None, equation, &crate::support::budget::Budget::usual().work())
    }

    pub(crate) fn read_within(
        field: Option<&str>,
        modulus: Option<&str>,
        equation: &str,
        work: &Work,
    ) -> Result<Self> {
        let lift = |residues: &FiniteField, modulus: Option<Vec<RBig>>| {
            Ok(LocalField::new(residues, modulus, work)?.exact)
        };
        let (residues, exact, equation, letters) =
            text::over_witt_ring(field, modulus, equation, &lift, work.budget())?;
        Self::checked(equation, LocalField { exact, residues }, letters)
    }

    fn checked(equation: Exact, field: LocalField, letters: text::Letters) -> Result<Self> {
        check_exponents(&equation.support(), limits::EXPONENT)?;
        if equation == Exact::default() {
            return Err(Error::curve("the equation is zero"));
        }
        Ok(Self { field, equation, letters })
    }

    /// Reads `g1, g2, …` in the letters of the equation. Each stands for the form `g·dx/f_y`.
    ///
    /// # Errors
    /// If the text is no list of rational functions, or the equation was written with a denominator, which leaves `f` in doubt.
    pub fn read_basis(&self, text: &str) -> Result<Vec<PlaneFunction>> {
        let functions = self
            .letters
            .functions(&self.field.exact, text)
            .map_err(|error| error.prefixed("in the basis, "))?;
        Ok(functions.into_iter().map(|[above, below]| PlaneFunction::of(&Function { above, below })).gather())
    }

    /// The residue field.
    pub fn field(&self) -> &FiniteField {
        &self.field.residues
    }

    /// The monic polynomial of which `a` is a root, constant term first.
    pub fn modulus(&self) -> Vec<BigRational> {
        self.field
            .exact
            .modulus()
            .iter()
            .map(|c| BigRational::new_raw(outline(c.numerator()), outline(c.denominator().as_ibig())))
            .gather()
    }

    /// The same as a polynomial in `a`, or `None` for a prime field that was given none.
    pub fn modulus_text(&self) -> Option<String> {
        self.field().modulus_text().map(|_| write::number(self.field.exact.modulus()))
    }

    /// The polynomial `f`: the left side less the right.
    pub fn equation(&self) -> Polynomial {
        published(&self.equation)
    }

    /// The `g` of the forms `x^i·dx/2y`, if the equation is `y² = F(x)` of degree `2·genus + 1`, in either order of its letters.
    fn usual_basis(&self, genus: usize) -> Option<Vec<Function>> {
        let forms = |[along, across]: [usize; 2]| {
            let mut others = self.equation.terms().filter(|term| term.0[across] != 0);
            let (exponent, c) = others.next().filter(|_| others.next().is_none())?;
            let degrees = [self.equation.lowest()[along].min(0), self.equation.highest()[along]];
            ([exponent[along], exponent[across]] == [0, 2] && degrees == [0, 2 * genus as i64 + 1])
                .then_some(())?;
            // f_y is 2c·y, and dx/f_y = −dy/f_x.
            let factor = if along == 0 { c.clone() } else { self.field.exact.neg(c) };
            let power = |i: i64| {
                self.field
                    .polynomials()
                    .polynomial([([0, 1].map(|axis| i * i64::from(axis == along)), factor.clone())])
            };
            Some((0..2 * genus as i64).map(|i| Function::whole(&self.field, power(i))).gather())
        };
        forms([0, 1]).or_else(|| forms([1, 0]))
    }

    /// A model on which the forms lose their affine poles, with the caller's basis or the default one.
    pub(crate) fn based(&self, basis: Option<&[PlaneFunction]>, work: &Work) -> Result<Based> {
        let field = &self.field;
        let model = Search { field, accept: &|model| Ok(Some(model)), work }.run(&self.equation)?;
        let (genus, work) = (model.reduction.genus(), &exact_work(work));
        let Some(basis) = basis else { return self.with_default_basis(model, work) };
        let given = basis.iter().map(|g| self.function(g, work)).gather::<Result<Vec<_>>>()?;
        let based = if given.len() == 2 * genus {
            Based::new(model, given, work)?.map_err(basis::with_residue)?
        } else {
            let accept = |model: LiftedModel| match model.reduction.chart.dimension() == given.len() {
                true => Ok(Based::new(model, given.clone(), work)?.ok()),
                false => Ok(None),
            };
            let affine = model.reduction.chart.dimension();
            let hint = if affine > 2 * genus {
                format!(", and that of an affine part has {affine}")
            } else {
                String::new()
            };
            let found = if given.len() > 2 * genus {
                Search { field, accept: &accept, work }.test_given(&self.equation, &model)?
            } else {
                None
            };
            found.ok_or_else(|| {
                Error::input(format!(
                    "the {} forms are no basis: H^1 of the curve has dimension {}{hint}",
                    given.len(),
                    2 * genus
                ))
            })?
        };
        based.model.require_basis(&based.regular(), &work.fresh())?;
        Ok(based)
    }

    fn function(&self, g: &PlaneFunction, work: &Work) -> Result<Function> {
        match self.field.import(&g.denominator)? {
            below if below.terms().len() == 0 => {
                Err(Error::input("a form of the basis has the denominator 0"))
            }
            below => Function::new(&self.field, &self.field.import(&g.numerator)?, &below, work),
        }
    }

    fn with_default_basis(&self, model: LiftedModel, work: &Work) -> Result<Based> {
        let field = &self.field;
        if let Some(given) = self.usual_basis(model.reduction.genus()) {
            return Based::new(model, given, work)?
                .map_err(|_| Error::internal("a usual form has a residue"));
        }
        let (exact, mut given, mut forms) = (&field.exact, Vec::new(), Vec::new());
        // The model's scaling of the equation shows in each form. A unit takes it out again.
        let mut common = None;
        for regular in model.default_basis(work)? {
            let g = model.changed.given_form(field, Function::whole(field, regular.clone()), work)?;
            let leading = g.above.terms().next_back().map_or_else(|| exact.one(), |term| term.1.clone());
            let common = common.get_or_insert(field.inverse(&leading, work)?);
            let scaled = field.scaled(&g.above, common);
            let factor =
                exact.scaled(common, &(RBig::ONE / content(&mut scaled.terms().flat_map(|term| term.1))));
            let unit = exact.mul(&factor, &field.power_of_p(-field.valuation([&factor]).unwrap_or(0)));
            given.push(Function { above: field.scaled(&g.above, &unit), ..g });
            forms.push(Regularised {
                regular: field.scaled(&regular, &unit),
                primitive: Function::whole(field, Exact::default()),
            });
        }
        Ok(Based { model, given, forms })
    }
}

impl Based {
    /// Or the place of a form that has a residue on the chart.
    fn new(
        model: LiftedModel,
        given: Vec<Function>,
        work: &Work,
    ) -> Result<std::result::Result<Self, usize>> {
        let (affine, mut forms) = (Affine::new(&model, work)?, Vec::new());
        for (index, g) in given.iter().enumerate() {
            let moved =
                model.changed.form(&model.field, g.clone(), work).and_then(|g| affine.regularised(&g));
            match moved.map_err(|error| error.prefixed(&format!("in form {} of the basis, ", index + 1)))? {
                Some(form) => forms.push(form),
                None => return Ok(Err(index)),
            }
        }
        Ok(Ok(Self { model, given, forms }))
    }

    pub(crate) fn regular(&self) -> Vec<Exact> {
        self.forms.iter().map(|form| form.regular.clone()).gather()
    }
}

/// The polynomial `f`, in `x`, `y` and `a`.
impl fmt::Display for PAdicCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&write::global_equation(&self.equation))
    }
}
