//! The objects of the scene: one for each surface of each entity. Their matrices stay on the device.

use glam::Vec3;

use super::catalog::Catalog;
use super::tree::{Item, Tree};
use crate::asset::Bounds;
use crate::gpu::Result;
use crate::render::memory::{Arena, Gpu, Heap};
use crate::render::snapshot::{Added, Rows};

const NONE: u32 = !0;
/// Matrices are uploaded in pages of this many.
const PAGE: usize = 64;

#[derive(Clone, Copy)]
struct Link {
    /// The entity's next object.
    next: u32,
    /// Where it is in the tree.
    place: u32,
}

pub(crate) struct Objects {
    /// The first object of each entity, by its index.
    first: Vec<u32>,
    links: Vec<Link>,
    parts: Vec<u32>,
    /// The centre and half size of each mesh's box.
    shapes: Vec<[Vec3; 2]>,
    rows: Vec<Rows>,
    free: Vec<u32>,
    page_changed: Vec<bool>,
    changed_pages: Vec<u32>,
    pub transforms: Heap<Rows>,
    pub tree: Tree,
}

impl Objects {
    pub fn new(device: &Gpu) -> Result<Self> {
        Ok(Self {
            first: Vec::new(),
            links: Vec::new(),
            parts: Vec::new(),
            shapes: Vec::new(),
            rows: Vec::new(),
            free: Vec::new(),
            page_changed: Vec::new(),
            changed_pages: Vec::new(),
            transforms: Heap::new(device, "objects", true)?,
            tree: Tree::default(),
        })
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
            self.tree.remove(link.place);
            catalog.parts.release(self.parts[slot as usize]);
            self.free.push(slot);
            slot = link.next;
        }
    }

    pub fn add(&mut self, added: &Added, catalog: &mut Catalog, arena: &mut Arena) -> Result<()> {
        self.remove(added.entity, catalog);
        let entity = added.entity as usize;
        if entity >= self.first.len() {
            self.first.resize(entity + 1, NONE);
        }
        for surface in added.surfaces.parts.iter().filter(|surface| !surface.mesh.indices.is_empty()) {
            let id = catalog.acquire(surface, added.surfaces.cast_shadows, added.deforms, arena)?;
            let slot = self.free.pop().unwrap_or_else(|| self.grow());
            let (part, bounds) = (&catalog.parts[id], surface.mesh.bounds);
            let instance = [slot, part.material | u32::from(added.surfaces.decal_layers) << 24];
            let place = self.tree.insert(Item { instance, batches: part.batches });
            self.links[slot as usize] = Link { next: std::mem::replace(&mut self.first[entity], slot), place };
            (self.parts[slot as usize], self.shapes[slot as usize]) = (id, [bounds.center(), bounds.half_size()]);
            self.set_rows(slot as usize, &added.transform);
        }
        Ok(())
    }

    fn grow(&mut self) -> u32 {
        self.links.push(Link { next: NONE, place: 0 });
        self.parts.push(0);
        self.shapes.push([Vec3::ZERO; 2]);
        self.rows.push(Rows::default());
        self.page_changed.resize(self.rows.len().div_ceil(PAGE), false);
        self.rows.len() as u32 - 1
    }

    #[inline]
    fn set_rows(&mut self, slot: usize, rows: &Rows) {
        self.rows[slot] = *rows;
        if !std::mem::replace(&mut self.page_changed[slot / PAGE], true) {
            self.changed_pages.push((slot / PAGE) as u32);
        }
    }

    #[inline]
    pub fn move_to(&mut self, entity: u32, rows: &Rows) {
        let mut slot = self.first(entity) as usize;
        while let Some(&link) = self.links.get(slot) {
            self.set_rows(slot, rows);
            self.tree.touch(link.place);
            slot = link.next as usize;
        }
    }

    /// Gives an entity's posed objects a new box, and calls `posed` with the part of each.
    pub fn pose(&mut self, entity: u32, bounds: Bounds, catalog: &Catalog, mut posed: impl FnMut(u32)) {
        let mut slot = self.first(entity) as usize;
        while let Some(&link) = self.links.get(slot) {
            if catalog.parts[self.parts[slot]].posed.is_some() {
                self.shapes[slot] = [bounds.center(), bounds.half_size()];
                self.tree.touch(link.place);
                posed(self.parts[slot]);
            }
            slot = link.next as usize;
        }
    }

    /// Uploads the matrices that changed, and fits the tree to them.
    pub fn commit(&mut self, arena: &mut Arena) -> Result<()> {
        self.changed_pages.sort_unstable();
        for run in self.changed_pages.chunk_by(|a, b| a + 1 == *b) {
            let pages = run[0] as usize..run[0] as usize + run.len();
            self.page_changed[pages.clone()].fill(false);
            let slots = pages.start * PAGE..(pages.end * PAGE).min(self.rows.len());
            self.transforms.write(arena, slots.start as u32, &self.rows[slots])?;
        }
        self.changed_pages.clear();

        self.tree.fit(|slot| {
            let [center, half] = self.shapes[slot as usize];
            (self.rows[slot as usize].matrix(), center.into(), half.into())
        });
        if self.tree.is_loose() {
            self.tree.sort(|slot, place| self.links[slot as usize].place = place);
        }
        Ok(())
    }
}
