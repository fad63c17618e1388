//! Deferred lighting: the whole screen for ambient light and the first sun, then a volume for each other light.

use ashlar_shaders as shaders;

use super::lit::{Lit, feature};
use super::shapes::{CORNERS, Shape, Shapes};
use crate::gpu::VertexFormat::Float4;
use crate::gpu::{Blend, Compare, Cull, Load, Raster, Result, VertexStream};
use crate::render::graph::{Graph, Image, Recording, pass};
use crate::render::pipelines::Program;
use crate::render::snapshot::LightKind;
use crate::render::visibility::{Visible, Volume};

/// Bits of the variants of `ambient.frag`, and of the volume shaders.
const OCCLUSION: u32 = 128;
const CONE: u32 = 128;
const COUNT: u32 = 256;

const LIGHTS: VertexStream = VertexStream {
    stride: 64,
    per_instance: true,
    attributes: &[(1, Float4, 0), (2, Float4, 16), (3, Float4, 32), (4, Float4, 48)],
};

/// Only what lies before the far side of a volume can be inside it. That holds with the eye inside too.
fn adding() -> Raster {
    Raster { blend: Blend::Add, depth_test: Compare::Less, ..Raster::default() }
}

fn features(volume: Volume) -> u32 {
    let kind = match volume.kind {
        LightKind::Sun => feature::SUN,
        LightKind::Point => feature::POINT,
        LightKind::Spot => feature::SPOT,
    };
    kind + feature::SHADOWS * u32::from(volume.shadowed) + feature::SOFT_SHADOWS * u32::from(volume.soft)
}

/// Draws the volumes of the lights from number `first` on, with one instanced draw for each sort.
fn volumes(pass: &mut Recording, shapes: Shapes, visible: &Visible, mut first: u32, extra: u32) -> Result<()> {
    let Some(lights) = visible.lights.uploaded else { return Ok(()) };
    shapes.bind(&mut **pass, lights);
    for run in visible.lights.order[first as usize..].chunk_by(|a, b| a.0 == b.0) {
        let (volume, raster) = (run[0].0, Raster { streams: &[CORNERS, LIGHTS], depth_clamp: true, ..adding() });
        let (shape, cull, cone) = match volume {
            Volume { kind: LightKind::Sun, .. } => (Shape::Screen, Cull::None, 0),
            Volume { cone: true, .. } => (Shape::Cone, Cull::Front, CONE),
            _ => (Shape::Sphere, Cull::Front, 0),
        };
        pass.program(
            Program::new(shaders::VOLUME_VERT, shaders::VOLUME, raster).variant(features(volume) | cone | extra),
        )?;
        pass.set_facing(cull, visible.sight.lens.mirrors());
        shape.draw(&mut **pass, first, run.len() as u32);
        first += run.len() as u32;
    }
    Ok(())
}

pub(crate) fn lighting<'a>(graph: &mut Graph<'a>, lit: Lit, visible: &'a Visible) -> Result<()> {
    let (shapes, sun) = (Shapes::upload(graph.arena)?, visible.lights.sun());
    let variant =
        lit.features + sun.map_or(0, |(volume, _)| features(volume)) + OCCLUSION * u32::from(lit.occlusion.is_some());
    let pass = lit.bind(graph.pass(pass!("lighting"))).target(lit.gbuffer.radiance, Load::Keep);
    pass.target(lit.gbuffer.depth, Load::ReadOnly).record(move |pass| {
        pass.program(Program::new(shaders::FULLSCREEN_VERT, shaders::AMBIENT, adding()).variant(variant))?;
        pass.draw(3, 1);
        volumes(pass, shapes, visible, u32::from(sun.is_some()), 0)
    });
    Ok(())
}

/// An image of how many light volumes cover each pixel.
pub(crate) fn overlap<'a>(graph: &mut Graph<'a>, lit: Lit, visible: &'a Visible) -> Result<Image> {
    let (shapes, counts) =
        (Shapes::upload(graph.arena)?, graph.image("light overlap", graph.desc(lit.gbuffer.radiance)));
    let pass = lit.bind(graph.pass(pass!("light overlap"))).target(counts, Load::Clear([0.0; 4]));
    pass.target(lit.gbuffer.depth, Load::ReadOnly).record(move |pass| volumes(pass, shapes, visible, 0, COUNT));
    Ok(counts)
}
