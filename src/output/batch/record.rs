//! The result for one row of a table, whatever its task.

use super::global::GlobalRequest;
use super::request::Cells;
use super::{Answer, Defaults, SeriesOptions, Task, VERSION};
use crate::analytic::Real;
use crate::curves::RationalCurve;
use crate::global::{Conductor, EulerFactor, LFunction, Unfinished};
use crate::methods::Options;
use crate::output::euler;
use crate::output::l_function::RefusalRow;
use crate::plan::Solution;
use crate::support::{Error, Result, Setting};
use serde::ser::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What a [`Task`] found for one curve.
#[derive(Debug)]
#[non_exhaustive]
pub enum Finding<'a> {
    /// For [`Task::Zeta`].
    Zeta(&'a Solution),
    /// For [`Task::Conductor`].
    Conductor(&'a Conductor),
    /// For [`Task::LFunction`], with the zeros.
    LFunction(&'a LFunction, &'a [Real]),
    /// The same, where a step was refused.
    Unfinished(&'a Unfinished),
    /// For [`Task::EulerFactors`].
    EulerFactors(&'a [(u64, Result<EulerFactor>)]),
}

/// The same for the tasks in characteristic 0.
#[derive(Debug)]
enum Found {
    Nothing(Error),
    Conductor(Conductor),
    LFunction { function: Box<LFunction>, zeros: Vec<Real>, coefficients: Vec<i64>, refusal: Option<Error> },
    Unfinished(Unfinished),
    EulerFactors(RationalCurve, Vec<(u64, Result<EulerFactor>)>),
}

impl Found {
    fn of_series(function: LFunction, wanted: &SeriesOptions) -> Self {
        let (zeros, coefficients) =
            (function.zeros(wanted.zeros), function.coefficients(wanted.coefficients));
        let refusal = zeros.as_ref().err().or(coefficients.as_ref().err()).cloned();
        Self::LFunction {
            function: Box::new(function),
            zeros: zeros.unwrap_or_default(),
            coefficients: coefficients.unwrap_or_default(),
            refusal,
        }
    }

    fn new(curve: RationalCurve, task: &Task, options: &Options) -> Self {
        match task {
            Task::Zeta | Task::Conductor => {
                curve.conductor(options).map_or_else(Self::Nothing, Self::Conductor)
            }
            Task::LFunction(wanted) => match curve.try_l_function(options) {
                Ok(function) => Self::of_series(function, wanted),
                Err(unfinished) => Self::Unfinished(*unfinished),
            },
            Task::EulerFactors(primes, rows) => {
                let mut found = Vec::new();
                for row in curve.factors(primes.clone(), *rows, options) {
                    let is_last = row.1.as_ref().is_err_and(Error::ends_the_job);
                    found.push(row);
                    if is_last {
                        break;
                    }
                }
                Self::EulerFactors(curve, found)
            }
        }
    }

    fn error(&self) -> Option<&Error> {
        match self {
            Self::Nothing(error) => Some(error),
            Self::Conductor(conductor) => conductor.refusal(),
            Self::LFunction { refusal, .. } => refusal.as_ref(),
            Self::Unfinished(unfinished) => Some(unfinished.error()),
            Self::EulerFactors(_, rows) => {
                let mut errors = rows.iter().filter_map(|row| row.1.as_ref().err());
                errors.clone().next_back().filter(|last| last.ends_the_job()).or(errors.next())
            }
        }
    }

    fn worded(self, name: fn(&Setting) -> String) -> Self {
        let worded = |error: Error| error.worded(name);
        match self {
            Self::Nothing(error) => Self::Nothing(worded(error)),
            Self::Conductor(conductor) => Self::Conductor(conductor.worded(name)),
            Self::LFunction { function, zeros, coefficients, refusal } => {
                Self::LFunction { function, zeros, coefficients, refusal: refusal.map(worded) }
            }
            Self::Unfinished(unfinished) => Self::Unfinished(unfinished.worded(name)),
            Self::EulerFactors(curve, rows) => Self::EulerFactors(
                curve,
                rows.into_iter().map(|(prime, row)| (prime, row.map_err(worded))).collect(),
            ),
        }
    }
}

impl Serialize for Found {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Factors<'a> {
            equations: Vec<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            over: Option<String>,
            genus: usize,
            factors: Vec<euler::Row>,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            warnings: &'a [String],
            #[serde(flatten)]
            refusal: Option<RefusalRow>,
        }
        match self {
            Self::Nothing(error) => RefusalRow::new(error).serialize(serializer),
            Self::Conductor(conductor) => conductor.serialize(serializer),
            Self::LFunction { function, zeros, coefficients, refusal } => {
                let summary = function.summary(zeros, coefficients);
                refusal.as_ref().map_or(summary, |error| summary.refused(error)).serialize(serializer)
            }
            Self::Unfinished(unfinished) => unfinished.serialize(serializer),
            Self::EulerFactors(curve, rows) => Factors {
                equations: curve.equations(),
                over: curve.field_polynomial(),
                genus: curve.genus(),
                factors: rows
                    .iter()
                    .map(|(prime, row)| euler::Row::new(curve, *prime, row).without_warnings())
                    .collect(),
                warnings: curve.warnings(),
                refusal: self.error().map(RefusalRow::new),
            }
            .serialize(serializer),
        }
    }
}

#[derive(Debug)]
struct Global {
    index: u64,
    input_hash: String,
    task: &'static str,
    cells: Cells,
    found: Found,
}

#[derive(Debug)]
enum Kind {
    Zeta(Box<Answer>),
    Global(Box<Global>),
}

/// The result for one row, for the [`Task`] of the table. It serialises as a result row.
///
/// ```
/// use toric_zeta::batch::{Defaults, Finding, Record, Task};
/// let mut defaults = Defaults::default();
/// defaults.task = Task::Conductor;
/// let record = Record::of_row(0, r#"{"label": "37a", "ainvs": [0, 0, 1, -1, 0]}"#, &defaults, &Default::default());
/// let Some(Finding::Conductor(conductor)) = record.finding() else { panic!() };
/// assert_eq!((conductor.value(), conductor.root_number()), (Some(37u32.into()), Some(-1)));
/// ```
#[derive(Debug)]
pub struct Record(Kind);

impl Record {
    /// Computes the row with the given index: a JSON object, or a bare equation. It is one job.
    pub fn of_row(index: u64, row: &str, defaults: &Defaults, options: &Options) -> Self {
        if !defaults.task.is_global() {
            return Self(Kind::Zeta(Box::new(Answer::of_row(index, row, defaults, options))));
        }
        let (request, options) = (GlobalRequest::read(row, defaults), &options.as_one_job());
        let compute = AssertUnwindSafe(|| match request.curve(options, &options.start()) {
            Ok((curve, warnings)) => Found::new(curve.with_warnings(warnings), &defaults.task, options),
            Err(error) => Found::Nothing(error),
        });
        let found = catch_unwind(compute)
            .unwrap_or_else(|_| Found::Nothing(Error::internal("the computation crashed")));
        let (input_hash, task) = (request.hash(row, defaults), defaults.task.name());
        Self(Kind::Global(Box::new(Global { index, input_hash, task, cells: request.cells, found })))
    }

    /// The result for a row that its reader has already refused.
    #[doc(hidden)]
    pub fn refused(index: u64, row: &str, defaults: &Defaults, why: &str) -> Self {
        if !defaults.task.is_global() {
            return Self(Kind::Zeta(Box::new(Answer::refused(index, row, defaults, why))));
        }
        let (input_hash, task, found) =
            (defaults.input_hash(row), defaults.task.name(), Found::Nothing(Error::input(why)));
        Self(Kind::Global(Box::new(Global { index, input_hash, task, cells: Cells::default(), found })))
    }

    /// The same with any error [`worded`](Error::worded) for a front end.
    #[must_use]
    pub fn worded(self, name: fn(&Setting) -> String) -> Self {
        Self(match self.0 {
            Kind::Zeta(answer) => Kind::Zeta(Box::new(answer.worded(name))),
            Kind::Global(own) => Kind::Global(Box::new(Global { found: own.found.worded(name), ..*own })),
        })
    }

    /// What was found. A row with an [`error`](Self::error) still has what was proved before it.
    pub fn finding(&self) -> Option<Finding<'_>> {
        let own = match &self.0 {
            Kind::Zeta(answer) => return answer.outcome().ok().map(Finding::Zeta),
            Kind::Global(own) => own,
        };
        Some(match &own.found {
            Found::Nothing(_) => return None,
            Found::Conductor(conductor) => Finding::Conductor(conductor),
            Found::LFunction { function, zeros, .. } => Finding::LFunction(function, zeros),
            Found::Unfinished(unfinished) => Finding::Unfinished(unfinished),
            Found::EulerFactors(_, rows) => Finding::EulerFactors(rows),
        })
    }

    /// Why the row, or a part of it, was refused.
    pub fn error(&self) -> Option<&Error> {
        match &self.0 {
            Kind::Zeta(answer) => answer.outcome().err(),
            Kind::Global(own) => own.found.error(),
        }
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Row<'a> {
            version: u32,
            index: u64,
            input_hash: &'a str,
            task: &'static str,
            #[serde(skip_serializing_if = "Option::is_none")]
            label: Option<&'a RawValue>,
            #[serde(skip_serializing_if = "Option::is_none")]
            columns: Option<&'a super::columns::Columns>,
            #[serde(flatten)]
            found: &'a Found,
        }
        let Global { index, input_hash, task, cells, found } = match &self.0 {
            Kind::Zeta(answer) => return answer.serialize(serializer),
            Kind::Global(own) => &**own,
        };
        let (label, columns) = (
            cells.label.as_ref().map(|label| &*label.value),
            Some(&cells.columns).filter(|own| !own.0.is_empty()),
        );
        Row { version: VERSION, index: *index, input_hash, task, label, columns, found }.serialize(serializer)
    }
}
