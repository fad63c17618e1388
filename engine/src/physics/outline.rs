//! Colliders as lines.

use glam::Vec3;
use rapier3d::prelude::{Pose, Shape, TypedShape};

use super::placement::{placement, pose_of};
use super::shapes::{Recipe, Shapes, is_loading, of_character};
use super::simulation::Simulation;
use crate::ecs::{Entity, World};
use crate::scene::{BodyKind, Character, Collider, DebugLine, Ground, RigidBody};

const SEGMENTS: u32 = 24;
const MOST_LINES: usize = 1 << 18;

const RESTING: Vec3 = Vec3::new(0.1, 0.7, 0.2);
const MOVING: Vec3 = Vec3::new(1.0, 0.45, 0.05);
const TRIGGER: Vec3 = Vec3::new(0.1, 0.5, 1.0);

fn trace(shape: &dyn Shape, pose: &Pose, color: Vec3, lines: &mut Vec<DebugLine>) {
    let (points, edges) = match shape.as_typed_shape() {
        TypedShape::Ball(ball) => ball.to_outline(SEGMENTS),
        TypedShape::Cuboid(cuboid) => cuboid.to_outline(),
        TypedShape::Capsule(capsule) => capsule.to_outline(SEGMENTS),
        TypedShape::Cylinder(cylinder) => cylinder.to_outline(SEGMENTS),
        _ => {
            let (points, triangles) = super::scenery::triangles_of(shape);
            let mut edges: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
            edges.iter_mut().for_each(|edge| edge.sort_unstable());
            edges.sort_unstable();
            edges.dedup();
            (points, edges)
        }
    };
    let line =
        |[from, to]: [u32; 2]| DebugLine { from: pose * points[from as usize], to: pose * points[to as usize], color };
    lines.extend(edges.into_iter().take(MOST_LINES.saturating_sub(lines.len())).map(line));
}

/// The outline, in the world, of the entity's `Collider` and `Character`. It needs no running simulation.
/// A terrain is its own picture, and has none.
pub fn outline(world: &World, entity: Entity) -> Vec<DebugLine> {
    let mut lines = Vec::new();
    let Some(placed) = placement(world, entity) else { return lines };
    if let Some(solid) = world.get::<Character>(entity).map(of_character) {
        trace(&*solid.shape, &Pose::from_translation(placed.position + solid.center), RESTING, &mut lines);
    }
    if let Some(collider) =
        world.get::<Collider>(entity).filter(|_| !is_loading(world, entity) && !world.has::<Ground>(entity))
    {
        let body = std::iter::once(entity).chain(world.ancestors(entity)).find_map(|it| world.get::<RigidBody>(it));
        let needs_volume = collider.trigger || body.is_some_and(|body| body.kind == BodyKind::Dynamic);
        let solid =
            Shapes::default().make(world, entity, &Recipe::new(world, entity, collider, placed.scale, needs_volume));
        let color = if collider.trigger { TRIGGER } else { RESTING };
        trace(&*solid.shape, &(pose_of(&placed) * Pose::from_translation(solid.center)), color, &mut lines);
    }
    lines
}

impl Simulation {
    pub(super) fn draw(&self, lines: &mut Vec<DebugLine>) {
        lines.clear();
        for (_, collider) in self.rapier.colliders.iter() {
            let body = collider.parent().map(|body| &self.rapier.bodies[body]);
            let color = match body {
                _ if collider.is_sensor() => TRIGGER,
                Some(body) if !body.is_fixed() && !body.is_sleeping() => MOVING,
                _ => RESTING,
            };
            trace(collider.shape(), collider.position(), color, lines);
        }
    }
}
