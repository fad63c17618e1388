//! Unsaved work, written down as it is done so that it outlives the editor.
//!
//! A journal is lines of JSON that are only ever added, so an edit costs the same in any level, and a kill can cut
//! only the last. Its editor holds a lock on it, which tells one in use from one that was left behind.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use ashlar_engine::asset::Vfs;
use serde::{Deserialize, Serialize};

use super::references::Renaming;
use super::{apply, is_hidden, locate, relocate};

const FORMAT: u32 = 1;
const FOLDER: &str = ".ashlar/journal";
/// An editor that was killed a moment ago still holds its lock while its memory is given back.
const DYING_TIME: Duration = Duration::from_secs(1);

/// The lines of one entity before and after an edit; `None` where it did not exist.
#[derive(Clone, Serialize, Deserialize)]
pub struct Revision {
    pub id: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Entry {
    Format(u32),
    Edit {
        level: String,
        entities: Vec<Revision>,
        /// Whether it takes the place of the edits so far, as the result of a merge does.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        afresh: bool,
    },
    /// The edits so far were saved or given up.
    Settled,
    /// A file in the text editor, as it was saved and as it is; `None` once it has no unsaved edits.
    Text {
        path: String,
        versions: Option<(String, String)>,
    },
    /// A file or a folder is about to be renamed, which takes many writes.
    Move {
        from: String,
        to: String,
    },
    /// That move is over: it was done, or else taken back.
    Moved(bool),
}

pub struct Journal {
    path: PathBuf,
    file: File,
}

/// Where a project's journals are: within it, or with the user's data if nothing can be written there.
fn folders(root: &Path) -> impl Iterator<Item = PathBuf> {
    let parts = root.components().filter(|part| matches!(part, Component::Prefix(_) | Component::Normal(_)));
    let own: PathBuf = parts.map(|part| part.as_os_str().to_string_lossy().replace([':', '?', '\\'], "")).collect();
    let spare = crate::preferences::user_folders().map(|folders| folders.data_dir().join("journals").join(own));
    locate(root, FOLDER).into_iter().chain(spare)
}

impl Journal {
    pub fn create(root: &Path) -> Result<Self> {
        let mut attempts = folders(root).map(|folder| Self::create_in(&folder));
        let first = attempts.next().context("there is no folder for a journal")?;
        first.or_else(|error| attempts.flatten().next().ok_or(error))
    }

    fn create_in(folder: &Path) -> Result<Self> {
        let path = folder.join(format!("{:016x}.jsonl", fastrand::u64(..)));
        let file = fs::create_dir_all(folder).and_then(|()| File::create_new(&path));
        let mut journal = Self { file: file.with_context(|| path.display().to_string())?, path };
        // Some network drives have no locks, and a journal is worth having there too.
        _ = journal.file.try_lock();
        if let Err(error) = journal.add(&[Entry::Format(FORMAT)]) {
            journal.remove();
            return Err(error);
        }
        // Not every system can sync a folder.
        _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(journal)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Returns once the entries are on the disk. After a failure, they may all be added again.
    pub fn add(&mut self, entries: &[Entry]) -> Result<()> {
        // The break comes first, so that a line which a full disk cut short does not spoil the next.
        let line = |entry| serde_json::to_string(entry).map(|line| format!("\n{line}"));
        let lines = entries.iter().map(line).collect::<Result<String, _>>()?;
        let written = self.file.write_all(lines.as_bytes()).and_then(|()| self.file.sync_data());
        written.with_context(|| self.path.display().to_string())
    }

    pub fn remove(self) {
        drop(self.file);
        _ = fs::remove_file(self.path);
    }
}

/// The unsaved work in a journal.
#[derive(Default)]
pub struct Unsaved {
    pub level: Option<String>,
    pub edits: Vec<Vec<Revision>>,
    pub texts: BTreeMap<String, (String, String)>,
    /// A move that was begun and is not over.
    moving: Option<(String, String)>,
}

impl Unsaved {
    /// `None` if the journal is in use, or from a newer editor.
    pub fn read(files: &Vfs, journal: &Path) -> Option<Self> {
        let file = File::open(journal).ok()?;
        let start = Instant::now();
        while matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)) {
            std::thread::sleep(DYING_TIME.checked_sub(start.elapsed())?.min(DYING_TIME / 50));
        }
        Self::parse(files, &fs::read(journal).ok()?)
    }

    fn parse(files: &Vfs, bytes: &[u8]) -> Option<Self> {
        let mut unsaved = Self::default();
        for entry in bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok()) {
            match entry {
                Entry::Format(FORMAT) => {}
                Entry::Format(_) => return None,
                // A journal can come with someone else's project, and must not get to write git's settings.
                Entry::Edit { level: path, .. } | Entry::Text { path, .. } if is_hidden(&path) => {}
                Entry::Edit { level, entities, afresh } => {
                    if afresh {
                        unsaved.edits.clear();
                    }
                    unsaved.level = Some(level);
                    unsaved.edits.push(entities);
                }
                Entry::Settled => (unsaved.level, unsaved.edits) = (None, Vec::new()),
                Entry::Text { path, versions: Some(versions) } => _ = unsaved.texts.insert(path, versions),
                Entry::Text { path, versions: None } => _ = unsaved.texts.remove(&path),
                Entry::Move { from, to } => unsaved.moving = Some((from, to)),
                Entry::Moved(is_done) => {
                    if let Some((from, to)) = unsaved.moving.take().filter(|_| is_done) {
                        unsaved.follow(Renaming { from: &from, to: &to, files });
                    }
                }
            }
        }
        Some(unsaved)
    }

    /// Makes the work read as if it had been done after the renaming.
    fn follow(&mut self, renaming: Renaming<'_>) {
        let rewrite = |path: &str, text: &mut String| renaming.in_text(path, text).map(|new| *text = new);
        if let Some(level) = &mut self.level {
            for Revision { before, after, .. } in self.edits.iter_mut().flatten() {
                before.iter_mut().chain(after).for_each(|text| _ = rewrite(level, text));
            }
            *level = renaming.path(level).unwrap_or_else(|| level.clone());
        }
        for (path, (mut saved, mut text)) in std::mem::take(&mut self.texts) {
            rewrite(&path, &mut saved);
            rewrite(&path, &mut text);
            self.texts.insert(renaming.path(&path).unwrap_or(path), (saved, text));
        }
    }

    /// The files that it is about.
    pub fn paths(&self) -> Vec<&str> {
        self.level.iter().chain(self.texts.keys()).map(String::as_str).collect()
    }
}

/// The journals of a project, the newest first.
fn all(files: &Vfs) -> impl Iterator<Item = PathBuf> {
    let entries = files.root().into_iter().flat_map(folders).filter_map(|folder| fs::read_dir(folder).ok());
    let is_file = |entry: &fs::DirEntry| entry.file_type().is_ok_and(|kind| kind.is_file());
    let mut journals: Vec<_> = entries.flatten().flatten().filter(is_file).collect();
    journals.sort_by_cached_key(|entry| entry.metadata().and_then(|facts| facts.modified()).ok());
    journals.into_iter().rev().map(|entry| entry.path())
}

/// The newest journal that an editor left behind with work in it.
pub fn left_behind(files: &Vfs) -> Option<(PathBuf, Unsaved)> {
    let read = |journal: PathBuf| Unsaved::read(files, &journal).map(|unsaved| (journal, unsaved));
    all(files).filter_map(read).find(|(_, unsaved)| !unsaved.paths().is_empty())
}

/// Finishes each move in the middle of which an editor ended, so that no reference is left dangling.
pub fn finish_moves(root: &Path, files: &Vfs) {
    // Looking first saves the wait for a journal that is in use.
    let may_be_moving = |journal: &PathBuf| {
        let unsaved = fs::read(journal).ok().and_then(|bytes| Unsaved::parse(files, &bytes));
        unsaved.is_some_and(|unsaved| unsaved.moving.is_some())
    };
    for path in all(files).filter(may_be_moving) {
        let Some(unsaved) = Unsaved::read(files, &path) else { continue };
        let Some((from, to)) = &unsaved.moving else { continue };
        let finish = || -> Result<()> {
            let mut journal = Journal { file: File::options().append(true).open(&path)?, path: path.clone() };
            if locate(root, from)?.symlink_metadata().is_ok() {
                apply(root, &relocate::plan(Renaming { from, to, files })?)?;
                tracing::warn!("the editor ended while it moved {from} to {to}; the move is now finished");
            }
            journal.add(&[Entry::Moved(true)])?;
            if unsaved.paths().is_empty() {
                journal.remove();
            }
            Ok(())
        };
        if let Err(error) = finish() {
            tracing::error!("the editor ended while it moved {from} to {to}, and that cannot be finished: {error:#}");
        }
    }
}
