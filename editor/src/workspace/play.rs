//! The game while it plays in the viewport, in a world of its own.
//!
//! All that reaches it from outside is logged with its step, so any earlier step is had again by playing up to it.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use ashlar_engine::app::{Pace, Presenter};
use ashlar_engine::asset::Assets;
use ashlar_engine::describe::Value;
use ashlar_engine::ecs::Entity;
use ashlar_engine::fill;
use ashlar_engine::jobs::Pool;
use ashlar_engine::platform::desktop::DefaultSpeakers;
use ashlar_engine::platform::{FolderStorage, InputEvent, MemoryStorage, Storage};
use ashlar_engine::profile::Recorder;
use ashlar_engine::render::{self, Preset, View};
use ashlar_engine::scene::{Level, LevelId, Name, Record};
use ashlar_game::script::Output;
use ashlar_game::{Game, Session, SessionOptions, Start};

use super::Workspace;
use crate::document::Id;
use crate::log::Log;

/// How long one frame may spend on replaying, so that the slider stays in the hand.
const SEEK_BUDGET: Duration = Duration::from_millis(80);

/// A value that was set in the inspector during play.
#[derive(Clone, Debug, PartialEq)]
pub struct HandChange {
    pub id: Id,
    pub keys: Vec<String>,
    pub value: Value,
    /// For a vector, which axes were touched. The others hold what the game made of them.
    pub touched: Option<[bool; 3]>,
}

#[derive(Clone)]
enum Happening {
    Input(InputEvent),
    Change(HandChange),
}

/// What every repetition of the run starts from.
struct Outset {
    game: Game,
    assets: Assets,
    pool: Arc<Pool>,
    seed: u64,
    preset: Option<Preset>,
    saves: Vec<(String, Vec<u8>)>,
}

impl Outset {
    fn session(&self, storage: Arc<dyn Storage>) -> Result<(Session, HashMap<Id, Entity>)> {
        let mut options = SessionOptions::default();
        (options.seed, options.hot_reload, options.storage) = (self.seed, true, storage);
        options.settings.preset = self.preset;
        let session = Session::new(&self.game, &self.assets, self.pool.clone(), options)?;
        let entities = session.app().world().query::<(&LevelId, Entity)>().map(|(id, entity)| (id.0.clone(), entity));
        let entities = entities.collect();
        Ok((session, entities))
    }
}

pub struct Play {
    pub session: Session,
    outset: Outset,
    /// The game's entity for each of the level's.
    entities: HashMap<Id, Entity>,
    /// Each with the number of steps that came before it.
    happenings: Vec<(u64, Happening)>,
    /// How many of them the session has had.
    told: usize,
    last_step: u64,
    /// The step that is being made for.
    goal: Option<u64>,
    paused: bool,
    is_heard: bool,
    last_frame: Option<Instant>,
    size: [u32; 2],
    log: Log,
}

impl Play {
    pub(super) fn start(workspace: &Workspace, log: Log) -> Result<Self> {
        let mut game = Game::from_files(workspace.assets.files().clone())?;
        game.start = Start::Level(workspace.document.level().clone().into());
        workspace.extension.apply(&mut game);
        let storage = FolderStorage::for_game(&game.project.name);
        let names = storage.list().unwrap_or_default().into_iter();
        let saves = names.filter_map(|name| storage.read(&name).ok()?.map(|bytes| (name, bytes))).collect();
        let (assets, pool) = (workspace.assets.blocking(), workspace.stage.app.pool().clone());
        let outset = Outset { game, assets, pool, seed: fastrand::u64(..), preset: workspace.preset, saves };
        let (session, entities) = outset.session(Arc::new(storage))?;
        let (happenings, told, last_step, goal, paused, is_heard, last_frame, size) = Default::default();
        Ok(Self {
            session,
            outset,
            entities,
            happenings,
            told,
            last_step,
            goal,
            paused,
            is_heard,
            last_frame,
            size,
            log,
        })
    }

    /// Returns the last of the hand's changes to each field.
    pub(super) fn stop(self) -> Vec<HandChange> {
        let changes = self.hand_changes();
        report(&self.log, self.session.finish());
        changes
    }

    pub fn hand_changes(&self) -> Vec<HandChange> {
        let mut changes: Vec<HandChange> = Vec::new();
        for (_, happening) in &self.happenings {
            if let Happening::Change(change) = happening {
                let mut change = change.clone();
                let (id, keys) = (&change.id, &change.keys);
                for old in changes.extract_if(.., |old| old.id == *id && old.keys.starts_with(keys)) {
                    let both = change.touched.zip(old.touched);
                    change.touched = both.map(|(new, old)| std::array::from_fn(|axis| new[axis] || old[axis]));
                }
                changes.push(change);
            }
        }
        changes
    }

    pub fn is_paused(&self) -> bool {
        self.paused
    }

    pub fn is_seeking(&self) -> bool {
        self.goal.is_some()
    }

    /// The step that is shown or made for, and the last that has been played.
    pub fn steps(&self) -> (u64, u64) {
        (self.goal.unwrap_or(self.step()), self.last_step.max(self.step()))
    }

    fn step(&self) -> u64 {
        self.session.app().steps()
    }

    pub fn toggle_pause(&mut self) {
        (self.paused, self.last_frame) = (!self.paused, None);
        self.session.app().audio().set_paused(self.paused);
    }

    /// Pauses at a step: an earlier one, or the one after the last.
    pub fn seek(&mut self, step: u64) {
        if !self.paused {
            self.toggle_pause();
        }
        self.last_step = self.steps().1;
        self.goal = Some(step.min(self.last_step + 1));
    }

    /// Passes on what the player did, unless an earlier step is being looked at.
    pub fn input(&mut self, event: InputEvent) {
        if self.goal.is_none() && self.step() >= self.last_step {
            self.happen(Happening::Input(event));
        }
    }

    /// Changes the running game. What had been played after this step is forgotten.
    pub fn change(&mut self, change: HandChange) {
        self.goal = None;
        self.branch();
        self.happen(Happening::Change(change));
    }

    fn branch(&mut self) {
        if self.step() < self.last_step {
            // Changes that lay ahead are kept, since they are work that Stop must still offer.
            let (step, ahead) = (self.step(), self.happenings.split_off(self.told));
            let changes = ahead.into_iter().filter(|(_, happening)| matches!(happening, Happening::Change(_)));
            self.happenings.extend(changes.map(|(_, change)| (step, change)));
            (self.last_step, self.size) = (step, [0; 2]);
            // The keys that were held then are not held now.
            self.happen(Happening::Input(InputEvent::FocusLost));
        }
    }

    fn happen(&mut self, happening: Happening) {
        self.happenings.push((self.step(), happening));
        self.tell();
    }

    fn tell(&mut self) {
        while let Some((_, happening)) =
            self.happenings.get(self.told).filter(|(step, _)| *step <= self.step()).cloned()
        {
            self.told += 1;
            match happening {
                Happening::Input(event) => self.session.input(event),
                Happening::Change(HandChange { id, keys, value, .. }) => {
                    let (keys, old) = (keys.iter().map(String::as_str).collect::<Vec<_>>(), self.live(&id));
                    if let Some(new) = old.as_ref().and_then(|old| old.with(&keys, value).ok()) {
                        let world = self.session.app_mut().world_mut();
                        Level::respawn(old.as_ref(), &new, world, self.entities[&id], &self.outset.game.registry);
                    }
                }
            }
        }
    }

    /// Plays towards the step that is sought, for a moment.
    pub fn catch_up(&mut self) -> Result<()> {
        let (Some(goal), began) = (self.goal, Instant::now()) else { return Ok(()) };
        if goal < self.step() {
            // The saves of the first run are on disk by now, so this one gets a copy of those that it began with.
            let storage = MemoryStorage::default();
            self.outset.saves.iter().try_for_each(|(name, bytes)| storage.write(name, bytes))?;
            (self.session, self.entities) = self.outset.session(Arc::new(storage))?;
            (self.told, self.is_heard) = (0, false);
            self.tell();
        }
        while self.step() < goal && self.session.quit_code().is_none() {
            if began.elapsed() > SEEK_BUDGET {
                return Ok(());
            }
            let steps = self.session.pace(None).steps;
            self.session.app_mut().simulate(steps)?;
            self.tell();
            let output = self.session.take_output();
            if self.step() > self.last_step {
                report(&self.log, output);
            }
        }
        self.goal = None;
        Ok(())
    }

    /// An entity of the level as it now is in the game, unless it has been destroyed.
    pub(super) fn live(&self, id: &str) -> Option<Record> {
        let world = self.session.app().world();
        let entity =
            *self.entities.get(id).filter(|entity| world.get::<LevelId>(**entity).is_some_and(|own| &*own.0 == id))?;
        let name = world.get::<Name>(entity).map(|name| ("name", Value::from(&*name.0)));
        let components = self.outset.game.registry.iter();
        let components = components.filter_map(|component| Some((component.name(), component.get(world, entity)?)));
        Record::new([("id", id.into())].into_iter().chain(name).chain(components).collect()).ok()
    }

    /// Runs and draws one frame, as the player does. Returns whether the game goes on.
    pub fn frame(
        &mut self,
        presenter: &mut Presenter,
        size: [u32; 2],
        output: render::Output,
        recorder: &mut Recorder,
    ) -> Result<bool> {
        if let Err(error) = self.catch_up() {
            // A prefab that was broken meanwhile ends the seek, and not the editor.
            tracing::error!("the run cannot be played again: {error:#}");
            self.goal = None;
        }
        if self.paused || self.is_seeking() {
            let view = fill!(View { size: if self.is_seeking() { [0; 2] } else { size } });
            presenter.frame_now(self.session.app_mut(), Pace::STILL, view, output)?;
            return Ok(true);
        }
        self.branch();
        if !std::mem::replace(&mut self.is_heard, true) {
            self.session.app().audio().connect(Arc::new(DefaultSpeakers));
        }
        if !size.contains(&0) && std::mem::replace(&mut self.size, size) != size {
            self.input(InputEvent::Size(size));
        }
        let (view, now) = (fill!(View { size }), Instant::now());
        let last = self.last_frame.replace(now);
        let pace = self.session.pace(last.map(|last| now - last));
        if last.is_some() {
            presenter.frame(self.session.app_mut(), pace, view, output)?;
        } else {
            recorder.begin_frame();
            // An overlapped frame draws the one before it, and there is none yet.
            presenter.frame_now(self.session.app_mut(), pace, view, output)?;
        }
        recorder.end_frame();
        report(&self.log, self.session.take_output());
        Ok(self.session.quit_code().inspect(|code| tracing::info!("the game quit with status {code}")).is_none())
    }
}

fn report(log: &Log, outputs: Vec<Output>) {
    for output in outputs {
        match output {
            Output::Print(line) => {
                _ = writeln!(std::io::stdout(), "{line}");
                log.push(tracing::Level::INFO, &line);
            }
            Output::Error(error) => tracing::error!("{error}"),
            _ => {}
        }
    }
}
