//! Turns a snapshot of the world into a picture.
//!
//! An [`Extractor`] copies what has changed in a world into a [`Snapshot`]. A [`Renderer`] applies it to
//! its own copy of the scene, culls each view, builds the frame graph and submits it. The two can run
//! side by side on different snapshots.

mod capture;
mod environment;
mod frame;
mod graph;
mod lens;
mod memory;
mod passes;
mod pipelines;
mod renderer;
mod scene;
mod settings;
mod shadows;
mod snapshot;
mod stage;
mod submission;
mod visibility;

pub use passes::ui::{SCENE, Ui};
pub use renderer::{Output, Renderer, Stats};
pub use settings::{Preset, Settings};
pub use snapshot::{Extractor, Snapshot, View, Viewpoint};
