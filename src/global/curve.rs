//! Everything that a caller can ask of a curve over a number field.

use super::bad_reduction::{self, BadReduction, LARGEST_IN_A_SERIES};
use super::conductor::Conductor;
use super::genus;
use super::l_function::LFunction;
use super::range::EulerFactors;
use super::rows::{EulerFactor, RowOptions};
use super::unfinished::{Reached, Unfinished};
use crate::algebra::Laurent;
use crate::curves::{Curve, Given, RationalCurve};
use crate::local::{FactorKind, LocalFactor};
use crate::methods::Options;
use crate::number_field::{NumberField, Prime, fraction};
use crate::ring::FiniteField;
use crate::support::{Error, Result};
use crate::text::{self, NamedNumberField};
use num_rational::BigRational;
use std::ops::RangeInclusive;

impl RationalCurve {
    /// The curve over the rationals on which some polynomials vanish: one in `x` and `y`, or a system in more variables.
    ///
    /// Its genus is proved if it is that of the Newton polygon, or the curve is a cyclic cover. Otherwise it is the first on
    /// which four primes near `2^62` agree, which are drawn from SHA-256 of the equations. `docs/euler-factors.md` bounds
    /// the chance of error. The options bound that search, and can cancel it.
    ///
    /// ```
    /// use toric_zeta::{RationalCurve, laurent::LaurentRing, ring::Rationals};
    /// let klein = LaurentRing::new(Rationals::default()).with_integers([([3, 1], 1), ([0, 3], 1), ([1, 0], 1)]);
    /// assert_eq!(RationalCurve::new(&[klein], &Default::default())?.genus(), 3);
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the polynomials are past a limit, or are no absolutely irreducible curve at those primes.
    pub fn new<const D: usize>(equations: &[Laurent<BigRational, D>], options: &Options) -> Result<Self> {
        options.run(&|context| {
            let field = NumberField::rationals();
            let equations = text::of_polynomials(&field, equations, D)?;
            genus::curve(Given::new(field, equations)?, context)
        })
    }

    /// The same over the number field with this `modulus`, constant term first. The last variable is its generator.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if the modulus is reducible.
    pub fn over<const D: usize>(
        modulus: &[BigRational],
        equations: &[Laurent<BigRational, D>],
        options: &Options,
    ) -> Result<Self> {
        options.run(&|context| {
            let named = NamedNumberField::new(&modulus.iter().map(fraction).collect::<Vec<_>>(), Vec::new())?;
            named.require_irreducible(&context.work())?;
            let equations = text::of_polynomials(&named.field, equations, D.saturating_sub(1))?;
            genus::curve(Given::new(named.field, equations)?, context)
        })
    }

    /// Reads equations with rational coefficients. The text may name a number field.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if the text cannot be read.
    pub fn parse(equation: &str) -> Result<Self> {
        Self::read(None, equation, &Options::default())
    }

    /// The same `over` a number field, given by the minimal polynomial of its generator or as Sage, Magma or GP name it.
    ///
    /// ```
    /// let curve = toric_zeta::RationalCurve::read(Some("w^2 - w - 1"), "y^2 + y = x^3 + w*x", &Default::default())?;
    /// assert_eq!((curve.genus(), curve.field_degree()), (1, 2));
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), or if the polynomial is reducible.
    pub fn read(over: Option<&str>, equation: &str, options: &Options) -> Result<Self> {
        options.run(&|context| {
            genus::curve(Given::of_text(text::over_number_field(over, equation, &context.budget)?)?, context)
        })
    }

    /// The equations, made primitive over the integers, modulo a prime. A curve that a system has only there is left out.
    ///
    /// # Errors
    /// If `prime` is no prime below `2^63`, or the curve is over a number field.
    pub fn reduction(&self, prime: u64) -> Result<Curve> {
        FiniteField::check_size(prime, 1)?;
        if self.field_degree() > 1 {
            return Err(Error::input(
                "a curve over a number field has one reduction for each ideal above a prime",
            ));
        }
        let work = Options::default().start().work();
        self.reduced(&Prime::above(self.field(), prime, &work)?[0], &work)
    }

    /// The L-polynomial at a prime, or why these equations do not give it. Over a number field it is the true factor.
    ///
    /// # Errors
    /// If `prime` is no prime, or the job is past a limit or cancelled.
    pub fn euler_factor(&self, prime: u64, options: &Options) -> Result<EulerFactor> {
        FiniteField::check_size(prime, 1)?;
        options.run(&|context| EulerFactor::new(self, prime, RowOptions::default(), &|_| Ok(None), context))
    }

    /// Why a prime has no factor, in words.
    pub fn reason(&self, factor: &EulerFactor) -> Option<String> {
        match factor {
            EulerFactor::GenusDrops(genus) => {
                Some(format!("the genus drops from {} to {genus}", self.genus()))
            }
            EulerFactor::NoModel(reason) => Some(reason.clone()),
            _ => (factor.kind() == FactorKind::Undecided)
                .then(|| "no model was found that proves the factor at this prime".into()),
        }
    }

    /// The true factor of the L-function at a prime, good or bad, whatever the equations.
    ///
    /// ```
    /// let curve = toric_zeta::RationalCurve::parse("y^2 + y = x^3 - x^2")?;
    /// let factor = curve.local_factor(11, &Default::default())?;
    /// assert_eq!((factor.l_polynomial(), factor.exponent()), (Some(vec![1.into(), (-1).into()]), Some(1)));
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`euler_factor`](Self::euler_factor).
    pub fn local_factor(&self, prime: u64, options: &Options) -> Result<LocalFactor> {
        FiniteField::check_size(prime, 1)?;
        bad_reduction::factor_at(self, prime, &options.start())
    }

    /// A row for each prime of a range. Together they can be far cheaper than one by one.
    ///
    /// ```
    /// use toric_zeta::{FactorKind, Options, RationalCurve, RowOptions};
    /// let curve = RationalCurve::parse("y^2 + y = x^3 - x")?;
    /// let rows = curve.factors(2..=100, RowOptions::default().traces().bad_primes(), &Options::default());
    /// let bad = rows.filter(|(_, row)| row.as_ref().is_ok_and(|factor| factor.kind() == FactorKind::Bad));
    /// assert_eq!(bad.map(|(prime, _)| prime).collect::<Vec<_>>(), [37]);
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    pub fn factors(&self, range: RangeInclusive<u64>, rows: RowOptions, options: &Options) -> EulerFactors {
        EulerFactors::new(self, range, rows, options.start())
    }

    /// The [`factors`](Self::factors) with the default rows.
    pub fn euler_factors(&self, range: RangeInclusive<u64>, options: &Options) -> EulerFactors {
        self.factors(range, RowOptions::default(), options)
    }

    /// The same with [`RowOptions::traces`].
    pub fn traces(&self, range: RangeInclusive<u64>, options: &Options) -> EulerFactors {
        self.factors(range, RowOptions::default().traces(), options)
    }

    /// The same with a flag for each of the [`RowOptions`].
    pub fn rows(
        &self,
        range: RangeInclusive<u64>,
        only_traces: bool,
        bad_primes: bool,
        options: &Options,
    ) -> EulerFactors {
        self.factors(range, RowOptions::of_flags(only_traces, bad_primes), options)
    }

    /// The conductor, the bad factors and the root number, as far as algebra proves them.
    ///
    /// A prime that no method settles has bounds. A factor whose count would take over a second is left out, unless the
    /// options set a limit on time.
    ///
    /// # Errors
    /// If the job is cancelled, or what is [known](Self::knowing) contradicts a proof. One that is past a limit gives what it
    /// found, with its [`refusal`](Conductor::refusal).
    pub fn conductor(&self, options: &Options) -> Result<Conductor> {
        Conductor::new(self, &options.start())
    }

    /// Finds the primes that may be bad, and the factor at each. Nothing in it rests on the functional equation.
    ///
    /// # Errors
    /// If a step is past a limit or cancelled.
    pub fn bad_reduction(&self, options: &Options) -> Result<BadReduction> {
        let mut found = BadReduction::unknown(self);
        found.settle(LARGEST_IN_A_SERIES, &options.start()).map(|()| found).map_err(|failure| failure.0)
    }

    /// The L-function over the curve's field.
    ///
    /// # Errors
    /// As for [`bad_reduction`](Self::bad_reduction) and [`BadReduction::l_function`].
    pub fn l_function(&self, options: &Options) -> Result<LFunction> {
        self.try_l_function(options).map_err(|unfinished| unfinished.error)
    }

    /// The same, but a refusal comes with all that was found before it.
    ///
    /// ```
    /// let curve = toric_zeta::RationalCurve::parse("y^2 = x^7 + 101*x^2 + 37*x + 1009")?;
    /// let unfinished = curve.try_l_function(&Default::default()).unwrap_err();
    /// assert_eq!(unfinished.error().kind(), toric_zeta::ErrorKind::Limit);
    /// assert_eq!(unfinished.bad_reduction().unwrap().factors[0].prime, 2);
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`l_function`](Self::l_function).
    pub fn try_l_function(&self, options: &Options) -> std::result::Result<LFunction, Box<Unfinished>> {
        let (context, mut reduction) = (&options.start(), BadReduction::unknown(self));
        match reduction.settle(0, context) {
            Ok(()) => reduction.completed(context),
            Err((error, left)) => Err(Box::new(Unfinished { error, reduction, stage: Reached::Part(left) })),
        }
    }
}
