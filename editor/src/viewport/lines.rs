//! The lines that are drawn within the level, where things can stand in front of them.

use ashlar_engine::ecs::Entity;
use ashlar_engine::physics;
use ashlar_engine::scene::{Character, Collider, DebugLine};
use glam::Vec3;

use super::Camera;
use crate::workspace::Workspace;

const CELLS: i32 = 16;
/// More would hide the level, and take long to trace.
const MOST_COLLIDERS: usize = 2048;

/// Lines around the pivot, on the ground or, in a side view, on the plane that is faced.
pub fn grid(camera: &Camera) -> Vec<DebugLine> {
    let forward = (camera.rotation() * Vec3::Z).abs();
    let up = if camera.orthographic { forward.max_position() } else { 1 };
    let spacing = 10f32.powf((camera.distance / 4.0).log10().floor()).max(0.1);
    let center = (camera.pivot / spacing).round();
    // Just under a floor at height 0, which hides it.
    let lift = Vec3::AXES[up] * spacing * -0.02;
    let mut lines = Vec::new();
    for (along, across) in [((up + 1) % 3, (up + 2) % 3), ((up + 2) % 3, (up + 1) % 3)] {
        for cell in -CELLS..=CELLS {
            let number = center[across] + cell as f32;
            let middle = (Vec3::AXES[across] * number + Vec3::AXES[along] * center[along]) * spacing + lift;
            let reach = Vec3::AXES[along] * spacing * ((CELLS * CELLS - cell * cell) as f32).sqrt().round();
            let color = match number {
                0.0 => Vec3::splat(0.1) + Vec3::AXES[along] * 0.22,
                _ if number % 10.0 == 0.0 => Vec3::splat(0.3),
                _ => Vec3::splat(0.17),
            };
            lines.push(DebugLine { from: middle - reach, to: middle + reach, color });
        }
    }
    lines
}

/// The colliders of the selection, or of the whole level.
pub fn colliders(workspace: &Workspace, all: bool) -> Vec<DebugLine> {
    let world = workspace.stage.world();
    let entities: Vec<Entity> = if all {
        world
            .query::<Entity>()
            .with::<Collider>()
            .chain(world.query::<Entity>().with::<Character>())
            .take(MOST_COLLIDERS)
            .collect()
    } else {
        workspace.selection.iter().filter_map(|id| workspace.stage.entity(id)).take(64).collect()
    };
    entities.into_iter().flat_map(|entity| physics::outline(world, entity)).collect()
}
