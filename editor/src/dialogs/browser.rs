//! Choosing a file or a folder. It is our own, so that it works on a desktop without a file portal.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use ashlar_engine::describe::AssetKind;
use ashlar_engine::scene::Project;
use egui::{Key, ScrollArea, Sense, Ui};

use super::{Answer, buttons, text_field};
use crate::action::Action;
use crate::commands;
use crate::look::{self, Icon, Row, theme};

/// What a path is being chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Browse {
    NewProject,
    OpenProject,
    Import,
    Export,
}

pub struct Browser {
    purpose: Browse,
    /// The one truth: the list shows the folder that this lies in.
    path: String,
    /// What a relative path starts from: the folder that was last entered.
    base: PathBuf,
    /// The folder that `entries` is of.
    listed: Option<PathBuf>,
    entries: Result<Vec<(Icon, String)>, String>,
    /// Further files of the listed folder, chosen with Ctrl or Shift.
    also: Vec<PathBuf>,
    add_to_level: bool,
    template: &'static str,
    /// Where the selection in the path starts when the field takes the keyboard.
    select_from: usize,
}

impl Browser {
    /// Starts in `folder`, with `name` proposed for what will be made there.
    pub fn new(purpose: Browse, folder: &Path, name: &str) -> Self {
        let path = folder.join(name).display().to_string();
        let template = commands::DEFAULT_TEMPLATE;
        Self {
            purpose,
            path,
            base: folder.to_owned(),
            listed: None,
            entries: Ok(Vec::new()),
            also: Vec::new(),
            add_to_level: true,
            template,
            select_from: 0,
        }
    }

    pub fn with_template(self, template: &'static str) -> Self {
        Self { template, ..self }
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        let (title, text, verb) = match self.purpose {
            Browse::NewProject => ("New project", "The folder to create. The game takes its name.", "Create"),
            Browse::OpenProject => ("Open project", "A folder that holds an ashlar.toml.", "Open"),
            Browse::Import => {
                ("Import", "Files are copied into the project, a model with its buffers and images.", "Import")
            }
            Browse::Export => ("Export the game", "The folder that gets the game's program and its pack.", "Export"),
        };
        ui.heading(title);
        ui.weak(text);
        let field = ui.horizontal(|ui| {
            if look::icon_button(ui, Icon::Up, "Up one folder").clicked()
                && let Some(parent) = self.listed.as_deref().and_then(Path::parent).map(Path::to_owned)
            {
                self.enter(&parent);
            }
            text_field(ui, &mut self.path, "Path", self.select_from)
        });
        if field.inner.changed() {
            self.also.clear();
        }
        let before = self.path.clone();
        let opened = self.list(ui);
        let action = self.action();
        if action.is_err() && ui.input(|input| input.key_pressed(Key::Enter)) && self.chosen().is_dir() {
            self.enter(&self.chosen());
        }
        if self.path != before {
            self.select_from = self.path.chars().count();
            look::focus_text(&field.inner, self.select_from..self.select_from);
        }
        ui.horizontal(|ui| {
            self.options(ui);
            let note = match &action {
                Ok(Action::NewProject { folder, .. } | Action::Export(folder)) => {
                    format!("It goes to {}", folder.display())
                }
                other => other.clone().err().unwrap_or_default().to_owned(),
            };
            ui.add(egui::Label::new(egui::RichText::new(note).weak()).truncate());
        });
        buttons(ui, vec![(verb, action.clone().ok())]).or(action.ok().filter(|_| opened).map(Answer::Do))
    }

    fn options(&mut self, ui: &mut Ui) {
        if self.purpose == Browse::Import {
            ui.checkbox(&mut self.add_to_level, "Add models to the level");
        } else if self.purpose == Browse::NewProject {
            ui.label("Template");
            for name in commands::templates() {
                ui.selectable_value(&mut self.template, name, name);
            }
        }
    }

    fn chosen(&self) -> PathBuf {
        let text = self.path.trim();
        let in_home = text.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        in_home.unwrap_or_else(|| self.base.join(text))
    }

    /// What the main button would do, or why it cannot.
    fn action(&self) -> Result<Action, &'static str> {
        let path = self.chosen();
        match self.purpose {
            _ if self.path.trim().is_empty() => Err("Type a path."),
            Browse::NewProject if commands::is_vacant(&path) => {
                Ok(Action::NewProject { folder: path, template: self.template })
            }
            Browse::NewProject => Err("That folder is not empty: add a new name to the path."),
            Browse::OpenProject if path.join(Project::FILE).is_file() || path.ends_with(Project::FILE) => {
                Ok(Action::OpenProject(path))
            }
            Browse::OpenProject => Err("That is not a project."),
            Browse::Import if path.is_file() => {
                Ok(Action::Import { files: self.also.iter().cloned().chain([path]).collect(), add: self.add_to_level })
            }
            Browse::Import => Err("Choose a model, an image or a script."),
            Browse::Export if path.is_file() => Err("That is a file, not a folder."),
            Browse::Export => Ok(Action::Export(path)),
        }
    }

    /// Goes into a folder, and keeps the name of what is to be made.
    fn enter(&mut self, folder: &Path) {
        let makes = matches!(self.purpose, Browse::NewProject | Browse::Export) && self.chosen() != folder;
        let name = self.path.rsplit(MAIN_SEPARATOR).next().filter(|_| makes).unwrap_or_default();
        self.path = folder.join(name).display().to_string();
        folder.clone_into(&mut self.base);
        self.also.clear();
    }

    /// Returns whether a file or a project was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let chosen = self.chosen();
        let skipped = usize::from(!self.path.trim_end().ends_with(MAIN_SEPARATOR));
        let folder =
            chosen.ancestors().skip(skipped).find(|folder| folder.is_dir()).unwrap_or(Path::new("/")).to_owned();
        if self.listed.as_ref() != Some(&folder) {
            self.entries = entries(&folder, self.purpose == Browse::Import).map_err(|error| error.to_string());
            self.listed = Some(folder.clone());
        }
        let mut clicked = None;
        egui::Frame::new().fill(theme::SUNKEN).corner_radius(theme::RADIUS).inner_margin(4).show(ui, |ui| {
            let height = (ui.ctx().content_rect().height() - 280.0).clamp(88.0, 330.0);
            ui.set_min_size(egui::vec2(ui.available_width(), height));
            ui.set_max_height(height);
            ui.spacing_mut().item_spacing.y = 0.0;
            let entries = match &self.entries {
                Ok(entries) if entries.is_empty() => {
                    return look::hint(
                        ui,
                        if self.purpose == Browse::Import {
                            "Nothing here can be imported."
                        } else {
                            "No folders here."
                        },
                    );
                }
                Ok(entries) => entries,
                Err(error) => return look::hint(ui, error),
            };
            ScrollArea::vertical().id_salt(&folder).auto_shrink(false).show_rows(
                ui,
                theme::ROW,
                entries.len(),
                |ui, rows| {
                    for (icon, name) in &entries[rows] {
                        let path = folder.join(name);
                        let row =
                            Row { selected: path == chosen || self.also.contains(&path), ..Row::new(*icon, name) };
                        let response = row.show(ui, Sense::CLICK);
                        clicked = if response.clicked() {
                            Some((*icon, path, response.double_clicked()))
                        } else {
                            clicked.take()
                        };
                    }
                },
            );
        });
        let Some((icon, path, twice)) = clicked else { return false };
        let is_goal = if self.purpose == Browse::OpenProject { icon == Icon::Logo } else { path.is_file() };
        if twice && !is_goal {
            self.enter(&path);
        } else if matches!(self.purpose, Browse::Import | Browse::OpenProject) {
            let extends =
                is_goal && chosen.is_file() && ui.input(|input| input.modifiers.command || input.modifiers.shift);
            self.also.push(chosen);
            self.also.retain(|other| extends && *other != path);
            self.path = path.display().to_string();
        }
        twice && is_goal
    }
}

/// The folders of `folder`, and then the files that can be imported if those are wanted.
fn entries(folder: &Path, with_files: bool) -> std::io::Result<Vec<(Icon, String)>> {
    let entry = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        match entry.path().is_dir() {
            true if entry.path().join(Project::FILE).is_file() => Some((Icon::Logo, name)),
            true => Some((Icon::Folder, name)),
            false => (with_files && AssetKind::of(&name).is_some()).then(|| (Icon::of_file(&name), name)),
        }
    };
    let mut entries: Vec<_> = folder.read_dir()?.flatten().filter_map(entry).collect();
    entries.sort_by_cached_key(|(icon, name)| {
        (!matches!(icon, Icon::Folder | Icon::Logo), *icon != Icon::Model, name.to_lowercase())
    });
    Ok(entries)
}
