//! Runs a frame from snapshot to submission.

use std::sync::Arc;

use bumpalo::Bump;
use parking_lot::Mutex;

use super::frame::Frame;
use super::graph::{Graph, Transients};
use super::memory::{Arena, Gpu, OwnedImage};
use super::passes::meshes::Technique;
use super::passes::ui::Painter;
use super::passes::{flat, forward, gbuffer, particles, shadow, upload};
use super::pipelines::Pipelines;
use super::scene::Scene;
use super::scene::style::bit;
use super::settings::Look;
use super::stage::Stage;
use super::submission::Submissions;
use super::{Settings, Snapshot, Ui};
use crate::gpu::{Device, Result};
use crate::jobs;
use crate::profile::{self, name};

/// Where a frame goes.
#[derive(Default)]
#[non_exhaustive]
pub struct Output {
    /// The size of the window in pixels, or `None` to draw off screen.
    pub window: Option<[u32; 2]>,
    /// Whether the scene fills the window. Otherwise it shows only where the UI uses [`SCENE`](super::SCENE).
    pub scene_on_screen: bool,
    /// What to paint over it.
    pub ui: Option<Ui>,
}

/// What a frame drew, over all its views.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Instanced draws of meshes, terrain and decals. One multi-draw call issues many of them.
    pub draws: u64,
    /// Triangles of meshes and terrain.
    pub triangles: u64,
    /// Command lists: one for each pass, unless there are over a thousand.
    pub passes: u64,
    /// Layers of shadow maps that were drawn anew.
    pub shadow_views: u64,
    /// Bytes sent to the device.
    pub uploaded: u64,
    /// Reflection probes that are out of date, and must wait for a later frame.
    pub waiting_probes: u64,
}

/// The last picture of the scene.
pub(super) struct Picture {
    pub radiance: Arc<OwnedImage>,
    pub shown: Arc<OwnedImage>,
    /// What the radiance has been multiplied by.
    pub gain: f32,
}

/// Draws snapshots on a device.
pub struct Renderer {
    settings: Settings,
    scene: Scene,
    stage: Stage,
    painter: Painter,
    /// For what is copied into lasting buffers and images.
    staging: Arena,
    /// The lock is never taken; it lets a renderer be shared although a bump arena cannot.
    bump: Mutex<Bump>,
    pub(super) arena: Arena,
    pub(super) picture: Option<Picture>,
    pub(super) transients: Transients,
    pub(super) pipelines: Pipelines,
    pub(super) submissions: Submissions,
    pub(super) device: Gpu,
}

impl Renderer {
    /// A renderer with an empty scene.
    pub fn new(device: Arc<dyn Device>, settings: Settings) -> Result<Self> {
        let mut staging = Arena::new(&device);
        Ok(Self {
            settings,
            scene: Scene::new(&device, &mut staging)?,
            stage: Stage::new(&device)?,
            painter: Painter::default(),
            staging,
            bump: Mutex::default(),
            arena: Arena::new(&device),
            picture: None,
            transients: Transients::new(&device),
            pipelines: Pipelines::new(&device),
            submissions: Submissions::default(),
            device,
        })
    }

    /// The device that it draws on.
    pub fn device(&self) -> &Arc<dyn Device> {
        &self.device
    }

    /// The settings, which can change between frames.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Applies a snapshot, and draws and submits a frame. It runs its own jobs on the current pool.
    ///
    /// After an error, the renderer's copy of the scene may be incomplete: make a new renderer and extractor.
    pub fn render(&mut self, snapshot: &mut Snapshot, output: Output) -> Result<Stats> {
        self.submissions.begin(&*self.device)?;
        self.arena.begin_frame();
        self.apply(snapshot)?;
        let backdrop = output.window.filter(|_| output.scene_on_screen);
        self.painter.prepare(&self.device, &mut self.staging, output.ui.as_ref(), backdrop)?;

        let look = Look::new(&self.settings.overridden_by(&snapshot.settings), &snapshot.effects, self.device.info());
        let draws_scene = !snapshot.view.size.contains(&0);
        if draws_scene {
            if self.picture.take().is_some() && self.stage.size != snapshot.view.size {
                // Left to age, the images of every size that a dragged window passes would pile up.
                self.transients.clear();
            }
            self.stage.plan(&self.device, &mut self.scene, &look, snapshot)?;
            self.stage.cull(&self.scene, &look, snapshot)?;
        }
        let passes = self.draw(snapshot, draws_scene.then_some(&look), output.window)?;

        let stats = self.count(passes, draws_scene);
        self.scene.end_frame();
        // This arena turns after a frame, because what `new` stages belongs to the first one.
        self.staging.begin_frame();
        snapshot.clear_changes();
        Ok(stats)
    }

    fn apply(&mut self, snapshot: &mut Snapshot) -> Result<()> {
        let _scope = profile::scope(name!("apply snapshot"));
        let (scene, stage) = (&mut self.scene, &mut self.stage);
        let flats = &snapshot.flats;
        let reworded = flats.signs_changed || !flats.canvases.is_empty() || !flats.canvases_gone.is_empty();
        let repainted = reworded || snapshot.sky.is_some() || snapshot.decals.is_some() || snapshot.terrains.is_some();
        if let Some(sky) = snapshot.sky.take() {
            stage.sky.set(sky, &mut scene.catalog.textures, &mut self.staging)?;
        }
        scene.apply(snapshot, &self.device, &mut self.staging)?;
        let disturbed = &scene.objects.tree.disturbed;
        stage.shadows.disturb(disturbed);
        stage.shadows.disturb(scene.terrains.disturbed.drain(..).as_slice());
        stage.note_changes(snapshot, repainted || !disturbed.is_empty());
        scene
            .catalog
            .retired_shaders
            .drain(..)
            .for_each(|shader| self.pipelines.forget([&shader.gbuffer, &shader.forward, &shader.cutout]));
        self.build_pipelines()
    }

    /// Builds the pipelines of new materials now, side by side, so that the first sight of one causes no hitch.
    fn build_pipelines(&self) -> Result<()> {
        let catalog = &self.scene.catalog;
        let mut groups: Vec<_> = catalog.new_groups.iter().map(|&group| (&catalog.groups[group], Ok(()))).collect();
        groups.sort_unstable_by_key(|(group, _)| (group.rank(), group.key.casts_shadow));
        groups.dedup_by_key(|(group, _)| (group.rank(), group.key.casts_shadow));
        jobs::fan_out(
            &mut groups,
            |_| name!("build pipelines"),
            |(group, outcome)| {
                let (variant, shadow) = (group.key.variant, group.key.casts_shadow);
                let needs = [
                    (shadow, Technique::Shadow, shadow::FORMATS),
                    (!shadow && variant & bit::SEE_THROUGH == 0, Technique::GBuffer, gbuffer::FORMATS),
                    (variant & (bit::SEE_THROUGH | bit::FORWARD_LIT) != 0, Technique::Forward, forward::FORMATS),
                ];
                let mut needed = needs.into_iter().filter(|(needed, ..)| *needed);
                *outcome = needed.try_for_each(|(_, technique, formats)| {
                    self.pipelines.get(technique.program(group), formats).map(drop)
                });
            },
        );
        groups.into_iter().try_for_each(|(_, outcome)| outcome)
    }

    /// Builds, records and submits the frame graph, and gives its number of passes. With no `look`, the last picture stays.
    fn draw(&mut self, snapshot: &Snapshot, look: Option<&Look>, window: Option<[u32; 2]>) -> Result<usize> {
        let backbuffer = match window {
            Some(size) => {
                let _wait = profile::wait(name!("wait for the window"));
                self.device.acquire(size)?
            }
            None => None,
        };
        let building = profile::scope(name!("build frame graph"));
        let (bump, earlier) = (self.bump.get_mut(), self.picture.as_ref().map(|picture| picture.shown.clone()));
        bump.reset();
        self.transients.begin_frame();
        let mut graph = Graph::new(bump, &mut self.arena);
        upload::upload(&mut graph, &self.scene, &snapshot.moves)?;
        self.painter.upload(&mut graph);
        flat::canvases(&mut graph, &self.scene)?;
        particles::simulate(&mut graph, &self.scene);
        upload::deform(&mut graph, &self.scene, snapshot)?;
        let pictures =
            look.map(|look| Frame::new(&mut graph, &self.scene, &self.stage, look, snapshot).draw()).transpose()?;
        pictures.map_or(Ok(()), |it| flat::hud(&mut graph, &self.scene, it.shown))?;
        pictures.into_iter().flat_map(|it| [it.radiance, it.shown]).for_each(|image| graph.retain(image));
        if let Some(backbuffer) = backbuffer {
            let shown = pictures.map(|it| it.shown).or_else(|| earlier.as_ref().map(|image| graph.import(image)));
            let window = graph.window(backbuffer);
            self.painter.paint(&mut graph, window, shown)?;
        }
        graph.resolve(&mut self.transients)?;
        if let (Some(pictures), Some(look)) = (pictures, look) {
            let held =
                graph.hold(pictures.radiance, &self.transients).zip(graph.hold(pictures.shown, &self.transients));
            self.picture = held.map(|(radiance, shown)| Picture { radiance, shown, gain: look.gain() });
        }
        drop(building);
        self.submissions.submit(&*self.device, &mut graph, &self.pipelines)
    }

    fn count(&self, passes: usize, drew_scene: bool) -> Stats {
        let mut stats = Stats {
            passes: passes as u64,
            uploaded: self.staging.written() + self.arena.written(),
            waiting_probes: if drew_scene { self.stage.probes.waiting() as u64 } else { 0 },
            ..Stats::default()
        };
        for view in self.stage.views().iter().filter(|_| drew_scene) {
            let lists = [&view.opaque, &view.forward.list];
            stats.draws += (lists.iter().map(|list| list.draws as usize).sum::<usize>()
                + view.decal_runs.len()
                + view.patches.runs.len()) as u64;
            stats.triangles += lists.iter().map(|list| list.triangles).sum::<u64>() + view.patches.triangles();
            stats.shadow_views += u64::from(view.sight.is_shadow());
            stats.uploaded += view.uploaded();
        }
        let usage = self.device.usage();
        let counters = [
            (name!("draws"), stats.draws),
            (name!("triangles"), stats.triangles),
            (name!("bytes uploaded"), stats.uploaded),
            (name!("descriptor sets"), usage.descriptor_sets),
            (name!("GPU buffer bytes"), usage.buffer_bytes),
            (name!("GPU texture bytes"), usage.texture_bytes),
            (name!("GPU target bytes"), usage.target_bytes),
        ];
        counters.into_iter().for_each(|(name, value)| profile::counter(name, value as f64));
        stats
    }

    /// Waits until the device has finished every frame, and hands their GPU times to the profiler.
    pub fn wait_idle(&mut self) -> Result<()> {
        self.submissions.drain(&*self.device)
    }
}
