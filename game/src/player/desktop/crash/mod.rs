//! What an exported game leaves behind when it crashes: its log, and a replay of the run.
//!
//! Both are written as the game runs and deleted when it ends well, so they survive whatever ends it.

#[cfg(unix)]
mod signals;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use ashlar_engine::{app, gpu, jobs};

/// How many reports a game keeps.
const KEPT: usize = 10;
/// A log that grows past this starts again, so that it holds the lines that lead up to a crash.
const LOG_BYTES: u64 = 4 << 20;

static LOG: OnceLock<Log> = OnceLock::new();
static HAS_CRASHED: AtomicBool = AtomicBool::new(false);

struct Log {
    file: File,
    /// The size of the lines that say what is running.
    head: u64,
}

/// Adds to the log, if there is one.
pub(super) fn note(text: &[u8]) {
    let Some(Log { file, head }) = LOG.get() else { return };
    if file.metadata().is_ok_and(|file| file.len() > LOG_BYTES) {
        if HAS_CRASHED.load(Ordering::Relaxed) {
            return;
        }
        _ = file.set_len(*head);
    }
    _ = (&*file).write_all(text);
}

fn crashed(cause: impl std::fmt::Display) {
    note(format!("crash: {cause}\n").as_bytes());
    HAS_CRASHED.store(true, Ordering::Relaxed);
}

/// The files of this run. Dropping it deletes them, unless the run has crashed.
pub(super) struct Report {
    log: PathBuf,
    replay: PathBuf,
}

impl Report {
    /// Starts the process's one report in `folder`. A game runs without one where that cannot be written.
    pub fn begin(folder: &Path, game: &str) -> Option<Self> {
        fs::create_dir_all(folder).ok()?;
        forget_old(folder);
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let [log, replay] =
            ["log", "replay"].map(|kind| folder.join(format!("{seconds}-{}.{kind}", std::process::id())));
        let mut file = File::options().append(true).create_new(true).open(&log).ok()?;
        let report = Self { log, replay };
        let (version, system, processor) = (env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH);
        let head = format!("{game}, made with Ashlar {version}, on {system} {processor}\n");
        file.write_all(head.as_bytes()).ok()?;
        LOG.set(Log { file, head: head.len() as u64 }).ok()?;

        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            crashed(format_args!("thread '{}' {panic}", std::thread::current().name().unwrap_or("without a name")));
            usual(panic);
        }));
        #[cfg(unix)]
        signals::install();
        Some(report)
    }

    /// Where to record the run. What is written there also goes to `wanted`, whose failures alone count.
    pub fn recorder(&self, wanted: Option<File>) -> Box<dyn Write + Send> {
        Box::new(Recorder { own: File::create(&self.replay).ok(), wanted })
    }

    /// Keeps the report if `error`, which ends the run, is a crash. A fault in the content or a missing driver is none.
    pub fn fail(&self, error: &anyhow::Error) {
        let is_crash = |cause: &(dyn std::error::Error + 'static)| match cause.downcast_ref() {
            Some(gpu::Error::Unavailable(_)) => false,
            device => device.is_some() || cause.is::<app::Error>() || cause.is::<jobs::Panic>(),
        };
        if error.chain().any(is_crash) {
            crashed(format_args!("{error:#}"));
        }
    }
}

impl Drop for Report {
    fn drop(&mut self) {
        if !HAS_CRASHED.load(Ordering::Relaxed) {
            _ = [&self.replay, &self.log].map(fs::remove_file);
            return;
        }
        let replay = if self.replay.exists() { ", and a replay of the run is beside it" } else { "" };
        _ = writeln!(io::stderr(), "the game crashed; its log is {}{replay}", self.log.display());
    }
}

fn forget_old(folder: &Path) {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut logs: Vec<_> = files.filter(|file| file.extension().is_some_and(|kind| kind == "log")).collect();
    logs.sort_unstable();
    for log in logs.iter().rev().skip(KEPT - 1) {
        _ = [log, &log.with_extension("replay")].map(fs::remove_file);
    }
}

struct Recorder {
    /// A full disk ends this replay, and not the game.
    own: Option<File>,
    wanted: Option<File>,
}

impl Write for Recorder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.own.take_if(|own| own.write_all(bytes).is_err());
        self.wanted.iter_mut().try_for_each(|wanted| wanted.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
