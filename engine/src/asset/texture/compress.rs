//! Textures into the GPU's blocks of 4×4 texels, and out of them again.

use half::f16;
use rayon::prelude::*;

use super::{Format, Level, Texture, blocks::Layout};

/// A way to compress texels. The engine has none of its own, which keeps it out of the player.
#[derive(Clone, Copy, Debug)]
pub struct Compressor {
    /// Results are cached under this name, so it must change whenever they would.
    pub name: &'static str,
    /// BC7 from four rows of four RGBA texels.
    pub bc7: fn(&[u8; 64]) -> [u8; 16],
    /// Unsigned BC6H from four rows of four RGBA texels, as the bits of half floats.
    pub bc6h: fn(&[u16; 64]) -> [u8; 16],
}

impl Compressor {
    /// The blocks of a level of plain texels. Those that reach past its edge repeat the last texel.
    pub(in crate::asset) fn level(&self, level: Level, format: Format) -> Vec<u8> {
        let (width, height, texel) = (level.width as usize, level.height as usize, format.bytes(1, 1));
        let across = width.div_ceil(4);
        let block = |at: usize| {
            let (left, top, mut texels) = (at % across * 4, at / across * 4, [0u16; 64]);
            let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut texels);
            for (place, to) in bytes.chunks_exact_mut(texel).take(16).enumerate() {
                let (x, y) = ((left + place % 4).min(width - 1), (top + place / 4).min(height - 1));
                to.copy_from_slice(&level.data[(y * width + x) * texel..][..texel]);
            }
            if format == Format::Rgba16F { (self.bc6h)(&texels) } else { (self.bc7)(&bytes.as_chunks().0[0]) }
        };
        Vec::from_par_iter((0..across * height.div_ceil(4)).into_par_iter().map(block)).into_flattened()
    }
}

impl Texture {
    /// The format that it can be compressed to, unless that would spoil it.
    pub(in crate::asset) fn compressed_format(&self) -> Option<Format> {
        /// Ramps, palettes, icons and lookup strips are no larger than this across, and would save next to nothing.
        const NARROW: u32 = 64;
        let texels = self.top();
        match self.format {
            _ if self.width.min(self.height) <= NARROW => None,
            Format::Rgba8 | Format::Rgba8Srgb if has_few_colors(texels) => None,
            Format::Rgba8Srgb => Some(Format::Bc7Srgb),
            Format::Rgba8 => Some(Format::Bc7),
            Format::Rgba16F => {
                let fits = |&texel: &[u8; 8]| {
                    let [r, g, b, a]: [f16; 4] = bytemuck::cast(texel);
                    a == f16::ONE && [r, g, b].iter().all(|value| value.is_sign_positive())
                };
                texels.as_chunks().0.iter().all(fits).then_some(Format::Bc6h)
            }
            Format::Bc7Srgb | Format::Bc7 | Format::Bc6h => None,
        }
    }

    /// A copy in plain texels, if it is block-compressed.
    pub fn unpacked(&self) -> Option<Self> {
        let (layout, format) = match self.format {
            Format::Bc7Srgb => (Layout::Bc7, Format::Rgba8Srgb),
            Format::Bc7 => (Layout::Bc7, Format::Rgba8),
            Format::Bc6h => (Layout::Bc6 { signed: false }, Format::Rgba16F),
            Format::Rgba8Srgb | Format::Rgba8 | Format::Rgba16F => return None,
        };
        let levels = self.levels().map(|level| Some(layout.decode(level.width, level.height, level.data).ok()?.data));
        Self::with_levels(self.width, self.height, format, levels.collect::<Option<Vec<_>>>()?.concat())
    }
}

/// As pixel art and masks have, whose every texel is meant.
fn has_few_colors(texels: &[u8]) -> bool {
    const FEW: usize = 64;
    let mut colors = Vec::new();
    texels.as_chunks().0.iter().map(|&texel| u32::from_le_bytes(texel)).all(|color| {
        if let Err(at) = colors.binary_search(&color) {
            colors.insert(at, color);
        }
        colors.len() <= FEW
    })
}
