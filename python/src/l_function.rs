//! Whole L-functions. Each question runs under the settings that the function was made with.

use crate::euler::program;
use crate::running::{Settings, argument, raise};
use crate::{Facts, parse_global, unwritable};
use pyo3::prelude::*;
use std::sync::Arc;
use toric_zeta::analytic::Complex64;
use toric_zeta::{Error, Real};

#[pyclass(frozen)]
pub struct LFunction(Arc<toric_zeta::LFunction>);

impl LFunction {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        settings: &Settings,
        question: impl FnOnce(&toric_zeta::LFunction) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let function = self.0.clone();
        settings.run(py, move |call| call.in_parallel(f64::MAX, || question(&function)))
    }
}

#[pymethods]
impl LFunction {
    #[new]
    fn new(
        py: Python<'_>,
        over: Option<String>,
        equation: String,
        facts: Facts,
        settings: &Settings,
    ) -> PyResult<Self> {
        settings.run(py, move |call| {
            let curve = parse_global(over.as_deref(), &equation, facts, &call.options)?;
            let found = call.in_parallel(f64::MAX, || {
                curve.try_l_function(&call.options).map_err(|unfinished| {
                    let unfinished = unfinished.worded(argument);
                    let error = unfinished.error();
                    Error::new(error.kind(), format!("{error}\n{unfinished}").trim_end())
                })
            })?;
            Ok(Self(Arc::new(found.with_options(&call.for_each))))
        })
    }

    /// The command's JSON and its text.
    fn reports(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let summary = self.0.summary(&[], &[]);
        Ok((
            serde_json::to_string(&summary).map_err(|error| raise(py, &unwritable(error)))?,
            summary.to_string(),
        ))
    }

    /// Each to the digits that are right, with the size of its cluster.
    fn zeros(&self, py: Python<'_>, count: usize, settings: &Settings) -> PyResult<Vec<(f64, usize)>> {
        let rounded = |zero: &Real| (zero.to_string().parse().unwrap_or(zero.value), zero.cluster_size());
        self.ask(py, settings, move |l| Ok(l.zeros(count)?.iter().map(rounded).collect()))
    }

    /// The two parts and the error.
    fn value(
        &self,
        py: Python<'_>,
        real: f64,
        imaginary: f64,
        settings: &Settings,
    ) -> PyResult<(f64, f64, f64)> {
        self.ask(py, settings, move |l| {
            l.at(Complex64::new(real, imaginary)).map(|z| (z.value.re, z.value.im, z.error))
        })
    }

    fn coefficients(&self, py: Python<'_>, count: usize, settings: &Settings) -> PyResult<Vec<i64>> {
        self.ask(py, settings, move |l| l.coefficients(count))
    }

    fn svg(&self, py: Python<'_>, caption: String, zeros: usize, settings: &Settings) -> PyResult<String> {
        self.ask(py, settings, move |l| l.svg(&caption, zeros))
    }

    fn script(
        &self,
        py: Python<'_>,
        name: String,
        count: Option<usize>,
        settings: &Settings,
    ) -> PyResult<String> {
        self.ask(py, settings, move |l| l.script(program(&name)?, count))
    }
}
