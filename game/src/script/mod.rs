//! The Lua host: the sandbox, the bindings, and running each entity's script.
//!
//! [`Session`](crate::Session) runs scripts. What is public here serves tools, and runs none.

mod api;
mod convert;
mod directory;
mod field_check;
mod fields;
mod host;
mod spans;
mod state;
mod tasks;
mod tokens;
mod vm;

use std::fmt;

pub use api::reference::{completion_files, component_reference, manual};
pub use field_check::FieldCheck;
pub use fields::{Field, declared_fields};
pub(crate) use host::Host;
pub(crate) use state::State;

/// A fault in a script. It displays as `file:line: message`, followed by the traceback.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The file's path in the project.
    pub file: String,
    /// The line, counted from 1, where one is known.
    pub line: Option<usize>,
    /// The cause.
    pub message: String,
    /// The name or id of the entity whose script was running.
    pub entity: Option<String>,
    /// The calls that led to it, one on each line, innermost first.
    pub traceback: String,
}

impl Error {
    pub(crate) fn new(file: &str, line: Option<usize>, message: &str) -> Self {
        Self { file: file.to_owned(), line, message: message.to_owned(), entity: None, traceback: String::new() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))?;
        write!(f, ": {}", self.message)?;
        self.entity.as_ref().map_or(Ok(()), |entity| write!(f, " (entity `{entity}`)"))?;
        if self.traceback.is_empty() { Ok(()) } else { write!(f, "\n{}", self.traceback) }
    }
}

impl std::error::Error for Error {}

/// Something that a running game has to say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// A line from `print`.
    Print(String),
    /// A script failed and was stopped, or could not be reloaded.
    Error(Error),
}

/// Compiles `text` without running any of it. `path` names it in the error.
pub fn check_syntax(path: &str, text: &str) -> Result<(), Error> {
    let lua = mlua::Lua::new_with(mlua::StdLib::NONE, Default::default());
    vm::compile(&lua.map_err(|error| Error::new(path, None, &error.to_string()))?, path, text).map(drop)
}
