//! Files and what is made of them: the virtual file system, the importers, and the store that loads off the frame.

mod atomic;
mod bounds;
mod clip;
mod error;
mod id;
pub mod limits;
mod material;
mod mesh;
mod model;
pub mod path;
mod text;
mod texture;
mod vfs;

pub use atomic::write_atomic;
pub use bounds::Bounds;
pub use clip::{Channel, Clip, Curve, Interpolation, Property};
pub use error::{Cause, Error, Result};
pub use id::Id;
pub use material::{Alpha, Classic, Filter, Highlight, Map, Material, Sampler, Wrap};
pub use mesh::{Attributes, Influences, Lod, Mesh, MorphDelta, MorphTarget, Surface, Topology};
pub use model::{Lens, Light, LightKind, Model, Node, Pose, Scene, Shape, Skin};
pub use text::decode_text;
pub use texture::{Format, Level, Texture};
pub use vfs::Vfs;
