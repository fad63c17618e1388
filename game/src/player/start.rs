//! Sets a run up on a platform.

use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::Arc;

use anyhow::{Context, Result};
use ashlar_engine::app::Presenter;
use ashlar_engine::asset::{self, Assets};
use ashlar_engine::jobs::Pool;
use ashlar_engine::platform::Platform;
use ashlar_engine::render::{Preset, Renderer, Settings};
use ashlar_engine::scene::Project;
use ashlar_engine::{fill, gpu, profile};

use super::frames::Loop;
use crate::{Game, Recording, Session, SessionOptions, Start};

/// How a game is [played](super::play). The default is how it ships.
#[non_exhaustive]
pub struct PlayOptions {
    /// The renderer's settings. Without a preset, one is chosen to suit the device.
    pub settings: Settings,
    /// What [`Platform::open_device`] is asked for. Its `cache_dir` comes from the platform.
    pub device: gpu::Options,
    /// The size of the job pool, in place of [`Platform::workers`].
    pub threads: Option<NonZeroUsize>,
    /// The random seed, in place of [`Platform::seed`].
    pub seed: Option<u64>,
    /// Whether to profile even a game whose project has turned that off.
    pub profiling: bool,
    /// Where to write a [`Recording`] of the run.
    pub record: Option<Box<dyn Write + Send>>,
    /// Whether the recording is one that players must not notice: it is [light](SessionOptions::record_lightly), and
    /// on a display its levels are [staged](SessionOptions::stage_levels).
    pub record_lightly: bool,
    /// A run to repeat.
    pub replay: Option<Recording>,
}

impl Default for PlayOptions {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            device: fill!(gpu::Options { vsync: true }),
            threads: None,
            seed: None,
            profiling: false,
            record: None,
            record_lightly: false,
            replay: None,
        }
    }
}

/// An error that the store of assets has logged already.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(super) struct Logged(anyhow::Error);

impl<'a> Loop<'a> {
    pub fn start(platform: &'a mut dyn Platform, mut game: Game, options: PlayOptions) -> Result<Self> {
        let PlayOptions { mut settings, device, threads, seed, profiling, record, record_lightly, replay } = options;
        profile::set_enabled(game.project.profiling || profiling);
        let pool = Pool::including_this_thread(threads.unwrap_or_else(|| platform.workers()).get());
        let pool = Arc::new(pool.context("cannot start the worker threads")?);
        if let (Some(replay), Start::File(path)) = (&replay, &mut game.start) {
            replay.start().clone_into(path);
        }

        // When a file arrives decides what a step sees, so a run that must repeat loads each file when it is asked for.
        let is_replay = replay.is_some();
        let blocking = !platform.has_display() || is_replay || record.is_some();
        let watch = !blocking && game.files.exists(Project::FILE) && game.files.root().is_some();
        let cache_dir = platform.cache_folder();
        let cache = cache_dir.as_ref().map(|folder| folder.join("assets"));
        let assets = Assets::new(
            game.files.clone(),
            fill!(asset::Options { blocking, cache, watch, loaders: Some(platform.workers()) }),
        );

        let device = platform.open_device(fill!(gpu::Options { cache_dir, ..device }))?;
        settings.preset.get_or_insert(Preset::for_device(device.info().software));
        let renderer = Renderer::new(device, settings.clone())?;

        let seed = seed.unwrap_or_else(|| platform.seed());
        let stage_levels = record_lightly && record.is_some() && platform.has_display();
        let session = SessionOptions {
            storage: platform.storage(),
            settings,
            seed,
            hot_reload: watch,
            record,
            record_lightly,
            stage_levels,
            replay,
        };
        let session = Session::new(&game, &assets, pool, session).map_err(|error| match error.downcast_ref() {
            Some(fault) if assets.errors().contains(fault) => Logged(error).into(),
            _ => error,
        })?;
        if let Some(speakers) = platform.speakers() {
            session.app().audio().connect(speakers);
        }
        Ok(Self::new(platform, assets, session, Presenter::new(renderer), is_replay))
    }
}
