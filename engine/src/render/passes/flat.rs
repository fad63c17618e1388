//! Draws sketches: the HUD over the picture, canvases to their textures, and text in the world.

use ashlar_shaders as shaders;
use bumpalo::collections::Vec as BumpVec;
use glam::{Affine3A, Vec3};

use super::lit::Lit;
use crate::gpu::VertexFormat::Float4;
use crate::gpu::{
    Access, Binding, Blend, Compare, Format, ImageDesc, Load, Raster, Result, Sampler, Slice, VertexStream,
};
use crate::render::graph::{Graph, Image, PassName, Recording, pass};
use crate::render::lens::Lens;
use crate::render::pipelines::Program;
use crate::render::scene::Scene;
use crate::render::scene::textures::Textures;
use crate::render::snapshot::Rows;
use crate::render::visibility::Visible;
use crate::text::{Quad, Sketch};

const QUADS: &[VertexStream] = &[VertexStream {
    stride: size_of::<Quad>() as u32,
    per_instance: true,
    attributes: &[(0, Float4, 0), (1, Float4, 16), (2, Float4, 32), (3, Float4, 48)],
}];

/// A sketch whose quads are on the device.
#[derive(Clone, Copy)]
struct Uploaded<'a> {
    sketch: &'a Sketch,
    quads: Slice,
    /// From that of its first run on.
    run_textures: &'a [Option<u32>],
}

impl<'a> Uploaded<'a> {
    fn new(graph: &mut Graph, sketch: &'a Sketch, run_textures: &'a [Option<u32>]) -> Result<Self> {
        Ok(Self { sketch, quads: graph.arena.push(&sketch.quads)?, run_textures })
    }

    fn draw(self, pass: &mut Recording, textures: &Textures) {
        for (run, texture) in self.sketch.runs.iter().zip(self.run_textures) {
            let image = texture.map_or(textures.white, |id| textures.image(id).handle);
            let skipped = u64::from(run.quads.start) * size_of::<Quad>() as u64;
            pass.bind(2, &[Binding::Texture(image, Sampler::TRILINEAR)]);
            pass.set_vertices(
                0,
                Slice { offset: self.quads.offset + skipped, size: self.quads.size - skipped, ..self.quads },
            );
            pass.draw(6, run.quads.len() as u32);
        }
    }

    fn onto(self, graph: &mut Graph<'a>, name: PassName, target: Image, load: Load, textures: &'a Textures) {
        let pixels = graph.desc(target).size.map(|side| side as f32);
        graph.pass(name).target(target, load).record(move |pass| {
            let raster = Raster { streams: QUADS, blend: Blend::Over, ..Raster::default() };
            pass.program(Program::new(shaders::HUD_VERT, shaders::HUD, raster))?;
            pass.constants(&pixels);
            self.draw(pass, textures);
            Ok(())
        });
    }
}

/// Draws over a picture that is in sRGB.
pub(crate) fn hud<'a>(graph: &mut Graph<'a>, scene: &'a Scene, picture: Image) -> Result<()> {
    let (sketches, textures) = (&scene.sketches, &scene.catalog.textures);
    if !sketches.hud.quads.is_empty() {
        let sketch = Uploaded::new(graph, &sketches.hud, &sketches.hud_textures.0)?;
        sketch.onto(graph, pass!("hud"), picture, Load::Keep, textures);
    }
    Ok(())
}

/// Draws the canvases that have changed, and leaves each readable like any other texture.
pub(crate) fn canvases<'a>(graph: &mut Graph<'a>, scene: &'a Scene) -> Result<()> {
    let (sketches, textures) = (&scene.sketches, &scene.catalog.textures);
    for canvas in &sketches.redraws {
        let target = graph.import(textures.image(canvas.target));
        let desc = ImageDesc { format: Format::Rgba8, ..graph.desc(target) };
        let drawn = graph.image("canvas", desc);
        let background = canvas.background.map_or([0.0; 4], |color| to_srgb(color).extend(1.0).into());
        Uploaded::new(graph, &canvas.sketch, &sketches.redraw_textures.0[canvas.first_run..])?.onto(
            graph,
            pass!("canvas"),
            drawn,
            Load::Clear(background),
            textures,
        );
        super::mips(graph, pass!("canvas mips"), drawn);
        graph
            .fullscreen(pass!("canvas texture"), shaders::CANVAS)
            .read_with(drawn, Sampler::TRILINEAR)
            .constants(&(desc.mips as f32))
            .output_to(target, 0, 0);
        super::mips(graph, pass!("canvas mips"), target);
        graph.pass(pass!("canvas ready")).uses(target, Access::Read).record(|_| Ok(()));
    }
    Ok(())
}

fn to_srgb(color: Vec3) -> Vec3 {
    color.map(|it| if it <= 0.003_130_8 { 12.92 * it } else { 1.055 * it.min(1.0).powf(1.0 / 2.4) - 0.055 })
}

fn facing(lens: &Lens, transform: Affine3A) -> Affine3A {
    let [right, down, forward] = lens.axes;
    let axes = [0, 1, 2].map(|axis| [right, -down, -forward][axis] * transform.matrix3.col(axis).length());
    Affine3A::from_cols(axes[0].into(), axes[1].into(), axes[2].into(), transform.translation)
}

/// Text in the world, back to front. It then writes its depth, for glass, focus and anti-aliasing to go by.
pub(crate) fn signs<'a>(graph: &mut Graph<'a>, lit: Lit, scene: &'a Scene, view: &Visible) -> Result<()> {
    let (sketches, lens) = (&scene.sketches, &view.sight.lens);
    let mut seen: BumpVec<(f32, Rows, Uploaded)> = graph.list();
    for (transform, sign, first_run) in sketches.signs.iter().filter(|(_, sign, _)| !sign.sketch.quads.is_empty()) {
        let (center, axes) = (Vec3::from(transform.translation), transform.matrix3);
        if view.sight.frustum.touches_sphere(center, sign.radius * axes.x_axis.length().max(axes.y_axis.length())) {
            let rows = Rows::from(if sign.billboard { facing(lens, *transform) } else { *transform });
            let sketch = Uploaded::new(graph, &sign.sketch, &sketches.sign_textures.0[*first_run..])?;
            seen.push(((center - lens.eye).dot(lens.forward()), rows.relative_to(lens.eye), sketch));
        }
    }
    if seen.is_empty() {
        return Ok(());
    }
    seen.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let (seen, pass) = (seen.into_bump_slice(), lit.bind_lights(graph.pass(pass!("text"))));
    pass.target(lit.gbuffer.radiance, Load::Keep).target(lit.gbuffer.depth, Load::Keep).record(move |pass| {
        for depth_write in [false, true] {
            let (blend, depth_test) = (Blend::Over, Compare::GreaterOrEqual);
            let raster = Raster { streams: QUADS, blend, depth_test, depth_write, slope_bias: 1, ..Raster::default() };
            pass.program(Program::new(shaders::SIGN_VERT, shaders::SIGN, raster).variant(depth_write.into()))?;
            for (_, rows, sketch) in seen {
                pass.constants(rows);
                sketch.draw(pass, &scene.catalog.textures);
            }
        }
        Ok(())
    });
    Ok(())
}
