//! Paints egui over a frame, and the timeline widget.
