//! One change to the files of a project.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};
use ashlar_engine::asset::write_atomic;

use super::{TRASH, locate};

#[derive(Clone, Debug, PartialEq)]
pub enum FileEdit {
    /// A file or folder gets another path, and what refers to it follows. It is planned anew each time that it is
    /// done or undone, since the files that refer to it may have been edited in between.
    Relocate { from: String, to: String },
    /// A file or folder gets another path, and nothing else changes.
    Move { from: String, to: String },
    /// `None` stands for no file.
    Write { path: String, before: Option<Vec<u8>>, after: Option<Vec<u8>> },
}

impl FileEdit {
    pub fn inverse(&self) -> Self {
        match self.clone() {
            Self::Relocate { from, to } => Self::Relocate { from: to, to: from },
            Self::Move { from, to } => Self::Move { from: to, to: from },
            Self::Write { path, before, after } => Self::Write { path, before: after, after: before },
        }
    }

    fn apply(&self, root: &Path) -> Result<()> {
        match self {
            Self::Relocate { from, .. } => bail!("the move of {from} has not been planned"),
            Self::Move { from, to } => {
                let (source, target) = movable(root, from, to)?;
                let folder = target.parent().map_or(Ok(()), fs::create_dir_all);
                folder.and_then(|()| fs::rename(source, &target)).with_context(|| format!("{from} cannot be moved"))
            }
            Self::Write { path, before, after } => {
                let file = locate(root, path)?;
                ensure!(fs::read(&file).ok() == *before, "{path} has changed since, and was left as it is");
                match after {
                    Some(bytes) => Ok(write_atomic(file, bytes)?),
                    None => fs::remove_file(file).with_context(|| format!("{path} cannot be removed")),
                }
            }
        }
    }
}

/// Where a file or a folder is and where it would go, unless it is missing or something is in its way.
pub(super) fn movable(root: &Path, from: &str, to: &str) -> Result<(PathBuf, PathBuf)> {
    let (source, target) = (locate(root, from)?, locate(root, to)?);
    source.symlink_metadata().with_context(|| format!("{from} cannot be moved"))?;
    // Where case plays no part in names, a file that only changes its case is in its own way.
    let is_itself = from.eq_ignore_ascii_case(to) && source.canonicalize().ok() == target.canonicalize().ok();
    ensure!(target.symlink_metadata().is_err() || is_itself, "{to} already exists");
    Ok((source, target))
}

/// Makes all of the edits, or none.
pub fn apply(root: &Path, edits: &[FileEdit]) -> Result<()> {
    for (index, edit) in edits.iter().enumerate() {
        if let Err(error) = edit.apply(root) {
            for failure in edits[..index].iter().rev().filter_map(|done| done.inverse().apply(root).err()) {
                tracing::error!("a change could not be taken back: {failure:#}");
            }
            return Err(error);
        }
    }
    Ok(())
}

/// A path in the trash that nothing else will get, and that still tells where the file was.
pub fn place_in_trash(path: &str) -> String {
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    format!("{TRASH}/{seconds}-{:06x}/{path}", fastrand::u32(..1 << 24))
}
