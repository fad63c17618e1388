//! A recorded command list. Its handles are already OpenGL's, so replaying it takes no lock and no look-up of ours.

use crate::gpu::{Cull, Format, IndexedDraw, Load, Raster, Rect, Sampler};

/// The size of the push constants.
pub(super) const PUSH_BYTES: usize = 128;
/// The uniform buffer binding that stands in for them.
pub(super) const PUSH_BINDING: u32 = 0;

/// A range of a buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Range {
    pub buffer: glow::Buffer,
    pub offset: i32,
    pub size: i32,
}

/// One mip level of one layer of a texture.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Level {
    pub texture: glow::Texture,
    /// Such as `TEXTURE_2D`.
    pub kind: u32,
    pub format: Format,
    pub size: [i32; 2],
    pub mip: i32,
    pub layer: i32,
}

/// What a framebuffer is made of.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Attachments {
    pub colors: [Option<Level>; 4],
    pub depth: Option<Level>,
}

/// The start of a run of draws.
pub(super) struct Drawing {
    pub attachments: Attachments,
    pub color_loads: [Load; 4],
    pub depth_load: Load,
    pub size: [u32; 2],
}

pub(super) enum Command {
    Barrier(u32),
    CopyBuffer {
        source: Range,
        target: glow::Buffer,
        offset: i32,
    },
    CopyToImage {
        source: Range,
        target: Level,
        area: Rect,
    },
    CopyFromImage {
        source: Level,
        target: Range,
    },
    CopyImage {
        source: Level,
        target: Level,
    },
    GenerateMips(glow::Texture),
    /// An index into [`List::drawings`], which are too large to stand here.
    Begin(usize),
    Program(glow::Program),
    Raster {
        raster: Raster,
        depth: bool,
    },
    Facing {
        cull: Cull,
        clockwise: bool,
    },
    Scissor(Rect),
    Texture {
        unit: u32,
        texture: glow::Texture,
        sampler: Sampler,
    },
    /// `kind` is `UNIFORM_BUFFER` or `SHADER_STORAGE_BUFFER`.
    Block {
        kind: u32,
        index: u32,
        range: Range,
    },
    /// An offset into [`List::constants`].
    Constants(usize),
    Vertices {
        stream: u32,
        range: Range,
        stride: u32,
    },
    Indices(glow::Buffer),
    Draw {
        vertices: u32,
        instances: u32,
    },
    DrawIndexed(IndexedDraw),
    DrawIndirect(Range),
    Dispatch([u32; 3]),
}

/// Its vectors keep their room from frame to frame.
#[derive(Default)]
pub(super) struct List {
    pub name: String,
    pub commands: Vec<Command>,
    pub drawings: Vec<Drawing>,
    /// Each version of the push constants, aligned for binding.
    pub constants: Vec<u8>,
    /// The frame that it was last recorded whole for.
    pub frame: u64,
}

impl List {
    pub fn restart(&mut self, name: &str) {
        name.clone_into(&mut self.name);
        self.commands.clear();
        self.drawings.clear();
        self.constants.clear();
        self.frame = 0;
    }
}
