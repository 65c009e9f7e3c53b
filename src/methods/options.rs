//! The choices that a caller can make.

use super::Method;
use crate::support::error::Error;
use crate::support::gather::Gather;
use crate::support::monitor::{Monitor, Progress};
use crate::support::work::Work;
use std::ops::ControlFlow;
use std::str::FromStr;
use std::sync::Arc;

/// How each Newton step solves its linear equation. Both ways give the same cohomology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LiftKind {
    /// Divide by a derivative, for a lift that gains about `pΓ` of support for each digit.
    #[default]
    Small,
    /// The paper's lift, along the fixed direction of the Nullstellensatz cofactors. It is several times larger.
    FixedDirection,
}

/// Which built-in backend does the p-adic arithmetic. For any other, see [`Curve::zeta_on`](crate::Curve::zeta_on).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackendChoice {
    /// The narrowest that holds the precision.
    #[default]
    Auto,
    /// [`Word`](crate::backend::Word), up to 64 bits.
    Word,
    /// The narrowest of several widths of [`Fixed`](crate::backend::Fixed), up to 384 bits.
    Fixed,
    /// [`Big`](crate::backend::Big).
    Big,
}

impl BackendChoice {
    /// The lower-case name, which `parse` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Word => "word",
            Self::Fixed => "fixed",
            Self::Big => "big",
        }
    }
}

pub(crate) fn by_name<T: Copy>(
    text: &str,
    what: &str,
    choices: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, Error> {
    choices.iter().copied().find(|&choice| name(choice) == text).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&choice| name(choice)).gather();
        Error::input(format!("{text:?} is no {what}; choose from {}", names.join(", ")))
    })
}

impl FromStr for BackendChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name(text, "backend", &[Self::Auto, Self::Word, Self::Fixed, Self::Big], Self::name)
    }
}

/// Options for a computation. Threads come from the current rayon pool.
///
/// ```
/// use std::ops::ControlFlow;
/// use toric_zeta::{Curve, ErrorKind, Method, Options};
/// let options = Options::default().method(Method::Cohomology).progress(|_| ControlFlow::Break(()));
/// let stopped = Curve::parse("3^20", "y^2 = x^5 + a*x + 1")?.zeta_with(&options);
/// assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) backend: BackendChoice,
    pub(crate) lift: LiftKind,
    pub(crate) extra_precision: u32,
    /// `None` follows the system.
    pub(crate) max_memory: Option<u64>,
    /// `None` is a day for the methods whose memory does not bound their time.
    pub(crate) max_seconds: Option<f64>,
    pub(crate) monitor: Monitor,
}

impl Options {
    /// The meter for one search.
    pub(crate) fn work(&self) -> Work {
        Work::new(&self.monitor, self.max_seconds)
    }

    /// Chooses the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Chooses the backend. It matters only to the p-adic methods.
    #[must_use]
    pub fn backend(self, backend: BackendChoice) -> Self {
        Self { backend, ..self }
    }

    /// Chooses the lift of Frobenius.
    #[must_use]
    pub fn lift(self, lift: LiftKind) -> Self {
        Self { lift, ..self }
    }

    /// Works with this many more p-adic digits than the proof needs. They all go into the checks.
    #[must_use]
    pub fn extra_precision(self, extra_precision: u32) -> Self {
        Self { extra_precision, ..self }
    }

    /// Refuses a job whose estimated memory is above this many bytes. By default, above what the
    /// process may use.
    #[must_use]
    pub fn max_memory(self, max_memory: u64) -> Self {
        Self { max_memory: Some(max_memory), ..self }
    }

    /// Refuses a job whose estimated time on one thread is above this many seconds. It binds every method.
    ///
    /// The default is a day, for the methods whose memory does not already bound their time.
    #[must_use]
    pub fn max_seconds(self, max_seconds: f64) -> Self {
        Self { max_seconds: Some(max_seconds), ..self }
    }

    /// Calls `hook` between steps, from any thread. `Break` ends the computation with a cancellation error.
    #[must_use]
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { monitor: Monitor(Some(Arc::new(hook))), ..self }
    }
}
