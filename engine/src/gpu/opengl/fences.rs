//! The frames that the GPU is working on: when each one finishes, and how long its lists took.

use std::collections::VecDeque;
use std::time::Duration;

use glow::HasContext;

use super::api::Gl;
use super::frames::{Frames, slot};
use super::thread::Submitted;
use crate::gpu::clock::Clock;
use crate::gpu::{FRAMES_IN_FLIGHT, Result};
use crate::profile;

pub(super) struct Fences {
    /// Oldest first.
    pending: VecDeque<(Submitted, glow::Fence)>,
    /// For each slot, a timestamp before each list and one after the last.
    queries: [Vec<glow::Query>; FRAMES_IN_FLIGHT],
    times: Vec<[u64; 2]>,
    /// `None` if the driver has no timestamps.
    clock: Option<Clock>,
}

impl Fences {
    pub fn new(gl: &Gl) -> Self {
        let mut bits = 0;
        // SAFETY: the query gives one number.
        unsafe { (gl.more.get_query)(glow::TIMESTAMP, glow::QUERY_COUNTER_BITS, &mut bits) };
        Self {
            pending: VecDeque::new(),
            queries: Default::default(),
            times: Vec::new(),
            clock: Clock::new(bits as u32, 1.0),
        }
    }

    /// Takes a frame's timestamp number `index`. They are taken in order.
    pub fn stamp(&mut self, gl: &Gl, frame: u64, index: usize) -> Result<()> {
        let queries = &mut self.queries[slot(frame)];
        if self.clock.is_some() {
            // SAFETY: the slot's last frame has finished, and its times have been read.
            unsafe {
                if index == queries.len() {
                    queries.push(gl.create_query().map_err(|cause| gl.refusal("a timestamp", cause))?);
                }
                gl.query_counter(queries[index], glow::TIMESTAMP);
            }
        }
        Ok(())
    }

    /// Marks the end of a frame's commands, and sends them off.
    pub fn add(&mut self, gl: &Gl, frame: Submitted) -> Result<()> {
        // SAFETY: these take no object.
        let fence = unsafe { gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).inspect(|_| gl.flush()) };
        self.pending.push_back((frame, fence.map_err(|cause| gl.refusal("a fence", cause))?));
        Ok(())
    }

    /// How many frames are not known to have finished.
    pub fn pending(&self) -> usize {
        self.pending.len()
    }

    /// Waits so long for the oldest frame, and tells `frames` if it has finished.
    pub fn wait(&mut self, gl: &Gl, frames: &Frames, patience: Duration) -> Result<()> {
        let Some(&(Submitted { frame, lists, time, .. }, fence)) = self.pending.front() else { return Ok(()) };
        // SAFETY: the fence is alive until it leaves the queue.
        unsafe {
            match gl.client_wait_sync(fence, 0, patience.as_nanos() as i32) {
                glow::TIMEOUT_EXPIRED => return Ok(()),
                glow::WAIT_FAILED => return Err(gl.refusal("a frame", "waiting for it failed".into())),
                _ => gl.delete_sync(fence),
            }
        }
        self.pending.pop_front();
        // A reset signals every fence, and the frame's results are then worthless.
        gl.check("drawing a frame")?;
        if let Some(clock) = self.clock.as_mut().filter(|_| lists > 0) {
            let queries = &self.queries[slot(frame)][..=lists];
            // SAFETY: the frame that wrote these queries has finished.
            let read = |query| unsafe { gl.get_query_parameter_u64(query, glow::QUERY_RESULT) };
            let mut end = read(queries[0]);
            for &query in &queries[1..] {
                // A driver that draws in tiles may stamp an empty list earlier than the one before it.
                let start = end;
                end = read(query).max(start);
                self.times.push([start, end]);
            }
            clock.convert(&mut self.times, time, profile::now());
        }
        frames.advance(|progress| {
            progress.finished = frame;
            progress.times[slot(frame)].clear();
            progress.times[slot(frame)].append(&mut self.times);
        });
        Ok(())
    }
}
