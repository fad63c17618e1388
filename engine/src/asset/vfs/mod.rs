//! The virtual file system: a project folder, a pack or files in memory, behind one resolver.

mod folder;
mod memory;
pub(super) mod pack;
mod selection;
#[cfg(test)]
mod tests;

use std::{collections::BTreeSet, fmt, path::Path, sync::Arc, time::SystemTime};

use parking_lot::Mutex;
use percent_encoding::percent_decode_str;

use super::{Cause, Error, Result, baked, decode_text, path};
use crate::platform::console::Content;

/// What changes when a file does: its time and its size.
pub(super) type Stamp = (SystemTime, u64);

/// Where the files are. Every path given here is normalized and spelt exactly.
trait Source: Send + Sync {
    fn is_file(&self, path: &str) -> bool;
    /// The names in a folder, each with whether it is a folder itself.
    fn entries(&self, folder: &str) -> Vec<(String, bool)>;
    fn read(&self, path: &str) -> Result<Vec<u8>>;
    fn root(&self) -> Option<&Path> {
        None
    }
}

/// Read access to a project's files. Clones are cheap and share the files.
///
/// A path finds the same file in a folder and in a pack: `\` counts as `/`, `%20` as a space, and wrong letter
/// case is forgiven with a warning. No path, and no link, reaches a file outside the project.
///
/// ```
/// # use ashlar_engine::asset::Vfs;
/// let files = Vfs::memory([("scripts/a.lua", "return {}\r\n")]);
/// assert_eq!(files.read_text("scripts\\a.lua")?, "return {}\n");
/// # Ok::<(), ashlar_engine::asset::Error>(())
/// ```
#[derive(Clone)]
pub struct Vfs {
    source: Arc<dyn Source>,
    miscased: Arc<Mutex<BTreeSet<String>>>,
}

impl Vfs {
    /// The files under a folder.
    pub fn folder(root: impl AsRef<Path>) -> Result<Self> {
        folder::Folder::open(root.as_ref()).map(Self::new)
    }

    /// The files in a pack that [`export`](super::export) wrote. A damaged pack is refused.
    pub fn pack(path: impl AsRef<Path>) -> Result<Self> {
        pack::Pack::open(path.as_ref()).map(Self::new)
    }

    /// Like [`Vfs::pack`], for a pack that is no file. `name` stands for it in errors.
    pub fn pack_from(name: &str, content: Arc<dyn Content>) -> Result<Self> {
        pack::Pack::new(name, content).map(Self::new)
    }

    /// Files held in memory, as pairs of path and content.
    pub fn memory(files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>) -> Self {
        Self::new(memory::Memory(files.into_iter().map(|(path, bytes)| (path.into(), bytes.into())).collect()))
    }

    fn new(source: impl Source + 'static) -> Self {
        Self { source: Arc::new(source), miscased: Arc::default() }
    }

    /// The same files, but for those that are not among the exact `paths`.
    pub(super) fn only(&self, paths: Vec<String>) -> Self {
        let paths = paths.into_iter().map(|path| (path, ())).collect();
        Self::new(selection::Selection { whole: self.source.clone(), paths })
    }

    /// The folder on disk, unless the files are packed or in memory.
    pub fn root(&self) -> Option<&Path> {
        self.source.root()
    }

    /// The exact path of the file that `path` means.
    pub fn resolve(&self, path: &str) -> Result<String> {
        let written = path::normalize(path)?;
        if self.source.is_file(&written) {
            return Ok(written);
        }
        let decoded = path::normalize(&percent_decode_str(&written).decode_utf8_lossy())?;
        if self.source.is_file(&decoded) {
            return Ok(decoded);
        }
        let found = [&written, &decoded].into_iter().find_map(|path| self.spell(path, false));
        let found = found.ok_or_else(|| Error::new(path, Cause::NotFound))?;
        if self.miscased.lock().insert(written) {
            tracing::warn!("{path}: the letter case differs from the file's, which is {found}");
        }
        Ok(found)
    }

    /// Whether `path` means a file.
    pub fn exists(&self, path: &str) -> bool {
        self.resolve(path).is_ok()
    }

    /// The content of a file.
    pub fn read(&self, path: &str) -> Result<Vec<u8>> {
        let bytes = self.source.read(&self.resolve(path)?)?;
        if bytes.starts_with(b"version https://git-lfs.github.com/spec/") {
            return Err(Error::invalid(path, "this is a Git LFS pointer, not the file itself; run `git lfs pull`"));
        }
        if bytes == baked::REPLACED {
            let cause = "the pack has only its baked form; add it to `exact` in ashlar.toml to pack the file itself";
            return Err(Error::invalid(path, cause));
        }
        Ok(bytes)
    }

    /// The load-ready form that an export made of a file. One that lies in a project's folder is never believed.
    pub(crate) fn baked(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let baked = self.root().is_none().then(|| self.resolve(path).ok()).flatten().map(|path| baked::path(&path));
        baked.filter(|baked| self.source.is_file(baked)).map(|baked| self.source.read(&baked)).transpose()
    }

    /// The content of the file at an exact path, whatever it is.
    pub(super) fn read_exactly(&self, path: &str) -> Result<Vec<u8>> {
        self.source.read(path)
    }

    /// The content of a text file, cleaned by [`decode_text`].
    pub fn read_text(&self, path: &str) -> Result<String> {
        decode_text(path, self.read(path)?)
    }

    /// The paths of all files under a folder (`""` for the whole project), sorted. Files and folders whose names
    /// begin with a dot are left out.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let start = path::normalize(folder).ok().and_then(|folder| self.spell(&folder, true));
        let (mut files, mut folders) = (Vec::new(), Vec::from_iter(start));
        while let Some(folder) = folders.pop() {
            for (name, is_folder) in self.source.entries(&folder) {
                if !name.starts_with('.') {
                    if is_folder { &mut folders } else { &mut files }.push(child(&folder, &name));
                }
            }
        }
        files.sort_unstable();
        files
    }

    /// The state of a file on disk, if it is there.
    pub(super) fn stamp(&self, path: &str) -> Option<Stamp> {
        let file = self.root()?.join(self.resolve(path).ok()?).metadata().ok()?;
        Some((file.modified().ok()?, file.len()))
    }

    /// Finds a file or a folder whatever its letter case. Of several, the exact one wins, and then the first in order.
    fn spell(&self, path: &str, folder: bool) -> Option<String> {
        let mut found = String::new();
        let mut parts = path.split_terminator('/').peekable();
        while let Some(part) = parts.next() {
            let (lower, want_folder) = (part.to_lowercase(), folder || parts.peek().is_some());
            let entries = self.source.entries(&found).into_iter();
            let (name, _) = entries
                .filter(|(name, is_folder)| *is_folder == want_folder && name.to_lowercase() == lower)
                .min_by_key(|(name, _)| (name != part, name.clone()))?;
            found = child(&found, &name);
        }
        (folder || !found.is_empty()).then_some(found)
    }
}

/// No files at all.
impl Default for Vfs {
    fn default() -> Self {
        Self::new(memory::Memory(Default::default()))
    }
}

impl fmt::Debug for Vfs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Vfs").field("root", &self.root()).finish_non_exhaustive()
    }
}

fn child(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}
