//! The brush that sculpts and paints the selected terrain.

use ashlar_engine::scene::{GlobalTransform, Ground, Terrain};
use egui::{Response, Slider, Ui};
use glam::{Vec2, Vec3};

use super::guides::Guides;
use crate::document::Id;
use crate::workspace::{Stroke, Touch, Workspace};

pub struct Brush {
    touch: Touch,
    radius: f32,
    strength: f32,
    /// With where it last touched the ground.
    stroke: Option<(Stroke, Vec3)>,
    /// The ground before the stroke. Aiming at the new one, a hill would grow towards the eye.
    target: Option<Ground>,
}

impl Default for Brush {
    fn default() -> Self {
        Self { touch: Touch::Raise, radius: 6.0, strength: 0.5, stroke: None, target: None }
    }
}

/// The selected terrain, if there is one and it is not locked.
pub fn terrain(workspace: &Workspace) -> Option<Id> {
    let id = workspace.selection.last().filter(|id| !workspace.is_locked(id))?;
    workspace.stage.world().has::<Terrain>(workspace.stage.entity(id)?).then(|| id.clone())
}

impl Brush {
    pub fn options(&mut self, ui: &mut Ui, workspace: &Workspace, id: &Id) {
        let terrain = workspace.stage.entity(id).and_then(|entity| workspace.stage.world().get::<Terrain>(entity));
        ui.horizontal(|ui| {
            for touch in [Touch::Raise, Touch::Lower, Touch::Smooth, Touch::Flatten] {
                ui.selectable_value(&mut self.touch, touch, format!("{touch:?}"));
            }
        });
        ui.horizontal(|ui| {
            for layer in 0..terrain.map_or(0, |terrain| terrain.layers.len().min(4)) {
                ui.selectable_value(&mut self.touch, Touch::Paint(layer), format!("Layer {}", layer + 1));
            }
            ui.selectable_value(&mut self.touch, Touch::Erase, "Erase").on_hover_text("Take the paint off again");
        });
        ui.spacing_mut().item_spacing.x = 6.0;
        ui.add(
            Slider::new(&mut self.radius, 0.5..=100.0).logarithmic(true).max_decimals(1).suffix(" m").text("Radius"),
        );
        ui.add(Slider::new(&mut self.strength, 0.02..=1.0).max_decimals(2).text("Strength"));
    }

    pub fn is_down(&self) -> bool {
        self.stroke.is_some()
    }

    /// Shows where the brush is, and works while the button is down.
    pub fn show(&mut self, viewport: &Response, guides: &Guides<'_>, workspace: &mut Workspace, id: &Id) {
        let world = workspace.stage.world();
        let land = workspace
            .stage
            .entity(id)
            .and_then(|entity| world.get::<Ground>(entity).zip(world.get::<GlobalTransform>(entity)));
        if self.stroke.is_none() {
            self.target = land.map(|(ground, _)| ground.clone());
        }
        let pointer = viewport.hover_pos().or(viewport.interact_pointer_pos());
        let at = land.zip(pointer).and_then(|((ground, place), pointer)| {
            let (eye, ray) = guides.camera.ray(guides.rect, pointer);
            let at = eye - place.position() + ray * self.target.as_ref()?.intersect(eye - place.position(), ray)?;
            let rim = |side: u8| {
                let way = Vec2::from_angle(f32::from(side) * std::f32::consts::TAU / 48.0) * self.radius;
                let (x, z) = (at.x + way.x, at.z + way.y);
                place.position() + Vec3::new(x, ground.height(x, z).unwrap_or(at.y), z)
            };
            (0..48).for_each(|side| guides.line(rim(side), rim(side + 1)));
            Some(at)
        });
        let (modifiers, is_down, seconds) = viewport
            .ctx
            .input(|input| (input.modifiers, input.pointer.primary_down(), input.stable_dt.clamp(0.016, 0.1)));
        let is_down = is_down && viewport.is_pointer_button_down_on() && !modifiers.alt;
        if let Some(at) = at.filter(|_| is_down || viewport.clicked()) {
            if self.stroke.is_none()
                && (viewport.clicked()
                    || viewport.ctx.input(|input| input.pointer.primary_pressed())
                    || viewport.drag_started())
            {
                let touch = match self.touch {
                    Touch::Raise if modifiers.shift => Touch::Lower,
                    Touch::Paint(_) if modifiers.shift => Touch::Erase,
                    touch => touch,
                };
                let begun = workspace.begin_stroke(id, touch, at).inspect_err(|error| tracing::error!("{error:#}"));
                self.stroke = begun.ok().map(|stroke| (stroke, at));
            }
            if let Some((stroke, last)) = &mut self.stroke {
                // A quick hand leaves a line, and not a row of dots.
                let dabs = (at.distance(*last) / self.radius * 4.0).ceil().clamp(1.0, 64.0);
                for dab in 1..=dabs as u8 {
                    stroke.dab(
                        last.lerp(at, f32::from(dab) / dabs),
                        self.radius,
                        (seconds / dabs).max(0.04 * f32::from(dabs > 1.0)) * self.strength,
                    );
                }
                *last = at;
                workspace.show_stroke(stroke);
                viewport.ctx.request_repaint();
            }
        }
        if !is_down {
            self.lift(workspace);
        }
    }

    pub fn lift(&mut self, workspace: &mut Workspace) {
        if let Some(Err(error)) = self.stroke.take().map(|(stroke, _)| workspace.end_stroke(stroke)) {
            tracing::error!("{error:#}");
        }
    }
}
