//! Plays a scene as the headless player does.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use ashlar_engine::app::Presenter;
use ashlar_engine::asset::{self, Assets};
use ashlar_engine::jobs::Pool;
use ashlar_engine::profile::{self, Recorder};
use ashlar_engine::render::{Output, Renderer, Settings, View};
use ashlar_engine::{fill, gpu};
use ashlar_game::{Game, Session, SessionOptions};

/// A scene that is being played. Use it on one of its pool's threads, where the player's loop is too.
pub struct Play {
    /// The world and its systems.
    pub session: Session,
    /// What draws them.
    pub presenter: Presenter,
    /// The last frames.
    pub recorder: Recorder,
    /// The size of the picture.
    pub size: [u32; 2],
    /// The moment between two steps that is shown. A window shows moments before 1.
    pub blend: f32,
}

impl Play {
    /// Opens a model, a level or a project, under the preset of that name.
    pub fn new(scene: &Path, preset: &str, device: &gpu::Options, pool: &Arc<Pool>) -> Result<Self> {
        Self::open(scene, preset, device, pool, false)
    }

    /// Like [`Play::new`], but files are reloaded when they change.
    pub(crate) fn watching(scene: &Path, preset: &str, device: &gpu::Options, pool: &Arc<Pool>) -> Result<Self> {
        Self::open(scene, preset, device, pool, true)
    }

    fn open(scene: &Path, preset: &str, device: &gpu::Options, pool: &Arc<Pool>, watch: bool) -> Result<Self> {
        let game = Game::open(scene)?;
        let assets = Assets::new(game.files.clone(), fill!(asset::Options { blocking: true, watch }));
        let mut options = SessionOptions::default();
        options.hot_reload = watch;
        let mut settings = Settings::default();
        settings.set("render.preset", preset)?;
        Ok(Self {
            session: Session::new(&game, &assets, pool.clone(), options)?,
            presenter: Presenter::new(Renderer::new(gpu::open(device)?, settings)?),
            recorder: Recorder::new(20),
            size: [1280, 720],
            blend: 1.0,
        })
    }

    /// Runs a frame, and returns its milliseconds.
    pub fn frame(&mut self) -> Result<f64> {
        self.recorder.begin_frame();
        let (start, mut pace) = (Instant::now(), self.session.pace(None));
        pace.blend = self.blend;
        let view = fill!(View { size: self.size });
        self.presenter.frame(self.session.app_mut(), pace, view, Output::default())?;
        if profile::is_enabled() {
            self.recorder.end_frame();
        }
        Ok(start.elapsed().as_secs_f64() * 1e3)
    }
}
