//! Curves over `Z_q`, with their coefficients as they are written. `docs/frobenius.md` has the mathematics.

mod based;
mod basis;
mod boundary;
mod change;
mod field;
mod ideal;
mod poles;
mod public;
mod search;

pub(crate) use based::{Based, exact_work};
pub(crate) use basis::Lattice;
pub(crate) use change::Function;
pub(crate) use field::{Embedding, Exact, LocalField};
pub(crate) use poles::Regularised;
pub(crate) use public::published;
pub use public::{PlaneFunction, Polynomial};
pub(crate) use search::LiftedModel;

use crate::algebra::Extension;
use crate::geometry::check_exponents;
use crate::number_field::{Q, fraction, rational};
use crate::ring::{FiniteField, Ring};
use crate::support::{Budget, Error, Result, Work, limits};
use crate::text::{self, write};
use dashu_ratio::RBig;
use num_rational::BigRational;
use std::fmt;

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
    warnings: text::Warnings,
}

impl LocalField {
    /// `modulus` must reduce to a multiple of that of `residues`. It is that one, with coefficients in `[0, p)`, by default.
    fn new(residues: &FiniteField, modulus: Option<Vec<RBig>>, work: &Work) -> Result<Self> {
        let (rationals, degree) =
            (Self { exact: Extension::trivial(Q), residues: residues.clone() }, residues.degree());
        let mut modulus =
            modulus.unwrap_or_else(|| residues.modulus().iter().map(|&c| RBig::from(c)).collect());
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
        let work = Budget::usual().work();
        let field =
            LocalField::new(field, modulus.map(|modulus| modulus.iter().map(fraction).collect()), &work)?;
        Self::checked(field.import(equation)?, field, text::Letters::default())
    }

    /// Reads a field such as `7` or `3^5`, and one equation over it.
    ///
    /// # Errors
    /// If either cannot be read, or is past a limit.
    pub fn parse(field: &str, equation: &str) -> Result<Self> {
        Self::read_within(Some(field), None, equation, &Budget::usual().work())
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
        let text::Found { field: (residues, exact), equations: (equation, letters), warnings } =
            text::over_witt_ring(field, modulus, equation, &lift, work.budget())?;
        Ok(Self { warnings, ..Self::checked(equation, LocalField { exact, residues }, letters)? })
    }

    fn checked(equation: Exact, field: LocalField, letters: text::Letters) -> Result<Self> {
        check_exponents(&equation.support(), limits::EXPONENT)?;
        if equation == Exact::default() {
            return Err(Error::curve("the equation is zero"));
        }
        Ok(Self { field, equation, letters, warnings: text::Warnings::default() })
    }

    /// Where the text of this curve had two usual readings: which one was taken, and how to ask for the other.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// Reads `g1, g2, …` in the letters of the equation. Each stands for the form `g·dx/f_y`.
    ///
    /// # Errors
    /// If the text is no list of rational functions, or the equation was written with a denominator, which leaves `f` in doubt.
    pub fn read_basis(&self, text: &str) -> Result<Vec<PlaneFunction>> {
        let read = self.letters.functions(&self.field.exact, text);
        let functions = read.map_err(|error| error.prefixed("in the basis, "))?;
        let quotient = |[above, below]: [Exact; 2]| PlaneFunction::of(&Function { above, below });
        Ok(functions.into_iter().map(quotient).collect())
    }

    /// The residue field.
    pub fn field(&self) -> &FiniteField {
        &self.field.residues
    }

    /// The monic polynomial of which `a` is a root, constant term first.
    pub fn modulus(&self) -> Vec<BigRational> {
        self.field.exact.modulus().iter().map(rational).collect()
    }

    /// The same as a polynomial in `a`, or `None` for a prime field that was given none.
    pub fn modulus_text(&self) -> Option<String> {
        self.field().modulus_text().map(|_| write::element(self.field.exact.modulus()))
    }

    /// The polynomial `f`: the left side less the right.
    pub fn equation(&self) -> Polynomial {
        published(&self.equation)
    }
}

/// The polynomial `f`, in `x`, `y` and `a`.
impl fmt::Display for PAdicCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&write::equation(&self.equation))
    }
}
