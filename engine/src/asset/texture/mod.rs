//! Images with their mip levels, ready to upload.

mod blocks;
mod canvas;
mod compress;
mod dds;
mod decode;
mod ktx;
mod mips;

use std::fmt;

use super::Id;
use blocks::Layout;
pub use compress::Compressor;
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
#[non_exhaustive]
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
    /// [`Format::Rgba8Srgb`] in BC7 blocks of 4×4 texels. Only an exported game has the compressed formats.
    Bc7Srgb,
    /// [`Format::Rgba8`] in BC7 blocks.
    Bc7,
    /// [`Format::Rgba16F`], opaque and never negative, in BC6H blocks.
    Bc6h,
}

impl Format {
    /// The size of one level in bytes.
    pub fn bytes(self, width: u32, height: u32) -> usize {
        let layout = match self {
            Self::Rgba8Srgb | Self::Rgba8 => Layout::RGBA,
            Self::Rgba16F => Layout::Rgba16F,
            Self::Bc7Srgb | Self::Bc7 => Layout::Bc7,
            Self::Bc6h => Layout::Bc6 { signed: false },
        };
        layout.level_bytes(width, height)
    }
}

/// One mip level of a [`Texture`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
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
    /// If the image is empty, the format is a compressed one, or `texels` has another size than the other arguments give.
    pub fn new(width: u32, height: u32, format: Format, mut texels: Vec<u8>) -> Self {
        assert!(!texels.is_empty() && texels.len() == format.bytes(width, height));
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
            (data, rest) = rest.split_at(self.format.bytes(width, height));
            Level { width, height, data }
        })
    }

    /// The texels of the largest level.
    pub(super) fn top(&self) -> &[u8] {
        &self.data[..self.format.bytes(self.width, self.height)]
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
        Self::with_levels(width, height, format, data)
    }

    /// A texture of all its levels, if they have the size that the rest gives.
    pub(super) fn with_levels(width: u32, height: u32, format: Format, data: Vec<u8>) -> Option<Self> {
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
