//! Screen-space ambient occlusion.

use ashlar_shaders as shaders;

use super::gbuffer::GBuffer;
use crate::gpu::{Format, ImageDesc};
use crate::render::graph::{Graph, Image, pass};
use crate::scene::AmbientOcclusion;

/// Gives how open each pixel is to ambient light. It has half the size, except at the most samples.
pub(crate) fn occlusion(graph: &mut Graph, gbuffer: GBuffer, settings: AmbientOcclusion, samples: u32) -> Image {
    let size = graph.desc(gbuffer.depth).size.map(|side| side.div_ceil(if samples < 3 { 2 } else { 1 }));
    let noisy = graph
        .fullscreen(pass!("ssao"), shaders::SSAO)
        .with(|pass| gbuffer.bind(pass))
        .variant(4 + 4 * samples)
        .constants(&[settings.radius, settings.strength])
        .output(ImageDesc::target(size, Format::Rg16F));
    graph.fullscreen(pass!("ssao blur"), shaders::SSAO_BLUR).read(noisy).output(ImageDesc::target(size, Format::R8))
}
