//! The edits that can be made to a level.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, bail};
use ashlar_engine::describe::{Describe, Table, Value};
use ashlar_engine::scene::{Record, Transform};
use glam::{Affine3A, Vec3};

use super::{Document, Id};

impl Document {
    /// Adds an entity with these components, and returns its id.
    pub fn add(&mut self, name: &str, components: impl IntoIterator<Item = (&'static str, Value)>) -> Id {
        let id = self.fresh_id();
        let data: Table = [("id", Value::from(&*id)), ("name", name.into())].into_iter().chain(components).collect();
        self.change(&format!("Add {name}"), &id, Some(Record::new(data).expect("id and name are text")));
        id
    }

    /// Sets what the path `keys` names in an entity. [`Value::None`] removes it.
    pub fn set(&mut self, label: &str, id: &Id, keys: &[&str], value: Value) {
        match self.level.get(id).map(|record| record.with(keys, value)) {
            Some(Ok(record)) => self.change(label, id, Some(record)),
            Some(Err(error)) => tracing::error!("{error}"),
            None => {}
        }
    }

    /// Removes entities with everything under them.
    pub fn delete(&mut self, ids: &[Id]) {
        for root in self.topmost(ids) {
            self.outline.subtree(&root).iter().rev().for_each(|id| self.change("Delete", id, None));
        }
    }

    /// Copies entities with everything under them, and returns the copies of the topmost.
    pub fn duplicate(&mut self, ids: &[Id]) -> Vec<Id> {
        let roots = self.topmost(ids);
        let mut copies: HashMap<Id, Id> = HashMap::new();
        for original in roots.iter().flat_map(|root| self.outline.subtree(root)).collect::<Vec<_>>() {
            let Some(record) = self.level.get(&original) else { continue };
            let (id, mut data) = (self.fresh_id(), record.data().clone());
            data.insert("id", Value::from(&*id));
            if let Some(parent) = self.outline.parent(record).and_then(|parent| copies.get(parent)) {
                data.insert("parent", Value::from(&**parent));
            } else if self.outline.parent(record).is_none() {
                data.remove("parent");
            }
            self.change("Duplicate", &id, Record::new(data).ok());
            copies.insert(original, id);
        }
        roots.iter().filter_map(|root| copies.remove(root)).collect()
    }

    /// Moves entities under `parent`, or to the top, without moving them in the world.
    pub fn reparent(&mut self, ids: &[Id], parent: Option<&Id>) -> Result<()> {
        if parent.is_some_and(|parent| self.lineage(parent).any(|record| ids.contains(record.id()))) {
            bail!("an entity cannot be put under itself or under one of its own children");
        }
        for id in self.topmost(ids) {
            let matrix = self.world_matrix(&id);
            self.set("Reparent", &id, &["parent"], parent.map_or(Value::None, |parent| Value::from(&**parent)));
            self.set_world_matrix("Reparent", &id, matrix);
        }
        Ok(())
    }

    /// The entity, then its parent, and so on.
    pub fn lineage(&self, id: &str) -> impl Iterator<Item = &Record> {
        std::iter::successors(self.level.get(id), |record| self.level.get(self.outline.parent(record)?))
    }

    /// Those of `ids` that exist and lie under none of the others.
    pub fn topmost(&self, ids: &[Id]) -> Vec<Id> {
        let all: HashSet<_> = ids.iter().collect();
        let is_top = |id: &&Id| !self.lineage(id).skip(1).any(|record| all.contains(record.id()));
        ids.iter().filter(|id| self.level.get(id).is_some()).filter(is_top).cloned().collect()
    }

    pub fn transform(&self, id: &str) -> Transform {
        let mut transform = Transform::default();
        if let Some(value) = self.level.get(id).and_then(|record| record.data().get("Transform")) {
            // A refused field keeps its default, as it does in the viewport.
            _ = transform.assign(value);
        }
        transform
    }

    pub fn world_matrix(&self, id: &str) -> Affine3A {
        self.parent_matrix(id) * self.transform(id).matrix()
    }

    /// The matrix from the space in which the entity's transform is given to the world's.
    pub fn parent_matrix(&self, id: &str) -> Affine3A {
        let ancestors = self.lineage(id).skip(1);
        ancestors.fold(Affine3A::IDENTITY, |matrix, record| self.transform(record.id()).matrix() * matrix)
    }

    fn set_world_matrix(&mut self, label: &str, id: &Id, matrix: Affine3A) {
        let local = self.parent_matrix(id).inverse() * matrix;
        if local.is_finite() && !local.abs_diff_eq(self.transform(id).matrix(), 1e-6) {
            self.set_transform(label, id, Transform::from_matrix(local));
        }
    }

    /// Writes those fields of `new` that differ, rounded to a tenth of a millimetre so that the file stays readable.
    pub fn set_transform(&mut self, label: &str, id: &Id, new: Transform) {
        let old = self.transform(id);
        let rounded = |vector: Vec3| ((vector.as_dvec3() * 1e4).round() / 1e4).as_vec3().to_value();
        let fields = [
            ("position", !old.position.abs_diff_eq(new.position, 5e-5), rounded(new.position)),
            ("rotation", !old.rotation.abs_diff_eq(new.rotation, 1e-6), new.rotation.to_value()),
            ("scale", !old.scale.abs_diff_eq(new.scale, 5e-5), rounded(new.scale)),
        ];
        for (key, _, value) in fields.into_iter().filter(|(_, differs, _)| *differs && new.matrix().is_finite()) {
            self.set(label, id, &["Transform", key], value);
        }
    }

    /// Random, so that entities which two people add on different branches do not collide.
    fn fresh_id(&self) -> Id {
        let random = || (0..8).map(|_| fastrand::digit(36)).collect::<String>();
        std::iter::repeat_with(random).find(|id| self.level.get(id).is_none()).unwrap_or_default().into()
    }
}
