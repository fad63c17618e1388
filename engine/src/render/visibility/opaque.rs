//! The objects that a view sees. Several jobs cull and batch a large view, and their draws are merged by group.

use glam::Vec3;

use super::batcher::Batcher;
use super::forward::Object;
use super::{DrawList, Run, Sight, Subject};
use crate::gpu::{IndexedDraw, Result};
use crate::jobs::{self, Refill};
use crate::render::lens::Lens;
use crate::render::memory::Arena;
use crate::render::scene::boxes::{WIDTH, bits};
use crate::render::scene::catalog::{BatchRef, Catalog};

/// How many leaves are worth a job.
const LEAVES_A_SHARE: usize = 24;
/// Each share has a draw of its own for a mesh. Their number does not depend on the threads, so neither does a picture.
const MAX_SHARES: usize = 16;
/// How many draws are worth a job, to be copied.
const DRAWS_A_JOB: usize = 4096;
const INSTANCE_BYTES: usize = size_of::<[u32; 2]>();

/// A leaf's distance, its number, and whether it is wholly inside. One integer sorts faster than the three.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SeenLeaf(u64);

impl SeenLeaf {
    fn new(distance: f32, leaf: usize, inside: bool) -> Self {
        // The bits of floats are in order once those of the negative ones are flipped.
        let order = distance.to_bits() ^ if distance.is_sign_negative() { !0 } else { 1 << 31 };
        Self(u64::from(order) << 32 | (leaf as u64) << 1 | u64::from(inside))
    }

    fn leaf(self) -> usize {
        (self.0 as u32 >> 1) as usize
    }

    fn is_inside(self) -> bool {
        self.0 & 1 != 0
    }
}

#[derive(Default)]
struct Share {
    batcher: Batcher,
    forward: Vec<Object>,
}

#[derive(Default)]
pub(super) struct Opaque {
    leaves: Vec<SeenLeaf>,
    shares: Vec<Share>,
    /// By group key, its number of draws; all zero between uses.
    counts: Vec<u32>,
    /// Rank and key.
    groups: Vec<(u32, u32)>,
    draws: Refill<IndexedDraw>,
}

fn depth(lens: &Lens, point: Vec3) -> f32 {
    if lens.orthographic { (point - lens.eye).dot(lens.forward()) } else { point.distance(lens.eye) }
}

impl Opaque {
    /// Fills `list`, and leaves what the forward pass lights for [`Opaque::take_forward`].
    pub fn gather(&mut self, subject: Subject, sight: &Sight, list: &mut DrawList, arena: &mut Arena) -> Result<()> {
        let leaves = &mut self.leaves;
        leaves.clear();
        let mut visit = |leaf, center, inside| leaves.push(SeenLeaf::new(depth(&sight.lens, center), leaf, inside));
        subject.scene.objects.tree.cull(&sight.frustum, &mut visit);
        if !sight.is_shadow() {
            // Roughly front to back, so that hidden pixels fail the depth test before they are shaded.
            leaves.sort_unstable();
        }
        list.clear();
        if leaves.is_empty() {
            return Ok(());
        }

        // With room for every object of its leaves, a share knows where its instances go before the others are done.
        let instances = arena.reserve((leaves.len() * WIDTH * INSTANCE_BYTES) as u64)?;
        let (used, device) = ((leaves.len() / LEAVES_A_SHARE).clamp(1, MAX_SHARES), arena.device());
        self.shares.resize_with(MAX_SHARES, Share::default);
        jobs::for_each_chunk(&mut self.shares[..used], 1, |start, shares| {
            for (number, share) in (start..).zip(shares) {
                let range = leaves.len() * number / used..leaves.len() * (number + 1) / used;
                let first = range.start * WIDTH;
                share.gather(subject, sight, &leaves[range]);
                share.batcher.finish(&subject.scene.catalog, first as u32);
                let offset = instances.offset + (first * INSTANCE_BYTES) as u64;
                device.write(instances.buffer, offset, bytemuck::cast_slice(&share.batcher.instances));
            }
        });
        self.merge(used, &subject.scene.catalog, list);
        if !list.runs.is_empty() {
            list.uploaded = Some([arena.push(&self.draws)?, instances]);
        }
        Ok(())
    }

    fn merge(&mut self, used: usize, catalog: &Catalog, list: &mut DrawList) {
        let batchers = self.shares[..used].iter().map(|share| &share.batcher);
        self.counts.resize(2 * catalog.groups.capacity(), 0);
        for batcher in batchers.clone() {
            list.triangles += batcher.triangles;
            for &key in &batcher.groups {
                if self.counts[key as usize] == 0 {
                    self.groups.push((0, key));
                }
                self.counts[key as usize] += batcher.draws(key).len() as u32;
            }
        }
        self.groups.iter_mut().for_each(|(rank, key)| *rank = catalog.groups[*key / 2].rank());
        self.groups.sort_unstable();
        for (_, key) in self.groups.drain(..) {
            let first = list.draws;
            list.draws += std::mem::take(&mut self.counts[key as usize]);
            list.runs.push(Run { group: key / 2, mirrored: key % 2 == 1, draws: first..list.draws });
        }

        jobs::for_each_chunk(self.draws.resize(list.draws as usize), DRAWS_A_JOB, |start, mut room| {
            let runs = &list.runs[list.runs.partition_point(|run| run.draws.end as usize <= start)..];
            let mut skipped = start - runs[0].draws.start as usize;
            for run in runs {
                for draws in batchers.clone().map(|batcher| batcher.draws(2 * run.group + u32::from(run.mirrored))) {
                    let wanted = draws.get(skipped..).unwrap_or_default();
                    skipped = skipped.saturating_sub(draws.len());
                    let (filled, rest) = room.split_at_mut(wanted.len().min(room.len()));
                    filled.copy_from_slice(&wanted[..filled.len()]);
                    room = rest;
                }
                if room.is_empty() {
                    break;
                }
            }
        });
    }

    pub fn take_forward(&mut self) -> impl Iterator<Item = Object> {
        self.shares.iter_mut().flat_map(|share| share.forward.drain(..))
    }
}

impl Share {
    fn gather(&mut self, Subject { scene, look, camera, .. }: Subject, sight: &Sight, leaves: &[SeenLeaf]) {
        let is_shadow = sight.is_shadow();
        // The maps of spot and point lights are kept while the camera moves, so they hold the finest level.
        let kept = is_shadow && !sight.lens.orthographic;
        let error_a_metre =
            if kept { 0.0 } else { look.quality.detail_error } * 2.0 * camera.lens.half.y / camera.size[1] as f32;
        self.forward.clear();
        self.batcher.begin(&scene.catalog, leaves.len() * WIDTH);
        for seen in leaves {
            let leaf = scene.objects.tree.leaf(seen.leaf());
            let (visible, common) =
                (leaf.visible(&sight.frustum, seen.is_inside()), leaf.common[usize::from(is_shadow)]);
            if common.is_plain() && leaf.mirrored == 0 {
                match visible {
                    u32::MAX => self.batcher.add(common.id(), 0, leaf.instances),
                    some => self.batcher.add(common.id(), 0, bits(some).map(|bit| leaf.instances[bit])),
                }
                continue;
            }
            for bit in bits(visible) {
                let (instance, mirrored) = (leaf.instances[bit], leaf.mirrored >> bit & 1);
                let batch = leaf.batches[bit][usize::from(is_shadow)];
                if batch.is_plain() {
                    self.batcher.add(batch.id(), mirrored, [instance]);
                } else if batch != BatchRef::NONE {
                    let (center, half) = leaf.boxes.get(bit);
                    let (distance, radius) = (depth(&sight.lens, center), half.length());
                    let allowed = error_a_metre
                        * if camera.lens.orthographic { 1.0 } else { center.distance(camera.lens.eye) - radius };
                    let id = coarsest(&scene.catalog, batch.id(), allowed / radius);
                    if !batch.is_see_through() {
                        self.batcher.add(id, mirrored, [instance]);
                    }
                    if batch.is_forward() {
                        self.forward.push(Object {
                            batch: id,
                            mirrored: mirrored != 0,
                            instance,
                            sphere: center.extend(radius),
                            order: batch.is_see_through().then_some(distance),
                        });
                    }
                }
            }
        }
    }
}

/// The coarsest level of detail whose error, as a share of the mesh's radius, is below `allowed`.
fn coarsest(catalog: &Catalog, mut batch: u32, allowed: f32) -> u32 {
    while let Some((coarser, _)) = catalog.batches[batch].coarser.filter(|&(_, error)| f32::from_bits(error) < allowed)
    {
        batch = coarser;
    }
    batch
}
