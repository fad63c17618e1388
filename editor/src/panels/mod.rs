//! The docked panels, other than the viewport.

mod browser;
pub mod console;
mod fields;
mod files;
mod hierarchy;
pub mod inspector;
mod material;
pub mod missing;
mod settings;
mod text;

pub use browser::DraggedAsset;
pub use files::FilePanels;
pub use hierarchy::Hierarchy;
