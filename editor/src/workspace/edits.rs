//! The actions that change the level.

use anyhow::Result;
use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::{Describe, Table, Value};
use glam::Vec3;

use super::Workspace;
use crate::action::{Action, NewFile};

impl Workspace {
    /// Does an action as one step of the history. New entities go to `place` unless the action says where.
    pub fn edit(&mut self, action: Action, place: Vec3) -> Result<()> {
        self.document.finish_step();
        match action {
            Action::Undo | Action::Redo => self.travel(action == Action::Undo)?,
            Action::Duplicate => self.duplicate(),
            Action::Paste(text) => self.paste(&text.unwrap_or_else(|| self.copied.clone()))?,
            Action::DropToSurface => self.drop_to_surface(),
            Action::Hide => self.toggle_hidden(&self.selection.clone()),
            Action::Lock => self.toggle_locked(&self.selection.clone()),
            Action::AddPrefab { path, at } => self.add_prefab(&path, at.unwrap_or(place))?,
            Action::MakePrefab => self.make_prefab()?,
            Action::UnpackPrefab(id) => self.unpack_prefab(&id),
            Action::ApplyOverrides(id) => self.apply_overrides(&id)?,
            Action::RevertOverrides(id) => self.document.revert("Revert overrides", &id),
            Action::BakeNavigation => self.bake_navigation(),
            Action::Delete => self.document.delete(&std::mem::take(&mut self.selection)),
            Action::AddEntity(None) => self.selection = vec![self.document.add("Entity", [("Transform", at(place))])],
            Action::AddEntity(Some(name)) => self.add_component(name, place)?,
            Action::AddModel { path, at } => self.add_model(&path, at.unwrap_or(place)),
            Action::AttachScript { path, to } => {
                to.iter()
                    .for_each(|id| self.document.set("Attach a script", id, &["Script", "path"], path.as_str().into()));
                self.selection = to;
            }
            Action::ApplyMaterial { path, to } => {
                to.iter().for_each(|id| {
                    self.document.set("Apply a material", id, &["Material", "path"], path.as_str().into())
                });
                self.selection = to;
            }
            Action::NewScript { path, attach } => {
                self.create(NewFile::Script, &path)?;
                tracing::info!("created {path}");
                if attach && self.play.is_none() {
                    self.edit(Action::AttachScript { path, to: self.selection.clone() }, place)?;
                }
            }
            _ => {}
        }
        self.document.finish_step();
        Ok(())
    }

    /// Shows the mesh that the game will bake from the same colliders.
    fn bake_navigation(&mut self) {
        self.follow_edits();
        if !self.stage.hidden.is_empty() {
            tracing::warn!("hidden entities are left out of this bake, but not of the game's");
        }
        let mesh = ashlar_engine::navigation::bake(self.stage.app.world_mut());
        self.stage.navigation = mesh.outline();
        match mesh.area() {
            0.0 => tracing::warn!("there is nowhere to walk; give the floor a Collider"),
            area => tracing::info!("baked the navigation mesh: {area:.0} m² to walk on"),
        }
    }
}

/// A model's path without its folder, ending or `builtin:`.
pub fn model_name(path: &str) -> &str {
    file_name(path).trim_start_matches("builtin:").split('.').next().unwrap_or_default()
}

pub(super) fn at(position: Vec3) -> Value {
    Value::Table(Table::from_iter([("position", position.to_value())]))
}
