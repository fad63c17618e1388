//! The files that a run leaves: its screenshot, statistics, trace and world.

use std::io::Cursor;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use ashlar_engine::asset::write_atomic;
use ashlar_engine::profile::Recorder;
use ashlar_engine::render::Renderer;
use ashlar_engine::scene::{Level, Registry};
use image::ImageFormat;

use super::{Measures, Options};
use crate::Session;

/// Writes every file that `options` ask for. One that fails does not keep the others from being written.
pub(super) fn write(
    options: &Options,
    session: &mut Session,
    registry: &Registry,
    renderer: &mut Renderer,
    measures: Measures,
) -> Result<()> {
    let save = |path: &Option<std::path::PathBuf>, content: &mut dyn FnMut(&Path) -> Result<Vec<u8>>| match path {
        Some(path) => put(path, &content(path).with_context(|| path.display().to_string())?),
        None => Ok(()),
    };
    let results = [
        save(&options.screenshot, &mut |path| screenshot(renderer, path)),
        save(&options.stats, &mut |_| Ok(format!("{:#}\n", stats(session, renderer, &measures)).into())),
        save(&options.dump, &mut |_| Ok(Level::from_world("dump", session.app().world(), registry).to_text().into())),
        save(&options.trace, &mut |_| {
            let mut json = Vec::new();
            measures.trace.as_ref().unwrap_or(&Recorder::default()).capture().write(&mut json)?;
            Ok(json)
        }),
    ];
    results.into_iter().collect()
}

fn put(path: &Path, bytes: &[u8]) -> Result<()> {
    // A pipe or a device such as /dev/stdout must be written to, not replaced.
    if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes).with_context(|| path.display().to_string());
    }
    Ok(write_atomic(path, bytes)?)
}

fn screenshot(renderer: &mut Renderer, path: &Path) -> Result<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    match ImageFormat::from_path(path)? {
        ImageFormat::OpenExr => renderer.capture_linear()?.write_to(&mut file, ImageFormat::OpenExr)?,
        format => renderer.capture()?.write_to(&mut file, format)?,
    }
    Ok(file.into_inner())
}

fn stats(session: &mut Session, renderer: &Renderer, measures: &Measures) -> serde_json::Value {
    let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
    let mut times = measures.frame_times.clone();
    times.sort();
    let rank = |share: f64| {
        times.get(((times.len() as f64 * share).ceil() as usize).saturating_sub(1)).copied().unwrap_or_default()
    };
    let info = renderer.device().info();
    serde_json::json!({
        "format": 1,
        "frames": times.len(),
        "steps": session.app().steps(),
        "frame_ms": {
            "median": milliseconds(rank(0.5)),
            "mean": milliseconds(measures.total) / times.len().max(1) as f64,
            "p99": milliseconds(rank(0.99)),
        },
        "first_frame_ms": milliseconds(measures.first_frame),
        "threads": session.app().pool().threads(),
        "backend": info.backend,
        "device": info.name,
        "entities": session.app().world().len(),
        "draws": measures.last_frame.draws,
        "triangles": measures.last_frame.triangles,
        "state_hash": format!("{:016x}", session.state_hash()),
    })
}
