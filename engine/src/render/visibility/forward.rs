//! The objects that the forward pass lights, each with a list of the lights that reach it.

use glam::Vec4;

use super::batcher::{draw, triangles};
use super::lights::Lights;
use super::{DrawList, Run, Subject};
use crate::gpu::{IndexedDraw, Result, Slice};
use crate::render::memory::Arena;
use crate::render::scene::style::bit;

pub(super) struct Object {
    pub batch: u32,
    pub mirrored: bool,
    pub instance: [u32; 2],
    pub sphere: Vec4,
    /// The distance of a see-through object.
    pub order: Option<f32>,
}

#[derive(Default)]
pub(crate) struct Forward {
    pub list: DrawList,
    /// The runs before this one are opaque. The rest are see-through, back to front.
    pub first_see_through: usize,
    /// Whether any of them shows the scene behind it, bent.
    pub refracts: bool,
    /// The light lists, and where each instance's starts.
    pub uploaded: Option<[Slice; 2]>,
    objects: Vec<Object>,
    draws: Vec<IndexedDraw>,
    instances: Vec<[u32; 2]>,
    lists: Vec<u32>,
    starts: Vec<u32>,
}

impl Forward {
    pub(super) fn clear(&mut self) {
        (self.first_see_through, self.refracts, self.uploaded) = (0, false, None);
        self.list.clear();
        self.draws.clear();
        self.instances.clear();
        self.lists.clear();
        self.starts.clear();
    }

    pub(super) fn finish(
        &mut self,
        objects: impl Iterator<Item = Object>,
        subject: Subject,
        lights: &Lights,
        arena: &mut Arena,
    ) -> Result<()> {
        self.objects.extend(objects);
        if self.objects.is_empty() {
            return Ok(());
        }
        let (catalog, gain, list) = (&subject.scene.catalog, subject.look.gain(), &mut self.list);
        let state = |it: &Object| (catalog.batches[it.batch].group, it.mirrored, it.batch, it.instance);
        let distance = |it: &Object| it.order.unwrap_or(f32::INFINITY);
        self.objects.sort_unstable_by(|a, b| distance(b).total_cmp(&distance(a)).then_with(|| state(a).cmp(&state(b))));

        let mut last_batch = None;
        for (index, object) in (0..).zip(self.objects.drain(..)) {
            let start = self.lists.len();
            let reaches = |&&(_, light): &&(_, u32)| {
                subject.lights[light as usize].touches_sphere(object.sphere.truncate(), object.sphere.w, gain)
            };
            self.lists.push(0);
            self.lists
                .extend((0..).zip(&lights.order).filter(|(_, light)| reaches(light)).map(|(place, _): (u32, _)| place));
            self.lists[start] = (self.lists.len() - start - 1) as u32;
            self.starts.push(start as u32);
            self.instances.push(object.instance);

            let batch = &catalog.batches[object.batch];
            let variant = catalog.groups[batch.group].key.variant;
            self.refracts |= variant & bit::TRANSMITS != 0;
            // A two-sided, see-through object draws its back and then its front, so it shares a run with no other.
            let alone = object.order.is_some() && variant & bit::DOUBLE_SIDED != 0;
            if alone || list.runs.last().is_none_or(|run| (run.group, run.mirrored) != (batch.group, object.mirrored)) {
                let next = self.draws.len() as u32;
                list.runs.push(Run { group: batch.group, mirrored: object.mirrored, draws: next..next });
                self.first_see_through += usize::from(object.order.is_none());
                last_batch = None;
            }
            match (self.draws.last_mut(), list.runs.last_mut()) {
                (Some(last), _) if last_batch == Some(object.batch) => last.instances += 1,
                (_, run) => {
                    run.into_iter().for_each(|run| run.draws.end += 1);
                    self.draws.push(draw(batch, index, 1));
                }
            }
            last_batch = Some(object.batch);
        }
        self.uploaded = Some([arena.push_block(&self.lists)?, arena.push(&self.starts)?]);
        (list.draws, list.triangles) = (self.draws.len() as u32, triangles(&self.draws));
        list.uploaded = Some([arena.push(&self.draws)?, arena.push(&self.instances)?]);
        Ok(())
    }
}
