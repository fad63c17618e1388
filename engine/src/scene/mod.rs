//! Components, the transform hierarchy and level files.

mod camera;
mod hierarchy;
mod identity;
mod level;
mod light;
mod problem;
mod project;
mod registry;
mod script;
mod transform;

pub use camera::{Camera, Projection};
pub use hierarchy::{Propagation, reparent_in_place, set_world_matrix, world_matrix};
pub use identity::{LevelId, Name};
pub use level::{Level, Place, Record};
pub use light::{DirectionalLight, PointLight, SpotLight};
pub use problem::Problem;
pub use project::Project;
pub use registry::{ComponentType, Registry};
pub use script::Script;
pub use transform::{GlobalTransform, Transform};
