//! What is drawn over the picture: icons for things that have no shape, the selection, and the compass.

use ashlar_engine::asset::Bounds;
use ashlar_engine::ecs::{Component, World};
use ashlar_engine::scene::{self, DirectionalLight, GlobalTransform, LevelId, PointLight, SpotLight};
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, vec2};
use glam::{Affine3A, BVec3, Vec2, Vec3};

use super::camera::Camera;
use crate::document::Id;
use crate::look::{self, Icon, theme};
use crate::workspace::Workspace;

const MARKER_RADIUS: f32 = 13.0;
/// More icons or outlines than this would hide the level.
const MOST_GUIDES: usize = 256;
const MOST_LOOKED_AT: usize = 4096;

pub struct Guides<'a> {
    pub painter: Painter,
    pub rect: Rect,
    pub camera: &'a Camera,
}

/// The things that have no shape, each with its place and its icon.
pub fn markers(world: &World) -> impl Iterator<Item = (&Id, Vec3, Icon)> {
    fn all<T: Component>(world: &World, icon: Icon) -> impl Iterator<Item = (&Id, Vec3, Icon)> {
        let rows = world.query::<(&LevelId, &GlobalTransform)>().with::<T>();
        rows.without::<scene::Model>().without::<scene::Terrain>().map(move |(id, at)| (&id.0, at.position(), icon))
    }
    all::<scene::Camera>(world, Icon::Camera)
        .chain(all::<DirectionalLight>(world, Icon::Sun))
        .chain(all::<SpotLight>(world, Icon::Spot))
        .chain(all::<scene::Decal>(world, Icon::Image))
        .chain(all::<scene::ReflectionProbe>(world, Icon::Material))
        .chain(all::<scene::Text>(world, Icon::Text))
        .chain(all::<scene::Sound>(world, Icon::Speaker))
        .chain(all::<scene::Particles>(world, Icon::Sparks))
        .chain(all::<PointLight>(world, Icon::Lamp))
        .chain(all::<scene::Collider>(world, Icon::Collider))
}

impl Guides<'_> {
    /// Draws the icons, and returns the one under `pointer`.
    pub fn markers(&self, workspace: &Workspace, pointer: Option<Pos2>) -> Option<Id> {
        let markers = markers(workspace.stage.world())
            .take(MOST_LOOKED_AT)
            .filter_map(|(id, position, icon)| Some((id, self.camera.project(self.rect, position)?, icon)))
            .filter(|(id, at, _)| self.rect.contains(*at) && !workspace.is_locked(id));
        let mut hit = None;
        for (id, at, icon) in markers.take(MOST_GUIDES) {
            let under_pointer = pointer.is_some_and(|pointer| pointer.distance(at) < MARKER_RADIUS);
            let rim =
                if under_pointer || workspace.selection.contains(id) { theme::ACCENT } else { Color32::TRANSPARENT };
            self.painter.circle(at, MARKER_RADIUS, theme::BACKDROP.gamma_multiply(0.75), Stroke::new(1.5, rim));
            icon.paint(&self.painter, at, 16.0, icon.tint());
            hit = if under_pointer { Some(id.clone()) } else { hit };
        }
        hit
    }

    /// The shapes of selected lights, cameras, decals and probes, and with `boxes` the corners around each model.
    pub fn selection(&self, workspace: &Workspace, boxes: bool) {
        let world = workspace.stage.world();
        for id in workspace.selection.iter().take(MOST_GUIDES) {
            let Some(entity) = workspace.stage.entity(id) else { continue };
            if boxes {
                self.edges(Affine3A::IDENTITY, workspace.stage.bounds(id), 0.18);
            }
            let placed = scene::Transform::from_matrix(scene::world_matrix(world, entity));
            let frame = Affine3A::from_rotation_translation(placed.rotation, placed.position);
            if let Some(camera) = world.get::<scene::Camera>(entity) {
                let half = (camera.fov.to_radians() / 2.0).tan().min(4.0);
                self.cone(frame, 4, |way| (way.signum() * Vec2::new(half * 16.0 / 9.0, half)).extend(-1.0));
            }
            if let Some(light) = world.get::<SpotLight>(entity) {
                let ((sin, cos), reach) =
                    (light.outer_angle.to_radians().sin_cos(), if light.range > 0.0 { light.range } else { 3.0 });
                self.cone(frame, 32, |way| (way * sin).extend(-cos) * reach);
            }
            if let Some(light) = world.get::<PointLight>(entity).filter(|light| light.range > 0.0) {
                let facing = Affine3A::from_rotation_translation(self.camera.rotation(), placed.position);
                let point = |side: u8| {
                    facing.transform_point3(
                        Vec2::from_angle(f32::from(side) * std::f32::consts::TAU / 64.0).extend(0.0) * light.range,
                    )
                };
                (0..32).for_each(|dash| self.line(point(dash * 2), point(dash * 2 + 1)));
            }
            let centred = |size: Vec3| Bounds { min: -size / 2.0, max: size / 2.0 };
            if world.has::<scene::Decal>(entity) {
                self.edges(placed.matrix(), centred(Vec3::ONE), 0.5);
                self.line(placed.position, placed.matrix().transform_point3(Vec3::NEG_Y * 0.8));
            }
            if let Some(probe) = world.get::<scene::ReflectionProbe>(entity) {
                self.edges(Affine3A::from_translation(placed.position), centred(probe.size), 0.5);
            }
            if world.has::<DirectionalLight>(entity) {
                self.line(placed.position, frame.transform_point3(Vec3::NEG_Z * 2.5));
            }
        }
    }

    pub fn line(&self, from: Vec3, to: Vec3) {
        if let Some(ends) = self.camera.project_line(self.rect, from, to) {
            self.painter.line_segment(ends, Stroke::new(1.5, theme::ACCENT));
        }
    }

    /// A rim of `sides` points, four of which are joined to the apex.
    fn cone(&self, frame: Affine3A, sides: usize, rim: impl Fn(Vec2) -> Vec3) {
        let point = |side: usize| {
            frame.transform_point3(rim(Vec2::from_angle((side as f32 + 0.5) * std::f32::consts::TAU / sides as f32)))
        };
        for side in 0..sides {
            self.line(point(side), point(side + 1));
            if side % (sides / 4) == 0 {
                self.line(frame.translation.into(), point(side));
            }
        }
    }

    /// A `share` of each edge of a box, from both its ends.
    fn edges(&self, frame: Affine3A, bounds: Bounds, share: f32) {
        let corner = |bits: u8| {
            frame.transform_point3(Vec3::select(
                BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0),
                bounds.max,
                bounds.min,
            ))
        };
        for bits in (0..8).filter(|_| !bounds.is_empty()) {
            for axis in [1, 2, 4] {
                self.line(corner(bits), corner(bits).lerp(corner(bits ^ axis), share));
            }
        }
    }

    /// Returns the side whose knob was clicked.
    pub fn compass(&self, ui: &egui::Ui) -> Option<Vec3> {
        let center = self.rect.right_top() + vec2(-44.0, 44.0);
        let view = self.camera.rotation().inverse();
        let mut knobs: Vec<_> = (0..3).flat_map(|axis| [(axis, Vec3::AXES[axis]), (axis, -Vec3::AXES[axis])]).collect();
        knobs.sort_by(|a, b| (view * a.1).z.total_cmp(&(view * b.1).z));
        self.painter.circle_filled(center, 36.0, theme::BACKDROP.gamma_multiply(0.45));
        let mut clicked = None;
        for (axis, side) in knobs {
            let (direction, color, name) = (view * side, theme::AXES[axis], ["X", "Y", "Z"][axis]);
            let (tip, is_positive) = (center + vec2(direction.x, -direction.y) * 25.0, side[axis] > 0.0);
            let label = format!("Look from {}{name}", if is_positive { "+" } else { "-" });
            let knob =
                look::hotspot(ui, Rect::from_center_size(tip, vec2(15.0, 15.0)), ui.scope_id().with(&label), &label);
            let rim = Stroke::new(1.5, if knob.hovered() { Color32::WHITE } else { color });
            if is_positive {
                self.painter.line_segment([center, tip], Stroke::new(2.0, color));
                self.painter.circle(tip, 6.5, color, rim);
                self.painter.text(tip, Align2::CENTER_CENTER, name, FontId::monospace(10.5), Color32::BLACK);
            } else {
                self.painter.circle(tip, 4.5, color.gamma_multiply(0.3), rim);
            }
            if knob.on_hover_text(&label).clicked() {
                // The knob that is being looked along hides its opposite.
                clicked = Some(if direction.z > 0.999 { -side } else { side });
            }
        }
        clicked
    }
}
