//! Textures on the device.

use super::table::Table;
use crate::asset::{self, Texture};
use crate::gpu::{self, Access, Barrier, Encoder, Format, ImageDesc, Rect, Result, Shape, Slice, View};
use crate::render::memory::{Arena, Gpu, OwnedImage};

struct Upload {
    source: Slice,
    target: View,
    size: [u32; 2],
}

/// Each is readable from the end of the upload pass on, so the frame graph need not track it.
pub(crate) struct Textures {
    table: Table<u64, OwnedImage>,
    uploads: Vec<Upload>,
    /// One white texel, for bindings that have nothing else.
    pub white: gpu::Image,
    device: Gpu,
}

impl Textures {
    pub fn new(device: &Gpu, arena: &mut Arena) -> Result<Self> {
        let mut textures =
            Self { table: Table::default(), uploads: Vec::new(), white: gpu::Image(0), device: device.clone() };
        let white = textures.acquire(&Texture::new(1, 1, asset::Format::Rgba8, vec![255; 4]), arena)?;
        textures.white = textures.image(white).handle;
        Ok(textures)
    }

    pub fn acquire(&mut self, texture: &Texture, arena: &mut Arena) -> Result<u32> {
        if let Some(id) = self.table.share(&texture.id()) {
            return Ok(id);
        }
        // A software device would unpack a block for every sample that it takes.
        let info = self.device.info();
        let unpacked = (info.software || !info.limits.block_compression).then(|| texture.unpacked()).flatten();
        let (id, texture) = (texture.id(), unpacked.as_ref().unwrap_or(texture));
        let format = match texture.format {
            asset::Format::Rgba8Srgb => Format::Rgba8Srgb,
            asset::Format::Rgba8 => Format::Rgba8,
            asset::Format::Rgba16F => Format::Rgba16F,
            asset::Format::Bc7Srgb => Format::Bc7Srgb,
            asset::Format::Bc7 => Format::Bc7,
            asset::Format::Bc6h => Format::Bc6h,
        };
        // An image that is too large for the device starts at the first mip that fits.
        let largest = self.device.info().limits.image_size;
        let levels: Vec<_> = texture.levels().filter(|level| level.width.max(level.height) <= largest).collect();
        let size = levels.first().map_or([texture.width, texture.height], |level| [level.width, level.height]);
        let desc = ImageDesc { size, format, shape: Shape::Flat, mips: levels.len() as u32, target: false };
        let image = OwnedImage::new(&self.device, "texture", desc)?;
        for (mip, level) in (0..).zip(levels) {
            let target = View { image: image.handle, mip, layer: 0 };
            self.uploads.push(Upload { source: arena.push(level.data)?, target, size: [level.width, level.height] });
        }
        Ok(self.table.insert(id, image))
    }

    /// Gives a texture an image of that size that can be drawn to. This frame must draw it, and leave it readable.
    pub fn make_target(&mut self, id: u32, size: [u32; 2]) -> Result<()> {
        let (image, desc) = (&mut self.table[id], ImageDesc::target(size, Format::Rgba8Srgb).with_mips());
        if image.desc != desc {
            self.uploads.retain(|upload| upload.target.image != image.handle);
            *image = OwnedImage::new(&self.device, "canvas", desc)?;
        }
        Ok(())
    }

    pub fn release(&mut self, id: u32) {
        self.table.release(id);
    }

    pub fn sweep(&mut self) {
        while self.table.sweep().is_some() {}
    }

    pub fn image(&self, id: u32) -> &OwnedImage {
        &self.table[id]
    }

    pub fn has_uploads(&self) -> bool {
        !self.uploads.is_empty()
    }

    pub fn record_uploads(&self, encoder: &mut dyn Encoder) {
        let barriers = |from, to| -> Vec<_> {
            let images = self.uploads.iter().filter(|upload| upload.target.mip == 0);
            images.map(|upload| Barrier { image: Some(upload.target.image), from, to, discard: false }).collect()
        };
        encoder.barriers(&barriers(Access::None, Access::CopyTarget));
        for upload in &self.uploads {
            encoder.copy_to_image(upload.source, upload.target, Rect { origin: [0; 2], size: upload.size });
        }
        encoder.barriers(&barriers(Access::CopyTarget, Access::Read));
    }

    pub fn end_frame(&mut self) {
        self.uploads.clear();
    }
}
