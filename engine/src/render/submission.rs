//! Begins and submits the device's frames, and hands their GPU times to the profiler when they come back.

use std::collections::VecDeque;

use super::graph::Graph;
use super::pipelines::Pipelines;
use crate::gpu::{Device, FRAMES_IN_FLIGHT, Result};
use crate::profile::{self, Name, name};

#[derive(Default)]
pub(super) struct Submissions {
    /// For each frame in flight, oldest first: the profiler's frame, and the name of each list.
    in_flight: VecDeque<(u64, Vec<Name>)>,
    spare: Vec<Name>,
    times: Vec<[u64; 2]>,
}

impl Submissions {
    pub fn begin(&mut self, device: &dyn Device) -> Result<()> {
        let waiting = profile::wait(name!("wait for the GPU"));
        device.begin_frame(&mut self.times)?;
        drop(waiting);
        if self.in_flight.len() == FRAMES_IN_FLIGHT
            && let Some((frame, names)) = self.in_flight.pop_front()
        {
            // Another renderer may share the device, and the times are then those of its frame.
            for (&name, &[start, end]) in names.iter().zip(&self.times).filter(|_| names.len() == self.times.len()) {
                profile::gpu_span(frame, name, start, end);
            }
            self.spare = names;
        }
        Ok(())
    }

    /// Records and submits a resolved graph, and gives its number of lists.
    pub fn submit(&mut self, device: &dyn Device, graph: &mut Graph, pipelines: &Pipelines) -> Result<usize> {
        let lists = graph.record(device, pipelines)?;
        let mut names = std::mem::take(&mut self.spare);
        names.clear();
        names.extend(graph.lists());
        self.in_flight.push_back((profile::frame(), names));
        let _scope = profile::scope(name!("submit"));
        device.submit(lists)?;
        Ok(lists)
    }

    /// Runs empty frames until the times of all real ones have come back, and waits for the device.
    pub fn drain(&mut self, device: &dyn Device) -> Result<()> {
        while self.in_flight.iter().any(|(_, names)| !names.is_empty()) {
            self.begin(device)?;
            self.in_flight.push_back((0, Vec::new()));
            device.submit(0)?;
        }
        device.wait_idle()
    }
}
