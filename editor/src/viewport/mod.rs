//! The picture of the level, in which entities are picked and moved.

mod brush;
mod camera;
mod gizmo;
mod guides;
mod lines;
mod picking;
mod rewind;
mod silhouette;
mod toolbar;

use ashlar_engine::asset::Bounds;
use ashlar_engine::describe::AssetKind;
use ashlar_engine::render;
use egui::{Align2, Color32, FontId, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, vec2};
use glam::{Vec2, Vec3};

use brush::Brush;
pub use camera::Camera;
use gizmo::Gizmo;
use guides::Guides;
use picking::Picking;
use silhouette::Silhouette;
pub use toolbar::Display;

use crate::action::Action;
use crate::look::theme;
use crate::panels::DraggedAsset;
use crate::workspace::Workspace;

const BRUSH_HELP: &str =
    "Drag: sculpt or paint     Shift: lower or erase     Right-drag + WASD: fly     B: put the brush away";
const HELP: &str = "Right-drag + WASD: fly     Middle-drag: orbit     Shift + middle-drag: pan     F: frame";

#[derive(Default)]
pub struct Viewport {
    pub camera: Camera,
    /// Where the picture is in the window, in points, while its tab is showing.
    pub rect: Option<Rect>,
    /// Whether keys and clicks go to the game that is playing.
    pub has_game_focus: bool,
    pub display: Display,
    gizmo: Gizmo,
    is_brushing: bool,
    brush: Brush,
    picking: Picking,
    silhouette: Silhouette,
}

impl Viewport {
    /// Starts from what the player will see.
    pub fn for_level(workspace: &Workspace) -> Self {
        let camera = workspace.document.shown().records().find(|record| record.data().get("Camera").is_some());
        let camera = camera.and_then(|record| Camera::standing_at(workspace.document.world_matrix(record.id())));
        Self { camera: camera.unwrap_or_default(), ..Self::default() }
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, actions: &mut Vec<Action>) {
        use egui::emath::GuiRounding;
        let whole = ui.available_rect_before_wrap();
        let bar = if workspace.play.is_some() { rewind::HEIGHT } else { 0.0 };
        let rect = whole.with_max_y(whole.bottom() - bar).round_to_pixels(ui.pixels_per_point());
        if rect.width() < 8.0 || rect.height() < 8.0 {
            return;
        }
        self.rect = Some(rect);
        let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG).accessible_name("Viewport");
        let painter = ui.painter_at(rect);
        painter.image(render::SCENE, rect, Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)), Color32::WHITE);
        if let Some(play) = &mut workspace.play {
            let bar = whole.with_min_y(rect.bottom());
            if ui.input(|input| input.pointer.any_pressed()) {
                self.has_game_focus = response.contains_pointer() || ui.rect_contains_pointer(bar);
            }
            let color = if self.has_game_focus && !play.is_paused() { theme::PLAYING } else { theme::MUTED };
            painter.rect_stroke(rect, 0, Stroke::new(2.0, color), StrokeKind::Inside);
            return rewind::show(ui, bar, play);
        }

        let steering = self.camera.steer(&response);
        let camera = self.camera;
        let guides = Guides { painter: painter.clone(), rect, camera: &camera };
        let is_outlined = self.silhouette.paint(&painter, rect, &camera, workspace);
        guides.selection(workspace, !is_outlined);
        let marker = self.display.icons.then(|| guides.markers(workspace, response.hover_pos())).flatten();
        if let Some(side) = guides.compass(ui) {
            self.camera.look_from(side);
        }
        if rect.width() > 620.0 {
            let (at, help) = (rect.left_bottom() + vec2(10.0, -8.0), if self.is_brushing { BRUSH_HELP } else { HELP });
            let text = painter.layout_no_wrap(help.to_owned(), FontId::proportional(12.0), theme::TEXT);
            let place = Align2::LEFT_BOTTOM.anchor_size(at, text.size());
            painter.rect_filled(place.expand2(vec2(5.0, 3.0)), theme::RADIUS, theme::BACKDROP.gamma_multiply(0.55));
            painter.galley(place.min, text, theme::TEXT);
        }

        let is_busy = if let Some(terrain) = brush::terrain(workspace).filter(|_| self.is_brushing) {
            self.brush.show(&response, &guides, workspace, &terrain);
            self.brush.is_down()
        } else {
            self.brush.lift(workspace);
            let movable: Vec<_> = workspace.selection.iter().filter(|id| !workspace.is_locked(id)).cloned().collect();
            let on_gizmo = self.gizmo.show(ui, &response, &camera, &mut workspace.document, &movable);
            self.picking.show(&response, &guides, workspace, marker, on_gizmo || steering);
            on_gizmo
        };
        self.receive(&response, workspace, actions);
        self.toolbar(ui, rect, !steering && !is_busy, workspace, actions);
        if self.camera != camera {
            ui.ctx().request_repaint();
        }

        let mut lines = lines::colliders(workspace, self.display.colliders);
        lines.extend(&workspace.stage.navigation);
        lines.extend(self.display.grid.then(|| lines::grid(&self.camera)).into_iter().flatten());
        workspace.stage.set_lines(lines);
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
            [(0.0, 0.0), (0.0, -0.16), (0.16, -0.12), (-0.16, -0.12)].map(|(x, y)| self.camera.ray_at(Vec2::new(x, y)));
        let places = rays.map(|ray| clear_above(self.landing_place(workspace, ray)));
        let lowest = places.into_iter().reduce(|best, other| if other.y < best.y - 0.1 { other } else { best });
        (lowest.unwrap_or_default() * 100.0).round() / 100.0
    }

    /// Where a ray from the camera meets the level, or else the ground.
    fn landing_place(&self, workspace: &Workspace, (origin, direction): (Vec3, Vec3)) -> Vec3 {
        let to_pivot = self.camera.position().distance(self.camera.pivot);
        let ground = Some(-origin.y / direction.y).filter(|distance| (0.0..to_pivot * 4.0).contains(distance));
        let distance = workspace.stage.pick(origin, direction).map(|hit| hit.1).or(ground);
        let place = origin + direction * distance.unwrap_or(to_pivot);
        let step = self.gizmo.steps.metres;
        let place = if self.gizmo.snap { ((place / step).round() * step).with_y(place.y) } else { place };
        (place * 100.0).round() / 100.0 + 0.0
    }

    fn receive(&self, response: &Response, workspace: &Workspace, actions: &mut Vec<Action>) {
        let Some(asset) = response.dnd_release_payload::<DraggedAsset>() else { return };
        let pointer = response.ctx.pointer_latest_pos().unwrap_or(response.rect.center());
        let (path, ray) = (asset.0.clone(), self.camera.ray(response.rect, pointer));
        actions.extend(match AssetKind::of(&path) {
            Some(AssetKind::Model) => Some(Action::AddModel { path, at: Some(self.landing_place(workspace, ray)) }),
            Some(AssetKind::Level) => Some(Action::AddPrefab { path, at: Some(self.landing_place(workspace, ray)) }),
            Some(kind @ (AssetKind::Script | AssetKind::Material)) => {
                workspace.stage.pick(ray.0, ray.1).map(|(id, _)| match kind {
                    AssetKind::Script => Action::AttachScript { path, to: vec![id] },
                    _ => Action::ApplyMaterial { path, to: vec![id] },
                })
            }
            _ => None,
        });
    }
}
