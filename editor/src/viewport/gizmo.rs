//! The handles that move, rotate and scale the selection.

use ashlar_engine::scene::Transform;
use egui::{Event, PointerButton, Pos2, Response, Ui};
use glam::{DQuat, DVec3, Mat4};
use transform_gizmo::math::Transform as Target;
use transform_gizmo::{GizmoConfig, GizmoInteraction, GizmoMode, GizmoOrientation, GizmoVisuals};

use super::camera::Camera;
use crate::document::{Document, Id};
use crate::look::theme;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Move,
    Rotate,
    Scale,
}

/// What snapping moves and turns by.
pub struct Steps {
    pub metres: f32,
    pub degrees: f32,
}

impl Default for Steps {
    fn default() -> Self {
        Self { metres: 0.5, degrees: 15.0 }
    }
}

#[derive(Default)]
pub struct Gizmo {
    pub tool: Tool,
    /// Whether the handles follow the entity's own axes.
    pub local: bool,
    pub snap: bool,
    pub steps: Steps,
    handles: transform_gizmo::Gizmo,
    /// During a drag: the entities, and where they are before the document rounds it.
    drag: Option<(Vec<Id>, Vec<Target>)>,
}

impl Gizmo {
    /// Draws the handles and applies any drag. Returns whether the pointer is theirs.
    pub fn show(
        &mut self,
        ui: &Ui,
        viewport: &Response,
        camera: &Camera,
        document: &mut Document,
        selection: &[Id],
    ) -> bool {
        let mut dragging = self.drag.is_some();
        let (ids, mut targets) = self.drag.take().unwrap_or_else(|| {
            let ids = document.topmost(selection);
            let targets = ids.iter().map(|id| target(document, id)).collect();
            (ids, targets)
        });
        if ids.is_empty() {
            return false;
        }
        self.handles.update_config(self.config(ui, viewport, camera));
        let pointer = ui.input(|input| input.pointer.latest_pos()).unwrap_or(Pos2::ZERO);
        let reachable = |at: Pos2| viewport.rect.contains(at) && ui.ctx().layer_id_at(at) == Some(ui.layer_id());
        let mut used = dragging;
        let mut feed = |at: Pos2, hovered: bool, drag_started: bool, dragging: bool| {
            let interaction = GizmoInteraction { cursor_pos: at.into(), hovered, drag_started, dragging };
            if let Some((_, moved)) = self.handles.update(interaction, &targets) {
                targets = moved;
            }
            hovered && self.handles.pick_preview(at.into())
        };
        feed(pointer, false, false, dragging && !ui.input(|input| input.pointer.primary_pressed()));
        // Event by event, so that a quick drag starts and ends where the hand did even when frames are slow.
        for event in ui.input(|input| input.events.clone()) {
            let Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers } = event else {
                continue;
            };
            if pressed {
                let hovered = reachable(pos) && !modifiers.alt && !ui.ctx().any_popup_open();
                dragging = feed(pos, hovered, true, true);
                used |= dragging;
            } else if std::mem::take(&mut dragging) {
                feed(pos, false, false, true);
                feed(pos, false, false, false);
            }
        }
        dragging &= ui.input(|input| input.pointer.primary_down());
        feed(pointer, viewport.hovered(), false, dragging);
        if used {
            ids.iter().zip(&targets).for_each(|(id, target)| self.apply(document, id, target));
        }
        self.drag = dragging.then_some((ids, targets));
        self.paint(ui, viewport);
        used
    }

    fn config(&self, ui: &Ui, viewport: &Response, camera: &Camera) -> GizmoConfig {
        let [x_color, y_color, z_color] =
            theme::AXES.map(|color| transform_gizmo::Color32::from_rgb(color.r(), color.g(), color.b()));
        let corner = |point: Pos2| <[f32; 2]>::from(point).into();
        GizmoConfig {
            view_matrix: Mat4::from(camera.matrix().inverse()).as_dmat4().into(),
            projection_matrix: camera.projection(viewport.rect).as_dmat4().into(),
            viewport: transform_gizmo::Rect::from_min_max(corner(viewport.rect.min), corner(viewport.rect.max)),
            modes: match self.tool {
                Tool::Move => GizmoMode::all_translate(),
                Tool::Rotate => GizmoMode::all_rotate(),
                Tool::Scale => GizmoMode::ScaleX | GizmoMode::ScaleY | GizmoMode::ScaleZ | GizmoMode::ScaleUniform,
            },
            orientation: if self.local || self.tool == Tool::Scale {
                GizmoOrientation::Local
            } else {
                GizmoOrientation::Global
            },
            snapping: self.snap != ui.input(|input| input.modifiers.command),
            snap_angle: self.steps.degrees.to_radians(),
            snap_distance: self.steps.metres,
            snap_scale: 0.1,
            visuals: GizmoVisuals {
                x_color,
                y_color,
                z_color,
                inactive_alpha: 0.9,
                stroke_width: 3.5,
                gizmo_size: 80.0,
                ..Default::default()
            },
            pixels_per_point: ui.pixels_per_point(),
            ..Default::default()
        }
    }

    /// Changes only what the tool is for, so that moving a mirrored or sheared entity leaves its shape alone.
    fn apply(&self, document: &mut Document, id: &Id, target: &Target) {
        let (parent, old) = (document.parent_matrix(id), document.transform(id));
        let position = parent.inverse().transform_point3(DVec3::from(target.translation).as_vec3());
        let (label, new) = match self.tool {
            Tool::Move => ("Move", Transform { position, ..old }),
            Tool::Rotate => {
                let rotation =
                    Transform::from_matrix(parent).rotation.inverse() * DQuat::from(target.rotation).as_quat();
                ("Rotate", Transform { position, rotation, ..old })
            }
            Tool::Scale => ("Scale", Transform { scale: DVec3::from(target.scale).as_vec3(), ..old }),
        };
        document.set_transform(label, id, new);
    }

    fn paint(&self, ui: &Ui, viewport: &Response) {
        let drawn = self.handles.draw();
        let mut mesh = egui::Mesh { indices: drawn.indices, ..Default::default() };
        for (position, [r, g, b, a]) in drawn.vertices.into_iter().zip(drawn.colors) {
            let color = egui::Rgba::from_rgba_premultiplied(r, g, b, a).into();
            mesh.vertices.push(egui::epaint::Vertex { pos: position.into(), uv: egui::epaint::WHITE_UV, color });
        }
        ui.painter_at(viewport.rect).add(mesh);
    }
}

/// An entity's place and facing in the world, with its own scale.
fn target(document: &Document, id: &Id) -> Target {
    let (parent, own) = (document.parent_matrix(id), document.transform(id));
    let rotation = Transform::from_matrix(parent).rotation * own.rotation;
    let position = parent.transform_point3(own.position);
    Target::from_scale_rotation_translation(own.scale.as_dvec3(), rotation.as_dquat(), position.as_dvec3())
}
