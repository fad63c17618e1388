//! Rigid bodies, characters, triggers and casts, on rapier.
//!
//! The components are in [`crate::scene`]. A world gets a simulation when it first has one of them, and each function
//! here that takes `&mut World` sees the changes made to it so far.
//!
//! ```
//! use ashlar_engine::ecs::World;
//! use ashlar_engine::glam::Vec3;
//! use ashlar_engine::physics::{self, Filter, Probe};
//! use ashlar_engine::scene::{Collider, RigidBody, Transform};
//!
//! let mut world = World::new();
//! world.spawn((Transform::IDENTITY, Collider::default()));
//! let falling = world.spawn((Transform::at(Vec3::Y * 3.0), Collider::default(), RigidBody::default()));
//! (0..120).for_each(|_| physics::step(&mut world, 1.0 / 60.0));
//!
//! let hit = physics::cast(&mut world, Probe::Point, Vec3::Y * 5.0, Vec3::NEG_Y, 10.0, &Filter::default()).unwrap();
//! assert_eq!(hit.entity, falling);
//! assert!((hit.point.y - 1.5).abs() < 0.01);
//! ```

mod bodies;
mod characters;
mod colliders;
mod events;
mod joints;
mod layers;
mod outline;
mod placement;
mod query;
mod scenery;
mod shapes;
mod simulation;
#[cfg(test)]
pub(crate) mod tests;
mod walk;

pub use bodies::{add_impulse, add_torque_impulse};
pub use events::{Event, EventKind, events, touching};
pub use outline::outline;
pub(crate) use placement::{placement, set_placement};
pub use query::{Filter, Hit, Probe, cast, overlap};
pub(crate) use scenery::{Scenery, with_scenery};
pub(crate) use shapes::is_loading;
pub use simulation::step;

/// How far from the origin, in metres along any axis, things are still simulated.
pub const WORLD_EXTENT: f32 = 100_000.0;
