//! Images with their mip levels, ready to upload.

mod blocks;
mod canvas;
mod dds;
mod decode;
mod ktx;
mod mips;

use std::fmt;

use super::Id;
pub use decode::Heightmap;

/// An image with its mip levels. Rows run from the top, without padding.
#[derive(Clone)]
pub struct Texture {
    id: Id,
    /// The width of the largest level.
    pub width: u32,
    /// The height of the largest level.
    pub height: u32,
    /// The layout of a texel.
    pub format: Format,
    /// All levels, largest first, down to 1×1. Each is half the size of the one before, rounded down.
    pub data: Vec<u8>,
}

/// What the values of an image mean. The use decides this, never the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ColorSpace {
    /// Colours, as a screen shows them.
    Srgb,
    /// Data, such as normals or roughness.
    Linear,
}

pub(super) fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The layout of a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Four bytes: sRGB colour and linear alpha.
    Rgba8Srgb,
    /// Four bytes of linear data.
    Rgba8,
    /// Four half floats of linear light.
    Rgba16F,
}

impl Format {
    /// The size of a texel in bytes.
    pub fn texel_bytes(self) -> usize {
        match self {
            Self::Rgba8Srgb | Self::Rgba8 => 4,
            Self::Rgba16F => 8,
        }
    }
}

/// One mip level of a [`Texture`].
#[derive(Clone, Copy, Debug)]
pub struct Level<'a> {
    /// Its width.
    pub width: u32,
    /// Its height.
    pub height: u32,
    /// Its texels.
    pub data: &'a [u8],
}

impl Texture {
    /// Makes a texture of its largest level. The others are filtered from it in linear light.
    ///
    /// # Panics
    /// If the image is empty, or `texels` has another size than the other arguments give.
    pub fn new(width: u32, height: u32, format: Format, mut texels: Vec<u8>) -> Self {
        assert!(!texels.is_empty() && texels.len() == width as usize * height as usize * format.texel_bytes());
        mips::append(&mut texels, width, height, format);
        Self { id: Id::default(), width, height, format, data: texels }
    }

    /// A number that no other texture in the process has.
    pub fn id(&self) -> u64 {
        self.id.get()
    }

    /// The mip levels, largest first.
    pub fn levels(&self) -> impl ExactSizeIterator<Item = Level<'_>> {
        let mut rest = &self.data[..];
        mips::sizes(self.width, self.height).map(move |(width, height)| {
            let data;
            (data, rest) = rest.split_at(width as usize * height as usize * self.format.texel_bytes());
            Level { width, height, data }
        })
    }

    /// The texture as bytes for the cache. The description comes last, so that the texels need not move.
    pub(super) fn to_stored(&self) -> Vec<u8> {
        [&self.data, bytemuck::cast_slice(&[self.width, self.height, self.format as u32])].concat()
    }

    pub(super) fn from_stored(mut data: Vec<u8>) -> Option<Self> {
        let (texels, description) = data.split_last_chunk::<12>()?;
        let [width, height, format]: [u32; 3] = bytemuck::cast(*description);
        let format =
            [Format::Rgba8Srgb, Format::Rgba8, Format::Rgba16F].into_iter().find(|&known| known as u32 == format)?;
        data.truncate(texels.len());
        let is_sane = [width, height].iter().all(|side| (1..=super::limits::IMAGE_SIDE).contains(side));
        (is_sane && data.len() == mips::total_bytes(width, height, format)).then(|| Self {
            id: Id::default(),
            width,
            height,
            format,
            data,
        })
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Texture({}×{} {:?})", self.width, self.height, self.format)
    }
}
