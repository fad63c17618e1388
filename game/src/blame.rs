//! Saying where a level names a file that cannot be had. The store that finds it out knows only the file.

use ashlar_engine::asset::{Assets, Cause};
use ashlar_engine::describe::Value;
use ashlar_engine::scene::{Level, Problem};
use rustc_hash::FxHashSet;

/// The paths that have been dealt with.
#[derive(Default)]
pub(crate) struct Blame {
    generation: Option<u64>,
    told: FxHashSet<String>,
}

impl Blame {
    /// Reads the level at the path that `level` gives only when a file has newly been missed.
    pub fn review(&mut self, assets: &Assets, level: impl FnOnce() -> String) {
        if self.generation.replace(assets.generation()) == self.generation {
            return;
        }
        let missed =
            assets.errors().into_iter().filter(|error| matches!(error.cause, Cause::NotFound | Cause::Outside));
        let paths: Vec<_> = missed.map(|error| error.path).filter(|path| self.told.insert(path.clone())).collect();
        if !paths.is_empty()
            && let Ok(level) = Level::load(assets.files(), &level())
        {
            paths.iter().filter_map(|path| mention(&level, path)).for_each(|place| tracing::warn!("{place}"));
        }
    }
}

fn mention(level: &Level, path: &str) -> Option<Problem> {
    level.records().find_map(|record| {
        record.components().find_map(|(name, fields)| {
            let (key, _) =
                fields.as_table()?.iter().find(|(_, value)| matches!(value, Value::Text(it) if it == path))?;
            Some(level.problem(record, &[name, key], format!("{name}.{key} names {path}, which cannot be loaded")))
        })
    })
}
