//! How much a level's prefabs come to, worked out before any is copied.

use rustc_hash::FxHashMap;

use super::{Level, Record};
use crate::asset::Vfs;

pub(super) const MOST_NESTED: usize = 32;
/// Ten instances in each of ten nested prefabs would otherwise take all memory.
const MOST_PARTS: u64 = 1_000_000;
const MOST_BYTES: u64 = 1 << 30;

/// A number of entities, and the length of their text.
#[derive(Clone, Copy, Default)]
struct Bulk {
    entities: u64,
    bytes: u64,
}

impl Bulk {
    fn plus(self, other: Self) -> Self {
        Self { entities: self.entities.saturating_add(other.entities), bytes: self.bytes.saturating_add(other.bytes) }
    }
}

/// The bulk of each prefab that has been looked at, by its path as written.
#[derive(Default)]
pub(super) struct Scales(FxHashMap<String, Bulk>);

impl Scales {
    /// The first of `instances` with which they come to too much, and the limit that they pass.
    pub fn excess<'a>(&mut self, files: &Vfs, instances: &'a [Record]) -> Option<(&'a Record, String)> {
        let mut total = Bulk::default();
        instances.iter().find_map(|instance| {
            total = total.plus(self.parts(files, instance, 0));
            let limit = match total {
                Bulk { entities, .. } if entities > MOST_PARTS => format!("{MOST_PARTS} entities"),
                Bulk { bytes, .. } if bytes > MOST_BYTES => format!("{} GiB", MOST_BYTES >> 30),
                _ => return None,
            };
            Some((instance, format!("the level's prefabs come to more than {limit}")))
        })
    }

    fn parts(&mut self, files: &Vfs, record: &Record, depth: usize) -> Bulk {
        let path = record.data().get("Prefab").and_then(|prefab| prefab.as_table()?.get("path")?.as_str());
        let Some(path) = path.filter(|_| depth <= MOST_NESTED) else { return Bulk::default() };
        let bulk = self.0.get(path).copied().unwrap_or_else(|| self.weigh(files, path, depth));
        // Each part's id and parent begin with the instance's id.
        bulk.plus(Bulk { entities: 0, bytes: bulk.entities.saturating_mul(2 * record.id().len() as u64) })
    }

    /// A cycle and a broken file weigh nothing. Expanding them reports them.
    fn weigh(&mut self, files: &Vfs, path: &str, depth: usize) -> Bulk {
        self.0.insert(path.to_owned(), Bulk::default());
        let level = Level::load(files, path).ok();
        let bulk = level.iter().flat_map(Level::records).fold(Bulk::default(), |sum, record| {
            sum.plus(Bulk { entities: 1, bytes: record.text().len() as u64 }).plus(self.parts(files, record, depth + 1))
        });
        self.0.insert(path.to_owned(), bulk);
        bulk
    }
}
