//! The menu bar, the status bar, and the menus that panels share with them.

use ashlar_engine::asset::Model;
use ashlar_engine::describe::AssetKind;
use egui::{Align, Button, Layout, Rect, RichText, Sense, Ui, UiBuilder, vec2};
use tracing::Level;

use crate::action::{Action, Zoom};
use crate::dialogs::{Browse, Naming};
use crate::layout::Tab;
use crate::log::Log;
use crate::look::{self, Icon, theme};
use crate::panels::console;
use crate::workspace::{Workspace, model_name};

fn item(ui: &mut Ui, label: &str, enabled: bool, action: Action, actions: &mut Vec<Action>) {
    let keys = action.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
    ui.set_min_width(190.0);
    if ui.add_enabled(enabled, Button::new(label).shortcut_text(keys)).clicked() {
        actions.push(action);
    }
}

/// A submenu of the project's files of one kind.
fn file_menu(
    ui: &mut Ui,
    workspace: &Workspace,
    kind: AssetKind,
    action: impl Fn(String) -> Action,
    actions: &mut Vec<Action>,
) {
    egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
        let is_offered = |path: &&String| AssetKind::of(path) == Some(kind) && !path.ends_with("_test.lua");
        for path in workspace.files.iter().filter(is_offered) {
            item(ui, path, true, action(path.clone()), actions);
        }
    });
}

pub fn add_menu(ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
    let editing = workspace.play.is_none();
    item(ui, "Empty entity", editing, Action::AddEntity(None), actions);
    ui.menu_button("Model", |ui| {
        item(ui, "Import…", true, Action::Browse(Browse::Import), actions);
        file_menu(ui, workspace, AssetKind::Model, |path| Action::AddModel { path, at: None }, actions);
    });
    ui.menu_button("Shape", |ui| {
        for path in Model::BUILTIN {
            item(
                ui,
                &look::title(model_name(path)),
                editing,
                Action::AddModel { path: path.to_owned(), at: None },
                actions,
            );
        }
    });
    ui.menu_button("Prefab", |ui| {
        item(ui, "From the selection", editing && !workspace.selection.is_empty(), Action::MakePrefab, actions);
        file_menu(ui, workspace, AssetKind::Level, |path| Action::AddPrefab { path, at: None }, actions);
    });
    ui.separator();
    let usual = ["Camera", "DirectionalLight", "PointLight", "SpotLight", "Terrain"];
    let mut add = |ui: &mut Ui, name| item(ui, &look::title(name), editing, Action::AddEntity(Some(name)), actions);
    usual.into_iter().for_each(|name| add(ui, name));
    ui.menu_button("Other", |ui| {
        egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
            let names = workspace.registry.iter().map(|component| component.name());
            names
                .filter(|name| !usual.contains(name) && !["Transform", "Model"].contains(name))
                .for_each(|name| add(ui, name));
        });
    });
}

pub fn selection_menu(ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
    let enabled = workspace.play.is_none() && !workspace.selection.is_empty();
    item(ui, "Rename", enabled, Action::Rename, actions);
    item(ui, "Cut", enabled, Action::Cut, actions);
    item(ui, "Copy", enabled, Action::Copy, actions);
    item(ui, "Paste", workspace.play.is_none() && !workspace.copied.is_empty(), Action::Paste(None), actions);
    item(ui, "Duplicate", enabled, Action::Duplicate, actions);
    item(ui, "Delete", enabled, Action::Delete, actions);
    ui.separator();
    let scripts = |ui: &mut Ui| {
        item(ui, "New script…", true, Action::Name(Naming::Script { attach: true }), actions);
        let attach = |path| Action::AttachScript { path, to: workspace.selection.clone() };
        file_menu(ui, workspace, AssetKind::Script, attach, actions);
    };
    ui.add_enabled_ui(enabled, |ui| ui.menu_button("Attach a script", scripts));
    item(ui, "Make a prefab", enabled, Action::MakePrefab, actions);
    item(ui, "Drop to the surface", enabled, Action::DropToSurface, actions);
    ui.separator();
    item(ui, "Hide or show", enabled, Action::Hide, actions);
    item(ui, "Lock or unlock", enabled, Action::Lock, actions);
    item(ui, "Frame in the viewport", enabled, Action::FrameSelection, actions);
}

fn menus(ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
    ui.menu_button("File", |ui| {
        item(ui, "New level…", true, Action::Name(Naming::Level), actions);
        ui.menu_button("Open level", |ui| file_menu(ui, workspace, AssetKind::Level, Action::OpenLevel, actions));
        item(ui, "Save", true, Action::Save, actions);
        ui.separator();
        item(ui, "Project settings", true, Action::Show(Tab::Project), actions);
        item(ui, "Import…", true, Action::Browse(Browse::Import), actions);
        item(ui, "Export the game…", true, Action::Browse(Browse::Export), actions);
        ui.separator();
        item(ui, "New project…", true, Action::Browse(Browse::NewProject), actions);
        item(ui, "Open project…", true, Action::Browse(Browse::OpenProject), actions);
        item(ui, "Close project", true, Action::CloseProject, actions);
        item(ui, "Quit", true, Action::Quit, actions);
    });
    ui.menu_button("Edit", |ui| {
        let document = &workspace.document;
        for (verb, step, action) in
            [("Undo", document.undo_label(), Action::Undo), ("Redo", document.redo_label(), Action::Redo)]
        {
            let label = step.map_or(verb.to_owned(), |step| format!("{verb}: {step}"));
            item(ui, &label, step.is_some() && workspace.play.is_none(), action, actions);
        }
        ui.separator();
        selection_menu(ui, workspace, actions);
        ui.separator();
        item(ui, "Sky and effects", true, Action::Deselect, actions);
        item(ui, "Bake navigation", workspace.play.is_none(), Action::BakeNavigation, actions);
    });
    ui.menu_button("Add", |ui| add_menu(ui, workspace, actions));
    ui.menu_button("View", |ui| {
        item(ui, "Command palette…", true, Action::Palette, actions);
        ui.separator();
        Tab::ALL.into_iter().for_each(|tab| item(ui, &format!("{tab:?}"), true, Action::Show(tab), actions));
        ui.separator();
        Zoom::ALL.into_iter().for_each(|(name, zoom)| item(ui, name, true, Action::Zoom(zoom), actions));
        item(ui, "Reset the layout", true, Action::ResetLayout, actions);
    });
}

pub fn top(ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
    let bar = ui.available_rect_before_wrap();
    let (document, editing) = (&workspace.document, workspace.play.is_none());
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 8.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        Icon::Logo.show(ui, 18.0);
        menus(ui, workspace, actions);
        ui.add_space(14.0);
        for (icon, name, enabled, action) in [
            (Icon::Save, "Save (Ctrl+S)", workspace.is_unsaved(), Action::Save),
            (Icon::Undo, "Undo (Ctrl+Z)", editing && document.undo_label().is_some(), Action::Undo),
            (Icon::Redo, "Redo (Ctrl+Shift+Z)", editing && document.redo_label().is_some(), Action::Redo),
        ] {
            actions.extend(
                ui.add_enabled_ui(enabled, |ui| look::icon_button(ui, icon, name)).inner.clicked().then_some(action),
            );
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if look::labelled_button(ui, Icon::Export, "Export…")
                .on_hover_text("Write the game for players (Ctrl+E)")
                .clicked()
            {
                actions.push(Action::Browse(Browse::Export));
            }
        });
    });

    let middle = Rect::from_min_size(bar.center_top() - vec2(50.0, 0.0), vec2(120.0, 24.0));
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(middle).layout(Layout::left_to_right(Align::Center)));
    let (icon, label) = if editing { (Icon::Play, "Play") } else { (Icon::Stop, "Stop") };
    actions.extend(look::labelled_button(ui, icon, label).on_hover_text("F5").clicked().then_some(Action::PlayOrStop));
    let paused = workspace.play.as_ref().is_some_and(|play| play.is_paused());
    let pause = ui.add_enabled_ui(!editing, |ui| look::toggle(ui, Icon::Pause, "Pause (F6)", paused));
    actions.extend(pause.inner.clicked().then_some(Action::Pause));
}

/// `busy` says what is going on in the background, what share of it is done, and which part is being done now.
pub fn status(
    ui: &mut Ui,
    workspace: &Workspace,
    log: &Log,
    busy: Option<(&str, f32, String)>,
    actions: &mut Vec<Action>,
) {
    ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
    let mut to_console = false;
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 12.0;
        if workspace.is_unsaved() {
            ui.colored_label(theme::ACCENT, "unsaved");
        }
        ui.weak(workspace.document.level().path());
        for (level, noun) in [(Level::WARN, "warning"), (Level::ERROR, "error")] {
            let count = log.count(level);
            let text = RichText::new(format!("{count} {noun}{}", if count == 1 { "" } else { "s" }))
                .color(console::color(level));
            to_console |= count > 0 && ui.add(egui::Label::new(text).sense(Sense::CLICK)).clicked();
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 5.0;
            let last = log.lines().iter().rfind(|line| !line.continues).cloned();
            if let Some((busy, share, part)) = busy {
                ui.add(egui::Spinner::new().size(13.0).color(theme::ACCENT));
                ui.label(busy);
                ui.add(egui::ProgressBar::new(share).desired_width(160.0).desired_height(6.0).fill(theme::ACCENT));
                ui.add(egui::Label::new(RichText::new(part).weak()).truncate());
            } else if let Some(line) = last {
                console::mark(ui, &line);
                let text = RichText::new(line.text).color(console::color(line.level));
                to_console |= ui.add(egui::Label::new(text).truncate().sense(Sense::CLICK)).clicked();
            }
        });
    });
    actions.extend(to_console.then_some(Action::Show(Tab::Console)));
}
