//! The level that is being edited, with its history.
//!
//! The [`Level`] is the truth. Every edit replaces whole records and is undone by putting the old ones back, so it
//! costs the same however large the level is, and undoing everything gives the file's own bytes.

mod edits;
mod file;
mod history;
mod outline;
mod outside;
mod overrides;
mod shown;
mod siblings;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ashlar_engine::scene::{Level, Place, Record};

pub use file::LevelFile;
use history::{Change, History};
pub use outline::Outline;
pub use outside::record_from_text;
use shown::Shown;

/// The id of an entity in the level.
pub type Id = Arc<str>;

pub struct Document {
    level: Level,
    shown: Shown,
    history: History,
    /// What edits have replaced since [`Document::take_revisions`].
    replaced: Vec<(Id, Option<Record>)>,
}

impl Document {
    pub fn new(level: Level) -> Self {
        Self { shown: Shown::new(&level, None), level, history: History::default(), replaced: Vec::new() }
    }

    pub fn level(&self) -> &Level {
        &self.level
    }

    pub fn is_unsaved(&self) -> bool {
        self.history.is_unsaved()
    }

    pub fn undo_label(&self) -> Option<&str> {
        self.history.undo_label()
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.history.redo_label()
    }

    /// Ends the step of the history that edits are going into. Call it when a click, a drag or typing is over.
    pub fn finish_step(&mut self) {
        self.history.finish_step();
    }

    /// Takes back the last step, and returns the entities that it touched.
    pub fn undo(&mut self) -> Vec<Id> {
        let changes = self.history.undo();
        changes.iter().rev().for_each(|change| self.store(&change.id, change.before.clone()));
        changes.into_iter().map(|change| change.id).collect()
    }

    /// Does the last undone step again, and returns the entities that it touched.
    pub fn redo(&mut self) -> Vec<Id> {
        let changes = self.history.redo();
        changes.iter().for_each(|change| self.store(&change.id, change.after.clone()));
        changes.into_iter().map(|change| change.id).collect()
    }

    /// The one way in which an edit reaches the level: `record` replaces the entity `id`, or `None` removes it.
    fn change(&mut self, label: &str, id: &Id, record: Option<Record>) {
        let before = self.entry(id);
        if before.as_ref().map(|(_, record)| record.text()) == record.as_ref().map(Record::text) {
            return;
        }
        let after = record.map(|record| (before.as_ref().map_or_else(|| self.level.next_place(), |old| old.0), record));
        self.store(id, after.clone());
        self.history.record(label, Change { id: id.clone(), before, after });
    }

    fn entry(&self, id: &str) -> Option<(Place, Record)> {
        self.level.place(id).zip(self.level.get(id).cloned())
    }

    fn store(&mut self, id: &Id, entry: Option<(Place, Record)>) {
        self.replaced.push((id.clone(), self.level.get(id).cloned()));
        self.shown.store(id, entry.clone());
        match entry {
            Some((place, record)) => self.level.put(place, record),
            None => self.level.remove(id),
        }
    }
}
