//! What can go wrong with a file.

use std::{fmt, io};

/// The result of reading or importing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Inside an importer: a cause that does not name its file yet.
pub(super) type Checked<T> = Result<T, String>;

/// A fault in a file. It prints as `path: cause`, or as `path:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{path}{}: {cause}", .line.map(|line| format!(":{line}")).unwrap_or_default())]
pub struct Error {
    /// The file at fault.
    pub path: String,
    /// The line at fault, counted from 1, where one is known.
    pub line: Option<usize>,
    /// What is wrong with it.
    pub cause: Cause,
}

/// What is wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// There is no such file.
    #[error("no such file")]
    NotFound,
    /// The path, or a link on it, leads out of the project.
    #[error("the path leaves the project; copy the file into it and use a relative path")]
    Outside,
    /// The system could not read or write the file.
    #[error("{0}")]
    Io(String),
    /// The content is broken, unsupported or past a limit.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    /// An error with the given cause.
    pub fn new(path: impl fmt::Display, cause: Cause) -> Self {
        Self { path: path.to_string(), line: None, cause }
    }

    /// An error in the content of a file.
    pub fn invalid(path: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(path, Cause::Invalid(cause.to_string()))
    }

    /// An error in one line of a text file.
    pub fn at(path: impl fmt::Display, line: usize, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::invalid(path, cause) }
    }

    /// An error that the system reported.
    pub fn io(path: impl fmt::Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new(path, Cause::NotFound),
            _ => Self::new(path, Cause::Io(error.to_string())),
        }
    }
}
