//! Undo and redo.

use std::collections::HashMap;

use ashlar_engine::scene::{Place, Record};

use super::Id;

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
    /// Tells this step from every other, so that the saved state is known again when undo returns to it.
    serial: u64,
}

#[derive(Default)]
pub(super) struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
    /// While the last step still takes changes: where in it each entity's change is.
    open: HashMap<Id, usize>,
    serials: u64,
    saved: Option<u64>,
}

impl History {
    pub fn record(&mut self, label: &str, change: Change) {
        self.undone.clear();
        if self.open.is_empty() {
            self.serials += 1;
            self.done.push(Step { label: label.to_owned(), changes: Vec::new(), serial: self.serials });
        }
        let changes = &mut self.done.last_mut().expect("a step is open").changes;
        match self.open.get(&change.id) {
            Some(&index) => changes[index].after = change.after,
            None => {
                self.open.insert(change.id.clone(), changes.len());
                changes.push(change);
            }
        }
    }

    pub fn finish_step(&mut self) {
        self.open = HashMap::new();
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
        self.saved = self.done.last().map(|step| step.serial);
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved != self.done.last().map(|step| step.serial)
    }
}

fn shift(from: &mut Vec<Step>, to: &mut Vec<Step>) -> Vec<Change> {
    let Some(step) = from.pop() else { return Vec::new() };
    let changes = step.changes.clone();
    to.push(step);
    changes
}
