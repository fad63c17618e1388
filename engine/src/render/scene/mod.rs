//! The renderer's own copy of the world, kept up to date by snapshots.

pub(super) mod boxes;
pub(super) mod catalog;
pub(super) mod decals;
pub(super) mod emitters;
mod geometry;
mod leaf;
mod objects;
mod poses;
mod sketches;
pub(super) mod style;
mod table;
pub(super) mod terrains;
pub(super) mod textures;
pub(super) mod tree;

use self::catalog::Catalog;
use self::decals::Decals;
use self::emitters::Emitters;
use self::objects::Objects;
use self::poses::Poses;
use self::sketches::Sketches;
use self::terrains::Terrains;
use super::Snapshot;
use super::memory::{Arena, Gpu, Pending};
use crate::gpu::{Binding, Result, Slice};

pub(super) struct Scene {
    pub catalog: Catalog,
    pub objects: Objects,
    pub decals: Decals,
    pub sketches: Sketches,
    pub poses: Poses,
    pub terrains: Terrains,
    pub emitters: Emitters,
}

impl Scene {
    pub fn new(device: &Gpu, arena: &mut Arena) -> Result<Self> {
        Ok(Self {
            catalog: Catalog::new(device, arena)?,
            objects: Objects::new(device)?,
            decals: Decals::default(),
            sketches: Sketches::default(),
            poses: Poses::default(),
            terrains: Terrains::default(),
            emitters: Emitters::default(),
        })
    }

    /// Applies a snapshot's changes, staging in `arena` whatever the device must be sent.
    pub fn apply(&mut self, snapshot: &mut Snapshot, device: &Gpu, arena: &mut Arena) -> Result<()> {
        let Self { catalog, objects, decals, sketches, poses, terrains, emitters } = self;
        if snapshot.restart {
            objects.clear(catalog);
        }
        snapshot.removed.iter().for_each(|&entity| objects.remove(entity, catalog));
        snapshot.added.iter().try_for_each(|added| objects.add(added, catalog, arena))?;
        for pose in &snapshot.poses {
            objects.pose(pose.entity.index(), pose.bounds, catalog, |part| poses.add(pose, part, catalog));
        }
        if let Some(placed) = snapshot.decals.take() {
            decals.replace(placed, &mut catalog.textures, arena)?;
        }
        if let Some(placed) = snapshot.terrains.take() {
            terrains.replace(placed, device, &mut catalog.textures, arena)?;
        }
        if snapshot.filled {
            emitters.update(&snapshot.emitters, &snapshot.births, device, &mut catalog.textures, arena)?;
        }
        sketches.apply(&mut snapshot.flats, snapshot.restart, &mut catalog.textures, arena)?;
        catalog.sweep();
        objects.commit(&snapshot.moves);
        objects.transforms.settle(device)?;
        catalog.constants.settle(device)?;
        catalog.geometry.settle(device)
    }

    /// The buffer copies that this frame must make.
    pub fn pending(&self) -> [Pending<'_>; 8] {
        let [a, b, c, d, e, f] = self.catalog.geometry.pending();
        [a, b, c, d, e, f, self.catalog.constants.pending(), self.objects.transforms.pending()]
    }

    /// Descriptor set 0, for a view with these uniforms.
    pub fn globals(&self, view: Slice) -> [Binding; 3] {
        [view, self.objects.transforms.slice(), self.catalog.constants.slice()].map(Binding::Buffer)
    }

    pub fn end_frame(&mut self) {
        self.poses.clear();
        self.emitters.0.iter_mut().for_each(|pool| pool.work = None);
        self.catalog.new_groups.clear();
        self.catalog.textures.end_frame();
        self.catalog.geometry.end_frame();
        self.catalog.constants.end_frame();
        self.objects.transforms.end_frame();
    }
}
