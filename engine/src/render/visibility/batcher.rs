//! Turns visible objects into instanced, indirect draws with two counting sorts: objects by batch, and batches by group.

use std::ops::Range;

use crate::gpu::IndexedDraw;
use crate::render::scene::catalog::{Batch, Catalog};

const VACANT: u32 = !0;

pub(super) fn draw(batch: &Batch, first_instance: u32, instances: u32) -> IndexedDraw {
    let &Batch { indices, first_index, base_vertex, .. } = batch;
    IndexedDraw { indices, instances, first_index, base_vertex: base_vertex as i32, first_instance }
}

pub(super) fn triangles(draws: &[IndexedDraw]) -> u64 {
    draws.iter().map(|draw| u64::from(draw.indices / 3) * u64::from(draw.instances)).sum()
}

/// Batches one job's share of a view. Keys are a batch's or a group's number, doubled, plus one if it is mirrored.
#[derive(Default)]
pub(super) struct Batcher {
    /// Finds a key's place in `batches`. It is hashed, so that its size follows the share and not the scene.
    table: Vec<u32>,
    /// The key of each and its number of objects, which then becomes the next free place for one.
    batches: Vec<(u32, u32)>,
    /// The instances as they were added, and for each run of them its batch's place and its length.
    added: Vec<[u32; 2]>,
    runs: Vec<(u32, u32)>,
    /// With the key of each one's group.
    unsorted: Vec<(u32, IndexedDraw)>,
    /// By group key.
    spans: Vec<Range<u32>>,
    draws: Vec<IndexedDraw>,
    /// The keys of the groups that have draws.
    pub groups: Vec<u32>,
    pub instances: Vec<[u32; 2]>,
    pub triangles: u64,
}

impl Batcher {
    /// Starts on at most that many objects.
    pub fn begin(&mut self, catalog: &Catalog, objects: usize) {
        self.table.clear();
        self.table.resize((2 * objects.min(2 * catalog.batches.capacity())).next_power_of_two().max(256), VACANT);
        self.groups.drain(..).for_each(|key| self.spans[key as usize] = 0..0);
        self.spans.resize(2 * catalog.groups.capacity(), 0..0);
    }

    /// Adds objects of one batch.
    #[inline]
    pub fn add(&mut self, batch: u32, mirrored: u32, instances: impl IntoIterator<Item = [u32; 2]>) {
        let before = self.added.len();
        self.added.extend(instances);
        let count = (self.added.len() - before) as u32;
        if count > 0 {
            let place = self.place_of(2 * batch + mirrored);
            self.batches[place as usize].1 += count;
            self.runs.push((place, count));
        }
    }

    #[inline]
    fn place_of(&mut self, key: u32) -> u32 {
        let (mask, mut at) =
            (self.table.len() - 1, (u64::from(key).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize);
        loop {
            let place = &mut self.table[at & mask];
            match self.batches.get(*place as usize) {
                Some(&(other, _)) if other != key => at += 1,
                Some(_) => return *place,
                None => {
                    *place = self.batches.len() as u32;
                    self.batches.push((key, 0));
                    return *place;
                }
            }
        }
    }

    /// Sorts what was added. The draws expect the instances from `first_instance` on.
    pub fn finish(&mut self, catalog: &Catalog, first_instance: u32) {
        let mut next = 0;
        self.unsorted.extend(self.batches.iter_mut().map(|(key, count)| {
            let (batch, instances) = (&catalog.batches[*key / 2], std::mem::replace(count, next));
            next += instances;
            (2 * batch.group + *key % 2, draw(batch, first_instance + *count, instances))
        }));
        self.instances.resize(self.added.len(), [0; 2]);
        let mut added = self.added.as_slice();
        for (batch, count) in self.runs.drain(..) {
            let (place, run) = (&mut self.batches[batch as usize].1, added.split_off(..count as usize));
            match run.unwrap_or_default() {
                &[alone] => self.instances[*place as usize] = alone,
                run => self.instances[*place as usize..][..run.len()].copy_from_slice(run),
            }
            *place += count;
        }
        self.added.clear();
        self.batches.clear();

        for &(key, _) in &self.unsorted {
            let count = &mut self.spans[key as usize].end;
            self.groups.extend((*count == 0).then_some(key));
            *count += 1;
        }
        let mut next = 0;
        for &key in &self.groups {
            next += std::mem::replace(&mut self.spans[key as usize], next..next).end;
        }
        self.draws.resize(self.unsorted.len(), IndexedDraw::default());
        for (key, draw) in self.unsorted.drain(..) {
            let place = &mut self.spans[key as usize].end;
            self.draws[*place as usize] = draw;
            *place += 1;
        }
        self.triangles = triangles(&self.draws);
    }

    /// The draws of the group with this key.
    #[inline]
    pub fn draws(&self, key: u32) -> &[IndexedDraw] {
        let span = &self.spans[key as usize];
        &self.draws[span.start as usize..span.end as usize]
    }
}
