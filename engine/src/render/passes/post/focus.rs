//! Depth of field.

use ashlar_shaders as shaders;

use crate::gpu::{Blend, ImageDesc, Sampler};
use crate::render::graph::{Graph, Image, pass};
use crate::scene::DepthOfField;

/// Blurs at half size, and lays that over the pixels that are out of focus.
pub(crate) fn depth_of_field(graph: &mut Graph, radiance: Image, depth: Image, settings: DepthOfField, samples: u32) {
    let (ImageDesc { size, format, .. }, lens) =
        (graph.desc(radiance), [settings.distance, settings.range, settings.blur / 100.0]);
    let half = ImageDesc::target(size.map(|side| side.div_ceil(2)), format);
    let prepared = graph
        .fullscreen(pass!("focus prepare"), shaders::FOCUS_PREPARE)
        .read(radiance)
        .read(depth)
        .constants(&lens)
        .output(half);
    let blurred = graph
        .fullscreen(pass!("focus blur"), shaders::FOCUS_BLUR)
        .read_with(prepared, Sampler::NEAREST)
        .variant(18 * samples)
        .constants(&lens)
        .output(half);
    graph
        .fullscreen(pass!("focus blend"), shaders::FOCUS_BLEND)
        .read(blurred)
        .read(prepared)
        .read(depth)
        .constants(&lens)
        .onto(radiance, Blend::OverColor);
}
