//! The picture of the level, in which entities are picked and moved.

mod camera;
mod gizmo;
mod guides;

use ashlar_engine::asset::Bounds;
use ashlar_engine::describe::AssetKind;
use ashlar_engine::render;
use egui::{Align2, Color32, FontId, Key, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, UiBuilder, vec2};
use glam::Vec3;

pub use camera::{Camera, FOV};
use gizmo::{Gizmo, Tool};
use guides::Guides;

use crate::action::Action;
use crate::look::{self, Icon, theme};
use crate::panels::DraggedAsset;
use crate::workspace::Workspace;

const HELP: &str = "Right-drag + WASD: fly     Middle-drag: orbit     Shift + middle-drag: pan     F: frame";

#[derive(Default)]
pub struct Viewport {
    pub camera: Camera,
    /// Where the picture is in the window, in points, while its tab is showing.
    pub rect: Option<Rect>,
    /// Whether keys and clicks go to the game that is playing.
    pub has_game_focus: bool,
    gizmo: Gizmo,
}

impl Viewport {
    /// Starts from what the player will see.
    pub fn for_level(workspace: &Workspace) -> Self {
        let camera = workspace.document.level().records().find(|record| record.data().get("Camera").is_some());
        let camera = camera.and_then(|record| Camera::standing_at(workspace.document.world_matrix(record.id())));
        Self { camera: camera.unwrap_or_default(), ..Self::default() }
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
        use egui::emath::GuiRounding;
        let rect = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        if rect.width() < 8.0 || rect.height() < 8.0 {
            return;
        }
        self.rect = Some(rect);
        let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG).accessible_name("Viewport");
        let painter = ui.painter_at(rect);
        painter.image(render::SCENE, rect, Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)), Color32::WHITE);
        if workspace.play.is_some() {
            if ui.input(|input| input.pointer.any_pressed()) {
                self.has_game_focus = response.contains_pointer();
            }
            let color = if self.has_game_focus { theme::PLAYING } else { theme::MUTED };
            painter.rect_stroke(rect, 0, Stroke::new(2.0, color), StrokeKind::Inside);
            return;
        }

        let steering = self.camera.steer(&response);
        let guides = Guides { painter: painter.clone(), rect, camera: &self.camera };
        guides.selection(workspace);
        let marker = guides.markers(workspace, response.hover_pos());
        guides.compass();
        if rect.width() > 520.0 {
            let at = rect.left_bottom() + vec2(10.0, -8.0);
            let text = painter.layout_no_wrap(HELP.to_owned(), FontId::proportional(12.0), theme::TEXT);
            let place = Align2::LEFT_BOTTOM.anchor_size(at, text.size());
            painter.rect_filled(place.expand2(vec2(5.0, 3.0)), theme::RADIUS, theme::BACKDROP.gamma_multiply(0.55));
            painter.galley(place.min, text, theme::TEXT);
        }

        let on_gizmo = self.gizmo.show(ui, &response, &self.camera, &mut workspace.document, &workspace.selection);
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked() && !on_gizmo) {
            let hit = marker
                .or_else(|| Some(workspace.stage.pick(self.camera.position(), self.camera.ray(rect, pointer))?.0));
            workspace.select(hit, ui.input(|input| input.modifiers.command || input.modifiers.shift));
        }
        self.receive(&response, workspace, actions);
        self.tools(ui, rect, !steering && !on_gizmo);
    }

    pub fn frame_selection(&mut self, workspace: &Workspace) {
        let extent = |id| {
            let origin = workspace.document.world_matrix(id).translation;
            Some(workspace.stage.bounds(id)).filter(|bounds| !bounds.is_empty()).unwrap_or(Bounds::around([origin]))
        };
        if let Some(bounds) = workspace.selection.iter().map(|id| extent(id)).reduce(Bounds::union) {
            self.camera.frame(bounds);
        }
    }

    /// Where a new thing goes: on a clear patch near the middle of the view, so neither in nor on another thing.
    pub fn free_place(&self, workspace: &Workspace) -> Vec3 {
        const HEADROOM: f32 = 2.0;
        let clear_above = |place: Vec3| {
            let top = |(x, z)| {
                workspace.stage.pick(place + Vec3::new(x, HEADROOM, z), Vec3::NEG_Y).map(|hit| HEADROOM - hit.1)
            };
            let patch = [(0.0, 0.0), (0.6, 0.3), (-0.3, 0.6), (-0.6, -0.3), (0.3, -0.6)];
            place + Vec3::Y * patch.into_iter().filter_map(top).fold(0.0, f32::max)
        };
        let rays =
            [(0.0, 0.0), (0.0, -0.16), (0.16, -0.12), (-0.16, -0.12)].map(|(x, y)| Vec3::new(x, y, -1.0).normalize());
        let places = rays.map(|ray| clear_above(self.landing_place(workspace, self.camera.rotation() * ray)));
        let lowest = places.into_iter().reduce(|best, other| if other.y < best.y - 0.1 { other } else { best });
        (lowest.unwrap_or_default() * 100.0).round() / 100.0
    }

    /// Where a ray from the camera meets the level, or else the ground.
    fn landing_place(&self, workspace: &Workspace, direction: Vec3) -> Vec3 {
        let origin = self.camera.position();
        let ground =
            Some(-origin.y / direction.y).filter(|distance| (0.0..self.camera.distance * 4.0).contains(distance));
        let distance = workspace.stage.pick(origin, direction).map(|hit| hit.1).or(ground);
        ((origin + direction * distance.unwrap_or(self.camera.distance)) * 100.0).round() / 100.0
    }

    fn receive(&self, response: &Response, workspace: &Workspace, actions: &mut Vec<Action>) {
        let Some(asset) = response.dnd_release_payload::<DraggedAsset>() else { return };
        let pointer = response.ctx.pointer_latest_pos().unwrap_or(response.rect.center());
        let (path, ray) = (asset.0.clone(), self.camera.ray(response.rect, pointer));
        actions.extend(match AssetKind::of(&path) {
            Some(AssetKind::Model) => Some(Action::AddModel { path, at: Some(self.landing_place(workspace, ray)) }),
            Some(kind @ (AssetKind::Script | AssetKind::Material)) => {
                workspace.stage.pick(self.camera.position(), ray).map(|(id, _)| match kind {
                    AssetKind::Script => Action::AttachScript { path, to: vec![id] },
                    _ => Action::ApplyMaterial { path, to: vec![id] },
                })
            }
            _ => None,
        });
    }

    fn tools(&mut self, ui: &mut Ui, rect: Rect, keys_are_free: bool) {
        let keys_are_free = keys_are_free && !ui.ctx().text_edit_focused();
        let mut ui = ui.new_child(UiBuilder::new().max_rect(rect.shrink(8.0)));
        let frame = egui::Frame::new().fill(theme::BACKDROP.gamma_multiply(0.9)).corner_radius(6).inner_margin(3);
        let buttons = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (tool, icon, name, key) in [
                (Tool::Move, Icon::Move, "Move (W)", Key::W),
                (Tool::Rotate, Icon::Rotate, "Rotate (E)", Key::E),
                (Tool::Scale, Icon::Scale, "Scale (R)", Key::R),
            ] {
                let pressed = keys_are_free && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key));
                if look::toggle(ui, icon, name, self.gizmo.tool == tool).clicked() || pressed {
                    self.gizmo.tool = tool;
                }
            }
            ui.add_space(8.0);
            let (local, snap) = (self.gizmo.local, self.gizmo.snap);
            let (icon, axes) =
                if local { (Icon::Model, "The entity's axes") } else { (Icon::Globe, "The world's axes") };
            self.gizmo.local ^= look::icon_button(ui, icon, axes).clicked();
            self.gizmo.snap ^= look::toggle(ui, Icon::Snap, "Snap to 0.5 m and 15° (or hold Ctrl)", snap).clicked();
        };
        frame.show(&mut ui, |ui| ui.horizontal(buttons));
    }
}
