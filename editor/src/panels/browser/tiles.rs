//! The files of a folder, as a grid of thumbnails.

use ashlar_engine::asset::path::file_name;
use ashlar_engine::describe::AssetKind;
use egui::accesskit::Role;
use egui::text::LayoutJob;
use egui::{Align, FontId, Rect, Response, ScrollArea, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::{ContentBrowser, DraggedAsset, menus};
use crate::action::{Action, FileAction};
use crate::files;
use crate::look::{self, Icon, theme};
use crate::workspace::Workspace;

const TILE: Vec2 = vec2(92.0, 94.0);
const PICTURE: f32 = 68.0;

impl ContentBrowser {
    pub(super) fn tiles(&mut self, ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
        ui.painter().rect_filled(ui.max_rect(), theme::RADIUS, theme::SUNKEN);
        let background =
            ui.interact(ui.max_rect(), ui.scope_id().with("background"), Sense::CLICK).accessible_name("Files");
        if background.clicked() {
            self.chosen.clear();
        }
        background.context_menu(|ui| {
            ui.menu_button("New", |ui| menus::new_file(ui, actions));
            let folder = Action::OpenExternally(self.folder.clone());
            actions.extend(ui.button("Show in the file manager").clicked().then_some(folder));
            actions.extend(ui.button("Show the trash").clicked().then(|| FileAction::ShowTrash.into()));
        });
        let paths = std::mem::take(&mut self.listed.0);
        match paths.is_empty() {
            true if self.search.is_empty() => look::hint(ui, "Nothing here. Drop files on the window, or choose New."),
            true => look::hint(ui, "No file of the project has this name."),
            false => {}
        }
        let columns = (((ui.available_width() - 8.0) / TILE.x) as usize).max(1);
        ui.spacing_mut().item_spacing = Vec2::ZERO;
        let mut area = ScrollArea::vertical().auto_shrink(false);
        if std::mem::take(&mut self.scroll_to_chosen) {
            let row = paths.iter().position(|path| self.chosen.contains(path)).unwrap_or(0) / columns;
            area = area.vertical_scroll_offset(((row + 1) as f32 * TILE.y - ui.available_height()).max(0.0));
        }
        let mut visible = Vec::new();
        area.show_rows(ui, TILE.y, paths.len().div_ceil(columns), |ui, rows| {
            for row in paths.chunks(columns).skip(rows.start).take(rows.len()) {
                ui.horizontal(|ui| {
                    ui.add_space(4.0);
                    row.iter().for_each(|path| self.tile(ui, path, &paths, workspace, actions));
                });
                visible.extend(row.iter().map(String::as_str));
            }
        });
        self.thumbnails.want(ui.ctx(), workspace, &visible);
        self.listed.0 = paths;
    }

    fn tile(&mut self, ui: &mut Ui, path: &String, all: &[String], workspace: &Workspace, actions: &mut Vec<Action>) {
        let is_folder = workspace.tree.folders.contains(path);
        let response = self.paint(ui, path, is_folder);
        response.dnd_set_drag_payload(DraggedAsset(path.clone()));
        let (modifiers, was_chosen) = (ui.input(|input| input.modifiers), self.chosen.contains(path));
        let index = |path: &String| all.iter().position(|other| other == path);
        if response.clicked() && modifiers.command {
            self.chosen.retain(|other| other != path);
            self.chosen.extend((!was_chosen).then(|| path.clone()));
        } else if response.clicked()
            && modifiers.shift
            && let Some((from, to)) = self.chosen.last().and_then(index).zip(index(path))
        {
            self.chosen =
                if from < to { all[from..=to].iter().rev().cloned().collect() } else { all[to..=from].to_vec() };
        } else if response.clicked() || (!was_chosen && (response.secondary_clicked() || response.drag_started())) {
            self.chosen = vec![path.clone()];
        }
        let uses = || if is_folder { Vec::new() } else { menus::uses(path, workspace) };
        if is_folder {
            self.receive(ui, &response, path, actions);
        }
        // The tile must have had the first click too, or a third on a folder would use what lies in it.
        if response.double_clicked() && was_chosen {
            match uses().into_iter().next() {
                Some((_, action)) => actions.push(action),
                None => self.enter(path),
            }
            self.has_focus = is_folder;
        }
        response.context_menu(|ui| {
            if self.chosen.len() == 1 && !is_folder {
                actions.extend(uses().into_iter().filter(|(label, _)| ui.button(*label).clicked()).map(|(_, it)| it));
                ui.separator();
            }
            menus::housekeeping(ui, &self.chosen, workspace, actions);
        });
        response.on_hover_ui(|ui| {
            ui.label(path);
            if let Some(fault) = self.thumbnails.get(path).and_then(|thumbnail| thumbnail.fault.as_ref()) {
                ui.colored_label(theme::ERROR, fault);
            }
            uses().iter().take(1).for_each(|(label, _)| _ = ui.weak(format!("Double-click: {}", label.to_lowercase())));
        });
    }

    fn paint(&self, ui: &mut Ui, path: &String, is_folder: bool) -> Response {
        let (_, rect) = ui.allocate_space(TILE);
        let (rect, is_chosen) = (rect.shrink(1.0), self.chosen.contains(path));
        let response = ui.interact(rect, egui::Id::unique(("tile", path)), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, file_name(path)));
        if is_chosen || response.hovered() || response.has_focus() {
            ui.painter().rect_filled(
                rect,
                theme::RADIUS,
                if is_chosen && self.has_focus { theme::SELECTED } else { theme::RAISED },
            );
        }
        let frame = Rect::from_center_size(rect.center_top() + vec2(0.0, 4.0 + PICTURE / 2.0), Vec2::splat(PICTURE));
        let (icon, thumbnail) = (if is_folder { Icon::Folder } else { Icon::of_file(path) }, self.thumbnails.get(path));
        let texture = thumbnail.and_then(|thumbnail| thumbnail.texture.as_ref());
        let badge = match texture {
            Some(texture) => {
                let size = texture.size_vec2() * PICTURE / texture.size_vec2().max_elem();
                egui::Image::new(texture)
                    .corner_radius(theme::RADIUS)
                    .paint_at(ui, Rect::from_center_size(frame.center(), size));
                Some(icon)
            }
            None => {
                icon.paint(ui.painter(), frame.center(), 36.0, icon.tint());
                thumbnail.and_then(|thumbnail| thumbnail.fault.as_ref()).map(|_| Icon::Error)
            }
        };
        if let Some(badge) = badge {
            let corner = Rect::from_min_size(frame.max - Vec2::splat(17.0), Vec2::splat(18.0));
            ui.painter().rect_filled(corner, theme::RADIUS, theme::SUNKEN);
            badge.paint(ui.painter(), corner.center(), 12.0, badge.tint());
        }
        // The icon says what the ending would.
        let is_known = !is_folder && AssetKind::of(path).is_some();
        let name = if is_known { files::stem_and_ending(path).0 } else { file_name(path) };
        let mut label = LayoutJob::simple_singleline(name.to_owned(), FontId::proportional(12.5), theme::TEXT);
        (label.wrap, label.halign) = (egui::text::TextWrapping::truncate_at_width(rect.width() - 4.0), Align::Center);
        ui.painter().galley(frame.center_bottom() + vec2(0.0, 3.0), ui.painter().layout_job(label), theme::TEXT);
        response
    }
}
