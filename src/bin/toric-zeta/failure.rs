//! How the command ends when it has no answer.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use toric_zeta::{Error, ErrorKind, Setting};

pub type Outcome<T = ()> = Result<T, Failure>;

/// The exit status past a limit.
pub const LIMIT: u8 = 4;

#[derive(Debug)]
pub struct Failure {
    status: u8,
    /// `None` for a quiet end.
    message: Option<String>,
}

/// The exit status for an error kind, by its name.
pub fn status_of(kind: &str) -> u8 {
    let statuses = [(ErrorKind::Input, 2), (ErrorKind::Curve, 3), (ErrorKind::Limit, LIMIT)];
    statuses.iter().find(|pair| pair.0.name() == kind).map_or(1, |pair| pair.1)
}

/// The flag for one of the library's settings.
pub fn flag(setting: &Setting) -> String {
    match setting {
        Setting::MaxSeconds => "--max-time".into(),
        Setting::Resume => "--resume".into(),
        Setting::Column(key, heading) => format!("`--column {key}={heading}`"),
        Setting::Script => "--format gp".into(),
        other => other.to_string(),
    }
}

impl Failure {
    pub fn new(status: u8, message: String) -> Self {
        Self { status, message: Some(message) }
    }

    pub fn input(message: String) -> Self {
        Self::new(2, message)
    }

    pub fn limit(message: String) -> Self {
        Self::new(LIMIT, message)
    }

    /// A file that cannot be written.
    pub fn writing(path: &Path, error: &io::Error) -> Self {
        Self::new(1, format!("cannot write {}: {error}", path.display()))
    }

    pub fn report(self) -> ExitCode {
        if let Some(message) = self.message {
            // With standard error closed too, the status is all that can be said.
            let _ = writeln!(io::stderr(), "error: {message}");
        }
        self.status.into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(status_of(error.kind().name()), error.worded(flag).to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { status: 0, message: None },
            _ => Self::new(1, format!("cannot write the output: {error}")),
        }
    }
}
