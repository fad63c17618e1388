//! What the profiler costs, and how well it predicts. The commands are in docs/profiling.md.

mod play;
mod scope;

use std::path::Path;

use anyhow::{Result, bail};
use ashlar_engine::gpu::Backend;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let backend = if arguments.iter().any(|word| word == "--vulkan") { Backend::Vulkan } else { Backend::Null };
    let words: Vec<_> = arguments.iter().map(String::as_str).filter(|word| !word.starts_with("--")).collect();
    match words[..] {
        [] | ["scope"] => scope::bench(),
        ["recording", scene] => play::recording(Path::new(scene), backend)?,
        ["prediction", scene] => play::prediction(Path::new(scene), backend)?,
        _ => bail!("expected `scope`, `recording SCENE [--vulkan]` or `prediction SCENE [--vulkan]`"),
    }
    Ok(())
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
