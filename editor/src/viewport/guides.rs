//! What is drawn over the picture: icons for things that have no shape, the selection, and the compass.

use ashlar_engine::asset::Bounds;
use ashlar_engine::ecs::{Component, World};
use ashlar_engine::scene::{self, DirectionalLight, GlobalTransform, LevelId, PointLight, SpotLight};
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, vec2};
use glam::{Affine3A, BVec3, Vec2, Vec3};

use super::camera::Camera;
use crate::document::Id;
use crate::look::{Icon, theme};
use crate::workspace::Workspace;

const MARKER_RADIUS: f32 = 13.0;
/// More icons or outlines than this would hide the level.
const MOST_GUIDES: usize = 256;

pub struct Guides<'a> {
    pub painter: Painter,
    pub rect: Rect,
    pub camera: &'a Camera,
}

impl Guides<'_> {
    /// Draws an icon for each light and camera, and returns the one under `pointer`.
    pub fn markers(&self, workspace: &Workspace, pointer: Option<Pos2>) -> Option<Id> {
        fn all<T: Component>(world: &World, icon: Icon) -> impl Iterator<Item = (&Id, Vec3, Icon)> {
            world
                .query::<(&LevelId, &GlobalTransform)>()
                .with::<T>()
                .without::<scene::Model>()
                .map(move |(id, at)| (&id.0, at.position(), icon))
        }
        let world = workspace.stage.world();
        let markers = all::<scene::Camera>(world, Icon::Camera)
            .chain(all::<DirectionalLight>(world, Icon::Sun))
            .chain(all::<SpotLight>(world, Icon::Spot))
            .chain(all::<PointLight>(world, Icon::Lamp))
            .chain(all::<scene::Text>(world, Icon::Text))
            .filter_map(|(id, position, icon)| Some((id, self.camera.project(self.rect, position)?, icon)))
            .filter(|(_, at, _)| self.rect.contains(*at));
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

    pub fn selection(&self, workspace: &Workspace) {
        let world = workspace.stage.world();
        for id in workspace.selection.iter().take(MOST_GUIDES) {
            let Some(entity) = workspace.stage.entity(id) else { continue };
            self.corners(workspace.stage.bounds(id));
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
            if world.has::<DirectionalLight>(entity) {
                self.line(placed.position, frame.transform_point3(Vec3::NEG_Z * 2.5));
            }
        }
    }

    fn line(&self, from: Vec3, to: Vec3) {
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

    /// Only the corners of the box, since whole edges would be drawn through what stands in front of them.
    fn corners(&self, bounds: Bounds) {
        let corner =
            |bits: u8| Vec3::select(BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0), bounds.max, bounds.min);
        for bits in (0..8).filter(|_| !bounds.is_empty()) {
            for axis in [1, 2, 4] {
                self.line(corner(bits), corner(bits).lerp(corner(bits ^ axis), 0.18));
            }
        }
    }

    pub fn compass(&self) {
        let center = self.rect.right_top() + vec2(-44.0, 44.0);
        let view = self.camera.rotation().inverse();
        let mut axes = [0, 1, 2].map(|axis| (view * Vec3::AXES[axis], theme::AXES[axis], ["X", "Y", "Z"][axis]));
        axes.sort_by(|a, b| a.0.z.total_cmp(&b.0.z));
        self.painter.circle_filled(center, 36.0, theme::BACKDROP.gamma_multiply(0.45));
        for (direction, color, name) in axes {
            let tip = center + vec2(direction.x, -direction.y) * 25.0;
            self.painter.line_segment([center, tip], Stroke::new(2.0, color));
            self.painter.circle_filled(tip, 7.5, color);
            self.painter.text(tip, Align2::CENTER_CENTER, name, FontId::monospace(10.5), Color32::BLACK);
        }
    }
}
