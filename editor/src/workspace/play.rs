//! The game while it plays in the viewport, in a world of its own.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use ashlar_engine::app::{Pace, Presenter};
use ashlar_engine::ecs::Entity;
use ashlar_engine::platform::desktop::DefaultSpeakers;
use ashlar_engine::platform::{FolderStorage, InputEvent};
use ashlar_engine::profile::Recorder;
use ashlar_engine::render::{self, View};
use ashlar_engine::scene::{LevelId, Record, Registry};
use ashlar_game::script::Output;
use ashlar_game::{Game, Session, SessionOptions, Start};

use super::Workspace;
use crate::document::Id;
use crate::log::Log;

pub struct Play {
    pub session: Session,
    /// The game's entity for each of the level's, in the world that has this id.
    entities: (u64, HashMap<Id, Entity>),
    paused: bool,
    last_frame: Option<Instant>,
    size: [u32; 2],
    log: Log,
}

impl Play {
    pub(super) fn start(workspace: &Workspace, log: Log) -> Result<Self> {
        let mut game = Game::from_files(workspace.assets.files().clone())?;
        (game.start, game.registry) =
            (Start::Level(workspace.document.level().clone().into()), workspace.registry.clone());
        let mut options = SessionOptions::default();
        (options.seed, options.hot_reload) = (fastrand::u64(..), true);
        options.storage = Arc::new(FolderStorage::for_game(&game.project.name));
        let session = Session::new(&game, &workspace.assets, workspace.stage.app.pool().clone(), options)?;
        session.app().audio().connect(Arc::new(DefaultSpeakers));
        let world = session.app().world();
        let entities = world.query::<(&LevelId, Entity)>().map(|(id, entity)| (id.0.clone(), entity)).collect();
        Ok(Self { entities: (world.id(), entities), session, paused: false, last_frame: None, size: [0; 2], log })
    }

    pub(super) fn stop(self) {
        report(&self.log, self.session.finish());
    }

    pub fn is_paused(&self) -> bool {
        self.paused
    }

    pub fn toggle_pause(&mut self) {
        (self.paused, self.last_frame) = (!self.paused, None);
        self.session.app().audio().set_paused(self.paused);
    }

    /// An entity of the level as it now is in the game, unless it has been destroyed.
    pub(super) fn live(&self, record: &Record, registry: &Registry) -> Option<Record> {
        let world = Some(self.session.app().world()).filter(|world| world.id() == self.entities.0)?;
        let entity = *self.entities.1.get(record.id()).filter(|entity| world.contains(**entity))?;
        let identity = ["id", "name"].into_iter().filter_map(|key| Some((key, record.data().get(key)?.clone())));
        let components =
            registry.iter().filter_map(|component| Some((component.name(), component.get(world, entity)?)));
        Record::new(identity.chain(components).collect()).ok()
    }

    /// Runs and draws one frame, as the player does. Returns whether the game goes on.
    pub fn frame(
        &mut self,
        presenter: &mut Presenter,
        size: [u32; 2],
        output: render::Output,
        recorder: &mut Recorder,
    ) -> Result<bool> {
        if !size.contains(&0) && std::mem::replace(&mut self.size, size) != size {
            self.session.input(InputEvent::Size(size));
        }
        let view = View { size, ..View::default() };
        if self.paused {
            presenter.frame_now(self.session.app_mut(), Pace::STILL, view, output)?;
            return Ok(true);
        }
        let now = Instant::now();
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
