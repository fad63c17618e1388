//! The docked panels, other than the viewport.

mod browser;
mod color;
pub mod console;
mod fields;
mod files;
mod hierarchy;
pub mod inspector;
pub mod keep;
mod level;
mod material;
pub mod missing;
mod prefab;
mod settings;
mod text;

pub use browser::DraggedAsset;
pub use files::FilePanels;
pub use hierarchy::Hierarchy;
