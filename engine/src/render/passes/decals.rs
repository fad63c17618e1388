//! Paints decals into the G-buffer.

use ashlar_shaders as shaders;

use super::gbuffer::GBuffer;
use super::shapes::{CORNERS, Shape, Shapes};
use crate::gpu::VertexFormat::Float4;
use crate::gpu::{Binding, Blend, Compare, Cull, Load, Raster, Result, Sampler, VertexStream};
use crate::render::graph::{Graph, pass};
use crate::render::pipelines::Program;
use crate::render::scene::textures::Textures;
use crate::render::visibility::Visible;

const INSTANCES: VertexStream = VertexStream {
    stride: 96,
    per_instance: true,
    attributes: &[(1, Float4, 0), (2, Float4, 16), (3, Float4, 32), (4, Float4, 48), (5, Float4, 64), (6, Float4, 80)],
};

pub(crate) fn decals<'a>(
    graph: &mut Graph<'a>,
    gbuffer: GBuffer,
    visible: &'a Visible,
    textures: &'a Textures,
) -> Result<()> {
    let Some(instances) = visible.decals else { return Ok(()) };
    let shapes = Shapes::upload(graph.arena)?;
    let [normal, finish] =
        [gbuffer.normal, gbuffer.finish].map(|image| super::copy(graph, pass!("copy for decals"), image, false));
    let pass =
        graph.pass(pass!("decals")).read(gbuffer.depth).read(normal).read(finish).target(gbuffer.depth, Load::ReadOnly);
    pass.target(gbuffer.color, Load::Keep)
        .target(gbuffer.normal, Load::Keep)
        .target(gbuffer.finish, Load::Keep)
        .record(move |pass| {
            // The far faces of a box cover it on screen even with the eye inside.
            let raster = Raster {
                streams: &[CORNERS, INSTANCES],
                blend: Blend::OverColor,
                depth_test: Compare::Less,
                depth_clamp: true,
                ..Raster::default()
            };
            pass.program(Program::new(shaders::DECAL_VERT, shaders::DECAL, raster))?;
            pass.set_facing(Cull::Front, visible.sight.lens.mirrors());
            shapes.bind(&mut **pass, instances);
            for run in &visible.decal_runs {
                let images = run.textures.map(|texture| texture.map_or(textures.white, |id| textures.image(id).handle));
                pass.bind(2, &images.map(|image| Binding::Texture(image, Sampler::TRILINEAR)));
                Shape::Box.draw(&mut **pass, run.first, run.count);
            }
            Ok(())
        });
    Ok(())
}
