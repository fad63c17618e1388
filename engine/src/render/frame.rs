//! Where a frame is put together: every pass, in order.

use super::graph::{Graph, Image};
use super::passes::lit::{Lit, Surroundings};
use super::passes::meshes::Meshes;
use super::passes::{
    debug, decals, environment, flat, forward, gbuffer, lighting, occlusion, particles, post, reflections, shadow, sky,
    terrain,
};
use super::scene::Scene;
use super::settings::Look;
use super::snapshot::LightKind;
use super::stage::Stage;
use super::visibility::{Purpose, Visible};
use super::{Snapshot, environment::cube};
use crate::gpu::{Binding, Result, Sampler, Slice};
use crate::scene::{Antialiasing, DebugView};

/// What a frame's scene ends as.
#[derive(Clone, Copy)]
pub(super) struct Pictures {
    /// Linear light, before bloom and tone mapping.
    pub radiance: Image,
    /// As it is shown, in sRGB.
    pub shown: Image,
}

pub(super) struct Frame<'g, 'a> {
    graph: &'g mut Graph<'a>,
    scene: &'a Scene,
    stage: &'a Stage,
    look: &'a Look,
    snapshot: &'a Snapshot,
    surroundings: Surroundings<'a>,
    grids: Option<Slice>,
}

impl<'g, 'a> Frame<'g, 'a> {
    pub fn new(
        graph: &'g mut Graph<'a>,
        scene: &'a Scene,
        stage: &'a Stage,
        look: &'a Look,
        snapshot: &'a Snapshot,
    ) -> Self {
        let surroundings = Surroundings {
            shadows: [LightKind::Sun, LightKind::Point, LightKind::Spot]
                .map(|kind| graph.import(stage.shadows.image(kind))),
            specular: graph.import(&stage.cubes.specular),
            diffuse: graph.import(&stage.cubes.diffuse),
            brdf_table: graph.import(&stage.brdf_table),
            sky: &stage.sky,
            probes: &stage.probes,
            white: Binding::Texture(scene.catalog.textures.white, Sampler::NEAREST),
        };
        Self { graph, scene, stage, look, snapshot, surroundings, grids: None }
    }

    /// Adds the sky's cubes, then each view: shadows, probes, and last the camera.
    pub fn draw(mut self) -> Result<Pictures> {
        let (stage, samples) = (self.stage, self.look.quality.samples);
        let Surroundings { shadows, specular, diffuse, brdf_table, .. } = self.surroundings;
        if !self.look.tessellation && !self.scene.terrains.lands.is_empty() {
            self.grids = Some(self.graph.arena.push(&terrain::GRIDS)?);
        }
        if stage.is_new {
            environment::brdf_table(self.graph, brdf_table);
        }
        if let (Some((paint, tint)), Some(sky)) = (&stage.sky.pending, &stage.sky.cube) {
            let sky = self.graph.import(sky);
            environment::paint_sky(self.graph, sky, paint, *tint);
            environment::prefilter(self.graph, sky, [specular, diffuse], 0, samples);
        }
        let captured = self.graph.image("probe", cube(self.look.quality.reflection_size));
        let (camera, others) = stage.views().split_first().expect("a stage always has the camera's view");
        for view in others {
            match view.sight.purpose {
                Purpose::Shadow { kind, layer } => {
                    let meshes = self.look_through(view);
                    shadow::shadow(self.graph, meshes, view, shadows[kind as usize], kind, layer);
                }
                Purpose::Probe { cube, face } => {
                    let lit = self.surfaces(view)?;
                    self.light(lit, view)?;
                    environment::keep_face(self.graph, lit.gbuffer.radiance, captured, face);
                    if face == 5 {
                        environment::prefilter(self.graph, captured, [specular, diffuse], cube, samples);
                    }
                }
                Purpose::Camera => {}
            }
        }
        self.camera(camera)
    }

    /// Makes the passes that follow draw this view.
    fn look_through(&mut self, view: &Visible) -> Meshes<'a> {
        self.graph.globals = self.graph.keep(view.globals.as_slice().as_flattened());
        Meshes {
            scene: self.scene,
            mirrors: view.sight.lens.mirrors(),
            anisotropy: self.look.quality.anisotropy,
            grids: self.grids,
        }
    }

    fn surfaces(&mut self, view: &'a Visible) -> Result<Lit<'a>> {
        let meshes = self.look_through(view);
        let gbuffer = gbuffer::gbuffer(self.graph, meshes, view);
        decals::decals(self.graph, gbuffer, view, &self.scene.catalog.textures)?;
        let mut lit = Lit::new(self.graph, self.surroundings, self.look, view, gbuffer)?;
        let settings = self.look.occlusion.filter(|_| matches!(view.sight.purpose, Purpose::Camera));
        lit.occlusion = settings.map(|it| occlusion::occlusion(self.graph, gbuffer, it, self.look.quality.samples));
        Ok(lit)
    }

    fn light(&mut self, lit: Lit<'a>, view: &'a Visible) -> Result<()> {
        let (meshes, look) = (self.look_through(view), self.look);
        lighting::lighting(self.graph, lit, view)?;
        forward::opaque(self.graph, lit, meshes, view);
        if look.fixed_ambient.is_none() {
            sky::sky(self.graph, lit);
        }
        if let (Some(settings), Purpose::Camera) = (look.reflections, view.sight.purpose) {
            reflections::reflections(self.graph, lit, settings, look.quality.samples);
        }
        if look.fog.is_some() {
            sky::fog(self.graph, lit);
        }
        flat::signs(self.graph, lit, self.scene, view)?;
        forward::see_through(self.graph, lit, meshes, view);
        Ok(())
    }

    fn camera(mut self, view: &'a Visible) -> Result<Pictures> {
        let (lit, look) = (self.surfaces(view)?, self.look);
        let radiance = lit.gbuffer.radiance;
        if look.picture.debug != DebugView::None {
            return Ok(Pictures {
                radiance,
                shown: debug::channel(self.graph, lit, view, look.picture.debug, self.stage.size)?,
            });
        }
        self.light(lit, view)?;
        particles::draw(self.graph, lit, self.scene, &view.sight.lens);
        let meshes = self.look_through(view);
        if look.depth_of_field.is_some() || look.picture.antialiasing == Antialiasing::Taa {
            forward::glass_depth(self.graph, lit.gbuffer.depth, meshes, view);
        }
        if look.picture.wireframe {
            debug::wireframe(self.graph, lit.gbuffer, meshes, view);
        }
        debug::lines(self.graph, lit.gbuffer, &self.snapshot.lines)?;
        Ok(Pictures { radiance, shown: self.post(radiance, lit.gbuffer.depth) })
    }

    fn post(self, radiance: Image, depth: Image) -> Image {
        let Self { graph, stage, look, surroundings: Surroundings { white, .. }, .. } = self;
        if let Some(settings) = look.depth_of_field {
            post::depth_of_field(graph, radiance, depth, settings, look.quality.samples);
        }
        let radiance = stage.temporal.resolve(graph, radiance, depth);
        let adapted = stage.adaptation.measure(graph, radiance, look.exposure);
        let glow =
            look.bloom.map(|settings| (post::bloom(graph, radiance, adapted, settings, white), settings.strength));
        let mut picture = post::tone_map(graph, radiance, adapted, glow, look.exposure.tone_mapping, stage.size, white);
        if look.picture.antialiasing != Antialiasing::None && !stage.temporal.has_settled() {
            picture = post::fxaa(graph, picture);
        }
        if let Some(settings) = look.vignette {
            post::vignette(graph, picture, settings);
        }
        look.grain.map_or(picture, |settings| post::grain(graph, picture, settings, self.snapshot.view.time as f32))
    }
}
