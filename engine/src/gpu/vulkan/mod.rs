//! The Vulkan 1.3 device.
#![allow(unsafe_code)]

mod adapter;
mod context;
mod convert;
mod descriptors;
mod encoder;
mod frames;
mod instance;
mod mapping;
mod memory;
mod pipeline_cache;
mod pipelines;
mod reflect;
mod surface;
mod swapchain;

use parking_lot::Mutex;

use self::context::Context;
use self::frames::Frames;
use self::memory::Resources;
use self::pipelines::Pipelines;
use self::swapchain::Swapchain;
use super::*;

/// The parts drop in this order, users before what they use.
pub(super) struct Vulkan {
    frames: Frames,
    swapchain: Option<Mutex<Swapchain>>,
    pipelines: Pipelines,
    resources: Resources,
    context: std::sync::Arc<Context>,
}

impl Vulkan {
    pub(super) fn new(options: &Options) -> Result<Self> {
        let context = std::sync::Arc::new(Context::new(options)?);
        let has_window = context.instance.surface.is_some();
        Ok(Self {
            frames: Frames::new(&context)?,
            swapchain: has_window.then(|| Swapchain::new(&context, options.vsync).map(Mutex::new)).transpose()?,
            pipelines: Pipelines::new(&context, options.cache_dir.as_deref())?,
            resources: Resources::new(&context)?,
            context,
        })
    }

    fn destroy_now(&self, resource: Resource) {
        match resource {
            Resource::Buffer(buffer) => self.resources.destroy_buffer(buffer),
            Resource::Image(image) => self.resources.destroy_image(image),
            Resource::Pipeline(pipeline) => self.pipelines.destroy(pipeline),
        }
    }
}

impl Device for Vulkan {
    fn info(&self) -> &Info {
        &self.context.info
    }

    fn usage(&self) -> Usage {
        Usage { descriptor_sets: self.frames.descriptor_sets(), ..self.resources.usage() }
    }

    fn create_buffer(&self, desc: &BufferDesc) -> Result<Buffer> {
        self.resources.create_buffer(desc)
    }

    fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image> {
        self.resources.create_image(name, desc)
    }

    fn create_pipeline(&self, desc: &PipelineDesc) -> Result<Pipeline> {
        self.pipelines.create(desc)
    }

    fn destroy(&self, resource: Resource) {
        self.frames.retire(resource);
    }

    fn write(&self, buffer: Buffer, offset: u64, data: &[u8]) {
        self.resources.mapped(buffer, |mapping| mapping.write(offset as usize, data));
    }

    fn read(&self, source: Slice) -> Vec<u8> {
        self.resources.mapped(source.buffer, |mapping| mapping.read(source.offset as usize, source.size as usize))
    }

    fn begin_frame(&self, times: &mut Vec<[u64; 2]>) -> Result<()> {
        self.frames.begin(times, |resource| self.destroy_now(resource))
    }

    fn acquire(&self, size: [u32; 2]) -> Result<Option<Backbuffer>> {
        let Some(swapchain) = &self.swapchain else { return Ok(None) };
        swapchain.lock().acquire(size, self.frames.slot(), &self.resources)
    }

    fn record(&self, list: usize, name: &str, commands: &mut dyn FnMut(&mut dyn Encoder)) -> Result<()> {
        self.frames.record(list, name, |buffer, descriptors| {
            let mut encoder = encoder::Recording::new(self, buffer, descriptors);
            commands(&mut encoder);
            encoder.finish()
        })
    }

    fn submit(&self, lists: usize) -> Result<()> {
        let mut swapchain = self.swapchain.as_ref().map(Mutex::lock);
        self.frames.submit(lists, swapchain.as_ref().and_then(|swapchain| swapchain.semaphores()))?;
        if let Some(swapchain) = &mut swapchain {
            let _wait = crate::profile::wait(crate::profile::name!("present"));
            swapchain.present()?;
        }
        self.context.instance.findings()
    }

    fn wait_idle(&self) -> Result<()> {
        self.context.wait_idle()?;
        self.context.instance.findings()
    }
}

impl Drop for Vulkan {
    fn drop(&mut self) {
        self.swapchain.iter_mut().for_each(|swapchain| swapchain.get_mut().abandon_frame());
        // A lost device has nothing in flight, and its objects are destroyed in the usual way.
        let _ = self.context.wait_idle();
        if let Some(swapchain) = &self.swapchain {
            swapchain.lock().release_images(&self.resources);
        }
    }
}
