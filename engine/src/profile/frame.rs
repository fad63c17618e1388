//! What was recorded of one frame. Times are nanoseconds on the clock of [`now`](super::now).

use super::Name;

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
    /// A pass on the GPU.
    Gpu,
}

/// Where a span ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lane {
    /// The thread with this number; [`Recorder::lane_name`](super::Recorder::lane_name) names it.
    Thread(u16),
    /// The GPU's queue.
    Gpu,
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
    /// A job's or batch's number, unique within the frame; otherwise 0.
    pub id: u32,
    /// The number of the job that started this one and waited for it, or 0.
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
    /// The spans that ended in this frame, and the GPU work that it submitted.
    pub spans: Vec<Span>,
    /// The order that its jobs had to keep.
    pub dependencies: Vec<Dependency>,
    /// The last value that each counter was given.
    pub counters: Vec<(Name, f64)>,
    /// Events that were lost because a thread's ring was full.
    pub dropped: u64,
    /// What [`frame`](super::frame()) returned last in this frame.
    pub(super) token: u64,
}

impl Frame {
    /// How long it took.
    pub fn duration(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }
}
