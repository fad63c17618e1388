//! The player, as a library: for a team that adds its own components and systems, and for ports.

mod frames;
mod loading;
mod log;
mod options;
mod overlay;
mod results;

use std::fs::File;
use std::io::Write;
use std::process::ExitCode;
use std::sync::{Arc, LazyLock};
use std::time::{Instant, SystemTime};

use anyhow::{Context, Result, bail};
use ashlar_engine::app::{self, Presenter};
use ashlar_engine::asset::{self, Assets};
use ashlar_engine::gpu;
use ashlar_engine::jobs::Pool;
use ashlar_engine::platform::{FolderStorage, Headless, Platform, Storage};
use ashlar_engine::render::{Preset, Renderer};
use ashlar_engine::scene::Script;
use clap::Parser;

pub use options::{Backend, Options};

use crate::{Game, Recording, Session, SessionOptions, Start};
use frames::Loop;
use options::Overrides;

const HEADLESS_SIZE: [u32; 2] = [1280, 720];

static LAUNCH: LazyLock<Instant> = LazyLock::new(Instant::now);

/// The whole of a player's `main`. `extend` can give the game more components and systems before it starts.
pub fn main(extend: impl FnOnce(&mut Game)) -> ExitCode {
    LazyLock::force(&LAUNCH);
    let options = Options::parse();
    log::install();
    let status = options.path.as_deref().map_or_else(Game::beside_executable, Game::open).and_then(|mut game| {
        extend(&mut game);
        let storage = Arc::new(FolderStorage::for_game(&game.project.name));
        let mut platform: Box<dyn Platform> = match options.headless {
            true => Box::new(Headless::new(options.size.unwrap_or(HEADLESS_SIZE), storage)),
            false => window(&game.project.name, options.size, storage)?,
        };
        play(&mut *platform, game, &options)
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        // The store has logged why a file could not be imported.
        if !error.is::<Logged>() {
            tracing::error!("{error:#}");
        }
        1
    }))
}

#[cfg(feature = "desktop")]
fn window(title: &str, size: Option<[u32; 2]>, storage: Arc<dyn Storage>) -> Result<Box<dyn Platform>> {
    match ashlar_engine::platform::desktop::Desktop::open(title, size, storage) {
        Ok(desktop) => Ok(Box::new(desktop)),
        Err(error) => bail!("{error}; --headless runs without one"),
    }
}

#[cfg(not(feature = "desktop"))]
fn window(_: &str, _: Option<[u32; 2]>, _: Arc<dyn Storage>) -> Result<Box<dyn Platform>> {
    bail!("this build cannot open a window; --headless runs without one")
}

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct Logged(anyhow::Error);

/// Plays `game` on `platform` until it ends, writes the files that `options` ask for, and returns the exit status.
pub fn play(platform: &mut dyn Platform, mut game: Game, options: &Options) -> Result<u8> {
    let launch = *LAUNCH;
    let overrides = Overrides::new(&options.set)?;
    ashlar_engine::profile::set_enabled(game.project.profiling || options.trace.is_some());
    let pool = Pool::including_this_thread(options.threads.unwrap_or_else(|| platform.workers()).get());
    let pool = Arc::new(pool.context("cannot start the worker threads")?);
    let replay = options.replay.as_deref().map(Recording::open).transpose()?;
    if let (Some(replay), Start::File(path)) = (&replay, &mut game.start) {
        replay.start().clone_into(path);
    }

    // When a file arrives decides what a step sees, so a run that must repeat loads each file when it is asked for.
    let repeats = !platform.has_display() || replay.is_some() || options.record.is_some();
    let watch = !repeats && game.files.exists(ashlar_engine::scene::Project::FILE) && game.files.root().is_some();
    let cache = platform.cache_folder();
    let assets = asset::Options { blocking: repeats, cache: cache.as_ref().map(|folder| folder.join("assets")), watch };
    let assets = Assets::new(game.files.clone(), assets);
    let backend = options.backend.map(|backend| match backend {
        Backend::Vulkan => Ok(gpu::Backend::Vulkan),
        Backend::Null => Ok(gpu::Backend::Null),
        Backend::Opengl => bail!("this build has no OpenGL back end; use --backend vulkan"),
    });
    if let (Some(Backend::Null), Some(path)) = (options.backend, &options.screenshot) {
        tracing::warn!("{} will be blank, since --backend null draws nothing", path.display());
    }
    let device = gpu::Options {
        backend: backend.transpose()?,
        validate: options.validate,
        window: None,
        cache_dir: cache,
        vsync: overrides.vsync,
    };
    let (device, mut settings) = (platform.open_device(device)?, overrides.render);
    settings.preset.get_or_insert(Preset::for_device(device.info().software));
    let renderer = Renderer::new(device, settings.clone())?;

    let now = || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    let create =
        |path: &std::path::Path| File::create(path).map_err(|error| anyhow::anyhow!("{}: {error}", path.display()));
    let session = SessionOptions {
        storage: platform.storage(),
        settings,
        seed: options.seed.unwrap_or_else(|| if platform.has_display() { now() } else { 0 }),
        hot_reload: watch,
        record: options.record.as_deref().map(create).transpose()?.map(|file| Box::new(file) as Box<dyn Write + Send>),
        replay,
    };
    let session = Session::new(&game, &assets, pool, session).map_err(|error| match error.downcast_ref() {
        Some(fault) if assets.errors().contains(fault) => Logged(error).into(),
        _ => error,
    })?;
    if let Some(speakers) = platform.speakers() {
        session.app().audio().connect(speakers);
    }
    if overrides.fullscreen {
        platform.set_fullscreen(true);
    }

    let headless = !platform.has_display();
    let frames = options
        .frames
        .map(u64::from)
        .or_else(|| (headless && options.replay.is_none()).then(|| frames_unattended(&session))?);
    let mut run = Loop::new(platform, &assets, session, Presenter::new(renderer));
    let ran = run.run(options, frames, launch);
    let Loop { mut session, mut presenter, measures, script_failed, .. } = run;
    if let Err(error) = ran {
        // The world outlives a lost device, so the game can still save. After a panic it cannot be trusted.
        if !matches!(error.downcast_ref(), Some(app::Error::Job(_))) {
            log::show(session.finish());
        }
        return Err(error);
    }
    let written = results::write(options, &mut session, &game.registry, presenter.renderer(), measures);
    let (code, failure) = (session.quit_code().unwrap_or(0), session.failure());
    let script_failed = log::show(session.finish()) || script_failed;
    if let Some(failure) = failure {
        bail!(failure);
    }
    written?;
    let content_failed = (script_failed && headless) || !assets.errors().is_empty();
    Ok(if code == 0 { content_failed.into() } else { code })
}

/// How long a run lasts that nobody can close and that was given no length: until a script ends it, if there is any.
fn frames_unattended(session: &Session) -> Option<u64> {
    if session.app().world().query::<&Script>().next().is_none() {
        return Some(1);
    }
    tracing::info!("running until a script calls game.quit; --frames N ends it sooner");
    None
}
