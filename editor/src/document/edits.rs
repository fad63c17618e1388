//! The edits that can be made to a level.

use std::collections::HashSet;

use anyhow::{Result, bail, ensure};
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

    /// Adds or replaces the entity with these keys, and returns its id.
    pub fn put(&mut self, label: &str, data: Table) -> Option<Id> {
        let record = Record::new(data).inspect_err(|error| tracing::error!("{error}")).ok()?;
        let id = record.id().clone();
        self.change(label, &id, Some(record));
        Some(id)
    }

    /// Sets what the path `keys` names in an entity. [`Value::None`] removes it.
    pub fn set(&mut self, label: &str, id: &Id, keys: &[&str], value: Value) {
        match self.level.get(id).map(|record| record.with(keys, value.clone())) {
            Some(Ok(record)) => self.change(label, id, Some(record)),
            Some(Err(error)) => tracing::error!("{error}"),
            None => self.set_in_part(label, id, keys, value),
        }
    }

    /// Removes entities with everything under them. A part of a prefab is left out of its instance.
    pub fn delete(&mut self, ids: &[Id]) {
        for root in self.topmost(ids) {
            self.outline().subtree(&root).iter().rev().for_each(|id| self.change("Delete", id, None));
            self.set_in_part("Delete", &root, &[], Value::None);
        }
    }

    /// Moves entities under `parent`, or to the top, without moving them in the world.
    pub fn reparent(&mut self, ids: &[Id], parent: Option<&Id>) -> Result<()> {
        if parent.is_some_and(|parent| self.lineage(parent).any(|record| ids.contains(record.id()))) {
            bail!("an entity cannot be put under itself or under one of its own children");
        }
        let roots = self.topmost(ids);
        ensure!(
            roots.iter().all(|id| self.level.get(id).is_some()),
            "a part stays where its prefab has it; open or unpack the prefab"
        );
        ensure!(
            parent.is_none_or(|id| self.level.get(id).is_some()),
            "put it under the prefab's instance, or open the prefab to add to it"
        );
        for id in roots {
            let matrix = self.world_matrix(&id);
            self.set("Reparent", &id, &["parent"], parent.map_or(Value::None, |parent| Value::from(&**parent)));
            self.set_world_matrix("Reparent", &id, matrix);
        }
        Ok(())
    }

    /// The entity, then its parent, and so on.
    pub fn lineage(&self, id: &str) -> impl Iterator<Item = &Record> {
        std::iter::successors(self.shown().get(id), |record| self.shown().get(self.outline().parent(record)?))
    }

    /// Those of `ids` that exist and lie under none of the others.
    pub fn topmost(&self, ids: &[Id]) -> Vec<Id> {
        let all: HashSet<_> = ids.iter().collect();
        let is_top = |id: &&Id| !self.lineage(id).skip(1).any(|record| all.contains(record.id()));
        ids.iter().filter(|id| self.shown().get(id).is_some()).filter(is_top).cloned().collect()
    }

    pub fn transform(&self, id: &str) -> Transform {
        let mut transform = Transform::default();
        if let Some(value) = self.shown().get(id).and_then(|record| record.data().get("Transform")) {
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

    /// Writes those fields of `new` that differ, rounded so that the file stays readable: places to a tenth of a
    /// millimetre, and scales to five digits.
    pub fn set_transform(&mut self, label: &str, id: &Id, new: Transform) {
        let old = self.transform(id);
        let rounded = |vector: Vec3| ((vector.as_dvec3() * 1e4).round() / 1e4).as_vec3().to_value();
        let digits = |factor: f32| format!("{factor:.4e}").parse().unwrap_or(factor);
        let is_rescaled = (old.scale - new.scale).abs().cmpgt(old.scale.abs() * 5e-5).any();
        let fields = [
            ("position", !old.position.abs_diff_eq(new.position, 5e-5), rounded(new.position)),
            ("rotation", !old.rotation.abs_diff_eq(new.rotation, 1e-6), new.rotation.to_value()),
            ("scale", is_rescaled, new.scale.map(digits).to_value()),
        ];
        for (key, _, value) in fields.into_iter().filter(|(_, differs, _)| *differs && new.matrix().is_finite()) {
            self.set(label, id, &["Transform", key], value);
        }
    }

    /// Random, so that entities which two people add on different branches do not collide.
    pub fn fresh_id(&self) -> Id {
        let random = || (0..8).map(|_| fastrand::digit(36)).collect::<String>();
        std::iter::repeat_with(random).find(|id| self.level.get(id).is_none()).unwrap_or_default().into()
    }
}
