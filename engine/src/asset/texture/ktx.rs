//! KTX2 files, Basis Universal ones among them. Of several levels, layers or faces, the first is read.

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use ktx2::SupercompressionScheme;

use super::{
    blocks::Layout,
    decode::{Budget, Texels, admit},
};
use crate::asset::Checked;

pub(super) fn decode(bytes: &[u8], budget: Budget) -> Checked<Texels> {
    if bytes.get(5..7) == Some(b"11") {
        return Err("this is KTX 1; convert it to KTX2".into());
    }
    let reader = ktx2::Reader::new(bytes).map_err(|error| format!("the image is damaged: {error}"))?;
    let header = reader.header();
    let (width, height) = (header.pixel_width, header.pixel_height.max(1));
    let level = reader.levels().next().ok_or("the image has no levels")?;
    let Some(format) = header.format else {
        // It is unpacked whole. No layout takes more than 16 bytes a texel, and a cube has six faces.
        if level.uncompressed_byte_length / (6 * 16) > (u64::from(width) + 3).saturating_mul(u64::from(height) + 3) {
            return Err("the image unpacks to more than its size allows".into());
        }
        return transcode(bytes, width, height, budget);
    };
    let layout = layout(format.value()).ok_or_else(|| format!("the KTX2 format {format:?} is not supported"))?;
    admit(width, height, layout.is_half(), budget)?;
    let mut texels = match header.supercompression_scheme {
        None => layout.decode(width, height, level.data),
        Some(SupercompressionScheme::Zstandard) => {
            let mut data = vec![0; layout.level_bytes(width, height)];
            let unpacked =
                zstd::Decoder::new(level.data).and_then(|mut from| std::io::Read::read_exact(&mut from, &mut data));
            unpacked.map_err(|error| format!("the image is damaged: {error}"))?;
            layout.decode(width, height, &data)
        }
        Some(scheme) => Err(format!("KTX2 compressed with {scheme:?} is not supported; use Zstandard")),
    }?;
    // BC1 without alpha has black where the other kind is clear.
    if matches!(format.value(), 131 | 132) {
        texels.data.as_chunks_mut().0.iter_mut().for_each(|[_, _, _, alpha]| *alpha = u8::MAX);
    }
    Ok(texels)
}

fn transcode(bytes: &[u8], width: u32, height: u32, budget: Budget) -> Checked<Texels> {
    admit(width, height, false, budget)?;
    let damaged = |error| format!("the Basis Universal image is damaged or not supported: {error:?}");
    let transcoder = Transcoder::new(bytes).map_err(damaged)?;
    let is_half = !transcoder.supports(TargetFormat::Rgba32);
    let (target, layout) =
        if is_half { (TargetFormat::RgbaHalf, Layout::Rgba16F) } else { (TargetFormat::Rgba32, Layout::RGBA) };
    let data = transcoder.transcode(0, target, DecodeFlags::NONE).map_err(damaged)?;
    if data.len() != layout.level_bytes(width, height) {
        return Err("the Basis Universal image has another size than its header gives".into());
    }
    Ok(Texels { width, height, is_half, data })
}

/// The layout of a `VkFormat`.
fn layout(format: u32) -> Option<Layout> {
    Some(match format {
        9 | 15 => Layout::GREY,
        23 | 29 => Layout::Bytes(3, [0, 1, 2, 4]),
        30 | 36 => Layout::Bytes(3, [2, 1, 0, 4]),
        37 | 43 => Layout::RGBA,
        44 | 50 => Layout::BGRA,
        97 => Layout::Rgba16F,
        109 => Layout::Rgba32F,
        131..=134 => Layout::Bc1,
        135 | 136 => Layout::Bc2,
        137 | 138 => Layout::Bc3,
        139 => Layout::Bc4,
        141 => Layout::Bc5,
        143 | 144 => Layout::Bc6 { signed: format == 144 },
        145 | 146 => Layout::Bc7,
        _ => return None,
    })
}
