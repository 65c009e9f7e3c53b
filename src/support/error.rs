//! The library's one error type.

use std::fmt;

/// What kind of failure an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input cannot be read, or breaks a stated hypothesis.
    Input,
    /// The equation is readable, but is no curve that the library can treat.
    Curve,
    /// The job is past a limit: size, memory, or the width of a backend.
    Limit,
    /// The progress hook asked to stop.
    Cancelled,
    /// A self-check failed. This is a bug, in the library or in a custom backend.
    Internal,
    /// A file of results cannot be written.
    Io,
}

impl ErrorKind {
    /// The lower-case name used in JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Curve => "curve",
            Self::Limit => "limit",
            Self::Cancelled => "cancelled",
            Self::Internal => "internal",
            Self::Io => "io",
        }
    }
}

/// A failure, with its kind and a message that names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    scope: Scope,
}

/// What a limit error has run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    /// What one step may take. Another way may still fit.
    Step,
    /// What one search may take, which more time would lift.
    Search,
    /// The budget of the whole job.
    Job,
}

/// The result of a fallible library call.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error of the given kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), scope: Scope::Step }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn curve(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Curve, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn short_search(message: impl Into<String>) -> Self {
        Self { scope: Scope::Search, ..Self::limit(message) }
    }

    pub(crate) fn exhausted(message: impl Into<String>) -> Self {
        Self { scope: Scope::Job, ..Self::limit(message) }
    }

    pub(crate) fn is_short_search(&self) -> bool {
        self.scope == Scope::Search
    }

    /// Whether one step is past a limit, and the job may go on by another way.
    pub(crate) fn is_passable(&self) -> bool {
        self.kind == ErrorKind::Limit && self.scope != Scope::Job
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.scope == Scope::Job
    }

    /// Whether the job is cancelled or has spent its budget.
    pub(crate) fn ends_the_job(&self) -> bool {
        self.kind == ErrorKind::Cancelled || self.is_exhausted()
    }

    /// The same failure, with these words before its message.
    pub(crate) fn prefixed(self, words: &str) -> Self {
        Self { message: format!("{words}{}", self.message), ..self }
    }

    pub(crate) fn internal(check: &str) -> Self {
        Self::new(ErrorKind::Internal, format!("self-check failed: {check}; please report this input"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// An internal error unless the self-check `holds`.
pub(crate) fn ensure(holds: bool, failure: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::internal(failure)) }
}

/// The result of a search that may be given up: one that is past a limit has found nothing.
pub(crate) fn optional<T>(found: Result<Option<T>>) -> Result<Option<T>> {
    found.or_else(|error| if error.is_passable() { Ok(None) } else { Err(error) })
}
