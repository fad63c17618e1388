//! The descriptor allocator and cache of one command list in one frame slot.
//!
//! Sets are found again by their contents, so a steady frame writes none. Handles are generational,
//! which keeps a set that names a destroyed resource from ever matching. No set is freed alone: when
//! most of them have gone unused, the pools are reset whole.

use std::sync::Arc;

use ash::vk;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::context::Context;
use super::convert::{self, failed};
use super::memory::Resources;
use super::pipelines::SetLayout;
use super::reflect::BINDINGS;
use crate::gpu::{Access, Binding, Error, Result};

const KINDS: [vk::DescriptorType; 3] = [
    vk::DescriptorType::UNIFORM_BUFFER,
    vk::DescriptorType::STORAGE_BUFFER,
    vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
];

/// A number of sets, then of descriptors of each of [`KINDS`].
type Counts = [u32; 4];

/// Pools are counted and never run dry, since drivers differ in how they report that.
struct Pool {
    raw: vk::DescriptorPool,
    capacity: Counts,
    left: Counts,
}

/// The size of the pool that follows `earlier` ones: doubling, up to 1,024 sets.
fn capacity(earlier: usize) -> Counts {
    let sets = 8 << earlier.min(7);
    [sets, sets.max(BINDINGS as u32), (2 * sets).max(BINDINGS as u32), 8 * sets]
}

/// Takes `need` from `left`, if there is enough of everything.
fn take(left: &mut Counts, need: Counts) -> bool {
    let fits = left.iter().zip(need).all(|(&left, need)| left >= need);
    if fits {
        *left = std::array::from_fn(|index| left[index] - need[index]);
    }
    fits
}

pub(super) struct Descriptors {
    pools: Vec<Pool>,
    cache: FxHashMap<vk::DescriptorSetLayout, FxHashMap<Box<[Binding]>, vk::DescriptorSet>>,
    sets: usize,
    requests: usize,
    context: Arc<Context>,
}

impl Descriptors {
    pub fn new(context: &Arc<Context>) -> Self {
        Self { pools: Vec::new(), cache: FxHashMap::default(), sets: 0, requests: 0, context: context.clone() }
    }

    pub fn sets(&self) -> usize {
        self.sets
    }

    /// Starts a recording. The last one that used these sets has finished on the device.
    pub fn begin(&mut self) -> Result<()> {
        if self.sets > 16 + 4 * std::mem::take(&mut self.requests) {
            self.cache.clear();
            self.sets = 0;
            for pool in &mut self.pools {
                // SAFETY: no pending command buffer uses these sets, and the cache has forgotten them.
                unsafe { self.context.device.reset_descriptor_pool(pool.raw, vk::DescriptorPoolResetFlags::empty()) }
                    .map_err(failed("resetting descriptors"))?;
                pool.left = pool.capacity;
            }
        }
        Ok(())
    }

    pub fn get(
        &mut self,
        layout: &SetLayout,
        bindings: &[Binding],
        resources: &Resources,
    ) -> Result<vk::DescriptorSet> {
        self.requests += 1;
        if let Some(&set) = self.cache.get(&layout.raw).and_then(|sets| sets.get(bindings)) {
            return Ok(set);
        }
        let set = self.allocate(layout)?;
        self.write(set, layout, bindings, resources)?;
        self.cache.entry(layout.raw).or_default().insert(bindings.into(), set);
        Ok(set)
    }

    fn allocate(&mut self, layout: &SetLayout) -> Result<vk::DescriptorSet> {
        let [a, b, c] = KINDS.map(|kind| layout.shape.iter().filter(|&&it| it == Some(kind)).count() as u32);
        let pool = loop {
            if let Some(pool) =
                self.pools.iter_mut().find_map(|pool| take(&mut pool.left, [1, a, b, c]).then_some(pool.raw))
            {
                break pool;
            }
            let capacity = capacity(self.pools.len());
            let sizes =
                [0, 1, 2].map(|at| vk::DescriptorPoolSize { ty: KINDS[at], descriptor_count: capacity[at + 1] });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(capacity[0]).pool_sizes(&sizes);
            // SAFETY: the description points only at the sizes above.
            let raw = unsafe { self.context.device.create_descriptor_pool(&info, None) };
            self.pools.push(Pool { raw: raw.map_err(failed("making a descriptor pool"))?, capacity, left: capacity });
        };
        self.sets += 1;
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(pool)
            .set_layouts(std::slice::from_ref(&layout.raw));
        // SAFETY: the pool is ours alone, and has room.
        Ok(unsafe { self.context.device.allocate_descriptor_sets(&info) }.map_err(failed("allocating descriptors"))?[0])
    }

    fn write(
        &self,
        set: vk::DescriptorSet,
        layout: &SetLayout,
        bindings: &[Binding],
        resources: &Resources,
    ) -> Result<()> {
        let mut buffers = [[vk::DescriptorBufferInfo::default()]; BINDINGS];
        let mut images = [[vk::DescriptorImageInfo::default()]; BINDINGS];
        let mut writes = SmallVec::<[_; BINDINGS]>::new();
        for (index, ((kind, buffer), image)) in layout.shape.iter().zip(&mut buffers).zip(&mut images).enumerate() {
            let Some(kind) = *kind else { continue };
            let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(index as u32).descriptor_type(kind);
            writes.push(match (bindings.get(index), kind == vk::DescriptorType::COMBINED_IMAGE_SAMPLER) {
                (Some(&Binding::Buffer(slice)), false) => {
                    buffer[0] = buffer[0].buffer(resources.buffer(slice.buffer)).offset(slice.offset).range(slice.size);
                    write.buffer_info(buffer)
                }
                (Some(&Binding::Texture(texture, sampler)), true) => {
                    let (image_view, format) = resources.view(texture, None)?;
                    let image_layout = convert::layout(Access::Read, format);
                    image[0] =
                        vk::DescriptorImageInfo { sampler: resources.sampler(sampler)?, image_view, image_layout };
                    write.image_info(image)
                }
                (given, _) => {
                    return Err(Error::Failed(format!("binding {index} must be a {kind:?}, but is {given:?}")));
                }
            });
        }
        // SAFETY: the set is new, and each write matches its layout and names live resources.
        unsafe { self.context.device.update_descriptor_sets(&writes, &[]) };
        Ok(())
    }
}

impl Drop for Descriptors {
    fn drop(&mut self) {
        for pool in &self.pools {
            // SAFETY: the device is idle by the time that its parts drop.
            unsafe { self.context.device.destroy_descriptor_pool(pool.raw, None) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pool_gives_out_no_more_than_it_holds() {
        let mut left = capacity(0);
        assert_eq!((0..100).take_while(|_| take(&mut left, [1, 0, 0, 1])).count(), 8);
        let mut left = capacity(0);
        assert_eq!((0..100).take_while(|_| take(&mut left, [1, 0, 0, 20])).count(), 3);
        assert_eq!(left, [5, 20, 20, 4]);
    }

    #[test]
    fn the_largest_set_fits_a_new_pool() {
        let most = BINDINGS as u32;
        assert!(take(&mut capacity(0), [1, most, most, most]));
    }
}
