//! An L-function as text, as JSON, and as an object for GP, Sage and Magma.
//!
//! `docs/l-functions.md` describes the formats.

use super::decimal;
use super::euler::{Ideal, Listing};
use crate::analytic::Real;
use crate::curves::global::RationalCurve;
use crate::global::{BadPrime, BadReduction, LFunction};
use crate::plan::LocalFactor;
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use serde_json::value::RawValue;
use std::fmt;

const ASSUMPTION: &str = "the functional equation, which is a conjecture for most curves";
/// The digits that an object for another program is written for, as far as [`LONGEST_OBJECT`] allows.
const OBJECT_DIGITS: u32 = 38;
/// The most coefficients that it has, unless more are asked for.
const LONGEST_OBJECT: usize = 1 << 21;
/// The other programs sum their series this many digits further than they report.
const GUARD_DIGITS: u32 = 10;

/// A polynomial in `T` with constant term 1.
fn polynomial(coefficients: &[BigInt]) -> String {
    let term = |(i, a): (usize, &BigInt)| {
        let size = if a.abs().is_one() { String::new() } else { format!("{}*", a.abs()) };
        let power = if i == 1 { String::new() } else { format!("^{i}") };
        format!(" {} {size}T{power}", if a.is_negative() { '-' } else { '+' })
    };
    std::iter::once("1".into())
        .chain(coefficients.iter().enumerate().skip(1).filter(|term| !term.1.is_zero()).map(term))
        .collect()
}

fn power(prime: u64, exponent: u32) -> String {
    if exponent == 1 { prime.to_string() } else { format!("{prime}^{exponent}") }
}

fn joined<T: ToString>(items: &[T], separator: &str) -> String {
    items.iter().map(T::to_string).gather::<Vec<_>>().join(separator)
}

fn line(f: &mut fmt::Formatter<'_>, name: &str, value: impl fmt::Display) -> fmt::Result {
    writeln!(f, "{name:21}{value}")
}

fn equations(curve: &RationalCurve) -> String {
    curve.equations().iter().map(|f| format!("{f} = 0")).gather::<Vec<_>>().join(", ")
}

fn heading(f: &mut fmt::Formatter<'_>, curve: &RationalCurve) -> fmt::Result {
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
            let factor = local.l_polynomial().map_or("undecided".into(), |l| polynomial(&l));
            let exponent = local.exponent().map_or("undecided".into(), |exponent| exponent.to_string());
            line(f, &format!("factor at {} ", local.prime), format_args!("{factor}; exponent {exponent}"))?;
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
    #[serde(skip_serializing_if = "Option::is_none")]
    ideals: Option<Vec<Ideal>>,
}

/// The fields that algebra gives.
#[derive(serde::Serialize)]
struct AlgebraRow {
    equations: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    over: Option<String>,
    genus: usize,
    bad_primes: Vec<PrimeRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unfactored: Option<String>,
}

impl BadReduction {
    fn prime_row(&self, local: &LocalFactor) -> PrimeRow {
        let ideals = (self.curve.field_degree() > 1)
            .then(|| local.ideals.iter().map(|ideal| Ideal::new(local, ideal)).gather());
        let exponent = local.exponent().map(|exponent| exponent + self.field_part(local.prime));
        let l_polynomial = local.l_polynomial().as_deref().map(decimal);
        PrimeRow {
            prime: local.prime,
            exponent,
            proved: exponent.is_some(),
            factor_proved: l_polynomial.is_some(),
            l_polynomial,
            ideals,
        }
    }

    fn row(&self, bad_primes: Vec<PrimeRow>) -> AlgebraRow {
        let (curve, unfactored) = (&self.curve, self.unfactored.as_ref().map(ToString::to_string));
        AlgebraRow {
            equations: curve.equations(),
            over: curve.field_polynomial(),
            genus: curve.genus(),
            bad_primes,
            unfactored,
        }
    }
}

impl serde::Serialize for BadReduction {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.row(self.factors.iter().map(|local| self.prime_row(local)).gather()).serialize(serializer)
    }
}

/// An L-function with some of its zeros and coefficients. It prints as text, and serialises as JSON.
#[derive(Clone, Copy, Debug)]
pub struct Summary<'a> {
    function: &'a LFunction,
    zeros: &'a [Real],
    coefficients: &'a [i64],
}

impl LFunction {
    /// The report of the `l-function` command, with these [`zeros`](Self::zeros) and [`coefficients`](Self::coefficients).
    pub fn summary<'a>(&'a self, zeros: &'a [Real], coefficients: &'a [i64]) -> Summary<'a> {
        Summary { function: self, zeros, coefficients }
    }

    /// Code that defines this function as `L`, with `count` coefficients, or else enough for 38 digits near 1.
    ///
    /// # Errors
    /// In genus 0, or if the coefficients are past a limit.
    pub fn script(&self, program: Listing, count: Option<usize>) -> Result<String> {
        let (curve, needed) = (self.curve(), |digits: u32| self.coefficients_needed(digits + GUARD_DIGITS));
        if curve.genus() == 0 {
            return Err(Error::curve(
                "in genus 0 the L-function is 1, which the other programs have no object for",
            ));
        }
        let count = count
            .unwrap_or(needed(OBJECT_DIGITS).min(LONGEST_OBJECT).max(self.coefficients_needed(GUARD_DIGITS)));
        let digits = (1..)
            .take_while(|&digits| digits < f64::MAX_10_EXP as u32 / 2 && needed(digits) <= count)
            .last()
            .unwrap_or(0);
        let (list, shifts) = (
            joined(&self.coefficients(count)?, ", "),
            vec!["0, 1"; curve.genus() * curve.field_degree()].join(", "),
        );
        let (conductor, sign, mark) = (self.conductor(), self.root_number(), program.comment());
        let object = match program {
            Listing::Gp => format!("L = lfuncreate([[{list}], 0, [{shifts}], 2, {conductor}, {sign}]);"),
            Listing::Sage => format!(
                "L = Dokchitser(conductor={conductor}, gammaV=[{shifts}], weight=2, eps={sign})\nL.init_coeffs([{list}])"
            ),
            Listing::Magma => format!(
                "L := LSeries(2, [{shifts}], {conductor}, [{list}] : Sign := {sign}, Precision := {});",
                digits.max(1)
            ),
        };
        let field = curve.field_polynomial().map_or(String::new(), |field| format!(", where {field} = 0"));
        let reach = format!("{count} coefficients: about {digits} digits near 1; --coefficients gives more");
        Ok(format!(
            "{mark} {}{field}\n{mark} It rests on {ASSUMPTION}.\n{mark} {reach}\n{object}",
            equations(curve)
        ))
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (l, mark) = (self.function, |proved: bool| if proved { "" } else { " (*)" });
        let (bad, presumed, unfactored) = (l.bad_primes(), l.presumed_good(), &l.bad_reduction().unfactored);
        let is_proved = presumed.is_empty() && unfactored.is_none() && bad.iter().all(|bad| bad.proved);
        let factors: Vec<String> = bad.iter().map(|bad| power(bad.prime, bad.exponent)).gather();
        let factored = if bad.iter().map(|bad| bad.exponent).sum::<u32>() > 1 {
            format!(" = {}", factors.join(" * "))
        } else {
            String::new()
        };
        heading(f, l.curve())?;
        line(f, "conductor", format_args!("{}{factored}{}", l.conductor(), mark(is_proved)))?;
        if l.curve().field_degree() > 1 {
            line(f, "conductor norm", format_args!("{}{}", l.conductor_norm(), mark(is_proved)))?;
        }
        for BadPrime { prime, exponent, l_polynomial, proved, factor_proved } in bad.iter().chain(&presumed) {
            let factor = format!("{}{}", polynomial(l_polynomial), mark(*factor_proved));
            line(
                f,
                &format!("factor at {prime} "),
                format_args!("{factor}; exponent {exponent}{}", mark(*proved)),
            )?;
        }
        unfactored.as_ref().map_or(Ok(()), |number| {
            line(f, "not factored", format_args!("{number}, whose divisors are good (*)"))
        })?;
        line(f, "root number", format_args!("{:+} (*)", l.root_number()))?;
        line(f, "analytic rank", format_args!("{} (*)", l.analytic_rank()))?;
        line(f, "leading coefficient", format_args!("{} (*)", l.leading_coefficient()))?;
        if !self.zeros.is_empty() {
            line(f, "first zeros", format_args!("{} (*)", joined(self.zeros, ", ")))?;
        }
        if !self.coefficients.is_empty() {
            let is_proved = unfactored.is_none() && bad.iter().chain(&presumed).all(|bad| bad.factor_proved);
            line(f, "coefficients", format_args!("{}{}", joined(self.coefficients, ", "), mark(is_proved)))?;
        }
        line(f, "functional equation", format_args!("holds to {:.0e}", l.defect().max(f64::EPSILON)))?;
        writeln!(f, "(*) rests on {ASSUMPTION}; the rest is proved")
    }
}

#[derive(serde::Serialize)]
struct SummaryRow<'a> {
    #[serde(flatten)]
    algebra: AlgebraRow,
    conductor: String,
    conductor_norm: String,
    root_number: i8,
    analytic_rank: usize,
    leading_coefficient: Box<RawValue>,
    zeros: Vec<Box<RawValue>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    coefficients: &'a [i64],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    presumed_good: Vec<PrimeRow>,
    functional_equation_defect: f32,
    assumes: &'static str,
}

impl serde::Serialize for Summary<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (l, reduction) = (self.function, self.function.bad_reduction());
        let number = |real: &Real| RawValue::from_string(real.to_string()).map_err(serde::ser::Error::custom);
        let completed = |bad: &BadPrime| {
            let row = reduction.prime_row(reduction.factors.iter().find(|local| local.prime == bad.prime)?);
            Some(PrimeRow {
                exponent: Some(bad.exponent),
                l_polynomial: Some(decimal(&bad.l_polynomial)),
                ..row
            })
        };
        SummaryRow {
            algebra: reduction.row(l.bad_primes().iter().filter_map(completed).gather()),
            conductor: l.conductor().to_string(),
            conductor_norm: l.conductor_norm().to_string(),
            root_number: l.root_number(),
            analytic_rank: l.analytic_rank(),
            leading_coefficient: number(&l.leading_coefficient())?,
            zeros: self.zeros.iter().map(number).gather::<std::result::Result<_, _>>()?,
            coefficients: self.coefficients,
            presumed_good: l.presumed_good().iter().filter_map(completed).gather(),
            functional_equation_defect: l.defect() as f32,
            assumes: ASSUMPTION,
        }
        .serialize(serializer)
    }
}
