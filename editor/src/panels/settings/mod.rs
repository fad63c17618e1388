//! Files of settings, edited in place through their descriptions.

mod material;
mod project;

use std::time::Duration;

use anyhow::{Result, ensure};
use ashlar_engine::describe::{Table, Value};
use egui::{Align, Layout, Ui};

pub use material::MaterialPanel;
pub use project::ProjectPanel;

use super::inspector::{Edit, edit};
use crate::action::{Action, FileAction};
use crate::files::{encode_like, toml_text};
use crate::look::{self, Icon, theme};
use crate::workspace::Workspace;

/// During a drag, the file is written when the value has rested for this long.
const REST: Duration = Duration::from_millis(120);

/// A TOML file, with the edit that has not reached the disk yet.
#[derive(Default)]
struct Sheet {
    /// The path, and the workspace's revision, at which it was read.
    read_at: (String, u64),
    written: String,
    text: String,
    /// `None` if the file cannot be read.
    table: Option<Table>,
    fault: Option<String>,
    /// The label of the edit that is waiting, and when it was made.
    waiting: Option<(String, f64)>,
}

impl Sheet {
    fn follow(&mut self, workspace: &Workspace, path: &str) {
        if (self.read_at.0.as_str(), self.read_at.1) == (path, workspace.revision) {
            return;
        }
        let text = workspace.assets.files().read_text(path).map_err(anyhow::Error::from);
        if self.read_at.0 != path || !text.as_ref().is_ok_and(|text| *text == self.written) {
            *self = Self::default();
            match text.and_then(|text| Ok((toml_text::read(&text)?, text))) {
                Ok((table, text)) => (self.table, self.written, self.text) = (Some(table), text.clone(), text),
                Err(error) => self.fault = Some(format!("{error:#}")),
            }
        }
        self.read_at = (path.to_owned(), workspace.revision);
    }

    /// The file's name, a way to its text, and what is wrong.
    fn head(&self, ui: &mut Ui, icon: Icon, actions: &mut Vec<Action>) {
        let path = &self.read_at.0;
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if look::icon_button(ui, Icon::Script, "Open as text").clicked() {
                    actions.push(FileAction::OpenText { path: path.clone(), line: None }.into());
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    icon.show(ui, 18.0);
                    ui.add(egui::Label::new(path).truncate());
                });
            });
        });
        self.fault.iter().for_each(|fault| _ = ui.colored_label(theme::ERROR, fault));
    }

    /// Makes the edits, and writes the file when it is time to, unless `check` finds fault with its text.
    fn apply(&mut self, ui: &Ui, workspace: &mut Workspace, edits: Vec<Edit>, check: impl Fn(&str) -> Result<()>) {
        let (now, is_dragging) = ui.input(|input| (input.time, input.pointer.any_down()));
        for (keys, value) in edits {
            let keys: Vec<_> = keys.iter().map(String::as_str).collect();
            match toml_text::set(&self.text, &keys, &value) {
                Ok(text) => (self.table, self.text) = (toml_text::read(&text).ok(), text),
                Err(error) => tracing::error!("{}: {error:#}", self.read_at.0),
            }
            self.waiting = Some((format!("Change {}", look::title(keys[keys.len() - 1]).to_lowercase()), now));
        }
        if let Some((label, _)) = self.waiting.take_if(|(_, time)| !is_dragging || now - *time >= REST.as_secs_f64()) {
            self.fault = check(&self.text)
                .and_then(|()| self.write(workspace, &label))
                .err()
                .map(|error| format!("Not saved: {error:#}"));
            ui.ctx().request_repaint();
        } else if self.waiting.is_some() {
            ui.ctx().request_repaint_after(REST);
        }
    }

    fn write(&mut self, workspace: &mut Workspace, label: &str) -> Result<()> {
        let (path, files) = (&self.read_at.0, workspace.assets.files());
        ensure!(files.read_text(path)? == self.written, "another program has written {path}");
        if self.text != self.written {
            workspace.write_file(label, path, encode_like(&files.read(path)?, &self.text))?;
            self.written.clone_from(&self.text);
        }
        Ok(())
    }
}

/// The bar above a group of fields. `tail` adds to its right end.
fn section(ui: &mut Ui, title: &str, doc: &str, tail: impl FnOnce(&mut Ui)) {
    ui.add_space(4.0);
    egui::Frame::new().fill(theme::RAISED).corner_radius(theme::RADIUS).inner_margin(egui::vec2(6.0, 1.0)).show(
        ui,
        |ui| {
            ui.horizontal(|ui| {
                ui.strong(look::title(title)).on_hover_text(doc);
                ui.with_layout(Layout::right_to_left(Align::Center), tail);
            });
        },
    );
}

/// The table under `key`, or an empty one.
fn inner(table: &Table, key: &str) -> Table {
    table.get(key).and_then(Value::as_table).cloned().unwrap_or_default()
}
