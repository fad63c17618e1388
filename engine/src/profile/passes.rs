//! The shape of a frame's render graph, which is recorded only while somebody looks.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::scope::{frame, record};
use super::stream::Event;
use super::{Frame, Kind, Name};

/// Each recorder's frames count, so this covers a few of them.
const WATCH_LASTS: u64 = 8;

static WATCHED_UNTIL: AtomicU64 = AtomicU64::new(0);

/// An image of the render graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PassImage {
    /// Tells images of one name apart, within a frame.
    pub number: u32,
    pub name: Name,
    pub format: Name,
    pub size: [u32; 2],
}

/// One command list of the render graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pass {
    pub name: Name,
    pub reads: Vec<PassImage>,
    pub writes: Vec<PassImage>,
}

/// A pass, with all the parts into which it was split.
pub(crate) struct PassCost {
    pub pass: Pass,
    /// Known once the GPU's times have arrived.
    pub gpu: Option<u64>,
    pub recording: u64,
}

/// Has the renderer describe its graph in the next few frames.
pub(crate) fn watch_passes() {
    WATCHED_UNTIL.store(frame() + WATCH_LASTS, Relaxed);
}

pub(crate) fn passes_are_watched() -> bool {
    frame() < WATCHED_UNTIL.load(Relaxed)
}

/// Records the next pass, with each image that it uses and whether it writes to it.
pub(crate) fn pass(name: Name, images: impl Iterator<Item = (PassImage, bool)>) {
    record(Event::Pass(name));
    images.for_each(|(image, written)| record(Event::PassImage { image, written }));
}

impl Frame {
    /// The render graph in order, if it was recorded.
    pub(crate) fn pass_costs(&self) -> Vec<PassCost> {
        // Both the GPU's spans and the numbers of the recording jobs follow the graph's order.
        let mut gpu = self.spans.iter().filter(|span| span.kind == Kind::Gpu).peekable();
        let mut jobs: Vec<_> = self.spans.iter().filter(|span| span.kind == Kind::Job).collect();
        jobs.sort_by_key(|job| job.id);
        let mut jobs = jobs.into_iter();
        let mut costs: Vec<PassCost> = Vec::new();
        for pass in &self.passes {
            let gpu = gpu.next_if(|span| span.name == pass.name).map(|span| span.duration());
            let job = jobs.find(|job| job.name.as_str().strip_prefix("record ") == Some(pass.name.as_str()));
            let recording = job.map_or(0, |job| job.duration());
            match costs.last_mut() {
                Some(last) if last.pass.name == pass.name && last.pass.writes == pass.writes => {
                    last.gpu = last.gpu.zip(gpu).map(|(sum, part)| sum + part);
                    last.recording += recording;
                }
                _ => costs.push(PassCost { pass: pass.clone(), gpu, recording }),
            }
        }
        costs
    }
}
