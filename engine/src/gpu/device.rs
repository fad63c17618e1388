//! The device trait.

use super::{Buffer, BufferDesc, Encoder, Format, Image, ImageDesc, Pipeline, PipelineDesc, Resource, Result, Slice};

/// How many frames the CPU may be ahead of the device.
pub const FRAMES_IN_FLIGHT: usize = 2;

/// The most command lists in one frame.
pub const MAX_LISTS: usize = 1024;

/// What a device can do. The default is what the engine assumes of any device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest side of an image.
    pub image_size: u32,
    /// The most layers in an image.
    pub image_layers: u32,
    /// The largest storage block, in bytes.
    pub storage_size: u64,
    /// What the offset of a bound buffer must be a multiple of.
    pub binding_alignment: u64,
    /// Whether triangles can be drawn as edges.
    pub wireframe: bool,
    /// Whether there are tessellation shaders.
    pub tessellation: bool,
    /// Whether images can have the [compressed](Format::is_compressed) formats.
    pub block_compression: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            image_size: 4096,
            image_layers: 256,
            storage_size: 1 << 27,
            binding_alignment: 256,
            wireframe: false,
            tessellation: false,
            block_compression: false,
        }
    }
}

/// What a device is.
#[derive(Clone, Debug)]
pub struct Info {
    /// The back end in lower case, such as `vulkan`.
    pub backend: &'static str,
    /// The name of the hardware.
    pub name: String,
    /// Whether it draws on the CPU.
    pub software: bool,
    /// What it can do.
    pub limits: Limits,
}

/// What a device holds at the moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// Bytes in buffers.
    pub buffer_bytes: u64,
    /// Bytes in images that are only sampled.
    pub texture_bytes: u64,
    /// Bytes in images that are drawn to.
    pub target_bytes: u64,
    /// Descriptor sets.
    pub descriptor_sets: u64,
}

/// The window's image for one frame. It comes in [`Access::Present`](super::Access::Present) with no
/// contents, and must be left in that state.
#[derive(Clone, Copy, Debug)]
pub struct Backbuffer {
    /// The image; it can only be drawn to.
    pub image: Image,
    /// Its size, which may differ from the one asked for.
    pub size: [u32; 2],
    /// Its format.
    pub format: Format,
}

/// A graphics device with one queue.
///
/// A frame is `begin_frame`, at most one `acquire`, any number of `record` calls from any threads,
/// and `submit`. Resources can be made and destroyed at any time, from any thread. Using a handle
/// after `destroy` is a bug in the caller, and may panic.
pub trait Device: Send + Sync {
    /// What the device is.
    fn info(&self) -> &Info;
    /// What the device holds.
    fn usage(&self) -> Usage;

    /// Makes a buffer with undefined contents.
    fn create_buffer(&self, desc: &BufferDesc) -> Result<Buffer>;
    /// Makes an image with undefined contents.
    fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image>;
    /// Compiles a pipeline.
    fn create_pipeline(&self, desc: &PipelineDesc) -> Result<Pipeline>;
    /// Destroys a resource once the frames up to and including the current one are done with it.
    fn destroy(&self, resource: Resource);
    /// Writes to an upload buffer, in a range that no frame in flight reads.
    fn write(&self, buffer: Buffer, offset: u64, data: &[u8]);
    /// Reads from a readback buffer, after the frame that filled it has finished.
    fn read(&self, source: Slice) -> Vec<u8>;

    /// Waits until the frame [`FRAMES_IN_FLIGHT`] before this one has finished. Fills `times` with the
    /// start and end of each of that frame's lists, in nanoseconds on the profiler's clock, or leaves
    /// it empty if the device has no timestamps.
    fn begin_frame(&self, times: &mut Vec<[u64; 2]>) -> Result<()>;
    /// Takes the next image of a window that is `size` pixels large. Gives `None`, after a bounded
    /// wait, when there is no window or it cannot be drawn to now.
    fn acquire(&self, size: [u32; 2]) -> Result<Option<Backbuffer>>;
    /// Records list number `list` of this frame. Each list has its own command and descriptor pools.
    fn record(&self, list: usize, name: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()>;
    /// Submits the first `lists` lists in order, presents the acquired image, and ends the frame.
    fn submit(&self, lists: usize) -> Result<()>;
    /// Waits until all submitted frames have finished.
    fn wait_idle(&self) -> Result<()>;
}
