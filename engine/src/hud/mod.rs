//! The HUD: lays out [`Widget`](crate::scene::Widget)s, draws them, and lets the player work their controls.
//!
//! A layout follows from the world and a picture's size alone. The [`Controller`] makes one for the size that its
//! input names, and the renderer one for the size that it draws, so a replay is exact in a window of any size.

mod changes;
mod content;
mod control;
mod controller;
mod focus;
mod layout;
mod paint;
#[cfg(test)]
mod tests;

pub(crate) use changes::Changes;
pub(crate) use content::ContentSystem;
pub use controller::{Controller, Event};
pub(crate) use layout::Layout;
pub(crate) use paint::paint;
