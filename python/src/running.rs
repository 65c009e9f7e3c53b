//! Runs a job off the interpreter's thread, so that the GIL is free and Ctrl-C is seen.

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use toric_zeta::{Error, ErrorKind, Options};

/// The package's exception for an error.
pub fn raise(py: Python<'_>, error: &Error) -> PyErr {
    let exception = py
        .import("toric_zeta._errors")
        .and_then(|errors| errors.call_method1("of_kind", (error.kind().name(), error.to_string())));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}

/// Pools last for one call. A shared one would have no threads in a forked child.
fn pool(threads: usize) -> Result<ThreadPool, Error> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start threads: {error}")))
}

pub struct Call {
    pub options: Options,
    /// 0 for one thread on each core.
    threads: usize,
}

impl Call {
    /// Runs `work` on all the threads, if it is expected to take long enough to pay for starting them.
    pub fn in_parallel<T: Send>(
        &self,
        seconds: f64,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        if self.threads == 1 || seconds < 0.02 { work() } else { pool(self.threads)?.install(work) }
    }
}

#[pyclass(frozen)]
pub struct Settings {
    options: Options,
    threads: usize,
    stopped: Arc<AtomicBool>,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(
        py: Python<'_>,
        method: &str,
        backend: &str,
        threads: Option<i64>,
        max_memory: Option<i128>,
        max_time: Option<f64>,
    ) -> PyResult<Self> {
        let checked = || {
            if threads.is_some_and(|threads| !(1..=1024).contains(&threads))
                || max_memory.is_some_and(|bytes| bytes < 1)
                || max_time.is_some_and(|seconds| seconds.is_nan() || seconds <= 0.0)
            {
                return Err(Error::new(
                    ErrorKind::Input,
                    "threads must be from 1 to 1024, and max_memory and max_time positive",
                ));
            }
            let options = Options::default().method(method.parse()?).backend(backend.parse()?);
            let options = max_time.into_iter().fold(options, Options::max_seconds);
            Ok(max_memory
                .into_iter()
                .map(|bytes| bytes.try_into().unwrap_or(u64::MAX))
                .fold(options, Options::max_memory))
        };
        let options = checked().map_err(|error| raise(py, &error))?;
        Ok(Self { options, threads: threads.unwrap_or(0) as usize, stopped: Arc::default() })
    }

    /// Cancels every call that uses these settings, from any thread.
    fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }
}

impl Settings {
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Call) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let stopped = self.stopped.clone();
        let hook = move |_| {
            if stopped.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let call = Call { options: self.options.clone().progress(hook), threads: self.threads };
        let (sender, mut receiver) = channel();
        // A panic drops the sender, and is reported below.
        pool(1)
            .map_err(|error| raise(py, &error))?
            .spawn(move || drop(catch_unwind(AssertUnwindSafe(|| drop(sender.send(work(&call)))))));
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(Duration::from_millis(50))) {
                Ok(result) => return result.map_err(|error| raise(py, &error)),
                Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| self.stop())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(raise(
                        py,
                        &Error::new(ErrorKind::Internal, "the computation crashed; please report this input"),
                    ));
                }
            }
        }
    }
}
