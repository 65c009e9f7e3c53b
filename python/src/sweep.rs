//! The rows of a batch, on the library's scheduler.

use crate::euler::row_options;
use crate::running::{MOST_THREADS, Settings, argument, raise};
use crate::{Facts, known, unwritable};
use pyo3::prelude::*;
use std::sync::Arc;
use toric_zeta::batch::{Defaults, Record, SeriesOptions, Task, row_of_line};
use toric_zeta::{Error, ErrorKind, Scheduler};

/// What every row of a table shares. It is read from the attributes of the package's `_Table`.
#[derive(FromPyObject)]
pub struct Table {
    task: String,
    field: Option<String>,
    modulus: Option<String>,
    over: Option<String>,
    /// The key of each heading.
    columns: Vec<(String, String)>,
    facts: Facts,
    zeros: usize,
    coefficients: usize,
    primes: (u64, u64),
    traces: bool,
    bad_primes: bool,
}

impl Table {
    fn defaults(self) -> Result<Defaults, Error> {
        let tasks = [
            Task::Zeta,
            Task::Conductor,
            Task::LFunction(SeriesOptions::default().zeros(self.zeros).coefficients(self.coefficients)),
            Task::EulerFactors(self.primes.0..=self.primes.1, row_options(self.traces, self.bad_primes)),
        ];
        let mut defaults = Defaults::default();
        let task = tasks.into_iter().find(|task| task.name() == self.task);
        defaults.task =
            task.ok_or_else(|| Error::new(ErrorKind::Input, format!("there is no task `{}`", self.task)))?;
        (defaults.field, defaults.modulus, defaults.over) = (self.field, self.modulus, self.over);
        defaults.known = known(self.facts)?;
        self.columns.iter().try_for_each(|(key, heading)| defaults.column(key, heading)).map(|()| defaults)
    }
}

/// Turns indexed input rows into result rows of JSON, in order.
#[pyclass(frozen)]
pub struct Sweep(Arc<Scheduler<(u64, String), String>>);

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        py: Python<'_>,
        table: Table,
        threads: usize,
        window: usize,
        settings: &Settings,
    ) -> PyResult<Self> {
        let (defaults, options) =
            (table.defaults().map_err(|error| raise(py, &error))?, settings.with_hooks());
        let answer = move |(index, line): (u64, String)| {
            let row = row_of_line(&line, &defaults).unwrap_or(line);
            serde_json::to_string(&Record::of_row(index, &row, &defaults, &options).worded(argument))
                .map_err(unwritable)
        };
        Scheduler::start(threads.min(MOST_THREADS), window, answer)
            .map(Self)
            .map_err(|error| raise(py, &error))
    }

    /// The next results. At least one must be due.
    fn finished(&self, py: Python<'_>, settings: &Settings) -> PyResult<Vec<String>> {
        let scheduler = self.0.clone();
        settings.run(py, move |_| scheduler.finished().into_iter().flatten().collect())
    }
}

/// Asks a sweep for the answers to some indexed rows. The caller leaves room in the window, so this does not wait.
#[pyfunction]
pub fn answers(rows: Vec<(u64, String)>, sweep: &Sweep) {
    rows.into_iter().for_each(|row| sweep.0.submit(row));
}

impl Drop for Sweep {
    fn drop(&mut self) {
        self.0.close();
    }
}
