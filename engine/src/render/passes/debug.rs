//! Views for finding faults: wireframe, lines, and the renderer's inputs.

use ashlar_shaders as shaders;
use glam::Vec3;

use super::gbuffer::GBuffer;
use super::lit::Lit;
use super::meshes::{Meshes, Technique};
use crate::gpu::VertexFormat::Float3;
use crate::gpu::{Compare, Format, ImageDesc, Load, Raster, Result, Sampler, Topology, VertexStream};
use crate::render::graph::{Graph, Image, pass};
use crate::render::pipelines::Program;
use crate::render::visibility::Visible;
use crate::scene::{DebugLine, DebugView};

pub(crate) fn wireframe<'a>(graph: &mut Graph<'a>, gbuffer: GBuffer, meshes: Meshes<'a>, visible: &'a Visible) {
    graph.pass(pass!("wireframe")).target(gbuffer.radiance, Load::Keep).target(gbuffer.depth, Load::ReadOnly).record(
        move |pass| {
            meshes.draw_opaque(pass, Technique::Wireframe, visible)?;
            meshes.draw(pass, Technique::Wireframe, &visible.forward.list, &visible.forward.list.runs)
        },
    );
}

pub(crate) fn lines(graph: &mut Graph, gbuffer: GBuffer, lines: &[DebugLine]) -> Result<()> {
    const ENDS: VertexStream =
        VertexStream { stride: 24, per_instance: false, attributes: &[(0, Float3, 0), (1, Float3, 12)] };
    if lines.is_empty() {
        return Ok(());
    }
    let ends: &[[Vec3; 4]] = graph.collect(lines.iter().map(|line| [line.from, line.color, line.to, line.color]));
    let (vertices, count) = (graph.arena.push(ends)?, 2 * lines.len() as u32);
    graph.pass(pass!("lines")).target(gbuffer.radiance, Load::Keep).target(gbuffer.depth, Load::ReadOnly).record(
        move |pass| {
            let raster = Raster {
                streams: &[ENDS],
                topology: Topology::Lines,
                depth_test: Compare::GreaterOrEqual,
                ..Raster::default()
            };
            pass.program(Program::new(shaders::LINE_VERT, shaders::LINE, raster))?;
            pass.set_vertices(0, vertices);
            pass.draw(count, 1);
            Ok(())
        },
    );
    Ok(())
}

/// A picture of one of the inputs to lighting, which must not have run yet.
pub(crate) fn channel<'a>(
    graph: &mut Graph<'a>,
    lit: Lit,
    visible: &'a Visible,
    view: DebugView,
    size: [u32; 2],
) -> Result<Image> {
    let extra = match view {
        DebugView::LightOverlap => Some(super::lighting::overlap(graph, lit, visible)?),
        DebugView::Emissive => Some(lit.gbuffer.radiance),
        _ => lit.occlusion,
    };
    Ok(graph
        .fullscreen(pass!("debug view"), shaders::CHANNELS)
        .with(|pass| lit.gbuffer.bind(lit.bind_lights(pass)).read_or(extra, Sampler::LINEAR, lit.surroundings.white))
        .variant(view as u32)
        .output(ImageDesc::target(size, Format::Rgba8)))
}
