//! An L-function as text and as JSON, whole or as far as it was found.
//!
//! `docs/l-functions.md` describes the formats.

use super::decimal;
use super::euler::IdealRow;
use crate::analytic::Real;
use crate::curves::RationalCurve;
use crate::global::{self, BadPrime, BadReduction, LFunction, Reached, Unfinished, Unsettled};
use crate::local::LocalFactor;
use crate::support::Error;
use crate::text::write::{self, joined};
use serde_json::value::RawValue;
use std::fmt;

pub(super) const ASSUMPTION: &str = "the functional equation, which is a conjecture for most curves";

pub(super) fn power(prime: impl fmt::Display, exponent: u32) -> String {
    if exponent == 1 { prime.to_string() } else { format!("{prime}^{exponent}") }
}

fn mark(is_proved: bool) -> &'static str {
    if is_proved { "" } else { " (*)" }
}

/// The same for what the caller may have given.
fn source(is_proved: bool, is_given: bool) -> &'static str {
    if is_given { " (given)" } else { mark(is_proved) }
}

/// The names of the fields at a prime that the caller has given.
pub(super) fn given_fields(local: &LocalFactor) -> Vec<&'static str> {
    ["exponent", "l_polynomial"].into_iter().zip(local.given()).filter(|own| own.1).map(|own| own.0).collect()
}

pub(super) fn line(f: &mut fmt::Formatter<'_>, name: &str, value: impl fmt::Display) -> fmt::Result {
    writeln!(f, "{name:21}{value}")
}

pub(super) fn equations(curve: &RationalCurve) -> String {
    curve.equations().iter().map(|f| format!("{f} = 0")).collect::<Vec<_>>().join(", ")
}

pub(super) fn heading(f: &mut fmt::Formatter<'_>, curve: &RationalCurve) -> fmt::Result {
    curve
        .field_polynomial()
        .map_or(Ok(()), |field| line(f, "field", format_args!("Q(a), where {field} = 0")))?;
    line(f, "equation", equations(curve))?;
    line(f, "genus", curve.genus())
}

/// What algebra found, as lines of text.
impl fmt::Display for BadReduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        heading(f, &self.curve)?;
        for local in &self.factors {
            let factor = local.l_polynomial().map_or("undecided".into(), |l| write::l_polynomial(&l));
            let [of_exponent, of_factor] = local.given().map(|is_given| source(true, is_given));
            let exponent = self.exponent(local).map_or("undecided".into(), |exponent| exponent.to_string());
            line(
                f,
                &format!("factor at {} ", local.prime),
                format_args!("{factor}{of_factor}; exponent {exponent}{of_exponent}"),
            )?;
        }
        self.unfactored.as_ref().map_or(Ok(()), |number| {
            line(f, "not factored", format_args!("{number}, whose divisors may be bad"))
        })
    }
}

#[derive(serde::Serialize)]
struct PrimeRow {
    prime: u64,
    exponent: Option<u32>,
    l_polynomial: Option<Vec<String>>,
    proved: bool,
    factor_proved: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ideals: Option<Vec<IdealRow>>,
}

/// The fields that algebra gives.
#[derive(serde::Serialize)]
struct AlgebraRow {
    equations: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    over: Option<String>,
    genus: usize,
    /// `None` if it is not known which primes may be bad.
    bad_primes: Option<Vec<PrimeRow>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unfactored: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

/// Why the rest is missing, as in the rows of the other commands.
#[derive(serde::Serialize)]
pub(super) struct RefusalRow {
    error: String,
    error_kind: &'static str,
}

impl RefusalRow {
    pub(super) fn new(error: &Error) -> Self {
        Self { error: error.to_string(), error_kind: error.kind().name() }
    }
}

/// The fields that the search for the functional equation adds.
#[derive(serde::Serialize)]
struct FitRow {
    conductor: String,
    conductor_norm: String,
    root_number: i8,
    root_number_proved: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    presumed_good: Vec<PrimeRow>,
    assumes: &'static str,
}

impl BadReduction {
    /// The exponent in the conductor of the functional equation, which has the field's part.
    fn exponent(&self, local: &LocalFactor) -> Option<u32> {
        Some(local.exponent()? + self.field_part(local.prime))
    }

    /// Whether the exponent at a prime needs no functional equation.
    fn has_exponent(&self, prime: u64) -> bool {
        self.factors.iter().any(|local| local.prime == prime && local.exponent().is_some())
    }

    /// The fields once all the `primes` and the sign are known.
    fn fitted_rows(&self, primes: &[BadPrime], root_number: i8) -> (AlgebraRow, FitRow) {
        let completed = |(local, bad): (&LocalFactor, &BadPrime)| PrimeRow {
            exponent: Some(bad.exponent),
            l_polynomial: Some(decimal(&bad.l_polynomial)),
            ..self.prime_row(local)
        };
        let (presumed_good, bad) =
            self.factors.iter().zip(primes).map(completed).partition(|row| row.exponent == Some(0));
        let (conductor, conductor_norm) =
            (global::conductor(primes).to_string(), self.conductor_norm(primes).to_string());
        let fit = FitRow {
            conductor,
            conductor_norm,
            root_number,
            root_number_proved: self.root_number().is_some(),
            presumed_good,
            assumes: ASSUMPTION,
        };
        (self.row(Some(bad)), fit)
    }

    /// The same as lines of text.
    fn fitted_lines(&self, f: &mut fmt::Formatter<'_>, primes: &[BadPrime], root_number: i8) -> fmt::Result {
        let (presumed, bad): (Vec<&BadPrime>, Vec<_>) = primes.iter().partition(|bad| bad.exponent == 0);
        let is_known = self.unfactored.is_none() && primes.iter().all(|bad| self.has_exponent(bad.prime));
        let mark_of_conductor = source(is_known, is_known && primes.iter().any(|bad| bad.exponent_given));
        let factors: Vec<String> = bad.iter().map(|bad| power(bad.prime, bad.exponent)).collect();
        let factored = if bad.iter().map(|bad| bad.exponent).sum::<u32>() > 1 {
            format!(" = {}", factors.join(" * "))
        } else {
            String::new()
        };
        heading(f, &self.curve)?;
        line(f, "conductor", format_args!("{}{factored}{}", global::conductor(primes), mark_of_conductor))?;
        if self.curve.field_degree() > 1 {
            line(f, "conductor norm", format_args!("{}{}", self.conductor_norm(primes), mark_of_conductor))?;
        }
        for BadPrime { prime, exponent, l_polynomial, factor_proved, exponent_given, factor_given, .. } in
            bad.into_iter().chain(presumed)
        {
            let factor =
                format!("{}{}", write::l_polynomial(l_polynomial), source(*factor_proved, *factor_given));
            line(
                f,
                &format!("factor at {prime} "),
                format_args!(
                    "{factor}; exponent {exponent}{}",
                    source(self.has_exponent(*prime), *exponent_given)
                ),
            )?;
        }
        if let Some(number) = &self.unfactored {
            line(f, "not factored", format_args!("{number}, whose divisors are good (*)"))?;
        }
        line(f, "root number", format_args!("{root_number:+}{}", mark(self.root_number().is_some())))
    }

    fn prime_rows(&self) -> Vec<PrimeRow> {
        self.factors.iter().map(|local| self.prime_row(local)).collect()
    }

    fn prime_row(&self, local: &LocalFactor) -> PrimeRow {
        let ideals = (self.curve.field_degree() > 1)
            .then(|| local.ideals.iter().map(|ideal| IdealRow::new(local, ideal)).collect());
        let exponent = self.exponent(local);
        let l_polynomial = local.l_polynomial().as_deref().map(decimal);
        PrimeRow {
            prime: local.prime,
            exponent,
            proved: exponent.is_some() && l_polynomial.is_some() && local.given() == [false; 2],
            factor_proved: l_polynomial.is_some() && !local.given()[1],
            given: given_fields(local),
            l_polynomial,
            ideals,
        }
    }

    fn row(&self, bad_primes: Option<Vec<PrimeRow>>) -> AlgebraRow {
        let (curve, unfactored) = (&self.curve, self.unfactored.as_ref().map(ToString::to_string));
        AlgebraRow {
            equations: curve.equations(),
            over: curve.field_polynomial(),
            genus: curve.genus(),
            bad_primes,
            unfactored,
            warnings: curve.warnings().to_vec(),
        }
    }
}

impl serde::Serialize for BadReduction {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.row(Some(self.prime_rows())).serialize(serializer)
    }
}

fn footnote(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(f, "(*) rests on {ASSUMPTION}; the rest is proved")
}

/// All that was found, and why there is no more.
impl fmt::Display for Unfinished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.stage {
            Reached::Sign(primes, sign) => self.reduction.fitted_lines(f, primes, *sign)?,
            _ => self.reduction.fmt(f)?,
        }
        match &self.stage {
            Reached::Part(Unsettled::All) => line(f, "bad primes", "not found")?,
            Reached::Part(Unsettled::Primes(primes)) if !primes.is_empty() => {
                line(f, "may be bad too", joined(primes, ", "))?
            }
            _ => {}
        }
        line(f, "not computed", format_args!("the rest: {}", self.error))?;
        if matches!(self.stage, Reached::Sign(..)) { footnote(f) } else { Ok(()) }
    }
}

impl serde::Serialize for Unfinished {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Row<'a> {
            #[serde(flatten)]
            algebra: AlgebraRow,
            #[serde(skip_serializing_if = "Option::is_none")]
            unsettled_primes: Option<&'a [u64]>,
            #[serde(flatten)]
            fit: Option<FitRow>,
            #[serde(flatten)]
            refusal: RefusalRow,
        }
        let found = &self.reduction;
        let (algebra, unsettled_primes, fit) = match &self.stage {
            Reached::Part(Unsettled::All) => (found.row(None), None, None),
            Reached::Part(Unsettled::Primes(primes)) => {
                (found.row(Some(found.prime_rows())), Some(&primes[..]), None)
            }
            Reached::Algebra => (found.row(Some(found.prime_rows())), None, None),
            Reached::Sign(primes, sign) => {
                let (algebra, fit) = found.fitted_rows(primes, *sign);
                (algebra, None, Some(fit))
            }
        };
        Row { algebra, unsettled_primes, fit, refusal: RefusalRow::new(&self.error) }.serialize(serializer)
    }
}

/// An L-function with some of its zeros and coefficients. It prints as text, and serialises as JSON.
#[derive(Clone, Copy, Debug)]
pub struct Summary<'a> {
    function: &'a LFunction,
    zeros: &'a [Real],
    coefficients: &'a [i64],
    refusal: Option<&'a Error>,
}

impl LFunction {
    /// The report of the `l-function` command, with these [`zeros`](Self::zeros) and [`coefficients`](Self::coefficients).
    pub fn summary<'a>(&'a self, zeros: &'a [Real], coefficients: &'a [i64]) -> Summary<'a> {
        Summary { function: self, zeros, coefficients, refusal: None }
    }
}

/// Zeros that were not separated.
#[derive(serde::Serialize)]
struct Cluster {
    /// The place of the first in the list of zeros, from 0.
    index: usize,
    count: usize,
    centre: f64,
    radius: f32,
}

impl<'a> Summary<'a> {
    /// The same, with the reason why something that was asked for is missing.
    #[must_use]
    pub fn refused(self, refusal: &'a Error) -> Self {
        Self { refusal: Some(refusal), ..self }
    }

    fn clusters(&self) -> Vec<Cluster> {
        let is_first = |&(index, zero): &(usize, &Real)| {
            zero.cluster_size() > 1 && (index == 0 || self.zeros[index - 1] != *zero)
        };
        let cluster = |(index, zero): (usize, &Real)| Cluster {
            index,
            count: zero.cluster_size(),
            centre: zero.value,
            radius: zero.error as f32,
        };
        self.zeros.iter().enumerate().filter(is_first).map(cluster).collect()
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let l = self.function;
        l.reduction.fitted_lines(f, &l.primes, l.root_number())?;
        line(f, "analytic rank", format_args!("{} (*)", l.analytic_rank()))?;
        line(f, "leading coefficient", format_args!("{} (*)", l.leading_coefficient()))?;
        if !self.zeros.is_empty() {
            line(f, "first zeros", format_args!("{} (*)", joined(self.zeros, ", ")))?;
        }
        for Cluster { count, centre, radius, .. } in self.clusters() {
            line(
                f,
                "not separated",
                format_args!(
                    "{count} zeros within {radius:.1e} of {centre:.10}, which may be one multiple zero (*)"
                ),
            )?;
        }
        if !self.coefficients.is_empty() {
            let is_proved = l.reduction.unfactored.is_none() && l.primes.iter().all(|bad| bad.factor_proved);
            line(f, "coefficients", format_args!("{}{}", joined(self.coefficients, ", "), mark(is_proved)))?;
        }
        line(f, "functional equation", format_args!("holds to {:.0e}", l.defect().max(f64::EPSILON)))?;
        self.refusal.map_or(Ok(()), |error| line(f, "not computed", format_args!("the rest: {error}")))?;
        footnote(f)
    }
}

#[derive(serde::Serialize)]
struct SummaryRow<'a> {
    #[serde(flatten)]
    algebra: AlgebraRow,
    #[serde(flatten)]
    fit: FitRow,
    analytic_rank: usize,
    leading_coefficient: Box<RawValue>,
    zeros: Vec<Box<RawValue>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unseparated_zeros: Vec<Cluster>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    coefficients: &'a [i64],
    functional_equation_defect: f32,
    #[serde(flatten)]
    refusal: Option<RefusalRow>,
}

impl serde::Serialize for Summary<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let l = self.function;
        let number = |real: &Real| RawValue::from_string(real.to_string()).map_err(serde::ser::Error::custom);
        let (algebra, fit) = l.reduction.fitted_rows(&l.primes, l.root_number());
        SummaryRow {
            algebra,
            fit,
            analytic_rank: l.analytic_rank(),
            leading_coefficient: number(&l.leading_coefficient())?,
            zeros: self.zeros.iter().map(number).collect::<Result<_, _>>()?,
            unseparated_zeros: self.clusters(),
            coefficients: self.coefficients,
            functional_equation_defect: l.defect() as f32,
            refusal: self.refusal.map(RefusalRow::new),
        }
        .serialize(serializer)
    }
}
