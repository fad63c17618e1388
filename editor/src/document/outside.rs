//! What reaches a document from outside the level, and what leaves it: file edits, renamings, merges, the journal.

use std::collections::HashSet;

use ashlar_engine::scene::{Level, Record};

use super::{Document, Id};
use crate::files::FileEdit;
use crate::files::journal::Revision;
use crate::files::references::Renaming;

/// The entity that these lines spell, with their layout and comments.
pub fn record_from_text(text: &str) -> Option<Record> {
    Level::parse("", &format!("format = 1\n{text}")).ok()?.records().next().cloned()
}

impl Document {
    /// Adds an edit that has been made to a file to the step that is open.
    pub fn record_file(&mut self, label: &str, edit: FileEdit) {
        self.history.record_file(label, edit);
    }

    /// What the next undo, or the next redo, must do to files.
    pub fn file_edits(&self, back: bool) -> Vec<FileEdit> {
        self.history.file_edits(back)
    }

    /// The entities that finished edits have changed since the last call.
    pub fn take_revisions(&mut self) -> Vec<Revision> {
        if self.history.is_open() {
            return Vec::new();
        }
        let (mut seen, text) = (HashSet::new(), |record: &Record| record.text().to_owned());
        let firsts = self.replaced.drain(..).filter(|(id, _)| seen.insert(id.clone()));
        let revision = |(id, before): (Id, Option<Record>)| Revision {
            before: before.as_ref().map(text),
            after: self.level.get(&id).map(text),
            id: id.to_string(),
        };
        firsts.map(revision).collect()
    }

    /// Makes these entities what they are given as, in one step.
    pub fn adopt<'a>(&mut self, label: &str, records: impl Iterator<Item = (&'a Id, Option<&'a Record>)>) {
        records.for_each(|(id, record)| self.change(label, id, record.cloned()));
        self.finish_step();
    }

    /// Rewrites references as an edit.
    pub fn relink(&mut self, label: &str, renaming: Renaming<'_>) {
        self.rewritten(renaming).into_iter().for_each(|record| self.change(label, &record.id().clone(), Some(record)));
    }

    /// Rewrites references as they were rewritten on disk, which leaves the level as saved as it was.
    pub fn follow_renaming(&mut self, renaming: Renaming<'_>) {
        for record in self.rewritten(renaming) {
            let id = record.id().clone();
            self.store(&id, self.level.place(&id).map(|place| (place, record)));
        }
        if let Some(path) = renaming.path(self.level.path()) {
            self.level.set_path(&path);
            self.shown.level.set_path(&path);
        }
    }

    fn rewritten(&self, renaming: Renaming<'_>) -> Vec<Record> {
        let rewrite = |record: &Record| record_from_text(&renaming.in_text(self.level.path(), record.text())?);
        self.level.records().filter_map(rewrite).collect()
    }
}
