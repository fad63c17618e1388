//! The texture compressor.

use ashlar_engine::asset::Compressor;
use block_compression::decode::decompress_blocks_as_rgba8;
use block_compression::encode::{compress_rgba8, compress_rgba16};
use block_compression::{BC6HSettings, BC7Settings, CompressionVariant};

pub const COMPRESSOR: Compressor = Compressor { name: "block_compression 0.11, settings 1", bc7, bc6h };

/// The squared error, summed over a block, up to which a longer search is not worth its time: 2 of 255 in each colour.
const GOOD_ENOUGH: u32 = 16 * 3 * 4;

/// Most blocks lie along one line of colours, which is quick to find. Only the others get the search for two.
fn bc7(texels: &[u8; 64]) -> [u8; 16] {
    let searches = match texels.as_chunks().0.iter().all(|&[_, _, _, alpha]| alpha == u8::MAX) {
        true => [BC7Settings::opaque_ultra_fast(), BC7Settings::opaque_very_fast()],
        false => [BC7Settings::alpha_ultrafast(), BC7Settings::alpha_fast()],
    };
    let [quick, thorough] = searches.map(CompressionVariant::BC7);
    let (mut block, mut decoded) = ([0; 16], [0; 64]);
    compress_rgba8(quick, texels, &mut block, 4, 4, 16);
    decompress_blocks_as_rgba8(quick, 4, 4, &block, &mut decoded);
    if texels.iter().zip(&decoded).map(|(a, &b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>() > GOOD_ENOUGH {
        compress_rgba8(thorough, texels, &mut block, 4, 4, 16);
    }
    block
}

fn bc6h(texels: &[u16; 64]) -> [u8; 16] {
    let (variant, mut block) = (CompressionVariant::BC6H(BC6HSettings::fast()), [0; 16]);
    compress_rgba16(variant, &texels.map(half::f16::from_bits), &mut block, 4, 4, 16);
    block
}
