//! Merging two versions of a level by entity and field.

mod entity;
mod file;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use ashlar_engine::describe::Value;
use ashlar_engine::scene::{Level, Record};

use crate::document::Id;
use entity::Merged;
pub use file::merge_files;

/// Every entity that either side has, with the changes of both.
pub struct Merge {
    order: Vec<Id>,
    entities: HashMap<Id, Merged>,
}

impl Merge {
    pub fn of(base: &Level, ours: &Level, theirs: &Level) -> Self {
        let order = order(base, ours, theirs);
        let merged = |id: &Id| (id.clone(), Merged::of(base.get(id), ours.get(id), theirs.get(id)));
        let mut merge = Self { entities: order.iter().map(merged).collect(), order };
        merge.keep_parents(ours, theirs);
        while merge.break_cycle(ours) {}
        merge
    }

    /// Each entity in the version that loses least; `None` for one that is deleted.
    pub fn records(&self) -> impl Iterator<Item = (&Id, Option<&Record>)> {
        self.order.iter().map(|id| (id, self.entities[id].kept()))
    }

    /// A line for each conflict, which names the entity and the field.
    pub fn conflicts(&self) -> Vec<String> {
        let lines = |id: &Id| {
            let merged = &self.entities[id];
            let name = merged.kept().and_then(Record::name).map(|name| format!(" ({name})")).unwrap_or_default();
            merged.conflicts.iter().map(|conflict| format!("entity `{id}`{name}: {conflict}")).collect::<Vec<_>>()
        };
        self.order.iter().flat_map(lines).collect()
    }

    fn parent(&self, id: &str) -> Option<Id> {
        self.entities.get(id)?.kept()?.parent().map(Id::from)
    }

    /// One side may have put something under an entity that the other deleted.
    fn keep_parents(&mut self, ours: &Level, theirs: &Level) {
        let mut pending = self.order.clone();
        while let Some(child) = pending.pop() {
            let Some(parent) = self.parent(&child) else { continue };
            let Some(merged) = self.entities.get_mut(&parent).filter(|merged| merged.kept().is_none()) else {
                continue;
            };
            (merged.ours, merged.theirs) = (ours.get(&parent).cloned(), theirs.get(&parent).cloned());
            let (deleter, user) = if merged.ours.is_none() { ("ours", "theirs") } else { ("theirs", "ours") };
            merged.conflicts.push(format!("deleted in {deleter}, but the parent of `{child}` in {user}"));
            pending.push(parent);
        }
    }

    /// Each side may have put one of two entities under the other. Returns whether such a cycle was found.
    fn break_cycle(&mut self, ours: &Level) -> bool {
        let our_parent = |id: &str| ours.get(id).and_then(Record::parent);
        let mut seen = HashSet::new();
        for start in &self.order {
            let (mut chain, mut next) = (Vec::new(), Some(start.clone()));
            while let Some(id) = next.take_if(|id| seen.insert(id.clone())) {
                next = self.parent(&id);
                chain.push(id);
            }
            let mut cycle = chain.iter().skip_while(|id| Some(*id) != next.as_ref());
            let Some(id) = cycle.find(|id| self.parent(id).as_deref() != our_parent(id)) else { continue };
            let Some(merged) = self.entities.get_mut(id) else { continue };
            let parent = our_parent(id).map_or(Value::None, Value::from);
            merged.ours = merged.kept().and_then(|record| record.with(&["parent"], parent).ok());
            merged.conflicts.push("parent: with the changes of both sides, it would lie under itself".to_owned());
            return true;
        }
        false
    }
}

/// The order of the side that changed it, with each entity of the other side after the one that it follows there.
fn order(base: &Level, ours: &Level, theirs: &Level) -> Vec<Id> {
    let we_kept_order = ours.records().filter_map(|record| base.place(record.id())).is_sorted();
    let they_kept_order = theirs.records().filter_map(|record| base.place(record.id())).is_sorted();
    let (leader, other) = if we_kept_order && !they_kept_order { (theirs, ours) } else { (ours, theirs) };
    let (mut followers, mut anchor) = (HashMap::<Option<&Id>, Vec<&Id>>::new(), None);
    for id in other.records().map(Record::id) {
        match leader.get(id) {
            Some(_) => anchor = Some(id),
            None => followers.entry(anchor).or_default().push(id),
        }
    }
    let (mut order, mut waiting) = (Vec::new(), followers.remove(&None).unwrap_or_default());
    for id in leader.records().map(Record::id) {
        if other.get(id).is_some() {
            order.append(&mut waiting);
            waiting = followers.remove(&Some(id)).unwrap_or_default();
        }
        order.push(id);
    }
    order.into_iter().chain(waiting).cloned().collect()
}
