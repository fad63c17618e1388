//! The patches of terrain that a view sees.

use std::ops::Range;

use super::Sight;
use crate::asset::Bounds;
use crate::gpu::{Result, Slice};
use crate::render::memory::Arena;
use crate::render::scene::terrains::Terrains;

/// Patches of one terrain whose finest edges have the same number of segments.
pub(crate) struct PatchRun {
    pub land: usize,
    pub segments: u32,
    pub patches: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Patches {
    pub runs: Vec<PatchRun>,
    pub uploaded: Option<Slice>,
    words: Vec<[u32; 2]>,
}

fn segments(words: &[u32; 2]) -> u32 {
    words[1].to_le_bytes().into_iter().max().unwrap_or(1).into()
}

impl Patches {
    pub(super) fn gather(
        &mut self,
        terrains: &Terrains,
        sight: &Sight,
        is_shadow: bool,
        arena: &mut Arena,
    ) -> Result<()> {
        self.runs.clear();
        self.words.clear();
        for (index, land) in
            terrains.lands.iter().enumerate().filter(|(_, it)| !is_shadow || it.landscape.settings.cast_shadows)
        {
            let seen = |bounds: Bounds| {
                sight.frustum.touches(&Bounds { min: bounds.min + land.origin, max: bounds.max + land.origin })
            };
            let first = self.words.len();
            self.words.extend(land.patches.iter().filter(|patch| seen(patch.bounds)).map(|patch| patch.words()));
            // The finest are the nearest, and hide the most.
            self.words[first..].sort_unstable_by_key(|words| std::cmp::Reverse(segments(words)));
            let mut next = first as u32;
            for run in self.words[first..].chunk_by(|a, b| segments(a) == segments(b)) {
                self.runs.push(PatchRun {
                    land: index,
                    segments: segments(&run[0]),
                    patches: next..next + run.len() as u32,
                });
                next += run.len() as u32;
            }
        }
        self.uploaded = (!self.runs.is_empty()).then(|| arena.push(&self.words)).transpose()?;
        Ok(())
    }

    /// At most this many, since a coarser edge has fewer.
    pub fn triangles(&self) -> u64 {
        self.runs.iter().map(|run| run.patches.len() as u64 * u64::from(2 * run.segments * run.segments)).sum()
    }
}
