//! What film and lens do to a tone-mapped picture.

use ashlar_shaders as shaders;

use crate::gpu::Blend;
use crate::render::graph::{Graph, Image, pass};
use crate::scene::{Grain, Vignette};

pub(crate) fn grain(graph: &mut Graph, source: Image, settings: Grain, time: f32) -> Image {
    let constants = [settings.strength, settings.size, (time * 24.0).floor()];
    graph.fullscreen(pass!("grain"), shaders::GRAIN).read(source).constants(&constants).output_like(source)
}

pub(crate) fn vignette(graph: &mut Graph, picture: Image, settings: Vignette) {
    graph
        .fullscreen(pass!("vignette"), shaders::VIGNETTE)
        .constants(&[settings.strength, settings.radius])
        .onto(picture, Blend::OverColor);
}
