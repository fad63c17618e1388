//! The files of the project.

use ashlar_engine::describe::AssetKind;
use egui::{ScrollArea, Sense, Ui};

use crate::action::Action;
use crate::dialogs::{Browse, Naming};
use crate::look::{self, Icon, Row, theme};
use crate::workspace::Workspace;

const COLUMN_WIDTH: f32 = 250.0;

/// The path of a file that is being dragged out of the list.
pub struct DraggedAsset(pub String);

#[derive(Default)]
pub struct AssetList {
    search: String,
    kind: Option<AssetKind>,
    chosen: String,
}

impl AssetList {
    pub fn show(&mut self, ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| self.bar(ui, actions));
        let search = self.search.to_lowercase();
        let files: Vec<_> = (workspace.files.iter())
            .filter(|path| AssetKind::of(path).is_some_and(|kind| self.kind.is_none_or(|wanted| wanted == kind)))
            .filter(|path| path.to_lowercase().contains(&search))
            .collect();
        if files.is_empty() {
            return look::hint(ui, "Nothing here. Drop files on the window, or choose Import.");
        }
        let columns = ((ui.available_width() / COLUMN_WIDTH) as usize).max(1);
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            theme::ROW,
            files.len().div_ceil(columns),
            |ui, rows| {
                for row in files.chunks(columns).skip(rows.start).take(rows.len()) {
                    ui.columns(columns, |cells| {
                        cells.iter_mut().zip(row).for_each(|(ui, path)| self.file(ui, path, workspace, actions));
                    });
                }
            },
        );
    }

    fn bar(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        if look::labelled_button(ui, Icon::Import, "Import…").on_hover_text("Copy files into the project").clicked() {
            actions.push(Action::Browse(Browse::Import));
        }
        if look::labelled_button(ui, Icon::Script, "New script…").clicked() {
            actions.push(Action::Name(Naming::Script { attach: false }));
        }
        ui.separator();
        let kinds = [
            AssetKind::Model,
            AssetKind::Script,
            AssetKind::Level,
            AssetKind::Texture,
            AssetKind::Material,
            AssetKind::Shader,
        ];
        ui.selectable_value(&mut self.kind, None, "All");
        for (kind, label) in kinds.into_iter().zip(["Models", "Scripts", "Levels", "Images", "Materials", "Shaders"]) {
            ui.selectable_value(&mut self.kind, Some(kind), label);
        }
        look::search_box(ui, &mut self.search);
    }

    fn file(&mut self, ui: &mut Ui, path: &str, workspace: &Workspace, actions: &mut Vec<Action>) {
        let (detail, name) = path.rsplit_once('/').unwrap_or(("", path));
        let row = Row { detail, selected: self.chosen == path, ..Row::new(Icon::of_file(path), name) };
        let response = row.show(ui, Sense::click_and_drag());
        response.dnd_set_drag_payload(DraggedAsset(path.to_owned()));
        if response.clicked() || response.secondary_clicked() || response.drag_started() {
            path.clone_into(&mut self.chosen);
        }
        let path = path.to_owned();
        let open = ("Open in another program", Action::OpenExternally(path.clone()));
        let uses = match AssetKind::of(&path) {
            Some(AssetKind::Model) => {
                vec![("Add to the level", Action::AddModel { path: path.clone(), at: None }), open]
            }
            Some(AssetKind::Level) => vec![("Open", Action::OpenLevel(path.clone())), open],
            Some(AssetKind::Script) if !workspace.selection.is_empty() => {
                let attach = Action::AttachScript { path: path.clone(), to: workspace.selection.clone() };
                vec![open, ("Attach to the selection", attach)]
            }
            Some(AssetKind::Material) if !workspace.selection.is_empty() => {
                let apply = Action::ApplyMaterial { path: path.clone(), to: workspace.selection.clone() };
                vec![open, ("Apply to the selection", apply)]
            }
            _ => vec![open],
        };
        if response.double_clicked() {
            actions.push(uses[0].1.clone());
        }
        response.context_menu(|ui| {
            actions
                .extend(uses.iter().filter(|(label, _)| ui.button(*label).clicked()).map(|(_, action)| action.clone()));
        });
        response.on_hover_text(format!("{path}\nDouble-click: {}", uses[0].0.to_lowercase()));
    }
}
