//! The player as a program on a desktop: its command line, its window and the files that it writes.

mod crash;
mod identity;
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
use ashlar_engine::platform::desktop::Desktop;
use ashlar_engine::platform::{FolderStorage, Headless, Platform};
use ashlar_engine::{fill, gpu};
use clap::Parser;

use super::PlayOptions;
use super::frames::Loop;
use super::start::Logged;
use crate::{Extension, Game, Recording};
use crash::Report;
use measures::Measures;
use options::{Backend, Options, Overrides};

const HEADLESS_SIZE: [u32; 2] = [1280, 720];

/// The whole of a player's `main`. The game gets the components and systems of `extension`.
pub fn main(extension: Extension) -> ExitCode {
    let launch = Instant::now();
    let options = Options::parse();
    log::install();
    extension.editor().into_iter().for_each(ashlar_engine::asset::set_shader_compiler);
    let status = options.path.as_deref().map_or_else(Game::beside_executable, Game::open).and_then(|mut game| {
        extension.apply(&mut game);
        let is_exported = game.files.root().is_none();
        let crashes =
            FolderStorage::game_folder(&game.project.name).filter(|_| is_exported).map(|it| it.join("crashes"));
        Ok(run(&mut *platform(&game, &options)?, game, &options, crashes.as_deref(), launch))
    });
    ExitCode::from(status.unwrap_or_else(failed))
}

/// Logs why the game cannot go on, and gives its exit status.
fn failed(error: anyhow::Error) -> u8 {
    if !error.is::<Logged>() {
        tracing::error!("{error:#}");
    }
    1
}

/// Plays to the end, and leaves a report in `crashes` if that is a crash.
fn run(platform: &mut dyn Platform, game: Game, options: &Options, crashes: Option<&Path>, launch: Instant) -> u8 {
    // The replay may be that of the oldest report, which a new one would push out.
    let report =
        crashes.filter(|_| options.replay.is_none()).and_then(|folder| Report::begin(folder, &game.project.name));
    let status = play(platform, game, options, report.as_ref(), launch);
    status.inspect_err(|error| report.iter().for_each(|report| report.fail(error))).unwrap_or_else(failed)
}

fn platform(game: &Game, options: &Options) -> Result<Box<dyn Platform>> {
    let storage = Arc::new(FolderStorage::for_game(&game.project.name));
    if options.headless {
        return Ok(Box::new(Headless::new(options.size.unwrap_or(HEADLESS_SIZE), storage)));
    }
    match Desktop::open(&identity::of(game), options.size, storage) {
        Ok(desktop) => Ok(Box::new(desktop)),
        Err(error) => bail!("{error}; --headless runs without one"),
    }
}

/// Plays until the game ends, writes the files that `options` ask for, and returns the exit status.
fn play(
    platform: &mut dyn Platform,
    game: Game,
    options: &Options,
    report: Option<&Report>,
    launch: Instant,
) -> Result<u8> {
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
    // It is opened first, since it may be the file to record to.
    let replay = options.replay.as_deref().map(Recording::open).transpose()?;
    let wanted = options.record.as_deref().map(create).transpose()?;
    // A recording starts with a copy of the saves, and one that cannot be read must not stop the game.
    let saves = platform.storage();
    let are_readable = || saves.list().unwrap_or_default().iter().all(|name| saves.read(name).is_ok());
    let play = PlayOptions {
        settings: overrides.render,
        device: fill!(gpu::Options { backend, validate: options.validate, vsync: overrides.vsync }),
        threads: options.threads,
        seed: options.seed,
        profiling: options.trace.is_some(),
        replay,
        record_lightly: wanted.is_none(),
        record: match report.filter(|_| game.project.crash_replay && are_readable()) {
            Some(report) => Some(report.recorder(wanted)),
            None => wanted.map(|file| Box::new(file) as Box<dyn Write + Send>),
        },
    };
    let registry = game.registry.clone();
    let mut run = Loop::start(platform, game, play)?;
    let gpu::Info { backend, name, .. } = run.device();
    crash::note(format!("device: {name} ({backend})\n").as_bytes());
    run.session.ask_for_fullscreen(overrides.fullscreen);
    let mut measures = Measures::default();
    let ran = measures.take(&mut run, options, launch);
    let (status, ()) =
        run.end(ran, |session, renderer| results::write(options, session, &registry, renderer, measures))?;
    Ok(status)
}
