//! Runs a job off the interpreter's thread, so that the GIL is free and Ctrl-C is seen.

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use toric_zeta::{Error, ErrorKind, Options, Setting};

/// The argument for one of the library's settings.
pub fn argument(setting: &Setting) -> String {
    match setting {
        Setting::MaxSeconds => "max_time".into(),
        Setting::Resume => "resume=True".into(),
        Setting::Column(key, heading) => format!("columns={{{heading:?}: {key:?}}}"),
        Setting::Script => "script(\"gp\")".into(),
        other => other.to_string(),
    }
}

/// The package's exception for an error.
pub fn raise(py: Python<'_>, error: &Error) -> PyErr {
    let exception = py.import("toric_zeta._errors").and_then(|errors| {
        errors.call_method1("of_kind", (error.kind().name(), error.clone().worded(argument).to_string()))
    });
    exception.map_or_else(|failure| failure, PyErr::from_value)
}

/// Pools last for one call. A shared one would have no threads in a forked child.
fn pool(threads: usize) -> Result<ThreadPool, Error> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start threads: {error}")))
}

pub const MOST_THREADS: usize = 1024;

/// How long after its deadline a job may take to stop by itself. Then it is left to end on its own thread.
const PATIENCE: f64 = 2.0;

pub struct Call {
    /// For a call that is one job.
    pub options: Options,
    /// For one whose rows are each a job, and for later questions.
    pub for_each: Options,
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
    max_time: Option<f64>,
    /// When every call is cancelled.
    end: Option<Instant>,
    stopped: Arc<AtomicBool>,
    /// Each message, and whether Python has been told.
    warnings: Arc<Mutex<BTreeMap<String, bool>>>,
}

#[pymethods]
impl Settings {
    #[new]
    #[pyo3(signature = (method, backend, threads, max_memory, max_time, shared = (None, None)))]
    fn new(
        py: Python<'_>,
        method: &str,
        backend: &str,
        threads: Option<i64>,
        max_memory: Option<i128>,
        max_time: Option<f64>,
        shared: (Option<u64>, Option<f64>),
    ) -> PyResult<Self> {
        let (shared_memory, seconds_left) = shared;
        let checked = || {
            if threads.is_some_and(|threads| !(1..=MOST_THREADS as i64).contains(&threads))
                || max_memory.is_some_and(|bytes| bytes < 1)
                || max_time.is_some_and(|seconds| seconds.is_nan() || seconds <= 0.0)
            {
                return Err(Error::new(
                    ErrorKind::Input,
                    "threads must be from 1 to 1024, and max_memory and max_time positive",
                ));
            }
            let options = Options::default().method(method.parse()?).backend(backend.parse()?);
            let options = shared_memory.into_iter().fold(options, Options::shared_memory);
            let options = max_time.into_iter().fold(options, Options::max_seconds);
            Ok(max_memory
                .into_iter()
                .map(|bytes| bytes.try_into().unwrap_or(u64::MAX))
                .fold(options, Options::max_memory))
        };
        let options = checked().map_err(|error| raise(py, &error))?;
        let left = seconds_left.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        let (end, threads) =
            (left.and_then(|left| Instant::now().checked_add(left)), threads.unwrap_or(0) as usize);
        Ok(Self { options, threads, max_time, end, stopped: Arc::default(), warnings: Arc::default() })
    }

    /// Cancels every call that uses these settings, from any thread.
    fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }
}

impl Settings {
    /// Runs a call that is one job.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Call) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.run_rows(py, 1.0, work)
    }

    /// Runs a call of up to this many jobs.
    pub fn run_rows<T: Send + 'static>(
        &self,
        py: Python<'_>,
        jobs: f64,
        work: impl FnOnce(&Call) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (start, for_each) = (Instant::now(), self.with_hooks());
        let call = Call { options: for_each.clone().since(start), for_each, threads: self.threads };
        let (sender, mut receiver) = channel();
        // A panic drops the sender, and is reported below.
        pool(1)
            .map_err(|error| raise(py, &error))?
            .spawn(move || drop(catch_unwind(AssertUnwindSafe(|| drop(sender.send(work(&call)))))));
        let is_overdue = || {
            self.max_time.is_some_and(|each| start.elapsed().as_secs_f64() > jobs * (each + PATIENCE))
                || self.end.is_some_and(|end| end.max(start).elapsed().as_secs_f64() > PATIENCE)
        };
        loop {
            let waiting = &mut receiver;
            let received = py.detach(move || waiting.recv_timeout(Duration::from_millis(50)));
            self.tell_warnings(py).inspect_err(|_| self.stop())?;
            let error = match received {
                Ok(Ok(result)) => return Ok(result),
                Ok(Err(error)) => error,
                Err(RecvTimeoutError::Timeout) if is_overdue() => {
                    self.stop();
                    Error::new(ErrorKind::Limit, "the time is up")
                }
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals().inspect_err(|_| self.stop())?;
                    continue;
                }
                Err(RecvTimeoutError::Disconnected) => {
                    Error::new(ErrorKind::Internal, "the computation crashed; please report this input")
                }
            };
            return Err(raise(py, &error));
        }
    }

    pub fn with_hooks(&self) -> Options {
        let (stopped, end, warnings) = (self.stopped.clone(), self.end, self.warnings.clone());
        let cancel =
            move |_| match stopped.load(Ordering::Relaxed) || end.is_some_and(|end| Instant::now() > end) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
        let keep = move |message: &str| {
            warnings.lock().unwrap_or_else(PoisonError::into_inner).entry(message.into()).or_default();
        };
        self.options.clone().progress(cancel).warnings(keep)
    }

    fn tell_warnings(&self, py: Python<'_>) -> PyResult<()> {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        let new: Vec<String> = warnings
            .iter_mut()
            .filter_map(|(message, is_told)| (!std::mem::replace(is_told, true)).then(|| message.clone()))
            .collect();
        drop(warnings);
        new.into_iter()
            .try_for_each(|message| py.import("warnings")?.call_method1("warn", (message,)).map(drop))
    }
}
