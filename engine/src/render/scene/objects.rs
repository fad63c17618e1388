//! The objects of the scene: one for each surface of each entity. The entities' matrices stay on the device.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::catalog::Catalog;
use super::leaf::Item;
use super::tree::Tree;
use crate::asset::Bounds;
use crate::gpu::Result;
use crate::jobs;
use crate::render::memory::{Arena, Gpu, Heap};
use crate::render::snapshot::{Added, Move, Rows};

const NONE: u32 = !0;
/// How many moves are worth handing to another thread.
const BATCH: usize = 2048;

struct Link {
    /// The entity's next object.
    next: u32,
    /// Where it is in the tree. A sort writes these in parallel.
    place: AtomicU32,
}

pub(crate) struct Objects {
    /// The first object of each entity, by its index.
    first: Vec<u32>,
    links: Vec<Link>,
    parts: Vec<u32>,
    free: Vec<u32>,
    /// By entity index.
    pub transforms: Heap<Rows>,
    pub tree: Tree,
}

impl Objects {
    pub fn new(device: &Gpu) -> Result<Self> {
        let (first, links, parts, free, tree) = Default::default();
        Ok(Self { first, links, parts, free, transforms: Heap::new(device, "objects", true)?, tree })
    }

    #[inline]
    fn first(&self, entity: u32) -> u32 {
        self.first.get(entity as usize).copied().unwrap_or(NONE)
    }

    pub fn clear(&mut self, catalog: &mut Catalog) {
        (0..self.first.len() as u32).for_each(|entity| self.remove(entity, catalog));
        self.free.sort_unstable_by(|a, b| b.cmp(a));
    }

    pub fn remove(&mut self, entity: u32, catalog: &mut Catalog) {
        let mut slot = self.first.get_mut(entity as usize).map_or(NONE, |first| std::mem::replace(first, NONE));
        while let Some(link) = self.links.get(slot as usize) {
            self.tree.remove(link.place.load(Relaxed));
            catalog.parts.release(self.parts[slot as usize]);
            self.free.push(slot);
            slot = link.next;
        }
    }

    /// The entity is seen once a move has placed it.
    pub fn add(&mut self, added: &Added, catalog: &mut Catalog, arena: &mut Arena) -> Result<()> {
        self.remove(added.entity, catalog);
        let entity = added.entity as usize;
        if entity >= self.first.len() {
            self.first.resize(entity + 1, NONE);
            self.transforms.reserve(added.entity + 1);
        }
        for surface in added.surfaces.parts.iter().filter(|surface| !surface.mesh.indices.is_empty()) {
            let id = catalog.acquire(surface, added.surfaces.cast_shadows, added.deforms, arena)?;
            let slot = self.free.pop().unwrap_or_else(|| self.grow());
            let part = &catalog.parts[id];
            let instance = [added.entity, part.material | u32::from(added.surfaces.decal_layers) << 24];
            let place = self.tree.insert(Item { instance, batches: part.batches }, slot, surface.mesh.bounds).into();
            self.links[slot as usize] = Link { next: std::mem::replace(&mut self.first[entity], slot), place };
            self.parts[slot as usize] = id;
        }
        Ok(())
    }

    fn grow(&mut self) -> u32 {
        self.links.push(Link { next: NONE, place: 0.into() });
        self.parts.push(0);
        self.parts.len() as u32 - 1
    }

    /// Gives an entity's posed objects a new box, and calls `posed` with the part of each.
    pub fn pose(&mut self, entity: u32, bounds: Bounds, catalog: &Catalog, mut posed: impl FnMut(u32)) {
        let mut slot = self.first(entity) as usize;
        while let Some(link) = self.links.get(slot) {
            if catalog.parts[self.parts[slot]].posed.is_some() {
                self.tree.reshape(link.place.load(Relaxed), bounds);
                posed(self.parts[slot]);
            }
            slot = link.next as usize;
        }
    }

    /// Fits the tree to this frame's changes. `moves` includes every entity that was added or posed.
    pub fn commit(&mut self, moves: &[Move]) {
        jobs::for_each_range(moves.len(), BATCH, |range| {
            for (number, moved) in range.clone().zip(&moves[range]) {
                let mut slot = self.first(moved.entity);
                while let Some(link) = self.links.get(slot as usize) {
                    self.tree.touch(link.place.load(Relaxed), number as u32);
                    slot = link.next;
                }
            }
        });
        self.tree.fit(moves);
        self.tree.sort_if_loose(|slot, place| self.links[slot as usize].place.store(place, Relaxed));
    }
}
