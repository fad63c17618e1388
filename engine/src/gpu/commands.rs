//! What a command list can hold.

use bytemuck::{Pod, Zeroable};

use super::{Buffer, Image, Pipeline, Sampler, Slice, View};

/// A way in which commands use an image or memory. For an image it also stands for a layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Not used yet.
    None,
    /// Drawn to as colour.
    ColorTarget,
    /// Drawn to as depth.
    DepthTarget,
    /// Read by shaders, vertex fetch, indirect draws or a depth test that does not write.
    Read,
    /// Read and written by compute shaders.
    Compute,
    /// The source of a copy.
    CopySource,
    /// The destination of a copy.
    CopyTarget,
    /// Read by the CPU.
    Host,
    /// Owned by the window system.
    Present,
}

/// Makes one use wait for an earlier one, in this list, an earlier list or an earlier frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Barrier {
    /// The image with all its levels and layers, or `None` for all buffers.
    pub image: Option<Image>,
    /// The earlier use.
    pub from: Access,
    /// The later use.
    pub to: Access,
    /// Whether the image's contents may be thrown away.
    pub discard: bool,
}

/// An entry of a descriptor set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binding {
    /// A uniform or storage block, as the shader declares it. An array without a length ends with the slice.
    Buffer(Slice),
    /// A whole image and its filter.
    Texture(Image, Sampler),
}

/// What a target holds when drawing begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Load {
    /// What it held before.
    Keep,
    /// This colour, which is linear as a shader's output is; for depth, its first channel.
    Clear([f32; 4]),
    /// Anything, because every pixel is drawn.
    Discard,
    /// What it held before, and nothing is written. For depth only, which is then in [`Access::Read`] and can be
    /// sampled by the same draws.
    ReadOnly,
}

/// An image to draw to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    /// The level and layer.
    pub view: View,
    /// What it starts with.
    pub load: Load,
}

/// All the images that a run of draws goes to.
#[derive(Clone, Copy, Debug)]
pub struct Targets<'a> {
    /// The size that they share.
    pub size: [u32; 2],
    /// At most four colour targets.
    pub colors: &'a [Target],
    /// The depth target.
    pub depth: Option<Target>,
}

/// A rectangle of pixels, from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// The corner.
    pub origin: [u32; 2],
    /// Width and height.
    pub size: [u32; 2],
}

/// Which side of a triangle is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cull {
    /// Neither.
    None,
    /// The back.
    Back,
    /// The front.
    Front,
}

/// One indexed draw, laid out as indirect draws read it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct IndexedDraw {
    /// The number of indices.
    pub indices: u32,
    /// The number of instances.
    pub instances: u32,
    /// The first index.
    pub first_index: u32,
    /// Added to each index, and so to `gl_VertexIndex`.
    pub base_vertex: i32,
    /// The first element of the per-instance streams. Unless it is 0, `gl_InstanceIndex` is undefined.
    pub first_instance: u32,
}

/// A copy between buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BufferCopy {
    /// What is copied.
    pub source: Slice,
    /// The first byte that is written.
    pub offset: u64,
}

/// Records one command list. Nothing carries over from one list to the next.
///
/// Copies, barriers and dispatches come outside a run of draws. An image's first row is its top one: in a copy, at
/// v = 0, at y = -1 in clip space, and for `gl_FragCoord`.
pub trait Encoder {
    /// Orders uses of images and buffers. Not between `begin_drawing` and `end_drawing`.
    fn barriers(&mut self, barriers: &[Barrier]);
    /// Copies ranges of buffers into `target`. The written ranges overlap neither each other nor what is read.
    /// Nothing need be aligned, and there may be no range at all.
    fn copy_buffer(&mut self, target: Buffer, copies: &[BufferCopy]);
    /// Fills an area of an image from tightly packed rows of texels, or of blocks.
    fn copy_to_image(&mut self, source: Slice, target: View, area: Rect);
    /// Copies a whole level of an image into tightly packed rows.
    fn copy_from_image(&mut self, source: View, target: Slice);
    /// Copies between levels of equal size and format.
    fn copy_image(&mut self, source: View, target: View);
    /// Filters the first level of each layer down into the others, in linear light. The image is, and
    /// stays, an [`Access::CopyTarget`].
    fn generate_mips(&mut self, image: Image);

    /// Starts drawing, with viewport and scissor on the whole target, no culling, and a front that winds
    /// anticlockwise. A clear covers the whole target, whatever was set before.
    fn begin_drawing(&mut self, targets: &Targets);
    /// Ends drawing.
    fn end_drawing(&mut self);
    /// Chooses the pipeline. Bindings and vertex buffers stay; push constants must follow it.
    fn set_pipeline(&mut self, pipeline: Pipeline);
    /// Sets culling, and whether the front of a triangle winds clockwise as seen on the target.
    fn set_facing(&mut self, cull: Cull, clockwise: bool);
    /// Limits drawing to an area inside the target.
    fn set_scissor(&mut self, area: Rect);
    /// Fills a descriptor set from binding 0 up. Entries that a pipeline does not declare are ignored.
    /// There are four sets of up to 20 entries, for every stage and for dispatches. They can be filled before drawing begins.
    fn bind(&mut self, set: usize, bindings: &[Binding]);
    /// Sets the first of the 128 bytes of push constants, for every stage.
    fn push(&mut self, constants: &[u8]);
    /// Sets a vertex buffer.
    fn set_vertices(&mut self, stream: u32, data: Slice);
    /// Sets the buffer of 32-bit indices.
    fn set_indices(&mut self, data: Slice);
    /// Draws without indices. `gl_VertexIndex` and `gl_InstanceIndex` count from 0.
    fn draw(&mut self, vertices: u32, instances: u32);
    /// Draws with indices.
    fn draw_indexed(&mut self, draw: IndexedDraw);
    /// Issues every [`IndexedDraw`] in `draws`, however many or few. The indices must start at the first byte of their
    /// buffer, since lavapipe 22 ignores their offset here.
    fn draw_indirect(&mut self, draws: Slice);
    /// Runs a compute pipeline over this many work groups, which may be none.
    fn dispatch(&mut self, groups: [u32; 3]);
}
