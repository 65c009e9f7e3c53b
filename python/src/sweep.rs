//! The rows of a batch, on the library's scheduler.

use crate::running::{MOST_THREADS, Settings, argument, raise};
use crate::unwritable;
use pyo3::prelude::*;
use std::sync::Arc;
use toric_zeta::Scheduler;
use toric_zeta::batch::{Answer, Defaults, row_of_line};

/// Turns indexed input rows into result rows of JSON, in order.
#[pyclass(frozen)]
pub struct Sweep(Arc<Scheduler<(u64, String), String>>);

#[pymethods]
impl Sweep {
    /// The `defaults` are the field, the modulus, and the key of each heading.
    #[new]
    fn new(
        py: Python<'_>,
        defaults: (Option<String>, Option<String>, Vec<(String, String)>),
        threads: usize,
        window: usize,
        settings: &Settings,
    ) -> PyResult<Self> {
        let ((field, modulus, columns), mut defaults, options) =
            (defaults, Defaults::default(), settings.with_hooks());
        (defaults.field, defaults.modulus) = (field, modulus);
        let named = columns.iter().try_for_each(|(key, heading)| defaults.column(key, heading));
        let answer = move |(index, line): (u64, String)| {
            let row = row_of_line(&line, &defaults).unwrap_or(line);
            serde_json::to_string(&Answer::of_row(index, &row, &defaults, &options).worded(argument))
                .map_err(unwritable)
        };
        named
            .and_then(|()| Scheduler::start(threads.min(MOST_THREADS), window, answer))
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
