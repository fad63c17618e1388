//! Image formats.

use ashlar_engine::asset::{ColorSpace, Format, Heightmap, Texture};
use half::f16;
use image::{DynamicImage, ImageBuffer, ImageFormat, Luma, LumaA, Rgb};

use crate::gltf::{encode, png};

const FILES: [(&str, &[u8]); 8] = [
    ("palette.png", include_bytes!("images/palette.png")),
    ("cmyk.jpg", include_bytes!("images/cmyk.jpg")),
    ("progressive.jpg", include_bytes!("images/progressive.jpg")),
    ("lossless.webp", include_bytes!("images/lossless.webp")),
    ("runs.tga", include_bytes!("images/runs.tga")),
    ("plain.dds", include_bytes!("images/plain.dds")),
    ("bc1.dds", include_bytes!("images/bc1.dds")),
    ("bc3.dds", include_bytes!("images/bc3.dds")),
];

fn decode(bytes: &[u8]) -> Texture {
    Texture::decode("a", bytes, ColorSpace::Srgb).unwrap()
}

/// A KTX2 file of one level, with the least description that a reader takes.
fn ktx2(format: u32, [width, height]: [u32; 2], texels: &[u8], compress: bool) -> Vec<u8> {
    let stored = if compress { zstd::bulk::compress(texels, 1).unwrap() } else { texels.to_vec() };
    let header = [format, 1, width, height, 0, 0, 1, 1, 2 * u32::from(compress), 104, 28, 0, 0, 0, 0, 0, 0];
    let level = [132, stored.len() as u64, texels.len() as u64];
    let description = [28_u32, 0, 0x18_0002, 0x1_0101, 0, 4, 0];
    let parts =
        [bytemuck::cast_slice(&header), bytemuck::cast_slice(&level), bytemuck::cast_slice(&description), &stored[..]];
    [b"\xABKTX 20\xBB\r\n\x1A\n", &parts.concat()[..]].concat()
}

#[test]
fn every_format_gives_the_same_picture() {
    let plain = decode(FILES[0].1).levels().next().unwrap().data.to_vec();
    let (raw, packed) = (ktx2(43, [13, 7], &plain, false), ktx2(37, [13, 7], &plain, true));
    let blocks = ktx2(131, [13, 7], &FILES[6].1[128..], true);
    for (name, bytes) in FILES.into_iter().chain([("raw", &raw[..]), ("packed", &packed), ("blocks", &blocks)]) {
        let texture = Texture::decode(name, bytes, ColorSpace::Srgb).unwrap();
        let sizes: Vec<_> = texture.levels().map(|level| (level.width, level.height)).collect();
        assert_eq!(sizes, [(13, 7), (6, 3), (3, 1), (1, 1)], "{name}");
        for (at, expected) in [(0, [200, 100, 40, 255]), (13 * 7 - 1, [40, 80, 160, 255])] {
            let found = &texture.data[4 * at..][..4];
            assert!(
                found.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 8),
                "{name}: {found:?}"
            );
        }
    }
}

#[test]
fn grey_and_deep_pngs_keep_their_values() {
    let texel = |image: DynamicImage| decode(&encode(image, ImageFormat::Png)).data;
    assert_eq!(texel(ImageBuffer::from_pixel(1, 1, Luma([90_u8])).into()), [90, 90, 90, 255]);
    assert_eq!(texel(ImageBuffer::from_pixel(1, 1, LumaA([90_u8, 7])).into()), [90, 90, 90, 7]);
    assert_eq!(texel(ImageBuffer::from_pixel(1, 1, Rgb([0xFFFF_u16, 0x8080, 0])).into()), [255, 128, 0, 255]);
    let slope = encode(ImageBuffer::from_fn(3, 1, |x, _| Luma([1000 + x as u16])), ImageFormat::Png);
    assert_eq!(Heightmap::decode("a.png", &slope).unwrap().samples, [1000, 1001, 1002]);
}

#[test]
fn floating_point_images_stay_linear_and_finite() {
    for format in [ImageFormat::Hdr, ImageFormat::OpenExr] {
        for (value, expected) in [(12.0, 12.0), (1e9, 65_504.0)] {
            let texture = decode(&encode(ImageBuffer::from_pixel(2, 2, Rgb([value; 3])), format));
            assert_eq!(texture.format, Format::Rgba16F);
            let smallest: Vec<f16> = bytemuck::pod_collect_to_vec(texture.levels().last().unwrap().data);
            assert_eq!(smallest, [expected, expected, expected, 1.0].map(f16::from_f32));
        }
    }
}

#[test]
fn an_image_past_the_limit_is_refused_from_its_header() {
    let mut dds = FILES[6].1.to_vec();
    dds[12..20].copy_from_slice(bytemuck::cast_slice(&[60_000_u32; 2]));
    let hdr = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 60000 +X 60000\n".to_vec();
    for bytes in [dds, hdr, ktx2(37, [60_000; 2], &[0; 4], true)] {
        let error = Texture::decode("big", &bytes, ColorSpace::Srgb).unwrap_err().to_string();
        assert_eq!(error, "big: the image is 60000×60000; each side must be from 1 to 16384");
    }
}

#[test]
fn a_cut_or_damaged_image_never_panics() {
    let ktx = ktx2(37, [2, 2], &[7; 16], true);
    for (name, bytes) in FILES.into_iter().chain([("a.ktx2", &ktx[..])]) {
        for at in 0..bytes.len() {
            let mut damaged = bytes.to_vec();
            damaged[at] ^= 0x81;
            for bytes in [&bytes[..at], &damaged] {
                assert!(Texture::decode(name, bytes, ColorSpace::Srgb).err().is_none_or(|error| error.path == name));
            }
        }
    }
    assert!(Texture::decode("a.png", &png(8, [1; 4])[..50], ColorSpace::Srgb).is_err());
}

#[test]
fn only_the_kind_of_bc1_that_has_alpha_has_holes() {
    for (format, alpha) in [(131, 255), (133, 0)] {
        let files = ashlar_engine::asset::Vfs::memory([(
            "a.ktx2",
            ktx2(format, [4, 4], &[0, 0, 0, 0, 255, 255, 255, 255], false),
        )]);
        let assets = ashlar_engine::asset::Assets::new(files, Default::default()).blocking();
        assert_eq!(assets.texture("a.ktx2", ColorSpace::Linear).ready().unwrap().data[..4], [0, 0, 0, alpha]);
    }
}
