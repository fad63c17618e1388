//! The actions that change the level.

use anyhow::Result;
use ashlar_engine::asset::Model;
use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::{Describe, Table, Value};
use glam::Vec3;

use super::Workspace;
use crate::action::{Action, NewFile};
use crate::look;

impl Workspace {
    /// Does an action as one step of the history. New entities go to `place` unless the action says where.
    pub fn edit(&mut self, action: Action, place: Vec3) -> Result<()> {
        self.document.finish_step();
        match action {
            Action::Undo | Action::Redo => self.travel(action == Action::Undo)?,
            Action::Duplicate => self.selection = self.document.duplicate(&self.selection),
            Action::Delete => self.document.delete(&std::mem::take(&mut self.selection)),
            Action::AddEntity(None) => self.selection = vec![self.document.add("Entity", [("Transform", at(place))])],
            Action::AddEntity(Some(name)) => {
                let mut transform = Table::from_iter([("position", (place + Vec3::Y * 2.0).to_value())]);
                match name {
                    "SpotLight" => transform.insert("rotation", [-90.0, 0.0, 0.0].to_value()),
                    "DirectionalLight" => transform.insert("rotation", [-50.0, 30.0, 0.0].to_value()),
                    _ => {}
                }
                let components = [("Transform", Value::Table(transform)), (name, Value::Table(Table::new()))];
                self.selection = vec![self.document.add(&look::title(name), components)];
            }
            Action::AddModel { path, at: chosen } => {
                let name = &look::title(model_name(&path));
                // Shapes are centred on their origins, and would be half sunk into what they land on.
                let lift = match path.as_str() {
                    "builtin:plane" => 0.01,
                    "builtin:capsule" => 1.0,
                    other if Model::BUILTIN.contains(&other) => 0.5,
                    _ => 0.0,
                };
                let model = Value::Table(Table::from_iter([("path", path.as_str().into())]));
                self.selection = vec![
                    self.document
                        .add(name, [("Transform", at(chosen.unwrap_or(place) + Vec3::Y * lift)), ("Model", model)]),
                ];
            }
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
}

/// A model's path without its folder, ending or `builtin:`.
pub fn model_name(path: &str) -> &str {
    file_name(path).trim_start_matches("builtin:").split('.').next().unwrap_or_default()
}

fn at(position: Vec3) -> Value {
    Value::Table(Table::from_iter([("position", position.to_value())]))
}
