//! Writing a file of a project.

use std::{fs, path::Path};

use super::{Error, Result};
use crate::platform::replace_file;

/// Writes `bytes` beside `path`, syncs them, and renames them into place. Missing folders are created, and an
/// existing file keeps its permissions. One that is read-only is refused.
pub fn write_atomic(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    let path = path.as_ref();
    // A rename would pass over the mark, by which version control often says that a file is not checked out.
    if fs::metadata(path).is_ok_and(|old| old.is_file() && old.permissions().readonly()) {
        return Err(Error::invalid(path.display(), "the file is read-only"));
    }
    replace_file(path, bytes.as_ref()).map_err(|error| Error::io(path.display(), &error))
}
