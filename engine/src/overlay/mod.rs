//! Paints egui over a frame, and the timeline widget.

mod timeline;

pub use timeline::Timeline;
