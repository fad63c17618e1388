//! Every command and every file, found by typing.

use ashlar_engine::asset::Model;
use ashlar_engine::describe::AssetKind;
use egui::{Align, Key, Modifiers, ScrollArea, Sense, Ui};

use super::{Answer, Browse, Naming};
use crate::action::{Action, FileAction, NewFile, Zoom};
use crate::files::syntax::Language;
use crate::layout::Tab;
use crate::look::{self, Icon, Row, theme};
use crate::workspace::{Workspace, model_name};

const VISIBLE_ROWS: usize = 12;
const MOST_MATCHES: usize = 100;

struct Command {
    icon: Icon,
    name: String,
    action: Action,
}

pub struct Palette {
    commands: Vec<Command>,
    query: String,
    chosen: usize,
}

/// The commands that do not depend on the project's files.
fn commands(workspace: Option<&Workspace>) -> Vec<Command> {
    let mut all = Vec::new();
    let mut add = |icon, name: &str, action| all.push(Command { icon, name: name.to_owned(), action });
    if let Some(workspace) = workspace {
        add(Icon::Play, "Play or stop", Action::PlayOrStop);
        add(Icon::Pause, "Pause", Action::Pause);
        add(Icon::Save, "Save", Action::Save);
        add(Icon::Save, "Save a copy of the level", Action::SaveCopy);
        add(Icon::Undo, "Undo", Action::Undo);
        add(Icon::Redo, "Redo", Action::Redo);
        add(Icon::Import, "Import…", Action::Browse(Browse::Import));
        add(Icon::Export, "Export the game…", Action::Browse(Browse::Export));
        add(Icon::Component, "Project settings and input bindings", Action::Show(Tab::Project));
        for kind in NewFile::ALL {
            let action =
                if kind == NewFile::Level { Action::Name(Naming::Level) } else { FileAction::AskToCreate(kind).into() };
            add(kind.icon(), &format!("New {}…", kind.noun()), action);
        }
        add(Icon::Entity, "Rename the selection", Action::Rename);
        add(Icon::Entity, "Duplicate the selection", Action::Duplicate);
        add(Icon::Entity, "Delete the selection", Action::Delete);
        add(Icon::Entity, "Copy the selection", Action::Copy);
        add(Icon::Entity, "Cut the selection", Action::Cut);
        add(Icon::Entity, "Paste", Action::Paste(None));
        add(Icon::Eye, "Hide or show the selection", Action::Hide);
        add(Icon::Lock, "Lock or unlock the selection", Action::Lock);
        add(Icon::Import, "Drop the selection to the surface", Action::DropToSurface);
        add(Icon::Level, "Make a prefab of the selection", Action::MakePrefab);
        add(Icon::Globe, "Edit the level's sky and effects", Action::Deselect);
        add(Icon::Terrain, "Bake navigation", Action::BakeNavigation);
        add(Icon::Step, "Play one step", Action::Step);
        add(Icon::Camera, "Frame the selection", Action::FrameSelection);
        add(Icon::Script, "New script for the selection…", Action::Name(Naming::Script { attach: true }));
        add(Icon::Entity, "Add empty entity", Action::AddEntity(None));
        for path in Model::BUILTIN {
            add(
                Icon::Model,
                &format!("Add {}", model_name(path)),
                Action::AddModel { path: path.to_owned(), at: None },
            );
        }
        let components = workspace.registry.iter().map(|component| component.name());
        for name in components.filter(|name| !["Transform", "Model"].contains(name)) {
            add(
                Icon::of_component(name),
                &format!("Add {}", look::title(name).to_lowercase()),
                Action::AddEntity(Some(name)),
            );
        }
        Tab::ALL
            .into_iter()
            .for_each(|tab| add(Icon::Collapsed, &format!("Show the {tab:?} panel"), Action::Show(tab)));
        add(Icon::Collapsed, "Reset the layout", Action::ResetLayout);
        add(Icon::Folder, "Show the trash", FileAction::ShowTrash.into());
        add(Icon::Close, "Close project", Action::CloseProject);
    }
    add(Icon::Add, "New project…", Action::Browse(Browse::NewProject));
    add(Icon::Folder, "Open project…", Action::Browse(Browse::OpenProject));
    Zoom::ALL.into_iter().for_each(|(name, zoom)| add(Icon::Scale, name, Action::Zoom(zoom)));
    add(Icon::Close, "Quit", Action::Quit);
    all
}

fn files(workspace: &Workspace) -> impl Iterator<Item = Command> {
    workspace.files.iter().map(|path| {
        let (verb, action) = match AssetKind::of(path) {
            Some(AssetKind::Model) => ("Add", Action::AddModel { path: path.clone(), at: None }),
            _ if Language::of(path).is_some() => ("Open", FileAction::Open(path.clone()).into()),
            _ => ("Show", FileAction::Reveal(path.clone()).into()),
        };
        Command { icon: Icon::of_file(path), name: format!("{verb} {path}"), action }
    })
}

/// Lower is better: each word of the query at the start of a word, anywhere, or with its letters apart.
fn distance(query: &str, name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let of_word = |word: &str| {
        let mut letters = name.chars();
        match name.match_indices(word).map(|(at, _)| name[..at].ends_with(char::is_alphanumeric)).min() {
            Some(is_inside) => Some(usize::from(is_inside)),
            None => word.chars().all(|wanted| letters.any(|letter| letter == wanted)).then_some(4),
        }
    };
    query.to_lowercase().split_whitespace().map(of_word).sum()
}

impl Palette {
    pub fn new(workspace: Option<&Workspace>) -> Self {
        let commands = commands(workspace).into_iter().chain(workspace.into_iter().flat_map(files)).collect();
        Self { commands, query: String::new(), chosen: 0 }
    }

    /// Whether it offers this action.
    #[cfg(test)]
    pub fn has(&self, action: &Action) -> bool {
        self.commands.iter().any(|command| command.action == *action)
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        let [down, up, enter] = [Key::ArrowDown, Key::ArrowUp, Key::Enter]
            .map(|key| ui.input_mut(|it| it.count_and_consume_key(Modifiers::NONE, key)));
        let field = egui::TextEdit::singleline(&mut self.query).hint_text("Type a command or a file");
        let field = ui.add(field.desired_width(f32::INFINITY).margin(egui::vec2(6.0, 5.0))).accessible_name("Command");
        if !field.has_focus() {
            field.request_focus();
        }
        let mut matches: Vec<_> =
            self.commands.iter().filter_map(|it| Some((distance(&self.query, &it.name)?, it))).collect();
        matches.sort_by_key(|(distance, _)| *distance);
        // Letters that are merely in order match too much to be shown beside better matches.
        let worst = matches.first().map_or(0, |(best, _)| best + 2);
        matches.retain(|(distance, _)| *distance <= worst);
        matches.truncate(MOST_MATCHES);
        let from = if field.changed() { 0 } else { self.chosen };
        self.chosen = (from + down).saturating_sub(up).min(matches.len().saturating_sub(1));
        let mut picked = matches.get(self.chosen).filter(|_| enter > 0).map(|(_, command)| *command);
        let height = VISIBLE_ROWS as f32 * theme::ROW;
        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(height).max_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (index, (_, command)) in matches.iter().enumerate() {
                let keys = command.action.shortcut().map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
                let row =
                    Row { detail: &keys, selected: index == self.chosen, ..Row::new(command.icon, &command.name) };
                let row = row.show(ui, Sense::CLICK);
                if index == self.chosen && (down + up > 0 || field.changed()) {
                    row.scroll_to_me(field.changed().then_some(Align::Min));
                }
                picked = picked.or(row.clicked().then_some(*command));
            }
            if matches.is_empty() {
                look::hint(ui, "No command or file has this name.");
            }
        });
        picked.map(|command| Answer::Do(command.action.clone()))
    }
}
