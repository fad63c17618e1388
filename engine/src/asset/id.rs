//! Identity of loaded data.

use std::sync::atomic::{AtomicU64, Ordering};

/// Tells one mesh, texture or material from every other in the process, so that GPU copies can be cached by it.
///
/// A clone is a new identity, because whatever was cloned is about to be changed.
#[derive(Debug)]
pub struct Id(u64);

impl Id {
    /// The number, which is never 0 and never reused.
    pub fn get(&self) -> u64 {
        self.0
    }
}

impl Default for Id {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Id {
    fn clone(&self) -> Self {
        Self::default()
    }
}
