//! The air: the sky behind the scene, and the fog before it.

use ashlar_shaders as shaders;

use super::lit::Lit;
use crate::gpu::{Blend, Compare};
use crate::render::graph::{Graph, pass};

/// The radiance of the sun's disc for each lux: far below the true one, which no screen shows and bloom would smear.
const SUN_DISC: f32 = 12.0;

pub(crate) fn sky<'a>(graph: &mut Graph<'a>, lit: Lit<'a>) {
    let sky = lit.surroundings.sky;
    let Some(cube) = &sky.cube else { return };
    let cube = graph.import(cube);
    graph
        .fullscreen(pass!("sky"), shaders::BACKGROUND)
        .with(|pass| lit.bind_lights(pass))
        .read(cube)
        .constants(&if sky.is_procedural() { SUN_DISC } else { 0.0 })
        .depth_test(lit.gbuffer.depth, Compare::GreaterOrEqual)
        .onto(lit.gbuffer.radiance, Blend::Replace);
}

pub(crate) fn fog(graph: &mut Graph, lit: Lit) {
    let pass = graph.fullscreen(pass!("fog"), shaders::FOG).with(|pass| lit.bind_lights(pass));
    pass.read(lit.gbuffer.depth).onto(lit.gbuffer.radiance, Blend::OverColor);
}
