//! Turns visible objects into instanced, indirect draws with two counting sorts: objects by batch, and batches by group.

use std::ops::Range;

use crate::gpu::{IndexedDraw, Result, Slice};
use crate::render::memory::Arena;
use crate::render::scene::catalog::{Batch, Catalog};

/// The draws that one multi-draw call issues.
#[derive(Clone)]
pub(crate) struct Run {
    pub group: u32,
    pub mirrored: bool,
    pub draws: Range<u32>,
}

#[derive(Default)]
pub(crate) struct DrawList {
    pub runs: Vec<Run>,
    pub draws: Vec<IndexedDraw>,
    pub instances: Vec<[u32; 2]>,
    /// The draws and the instances on the device, unless there are none.
    pub uploaded: Option<[Slice; 2]>,
}

pub(super) fn draw(batch: &Batch, first_instance: u32, instances: u32) -> IndexedDraw {
    let &Batch { indices, first_index, base_vertex, .. } = batch;
    IndexedDraw { indices, instances, first_index, base_vertex: base_vertex as i32, first_instance }
}

impl DrawList {
    pub(super) fn upload(&mut self, arena: &mut Arena) -> Result<()> {
        self.uploaded =
            if self.runs.is_empty() { None } else { Some([arena.push(&self.draws)?, arena.push(&self.instances)?]) };
        Ok(())
    }

    pub fn triangles(&self) -> u64 {
        self.draws.iter().map(|draw| u64::from(draw.indices / 3) * u64::from(draw.instances)).sum()
    }
}

/// Keys are a batch's or a group's number, doubled, plus one if it is mirrored. The counts are all zero between uses.
#[derive(Default)]
pub(super) struct Batcher {
    objects: Vec<(u32, [u32; 2])>,
    batch_counts: Vec<u32>,
    batches: Vec<u32>,
    group_counts: Vec<u32>,
    /// Rank and key.
    groups: Vec<(u32, u32)>,
}

impl Batcher {
    pub fn begin(&mut self, catalog: &Catalog) {
        self.batch_counts.resize(2 * catalog.batches.capacity(), 0);
        self.group_counts.resize(2 * catalog.groups.capacity(), 0);
    }

    #[inline]
    pub fn add(&mut self, batch: u32, mirrored: u32, instance: [u32; 2]) {
        let key = 2 * batch + mirrored;
        let count = &mut self.batch_counts[key as usize];
        if *count == 0 {
            self.batches.push(key);
        }
        *count += 1;
        self.objects.push((key, instance));
    }

    pub fn finish(&mut self, catalog: &Catalog, list: &mut DrawList, arena: &mut Arena) -> Result<()> {
        for &key in &self.batches {
            let group = catalog.batches[key / 2].group;
            let count = &mut self.group_counts[(2 * group + key % 2) as usize];
            if *count == 0 {
                self.groups.push((catalog.groups[group].rank(), 2 * group + key % 2));
            }
            *count += 1;
        }
        self.groups.sort_unstable();

        // From here on, each count is the next free place of its key.
        list.runs.clear();
        let mut next = 0;
        for &(_, key) in &self.groups {
            let count = std::mem::replace(&mut self.group_counts[key as usize], next);
            list.runs.push(Run { group: key / 2, mirrored: key % 2 == 1, draws: next..next + count });
            next += count;
        }
        list.draws.resize(self.batches.len(), IndexedDraw::default());
        let mut next = 0;
        for &key in &self.batches {
            let (batch, count) =
                (&catalog.batches[key / 2], std::mem::replace(&mut self.batch_counts[key as usize], next));
            let place = &mut self.group_counts[(2 * batch.group + key % 2) as usize];
            list.draws[*place as usize] = draw(batch, next, count);
            (*place, next) = (*place + 1, next + count);
        }
        list.instances.resize(self.objects.len(), [0; 2]);
        for (key, instance) in self.objects.drain(..) {
            let place = &mut self.batch_counts[key as usize];
            list.instances[*place as usize] = instance;
            *place += 1;
        }

        self.batches.drain(..).for_each(|key| self.batch_counts[key as usize] = 0);
        self.groups.drain(..).for_each(|(_, key)| self.group_counts[key as usize] = 0);
        list.upload(arena)
    }
}
