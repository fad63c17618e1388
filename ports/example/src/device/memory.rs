//! Buffers and images in the console's memory.

use std::collections::HashMap;

use ashlar_engine::gpu::*;

const CAPACITY: u64 = 2 << 30;

struct Texels {
    desc: ImageDesc,
    /// By level and layer, for those that have been touched.
    levels: HashMap<(u32, u32), Vec<u8>>,
}

#[derive(Default)]
pub(super) struct Heap {
    pub usage: Usage,
    handles: u64,
    buffers: HashMap<Buffer, Vec<u8>>,
    images: HashMap<Image, Texels>,
}

fn size_of_image(desc: &ImageDesc) -> u64 {
    u64::from(desc.shape.layers()) * (0..desc.mips).map(|mip| desc.format.bytes(desc.mip_size(mip))).sum::<u64>()
}

impl Heap {
    pub fn handle(&mut self) -> u64 {
        self.handles += 1;
        self.handles
    }

    fn handle_for(&mut self, name: &str, size: u64) -> Result<u64> {
        let Usage { buffer_bytes, texture_bytes, target_bytes, .. } = self.usage;
        let fits = size <= CAPACITY - buffer_bytes - texture_bytes - target_bytes;
        fits.then(|| self.handle()).ok_or_else(|| Error::OutOfMemory(name.into()))
    }

    fn bytes_of_kind(&mut self, desc: &ImageDesc) -> &mut u64 {
        if desc.target { &mut self.usage.target_bytes } else { &mut self.usage.texture_bytes }
    }

    pub fn add_buffer(&mut self, desc: &BufferDesc) -> Result<Buffer> {
        let buffer = Buffer(self.handle_for(desc.name, desc.size)?);
        self.usage.buffer_bytes += desc.size;
        self.buffers.insert(buffer, vec![0; desc.size as usize]);
        Ok(buffer)
    }

    pub fn add_image(&mut self, name: &str, desc: &ImageDesc) -> Result<Image> {
        let image = Image(self.handle_for(name, size_of_image(desc))?);
        *self.bytes_of_kind(desc) += size_of_image(desc);
        self.images.insert(image, Texels { desc: *desc, levels: HashMap::new() });
        Ok(image)
    }

    pub fn free(&mut self, resource: Resource) {
        if let Resource::Buffer(buffer) = resource {
            self.usage.buffer_bytes -= self.buffers.remove(&buffer).map_or(0, |bytes| bytes.len() as u64);
        } else if let Resource::Image(image) = resource
            && let Some(Texels { desc, .. }) = self.images.remove(&image)
        {
            *self.bytes_of_kind(&desc) -= size_of_image(&desc);
        }
    }

    pub fn bytes(&mut self, Slice { buffer, offset, size }: Slice) -> &mut [u8] {
        &mut self.buffers.get_mut(&buffer).expect("the buffer is alive")[offset as usize..][..size as usize]
    }

    pub fn desc(&self, image: Image) -> ImageDesc {
        self.images[&image].desc
    }

    /// Its rows, tightly packed.
    pub fn level(&mut self, View { image, mip, layer }: View) -> &mut [u8] {
        let Texels { desc, levels } = self.images.get_mut(&image).expect("the image is alive");
        levels.entry((mip, layer)).or_insert_with(|| vec![0; desc.format.bytes(desc.mip_size(mip)) as usize])
    }
}
