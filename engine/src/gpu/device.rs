//! The device trait.

use super::{
    Buffer, BufferDesc, Encoder, Error, Format, Image, ImageDesc, Pipeline, PipelineDesc, Resource, Result, Slice,
};

/// How many frames the CPU may be ahead of the device.
pub const FRAMES_IN_FLIGHT: usize = 2;

/// The most command lists in one frame.
pub const MAX_LISTS: usize = 1024;

/// What a device can do. The default is what the engine assumes of any device, so none may offer less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest side of an image.
    pub image_size: u32,
    /// The most layers in an image.
    pub image_layers: u32,
    /// The largest storage block, in bytes.
    pub storage_size: u64,
    /// What the offset of a bound buffer must be a multiple of: a power of two.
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

impl Limits {
    /// Fails if the device cannot have such an image.
    pub fn admit(&self, name: &str, desc: &ImageDesc) -> Result<()> {
        let ([width, height], layers) = (desc.size, desc.shape.layers());
        if desc.size.iter().any(|side| !(1..=self.image_size).contains(side)) || layers > self.image_layers {
            return Err(Error::Limit(format!(
                "{name} is {width}x{height} with {layers} layers, and the most is {0}x{0} with {1}",
                self.image_size, self.image_layers
            )));
        }
        Ok(())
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
/// A frame is `begin_frame`, at most one `acquire`, any number of `record` calls at once, and `submit`. Each of
/// these may come from another thread. A frame that is not submitted, as after an error, is given up by beginning it
/// again. Resources can be made, written and destroyed at any time and from any thread, even inside `record`. Using a
/// handle after the frame in which it was destroyed is a bug in the caller, and may panic.
///
/// The crate `ashlar-conformance` checks each promise that is made here and by [`Encoder`].
pub trait Device: Send + Sync {
    /// What the device is.
    fn info(&self) -> &Info;
    /// What the device holds.
    fn usage(&self) -> Usage;

    /// Makes a buffer with undefined contents. Running out of memory is an error that the device survives.
    fn create_buffer(&self, desc: &BufferDesc) -> Result<Buffer>;
    /// Makes an image with undefined contents, in [`Access::None`](super::Access::None), if the limits
    /// [admit](Limits::admit) it.
    fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image>;
    /// Compiles a pipeline. An error names it.
    fn create_pipeline(&self, desc: &PipelineDesc) -> Result<Pipeline>;
    /// Destroys a resource once the frames up to and including the current one are done with it. Its memory is
    /// free by the time that [`FRAMES_IN_FLIGHT`] more frames have begun.
    fn destroy(&self, resource: Resource);
    /// Writes to an upload buffer, in a range that no frame in flight reads. Each frame that is submitted afterwards
    /// sees it, even in lists that are recorded already.
    fn write(&self, buffer: Buffer, offset: u64, data: &[u8]);
    /// Reads from a readback buffer, after the frame that filled it, and then ordered it for
    /// [`Access::Host`](super::Access::Host), has finished.
    fn read(&self, source: Slice) -> Vec<u8>;

    /// Waits until the frame [`FRAMES_IN_FLIGHT`] before this one has finished. Fills `times` with the
    /// start and end of each of that frame's lists, in nanoseconds on the [profiler's clock](crate::profile::now), or
    /// empties it if the device has no timestamps.
    fn begin_frame(&self, times: &mut Vec<[u64; 2]>) -> Result<()>;
    /// Takes the next image of a window that is `size` pixels large. Gives `None`, after a bounded
    /// wait, when there is no window or it cannot be drawn to now.
    fn acquire(&self, size: [u32; 2]) -> Result<Option<Backbuffer>>;
    /// Records list number `list` of this frame, by calling `commands` once, on this thread. Each list has its own
    /// command and descriptor pools. A number from [`MAX_LISTS`] up is an [`Error::Limit`].
    fn record(&self, list: usize, name: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()>;
    /// Submits the first `lists` lists in order, presents the acquired image, and ends the frame. Other lists never
    /// run, and there may be none at all. If one of them was not recorded for this frame, that is an error.
    fn submit(&self, lists: usize) -> Result<()>;
    /// Waits until all submitted frames have finished.
    fn wait_idle(&self) -> Result<()>;
}
