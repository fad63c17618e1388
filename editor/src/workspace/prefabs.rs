//! Making, placing and unpacking prefabs, and applying overrides to their files.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};
use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::{Describe, Table, Value};
use ashlar_engine::scene::{Level, Prefab, Prefabs, Record, Transform};
use glam::Vec3;

use super::Workspace;
use crate::document::{Document, Id};
use crate::files::{encode_like, stem_for};
use crate::look;

fn prefab(path: &str) -> Value {
    Value::Table(Table::from_iter([("path", path.into())]))
}

impl Workspace {
    pub(super) fn add_prefab(&mut self, path: &str, place: Vec3) -> Result<()> {
        let record = Record::new(Table::from_iter([("id", "new".into()), ("Prefab", prefab(path))]))?;
        let mut prefabs = Prefabs::new(self.assets.files().clone(), self.registry.clone());
        if let Some(fault) = prefabs.parts(self.document.level(), &record).1.iter().find(|problem| !problem.is_warning)
        {
            bail!(
                "{path} cannot be placed here: {}",
                fault.message.split_once("`: ").map_or(&*fault.message, |(_, cause)| cause)
            );
        }
        let name = look::title(file_name(path).trim_end_matches(".level.toml"));
        self.selection =
            vec![self.document.add(&name, [("Transform", super::edits::at(place)), ("Prefab", prefab(path))])];
        Ok(())
    }

    /// Moves the selection into a new file, and puts an instance of that in its place.
    pub(super) fn make_prefab(&mut self) -> Result<()> {
        const LABEL: &str = "Make a prefab";
        let roots = self.document.topmost(&self.selection);
        let first = roots
            .first()
            .and_then(|id| self.document.shown().get(id))
            .context("select what the prefab is to hold")?
            .clone();
        ensure!(
            roots.iter().all(|id| self.document.instance_of(id).is_none()),
            "a part of a prefab cannot become one; unpack its instance first"
        );
        let name = first.name().unwrap_or("Prefab");
        let path = format!("prefabs/{}.level.toml", self.tree.free_stem("prefabs", &stem_for(name), ".level.toml"));

        // The instance takes over the place and the facing of the first entity.
        let pivot = Transform { scale: Vec3::ONE, ..Transform::from_matrix(self.document.world_matrix(first.id())) };
        let (mut content, mut moved) = (Document::new(Level::new(&path)), HashSet::new());
        for data in self.gather(&roots, false) {
            moved.extend(content.put(LABEL, data));
        }
        for id in &roots {
            content.set(LABEL, id, &["Transform"], Value::None);
            content.set_transform(
                LABEL,
                id,
                Transform::from_matrix(pivot.matrix().inverse() * self.document.world_matrix(id)),
            );
        }
        self.write_file(LABEL, &path, content.level().to_text().into_bytes())?;

        let parent = self.document.outline().parent(&first).map(Id::from);
        self.document.delete(&roots);
        let instance = self.document.add(name, [("Transform", Value::Table(Table::new())), ("Prefab", prefab(&path))]);
        self.document.set_transform(LABEL, &instance, pivot);
        self.document.reparent(std::slice::from_ref(&instance), parent.as_ref())?;
        let is_moved =
            |id: &str| moved.contains(id) || id.split_once('/').is_some_and(|(outer, _)| moved.contains(outer));
        self.redirect(LABEL, &|id| is_moved(id).then(|| format!("{instance}/{id}")));
        self.selection = vec![instance];
        tracing::info!("created {path}");
        Ok(())
    }

    /// Turns the parts of an instance into the level's own entities.
    pub(super) fn unpack_prefab(&mut self, instance: &Id) {
        const LABEL: &str = "Unpack a prefab";
        let document = &self.document;
        let is_own = |id: &Id| document.instance_of(id).is_some_and(|(owner, _)| owner == *instance);
        let parts = document.outline().subtree(instance).into_iter().filter(is_own);
        let parts: Vec<Table> = parts.filter_map(|id| Some(document.shown().get(&id)?.data().clone())).collect();
        let own = document.level().get(instance).map(|record| record.data().clone());
        // They keep their ids, by which scripts' fields and the rest of the level know them.
        for mut data in own.into_iter().chain(parts) {
            data.remove("Prefab");
            self.document.put(LABEL, data);
        }
    }

    /// Writes the overrides of an instance, or of one part, into the prefab's file.
    pub(super) fn apply_overrides(&mut self, id: &Id) -> Result<()> {
        const LABEL: &str = "Apply overrides";
        let instance = self.document.instance_of(id).map_or(id.clone(), |(instance, _)| instance);
        let settings = self.document.level().get(&instance).and_then(|record| record.data().get("Prefab"));
        let path = Prefab::from_value(settings.context("this is not a prefab")?)?.path;
        let path = self.assets.files().resolve(&path)?;
        let mut content = Document::new(Level::parse(&path, &self.assets.files().read_text(&path)?)?)
            .with_prefabs(Prefabs::new(self.assets.files().clone(), self.registry.clone()));
        let within = |id: &str| Some(id.strip_prefix(&*instance)?.strip_prefix('/')?.to_owned());
        for (part, overrides) in self.document.overrides(id).iter() {
            let part = Id::from(part);
            match overrides {
                Value::Table(overrides) => {
                    for (key, value) in self.with_references(overrides, &within).iter() {
                        let value = if *value == Value::Bool(false) { &Value::None } else { value };
                        write_leaves(&mut content, &part, &[key], value);
                    }
                }
                _ => content.delete(&[part]),
            }
        }
        let bytes = encode_like(&self.assets.files().read(&path)?, &content.level().to_text());
        self.write_file(LABEL, &path, bytes)?;
        self.document.revert(LABEL, id);
        Ok(())
    }

    fn redirect(&mut self, label: &str, new_id: &dyn Fn(&str) -> Option<String>) {
        let followed = |record: &Record| {
            Some(self.with_references(record.data(), new_id))
                .filter(|data| data != record.data())
                .map(|data| (record.id().clone(), data))
        };
        for (id, data) in self.document.level().records().filter_map(followed).collect::<Vec<_>>() {
            data.iter().for_each(|(key, value)| self.document.set(label, &id, &[key], value.clone()));
        }
    }
}

/// Field by field, so that those which are not overridden stay.
fn write_leaves(content: &mut Document, id: &Id, keys: &[&str], value: &Value) {
    let old = content.shown().get(id).and_then(|record| record.data().get(keys[0]));
    match value {
        Value::Table(table) if !table.is_empty() || old.is_some() => {
            table.iter().for_each(|(key, value)| write_leaves(content, id, &[keys, &[key]].concat(), value))
        }
        _ => content.set("", id, keys, value.clone()),
    }
}
