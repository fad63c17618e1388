//! The docked panels, other than the viewport.

mod assets;
pub mod console;
mod fields;
mod hierarchy;
pub mod inspector;
mod material;

pub use assets::{AssetList, DraggedAsset};
pub use hierarchy::Hierarchy;
