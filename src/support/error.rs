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
    message: Box<str>,
    scope: Scope,
    remedy: Option<Box<Setting>>,
}

/// A choice of the caller's that would get past an [`Error`]. It prints as its name in this library.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The limit on time.
    MaxSeconds,
    /// Going on with a stored file.
    Resume,
    /// What the column of a table means: its key, and its heading.
    Column(&'static str, String),
    /// Code for another program, in place of the answer.
    Script,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MaxSeconds => f.write_str("`Options::max_seconds`"),
            Self::Resume => f.write_str("`resume`"),
            Self::Column(key, heading) => write!(f, "`Defaults::column({key:?}, {heading:?})`"),
            Self::Script => f.write_str("`LFunction::script`"),
        }
    }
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
        Self { kind, message: message.into().into(), scope: Scope::Step, remedy: None }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The setting that would get past it, if there is one.
    pub fn remedy(&self) -> Option<&Setting> {
        self.remedy.as_deref()
    }

    /// The same failure for a front end, which has its own `name` for each setting.
    #[must_use]
    pub fn worded(self, name: fn(&Setting) -> String) -> Self {
        Self { message: format!("{}{}", self.message, self.advice(name)).into(), remedy: None, ..self }
    }

    fn advice(&self, name: fn(&Setting) -> String) -> String {
        match self.remedy() {
            None => String::new(),
            Some(own @ Setting::MaxSeconds) => format!(". {} lifts the limit", name(own)),
            Some(own @ Setting::Resume) => {
                format!("; add {} to continue it, or name another file", name(own))
            }
            Some(own @ Setting::Column("ignore", _)) => format!(", say {}", name(own)),
            Some(own @ Setting::Column(_, heading)) => {
                format!("; say {}, or {}", name(own), name(&Setting::Column("ignore", heading.clone())))
            }
            Some(own @ Setting::Script) => format!(", or use {}", name(own)),
        }
    }

    /// The same with this remedy, unless it has one.
    pub(crate) fn advising(self, remedy: Setting) -> Self {
        Self { remedy: self.remedy.or(Some(Box::new(remedy))), ..self }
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
        Self { scope: Scope::Search, ..Self::limit(message) }.advising(Setting::MaxSeconds)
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
        Self { message: format!("{words}{}", self.message).into(), ..self }
    }

    pub(crate) fn internal(check: &str) -> Self {
        Self::new(ErrorKind::Internal, format!("self-check failed: {check}; please report this input"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.message, self.advice(Setting::to_string))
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
