//! Curves over number fields. Their rows cross to Python as the JSON that a file of results keeps.

use crate::running::{Settings, argument, raise};
use crate::{Facts, parse_global, unwritable};
use pyo3::prelude::*;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use toric_zeta::euler::{self, Listing, Row};
use toric_zeta::{BigInt, Error, ErrorKind, EulerFactors, RangePlan, RowOptions, TraceHistogram};

pub fn row_options(only_traces: bool, bad_primes: bool) -> RowOptions {
    let rows = if only_traces { RowOptions::default().traces() } else { RowOptions::default() };
    if bad_primes { rows.bad_primes() } else { rows }
}

#[pyclass(frozen)]
pub struct RationalCurve {
    curve: Arc<toric_zeta::RationalCurve>,
    rows: RowOptions,
    hash: String,
}

#[pymethods]
impl RationalCurve {
    #[new]
    fn new(
        py: Python<'_>,
        text: (Option<String>, String, Facts),
        only_traces: bool,
        bad_primes: bool,
        settings: &Settings,
    ) -> PyResult<Self> {
        settings.run(py, move |call| {
            let curve = Arc::new(parse_global(text.0.as_deref(), &text.1, text.2, &call.options)?);
            let rows = row_options(only_traces, bad_primes);
            Ok(Self { hash: rows.input_hash(&curve), curve, rows })
        })
    }

    fn field_degree(&self) -> usize {
        self.curve.field_degree()
    }

    fn genus(&self) -> usize {
        self.curve.genus()
    }
}

/// The primes of a range that are still to come.
#[pyclass(frozen)]
pub struct Primes {
    curve: Arc<toric_zeta::RationalCurve>,
    hash: String,
    factors: Arc<Mutex<EulerFactors>>,
    plan: RangePlan,
}

#[pymethods]
impl Primes {
    #[new]
    fn new(
        py: Python<'_>,
        curve: &RationalCurve,
        first: u64,
        last: u64,
        settings: &Settings,
    ) -> PyResult<Self> {
        let (hash, rows, curve) = (curve.hash.clone(), curve.rows, curve.curve.clone());
        settings.run_rows(py, f64::INFINITY, move |call| {
            let mut factors = curve.factors(first..=last, rows, &call.for_each);
            Ok(Self { plan: factors.plan()?, curve, hash, factors: Arc::new(Mutex::new(factors)) })
        })
    }

    fn is_shared(&self) -> bool {
        self.plan.is_shared
    }

    /// The next rows that are found together; none at the end.
    fn block(&self, py: Python<'_>, settings: &Settings) -> PyResult<Vec<String>> {
        let (curve, hash, factors, seconds) =
            (self.curve.clone(), self.hash.clone(), self.factors.clone(), self.plan.estimated_seconds);
        settings.run_rows(py, f64::INFINITY, move |call| {
            call.in_parallel(seconds, || {
                let mut factors = factors.lock().unwrap_or_else(PoisonError::into_inner);
                let (first, ready) = (factors.next(), factors.ready());
                let rows = first.into_iter().chain(factors.by_ref().take(ready));
                rows.map(|(prime, factor)| {
                    let factor = factor.map_err(|error| error.worded(argument));
                    serde_json::to_string(&Row::new(&curve, prime, &factor).stored(&hash)).map_err(unwritable)
                })
                .collect()
            })
        })
    }
}

/// A file of results, locked until it is closed.
#[pyclass]
pub struct Store(Option<euler::Store>);

#[pymethods]
impl Store {
    #[new]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        curve: &RationalCurve,
        first: u64,
        last: u64,
        resume: bool,
    ) -> PyResult<Self> {
        let open = || euler::Store::open_hashed(&path, curve.hash.clone(), first..=last, resume, &mut |_| {});
        py.detach(open).map(|store| Self(Some(store))).map_err(|error| raise(py, &error))
    }

    /// The first number that the file did not cover when it was opened, if any.
    fn first_left(&self) -> Option<u64> {
        self.0.as_ref().and_then(|store| store.left().next())
    }

    /// Some whole lines from the byte `start` on.
    fn lines_from(&mut self, start: u64) -> PyResult<String> {
        Ok(self.0.as_mut().map_or(Ok(String::new()), |store| store.lines_from(start))?)
    }

    fn append(&mut self, lines: &str) -> PyResult<()> {
        Ok(self.0.iter_mut().try_for_each(|store| store.write_all(lines.as_bytes()))?)
    }

    fn close(&mut self, py: Python<'_>) -> PyResult<()> {
        self.0.take().map_or(Ok(()), euler::Store::finish).map_err(|error| raise(py, &error))
    }
}

#[pyclass]
pub struct Histogram(TraceHistogram);

#[pymethods]
impl Histogram {
    #[new]
    fn new(genus: usize) -> Self {
        Self(TraceHistogram::new(genus))
    }

    fn add(&mut self, prime: u64, trace: BigInt) {
        self.0.add(prime, &trace);
    }

    /// The moments and the picture.
    fn finish(&self, caption: &str) -> (Vec<f64>, String) {
        (self.0.moments(), self.0.svg(caption))
    }
}

pub fn program(name: &str) -> Result<Listing, Error> {
    match name {
        "gp" => Ok(Listing::Gp),
        "sage" => Ok(Listing::Sage),
        "magma" => Ok(Listing::Magma),
        _ => Err(Error::new(ErrorKind::Input, "the format is \"gp\", \"sage\" or \"magma\"")),
    }
}

/// The code for some primes, each with its L-polynomial or its trace alone.
#[pyfunction]
pub fn listing(py: Python<'_>, name: &str, entries: Vec<(u64, Vec<BigInt>, bool)>) -> PyResult<String> {
    let listing = program(name).map_err(|error| raise(py, &error))?;
    let line = |(prime, numbers, is_trace): &(u64, Vec<BigInt>, bool)| {
        listing.entry(*prime, &numbers.iter().map(BigInt::to_string).collect::<Vec<_>>(), *is_trace) + "\n"
    };
    Ok(format!(
        "{}\n{}{}\n",
        listing.opening(),
        entries.iter().map(line).collect::<String>(),
        listing.closing()
    ))
}

#[pyfunction]
pub fn is_prime(number: u64) -> bool {
    toric_zeta::ring::is_prime(number)
}
