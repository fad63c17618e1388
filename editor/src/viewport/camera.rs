//! The editor's own camera.

use ashlar_engine::asset::Bounds;
use ashlar_engine::fill;
use ashlar_engine::scene::{self, Projection};
use egui::{Key, PointerButton, Pos2, Rect, Response};
use glam::{Affine3A, EulerRot, Mat4, Quat, Vec2, Vec3};

const FOV: f32 = 50.0;
const RADIANS_PER_POINT: f32 = 0.005;

/// Looks at a pivot, about which it orbits and towards which it zooms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub pivot: Vec3,
    yaw: f32,
    pitch: f32,
    pub distance: f32,
    /// As in a plan. Turning ends it.
    pub orthographic: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self { pivot: Vec3::Y * 0.5, yaw: 0.55, pitch: -0.42, distance: 10.0, orthographic: false }
    }
}

impl Camera {
    /// Stands where `eye` does and looks the same way, with the pivot on the ground if that is near.
    pub fn standing_at(eye: Affine3A) -> Option<Self> {
        let (position, forward) = (Vec3::from(eye.translation), Vec3::from(-eye.z_axis).try_normalize()?);
        let distance = Some(-position.y / forward.y).filter(|reach| (1.0..50.0).contains(reach)).unwrap_or(10.0);
        let (yaw, pitch) = ((-forward.x).atan2(-forward.z), forward.y.clamp(-1.0, 1.0).asin());
        position.is_finite().then(|| Self {
            pivot: position + forward * distance,
            yaw,
            pitch,
            distance,
            orthographic: false,
        })
    }

    pub fn rotation(&self) -> Quat {
        Quat::from_euler(EulerRot::YXZ, self.yaw, self.pitch, 0.0)
    }

    pub fn position(&self) -> Vec3 {
        // Zooming into a plan must not cut through what stands on it.
        let distance = if self.orthographic { self.distance.max(30.0) } else { self.distance };
        self.pivot + self.rotation() * Vec3::Z * distance
    }

    /// Looks along an axis, from `side`.
    pub fn look_from(&mut self, side: Vec3) {
        (self.yaw, self.pitch, self.orthographic) = ((side.x + 0.0).atan2(side.z + 0.0), -side.y.asin(), true);
    }

    pub fn lens(&self) -> scene::Camera {
        let projection = if self.orthographic { Projection::Orthographic } else { Projection::Perspective };
        let height = 2.0 * self.distance * (FOV.to_radians() / 2.0).tan();
        fill!(scene::Camera { projection, fov: FOV, height, near: self.near() })
    }

    /// From the camera's space to the world's.
    pub fn matrix(&self) -> Affine3A {
        Affine3A::from_rotation_translation(self.rotation(), self.position())
    }

    pub fn near(&self) -> f32 {
        (self.distance * 0.01).min(0.1)
    }

    /// A projection with OpenGL's depth range, as the gizmo wants it.
    pub fn projection(&self, rect: Rect) -> Mat4 {
        if self.orthographic {
            let half = self.lens().height / 2.0 * Vec2::new(rect.aspect_ratio(), 1.0);
            return glam::camera::rh::proj::opengl::orthographic(-half.x, half.x, -half.y, half.y, self.near(), 1e4);
        }
        glam::camera::rh::proj::opengl::perspective(FOV.to_radians(), rect.aspect_ratio(), self.near(), 1e5)
    }

    /// Moves, without turning, until `bounds` fills most of the view.
    pub fn frame(&mut self, bounds: Bounds) {
        if bounds.center().is_finite() {
            let radius = bounds.half_size().length();
            self.pivot = bounds.center();
            self.distance = if radius > 1e-4 { 1.25 * radius / (FOV.to_radians() / 2.0).sin() } else { 4.0 };
        }
    }

    /// The origin and the direction of the ray through a point of the viewport.
    pub fn ray(&self, rect: Rect, point: Pos2) -> (Vec3, Vec3) {
        let offset = (point - rect.center()) / focal_length(rect);
        self.ray_at(Vec2::new(offset.x, -offset.y))
    }

    /// The ray that passes `offset` from the middle of the view, at a distance of one.
    pub fn ray_at(&self, offset: Vec2) -> (Vec3, Vec3) {
        let (aside, forward) = (self.rotation() * offset.extend(0.0), self.rotation() * Vec3::NEG_Z);
        if self.orthographic {
            (self.position() + aside * self.distance, forward)
        } else {
            (self.position(), (forward + aside).normalize())
        }
    }

    /// Where a point in the camera's space, and in front of it, is in the viewport.
    pub fn flatten(&self, rect: Rect, point: Vec3) -> Pos2 {
        rect.center()
            + egui::vec2(point.x, -point.y)
                * (focal_length(rect) / if self.orthographic { self.distance } else { -point.z })
    }

    /// Where a point of the world is in the viewport, unless it is behind the camera.
    pub fn project(&self, rect: Rect, point: Vec3) -> Option<Pos2> {
        self.project_line(rect, point, point).map(|[at, _]| at)
    }

    /// The part of a line that is in front of the camera.
    pub fn project_line(&self, rect: Rect, from: Vec3, to: Vec3) -> Option<[Pos2; 2]> {
        let (view, near) = (self.matrix().inverse(), -self.near());
        let (a, b) = (view.transform_point3(from), view.transform_point3(to));
        if !(a.z < near || b.z < near) {
            return None;
        }
        let clip = |end: Vec3, other: Vec3| {
            if end.z < near { end } else { end.lerp(other, (near - end.z) / (other.z - end.z)) }
        };
        Some([clip(a, b), clip(b, a)].map(|end| self.flatten(rect, end)))
    }

    /// Follows the mouse and the keys. Returns whether the user is steering.
    pub fn steer(&mut self, viewport: &Response) -> bool {
        let (modifiers, scroll) = viewport.ctx.input(|input| (input.modifiers, input.smooth_scroll_delta.y));
        let drag = Vec2::new(viewport.drag_delta().x, viewport.drag_delta().y);
        let flying = viewport.is_pointer_button_down_on() && viewport.ctx.input(|input| input.pointer.secondary_down());
        let orbiting = viewport.dragged_by(PointerButton::Middle)
            || (modifiers.alt && viewport.dragged_by(PointerButton::Primary));
        if flying {
            self.orthographic = false;
            let position = self.position();
            self.turn(drag);
            self.pivot += position - self.position();
            self.fly(&viewport.ctx);
        } else if orbiting && modifiers.shift {
            self.pivot +=
                self.rotation() * Vec3::new(-drag.x, drag.y, 0.0) * self.distance / focal_length(viewport.rect);
        } else if orbiting {
            self.turn(drag);
        }
        if viewport.hovered() {
            self.distance = (self.distance * (-scroll * 0.003).exp()).clamp(0.01, 1e5);
        }
        flying || orbiting
    }

    fn turn(&mut self, drag: Vec2) {
        self.orthographic = false;
        self.yaw -= drag.x * RADIANS_PER_POINT;
        self.pitch = (self.pitch - drag.y * RADIANS_PER_POINT).clamp(-1.57, 1.57);
    }

    fn fly(&mut self, context: &egui::Context) {
        let step = context.input(|input| {
            let axis = |less, more| f32::from(input.key_down(more)) - f32::from(input.key_down(less));
            let level = self.rotation() * Vec3::new(axis(Key::A, Key::D), 0.0, axis(Key::W, Key::S));
            let speed = self.distance.max(2.0) * if input.modifiers.shift { 2.5 } else { 0.8 };
            (level + Vec3::Y * axis(Key::Q, Key::E)).normalize_or_zero() * speed * input.stable_dt.min(0.2)
        });
        if step != Vec3::ZERO {
            self.pivot += step;
            context.request_repaint();
        }
    }
}

/// In points.
fn focal_length(rect: Rect) -> f32 {
    rect.height() / 2.0 / (FOV.to_radians() / 2.0).tan()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_framed_box_is_in_view_and_rays_return_to_their_points() {
        let rect = Rect::from_min_size(Pos2::new(200.0, 50.0), egui::vec2(800.0, 450.0));
        let bounds = Bounds { min: Vec3::new(40.0, -3.0, 7.0), max: Vec3::new(52.0, 9.0, 8.0) };
        let mut camera = Camera::default();
        camera.frame(bounds);
        for corner in [bounds.min, bounds.max] {
            let point = camera.project(rect, corner).unwrap();
            assert!(rect.contains(point));
            assert!(camera.ray(rect, point).1.abs_diff_eq((corner - camera.position()).normalize(), 1e-4));
        }
        assert_eq!(camera.project(rect, camera.position() * 2.0 - camera.pivot), None);

        camera.look_from(Vec3::Y);
        let (origin, direction) = camera.ray(rect, camera.project(rect, bounds.min).unwrap());
        assert!(direction.abs_diff_eq(Vec3::NEG_Y, 1e-5) && origin.with_y(-3.0).abs_diff_eq(bounds.min, 1e-3));
    }
}
