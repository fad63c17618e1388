//! Errors that every back end that draws words in the same way.

use super::{Error, Result};

impl Error {
    /// Fails if validation has found anything.
    pub(super) fn from_findings(findings: &[String]) -> Result<()> {
        match findings {
            [] => Ok(()),
            [only] => Err(Self::Validation(only.clone())),
            [first, rest @ ..] => Err(Self::Validation(format!("{first} (and {} more)", rest.len()))),
        }
    }
}
