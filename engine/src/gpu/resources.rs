//! Handles and descriptions of buffers, images and samplers.

/// A buffer. The number means something only to the device that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Buffer(pub u64);

/// An image. The number means something only to the device that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Image(pub u64);

/// A pipeline. The number means something only to the device that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pipeline(pub u64);

/// Anything that a device can destroy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    /// A buffer.
    Buffer(Buffer),
    /// An image.
    Image(Image),
    /// A pipeline.
    Pipeline(Pipeline),
}

/// Where a buffer lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// On the device; filled by copies and shaders.
    Device,
    /// Written by the CPU, read by the device.
    Upload,
    /// Written by the device, read by the CPU.
    Readback,
}

/// Describes a buffer. Every buffer can serve as vertex, index, indirect, uniform and storage data.
#[derive(Clone, Copy, Debug)]
pub struct BufferDesc<'a> {
    /// Shown in debuggers and errors.
    pub name: &'a str,
    /// In bytes; not zero.
    pub size: u64,
    /// Where it lives.
    pub memory: Memory,
}

/// A range of a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slice {
    /// The buffer.
    pub buffer: Buffer,
    /// The first byte.
    pub offset: u64,
    /// The number of bytes.
    pub size: u64,
}

/// The layout of a texel. Every device samples, copies and draws to all of these, except the block-compressed ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One 8-bit channel.
    R8,
    /// Four 8-bit channels.
    Rgba8,
    /// Four 8-bit channels, colour in sRGB.
    Rgba8Srgb,
    /// [`Format::Rgba8`] with red and blue swapped, for windows.
    Bgra8,
    /// [`Format::Rgba8Srgb`] with red and blue swapped, for windows.
    Bgra8Srgb,
    /// Three 10-bit channels and two bits of alpha.
    Rgb10A2,
    /// Two 16-bit floats.
    Rg16F,
    /// Four 16-bit floats.
    Rgba16F,
    /// One 32-bit float; cannot be filtered or blended.
    R32F,
    /// 32-bit float depth.
    Depth32F,
    /// BC7: [`Format::Rgba8`] in blocks of 4×4 texels.
    Bc7,
    /// BC7: [`Format::Rgba8Srgb`] in blocks of 4×4 texels.
    Bc7Srgb,
    /// BC6H: three unsigned 16-bit floats in blocks of 4×4 texels.
    Bc6h,
}

impl Format {
    /// The size in bytes of one layer of an image of this format.
    pub fn bytes(self, [width, height]: [u32; 2]) -> u64 {
        let texel = match self {
            _ if self.is_compressed() => return u64::from(width.div_ceil(4)) * u64::from(height.div_ceil(4)) * 16,
            Self::R8 => 1,
            Self::Rgba16F => 8,
            _ => 4,
        };
        u64::from(width) * u64::from(height) * texel
    }

    /// Whether the device converts between sRGB and linear on reads and writes.
    pub fn is_srgb(self) -> bool {
        matches!(self, Self::Rgba8Srgb | Self::Bgra8Srgb | Self::Bc7Srgb)
    }

    /// Whether it is stored in blocks of 16 bytes. Such an image needs
    /// [`Limits::block_compression`](super::Limits::block_compression), is filled a whole level at a time, and is only
    /// sampled.
    pub fn is_compressed(self) -> bool {
        matches!(self, Self::Bc7 | Self::Bc7Srgb | Self::Bc6h)
    }
}

/// How a shader addresses an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// One layer.
    Flat,
    /// This many layers.
    Array(u32),
    /// Six layers: +X, -X, +Y, -Y, +Z, -Z. Filtering crosses the edges between them.
    Cube,
    /// This many cubes.
    CubeArray(u32),
}

impl Shape {
    /// The number of layers.
    pub fn layers(self) -> u32 {
        match self {
            Self::Flat => 1,
            Self::Array(layers) => layers,
            Self::Cube => 6,
            Self::CubeArray(cubes) => 6 * cubes,
        }
    }
}

/// Describes an image. Every image can be sampled and copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageDesc {
    /// Width and height; neither is zero.
    pub size: [u32; 2],
    /// The layout of a texel.
    pub format: Format,
    /// The layers.
    pub shape: Shape,
    /// The number of mip levels; at least one.
    pub mips: u32,
    /// Whether it can be drawn to.
    pub target: bool,
}

impl ImageDesc {
    /// A flat image without mips that can be drawn to.
    pub fn target(size: [u32; 2], format: Format) -> Self {
        Self { size, format, shape: Shape::Flat, mips: 1, target: true }
    }

    /// The same image with every mip level down to one texel.
    pub fn with_mips(self) -> Self {
        Self { mips: self.size[0].max(self.size[1]).max(1).ilog2() + 1, ..self }
    }

    /// The size of a mip level.
    pub fn mip_size(&self, mip: u32) -> [u32; 2] {
        self.size.map(|side| (side >> mip).max(1))
    }
}

/// One mip level of one layer of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct View {
    /// The image.
    pub image: Image,
    /// The mip level.
    pub mip: u32,
    /// The layer.
    pub layer: u32,
}

impl From<Image> for View {
    fn from(image: Image) -> Self {
        Self { image, mip: 0, layer: 0 }
    }
}

/// What a sampler reads outside 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    /// The image tiles.
    Repeat,
    /// The image tiles, every other copy flipped.
    Mirror,
    /// The edge texel.
    Clamp,
}

/// How an image is filtered. Samplers are values; a device makes and keeps what it needs for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampler {
    /// Whether texels are blended when the image is enlarged.
    pub smooth_near: bool,
    /// Whether texels, and mip levels, are blended when the image is shrunk.
    pub smooth_far: bool,
    /// Whether levels past the first are used.
    pub mips: bool,
    /// The largest anisotropy, 1 for none; capped by the device.
    pub anisotropy: u8,
    /// Wrapping along u and v.
    pub wrap: [Wrap; 2],
    /// Makes a depth sampler that returns 1 where the reference is at least the stored depth.
    pub compare: bool,
}

impl Sampler {
    /// Bilinear and clamped, on the first level.
    pub const LINEAR: Self = Self {
        smooth_near: true,
        smooth_far: true,
        mips: false,
        anisotropy: 1,
        wrap: [Wrap::Clamp; 2],
        compare: false,
    };
    /// Unfiltered and clamped, on the first level.
    pub const NEAREST: Self = Self { smooth_near: false, smooth_far: false, ..Self::LINEAR };
    /// Trilinear and clamped.
    pub const TRILINEAR: Self = Self { mips: true, ..Self::LINEAR };
    /// A depth comparison, which is filtered where the device can filter depth.
    pub const SHADOW: Self = Self { compare: true, ..Self::LINEAR };
}
