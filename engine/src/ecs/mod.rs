//! Entities and their components, stored by archetype.
//!
//! ```
//! use ashlar_engine::ecs::{Cursor, Entity, World};
//!
//! struct Health(i32);
//! struct Shield;
//!
//! let mut world = World::new();
//! let knight = world.spawn((Health(10), Shield));
//! let goblin = world.spawn((Health(3),));
//!
//! let mut cursor = Cursor::default();
//! cursor.advance(&world);
//! for health in world.query_mut::<&mut Health>().without::<Shield>() {
//!     health.0 -= 1;
//! }
//!
//! let since = cursor.advance(&world);
//! let hurt: Vec<_> = world.query::<Entity>().changed::<Health>(since).collect();
//! assert_eq!(hurt, [goblin]);
//! assert_eq!(world.get::<Health>(knight).unwrap().0, 10);
//! ```

mod archetype;
mod bundle;
mod change;
mod collect;
mod column;
mod commands;
mod component;
mod entity;
mod inherit;
mod query;
mod rows;
mod scatter;
mod structure;
#[cfg(test)]
mod tests;
mod tree;
mod view;
mod world;

pub use bundle::Bundle;
pub use change::{Cursor, Mut, Since};
pub(crate) use collect::Collected;
pub use commands::Commands;
pub use component::Component;
pub use entity::Entity;
pub(crate) use inherit::Inheritance;
pub use query::{Query, ReadOnly};
pub use rows::{ChangedRows, Rows};
pub(crate) use scatter::{Reader, Writer};
pub use tree::ParentError;
pub(crate) use view::SharedWorld;
pub use view::{Access, View};
pub use world::World;
