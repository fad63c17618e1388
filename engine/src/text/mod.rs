//! Lays out the [`Text`](crate::scene::Text) of entities, and turns it into quads.

mod block;
mod lettering;
mod sketch;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use block::Block;
pub(crate) use lettering::Lettering;
pub(crate) use sketch::{Area, Ink, Quad, Sketch};
pub(crate) use system::{Sign, TextSystem, Typeset};
