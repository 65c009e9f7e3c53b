//! A conductor as text and as JSON. `docs/conductors.md` describes the formats.

use super::decimal;
use super::euler::IdealRow;
use super::l_function::{RefusalRow, given_fields, heading, line, power};
use crate::global::{Conductor, ConductorPrime};
use crate::local::Proof;
use crate::text::write::{self, joined};
use num_bigint::BigUint;
use serde_json::value::RawValue;
use std::fmt;

impl ConductorPrime {
    /// Why the exponent or the factor is missing.
    fn reason(&self) -> Option<String> {
        let Some(local) = &self.local else {
            return self.l_polynomial.is_none().then(|| "the prime is past the limit of 2^63".into());
        };
        let obstacle = local.ideals.iter().find_map(|ideal| ideal.obstacle.as_ref());
        let reason = || {
            obstacle.map_or("no model or map was found that settles this prime".into(), ToString::to_string)
        };
        (self.exponent().is_none() || self.l_polynomial.is_none()).then(reason)
    }

    fn is_probable(&self) -> bool {
        self.prime.bits() > u64::from(u64::BITS)
    }
}

impl Conductor {
    /// The prime powers that are known, as a product.
    fn factored(&self) -> String {
        let powers = self.bad_primes().into_iter().filter_map(|bad| Some((bad.exponent()?, bad.prime)));
        joined(powers.filter(|own| own.0 > 0).map(|(exponent, prime)| power(prime, exponent)), " * ")
    }
}

impl fmt::Display for Conductor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        heading(f, self.curve())?;
        let (mark, factored, known) =
            (if self.is_given() { " (given)" } else { "" }, self.factored(), self.known_part());
        let expanded =
            if factored.contains(['*', '^']) { format!("{known} = {factored}") } else { known.to_string() };
        match self.value() {
            Some(value) => line(
                f,
                "conductor",
                format_args!("{}{mark}", if value == known { expanded } else { value.to_string() }),
            )?,
            None if known == 1_u32.into() => line(f, "conductor", "undecided")?,
            None => line(f, "conductor", format_args!("undecided; a multiple of {expanded}{mark}"))?,
        }
        if let Some(norm) = self.norm().filter(|_| self.curve().field_degree() > 1) {
            line(f, "conductor norm", format_args!("{norm}{mark}"))?;
        }
        for bad in self.bad_primes() {
            let exponent = write::within(&bad.exponent_bounds);
            let factor = bad.l_polynomial.as_ref().map_or("not found".into(), |l| write::l_polynomial(l));
            let mark = if bad.local.as_ref().is_some_and(|local| local.given()[1]) { " (given)" } else { "" };
            let proof =
                bad.proof.map_or(String::new(), |proof| format!(" ({})", proof.name().replace('_', " ")));
            let probable = if bad.is_probable() { "; a probable prime" } else { "" };
            line(
                f,
                &format!("factor at {} ", bad.prime),
                format_args!("{factor}{mark}; exponent {exponent}{proof}{probable}"),
            )?;
            bad.reason().map_or(Ok(()), |reason| line(f, "", reason))?;
        }
        self.unfactored().map_or(Ok(()), |number| {
            line(f, "not factored", format_args!("{number}, whose divisors may be bad"))
        })?;
        line(f, "root number", self.root_number().map_or("not proved".into(), |sign| format!("{sign:+}")))?;
        self.refusal().map_or(Ok(()), |error| line(f, "not computed", format_args!("the rest: {error}")))
    }
}

#[derive(serde::Serialize)]
struct PrimeRow {
    prime: Box<RawValue>,
    exponent: Option<u32>,
    exponent_bounds: [u32; 2],
    l_polynomial: Option<Vec<String>>,
    method: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<&'static str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    probable_prime: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ideals: Option<Vec<IdealRow>>,
}

#[derive(serde::Serialize)]
struct Row<'a> {
    equations: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    over: Option<String>,
    genus: usize,
    conductor: Option<String>,
    conductor_norm: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    conductor_given: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    known_part: Option<String>,
    root_number: Option<i8>,
    bad_primes: Option<Vec<PrimeRow>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unfactored: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
    #[serde(flatten)]
    refusal: Option<RefusalRow>,
}

impl Conductor {
    fn prime_row(&self, bad: ConductorPrime) -> serde_json::Result<PrimeRow> {
        let over_a_field = bad.local.as_ref().filter(|_| self.curve().field_degree() > 1);
        let given_exponent = || (bad.proof == Some(Proof::Given)).then_some("exponent").into_iter().collect();
        Ok(PrimeRow {
            prime: RawValue::from_string(bad.prime.to_string())?,
            exponent: bad.exponent(),
            exponent_bounds: [*bad.exponent_bounds.start(), *bad.exponent_bounds.end()],
            l_polynomial: bad.l_polynomial.as_deref().map(decimal),
            method: bad.proof.map(Proof::name),
            given: bad.local.as_ref().map_or_else(given_exponent, given_fields),
            probable_prime: bad.is_probable(),
            reason: bad.reason(),
            ideals: over_a_field
                .map(|local| local.ideals.iter().map(|ideal| IdealRow::new(local, ideal)).collect()),
        })
    }
}

impl serde::Serialize for Conductor {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (curve, value, text) = (self.curve(), self.value(), |number: &BigUint| number.to_string());
        let rows =
            self.bad_primes().into_iter().map(|bad| self.prime_row(bad)).collect::<serde_json::Result<_>>();
        Row {
            equations: curve.equations(),
            over: curve.field_polynomial(),
            genus: curve.genus(),
            conductor: value.as_ref().map(text),
            conductor_norm: self.norm().as_ref().map(text),
            conductor_given: self.is_given(),
            known_part: value.is_none().then(|| text(&self.known_part())),
            root_number: self.root_number(),
            bad_primes: self.has_primes.then_some(rows.map_err(serde::ser::Error::custom)?),
            unfactored: self.unfactored().map(text),
            warnings: curve.warnings(),
            refusal: self.refusal().map(RefusalRow::new),
        }
        .serialize(serializer)
    }
}
