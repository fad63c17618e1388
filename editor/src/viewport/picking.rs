//! Selecting in the viewport, by a click or by a box.

use std::collections::HashSet;

use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::{self, GlobalTransform, LevelId};
use egui::{PointerButton, Pos2, Rect, Response, Stroke, StrokeKind};

use super::guides::{Guides, markers};
use crate::document::Id;
use crate::look::theme;
use crate::workspace::Workspace;

#[derive(Default)]
pub struct Picking {
    /// Where the box that is being dragged began.
    corner: Option<Pos2>,
}

impl Picking {
    /// `marker` is the icon under the pointer, and `is_taken` says that the pointer is the gizmo's or the camera's.
    pub fn show(
        &mut self,
        viewport: &Response,
        guides: &Guides<'_>,
        workspace: &mut Workspace,
        marker: Option<Id>,
        is_taken: bool,
    ) {
        let (adds, origin) = viewport
            .ctx
            .input(|input| (input.modifiers.command || input.modifiers.shift, input.pointer.press_origin()));
        if viewport.drag_started_by(PointerButton::Primary) {
            self.corner = origin;
        }
        let Some(pointer) = viewport.interact_pointer_pos().filter(|_| !is_taken) else {
            self.corner = None;
            return;
        };
        if viewport.clicked() {
            let (eye, ray) = guides.camera.ray(guides.rect, pointer);
            let hit = marker.or_else(|| Some(workspace.stage.pick_among(eye, ray, |id| !workspace.is_locked(id))?.0));
            // A prefab is taken as a whole, and the next click goes into it.
            let whole = hit.as_ref().map(|id| whole(workspace, id));
            let is_entered = !adds && workspace.selection.iter().any(|id| Some(self::whole(workspace, id)) == whole);
            workspace.select(if is_entered { hit } else { whole }, adds);
        }
        let Some(area) = self.corner.map(|corner| Rect::from_two_pos(corner, pointer)) else { return };
        guides.painter.rect(
            area,
            0,
            theme::ACCENT.gamma_multiply(0.12),
            Stroke::new(1.0, theme::ACCENT),
            StrokeKind::Inside,
        );
        if viewport.drag_stopped() {
            let (mut chosen, mut seen) = (if adds { workspace.selection.clone() } else { Vec::new() }, HashSet::new());
            chosen.extend(within(area, guides, workspace));
            chosen.retain(|id| seen.insert(id.clone()));
            (workspace.selection, self.corner) = (chosen, None);
            viewport.ctx.request_repaint();
        }
    }
}

fn whole(workspace: &Workspace, id: &Id) -> Id {
    workspace.document.instance_of(id).map_or(id.clone(), |(instance, _)| instance)
}

/// The icons in `area`, and the models that lie wholly in it, so that the floor under them is not taken along.
fn within(area: Rect, guides: &Guides<'_>, workspace: &Workspace) -> Vec<Id> {
    let world = workspace.stage.world();
    let is_inside = |point| guides.camera.project(guides.rect, point).is_some_and(|at| area.contains(at));
    let models = world.query::<(Entity, &LevelId, &GlobalTransform)>().with::<scene::Model>().filter(|(entity, ..)| {
        let bounds = scene::bounds(world, *entity);
        // The corners of a box stand well clear of a round thing, so the middles of its sides stand in.
        let sides = glam::Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
        !bounds.is_empty() && sides.map(|side| bounds.center() + side * bounds.half_size() * 0.8).all(is_inside)
    });
    let icons = markers(world).filter(|(_, position, _)| is_inside(*position)).map(|(id, ..)| id);
    models
        .map(|(_, id, _)| &id.0)
        .chain(icons)
        .filter(|id| !workspace.is_locked(id))
        .map(|id| whole(workspace, id))
        .collect()
}
