//! The file behind a document.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ashlar_engine::asset::limits::FILE_BYTES;
use ashlar_engine::asset::{decode_text, write_atomic};
use ashlar_engine::scene::Level;

use super::Document;
use crate::files::is_within;
use crate::files::references::Renaming;

/// A level file, and what it held when it was last read or written.
pub struct LevelFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl LevelFile {
    /// Reads the level at `path`, which `name` stands for in messages.
    pub fn open(path: &Path, name: &str) -> Result<(Self, Document)> {
        let size = fs::metadata(path).with_context(|| format!("{name} cannot be read"))?.len();
        ensure!(size <= FILE_BYTES, "{name} is over the limit of {} MiB", FILE_BYTES >> 20);
        let bytes = fs::read(path).with_context(|| format!("{name} cannot be read"))?;
        let level = Level::parse(name, &level_text(name, &bytes)?)?;
        Ok((Self { path: path.to_owned(), bytes }, Document::new(level)))
    }

    /// The level as it was last read or written.
    pub fn level(&self, name: &str) -> Result<Level> {
        Ok(Level::parse(name, &level_text(name, &self.bytes)?)?)
    }

    /// Takes note of what a renaming has done to the file, which is now at `path` in the project.
    pub fn follow_renaming(&mut self, root: &Path, path: &str, renaming: Renaming<'_>) {
        if is_within(path, renaming.to) {
            self.path = root.join(path);
        }
        if let Some(bytes) = renaming.in_bytes(path, &self.bytes) {
            self.bytes = bytes;
        }
    }

    /// Whether another program has written something else there since.
    pub fn changed_on_disk(&self) -> bool {
        fs::read(&self.path).is_ok_and(|bytes| bytes != self.bytes)
    }

    /// Replaces the file in one step. On failure the old file is whole and the document stays unsaved.
    pub fn save(&mut self, document: &mut Document) -> Result<()> {
        let text = document.level.to_text();
        // An unedited level keeps its encoding too.
        let unedited = level_text(document.level.path(), &self.bytes).is_ok_and(|old| old == text);
        let bytes = if unedited { self.bytes.clone() } else { text.into_bytes() };
        write_atomic(&self.path, &bytes)?;
        self.bytes = bytes;
        document.history.mark_saved();
        Ok(())
    }
}

/// The text of a level. UTF-8 is left as it is, with its byte-order mark and CRLF, so that it can be saved the same.
fn level_text(name: &str, bytes: &[u8]) -> Result<String> {
    let clean = decode_text(name, bytes.to_vec())?;
    let same = |raw: &&str| raw.trim_start_matches('\u{feff}').replace("\r\n", "\n") == clean;
    Ok(std::str::from_utf8(bytes).ok().filter(same).map(str::to_owned).unwrap_or(clean))
}
