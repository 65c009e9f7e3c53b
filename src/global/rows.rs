//! The row of a curve at a rational prime: by its equation as it stands, or the true factor.

use super::local::{self, Proved};
use super::primes::{Prime, integral};
use crate::curves::global::RationalCurve;
use crate::methods::range::Found;
use crate::methods::{Context, Options};
use crate::plan::range::{RowAt, Shortcut};
use crate::plan::rational::Reduction;
use crate::plan::{EulerFactor, EulerFactors, IdealFactor, LocalFactor, Plan};
use crate::ring::FiniteField;
use crate::ring::prime_ideal::{LinearIdeal, PrimeIdeal};
use crate::support::Result;
use crate::text::write;
use dashu_ratio::RBig;
use num_bigint::BigInt;
use std::ops::RangeInclusive;

/// The result at a good prime, or what the equations give instead.
enum AsWritten {
    Good(Found),
    Bad(EulerFactor),
}

/// A prime by Dedekind's theorem. Most have degree 1, and are answered before a field is built for them.
enum Ideal {
    Linear(LinearIdeal),
    General(PrimeIdeal),
}

impl Ideal {
    /// Those above a prime; for traces, those of degree 1.
    fn above(curve: &RationalCurve, prime: u64, only_trace: bool) -> Result<Option<Vec<Self>>> {
        if only_trace || curve.field.degree() == 1 {
            return Ok(LinearIdeal::above(&curve.field, prime)?
                .map(|ideals| ideals.into_iter().map(Self::Linear).collect()));
        }
        let sorted = |ideal: PrimeIdeal| ideal.linear().map_or(Self::General(ideal), Self::Linear);
        Ok(PrimeIdeal::above(&curve.field, prime)?.map(|ideals| ideals.into_iter().map(sorted).collect()))
    }

    fn solve(
        &self,
        curve: &RationalCurve,
        only_trace: bool,
        shortcut: &Shortcut<'_>,
        context: &Context,
    ) -> Result<AsWritten> {
        let ideal = match self {
            Self::General(ideal) => ideal.clone(),
            Self::Linear(ideal) => match shortcut(*ideal)? {
                Some(found) => return Ok(AsWritten::Good(found)),
                None => ideal.general()?,
            },
        };
        Ok(match curve.reduce(&ideal.field, &|c| ideal.reduce(c), context)? {
            Reduction::Good(good) => AsWritten::Good(Plan::solve(*good, only_trace)?),
            Reduction::Bad(factor) => AsWritten::Bad(factor),
        })
    }

    /// Its degree, and the lift of its factor of the field's polynomial unless that is all of it.
    fn describe(&self, curve: &RationalCurve, prime: u64) -> (usize, Option<String>) {
        let factor = match self {
            Self::Linear(ideal) => vec![ideal.field.sub(0, ideal.root), 1],
            Self::General(ideal) => ideal.field.modulus().to_vec(),
        };
        let lifted = || {
            integral(
                &curve.field,
                &curve.field.reduced(factor.iter().map(|&c| RBig::from(c)).collect()),
                prime,
                1,
            )
        };
        (factor.len() - 1, (factor.len() <= curve.field.degree()).then(|| write::element(&lifted())))
    }
}

fn ideal_factor(
    prime: u64,
    (residue_degree, generator): (usize, Option<String>),
    ramification: usize,
    proved: Proved,
    genus: usize,
) -> IdealFactor {
    let (status, l_polynomial, trace, exponent) = match proved {
        Proved::Good(Found::Trace(trace)) => ("good", None, Some(trace), Some(0)),
        Proved::Good(Found::Zeta(zeta)) => {
            ("good", Some(zeta.l_polynomial().to_vec()), Some(zeta.trace()), Some(0))
        }
        Proved::Bad(l, exponent) => {
            let trace = l.get(1).map_or(BigInt::ZERO, |a| -a);
            (if l.len() == 2 * genus + 1 { "good" } else { "bad" }, Some(l), Some(trace), exponent)
        }
        Proved::Nothing => ("undecided", None, None, None),
    };
    let generators = std::iter::once(prime.to_string()).chain(generator).collect();
    IdealFactor { residue_degree, ramification, generators, status, l_polynomial, trace, exponent }
}

/// The factors above a prime, if Dedekind's theorem applies and the equations are good at each ideal.
fn plainly_good(
    curve: &RationalCurve,
    prime: u64,
    only_trace: bool,
    shortcut: &Shortcut<'_>,
    context: &Context,
) -> Result<Option<Vec<IdealFactor>>> {
    let (Some(ideals), mut factors) = (Ideal::above(curve, prime, only_trace)?, Vec::new()) else {
        return Ok(None);
    };
    for ideal in ideals {
        let found = match ideal.solve(curve, only_trace, shortcut, context) {
            Ok(AsWritten::Good(found)) => found,
            Err(error) if !error.is_short_search() => return Err(error),
            _ => return Ok(None),
        };
        factors.push(ideal_factor(prime, ideal.describe(curve, prime), 1, Proved::Good(found), curve.genus));
    }
    Ok(Some(factors))
}

fn true_factor(
    curve: &RationalCurve,
    prime: u64,
    only_trace: bool,
    shortcut: &Shortcut<'_>,
    context: &Context,
) -> Result<LocalFactor> {
    if let Some(ideals) = plainly_good(curve, prime, only_trace, shortcut, context)? {
        return Ok(LocalFactor { prime, ideals, only_trace });
    }
    let (work, mut ideals) = (context.work(), Vec::new());
    let all = Prime::above(&curve.field, prime, &work)?;
    for ideal in all.iter().filter(|ideal| !only_trace || ideal.residues.degree() == 1) {
        let degree = ideal.residues.degree();
        let generator = (degree < curve.field.degree()).then(|| ideal.generator(&all, &work)).transpose()?;
        let mut factor = ideal_factor(
            prime,
            (degree, generator),
            ideal.ramification(),
            local::at(curve, ideal, only_trace, context)?,
            curve.genus,
        );
        factor.l_polynomial.take_if(|_| only_trace);
        ideals.push(factor);
    }
    Ok(LocalFactor { prime, ideals, only_trace })
}

fn true_row(
    curve: &RationalCurve,
    prime: u64,
    only_trace: bool,
    shortcut: &Shortcut<'_>,
    context: &Context,
) -> Result<EulerFactor> {
    Ok(EulerFactor::Local(Box::new(true_factor(curve, prime, only_trace, shortcut, context)?)))
}

/// The row by the equations as they stand. Over a number field it is the true one.
fn plain_row(
    curve: &RationalCurve,
    prime: u64,
    only_trace: bool,
    shortcut: &Shortcut<'_>,
    context: &Context,
) -> Result<EulerFactor> {
    let ideals =
        (curve.field.degree() == 1).then(|| Ideal::above(curve, prime, only_trace)).transpose()?.flatten();
    let Some([ideal]) = ideals.as_deref() else {
        return true_row(curve, prime, only_trace, shortcut, context);
    };
    Ok(match ideal.solve(curve, only_trace, shortcut, context)? {
        AsWritten::Good(Found::Trace(trace)) => EulerFactor::Trace(trace),
        AsWritten::Good(Found::Zeta(zeta)) => EulerFactor::Good(zeta),
        AsWritten::Bad(factor) => factor,
    })
}

impl RationalCurve {
    /// The L-polynomial at a prime, or why these equations do not give it. Over a number field it is the true factor.
    ///
    /// # Errors
    /// If `prime` is no prime, or the job is past a limit or cancelled.
    pub fn euler_factor(&self, prime: u64, options: &Options) -> Result<EulerFactor> {
        FiniteField::check_size(prime, 1)?;
        options.run(&|context| plain_row(self, prime, false, &|_| Ok(None), context))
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
        self.factor_at(prime, &options.start())
    }

    pub(super) fn factor_at(&self, prime: u64, context: &Context) -> Result<LocalFactor> {
        context.persistently(&|context| true_factor(self, prime, false, &|_| Ok(None), context))
    }

    /// The factors or the traces in a range, as steps of a job whose budget is pinned.
    pub(super) fn steps(
        &self,
        range: RangeInclusive<u64>,
        only_traces: bool,
        context: &Context,
    ) -> EulerFactors {
        EulerFactors::new(self, range, only_traces, plain_row, context)
    }

    /// The Euler factor at each prime of a range. Together they can be far cheaper than one by one.
    ///
    /// ```
    /// use toric_zeta::{Options, RationalCurve};
    /// let curve = RationalCurve::parse("y^2 + y = x^3 - x")?;
    /// let good = curve.euler_factors(2..=100, &Options::default()).filter(|row| row.1.as_ref().is_ok_and(|f| f.status() == "good"));
    /// assert_eq!(good.count(), 24);
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    pub fn euler_factors(&self, range: RangeInclusive<u64>, options: &Options) -> EulerFactors {
        self.rows(range, false, false, options)
    }

    /// The same with [`EulerFactor::Trace`] at the good primes, which is much cheaper from genus 3 on.
    pub fn traces(&self, range: RangeInclusive<u64>, options: &Options) -> EulerFactors {
        self.rows(range, true, false, options)
    }

    /// Either of those. With `bad_primes`, every row is an [`EulerFactor::Local`].
    pub fn rows(
        &self,
        range: RangeInclusive<u64>,
        only_traces: bool,
        bad_primes: bool,
        options: &Options,
    ) -> EulerFactors {
        let row_at: RowAt = if bad_primes { true_row } else { plain_row };
        EulerFactors::new(self, range, only_traces, row_at, &options.start())
    }
}
