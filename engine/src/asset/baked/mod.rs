//! The load-ready forms that a pack holds in a hidden folder, each under the path of the file that it was made of.

mod bytes;
mod consistent;
pub(super) mod model;
pub(super) mod texture;
mod value;

use super::Error;
pub(crate) use bytes::{from_bytes, to_bytes};

/// What a pack holds in place of a file of which it needs only the baked form.
pub(super) const REPLACED: &[u8] = b"\0baked\0";

/// Where a pack keeps the baked form of the file at `path`. Hidden files are never packed, so nothing else is there.
pub(super) fn path(path: &str) -> String {
    format!(".baked/{path}")
}

/// The error for a baked form that cannot be read.
pub(crate) fn damaged(path: &str) -> Error {
    Error::invalid(path, "its form in the pack is damaged, or from another version of Ashlar; export the game again")
}
