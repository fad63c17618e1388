//! The docked panels, other than the viewport.

mod assets;
pub mod console;
mod fields;
mod hierarchy;
pub mod inspector;

pub use assets::{AssetList, DraggedAsset};
pub use hierarchy::Hierarchy;
