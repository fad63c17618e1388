//! What is selected, hidden and locked, and setting values in the level or in the game that plays.

use std::collections::HashSet;

use ashlar_engine::describe::{Kind, Value};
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

    /// The field at `keys`, if it is a vector or a rotation with three axes.
    fn axes(&self, record: &Record, keys: &[String]) -> Option<[Value; 3]> {
        let [component, key] = keys else { return None };
        let field = self.registry.get(component)?.shape().field(key)?;
        let given = record.data().get(component).and_then(|fields| fields.as_table()?.get(key));
        let is_spatial = matches!(field.kind, Kind::Vector(_) | Kind::Rotation);
        given.unwrap_or(&field.default).as_list()?.as_array().filter(|_| is_spatial).cloned()
    }

    /// Gives the axes that a change during play left alone the values that the level has for them.
    pub(super) fn as_authored(&self, mut change: HandChange) -> HandChange {
        let authored = self.document.shown().get(&change.id).and_then(|record| self.axes(record, &change.keys));
        if let (Some(touched), Some(authored), Some(new)) = (change.touched, authored, change.value.as_list()) {
            let axis = |axis: usize| if touched[axis] { &new[axis] } else { &authored[axis] }.clone();
            change.value = Value::List((0..3).map(axis).collect());
        }
        change
    }

    /// Sets what [`Workspace::inspect`] shows.
    pub fn set(&mut self, id: &Id, keys: Vec<String>, value: Value) {
        let live = self.play.as_ref().and_then(|play| self.axes(&play.live(id)?, &keys));
        if let Some(play) = &mut self.play {
            let both = live.zip(value.as_list().and_then(|new| new.as_array::<3>()));
            let touched = both.map(|(old, new)| std::array::from_fn(|axis| old[axis] != new[axis]));
            return play.change(HandChange { id: id.clone(), keys, value, touched });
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
