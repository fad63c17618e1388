//! What the profiler costs, how well it predicts, and what a frame allocates. See docs/performance.md.

mod play;
mod scope;

use std::path::Path;

use anyhow::{Result, bail};
use ashlar_benches::Counting;
use ashlar_engine::gpu::Backend;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let backend = if arguments.iter().any(|word| word == "--vulkan") { Backend::Vulkan } else { Backend::Null };
    let words: Vec<_> = arguments.iter().map(String::as_str).filter(|word| !word.starts_with("--")).collect();
    match words[..] {
        [] | ["scope"] => scope::bench(),
        ["recording", scene] => play::recording(Path::new(scene), backend)?,
        ["prediction", scene] => play::prediction(Path::new(scene), backend)?,
        ["allocations", ref scenes @ ..] => {
            scenes.iter().try_for_each(|it| play::allocations(Path::new(it), backend))?
        }
        ["soak", frames] => play::soak(frames.parse()?, backend)?,
        _ => bail!(
            "expected `scope`, `soak FRAMES`, or `recording`, `prediction` or `allocations` with `SCENE [--vulkan]`"
        ),
    }
    Ok(())
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
