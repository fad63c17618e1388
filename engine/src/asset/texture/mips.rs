//! Mip levels, by a box filter in linear light.

use std::sync::LazyLock;

use glam::Vec4;
use half::f16;

use super::Format;

/// The size of each level, largest first.
pub(super) fn sizes(width: u32, height: u32) -> impl ExactSizeIterator<Item = (u32, u32)> {
    (0..width.max(height).ilog2() + 1).map(move |level| ((width >> level).max(1), (height >> level).max(1)))
}

/// The size of all levels together, in bytes.
pub(super) fn total_bytes(width: u32, height: u32, format: Format) -> usize {
    sizes(width, height).map(|(width, height)| format.bytes(width, height)).sum()
}

/// Appends the smaller levels to the largest.
pub(super) fn append(data: &mut Vec<u8>, width: u32, height: u32, format: Format) {
    let total = total_bytes(width, height, format);
    data.reserve_exact(total - data.len());
    data.resize(total, 0);
    match format {
        Format::Rgba8Srgb => {
            let Srgb { to_linear, from_linear } = &*SRGB;
            let linear = |byte: u8| to_linear[usize::from(byte)];
            let read = |[r, g, b, a]: [u8; 4]| Vec4::new(linear(r), linear(g), linear(b), a.into());
            let write = |texel: Vec4| {
                let [r, g, b, a] = (texel + 0.5).to_array().map(|value| value as u16);
                [from_linear[usize::from(r)], from_linear[usize::from(g)], from_linear[usize::from(b)], a as u8]
            };
            fill(data, width, height, read, write);
        }
        Format::Rgba8 => {
            let read = |[r, g, b, a]: [u8; 4]| Vec4::new(r.into(), g.into(), b.into(), a.into());
            fill(data, width, height, read, |texel| (texel + 0.5).to_array().map(|value| value as u8));
        }
        Format::Rgba16F => {
            let read = |texel: [u8; 8]| Vec4::from(bytemuck::cast::<_, [f16; 4]>(texel).map(f16::to_f32));
            fill(data, width, height, read, |texel| bytemuck::cast(texel.to_array().map(f16::from_f32)));
        }
        Format::Bc7Srgb | Format::Bc7 | Format::Bc6h => panic!("mip levels are made of plain texels"),
    }
}

fn fill<const N: usize>(
    data: &mut [u8],
    width: u32,
    height: u32,
    read: impl Fn([u8; N]) -> Vec4,
    write: impl Fn(Vec4) -> [u8; N],
) {
    let mut rest = data.as_chunks_mut::<N>().0;
    for (from, to) in sizes(width, height).zip(sizes(width, height).skip(1)) {
        let (width, source);
        width = from.0 as usize;
        (source, rest) = rest.split_at_mut(width * from.1 as usize);
        let columns = taps(from.0, to.0);
        let mut line = vec![Vec4::ZERO; width];
        for (row, (top, weights)) in rest.chunks_exact_mut(to.0 as usize).zip(taps(from.1, to.1)) {
            line.fill(Vec4::ZERO);
            for (texels, weight) in source[top * width..].chunks_exact(width).zip(weights) {
                if weight > 0.0 {
                    line.iter_mut().zip(texels).for_each(|(sum, &texel)| *sum += read(texel) * weight);
                }
            }
            for (texel, &(left, [a, b, c])) in row.iter_mut().zip(&columns) {
                let at = |x: usize| line[x.min(width - 1)];
                *texel = write(at(left) * a + at(left + 1) * b + at(left + 2) * c);
            }
        }
    }
}

/// For each texel along an axis, the first texel that it covers in the level above, and how much of that and the
/// next two. An odd size needs all three, or the image would creep and lose its last row.
fn taps(from: u32, to: u32) -> Vec<(usize, [f32; 3])> {
    let weights = |at: u32| match from {
        1 => [1.0, 0.0, 0.0],
        _ if from.is_multiple_of(2) => [0.5, 0.5, 0.0],
        _ => [to - at, to, at + 1].map(|share| share as f32 / from as f32),
    };
    (0..to).map(|at| (2 * at as usize, weights(at))).collect()
}

/// Tables between sRGB bytes and linear light on a scale of 0 to 65,535.
struct Srgb {
    to_linear: [f32; 256],
    from_linear: Box<[u8; 1 << 16]>,
}

static SRGB: LazyLock<Srgb> = LazyLock::new(|| {
    let linear = |byte: f32| 65_535.0 * super::srgb_to_linear(byte / 255.0);
    let mut from_linear = Box::new([u8::MAX; 1 << 16]);
    let mut start = 0;
    for byte in 0..u8::MAX {
        let end = linear(f32::from(byte) + 0.5).ceil() as usize;
        from_linear[start..end].fill(byte);
        start = end;
    }
    Srgb { to_linear: std::array::from_fn(|byte| linear(byte as f32)), from_linear }
});

#[cfg(test)]
mod tests {
    use crate::asset::{Format, Texture};

    fn smallest(width: u32, height: u32, format: Format, greys: &[u8]) -> Vec<u8> {
        let texture = Texture::new(width, height, format, greys.iter().flat_map(|&grey| [grey; 4]).collect());
        texture.levels().last().unwrap().data.to_vec()
    }

    #[test]
    fn colour_is_averaged_in_linear_light_and_data_as_it_is() {
        assert_eq!(smallest(2, 1, Format::Rgba8Srgb, &[0, 255]), [188, 188, 188, 128]);
        assert_eq!(smallest(2, 1, Format::Rgba8, &[0, 255]), [128; 4]);
    }

    #[test]
    fn a_flat_colour_stays_what_it_is() {
        for grey in 0..=255 {
            assert_eq!(smallest(5, 3, Format::Rgba8Srgb, &[grey; 15]), [grey; 4]);
        }
    }

    #[test]
    fn the_last_row_of_an_odd_size_counts() {
        assert_eq!(smallest(1, 5, Format::Rgba8, &[0, 0, 0, 0, 250]), [50; 4]);
    }
}
