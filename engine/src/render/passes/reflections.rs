//! Screen-space reflections.

use ashlar_shaders as shaders;

use super::lit::Lit;
use crate::gpu::{Blend, Compare, Sampler};
use crate::render::graph::{Graph, pass};
use crate::scene::ScreenReflections;

pub(crate) fn reflections(graph: &mut Graph, lit: Lit, settings: ScreenReflections, samples: u32) {
    let scene = super::copy(graph, pass!("copy for reflections"), lit.gbuffer.radiance, true);
    graph
        .fullscreen(pass!("reflections"), shaders::REFLECTIONS)
        .with(|pass| lit.bind(pass))
        .read_with(scene, Sampler::TRILINEAR)
        .variant(8 + 16 * samples)
        .constants(&[settings.distance, settings.max_roughness, settings.thickness])
        .depth_test(lit.gbuffer.depth, Compare::Less)
        .onto(lit.gbuffer.radiance, Blend::Add);
}
