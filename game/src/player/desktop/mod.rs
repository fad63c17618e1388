//! The player as a program on a desktop: its command line, its window and the files that it writes.

mod log;
mod measures;
mod options;
mod results;

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use ashlar_engine::gpu;
use ashlar_engine::platform::desktop::Desktop;
use ashlar_engine::platform::{FolderStorage, Headless, Platform};
use clap::Parser;

use super::PlayOptions;
use super::frames::Loop;
use super::start::Logged;
use crate::{Game, Recording};
use measures::Measures;
use options::{Backend, Options, Overrides};

const HEADLESS_SIZE: [u32; 2] = [1280, 720];

/// The whole of a player's `main`. `extend` can give the game more components and systems before it starts.
pub fn main(extend: impl FnOnce(&mut Game)) -> ExitCode {
    let launch = Instant::now();
    let options = Options::parse();
    log::install();
    let status = options.path.as_deref().map_or_else(Game::beside_executable, Game::open).and_then(|mut game| {
        extend(&mut game);
        play(&mut *platform(&game, &options)?, game, &options, launch)
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        if !error.is::<Logged>() {
            tracing::error!("{error:#}");
        }
        1
    }))
}

fn platform(game: &Game, options: &Options) -> Result<Box<dyn Platform>> {
    let storage = Arc::new(FolderStorage::for_game(&game.project.name));
    if options.headless {
        return Ok(Box::new(Headless::new(options.size.unwrap_or(HEADLESS_SIZE), storage)));
    }
    match Desktop::open(&game.project.name, options.size, storage) {
        Ok(desktop) => Ok(Box::new(desktop)),
        Err(error) => bail!("{error}; --headless runs without one"),
    }
}

/// Plays until the game ends, writes the files that `options` ask for, and returns the exit status.
fn play(platform: &mut dyn Platform, game: Game, options: &Options, launch: Instant) -> Result<u8> {
    let overrides = Overrides::new(&options.set)?;
    let backend = options.backend.map(|backend| match backend {
        Backend::Vulkan => gpu::Backend::Vulkan,
        Backend::Null => gpu::Backend::Null,
        Backend::Opengl => gpu::Backend::OpenGl,
    });
    if let (Some(Backend::Null), Some(path)) = (options.backend, &options.screenshot) {
        tracing::warn!("{} will be blank, since --backend null draws nothing", path.display());
    }
    let create = |path: &Path| File::create(path).map_err(|error| anyhow!("{}: {error}", path.display()));
    let play = PlayOptions {
        settings: overrides.render,
        device: gpu::Options { backend, validate: options.validate, vsync: overrides.vsync, ..gpu::Options::default() },
        threads: options.threads,
        seed: options.seed,
        profiling: options.trace.is_some(),
        replay: options.replay.as_deref().map(Recording::open).transpose()?,
        record: options.record.as_deref().map(create).transpose()?.map(|file| Box::new(file) as Box<dyn Write + Send>),
    };
    let registry = game.registry.clone();
    let mut run = Loop::start(platform, game, play)?;
    if overrides.fullscreen {
        run.platform.set_fullscreen(true);
    }
    let mut measures = Measures::default();
    let ran = measures.take(&mut run, options, launch);
    let (status, ()) =
        run.end(ran, |session, renderer| results::write(options, session, &registry, renderer, measures))?;
    Ok(status)
}
