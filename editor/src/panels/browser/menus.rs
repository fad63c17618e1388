//! What the browser offers to do with a file.

use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::AssetKind;
use egui::{Button, ScrollArea, Sense, Ui};

use crate::action::{Action, FileAction, NewFile};
use crate::files::syntax::Language;
use crate::files::{self, folder_of};
use crate::look::{self, Row};
use crate::workspace::Workspace;

pub fn new_file(ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.set_width(150.0);
    for kind in NewFile::ALL {
        if Row::new(kind.icon(), &format!("{}…", look::title(&kind.noun()))).show(ui, Sense::click()).clicked() {
            actions.push(FileAction::AskToCreate(kind).into());
        }
    }
}

/// The first is what a double click does.
pub fn uses(path: &str, workspace: &Workspace) -> Vec<(&'static str, Action)> {
    let (kind, is_text, to) = (AssetKind::of(path), Language::of(path).is_some(), workspace.selection.clone());
    let (has_selection, path) = (!to.is_empty(), || path.to_owned());
    let uses = [
        (kind == Some(AssetKind::Model), "Add to the level", Action::AddModel { path: path(), at: None }),
        (kind == Some(AssetKind::Level), "Add to the level as a prefab", Action::AddPrefab { path: path(), at: None }),
        (is_text, "Open", FileAction::Open(path()).into()),
        (path().ends_with(".toml"), "Open as text", FileAction::OpenText { path: path(), line: None }.into()),
        (true, "Open in another program", Action::OpenExternally(path())),
        (
            has_selection && kind == Some(AssetKind::Script),
            "Attach to the selection",
            Action::AttachScript { path: path(), to: to.clone() },
        ),
        (
            has_selection && kind == Some(AssetKind::Material),
            "Apply to the selection",
            Action::ApplyMaterial { path: path(), to },
        ),
    ];
    uses.into_iter().filter(|(applies, ..)| *applies).map(|(_, label, action)| (label, action)).collect()
}

/// Rename, duplicate, move and delete.
pub fn housekeeping(ui: &mut Ui, paths: &[String], workspace: &Workspace, actions: &mut Vec<Action>) {
    let item = |ui: &mut Ui, label: &str, like: Action| {
        let keys = like.shortcut().map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
        ui.add(Button::new(label).shortcut_text(keys)).clicked()
    };
    ui.set_min_width(190.0);
    if let [path] = paths {
        actions.extend(item(ui, "Rename…", Action::Rename).then(|| FileAction::AskToRename(path.clone()).into()));
        if workspace.tree.files.contains_key(path) && item(ui, "Duplicate", Action::Duplicate) {
            actions.push(FileAction::Duplicate(path.clone()).into());
        }
    }
    ui.menu_button("Move to", |ui| {
        ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
            let can_take =
                |folder: &&str| paths.iter().all(|path| folder_of(path) != *folder && !files::is_within(folder, path));
            for folder in [""].into_iter().chain(workspace.tree.folders.iter().map(String::as_str)).filter(can_take) {
                if ui.button(if folder.is_empty() { "The project's top" } else { folder }).clicked() {
                    let moves = paths.iter().map(|path| (path.clone(), files::join(folder, file_name(path))));
                    actions.push(FileAction::Move(moves.collect()).into());
                }
            }
        });
    });
    if ui.button("Copy the path").clicked() {
        ui.ctx().copy_text(paths.join("\n"));
    }
    actions.extend(item(ui, "Delete", Action::Delete).then(|| FileAction::AskToTrash(paths.to_vec()).into()));
}
