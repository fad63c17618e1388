//! Image files as textures.

use std::io::Cursor;

use half::f16;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::{ColorSpace, Format, Texture, dds, ktx, mips};
use crate::asset::{Checked, Error, Result, limits, path};

/// Told the bytes that are about to be taken, which it may refuse.
pub(in crate::asset) type Budget<'a> = &'a (dyn Fn(usize) -> Checked<()> + Sync);

/// The largest level of an image: RGBA bytes, or RGBA half floats.
pub(super) struct Texels {
    pub width: u32,
    pub height: u32,
    pub is_half: bool,
    pub data: Vec<u8>,
}

impl Texture {
    /// Decodes a PNG, JPEG, WebP, TGA, HDR, EXR, DDS or KTX2 file, whatever `path` calls it.
    ///
    /// `space` alone decides how 8- and 16-bit images are read. Floating-point images are linear, and give
    /// [`Format::Rgba16F`].
    pub fn decode(path: &str, bytes: &[u8], space: ColorSpace) -> Result<Self> {
        Self::decode_within(path, bytes, space, &|_| Ok(())).map_err(|cause| Error::invalid(path, cause))
    }

    pub(in crate::asset) fn decode_within(
        name: &str,
        bytes: &[u8],
        space: ColorSpace,
        budget: Budget,
    ) -> Checked<Self> {
        let Texels { width, height, is_half, mut data } = match bytes {
            [b'D', b'D', b'S', b' ', ..] => dds::decode(bytes, budget)?,
            [0xAB, b'K', b'T', b'X', ..] => ktx::decode(bytes, budget)?,
            _ => texels(open(name, bytes, budget)?),
        };
        let format = match (is_half, space) {
            (true, _) => Format::Rgba16F,
            (false, ColorSpace::Srgb) => Format::Rgba8Srgb,
            (false, ColorSpace::Linear) => Format::Rgba8,
        };
        if is_half {
            // One infinite texel of sun would spread through every mip level.
            for bytes in data.as_chunks_mut().0 {
                let value = f16::from_le_bytes(*bytes);
                *bytes = if value.is_nan() { f16::ZERO } else { value.clamp(f16::MIN, f16::MAX) }.to_le_bytes();
            }
        }
        Ok(Self::new(width, height, format, data))
    }
}

/// One channel of an image at full precision, for terrain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heightmap {
    /// The samples in a row.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// The heights, from the top row on. White is 65,535 at any bit depth.
    pub samples: Vec<u16>,
}

impl Heightmap {
    /// Decodes a PNG, JPEG, WebP, TGA, HDR or EXR file.
    pub fn decode(path: &str, bytes: &[u8]) -> Result<Self> {
        let image = open(path, bytes, &|_| Ok(())).map_err(|cause| Error::invalid(path, cause))?.into_luma16();
        Ok(Self { width: image.width(), height: image.height(), samples: image.into_raw() })
    }

    /// The brightness of a texture's largest level.
    pub(in crate::asset) fn of_texture(texture: &Texture) -> Self {
        let unpacked = texture.unpacked();
        let texture = unpacked.as_ref().unwrap_or(texture);
        let values: Vec<f32> = match texture.format {
            Format::Rgba16F => texture.top().as_chunks().0.iter().map(|&it| f16::from_le_bytes(it).into()).collect(),
            _ => texture.top().iter().map(|&byte| f32::from(byte) / 255.0).collect(),
        };
        let height = |&[r, g, b, _]: &[f32; 4]| ((0.2126 * r + 0.7152 * g + 0.0722 * b) * 65_535.0).round() as u16;
        Self {
            width: texture.width,
            height: texture.height,
            samples: values.as_chunks().0.iter().map(height).collect(),
        }
    }
}

/// Checks an image's size before memory is taken for it.
pub(super) fn admit(width: u32, height: u32, is_half: bool, budget: Budget) -> Checked<()> {
    if width.min(height) == 0 || width.max(height) > limits::IMAGE_SIDE {
        return Err(format!("the image is {width}×{height}; each side must be from 1 to {}", limits::IMAGE_SIDE));
    }
    budget(mips::total_bytes(width, height, if is_half { Format::Rgba16F } else { Format::Rgba8 }))
}

fn open(name: &str, bytes: &[u8], budget: Budget) -> Checked<DynamicImage> {
    // TGA has no signature.
    let tga = (path::extension(name) == "tga").then_some(ImageFormat::Tga);
    let format = image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled).or(tga);
    let format = format.ok_or("this is not a PNG, JPEG, WebP, TGA, HDR, EXR, DDS or KTX2 image")?;
    let damaged = |error| format!("the image is damaged: {error}");
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut bounds = image::Limits::no_limits();
    bounds.max_alloc = Some(u64::from(limits::IMAGE_SIDE).pow(2) * 16);
    reader.limits(bounds);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    admit(width, height, matches!(format, ImageFormat::Hdr | ImageFormat::OpenExr), budget)?;
    DynamicImage::from_decoder(decoder).map_err(damaged)
}

fn texels(image: DynamicImage) -> Texels {
    let (width, height) = (image.width(), image.height());
    let half = |value: f32| f16::from_f32(value).to_le_bytes();
    let (is_half, data) = match image {
        DynamicImage::ImageRgba32F(image) => (true, image.iter().copied().flat_map(half).collect()),
        DynamicImage::ImageRgb32F(image) => {
            (true, image.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, 1.0]).flat_map(half).collect())
        }
        DynamicImage::ImageRgb8(image) => {
            let mut data = Vec::with_capacity(mips::total_bytes(width, height, Format::Rgba8) / 4);
            data.extend(image.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, u8::MAX]));
            (false, data.into_flattened())
        }
        image => (false, image.into_rgba8().into_raw()),
    };
    Texels { width, height, is_half, data }
}
