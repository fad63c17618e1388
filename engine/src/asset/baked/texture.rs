//! A texture in a pack. Its texels lie apart under names that follow from them, so that none are stored twice.

use std::sync::Arc;

use super::{
    bytes::{Bake, Reader, Writer, fields, from_bytes, to_bytes, variants},
    damaged,
};
use crate::asset::{Cause, ColorSpace, Format, Import, Result, Texture, cache::Key};

#[derive(Clone, Copy)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub format: Format,
    /// The name of the largest level, which colour and data have in common.
    pub top: u128,
    /// The name of the other levels.
    pub mips: u128,
}

fields!(Image: width, height, format, top, mips);
variants!(Format: 0 Rgba8Srgb, 1 Rgba8, 2 Rgba16F, 3 Bc7Srgb, 4 Bc7, 5 Bc6h);

pub fn texels_path(name: u128) -> String {
    super::path(&format!(".texels/{name:032x}"))
}

/// An image file is baked both as colour and as data, since a script may compute its path for either use.
pub fn write(color: Image, data: Image) -> Vec<u8> {
    to_bytes(&(color, data))
}

pub fn read(path: &str, bytes: &[u8], space: ColorSpace, import: &Import) -> Result<Arc<Texture>> {
    let (color, data): (Image, Image) = from_bytes(bytes).ok_or_else(|| damaged(path))?;
    if space == ColorSpace::Srgb { color } else { data }.load(path, import)
}

impl Image {
    /// `path` is the file that it belongs to.
    pub(super) fn load(&self, path: &str, import: &Import) -> Result<Arc<Texture>> {
        let read = |name| {
            let texels = import.read_exactly(&texels_path(name));
            texels.map_err(|error| if error.cause == Cause::NotFound { damaged(path) } else { error })
        };
        import.shared_texture(Key::new("baked", &[], &to_bytes(self)), || {
            let (mut data, mips) = (read(self.top)?, read(self.mips)?);
            data.reserve_exact(mips.len());
            data.extend(mips);
            Texture::with_levels(self.width, self.height, self.format, data).ok_or_else(|| damaged(path))
        })
    }
}
