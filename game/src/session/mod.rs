//! One run of a game, as the player, the editor's Play and a game's tests all have it.

mod run;

use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use ashlar_engine::app::{App, Pace, Pacer, Stage, Step, System};
use ashlar_engine::asset::Assets;
use ashlar_engine::ecs::{Cursor, World};
use ashlar_engine::jobs::Pool;
use ashlar_engine::platform::{Actions, InputEvent, MemoryStorage, Storage};
use ashlar_engine::render::Settings;
use ashlar_engine::scene::{Level, Prefabs, Registry, stage_model};
use parking_lot::Mutex;

use crate::blame::Blame;
use crate::recording::{Header, Recording, Writer};
use crate::script::{self, Host, Output, State};
use crate::{Game, Start, state_hash};
use run::Run;

const RELOAD_INTERVAL: Duration = Duration::from_millis(200);

/// How a [`Session`] runs.
#[non_exhaustive]
pub struct SessionOptions {
    /// Where saves go. By default they are kept in memory.
    pub storage: Arc<dyn Storage>,
    /// The renderer's settings, for scripts to read. What they set reaches it through the world.
    pub settings: Settings,
    /// What `math.random` starts from.
    pub seed: u64,
    /// Whether [`Session::pace`] takes in scripts that were saved. It has no effect while recording or replaying.
    pub hot_reload: bool,
    /// Where to write a [`Recording`]. For it to replay exactly, the assets must be blocking.
    pub record: Option<Box<dyn Write + Send>>,
    /// Whether the recording saves time by not checking what moved. Its replay may notice a divergence later.
    pub record_lightly: bool,
    /// Whether a new level's files load in the background even though the assets are blocking. They are
    /// [held](Assets::hold) until all are there, so the run still repeats. It needs [`Session::pace`].
    pub stage_levels: bool,
    /// A run to repeat. Its seed, saves and settings replace those given here, and its input replaces live input until it ends.
    pub replay: Option<Recording>,
}

impl Default for SessionOptions {
    fn default() -> Self {
        Self {
            storage: Arc::new(MemoryStorage::default()),
            settings: Settings::default(),
            seed: 0,
            hot_reload: false,
            record: None,
            record_lightly: false,
            stage_levels: false,
            replay: None,
        }
    }
}

/// A world that is being played: the engine's systems, the scripts, and their input.
///
/// Each frame, hand it the [input](Session::input), ask for the [pace](Session::pace), run that many steps of its
/// [app](Session::app_mut), and take its [output](Session::take_output).
pub struct Session {
    app: App,
    run: Arc<Mutex<Run>>,
    assets: Assets,
    registry: Arc<Registry>,
    pacer: Pacer,
    blame: Blame,
    /// Whether time stands still until a new level's files are there.
    loading: bool,
    /// When to look for changed scripts next, if at all.
    next_reload: Option<Instant>,
}

impl Session {
    /// Sets up the game's first level. No script runs before the first step.
    pub fn new(game: &Game, assets: &Assets, pool: Arc<Pool>, options: SessionOptions) -> Result<Self> {
        let SessionOptions {
            mut storage,
            mut settings,
            mut seed,
            hot_reload,
            record,
            record_lightly,
            stage_levels,
            replay,
        } = options;
        let (is_light, is_staged) = replay
            .as_ref()
            .map_or((record_lightly, stage_levels), |replay| (replay.header.light, replay.header.staged));
        let hot_reload = hot_reload && record.is_none() && replay.is_none();
        if let Some(Recording { header, .. }) = &replay {
            (seed, storage) = (header.seed, Arc::new(header.storage().context("a save in the recording is damaged")?));
            settings = header.settings().context("a setting in the recording is damaged")?;
        }
        let world = pool.install(|| first_world(game, assets))?;
        let writer = record.map(|out| {
            let mut header = Header::new(seed, game.start.path(), &*storage, &settings)?;
            (header.light, header.staged) = (is_light, is_staged);
            Writer::new(out, &header)
        });
        let writer = writer.transpose().context("cannot write the recording")?;
        let mut state = State::new(
            game.files.clone(),
            game.registry.clone(),
            storage,
            Actions::new(&game.project.input)?,
            game.start.path(),
        );
        if let Start::Level(level) = &game.start {
            state.prefer_level(level.clone());
        }
        state.settings = settings;
        let host = Host::new(state, game.project.scripts, seed, hot_reload).context("cannot start Lua")?;
        let replay = replay.filter(|replay| replay.steps() > 0);
        let run = Arc::new(Mutex::new(Run {
            host,
            input: Vec::new(),
            writer,
            replay,
            moved: Cursor::default(),
            is_light,
            staged: is_staged.then(|| assets.clone()),
            failure: None,
        }));

        let mut app = App::with_assets(pool, world, assets);
        run.lock().host.state().audio = app.audio().clone();
        let (begin, end) = (run.clone(), run.clone());
        app.add_system(
            Stage::Scripts,
            System::exclusive("scripts", move |world, step| begin.lock().begin_step(world, step)),
        );
        (game.add_systems)(&mut app);
        let end_step = move |world: &mut World, step: &Step| {
            if step.delta() > 0.0 {
                end.lock().end_step(world, step);
            }
        };
        app.add_system(Stage::Transforms, System::exclusive("end step", end_step));
        run.lock().staged.iter().for_each(Assets::hold);
        app.simulate(0)?;
        let (assets, registry, next_reload) = (assets.clone(), game.registry.clone(), hot_reload.then(Instant::now));
        Ok(Self {
            app,
            run,
            loading: is_staged || assets.progress().is_some(),
            assets,
            registry,
            pacer: Pacer::default(),
            blame: Blame::default(),
            next_reload,
        })
    }

    /// The world and its systems.
    pub fn app(&self) -> &App {
        &self.app
    }

    /// The world and its systems, to run or to change.
    pub fn app_mut(&mut self) -> &mut App {
        &mut self.app
    }

    /// Passes on something that the player did. The next step sees it.
    pub fn input(&mut self, event: InputEvent) {
        let input = &mut self.run.lock().input;
        match (input.last_mut(), event) {
            _ if !event.is_finite() => {}
            (Some(InputEvent::Pointer(old)), InputEvent::Pointer(new)) => *old = new,
            (Some(InputEvent::Size(old)), InputEvent::Size(new)) => *old = new,
            _ => input.push(event),
        }
    }

    /// What to do in a frame that comes `elapsed` after the last; `None` asks for exactly one step.
    ///
    /// Time stands still while a level loads and once the game has ended. Changed scripts are reloaded here.
    pub fn pace(&mut self, elapsed: Option<Duration>) -> Pace {
        if self.next_reload.is_some_and(|due| due <= Instant::now()) {
            self.reload_scripts();
        }
        let run = self.run.lock();
        self.blame.review(&self.assets, || run.host.state().level.clone());
        if std::mem::take(&mut run.host.state().requests.level_is_new) {
            self.loading = run.staged.is_some() || self.assets.progress().is_some();
        }
        if self.loading || run.is_over() {
            // One more still frame puts the last models in place.
            self.loading = self.loading && self.assets.progress().is_some();
            run.staged.iter().filter(|_| !self.loading).for_each(Assets::release);
            return Pace::STILL;
        }
        elapsed.map_or(Pace::ONE_STEP, |elapsed| self.pacer.advance(elapsed))
    }

    /// With hot reload on, looks for changed scripts now.
    pub fn reload_scripts(&mut self) {
        if let Some(due) = &mut self.next_reload {
            self.run.lock().host.reload_changed(self.app.world_mut());
            *due = Instant::now() + RELOAD_INTERVAL;
        }
    }

    /// What scripts have printed, and their errors, since the last call.
    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.run.lock().host.state().output)
    }

    /// The exit status that a script gave to `game.quit`, once one has.
    pub fn quit_code(&self) -> Option<u8> {
        self.run.lock().host.state().requests.quit
    }

    /// Why the run cannot go on: its replay diverged, or its recording could not be written.
    pub fn failure(&self) -> Option<String> {
        self.run.lock().failure.clone()
    }

    /// Whether steps of the replay are still to come.
    pub fn is_replaying(&self) -> bool {
        self.run.lock().replay.is_some()
    }

    /// Whether a script has captured the pointer, and no menu needs it.
    pub fn wants_pointer(&self) -> bool {
        let run = self.run.lock();
        let state = run.host.state();
        state.requests.pointer_captured && state.hud.menu().is_none()
    }

    /// Whether a script has asked to fill the screen.
    pub(crate) fn wants_fullscreen(&self) -> bool {
        self.run.lock().host.state().requests.fullscreen
    }

    #[cfg(feature = "desktop")]
    pub(crate) fn ask_for_fullscreen(&self, fullscreen: bool) {
        self.run.lock().host.state().requests.fullscreen = fullscreen;
    }

    /// A hash of the world and of the data of every script. It looks at everything, so it is not for every frame.
    pub fn state_hash(&mut self) -> u64 {
        state_hash::of_world(self.app.world(), &self.registry, &self.run.lock().host.fingerprint())
    }

    /// Ends the run by calling each script's `on_quit`, and returns the last of the output.
    pub fn finish(mut self) -> Vec<Output> {
        self.run.lock().host.finish(self.app.world_mut());
        self.take_output()
    }

    pub(crate) fn tests_in(&mut self, path: &str) -> Result<Vec<String>, script::Error> {
        self.run.lock().host.tests_in(path)
    }

    pub(crate) fn start_test(&mut self, path: &str, name: &str) -> Result<()> {
        Ok(self.run.lock().host.start_test(path, name)?)
    }

    pub(crate) fn has_passed_test(&self) -> bool {
        self.run.lock().host.state().requests.test_passed
    }
}

fn first_world(game: &Game, assets: &Assets) -> Result<World> {
    let mut world = World::new();
    let mut prefabs = Prefabs::new(game.files.clone(), game.registry.clone());
    let mut spawn = |level| prefabs.expand(level).spawn(&mut world, &game.registry);
    match &game.start {
        Start::File(path) => _ = spawn(Level::load(&game.files, path)?)?,
        Start::Level(level) => _ = spawn(Level::clone(level))?,
        Start::Model(path) => _ = stage_model(&mut world, assets, path)?,
    }
    Ok(world)
}
