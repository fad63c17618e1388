//! The content browser: the project's folders beside the files of one of them.

mod folders;
mod menus;
mod tiles;

use std::collections::BTreeSet;

use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::AssetKind;
use egui::{Align, ComboBox, Layout, Rect, Response, Stroke, StrokeKind, Ui, UiBuilder};

use crate::action::{Action, FileAction};
use crate::dialogs::Browse;
use crate::files::{self, folder_of};
use crate::look::{self, Icon, theme};
use crate::thumbnails::Thumbnails;
use crate::workspace::Workspace;

const KINDS: [(Option<AssetKind>, &str); 9] = [
    (None, "Any kind"),
    (Some(AssetKind::Model), "Models"),
    (Some(AssetKind::Level), "Levels"),
    (Some(AssetKind::Script), "Scripts"),
    (Some(AssetKind::Material), "Materials"),
    (Some(AssetKind::Texture), "Images"),
    (Some(AssetKind::Shader), "Shaders"),
    (Some(AssetKind::Sound), "Sounds"),
    (Some(AssetKind::Font), "Fonts"),
];

/// The path of a file that is being dragged out of the browser.
pub struct DraggedAsset(pub String);

#[derive(Default)]
pub struct ContentBrowser {
    folder: String,
    /// The last is where a range starts.
    chosen: Vec<String>,
    expanded: BTreeSet<String>,
    search: String,
    kind: Option<AssetKind>,
    /// The paths that are shown, folders first, and what they were listed for.
    listed: (Vec<String>, (u64, String, String, Option<AssetKind>)),
    /// Whether the last click was here, so that F2, Delete and Ctrl+D are meant for files.
    has_focus: bool,
    was_shown: bool,
    scroll_to_chosen: bool,
    thumbnails: Thumbnails,
}

impl ContentBrowser {
    pub fn folder(&self) -> &str {
        &self.folder
    }

    /// Every path that it remembers.
    pub fn paths(&mut self) -> impl Iterator<Item = &mut String> {
        self.chosen.iter_mut().chain([&mut self.folder])
    }

    pub fn reveal(&mut self, path: &str) {
        self.enter(folder_of(path));
        (self.chosen, self.kind, self.scroll_to_chosen) = (vec![path.to_owned()], None, true);
    }

    fn enter(&mut self, folder: &str) {
        self.expanded.extend(folder.match_indices('/').map(|(end, _)| folder[..end].to_owned()));
        (self.folder, self.scroll_to_chosen) = (folder.to_owned(), true);
        self.chosen.clear();
        self.search.clear();
    }

    /// Turns shortcuts for the selected entities into ones for the chosen files, while the browser has the focus.
    pub fn take_shortcuts(&mut self, actions: &mut Vec<Action>) {
        self.has_focus &= std::mem::take(&mut self.was_shown);
        if !self.has_focus {
            return;
        }
        let Some(last) = self.chosen.last() else {
            return actions.retain(|action| !matches!(action, Action::Rename | Action::Duplicate | Action::Delete));
        };
        for action in actions {
            match action {
                Action::Rename => *action = FileAction::AskToRename(last.clone()).into(),
                Action::Duplicate => *action = FileAction::Duplicate(last.clone()).into(),
                Action::Delete => *action = FileAction::AskToTrash(self.chosen.clone()).into(),
                _ => {}
            }
        }
    }

    pub fn lose_focus(&mut self) {
        self.has_focus = false;
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
        self.was_shown = true;
        if ui.input(|input| input.pointer.any_released()) {
            self.has_focus = ui.rect_contains_pointer(ui.max_rect());
        }
        while !self.folder.is_empty() && !workspace.tree.folders.contains(&self.folder) {
            self.folder = folder_of(&self.folder).to_owned();
        }
        ui.horizontal(|ui| self.bar(ui, workspace, actions));
        let body = ui.available_rect_before_wrap();
        let (left, right) = body.split_left_right_at_x(body.left() + (body.width() * 0.2).min(200.0));
        let mut part = |name: &str, rect: Rect| {
            let mut part = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
            part.shrink_clip_rect(rect);
            part
        };
        self.folders(&mut part("folders", left), workspace, actions);
        self.list(workspace);
        self.tiles(&mut part("files", right.with_min_x(right.left() + 6.0)), workspace, actions);
    }

    fn bar(&mut self, ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
        egui::Popup::menu(&look::labelled_button(ui, Icon::Add, "New")).show(|ui| menus::new_file(ui, actions));
        if look::labelled_button(ui, Icon::Import, "Import…").on_hover_text("Copy files into the project").clicked() {
            actions.push(Action::Browse(Browse::Import));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let size = egui::vec2((ui.available_width() * 0.3).min(200.0), theme::ROW + 2.0);
            ui.allocate_ui(size, |ui| look::search_box(ui, &mut self.search));
            let shown = KINDS.iter().find(|(kind, _)| *kind == self.kind).map_or("", |(_, name)| name);
            let kinds = |ui: &mut Ui| {
                KINDS.iter().for_each(|(kind, name)| _ = ui.selectable_value(&mut self.kind, *kind, *name))
            };
            ComboBox::from_id_salt("kind")
                .selected_text(shown)
                .height(300.0)
                .show_ui(ui, kinds)
                .response
                .accessible_name("Kind");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.shrink_clip_rect(ui.max_rect());
                let up =
                    ui.add_enabled_ui(!self.folder.is_empty(), |ui| look::icon_button(ui, Icon::Up, "Up one folder"));
                if up.inner.clicked() {
                    self.reveal(&self.folder.clone());
                }
                let place = if self.search.is_empty() { self.folder.as_str() } else { "" };
                let place = [workspace.project.name.as_str()].into_iter().chain(place.split_terminator('/'));
                ui.add(
                    egui::Label::new(egui::RichText::new(place.collect::<Vec<_>>().join("  /  ")).weak()).truncate(),
                );
            });
        });
    }

    /// A search goes through the whole project, and a kind through all that lies under the folder.
    fn list(&mut self, workspace: &Workspace) {
        let wanted = (workspace.revision, self.folder.clone(), self.search.to_lowercase(), self.kind);
        if self.listed.1 == wanted {
            return;
        }
        let (_, folder, search, kind) = &wanted;
        let is_shown = |path: &&String| match (search.as_str(), kind) {
            (_, Some(_)) if AssetKind::of(path) != *kind => false,
            ("", None) => folder_of(path) == folder,
            ("", Some(_)) => folder.is_empty() || files::is_within(path, folder),
            _ => search.split_whitespace().all(|word| path.to_lowercase().contains(word)),
        };
        let paths: Vec<_> = workspace.tree.folders.iter().chain(&workspace.files).filter(is_shown).cloned().collect();
        self.chosen.retain(|path| paths.contains(path));
        self.listed = (paths, wanted);
    }

    /// Moves what is dropped on `target` into a folder.
    fn receive(&self, ui: &Ui, target: &Response, folder: &str, actions: &mut Vec<Action>) {
        let Some(dragged) = target.dnd_hover_payload::<DraggedAsset>() else { return };
        let paths = if self.chosen.contains(&dragged.0) { &self.chosen[..] } else { std::slice::from_ref(&dragged.0) };
        let paths = paths.iter().filter(|path| folder_of(path) != folder && !files::is_within(folder, path));
        let moves: Vec<_> = paths.map(|path| (path.clone(), files::join(folder, file_name(path)))).collect();
        if !moves.is_empty() {
            ui.painter().rect_stroke(target.rect, theme::RADIUS, Stroke::new(1.5, theme::ACCENT), StrokeKind::Inside);
            actions.extend(target.dnd_release_payload::<DraggedAsset>().map(|_| FileAction::Move(moves).into()));
        }
    }
}
