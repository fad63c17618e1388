//! A mesh of where one can walk, paths across it, and agents that follow them around each other.
//!
//! A world's mesh is baked by rerecast from its static colliders, when an agent or a query first needs it.

mod avoid;
mod bake;
mod crowd;
mod mesh;
mod path;
#[cfg(test)]
mod tests;
mod walker;

use std::sync::Arc;

use crate::ecs::{Entity, World};
use crate::scene::{Agent, Navigation, singleton, with_singleton};
pub use bake::bake;
use crowd::Crowd;
pub use mesh::NavMesh;
pub use path::Path;

/// An agent has stopped, at its destination or as near to it as it can get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrival {
    /// The agent.
    pub entity: Entity,
    /// Whether there was a way to the destination.
    pub reached: bool,
}

/// Advances the world's agents by `seconds`. It comes before physics, which moves those that are also characters.
pub fn step(world: &mut World, seconds: f32) {
    let is_needed = singleton::<Crowd>(world).is_some()
        || world.query::<&Agent>().next().is_some()
        || world.query::<&Navigation>().next().is_some();
    if is_needed && seconds > 0.0 {
        with_singleton(world, |crowd: &mut Crowd, world, holder| crowd.step(world, seconds, holder));
    }
}

/// The world's mesh, which is baked now if it has none or its `Navigation` settings have changed.
pub fn mesh(world: &mut World) -> Arc<NavMesh> {
    with_singleton(world, |crowd: &mut Crowd, world, _| crowd.mesh(world))
}

/// Has the world's mesh baked again when it is next needed, as after a wall has gone. Agents then find new paths.
pub fn invalidate(world: &mut World) {
    with_singleton(world, |crowd: &mut Crowd, _, _| crowd.invalidate());
}

/// The agents that stopped in the last step.
pub fn arrivals(world: &World) -> &[Arrival] {
    singleton::<Crowd>(world).map_or(&[], |crowd| &crowd.arrivals)
}
