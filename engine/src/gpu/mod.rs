//! The device interface and its back ends.
//!
//! [`Device`] and [`Encoder`] are thin and Vulkan-shaped: explicit barriers, descriptor sets and
//! command lists over opaque handles. A console port implements the two traits.
//!
//! Clip space is Vulkan's: y points down, and depth runs from 0 to 1.

#[cfg(any(feature = "vulkan", all(feature = "opengl", not(target_vendor = "apple"))))]
mod checks;
mod choice;
#[cfg(any(feature = "vulkan", all(feature = "opengl", not(target_vendor = "apple"))))]
mod clock;
mod commands;
mod device;
mod error;
mod null;
// Apple's OpenGL ends at 4.1.
#[cfg(all(feature = "opengl", not(target_vendor = "apple")))]
mod opengl;
mod pipeline;
mod resources;
#[cfg(feature = "vulkan")]
mod vulkan;

use std::path::PathBuf;
use std::sync::Arc;

pub use ashlar_shaders::Shader;
pub use choice::open;
pub use commands::{Access, Barrier, Binding, BufferCopy, Cull, Encoder, IndexedDraw, Load, Rect, Target, Targets};
pub use device::{Backbuffer, Device, FRAMES_IN_FLIGHT, Info, Limits, MAX_LISTS, Usage};
pub use error::{Error, Result};
pub use pipeline::{Blend, Compare, PipelineDesc, Raster, Stages, Topology, VertexFormat, VertexStream};
pub use resources::{
    Buffer, BufferDesc, Format, Image, ImageDesc, Memory, Pipeline, Resource, Sampler, Shape, Slice, View, Wrap,
};

/// A window that a device can present to.
pub trait Window: raw_window_handle::HasWindowHandle + raw_window_handle::HasDisplayHandle + Send + Sync {}

impl<T: raw_window_handle::HasWindowHandle + raw_window_handle::HasDisplayHandle + Send + Sync> Window for T {}

/// The built-in implementations of [`Device`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Vulkan 1.3.
    Vulkan,
    /// OpenGL 4.5, for machines without Vulkan 1.3.
    OpenGl,
    /// Accepts every command and draws nothing.
    Null,
}

/// How to open a device.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The back end to use, or `None` for the best one that works.
    pub backend: Option<Backend>,
    /// Turns on validation with synchronization checks, or OpenGL's debug output. Any finding becomes an
    /// [`Error::Validation`].
    pub validate: bool,
    /// The window to present to, or `None` to draw off screen.
    pub window: Option<Arc<dyn Window>>,
    /// A folder in which compiled pipelines are kept between runs.
    pub cache_dir: Option<PathBuf>,
    /// Whether presenting waits for the display.
    pub vsync: bool,
}
