//! Descriptions of pipelines.

use super::{Format, Shader};

/// The shaders of a pipeline. A device reads the descriptor layout from their code. Sets are
/// numbered 0 to 3, and push constants end at byte 128.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Stages<'a> {
    /// A pipeline that draws.
    Graphics {
        /// The vertex shader.
        vertex: &'a Shader,
        /// The control and evaluation shaders, where [`Limits::tessellation`](super::Limits::tessellation) allows.
        tessellation: Option<[&'a Shader; 2]>,
        /// The fragment shader, or `None` to write depth alone.
        fragment: Option<&'a Shader>,
    },
    /// A pipeline that is dispatched.
    Compute(&'a Shader),
}

/// The type of a vertex attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VertexFormat {
    /// Two floats.
    Float2,
    /// Three floats.
    Float3,
    /// Four floats.
    Float4,
    /// One 32-bit integer.
    Uint,
    /// Two 32-bit integers.
    Uint2,
    /// Four bytes, read as 0 to 1.
    Unorm8x4,
    /// Four 16-bit integers, read as 0 to 1.
    Unorm16x4,
    /// Four 16-bit integers, read as -1 to 1.
    Snorm16x4,
}

/// One vertex buffer of a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexStream {
    /// Bytes from one element to the next.
    pub stride: u32,
    /// Whether it advances by instance and not by vertex.
    pub per_instance: bool,
    /// Shader location, type and byte offset of each attribute.
    pub attributes: &'static [(u32, VertexFormat, u32)],
}

/// What indices describe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// A list of triangles.
    #[default]
    Triangles,
    /// A list of lines.
    Lines,
    /// A list of points.
    Points,
    /// Patches of one vertex each, for tessellation.
    Patches,
}

/// How a fragment is combined with what the target holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// Overwrites it.
    #[default]
    Replace,
    /// Adds colour, and keeps the target's alpha.
    Add,
    /// Lays a premultiplied colour over it.
    Over,
    /// Like [`Blend::Over`], but keeps the target's alpha.
    OverColor,
}

/// The depth test, with the fragment's depth on the left. Depth is reversed: greater is nearer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compare {
    /// Every fragment passes.
    #[default]
    Always,
    /// Fragments at or before the stored depth pass.
    GreaterOrEqual,
    /// Fragments behind the stored depth pass.
    Less,
}

/// The fixed-function state of a pipeline. Culling is set while recording.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Raster {
    /// The vertex buffers.
    pub streams: &'static [VertexStream],
    /// What indices describe.
    pub topology: Topology,
    /// Blending, for all colour targets.
    pub blend: Blend,
    /// The depth test.
    pub depth_test: Compare,
    /// Whether fragments write depth.
    pub depth_write: bool,
    /// Flattens geometry onto the near and far planes, where it would be clipped.
    pub depth_clamp: bool,
    /// Moves depth toward the viewer by this many times its slope across a pixel.
    pub slope_bias: i8,
    /// Draws the edges of triangles, where [`Limits::wireframe`](super::Limits::wireframe) allows.
    pub wireframe: bool,
}

/// Describes a pipeline.
#[derive(Clone, Copy, Debug)]
pub struct PipelineDesc<'a> {
    /// Shown in debuggers and errors.
    pub name: &'a str,
    /// The shaders.
    pub stages: Stages<'a>,
    /// The value of specialisation constant 0, an unsigned integer.
    pub variant: u32,
    /// Fixed-function state.
    pub raster: Raster,
    /// The formats of the colour targets.
    pub colors: &'a [Format],
    /// Whether there is a depth target.
    pub depth: bool,
}
