//! Buffers, images, their memory, and the views and samplers made for them on demand.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationError, AllocationSizes, MemoryLocation};
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;
use slotmap::{DefaultKey, Key, KeyData, SlotMap};

use super::context::Context;
use super::convert::{self, failed};
use super::mapping::Mapping;
use crate::gpu::{Buffer, BufferDesc, Error, Format, Image, ImageDesc, Memory, Result, Sampler, Shape, Usage};

pub(super) fn key(handle: u64) -> DefaultKey {
    KeyData::from_ffi(handle).into()
}

struct BufferEntry {
    raw: vk::Buffer,
    mapping: Mapping,
}

/// A mip level and a layer, or `None` for the whole image.
type Part = Option<(u32, u32)>;

struct ImageEntry {
    raw: vk::Image,
    desc: ImageDesc,
    /// `None` for an image that a swapchain owns.
    memory: Option<Allocation>,
    views: Mutex<FxHashMap<Part, vk::ImageView>>,
}

pub(super) struct Resources {
    buffers: RwLock<SlotMap<DefaultKey, BufferEntry>>,
    images: RwLock<SlotMap<DefaultKey, ImageEntry>>,
    samplers: Mutex<FxHashMap<Sampler, vk::Sampler>>,
    usage: Mutex<Usage>,
    allocator: Mutex<Allocator>,
    context: Arc<Context>,
}

fn no_memory(name: &str) -> impl Fn(AllocationError) -> Error + '_ {
    move |error| match error {
        AllocationError::OutOfMemory | AllocationError::FailedToMap(_) => Error::OutOfMemory(name.into()),
        // The allocator has no error of its own for this code.
        AllocationError::Internal(text) if text.contains("OUT_OF_HOST_MEMORY") => Error::OutOfMemory(name.into()),
        error => Error::Failed(format!("allocating {name}: {error}")),
    }
}

fn bytes_of<'a>(usage: &'a mut Usage, desc: &ImageDesc) -> &'a mut u64 {
    if desc.target { &mut usage.target_bytes } else { &mut usage.texture_bytes }
}

impl Resources {
    pub fn new(context: &Arc<Context>) -> Result<Self> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: context.instance.raw.clone(),
            device: context.device.clone(),
            physical_device: context.adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(64 << 20, 16 << 20),
        });
        Ok(Self {
            buffers: RwLock::default(),
            images: RwLock::default(),
            samplers: Mutex::default(),
            usage: Mutex::default(),
            allocator: Mutex::new(allocator.map_err(no_memory("the memory allocator"))?),
            context: context.clone(),
        })
    }

    pub fn usage(&self) -> Usage {
        *self.usage.lock()
    }

    /// Allocates memory and hands it to `bind`; gives it back if that fails.
    fn allocate(
        &self,
        desc: &AllocationCreateDesc,
        bind: impl FnOnce(&Allocation) -> ash::prelude::VkResult<()>,
    ) -> Result<Allocation> {
        let memory = self.allocator.lock().allocate(desc).map_err(no_memory(desc.name))?;
        match bind(&memory) {
            Ok(()) => Ok(memory),
            Err(code) => {
                self.free(memory);
                Err(failed(desc.name)(code))
            }
        }
    }

    fn free(&self, memory: Allocation) {
        if let Err(error) = self.allocator.lock().free(memory) {
            tracing::error!("cannot free device memory: {error}");
        }
    }

    pub fn create_buffer(&self, desc: &BufferDesc) -> Result<Buffer> {
        use vk::BufferUsageFlags as U;
        let device = &self.context.device;
        if desc.size > self.context.adapter.largest_buffer {
            let (name, needed, most) = (desc.name, desc.size >> 20, self.context.adapter.largest_buffer >> 20);
            return Err(Error::Limit(format!("the {name} need {needed} MiB, and a buffer holds {most} MiB")));
        }
        let drawing = U::VERTEX_BUFFER | U::INDEX_BUFFER | U::INDIRECT_BUFFER | U::UNIFORM_BUFFER | U::STORAGE_BUFFER;
        let info = vk::BufferCreateInfo::default().size(desc.size).usage(drawing | U::TRANSFER_SRC | U::TRANSFER_DST);
        let location = match desc.memory {
            Memory::Device => MemoryLocation::GpuOnly,
            Memory::Upload => MemoryLocation::CpuToGpu,
            Memory::Readback => MemoryLocation::GpuToCpu,
        };
        // SAFETY: the buffer is new and unshared; it is bound once, to memory that meets its requirements.
        let (raw, memory) = unsafe {
            let raw = device.create_buffer(&info, None).map_err(failed(desc.name))?;
            let requirements = device.get_buffer_memory_requirements(raw);
            let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
            let wanted =
                AllocationCreateDesc { name: desc.name, requirements, location, linear: true, allocation_scheme };
            let memory = self.allocate(&wanted, |it| device.bind_buffer_memory(raw, it.memory(), it.offset()));
            (raw, memory.inspect_err(|_| device.destroy_buffer(raw, None))?)
        };
        self.context.name(raw, desc.name);
        self.usage.lock().buffer_bytes += memory.size();
        Ok(Buffer(self.buffers.write().insert(BufferEntry { raw, mapping: Mapping::new(memory) }).data().as_ffi()))
    }

    pub fn create_image(&self, name: &str, desc: &ImageDesc) -> Result<Image> {
        use vk::ImageUsageFlags as U;
        self.context.info.limits.admit(name, desc)?;
        let (device, layers) = (&self.context.device, desc.shape.layers());
        let target = match desc.format {
            // Even depth that is only sampled, since the layout that it is read in asks for this.
            Format::Depth32F => U::DEPTH_STENCIL_ATTACHMENT,
            _ if !desc.target => U::empty(),
            _ => U::COLOR_ATTACHMENT,
        };
        let cube = matches!(desc.shape, Shape::Cube | Shape::CubeArray(_));
        let info = vk::ImageCreateInfo::default()
            .flags(if cube { vk::ImageCreateFlags::CUBE_COMPATIBLE } else { vk::ImageCreateFlags::empty() })
            .image_type(vk::ImageType::TYPE_2D)
            .format(convert::format(desc.format))
            .extent(convert::extent(desc.size).into())
            .mip_levels(desc.mips)
            .array_layers(layers)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(target | U::SAMPLED | U::TRANSFER_SRC | U::TRANSFER_DST);
        // SAFETY: the image is new and unshared; it is bound once, to memory that meets its requirements.
        let (raw, memory) = unsafe {
            let raw = device.create_image(&info, None).map_err(failed(name))?;
            let requirements = device.get_image_memory_requirements(raw);
            let (location, allocation_scheme) = (MemoryLocation::GpuOnly, AllocationScheme::GpuAllocatorManaged);
            let wanted = AllocationCreateDesc { name, requirements, location, linear: false, allocation_scheme };
            let memory = self.allocate(&wanted, |it| device.bind_image_memory(raw, it.memory(), it.offset()));
            (raw, memory.inspect_err(|_| device.destroy_image(raw, None))?)
        };
        self.context.name(raw, name);
        *bytes_of(&mut self.usage.lock(), desc) += memory.size();
        Ok(self.adopt_image(raw, *desc, Some(memory)))
    }

    /// Gives an image a handle. Without memory, it stays its swapchain's to destroy.
    pub fn adopt_image(&self, raw: vk::Image, desc: ImageDesc, memory: Option<Allocation>) -> Image {
        Image(self.images.write().insert(ImageEntry { raw, desc, memory, views: Mutex::default() }).data().as_ffi())
    }

    pub fn is_of_window(&self, image: Image) -> bool {
        self.images.read()[key(image.0)].memory.is_none()
    }

    /// Destroys a buffer that no frame in flight uses.
    pub fn destroy_buffer(&self, buffer: Buffer) {
        let Some(entry) = self.buffers.write().remove(key(buffer.0)) else { return };
        // SAFETY: the caller has waited for the frames that used it, and its handle is now dead.
        unsafe { self.context.device.destroy_buffer(entry.raw, None) };
        let memory = entry.mapping.memory;
        self.usage.lock().buffer_bytes -= memory.size();
        self.free(memory);
    }

    /// Destroys an image that no frame in flight uses.
    pub fn destroy_image(&self, image: Image) {
        let Some(entry) = self.images.write().remove(key(image.0)) else { return };
        for view in entry.views.into_inner().into_values() {
            // SAFETY: the caller has waited for the frames that used the image, and its handle is now dead.
            unsafe { self.context.device.destroy_image_view(view, None) };
        }
        if let Some(memory) = entry.memory {
            // SAFETY: as above.
            unsafe { self.context.device.destroy_image(entry.raw, None) };
            *bytes_of(&mut self.usage.lock(), &entry.desc) -= memory.size();
            self.free(memory);
        }
    }

    pub fn buffer(&self, buffer: Buffer) -> vk::Buffer {
        self.buffers.read()[key(buffer.0)].raw
    }

    pub fn mapped<T>(&self, buffer: Buffer, access: impl FnOnce(&Mapping) -> T) -> T {
        access(&self.buffers.read()[key(buffer.0)].mapping)
    }

    pub fn image(&self, image: Image) -> (vk::Image, ImageDesc) {
        let entry = &self.images.read()[key(image.0)];
        (entry.raw, entry.desc)
    }

    pub fn view(&self, image: Image, part: Part) -> Result<(vk::ImageView, Format)> {
        let images = self.images.read();
        let ImageEntry { raw, desc, views, .. } = &images[key(image.0)];
        let mut views = views.lock();
        if let Some(&view) = views.get(&part) {
            return Ok((view, desc.format));
        }
        let range = vk::ImageSubresourceRange::default().aspect_mask(convert::aspect(desc.format));
        let (shape, range) = match part {
            Some((mip, layer)) => (Shape::Flat, range.base_mip_level(mip).level_count(1).base_array_layer(layer)),
            None => (desc.shape, range.level_count(desc.mips)),
        };
        let info = vk::ImageViewCreateInfo::default()
            .image(*raw)
            .view_type(convert::view_type(shape))
            .format(convert::format(desc.format))
            .subresource_range(range.layer_count(shape.layers()));
        // SAFETY: the image stays alive while its table is locked, and its views are destroyed with it.
        let view =
            unsafe { self.context.device.create_image_view(&info, None) }.map_err(failed("making an image view"))?;
        views.insert(part, view);
        Ok((view, desc.format))
    }

    pub fn sampler(&self, sampler: Sampler) -> Result<vk::Sampler> {
        let mut samplers = self.samplers.lock();
        if let Some(&raw) = samplers.get(&sampler) {
            return Ok(raw);
        }
        let adapter = &self.context.adapter;
        let filter = |smooth: bool| match smooth && (adapter.filters_depth || !sampler.compare) {
            true => vk::Filter::LINEAR,
            false => vk::Filter::NEAREST,
        };
        let blends_mips = sampler.mips && sampler.smooth_far;
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(filter(sampler.smooth_near))
            .min_filter(filter(sampler.smooth_far))
            .mipmap_mode(if blends_mips { vk::SamplerMipmapMode::LINEAR } else { vk::SamplerMipmapMode::NEAREST })
            // A quarter level keeps the first mip, while still telling shrinking from enlarging.
            .max_lod(if sampler.mips { vk::LOD_CLAMP_NONE } else { 0.25 })
            .address_mode_u(convert::wrap(sampler.wrap[0]))
            .address_mode_v(convert::wrap(sampler.wrap[1]))
            .address_mode_w(vk::SamplerAddressMode::CLAMP_TO_EDGE)
            .anisotropy_enable(sampler.anisotropy > 1 && adapter.has_anisotropy())
            .max_anisotropy(f32::from(sampler.anisotropy).min(adapter.properties.limits.max_sampler_anisotropy))
            .compare_enable(sampler.compare)
            .compare_op(vk::CompareOp::GREATER_OR_EQUAL);
        // SAFETY: the description stays within the device's features and limits.
        let raw = unsafe { self.context.device.create_sampler(&info, None) }.map_err(failed("making a sampler"))?;
        samplers.insert(sampler, raw);
        Ok(raw)
    }
}

impl Drop for Resources {
    fn drop(&mut self) {
        let buffers: Vec<_> = self.buffers.get_mut().keys().collect();
        buffers.into_iter().for_each(|key| self.destroy_buffer(Buffer(key.data().as_ffi())));
        let images: Vec<_> = self.images.get_mut().keys().collect();
        images.into_iter().for_each(|key| self.destroy_image(Image(key.data().as_ffi())));
        for (_, sampler) in self.samplers.get_mut().drain() {
            // SAFETY: the device is idle by the time that its parts drop.
            unsafe { self.context.device.destroy_sampler(sampler, None) };
        }
    }
}
