//! Ties a panic to the job in which it happened.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::profile::Name;

/// A job panicked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("job '{job}' panicked: {message}")]
#[non_exhaustive]
pub struct Panic {
    /// The innermost job that was running.
    pub job: Name,
    /// The panic's own message.
    pub message: String,
}

impl Panic {
    /// Passes the panic on to the enclosing job, which reports it under this job's name.
    pub(crate) fn resume(self) -> ! {
        resume_unwind(Box::new(self))
    }

    pub(super) fn catch<R>(job: Name, work: impl FnOnce() -> R) -> Result<R, Self> {
        catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Self>() {
            Ok(inner) => *inner,
            Err(payload) => {
                let text = payload.downcast_ref::<String>().map(String::as_str);
                let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
                Self { job, message: text.unwrap_or("no message").to_owned() }
            }
        })
    }
}
