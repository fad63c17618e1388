//! Unsaved work, written down as it is done so that it outlives the editor.
//!
//! A journal is lines of JSON that are only ever added, so an edit costs the same in any level, and a kill can cut
//! only the last. Its editor holds a lock on it, which tells one in use from one that was left behind.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::locate;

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
    },
    /// The edits so far were saved or given up.
    Settled,
    /// A file in the text editor, as it was saved and as it is; `None` once it has no unsaved edits.
    Text {
        path: String,
        versions: Option<(String, String)>,
    },
}

pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    pub fn create(root: &Path) -> Result<Self> {
        let folder = locate(root, FOLDER)?;
        let path = folder.join(format!("{:016x}.jsonl", fastrand::u64(..)));
        let file = fs::create_dir_all(folder).and_then(|()| File::create_new(&path));
        let mut journal = Self { file: file.with_context(|| path.display().to_string())?, path };
        // Some network drives have no locks, and a journal is worth having there too.
        _ = journal.file.try_lock();
        journal.add(&Entry::Format(FORMAT))?;
        Ok(journal)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn add(&mut self, entry: &Entry) -> Result<()> {
        // The break comes first, so that a line which a full disk cut short does not spoil the next.
        let line = format!("\n{}", serde_json::to_string(entry)?);
        self.file.write_all(line.as_bytes()).with_context(|| self.path.display().to_string())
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
}

impl Unsaved {
    /// `None` if the journal is in use, or from a newer editor.
    pub fn read(journal: &Path) -> Option<Self> {
        let file = File::open(journal).ok()?;
        let start = Instant::now();
        while matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)) {
            std::thread::sleep(DYING_TIME.checked_sub(start.elapsed())?.min(DYING_TIME / 50));
        }
        let (bytes, mut unsaved) = (fs::read(journal).ok()?, Self::default());
        for entry in bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok()) {
            match entry {
                Entry::Format(FORMAT) => {}
                Entry::Format(_) => return None,
                Entry::Edit { level, entities } => {
                    unsaved.level = Some(level);
                    unsaved.edits.push(entities);
                }
                Entry::Settled => (unsaved.level, unsaved.edits) = (None, Vec::new()),
                Entry::Text { path, versions: Some(versions) } => _ = unsaved.texts.insert(path, versions),
                Entry::Text { path, versions: None } => _ = unsaved.texts.remove(&path),
            }
        }
        Some(unsaved)
    }

    /// The files that it is about.
    pub fn paths(&self) -> Vec<&str> {
        self.level.iter().chain(self.texts.keys()).map(String::as_str).collect()
    }
}

/// The newest journal that an editor left behind with work in it.
pub fn left_behind(root: &Path) -> Option<(PathBuf, Unsaved)> {
    let entries = fs::read_dir(locate(root, FOLDER).ok()?).ok()?.flatten();
    let mut journals: Vec<_> = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file())).collect();
    journals.sort_by_cached_key(|entry| entry.metadata().and_then(|facts| facts.modified()).ok());
    let read = |entry: fs::DirEntry| Some((entry.path(), Unsaved::read(&entry.path())?));
    journals.into_iter().rev().filter_map(read).find(|(_, unsaved)| !unsaved.paths().is_empty())
}
