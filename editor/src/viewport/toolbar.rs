//! The tools that float over the viewport.

use ashlar_engine::describe::{Describe, Kind};
use ashlar_engine::scene::DebugView;
use egui::{Button, DragValue, Key, Modifiers, Rect, Ui, UiBuilder};
use glam::Vec3;

use super::gizmo::Tool;
use super::{Viewport, brush};
use crate::action::Action;
use crate::look::{self, Icon, theme};
use crate::workspace::Workspace;

/// What the viewport draws besides the level.
#[derive(Clone, Copy, PartialEq)]
pub struct Display {
    pub grid: bool,
    pub icons: bool,
    pub colliders: bool,
    pub wireframe: bool,
    pub debug: DebugView,
}

impl Default for Display {
    fn default() -> Self {
        Self { grid: true, icons: true, colliders: false, wireframe: false, debug: DebugView::None }
    }
}

/// Each view's name, key, and the side that it looks from. With Ctrl it is the opposite one.
const VIEWS: [([&str; 2], Key, Vec3); 3] = [
    (["Top", "Bottom"], Key::Num7, Vec3::Y),
    (["Front", "Back"], Key::Num1, Vec3::Z),
    (["Right", "Left"], Key::Num3, Vec3::X),
];

impl Viewport {
    pub(super) fn toolbar(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        keys_are_free: bool,
        workspace: &Workspace,
        actions: &mut Vec<Action>,
    ) {
        let keys_are_free =
            keys_are_free && !ui.ctx().text_edit_focused() && ui.memory(|memory| memory.top_modal_layer().is_none());
        let context = ui.ctx().clone();
        let pressed = |modifiers, key| keys_are_free && context.input_mut(|input| input.consume_key(modifiers, key));
        // Only under the pointer, so that digits which miss a field do not turn the view.
        let is_pointed_at = ui.rect_contains_pointer(rect);
        for (_, key, side) in VIEWS.into_iter().filter(|_| is_pointed_at) {
            for (modifiers, side) in [(Modifiers::COMMAND, -side), (Modifiers::NONE, side)] {
                if pressed(modifiers, key) {
                    self.camera.look_from(side);
                }
            }
        }
        self.camera.orthographic ^= is_pointed_at && pressed(Modifiers::NONE, Key::Num5);
        self.display.grid ^= pressed(Modifiers::NONE, Key::G);

        let mut ui = ui.new_child(UiBuilder::new().max_rect(rect.shrink(8.0)));
        let frame = egui::Frame::new().fill(theme::BACKDROP.gamma_multiply(0.9)).corner_radius(6).inner_margin(3);
        let terrain = brush::terrain(workspace);
        self.is_brushing &= terrain.is_some();
        ui.spacing_mut().item_spacing.x = 2.0;
        let buttons = |ui: &mut Ui| {
            for (tool, icon, name, key) in [
                (Tool::Move, Icon::Move, "Move (W)", Key::W),
                (Tool::Rotate, Icon::Rotate, "Rotate (E)", Key::E),
                (Tool::Scale, Icon::Scale, "Scale (R)", Key::R),
            ] {
                if look::toggle(ui, icon, name, self.gizmo.tool == tool && !self.is_brushing).clicked()
                    || pressed(Modifiers::NONE, key)
                {
                    (self.gizmo.tool, self.is_brushing) = (tool, false);
                }
            }
            if terrain.is_some() {
                self.is_brushing ^= look::toggle(ui, Icon::Terrain, "Sculpt and paint (B)", self.is_brushing).clicked()
                    || pressed(Modifiers::NONE, Key::B);
            }
            ui.add_space(8.0);
            let (icon, axes) =
                if self.gizmo.local { (Icon::Model, "The entity's axes") } else { (Icon::Globe, "The world's axes") };
            self.gizmo.local ^= look::icon_button(ui, icon, axes).clicked();
            self.gizmo.snap ^= look::toggle(ui, Icon::Snap, "Snap (or hold Ctrl)", self.gizmo.snap).clicked();
            if self.gizmo.snap {
                let steps = &mut self.gizmo.steps;
                ui.add(DragValue::new(&mut steps.metres).range(0.01..=100.0).speed(0.05).suffix(" m"))
                    .accessible_name("Snap distance");
                ui.add(DragValue::new(&mut steps.degrees).range(1.0..=180.0).suffix("°")).accessible_name("Snap angle");
            }
            actions.extend(
                look::icon_button(ui, Icon::Import, "Drop to the surface (End)")
                    .clicked()
                    .then_some(Action::DropToSurface),
            );
            ui.add_space(8.0);
            let view = look::toggle(
                ui,
                Icon::Eye,
                "What the view shows",
                self.display.wireframe || self.display.debug != DebugView::None,
            );
            egui::Popup::menu(&view).show(|ui| self.view_menu(ui));
        };
        floating(&mut ui, frame, |ui| _ = ui.horizontal(buttons));
        if let Some(id) = terrain.filter(|_| self.is_brushing) {
            floating(&mut ui, frame.inner_margin(6), |ui| self.brush.options(ui, workspace, &id));
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        ui.set_min_width(170.0);
        let display = &mut self.display;
        ui.checkbox(&mut display.grid, "Grid (G)");
        ui.checkbox(&mut display.icons, "Icons");
        ui.checkbox(&mut display.colliders, "All colliders");
        ui.checkbox(&mut display.wireframe, "Wireframe");
        ui.checkbox(&mut self.camera.orthographic, "Orthographic (5)");
        ui.separator();
        ui.menu_button("Look from", |ui| {
            for ([near, far], key, side) in VIEWS {
                for (name, keys, side) in
                    [(near, key.name().to_owned(), side), (far, format!("Ctrl+{}", key.name()), -side)]
                {
                    if ui.add(Button::new(name).shortcut_text(keys)).clicked() {
                        self.camera.look_from(side);
                    }
                }
            }
        });
        ui.menu_button("Debug view", |ui| {
            let Kind::Choice(variants) = DebugView::kind() else { return };
            for variant in variants {
                let view = DebugView::from_value(&variant.name.into()).unwrap_or_default();
                ui.radio_value(&mut self.display.debug, view, look::title(variant.name)).on_hover_text(variant.doc);
            }
        });
    }
}

/// A frame whose gaps do not let clicks through to the level.
fn floating(ui: &mut Ui, frame: egui::Frame, contents: impl FnOnce(&mut Ui)) {
    ui.scope_builder(UiBuilder::new().sense(egui::Sense::CLICK | egui::Sense::DRAG), |ui| frame.show(ui, contents));
}
