//! What recorded frames mean: their critical paths, what bounds them, and where their time goes.

#[cfg(test)]
pub(crate) mod made_up;
mod nesting;
mod report;
mod table;
#[cfg(test)]
mod tests;
mod verdict;
mod work;

use nesting::{Nesting, Slice};
pub(crate) use table::{Row, Table};
pub(crate) use verdict::{Bound, Verdict};
use work::Work;

use super::Frame;

/// The jobs of one frame as a graph.
pub struct Analysis {
    pub(crate) nesting: Nesting,
    pub(crate) critical_path: Vec<Slice>,
    work: Work,
}

impl Analysis {
    /// Rebuilds the graph from what was recorded, on however many threads.
    pub fn new(frame: &Frame) -> Self {
        let nesting = Nesting::new(frame);
        let work = Work::new(&nesting, &frame.dependencies);
        Self { critical_path: work.critical_path(), nesting, work }
    }

    /// The nanoseconds of the longest chain of work, which is the least that the frame takes on any number of cores.
    pub fn critical_time(&self) -> u64 {
        self.critical_path.iter().map(|slice| slice.duration()).sum()
    }

    /// The nanoseconds that the frame's work would take on `cores` cores, without its waits for the GPU and the display.
    pub fn predict(&self, cores: usize) -> u64 {
        self.work.schedule(cores, |_| false)
    }
}
