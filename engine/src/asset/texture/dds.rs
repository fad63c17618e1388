//! DirectDraw Surface files. Of several levels, layers or faces, the first is read.

use super::{
    blocks::Layout,
    decode::{Budget, Texels, admit},
};
use crate::asset::Checked;

pub(super) fn decode(bytes: &[u8], budget: Budget) -> Checked<Texels> {
    const HAS_ALPHA: u32 = 0x1;
    const HAS_CODE: u32 = 0x4;
    const IS_GREY: u32 = 0x2_0000;
    let (header, mut body) = bytes.split_first_chunk::<128>().ok_or("the image is cut short")?;
    let word = |at: usize| u32::from_le_bytes(header.as_chunks().0[at / 4]);
    let (height, width, flags, code, bits) = (word(12), word(16), word(80), word(84), word(88));
    let layout = match &code.to_le_bytes() {
        _ if flags & HAS_CODE == 0 => {
            let [r, g, b, a] = [92, 96, 100, 104].map(word);
            let [g, b] = if flags & IS_GREY == 0 { [g, b] } else { [r, r] };
            let masks = [r, g, b, if flags & HAS_ALPHA == 0 { 0 } else { a }];
            let whole_bytes = masks.iter().all(|mask| [0, 0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000].contains(mask));
            if !whole_bytes || ![8, 16, 24, 32].contains(&bits) {
                return Err(format!("this DDS layout of {bits} bits a texel is not supported; save it as BC7 or PNG"));
            }
            Layout::Bytes(bits as usize / 8, masks.map(|mask| mask.trailing_zeros() as usize / 8))
        }
        b"DXT1" => Layout::Bc1,
        b"DXT2" | b"DXT3" => Layout::Bc2,
        b"DXT4" | b"DXT5" => Layout::Bc3,
        b"ATI1" | b"BC4U" => Layout::Bc4,
        b"ATI2" | b"BC5U" => Layout::Bc5,
        [113, 0, 0, 0] => Layout::Rgba16F,
        [116, 0, 0, 0] => Layout::Rgba32F,
        b"DX10" => {
            let extra;
            (extra, body) = body.split_first_chunk::<20>().ok_or("the image is cut short")?;
            dxgi(u32::from_le_bytes(extra.as_chunks().0[0]))?
        }
        other => {
            return Err(format!("the DDS format {} is not supported; save it as BC7 or PNG", other.escape_ascii()));
        }
    };
    admit(width, height, layout.is_half(), budget)?;
    layout.decode(width, height, body)
}

fn dxgi(format: u32) -> Checked<Layout> {
    Ok(match format {
        2 => Layout::Rgba32F,
        10 => Layout::Rgba16F,
        27..=29 => Layout::RGBA,
        61 => Layout::GREY,
        70..=72 => Layout::Bc1,
        73..=75 => Layout::Bc2,
        76..=78 => Layout::Bc3,
        79 | 80 => Layout::Bc4,
        82 | 83 => Layout::Bc5,
        87 | 90 | 91 => Layout::BGRA,
        88 | 92 | 93 => Layout::Bytes(4, [2, 1, 0, 4]),
        94..=96 => Layout::Bc6 { signed: format == 96 },
        97..=99 => Layout::Bc7,
        _ => return Err(format!("DXGI format {format} is not supported; save it as BC7 or PNG")),
    })
}
