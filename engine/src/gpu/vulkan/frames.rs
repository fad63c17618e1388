//! Frames in flight: their command lists, timestamps, submission and deferred destruction.

use std::collections::VecDeque;
use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering};

use ash::vk;
use parking_lot::Mutex;

use super::context::Context;
use super::convert::failed;
use super::descriptors::Descriptors;
use crate::gpu::clock::Clock;
use crate::gpu::{Error, FRAMES_IN_FLIGHT, MAX_LISTS, Resource, Result};
use crate::profile;

/// The pools of one command list in one frame slot.
struct List {
    pool: vk::CommandPool,
    buffer: vk::CommandBuffer,
    descriptors: Descriptors,
    /// The frame that it was last recorded whole for.
    frame: u64,
    uses_window: bool,
}

struct Slot {
    lists: Box<[Mutex<Option<Box<List>>>]>,
    queries: vk::QueryPool,
    /// How many lists the slot's last frame had, and when it was submitted.
    submitted: Mutex<(usize, u64)>,
}

pub(super) struct Frames {
    slots: Vec<Slot>,
    /// The frame being recorded, from 1. The timeline semaphore reaches a frame's number when it has finished.
    current: AtomicU64,
    timeline: vk::Semaphore,
    retired: Mutex<VecDeque<(u64, Resource)>>,
    clock: Option<Mutex<Clock>>,
    batch: Mutex<Vec<vk::CommandBufferSubmitInfo<'static>>>,
    descriptor_sets: AtomicI64,
    context: Arc<Context>,
}

impl Frames {
    pub fn new(context: &Arc<Context>) -> Result<Self> {
        let (device, adapter) = (&context.device, &context.adapter);
        let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        // SAFETY: the device was opened with timeline semaphores.
        let timeline =
            unsafe { device.create_semaphore(&vk::SemaphoreCreateInfo::default().push_next(&mut kind), None) };
        let bits = adapter.families[context.families.graphics as usize].timestamp_bits;
        let mut frames = Self {
            slots: Vec::new(),
            current: AtomicU64::new(1),
            timeline: timeline.map_err(failed("making a semaphore"))?,
            retired: Mutex::default(),
            clock: Clock::new(bits, adapter.properties.limits.timestamp_period).map(Mutex::new),
            batch: Mutex::default(),
            descriptor_sets: AtomicI64::new(0),
            context: context.clone(),
        };
        for _ in 0..FRAMES_IN_FLIGHT {
            let info = vk::QueryPoolCreateInfo::default()
                .query_type(vk::QueryType::TIMESTAMP)
                .query_count(2 * MAX_LISTS as u32);
            // SAFETY: the pool is new, and the device was opened with host query reset.
            let queries = unsafe {
                let queries = device.create_query_pool(&info, None).map_err(failed("making a query pool"))?;
                device.reset_query_pool(queries, 0, info.query_count);
                queries
            };
            let lists = (0..MAX_LISTS).map(|_| Mutex::default()).collect();
            frames.slots.push(Slot { lists, queries, submitted: Mutex::default() });
        }
        Ok(frames)
    }

    fn current(&self) -> u64 {
        self.current.load(Ordering::Acquire)
    }

    pub fn slot(&self) -> usize {
        self.current() as usize % FRAMES_IN_FLIGHT
    }

    pub fn descriptor_sets(&self) -> u64 {
        self.descriptor_sets.load(Ordering::Relaxed) as u64
    }

    pub fn retire(&self, resource: Resource) {
        self.retired.lock().push_back((self.current(), resource));
    }

    pub fn begin(&self, times: &mut Vec<[u64; 2]>, destroy: impl Fn(Resource)) -> Result<()> {
        let device = &self.context.device;
        let finished = [self.current().saturating_sub(FRAMES_IN_FLIGHT as u64)];
        let wait = vk::SemaphoreWaitInfo::default().semaphores(std::slice::from_ref(&self.timeline)).values(&finished);
        // SAFETY: that frame has been submitted, so the wait ends.
        unsafe { device.wait_semaphores(&wait, u64::MAX) }.map_err(failed("waiting for a frame"))?;

        let mut retired = self.retired.lock();
        while let Some((_, resource)) = retired.pop_front_if(|(frame, _)| *frame <= finished[0]) {
            destroy(resource);
        }

        times.clear();
        let slot = &self.slots[self.slot()];
        let (lists, submitted) = std::mem::take(&mut *slot.submitted.lock());
        if let Some(clock) = self.clock.as_ref().filter(|_| lists > 0) {
            times.resize(lists, [0; 2]);
            // SAFETY: the frame that wrote these queries has finished, and `times` has room for them all.
            let read = unsafe {
                let read = device.get_query_pool_results(
                    slot.queries,
                    0,
                    times.as_flattened_mut(),
                    vk::QueryResultFlags::TYPE_64,
                );
                device.reset_query_pool(slot.queries, 0, 2 * lists as u32);
                read
            };
            match read {
                Ok(()) => clock.lock().convert(times, submitted, profile::now()),
                Err(_) => times.clear(),
            }
        }
        Ok(())
    }

    fn new_list(&self) -> Result<Box<List>> {
        let (device, failed) = (&self.context.device, failed("making a command list"));
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(self.context.families.graphics);
        // SAFETY: the pool is new and unshared.
        unsafe {
            let pool = device.create_command_pool(&info, None).map_err(&failed)?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let buffers =
                device.allocate_command_buffers(&info).inspect_err(|_| device.destroy_command_pool(pool, None));
            Ok(Box::new(List {
                pool,
                buffer: buffers.map_err(failed)?[0],
                descriptors: Descriptors::new(&self.context),
                frame: 0,
                uses_window: false,
            }))
        }
    }

    /// `commands` returns whether it has used the window's image.
    pub fn record(
        &self,
        index: usize,
        name: &str,
        commands: impl FnOnce(vk::CommandBuffer, &mut Descriptors) -> Result<bool>,
    ) -> Result<()> {
        let (device, slot) = (&self.context.device, &self.slots[self.slot()]);
        let too_many = || Error::Limit(format!("a frame has more than {MAX_LISTS} passes"));
        let mut list = slot.lists.get(index).ok_or_else(too_many)?.lock();
        let list = match &mut *list {
            Some(list) => list,
            empty => empty.insert(self.new_list()?),
        };
        let (buffer, sets_before) = (list.buffer, list.descriptors.sets());
        list.frame = 0;
        list.descriptors.begin()?;

        let mut label = [0; 64];
        let length = name.floor_char_boundary(label.len() - 1);
        label[..length].copy_from_slice(&name.as_bytes()[..length]);
        let label =
            vk::DebugUtilsLabelEXT::default().label_name(CStr::from_bytes_until_nul(&label).unwrap_or_default());
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the list is locked, and `begin` waited for the last frame that used it and reset its queries.
        unsafe {
            let timestamp = |stage, query: usize| {
                if self.clock.is_some() {
                    device.cmd_write_timestamp2(buffer, stage, slot.queries, query as u32);
                }
            };
            device.reset_command_pool(list.pool, vk::CommandPoolResetFlags::empty()).map_err(failed(name))?;
            device.begin_command_buffer(buffer, &begin).map_err(failed(name))?;
            self.context.debug.iter().for_each(|debug| debug.cmd_begin_debug_utils_label(buffer, &label));
            // Both stamps wait for earlier work, so that passes do not overlap on the timeline.
            timestamp(vk::PipelineStageFlags2::ALL_COMMANDS, 2 * index);
            let recorded = commands(buffer, &mut list.descriptors);
            self.descriptor_sets.fetch_add(list.descriptors.sets() as i64 - sets_before as i64, Ordering::Relaxed);
            list.uses_window = recorded?;
            timestamp(vk::PipelineStageFlags2::ALL_COMMANDS, 2 * index + 1);
            self.context.debug.iter().for_each(|debug| debug.cmd_end_debug_utils_label(buffer));
            device.end_command_buffer(buffer).map_err(failed(name))?;
        }
        list.frame = self.current();
        Ok(())
    }

    /// Submits the frame. `window` holds the semaphores that its image is acquired and presented with.
    pub fn submit(&self, lists: usize, window: Option<[vk::Semaphore; 2]>) -> Result<()> {
        let (frame, slot) = (self.current(), &self.slots[self.slot()]);
        let mut batch = self.batch.lock();
        batch.clear();
        // The lists before the first that uses the window's image need not wait for it.
        let mut early = lists;
        for index in 0..lists {
            let list = slot.lists.get(index).map(Mutex::lock);
            let list = list.as_ref().and_then(|list| list.as_ref()).filter(|list| list.frame == frame);
            let list = list.ok_or_else(|| Error::Failed(format!("list {index} was submitted, but not recorded")))?;
            batch.push(vk::CommandBufferSubmitInfo::default().command_buffer(list.buffer));
            if list.uses_window {
                early = early.min(index);
            }
        }
        let (early, late) = batch.split_at(if window.is_some() { early } else { 0 });
        let at = |semaphore, stage| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stage);
        let [acquired, drawn] = window.unwrap_or_default();
        let waits = [at(acquired, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT)];
        let all = vk::PipelineStageFlags2::ALL_COMMANDS;
        let signals = [at(self.timeline, all).value(frame), at(drawn, all)];
        let extra = usize::from(window.is_some());
        let info = vk::SubmitInfo2::default()
            .wait_semaphore_infos(&waits[..extra])
            .command_buffer_infos(late)
            .signal_semaphore_infos(&signals[..=extra]);
        let infos = [vk::SubmitInfo2::default().command_buffer_infos(early), info];
        let (queues, now) = (self.context.queues.lock(), profile::now());
        // SAFETY: the queue is locked, and each list was recorded whole for this frame.
        unsafe {
            self.context.device.queue_submit2(queues[0], &infos[usize::from(early.is_empty())..], vk::Fence::null())
        }
        .map_err(failed("submitting a frame"))?;
        *slot.submitted.lock() = (lists, now);
        self.current.store(frame + 1, Ordering::Release);
        Ok(())
    }
}

impl Drop for Frames {
    fn drop(&mut self) {
        let device = &self.context.device;
        // SAFETY: the device is idle by the time that its parts drop.
        unsafe {
            for slot in &mut self.slots {
                for list in slot.lists.iter_mut().filter_map(|list| list.get_mut().take()) {
                    device.destroy_command_pool(list.pool, None);
                }
                device.destroy_query_pool(slot.queries, None);
            }
            device.destroy_semaphore(self.timeline, None);
        }
    }
}
