//! Meshes on the device. They share a few large buffers, so that one indirect call draws many of them.

use std::ops::Range;

use range_alloc::RangeAllocator;

use super::table::Table;
use crate::asset::{Attributes, Mesh};
use crate::gpu::{Error, Result};
use crate::render::memory::{Arena, Gpu, Heap, Pending};

/// Hands out ranges of an array that may grow to the largest offset that a draw can name.
struct Ranges(RangeAllocator<u32>);

impl Ranges {
    fn new() -> Self {
        Self(RangeAllocator::new(0..i32::MAX as u32))
    }

    fn take(&mut self, len: usize) -> Result<Range<u32>> {
        let taken =
            u32::try_from(len).ok().and_then(|len| if len == 0 { Some(0..0) } else { self.0.allocate_range(len).ok() });
        taken.ok_or_else(|| Error::Limit("the meshes hold more than two billion vertices or indices".into()))
    }

    fn give_back(&mut self, range: Range<u32>) {
        if !range.is_empty() {
            self.0.free_range(range);
        }
    }
}

pub(crate) struct Vertices {
    pub positions: Heap<[f32; 3]>,
    pub attributes: Heap<Attributes>,
    ranges: Ranges,
}

impl Vertices {
    fn new(device: &Gpu, storage: bool) -> Result<Self> {
        let (positions, attributes) =
            (Heap::new(device, "positions", storage)?, Heap::new(device, "vertices", storage)?);
        Ok(Self { positions, attributes, ranges: Ranges::new() })
    }

    fn take(&mut self, len: usize) -> Result<Range<u32>> {
        let range = self.ranges.take(len)?;
        self.positions.reserve(range.end);
        self.attributes.reserve(range.end);
        Ok(range)
    }
}

/// Where a mesh lies in the buffers.
pub(crate) struct Placed {
    pub deformable: bool,
    pub vertices: Range<u32>,
    /// The full mesh, then its levels of detail.
    pub indices: Range<u32>,
    /// Its joint influences, then its morph targets.
    pub shapes: Range<u32>,
    pub influence_words: u32,
    pub morph_targets: u32,
}

pub(crate) struct Geometry {
    /// Rigid meshes, then deformable ones with their posed copies. Only the second is bound as storage.
    pub pools: [Vertices; 2],
    pub indices: Heap<u32>,
    pub shapes: Heap<u32>,
    index_ranges: Ranges,
    shape_ranges: Ranges,
    pub meshes: Table<u64, Placed>,
}

impl Geometry {
    pub fn new(device: &Gpu) -> Result<Self> {
        Ok(Self {
            pools: [Vertices::new(device, false)?, Vertices::new(device, true)?],
            indices: Heap::new(device, "indices", false)?,
            shapes: Heap::new(device, "skins and morph targets", true)?,
            index_ranges: Ranges::new(),
            shape_ranges: Ranges::new(),
            meshes: Table::default(),
        })
    }

    pub fn acquire(&mut self, mesh: &Mesh, arena: &mut Arena) -> Result<u32> {
        if let Some(id) = self.meshes.share(&mesh.id()) {
            return Ok(id);
        }
        let deformable = !mesh.influences.is_empty() || !mesh.morph_targets.is_empty();
        let pool = &mut self.pools[usize::from(deformable)];
        let vertices = pool.take(mesh.positions.len().max(mesh.attributes.len()))?;
        pool.positions.write(arena, vertices.start, &mesh.positions)?;
        pool.attributes.write(arena, vertices.start, &mesh.attributes)?;

        let indices = self.index_ranges.take(mesh.indices.len() + mesh.lod_indices.len())?;
        self.indices.write(arena, indices.start, &mesh.indices)?;
        self.indices.write(arena, indices.start + mesh.indices.len() as u32, &mesh.lod_indices)?;

        let mut words: Vec<u32> = bytemuck::pod_collect_to_vec(&mesh.influences);
        let influence_words = words.len() as u32;
        mesh.morph_targets.iter().for_each(|target| words.extend_from_slice(bytemuck::cast_slice(&target.deltas)));
        let shapes = self.shape_ranges.take(words.len())?;
        self.shapes.write(arena, shapes.start, &words)?;

        let morph_targets = mesh.morph_targets.len() as u32;
        Ok(self
            .meshes
            .insert(mesh.id(), Placed { deformable, vertices, indices, shapes, influence_words, morph_targets }))
    }

    /// Room for a posed copy of a deformable mesh.
    pub fn take_posed(&mut self, mesh: u32) -> Result<Range<u32>> {
        self.pools[1].take(self.meshes[mesh].vertices.len())
    }

    pub fn give_back_posed(&mut self, range: Range<u32>) {
        self.pools[1].ranges.give_back(range);
    }

    pub fn sweep(&mut self) {
        while let Some(mesh) = self.meshes.sweep() {
            self.pools[usize::from(mesh.deformable)].ranges.give_back(mesh.vertices);
            self.index_ranges.give_back(mesh.indices);
            self.shape_ranges.give_back(mesh.shapes);
        }
    }

    pub fn settle(&mut self, device: &Gpu) -> Result<()> {
        for pool in &mut self.pools {
            pool.positions.settle(device)?;
            pool.attributes.settle(device)?;
        }
        self.indices.settle(device)?;
        self.shapes.settle(device)
    }

    pub fn pending(&self) -> [Pending<'_>; 6] {
        let [[a, b], [c, d]] = self.pools.each_ref().map(|pool| [pool.positions.pending(), pool.attributes.pending()]);
        [a, b, c, d, self.indices.pending(), self.shapes.pending()]
    }

    pub fn end_frame(&mut self) {
        for pool in &mut self.pools {
            pool.positions.end_frame();
            pool.attributes.end_frame();
        }
        self.indices.end_frame();
        self.shapes.end_frame();
    }
}
