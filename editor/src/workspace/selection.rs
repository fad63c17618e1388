//! What is selected, hidden and locked, and setting values in the level or in the game that plays.

use std::collections::HashSet;

use ashlar_engine::describe::Value;
use ashlar_engine::scene::Record;

use super::stage::is_marked;
use super::{HandChange, Workspace};
use crate::document::Id;
use crate::look;

impl Workspace {
    /// Selects one entity or none. With `toggle`, it joins or leaves the selection instead.
    pub fn select(&mut self, id: Option<Id>, toggle: bool) {
        let was_selected = toggle && id.as_ref().is_some_and(|id| self.selection.contains(id));
        self.selection.retain(|other| toggle && Some(other) != id.as_ref());
        self.selection.extend(id.filter(|_| !was_selected));
    }

    /// An entity as the level has it, or as it now is in the game.
    pub fn inspect(&self, id: &str) -> Option<Record> {
        self.play.as_ref().map_or_else(|| self.document.shown().get(id).cloned(), |play| play.live(id))
    }

    /// Sets what [`Workspace::inspect`] shows.
    pub fn set(&mut self, id: &Id, keys: Vec<String>, value: Value) {
        if let Some(play) = &mut self.play {
            return play.change(HandChange { id: id.clone(), keys, value });
        }
        let keys: Vec<_> = keys.iter().map(String::as_str).collect();
        let verb = match (keys.as_slice(), &value) {
            ([_], Value::None) => "Remove",
            ([_], Value::Table(_)) => "Add",
            _ => "Change",
        };
        let label = format!("{verb} {}", look::title(keys.last().copied().unwrap_or_default()).to_lowercase());
        self.document.set(&label, id, &keys, value);
    }

    pub fn is_hidden(&self, id: &str) -> bool {
        is_marked(&self.stage.hidden, &self.document, id)
    }

    pub fn is_locked(&self, id: &str) -> bool {
        is_marked(&self.stage.locked, &self.document, id)
    }

    pub fn toggle_hidden(&mut self, ids: &[Id]) {
        toggle(&mut self.stage.hidden, ids);
        self.document.touch(ids);
    }

    pub fn toggle_locked(&mut self, ids: &[Id]) {
        toggle(&mut self.stage.locked, ids);
    }
}

/// Marks all of them, unless they all are marked.
fn toggle(marked: &mut HashSet<Id>, ids: &[Id]) {
    if ids.iter().all(|id| marked.contains(id)) {
        ids.iter().for_each(|id| _ = marked.remove(id));
    } else {
        marked.extend(ids.iter().cloned());
    }
}
