//! A world with its systems, and the graph of one frame.

use std::sync::Arc;

use parking_lot::Mutex;

use super::schedule::Schedule;
use super::step::seconds;
use super::{Stage, Step, System};
use crate::animation::{Animation, Attachments, Skinning};
use crate::asset::Assets;
use crate::audio::Audio;
use crate::ecs::World;
use crate::hud::ContentSystem;
use crate::jobs::{Graph, JobId, Panic, Pool};
use crate::particles::Emitters;
use crate::profile::{self, name};
use crate::scene::{ImageSystem, MaterialSystem, ModelSystem, Propagation, TerrainSystem};
use crate::text::TextSystem;
use crate::{navigation, physics};

struct Simulation {
    world: World,
    schedule: Schedule,
    steps: u64,
}

impl Simulation {
    fn run(&mut self, pool: &Pool, steps: u32) -> Result<(), Panic> {
        if steps == 0 {
            return self.schedule.run(pool, &mut self.world, &Step::new(self.steps, 0.0));
        }
        for _ in 0..steps {
            self.steps += 1;
            let step = Step::new(self.steps, seconds(1) as f32);
            self.schedule.run(pool, &mut self.world, &step)?;
            if step.is_stopped() {
                break;
            }
        }
        Ok(())
    }
}

/// A world and the systems that run on it. Several apps can share a pool, as the editor's level and its play do.
pub struct App {
    pool: Arc<Pool>,
    simulation: Simulation,
    audio: Audio,
    graph: Graph,
    render: JobId,
    simulate: JobId,
}

impl App {
    /// An app whose only system propagates transforms.
    pub fn new(pool: Arc<Pool>, world: World) -> Self {
        let mut graph = Graph::default();
        // Rendering usually takes longer, so it goes first and starts without waiting for a thread to wake.
        let render = graph.add(name!("render"), &[]);
        let simulate = graph.add(name!("simulate"), &[]);
        graph.add(name!("snapshot"), &[simulate]);

        let (mut schedule, mut propagation) = (Schedule::default(), Propagation::default());
        schedule.add(Stage::Transforms, System::exclusive("transforms", move |world, _| propagation.run(world)));
        let audio = Audio::default();
        Self { pool, simulation: Simulation { world, schedule, steps: 0 }, audio, graph, render, simulate }
    }

    /// An app with all of the engine's systems, whose models come from `assets`.
    pub fn with_assets(pool: Arc<Pool>, world: World, assets: &Assets) -> Self {
        let (mut models, mut animation) = (ModelSystem::new(assets.clone()), Animation::default());
        let (mut attachments, mut skinning) = (Attachments::default(), Skinning::default());
        let (mut materials, mut images) = (MaterialSystem::new(assets.clone()), ImageSystem::new(assets.clone()));
        let (mut terrains, mut emitters) = (TerrainSystem::new(assets.clone()), Emitters::new(assets.clone()));
        let (mut text, mut hud) = (TextSystem::new(assets.clone()), ContentSystem::new(assets.clone()));
        let mut app = Self::new(pool, world);
        let (audio, sounds) = (app.audio.clone(), assets.clone());
        let sound = move |world: &mut World, step: &Step| audio.step(world, &sounds, step.delta());
        let mut held = Animation::default();
        let attach = move |world: &mut World, step: &Step| {
            if step.is_paused() {
                held.hold(world);
            }
            attachments.run(world);
        };
        for (stage, system) in [
            (Stage::Assets, System::exclusive("models", move |world, _| models.run(world))),
            (Stage::Assets, System::exclusive("materials", move |world, _| materials.run(world))),
            (Stage::Assets, System::exclusive("images", move |world, _| images.run(world))),
            (Stage::Assets, System::exclusive("text", move |world, _| text.run(world))),
            (Stage::Assets, System::exclusive("hud", move |world, _| hud.run(world))),
            (Stage::Physics, System::exclusive("navigation", |world, step| navigation::step(world, step.delta()))),
            (Stage::Physics, System::exclusive("physics", |world, step| physics::step(world, step.delta()))),
            (Stage::Assets, System::exclusive("terrains", move |world, _| terrains.run(world))),
            (Stage::Assets, System::exclusive("emitters", move |world, _| emitters.prepare(world))),
            (
                Stage::Transforms,
                System::exclusive("particles", |world, step| Emitters::step(world, step.delta(), step.is_paused())),
            ),
            (Stage::Animation, System::exclusive("animation", move |world, step| animation.run(world, step.delta()))),
            (Stage::Constraints, System::exclusive("attachments", attach)),
            (Stage::Transforms, System::exclusive("skinning", move |world, _| skinning.run(world))),
            (Stage::Transforms, System::exclusive("sound", sound)),
        ] {
            app.add_system(stage, system);
        }
        app
    }

    /// Adds a system at the end of `stage`.
    pub fn add_system(&mut self, stage: Stage, system: System) {
        self.simulation.schedule.add(stage, system);
    }

    /// The world, between frames.
    pub fn world(&self) -> &World {
        &self.simulation.world
    }

    /// The world, between frames. It may be replaced as a whole, to switch levels.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.simulation.world
    }

    /// The game's sound, which is silent until it is connected to speakers.
    pub fn audio(&self) -> &Audio {
        &self.audio
    }

    /// The pool that the app's jobs run on.
    pub fn pool(&self) -> &Arc<Pool> {
        &self.pool
    }

    /// How many steps have run.
    pub fn steps(&self) -> u64 {
        self.simulation.steps
    }

    /// Seconds of simulated time.
    pub fn time(&self) -> f64 {
        seconds(self.steps())
    }

    /// Runs `steps` steps and draws nothing. With 0 it only catches up with edits; see [`Stage`].
    pub fn simulate(&mut self, steps: u32) -> Result<(), Panic> {
        self.pool.install(|| self.simulation.run(&self.pool, steps))
    }

    /// Runs one frame: [`App::simulate`] and then `snapshot`, with `render` beside them for the frame before.
    ///
    /// `snapshot` gets the world and [`App::steps`] as they are after the steps.
    pub fn frame<R: Send>(
        &mut self,
        steps: u32,
        snapshot: impl FnOnce(&World, u64) + Send,
        render: impl FnOnce() -> R + Send,
    ) -> Result<R, Panic> {
        profile::counter(name!("threads"), self.pool.threads() as f64);
        let simulation = Mutex::new(&mut self.simulation);
        let (snapshot, render, rendered) = (Mutex::new(Some(snapshot)), Mutex::new(Some(render)), Mutex::new(None));
        self.pool.run(&mut self.graph, |job| {
            if job == self.render {
                *rendered.lock() = render.lock().take().map(|render| render());
            } else if job == self.simulate {
                simulation.lock().run(&self.pool, steps).unwrap_or_else(|panic| panic.resume());
            } else if let Some(snapshot) = snapshot.lock().take() {
                let simulation = simulation.lock();
                snapshot(&simulation.world, simulation.steps);
            }
        })?;
        Ok(rendered.into_inner().expect("no job panicked, so all of them ran"))
    }
}
