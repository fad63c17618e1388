//! Particle emitters.
//!
//! The simulation decides only when particles are born and where their emitter then is. A compute shader
//! gives each its start from the emitter's seed and its own number, and moves it along a path in closed
//! form. So the CPU's work does not grow with the number of particles, and the frame rate changes nothing.

mod emission;

pub(crate) use emission::{Births, Emission, Emitters};

use crate::ecs::{Entity, World};
use crate::scene::Particles;

/// Has the entity's [`Particles`] send out `count` more in this step, even if it is not emitting.
pub fn emit(world: &mut World, entity: Entity, count: u32) {
    if !world.has::<Emission>(entity) && world.has::<Particles>(entity) {
        world.insert(entity, Emission::default());
    }
    if let Some(emission) = world.get_mut::<Emission>(entity) {
        emission.requested = emission.requested.saturating_add(count);
    }
}
