//! Components, the transform hierarchy and level files.

mod hierarchy;
mod transform;

pub use hierarchy::{Propagation, reparent_in_place, set_world_matrix, world_matrix};
pub use transform::{GlobalTransform, Transform};
