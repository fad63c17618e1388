//! The glow around bright things: halve the picture again and again, then mix the levels back up.

use ashlar_shaders as shaders;
use smallvec::SmallVec;

use crate::gpu::{Binding, Blend, ImageDesc, Sampler};
use crate::render::graph::{Graph, Image, pass};
use crate::scene::Bloom;

/// The smallest level is about this high at any resolution, which keeps the glow the same size.
const SMALLEST: u32 = 8;

pub(crate) fn bloom(
    graph: &mut Graph,
    radiance: Image,
    adapted: Option<Image>,
    settings: Bloom,
    white: Binding,
) -> Image {
    let mut levels = SmallVec::<[Image; 12]>::from_slice(&[radiance]);
    while let Some(&source) =
        levels.last().filter(|&&last| last == radiance || graph.desc(last).size[1] >= 2 * SMALLEST)
    {
        let ImageDesc { size, format, .. } = graph.desc(source);
        let smaller = graph
            .fullscreen(pass!("bloom down"), shaders::BLOOM_DOWN)
            .with(|pass| pass.read(source).read_or(adapted, Sampler::NEAREST, white))
            .variant(u32::from(source == radiance))
            .constants(&[settings.threshold, f32::from(adapted.is_some())])
            .output(ImageDesc::target(size.map(|side| side.div_ceil(2)), format));
        levels.push(smaller);
    }
    let spread = 0.3 + 0.6 * settings.spread;
    for pair in levels[1..].windows(2).rev() {
        graph
            .fullscreen(pass!("bloom up"), shaders::BLOOM_UP)
            .read(pair[1])
            .constants(&spread)
            .onto(pair[0], Blend::OverColor);
    }
    levels[1]
}
