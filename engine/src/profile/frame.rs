//! What was recorded of one frame. Times are nanoseconds on the clock of [`now`](super::now).

use super::{Name, Pass};

/// What a span stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A job of a graph, or one that another job fanned out.
    Job,
    /// A share of a parallel loop, named after the job that it serves.
    Batch,
    /// A part of a job's work.
    Scope,
    /// Time in which the thread waited, for the GPU or the display.
    Wait,
    /// Time in a script.
    Lua,
    /// From handing out jobs or batches until all have ended. Its thread runs some of them, or others, or is idle.
    Fork,
    /// A pass on the GPU.
    Gpu,
}

/// Where a span ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Lane {
    /// The thread with this number; [`Capture::lane_name`](super::Capture::lane_name) names it.
    Thread(u16),
    /// The GPU's queue.
    Gpu,
}

impl Default for Lane {
    fn default() -> Self {
        Self::Thread(0)
    }
}

/// A named stretch of time. Spans on one thread nest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// What ran.
    pub name: Name,
    /// What sort of thing it was.
    pub kind: Kind,
    /// Where it ran.
    pub lane: Lane,
    /// When it began.
    pub start: u64,
    /// When it ended.
    pub end: u64,
    /// The number of a job, batch or fork, unique within the frame; otherwise 0.
    pub id: u32,
    /// The number of the fork that a job or batch came from, or of the job that a fork is in; otherwise 0.
    pub parent: u32,
}

impl Span {
    /// How long it took.
    pub fn duration(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }
}

/// One job could not start until another had ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency {
    /// The [`Span::id`] of the earlier job.
    pub before: u32,
    /// The [`Span::id`] of the later job.
    pub after: u32,
}

/// The events of one frame.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Frame {
    /// Counts the recorder's frames from 0.
    pub number: u64,
    /// When it began.
    pub start: u64,
    /// When it ended. Its GPU spans may lie later.
    pub end: u64,
    /// The thread that ran the loop.
    pub lane: Lane,
    /// The spans that ended in this frame, and the GPU work that it submitted.
    pub spans: Vec<Span>,
    /// The order that its jobs had to keep.
    pub dependencies: Vec<Dependency>,
    /// The last value that each counter was given.
    pub counters: Vec<(Name, f64)>,
    /// Events that were lost because a thread's ring was full.
    pub dropped: u64,
    /// The render graph, if it was being watched.
    pub(crate) passes: Vec<Pass>,
    /// What [`frame`](super::frame()) returned last in this frame.
    pub(super) token: u64,
}

impl Frame {
    /// The value of a counter, if it was set in this frame.
    pub fn counter(&self, name: Name) -> Option<f64> {
        self.counters.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    pub(super) fn clear(&mut self) {
        self.spans.clear();
        self.dependencies.clear();
        self.counters.clear();
        self.passes.clear();
        self.dropped = 0;
    }

    pub(super) fn make_room_for(&mut self, other: &Self) {
        fn grow<T>(list: &mut Vec<T>, like: &[T]) {
            list.reserve(like.len().saturating_sub(list.len()));
        }
        grow(&mut self.spans, &other.spans);
        grow(&mut self.dependencies, &other.dependencies);
        grow(&mut self.counters, &other.counters);
    }

    /// How long it took.
    pub fn duration(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }
}
