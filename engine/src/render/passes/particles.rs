//! Simulates, sorts and draws particles.

use ashlar_shaders as shaders;

use super::lit::Lit;
use crate::gpu::{Access, Barrier, Binding, Blend, Compare, Load, Raster, Result, Sampler, Slice};
use crate::render::graph::{Graph, Recording, pass};
use crate::render::lens::Lens;
use crate::render::pipelines::Program;
use crate::render::scene::Scene;
use crate::render::scene::emitters::{Pool, SORT_BLOCK, Work};
use crate::scene::ParticleBlend;

/// The bits of `variant.glsl`, after one for each way of blending.
const LIT: u32 = 8;
const TEXTURED: u32 = 16;

fn active(scene: &Scene) -> impl Iterator<Item = (&Pool, Work, [Slice; 3])> {
    scene.emitters.0.iter().filter_map(|pool| Some((pool, pool.work?, pool.parts()?)))
}

/// Makes what follows wait for the compute work so far, and for the draws of the frame before.
fn fence(pass: &mut Recording) {
    let steps = [(Access::Read, Access::Compute), (Access::Compute, Access::Compute), (Access::Compute, Access::Read)];
    pass.barriers(&steps.map(|(from, to)| Barrier { image: None, from, to, discard: false }));
}

/// Every frame must do this, since births are sent to the device only once.
pub(crate) fn simulate<'a>(graph: &mut Graph<'a>, scene: &'a Scene) {
    if active(scene).next().is_none() {
        return;
    }
    graph.pass(pass!("simulate particles")).record(move |pass| {
        fence(pass);
        pass.program(Program::compute(shaders::SIMULATE_COMP))?;
        for (pool, work, [starts, shown, _]) in active(scene) {
            pass.bind(2, &[work.uniforms, starts, shown, work.schedule].map(Binding::Buffer));
            pass.constants(&u32::from(work.is_new));
            pass.dispatch([pool.len.div_ceil(128), 1, 1]);
        }
        fence(pass);
        Ok(())
    });
}

/// All emitters take each step of the sort together, so that they share its barriers.
fn sort<'a>(graph: &mut Graph<'a>, scene: &'a Scene) {
    let sorted = move || active(scene).filter(|(_, work, _)| work.blend == ParticleBlend::Alpha);
    let Some(longest) = sorted().map(|(pool, ..)| pool.sorted_len()).max() else { return };
    graph.pass(pass!("sort particles")).record(move |pass| {
        let mut step = |run: u32, stride: u32| -> Result<()> {
            pass.program(Program::compute(shaders::SORT_COMP).variant(u32::from(stride >= SORT_BLOCK)))?;
            pass.constants(&[run, stride]);
            for (pool, work, [_, shown, order]) in sorted().filter(|(pool, ..)| pool.sorted_len() >= run) {
                pass.bind(2, &[work.uniforms, order, shown].map(Binding::Buffer));
                pass.dispatch([pool.sorted_len() / SORT_BLOCK, 1, 1]);
            }
            fence(pass);
            Ok(())
        };
        step(0, 0)?;
        for run in SORT_BLOCK.ilog2() + 1..=longest.ilog2() {
            (SORT_BLOCK.ilog2() - 1..run).rev().try_for_each(|stride| step(1 << run, 1 << stride))?;
        }
        Ok(())
    });
}

/// Draws the emitters, furthest first.
pub(crate) fn draw<'a>(graph: &mut Graph<'a>, lit: Lit, scene: &'a Scene, camera: &Lens) {
    let mut emitters = bumpalo::collections::Vec::from_iter_in(active(scene), graph.bump());
    if emitters.is_empty() {
        return;
    }
    let distance = |work: &Work| work.position.distance_squared(camera.eye);
    emitters.sort_unstable_by(|a, b| distance(&b.1).total_cmp(&distance(&a.1)));
    let (emitters, textures) = (emitters.into_bump_slice(), &scene.catalog.textures);
    sort(graph, scene);
    let pass = lit.bind_lights(graph.pass(pass!("particles"))).read(lit.gbuffer.depth);
    pass.target(lit.gbuffer.radiance, Load::Keep).target(lit.gbuffer.depth, Load::ReadOnly).record(move |pass| {
        let raster = Raster { blend: Blend::OverColor, depth_test: Compare::GreaterOrEqual, ..Raster::default() };
        for &(pool, work, [_, shown, order]) in emitters {
            let variant =
                (1 << work.blend as u32) + LIT * u32::from(work.lit) + TEXTURED * u32::from(pool.texture.is_some());
            pass.program(Program::new(shaders::PARTICLE_VERT, shaders::PARTICLE, raster).variant(variant))?;
            let picture = Binding::Texture(
                pool.texture.map_or(textures.white, |id| textures.image(id).handle),
                Sampler::TRILINEAR,
            );
            pass.bind(2, &[Binding::Buffer(work.uniforms), Binding::Buffer(order), Binding::Buffer(shown), picture]);
            pass.draw(6 * pool.len, 1);
        }
        Ok(())
    });
}
