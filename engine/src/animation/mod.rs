//! Playing a model's clips, and bending its meshes to the pose.
//!
//! In each step, [`Animation`] poses the parts of models, [`Attachments`] moves what is held by a joint, transforms
//! are propagated, and [`Skinning`] works out what the renderer needs.

mod attachment;
mod mixer;
mod playback;
mod sample;
mod skinning;
mod track;

pub use attachment::Attachments;
pub use playback::{Animation, Event, events};
pub use skinning::Skinning;
