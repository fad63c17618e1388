//! Finding the corpus. The engine's own tests include this file, since this crate depends on the engine.

use std::io::Write;
use std::path::{Path, PathBuf};

/// A file or folder of the corpus of public models, if that lies beside the checkout. If not, it says so.
pub fn corpus(path: &str) -> Option<PathBuf> {
    let place = Path::new("../shared/corpus").join(path);
    let package = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let found = Path::new(&package).join("..").join(&place).canonicalize().ok();
    if found.is_none() {
        let thread = std::thread::current();
        let test = thread.name().unwrap_or("a test");
        // The harness would swallow `eprintln` in a test that passes.
        _ = writeln!(std::io::stderr(), "SKIPPED: the corpus part of {test}, since {} is missing", place.display());
    }
    found
}
