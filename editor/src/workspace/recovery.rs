//! Keeping unsaved work safe from a crash, and from other programs that write the level.

use std::collections::HashMap;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use ashlar_engine::scene::Level;

use super::Workspace;
use crate::document::record_from_text;
use crate::files::journal::{Entry, Journal, Revision, Unsaved};
use crate::merge::Merge;

/// Each entry holds a whole file, so typing is written down at this pace and not at every key.
const TYPING_INTERVAL: Duration = Duration::from_secs(1);

/// The journal, and what it holds already.
#[derive(Default)]
pub struct Safekeeping {
    journal: Option<Journal>,
    /// The level whose edits it holds.
    level: Option<String>,
    /// Whether those have been merged into another version of it since.
    is_merged: bool,
    texts: HashMap<String, String>,
    texts_written: Option<Instant>,
    /// What could not be written yet.
    backlog: Vec<Entry>,
}

impl Workspace {
    /// Writes down what has been finished since the last call. Returns when to call again, if typing is waiting.
    pub fn keep_journal(&mut self) -> Option<Duration> {
        if !self.is_unsaved() {
            self.document.take_revisions();
            self.drop_journal();
            return None;
        }
        let kept = &mut self.safekeeping;
        let (count, level) = (kept.backlog.len(), self.document.level().path().to_owned());
        let entities = self.document.take_revisions();
        if !self.document.is_unsaved() {
            kept.backlog.extend(kept.level.take().map(|_| Entry::Settled));
        } else if !entities.is_empty() || kept.level.as_ref().is_some_and(|old| *old != level) {
            kept.level = Some(level.clone());
            kept.backlog.push(Entry::Edit { level, entities, afresh: std::mem::take(&mut kept.is_merged) });
        }
        let settled = kept.texts.extract_if(|path, _| self.texts.unsaved().all(|text| text.path != *path));
        kept.backlog.extend(settled.map(|(path, _)| Entry::Text { path, versions: None }));
        let mut wait = None;
        for text in self.texts.unsaved() {
            if kept.texts.get(&text.path) == Some(&text.text) {
                continue;
            }
            wait = kept.texts_written.and_then(|time| TYPING_INTERVAL.checked_sub(time.elapsed()));
            if wait.is_none() {
                kept.texts.insert(text.path.clone(), text.text.clone());
                let versions = Some((text.saved().to_owned(), text.text.clone()));
                kept.backlog.push(Entry::Text { path: text.path.clone(), versions });
            }
        }
        if kept.backlog.len() > count {
            kept.texts_written = kept.texts_written.filter(|_| wait.is_some()).or(Some(Instant::now()));
            if let (Err(error), 0) = (kept.write_backlog(&self.root), count) {
                tracing::warn!("unsaved work would not survive a crash: {error:#}");
            }
        }
        wait
    }

    /// For when the unsaved work has been saved, or given up on purpose.
    pub fn drop_journal(&mut self) {
        std::mem::take(&mut self.safekeeping).journal.into_iter().for_each(Journal::remove);
    }

    /// Writes down even the edit that is under way. Returns the file that holds the unsaved work, if there is any.
    pub fn rescue(&mut self) -> Result<Option<String>> {
        self.document.finish_step();
        self.safekeeping.texts_written = None;
        self.keep_journal();
        if !self.safekeeping.backlog.is_empty() && self.safekeeping.write_backlog(&self.root).is_err() {
            return self.save_copy().map(Some);
        }
        Ok(self.safekeeping.journal.as_ref().map(|journal| journal.path().display().to_string()))
    }

    /// Takes over the work in a journal that was left behind, and returns its conflicts with the level on disk.
    pub fn recover(&mut self, journal: &Path) -> Result<Vec<String>> {
        let unsaved = Unsaved::read(self.assets.files(), journal)
            .with_context(|| format!("{} cannot be read", journal.display()))?;
        unsaved.texts.into_iter().for_each(|(path, (saved, text))| self.texts.restore(path, saved, text));
        let mut conflicts = Vec::new();
        if let Some(path) = &unsaved.level {
            self.open_level(path).with_context(|| {
                format!(
                    "the edits of {path} wait in {} until it can be opened; other files are recovered",
                    journal.display()
                )
            })?;
            let (disk, revisions) = (self.document.level(), || unsaved.edits.iter().flatten());
            let (mut base, mut ours) = (disk.clone(), disk.clone());
            revisions().rev().for_each(|Revision { id, before, .. }| put(&mut base, disk, id, before.as_deref()));
            revisions().for_each(|Revision { id, after, .. }| put(&mut ours, disk, id, after.as_deref()));
            conflicts = self.merge_in("Recover", &base, &ours);
        }
        self.refresh();
        self.safekeeping.texts_written = None;
        self.keep_journal();
        if self.safekeeping.backlog.is_empty() {
            // In a project that is read-only it stays, and the work is recovered all the same.
            _ = std::fs::remove_file(journal).inspect_err(|error| tracing::warn!("{}: {error}", journal.display()));
        }
        Ok(conflicts)
    }

    /// Reloads the level, and makes the unsaved edits again on top of it. Returns the conflicts.
    pub fn merge_with_disk(&mut self) -> Result<Vec<String>> {
        let ours = self.document.level().clone();
        let (base, selection) = (self.file.level(ours.path())?, self.selection.clone());
        // The edits stay in the journal until the one entry that holds the merged ones replaces them.
        let held = self.safekeeping.level.take();
        let opened = self.open_level(ours.path());
        (self.safekeeping.level, self.safekeeping.is_merged) = (held, opened.is_ok());
        opened?;
        let conflicts = self.merge_in("Merge", &base, &ours);
        self.selection = self.document.topmost(&selection);
        Ok(conflicts)
    }

    /// It is one step, so undo gives what is on disk.
    fn merge_in(&mut self, label: &str, base: &Level, ours: &Level) -> Vec<String> {
        let merge = Merge::of(base, ours, self.document.level());
        self.document.adopt(label, merge.records());
        merge.conflicts()
    }
}

impl Safekeeping {
    /// The edits of the level that was open no longer count.
    pub(super) fn leave_level(&mut self) {
        if let Some((_, journal)) = self.level.take().zip(self.journal.as_mut()) {
            self.backlog.retain(|entry| !matches!(entry, Entry::Edit { .. }));
            self.backlog.extend(journal.add(&[Entry::Settled]).err().map(|_| Entry::Settled));
        }
    }

    /// Runs `work`, which moves a file, such that the next editor finishes the move if this one is killed.
    pub(super) fn moving(
        &mut self,
        root: &Path,
        from: &str,
        to: &str,
        work: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        self.backlog.push(Entry::Move { from: from.to_owned(), to: to.to_owned() });
        let result = self.write_backlog(root).with_context(|| format!("{from} was not moved")).and_then(|()| work());
        self.backlog.push(Entry::Moved(result.is_ok()));
        // It stays in the backlog, and without it the next editor finds nothing left to do.
        _ = self.write_backlog(root);
        result
    }

    fn write_backlog(&mut self, root: &Path) -> Result<()> {
        let journal = match &mut self.journal {
            Some(journal) => journal,
            none => none.insert(Journal::create(root)?),
        };
        journal.add(&self.backlog)?;
        self.backlog.clear();
        Ok(())
    }
}

/// An entity that `disk` has goes where it is there.
fn put(level: &mut Level, disk: &Level, id: &str, text: Option<&str>) {
    match text.and_then(record_from_text) {
        Some(record) => {
            let place = disk.place(record.id()).or(level.place(record.id())).unwrap_or_else(|| level.next_place());
            level.put(place, record);
        }
        None => level.remove(id),
    }
}
