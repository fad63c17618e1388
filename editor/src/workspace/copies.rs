//! Duplicating, copying and pasting entities.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use ashlar_engine::describe::{Describe, Kind, Table, Value};
use ashlar_engine::scene::{Level, Record, Transform};

use super::Workspace;
use crate::document::Id;

impl Workspace {
    /// The selection as the text of a level, in which each topmost entity stands where it does in the world.
    pub fn copy(&self) -> String {
        let mut level = Level::new("");
        for record in self.gather(&self.selection, false).into_iter().filter_map(|data| Record::new(data).ok()) {
            let place = level.next_place();
            level.put(place, record);
        }
        level.to_text()
    }

    /// Adds the entities of a level's text, and selects them.
    pub(super) fn paste(&mut self, text: &str) -> Result<()> {
        let head = if text.trim_start().starts_with("[[entity]]") { "format = 1\n" } else { "" };
        let level = Level::parse("the clipboard", &format!("{head}{text}"))?;
        // Parents before their children, and without the parents that are missing or make a cycle.
        let pasted = crate::document::Document::new(level);
        let outline = pasted.outline();
        let records =
            outline.children(None).flat_map(|root| outline.subtree(root)).filter_map(|id| pasted.level().get(&id));
        let data = |record: &Record| {
            let mut data = record.data().clone();
            if outline.parent(record).is_none() {
                data.remove("parent");
            }
            data
        };
        self.selection = self.add_copies("Paste", records.map(data).collect());
        Ok(())
    }

    pub(super) fn duplicate(&mut self) {
        self.selection = self.add_copies("Duplicate", self.gather(&self.selection, true));
    }

    /// The keys of these entities and of all under them, apart from what their prefabs will bring again.
    pub(super) fn gather(&self, ids: &[Id], keep_parents: bool) -> Vec<Table> {
        let (document, mut all) = (&self.document, Vec::new());
        for root in document.topmost(ids) {
            // The instances among them, and the parts that those bring. Parents come before their children.
            let mut brought = HashSet::new();
            for record in document.outline().subtree(&root).iter().filter_map(|id| document.shown().get(id)) {
                let is_brought = record.is_part() && record.parent().is_some_and(|parent| brought.contains(parent));
                if is_brought || record.is_instance() {
                    brought.insert(record.id().clone());
                }
                if is_brought {
                    continue;
                }
                let mut data = record.data().clone();
                if record.is_part() {
                    // What a nested prefab holds is among the copies.
                    data.remove("Prefab");
                }
                let parent = document.outline().parent(record);
                if record.id() == &root && (!keep_parents || record.is_part() || parent.is_none()) {
                    data.remove("parent");
                    if parent.is_some() {
                        data.insert("Transform", Transform::from_matrix(document.world_matrix(&root)).to_value());
                    }
                }
                all.push(data);
            }
        }
        all
    }

    /// Adds entities under new ids, with their references to each other following. Returns the topmost.
    pub(super) fn add_copies(&mut self, label: &str, originals: Vec<Table>) -> Vec<Id> {
        let old_id = |data: &Table| data.get("id").and_then(Value::as_str).unwrap_or_default().to_owned();
        let ids: HashMap<String, Id> = originals.iter().map(|data| (old_id(data), self.document.fresh_id())).collect();
        let new_id = |id: &str| {
            let part =
                || id.split_once('/').and_then(|(instance, part)| Some(format!("{}/{part}", ids.get(instance)?)));
            ids.get(id).map(|id| id.to_string()).or_else(part)
        };
        for original in &originals {
            let mut data = self.with_references(original, &new_id);
            data.insert("id", Value::from(&*ids[&old_id(original)]));
            self.document.put(label, data);
        }
        self.document.topmost(&originals.iter().map(|data| ids[&old_id(data)].clone()).collect::<Vec<_>>())
    }

    /// An entity's keys with other ids in its parent, components, script fields and overrides.
    pub(super) fn with_references(&self, data: &Table, new_id: &dyn Fn(&str) -> Option<String>) -> Table {
        let mut data = self.registry.with_references(data, new_id);
        let follow = |table: &mut Table, key: &str| {
            if let Some(id) = table.get(key).and_then(Value::as_str).and_then(new_id) {
                table.insert(key, Value::Text(id));
            }
        };
        follow(&mut data, "parent");
        let inner = |data: &Table, component: &str, key: &str| {
            let component = data.get(component)?.as_table()?;
            Some((component.clone(), component.get(key)?.as_table()?.clone()))
        };
        if let Some((mut script, mut fields)) = inner(&data, "Script", "fields") {
            let declared = script.get("path").and_then(Value::as_str).and_then(|path| self.script_fields(path).ok());
            declared
                .iter()
                .flatten()
                .filter(|field| field.kind == Kind::Entity)
                .for_each(|field| follow(&mut fields, &field.name));
            script.insert("fields", Value::Table(fields));
            data.insert("Script", Value::Table(script));
        }
        if let Some((mut prefab, overrides)) = inner(&data, "Prefab", "overrides") {
            let followed = |value: &Value| {
                value.as_table().map_or(value.clone(), |part| Value::Table(self.with_references(part, new_id)))
            };
            prefab.insert("overrides", Value::Table(overrides.iter().map(|(id, part)| (id, followed(part))).collect()));
            data.insert("Prefab", Value::Table(prefab));
        }
        data
    }
}
