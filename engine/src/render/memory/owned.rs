//! Buffers and images that are destroyed when they drop.

use std::sync::Arc;

use crossbeam::atomic::AtomicCell;

use crate::gpu::{self, Access, BufferDesc, Device, ImageDesc, Memory, Resource, Slice};
use crate::profile::Name;

pub(crate) type Gpu = Arc<dyn Device>;

pub(crate) struct OwnedBuffer {
    pub whole: Slice,
    device: Gpu,
}

impl OwnedBuffer {
    pub fn new(device: &Gpu, name: &str, size: u64, memory: Memory) -> gpu::Result<Self> {
        let buffer = device.create_buffer(&BufferDesc { name, size, memory })?;
        Ok(Self { whole: Slice { buffer, offset: 0, size }, device: device.clone() })
    }
}

impl Drop for OwnedBuffer {
    fn drop(&mut self) {
        self.device.destroy(Resource::Buffer(self.whole.buffer));
    }
}

pub(crate) struct OwnedImage {
    pub handle: gpu::Image,
    pub name: Name,
    pub desc: ImageDesc,
    /// How the frame graph last used it.
    pub access: AtomicCell<Access>,
    device: Gpu,
}

impl OwnedImage {
    pub fn new(device: &Gpu, name: &str, desc: ImageDesc) -> gpu::Result<Self> {
        Ok(Self {
            handle: device.create_image(name, &desc)?,
            name: Name::new(name),
            desc,
            access: Access::None.into(),
            device: device.clone(),
        })
    }

    /// Makes `image` match `desc`. Gives `true` if it was made anew, and so has lost its contents.
    pub fn ensure(image: &mut Option<Self>, device: &Gpu, name: &str, desc: ImageDesc) -> gpu::Result<bool> {
        let stale = image.as_ref().is_none_or(|image| image.desc != desc);
        if stale {
            *image = Some(Self::new(device, name, desc)?);
        }
        Ok(stale)
    }
}

impl Drop for OwnedImage {
    fn drop(&mut self) {
        self.device.destroy(Resource::Image(self.handle));
    }
}
