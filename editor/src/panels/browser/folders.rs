//! The tree of folders.

use ashlar_engine::asset::path::file_name;
use egui::{Rect, ScrollArea, Sense, Ui, vec2};

use super::{ContentBrowser, DraggedAsset, menus};
use crate::action::Action;
use crate::look::{Icon, Row, theme};
use crate::workspace::Workspace;

const INDENT: f32 = 14.0;

impl ContentBrowser {
    pub(super) fn folders(&mut self, ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let top = Row { selected: self.folder.is_empty(), ..Row::new(Icon::Logo, &workspace.project.name) };
            let top = top.show(ui, Sense::click());
            if top.clicked() {
                self.enter("");
            }
            self.receive(ui, &top, "", actions);
            workspace.tree.folders_in("").for_each(|folder| self.branch(ui, folder, workspace, actions));
        });
    }

    fn branch(&mut self, ui: &mut Ui, folder: &str, workspace: &Workspace, actions: &mut Vec<Action>) {
        let indent = INDENT * folder.split('/').count() as f32;
        let row = Row { indent, selected: self.folder == folder, ..Row::new(Icon::Folder, file_name(folder)) };
        let row = row.show(ui, Sense::click_and_drag()).accessible_name(format!("{folder}/"));
        let (mut inner, is_open) = (workspace.tree.folders_in(folder).peekable(), self.expanded.contains(folder));
        let arrow = Rect::from_min_size(row.rect.min + vec2(indent - 12.0, 0.0), vec2(16.0, theme::ROW));
        if inner.peek().is_some() {
            let icon = if is_open { Icon::Expanded } else { Icon::Collapsed };
            icon.paint(ui.painter(), arrow.center(), 12.0, theme::MUTED);
        }
        let on_arrow =
            inner.peek().is_some() && row.interact_pointer_pos().is_some_and(|pointer| arrow.contains(pointer));
        if row.double_clicked() || (row.clicked() && on_arrow) {
            _ = self.expanded.remove(folder) || self.expanded.insert(folder.to_owned());
        } else if row.clicked() || row.secondary_clicked() {
            self.enter(folder);
        }
        row.dnd_set_drag_payload(DraggedAsset(folder.to_owned()));
        self.receive(ui, &row, folder, actions);
        row.context_menu(|ui| {
            ui.menu_button("New", |ui| menus::new_file(ui, actions));
            menus::housekeeping(ui, &[folder.to_owned()], workspace, actions);
        });
        inner.filter(|_| is_open).for_each(|folder| self.branch(ui, folder, workspace, actions));
    }
}
