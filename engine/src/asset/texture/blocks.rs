//! The GPU's own texel layouts, which DDS and KTX2 files hold, as plain RGBA.

use half::f16;

use super::decode::Texels;
use crate::asset::Checked;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// Whole bytes: their number, and which holds each of R, G, B and A. One that is not there reads as full.
    Bytes(usize, [usize; 4]),
    Rgba16F,
    Rgba32F,
    Bc1,
    Bc2,
    Bc3,
    Bc4,
    Bc5,
    Bc6 {
        signed: bool,
    },
    Bc7,
}

impl Layout {
    pub const GREY: Self = Self::Bytes(1, [0, 0, 0, 4]);
    pub const RGBA: Self = Self::Bytes(4, [0, 1, 2, 3]);
    pub const BGRA: Self = Self::Bytes(4, [2, 1, 0, 3]);

    pub fn is_half(self) -> bool {
        matches!(self, Self::Rgba16F | Self::Rgba32F | Self::Bc6 { .. })
    }

    /// The side of a block in texels, and its size in bytes.
    fn block(self) -> (usize, usize) {
        match self {
            Self::Bytes(size, _) => (1, size),
            Self::Rgba16F => (1, 8),
            Self::Rgba32F => (1, 16),
            Self::Bc1 | Self::Bc4 => (4, 8),
            _ => (4, 16),
        }
    }

    pub fn level_bytes(self, width: u32, height: u32) -> usize {
        let (side, size) = self.block();
        (width as usize).div_ceil(side) * (height as usize).div_ceil(side) * size
    }

    pub fn decode(self, width: u32, height: u32, bytes: &[u8]) -> Checked<Texels> {
        let bytes = bytes.get(..self.level_bytes(width, height)).ok_or("the image is cut short")?;
        let ((side, size), texel) = (self.block(), if self.is_half() { 8 } else { 4 });
        let (pitch, span) = (width as usize * texel, side * texel);
        let (mut data, mut block) = (vec![0; pitch * height as usize], [0; 128]);
        for (rows, packed) in data.chunks_mut(pitch * side).zip(bytes.chunks(pitch.div_ceil(span) * size)) {
            for (column, packed) in packed.chunks(size).enumerate() {
                self.unpack(packed, &mut block);
                for (row, texels) in rows.chunks_mut(pitch).zip(block.chunks(span)) {
                    let inside = span.min(pitch - column * span);
                    row[column * span..][..inside].copy_from_slice(&texels[..inside]);
                }
            }
        }
        Ok(Texels { width, height, is_half: self.is_half(), data })
    }

    fn unpack(self, packed: &[u8], block: &mut [u8; 128]) {
        match self {
            Self::Bytes(_, order) => {
                block[..4].copy_from_slice(&order.map(|at| packed.get(at).copied().unwrap_or(255)))
            }
            Self::Rgba16F => block[..8].copy_from_slice(packed),
            Self::Rgba32F => {
                let halves = packed.as_chunks().0.iter().map(|&value| f16::from_f32(f32::from_le_bytes(value)));
                block.as_chunks_mut().0.iter_mut().zip(halves).for_each(|(to, half)| *to = half.to_le_bytes());
            }
            Self::Bc1 => bcdec_rs::bc1(packed, block, 16),
            Self::Bc2 => bcdec_rs::bc2(packed, block, 16),
            Self::Bc3 => bcdec_rs::bc3(packed, block, 16),
            Self::Bc7 => bcdec_rs::bc7(packed, block, 16),
            Self::Bc4 => {
                let mut greys = [0; 16];
                bcdec_rs::bc4(packed, &mut greys, 4, false);
                block.as_chunks_mut().0.iter_mut().zip(greys).for_each(|(to, grey)| *to = [grey, grey, grey, 255]);
            }
            Self::Bc5 => {
                let mut pairs = [0; 32];
                bcdec_rs::bc5(packed, &mut pairs, 8, false);
                for (to, &[x, y]) in block.as_chunks_mut().0.iter_mut().zip(pairs.as_chunks().0) {
                    *to = [x, y, normal_z(x, y), 255];
                }
            }
            Self::Bc6 { signed } => {
                let mut colors = [0; 48];
                bcdec_rs::bc6h_half(packed, &mut colors, 12, signed);
                for (to, &[r, g, b]) in block.as_chunks_mut::<8>().0.iter_mut().zip(colors.as_chunks().0) {
                    *to = bytemuck::cast([r, g, b, f16::ONE.to_bits()]);
                }
            }
        }
    }
}

/// Two-channel images are normal maps that leave Z to be worked out.
fn normal_z(x: u8, y: u8) -> u8 {
    let square = |byte: u8| (f32::from(byte) / 127.5 - 1.0).powi(2);
    ((1.0 - square(x) - square(y)).max(0.0).sqrt() * 127.5 + 128.0) as u8
}
