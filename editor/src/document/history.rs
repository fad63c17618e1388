//! Undo and redo.

use std::collections::HashMap;

use ashlar_engine::scene::{Place, Record};

use super::Id;
use crate::files::FileEdit;

/// One entity before and after an edit; `None` where it did not exist.
#[derive(Clone)]
pub(super) struct Change {
    pub id: Id,
    pub before: Option<(Place, Record)>,
    pub after: Option<(Place, Record)>,
}

struct Step {
    label: String,
    changes: Vec<Change>,
    /// What it did to the project's files, which is on disk at once.
    files: Vec<FileEdit>,
    /// Tells the level after this step from every other, so that the saved one is known again when undo returns to it.
    serial: u64,
}

#[derive(Default)]
pub(super) struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
    /// While the last step still takes changes: where in it each entity's change is.
    open: Option<HashMap<Id, usize>>,
    serials: u64,
    saved: u64,
}

impl History {
    pub fn record(&mut self, label: &str, change: Change) {
        self.serials += 1;
        let serial = self.serials;
        let (step, open) = self.open_step(label);
        step.serial = serial;
        match open.get(&change.id) {
            Some(&index) => step.changes[index].after = change.after,
            None => {
                open.insert(change.id.clone(), step.changes.len());
                step.changes.push(change);
            }
        }
    }

    pub fn record_file(&mut self, label: &str, edit: FileEdit) {
        let files = &mut self.open_step(label).0.files;
        match (files.last_mut(), edit) {
            (Some(FileEdit::Write { path, after, .. }), FileEdit::Write { path: same, after: new, .. })
                if *path == same =>
            {
                *after = new;
            }
            (_, edit) => files.push(edit),
        }
    }

    fn open_step(&mut self, label: &str) -> (&mut Step, &mut HashMap<Id, usize>) {
        self.undone.clear();
        if !self.is_open() {
            self.done.push(Step {
                label: label.to_owned(),
                changes: Vec::new(),
                files: Vec::new(),
                serial: self.serial(),
            });
        }
        (self.done.last_mut().expect("a step is open"), self.open.get_or_insert_default())
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn finish_step(&mut self) {
        self.open = None;
    }

    pub fn file_edits(&self, back: bool) -> Vec<FileEdit> {
        match back {
            true => self.done.last().iter().flat_map(|step| &step.files).rev().map(FileEdit::inverse).collect(),
            false => self.undone.last().map(|step| step.files.clone()).unwrap_or_default(),
        }
    }

    pub fn undo(&mut self) -> Vec<Change> {
        self.finish_step();
        shift(&mut self.done, &mut self.undone)
    }

    pub fn redo(&mut self) -> Vec<Change> {
        self.finish_step();
        shift(&mut self.undone, &mut self.done)
    }

    pub fn undo_label(&self) -> Option<&str> {
        self.done.last().map(|step| step.label.as_str())
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.undone.last().map(|step| step.label.as_str())
    }

    pub fn mark_saved(&mut self) {
        self.finish_step();
        self.saved = self.serial();
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved != self.serial()
    }

    fn serial(&self) -> u64 {
        self.done.last().map_or(0, |step| step.serial)
    }
}

fn shift(from: &mut Vec<Step>, to: &mut Vec<Step>) -> Vec<Change> {
    let Some(step) = from.pop() else { return Vec::new() };
    let changes = step.changes.clone();
    to.push(step);
    changes
}
