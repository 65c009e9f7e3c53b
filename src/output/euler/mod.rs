//! Euler factors and traces as JSON rows, and as code for GP, Sage and Magma.
//!
//! `docs/euler-factors.md` describes the formats.

mod file;

pub use file::{Kept, Store};

use super::decimal;
use crate::curves::RationalCurve;
use crate::global::{EulerFactor, RowOptions};
use crate::local::{FactorKind, IdealFactor, LocalFactor};
use crate::methods::Wanted;
use crate::support::Result;

/// The version of stored rows.
pub const VERSION: u32 = 1;

/// The result at one prime. It serialises as a row of the `euler-factors` command.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Row {
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_hash: Option<String>,
    /// The prime.
    pub prime: u64,
    /// `good`, `genus_drops`, `no_model`, `bad`, `undecided` or `error`.
    pub status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    genus: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    l_polynomial: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exponent: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ideals: Option<Vec<IdealRow>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    /// The kind of the error, if the status is `error`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_kind: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

/// One prime of a number field in a row.
#[derive(Clone, Debug, serde::Serialize)]
pub(super) struct IdealRow {
    norm: String,
    ramification: usize,
    generators: Vec<String>,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    l_polynomial: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exponent: Option<u32>,
}

impl IdealRow {
    pub(super) fn new(local: &LocalFactor, ideal: &IdealFactor) -> Self {
        let &IdealFactor { ramification, status, exponent, .. } = ideal;
        let trace = ideal.trace.as_ref().filter(|_| local.wanted == Wanted::Trace).map(ToString::to_string);
        let l_polynomial = ideal.l_polynomial.as_deref().map(decimal);
        Self {
            norm: local.norm(ideal).to_string(),
            ramification,
            generators: ideal.generators.clone(),
            status,
            l_polynomial,
            trace,
            exponent,
        }
    }
}

impl RowOptions {
    /// The `input_hash` of stored rows. It covers these options, the field, and the equation however it is spelled.
    pub fn input_hash(self, curve: &RationalCurve) -> String {
        let kind = if self.wanted == Wanted::Trace { "traces" } else { "factors" };
        let bad_primes = if self.has_bad_primes { " and bad primes" } else { "" };
        let field = curve.field_polynomial().map_or(String::new(), |field| format!("\n{field}"));
        let equations = curve.given.hashed.clone().unwrap_or_else(|| curve.to_string());
        let known = curve.known.as_ref().map_or(String::new(), |known| known.text());
        let content = format!("{kind}{bad_primes}\n{equations}{field}{known}");
        format!("{:016x}", xxhash_rust::xxh3::xxh3_64(content.as_bytes()))
    }
}

/// [`RowOptions::input_hash`] without bad primes.
pub fn input_hash(curve: &RationalCurve, only_traces: bool) -> String {
    input_hash_of(curve, only_traces, false)
}

/// The same with a flag for each of the options.
pub fn input_hash_of(curve: &RationalCurve, only_traces: bool, bad_primes: bool) -> String {
    RowOptions::of_flags(only_traces, bad_primes).input_hash(curve)
}

impl Row {
    /// The row for what `curve` gave at `prime`.
    pub fn new(curve: &RationalCurve, prime: u64, factor: &Result<EulerFactor>) -> Self {
        let factor = match factor {
            Ok(factor) => factor,
            Err(error) => {
                let (error, error_kind) = (Some(error.to_string()), Some(error.kind().name()));
                return Self { prime, status: "error", error, error_kind, ..Self::default() };
            }
        };
        let (reason, warnings) = (curve.reason(factor), curve.warnings().to_vec());
        let row = Self { prime, status: factor.status(), reason, warnings, ..Self::default() };
        match factor {
            EulerFactor::Good(zeta) => {
                let l_polynomial = Some(decimal(zeta.l_polynomial()));
                Self { genus: Some(zeta.genus()), l_polynomial, ..row }
            }
            EulerFactor::Trace(trace) => Self { trace: Some(trace.to_string()), ..row },
            EulerFactor::GenusDrops(genus) => Self { genus: Some(*genus), ..row },
            EulerFactor::NoModel(_) => row,
            EulerFactor::Local(local) => {
                let ideals = (curve.field_degree() > 1)
                    .then(|| local.ideals.iter().map(|ideal| IdealRow::new(local, ideal)).collect());
                let trace =
                    local.trace().filter(|_| local.wanted == Wanted::Trace).map(|trace| trace.to_string());
                let genus = (local.kind() == FactorKind::Good && local.wanted == Wanted::Factor)
                    .then_some(curve.genus());
                Self {
                    genus,
                    l_polynomial: local.l_polynomial().as_deref().map(decimal),
                    trace,
                    exponent: local.exponent(),
                    given: super::l_function::given_fields(local),
                    ideals,
                    ..row
                }
            }
        }
    }

    /// The row as one of many in the row of a table, which has the curve's warnings once.
    pub(super) fn without_warnings(self) -> Self {
        Self { warnings: Vec::new(), ..self }
    }

    /// The row as a file keeps it: with the version and the [`input_hash`] first.
    #[must_use]
    pub fn stored(self, input_hash: &str) -> Self {
        Self { version: Some(VERSION), input_hash: Some(input_hash.into()), ..self }
    }
}

/// A program that reads a list of pairs `[p, L]` or `[p, a_p]` into the variable `factors`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// PARI/GP, by `read`.
    Gp,
    /// Sage, by `load`.
    Sage,
    /// Magma, by `load`.
    Magma,
}

impl Listing {
    /// The lines before the rows.
    pub fn opening(self) -> &'static str {
        match self {
            Self::Gp => "T = 'T;\nfactors = List();",
            Self::Sage => "R = ZZ['T']\nfactors = []",
            Self::Magma => "R<T> := PolynomialRing(Integers());\nfactors := [];",
        }
    }

    /// The line for a good prime, from the coefficients of L with the constant term first, or from the trace alone.
    pub fn entry(self, prime: u64, numbers: &[String], is_trace: bool) -> String {
        let list = numbers.join(", ");
        match (self, is_trace) {
            (Self::Gp, true) => format!("listput(factors, [{prime}, {list}]);"),
            (Self::Gp, false) => format!("listput(factors, [{prime}, Polrev([{list}], T)]);"),
            (Self::Magma, true) => format!("Append(~factors, <{prime}, {list}>);"),
            (Self::Magma, false) => format!("Append(~factors, <{prime}, R![{list}]>);"),
            (Self::Sage, true) => format!("factors.append([{prime}, {list}])"),
            (Self::Sage, false) => format!("factors.append([{prime}, R([{list}])])"),
        }
    }

    /// The line for any row. A prime with no factor gets a comment.
    pub fn line(self, row: &Row) -> String {
        match (&row.l_polynomial, &row.trace) {
            (Some(l), _) => self.entry(row.prime, l, false),
            (_, Some(trace)) => self.entry(row.prime, std::slice::from_ref(trace), true),
            _ => format!("{} {}: {}", self.comment(), row.prime, row.status),
        }
    }

    /// What starts a comment.
    pub(super) fn comment(self) -> &'static str {
        match self {
            Self::Gp => "\\\\",
            Self::Sage => "#",
            Self::Magma => "//",
        }
    }

    /// The line after the rows.
    pub fn closing(self) -> &'static str {
        match self {
            // A list lies on the heap. One that is too long for GP's stack stays a list.
            Self::Gp => r#"iferr(factors = Vec(factors), e, , errname(e) == "e_STACK");"#,
            Self::Sage => "# The list is complete.",
            Self::Magma => "// The list is complete.",
        }
    }
}
