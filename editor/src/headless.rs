//! The editor without a window or a renderer, for measuring it.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use ashlar_engine::describe::Value;
use ashlar_engine::jobs::Pool;
use ashlar_game::Extension;
use glam::Vec3;

use crate::action::Action;
use crate::editor::Editor;
use crate::workspace::Workspace;

/// One step of the history.
#[derive(Clone, Copy)]
pub enum Edit<'a> {
    /// Sets the position of the selected entity.
    Move(Vec3),
    /// Duplicates the selection.
    Duplicate,
    /// Deletes the selection.
    Delete,
    /// Puts the selection under this entity.
    Reparent(&'a str),
    /// Takes back the last step.
    Undo,
}

/// An editor with a project open, in a window of 1920 by 1080 that is never drawn.
pub struct Headless(Editor);

impl Headless {
    /// Opens the project at `path`.
    pub fn open(path: &Path) -> Result<Self> {
        let pool = Arc::new(Pool::new(1)?);
        let mut editor = Editor::new(Default::default(), Extension::NONE, pool, Default::default(), Default::default());
        editor.open(path)?;
        Ok(Self(editor))
    }

    fn workspace(&mut self) -> Result<&mut Workspace> {
        self.0.workspace.as_mut().context("the project was closed")
    }

    /// Selects one entity.
    pub fn select(&mut self, id: &str) -> Result<()> {
        self.workspace().map(|workspace| workspace.select(Some(id.into()), false))
    }

    /// Lays out and tessellates all panels, and returns the number of their meshes.
    pub fn panels(&mut self) -> usize {
        let (context, screen) = (self.0.context.clone(), egui::Rect::from_x_y_ranges(0.0..=1920.0, 0.0..=1080.0));
        let input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
        let mut output = context.run_ui(input, |ui| self.0.show(ui));
        output.textures_delta.clear();
        context.tessellate(output.shapes, output.pixels_per_point).len()
    }

    /// Makes an edit, and brings the hierarchy's rows and the viewport's entities up to date with it.
    pub fn edit(&mut self, edit: Edit<'_>) -> Result<()> {
        let workspace = self.workspace()?;
        let selection = workspace.selection.clone();
        match edit {
            Edit::Move(to) => {
                let value: Value = ashlar_engine::describe::Describe::to_value(&to);
                selection
                    .iter()
                    .for_each(|id| workspace.set(id, vec!["Transform".into(), "position".into()], value.clone()));
            }
            Edit::Duplicate => workspace.edit(Action::Duplicate, Vec3::ZERO)?,
            Edit::Delete => workspace.edit(Action::Delete, Vec3::ZERO)?,
            Edit::Reparent(parent) => workspace.document.reparent(&selection, Some(&parent.into()))?,
            Edit::Undo => workspace.edit(Action::Undo, Vec3::ZERO)?,
        }
        workspace.document.finish_step();
        workspace.document.rows();
        workspace.follow_edits();
        Ok(())
    }

    /// Runs the systems that prepare the viewport's world for the renderer, until its files are loaded.
    pub fn update_world(&mut self) -> Result<()> {
        let workspace = self.workspace()?;
        loop {
            let was_loading = workspace.assets.progress().is_some();
            workspace.stage.app.simulate(0)?;
            if !was_loading && workspace.assets.progress().is_none() {
                return Ok(());
            }
        }
    }
}
