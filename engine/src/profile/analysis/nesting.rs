//! Works out which span ran inside which, and cuts each lane into stretches that belong to one span alone.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::profile::{Frame, Kind, Span, name};

pub(crate) struct Nested {
    pub span: Span,
    /// The span around it.
    pub outer: Option<usize>,
    /// The job or batch that it is, or is part of. Outside any it is the root, but only on the frame's own thread.
    pub job: Option<usize>,
    /// Its time outside the spans that it encloses.
    pub own_time: u64,
}

/// A stretch in which `span` was the innermost on its lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slice {
    pub span: usize,
    pub start: u64,
    pub end: u64,
}

impl Slice {
    pub fn duration(self) -> u64 {
        self.end - self.start
    }
}

pub(crate) struct Nesting {
    /// By lane and start, each before those that it encloses.
    pub spans: Vec<Nested>,
    /// By lane and start. A fork has at least one, even if that is empty.
    pub slices: Vec<Slice>,
    /// A span made up to cover the whole frame on the thread that runs the loop.
    pub root: usize,
}

impl Nesting {
    pub fn new(frame: &Frame) -> Self {
        let (start, end) = (frame.start, frame.end.max(frame.start));
        let root = Span {
            name: name!("(outside any job)"),
            kind: Kind::Scope,
            lane: frame.lane,
            start,
            end,
            id: 0,
            parent: 0,
        };
        let has_jobs: FxHashSet<_> =
            frame.spans.iter().filter(|span| span.kind == Kind::Job).map(|span| span.parent).collect();
        let place = |&span: &Span| {
            // A loop's thread that is not in the pool sleeps while a worker runs its graph.
            let is_handed_over = span.kind == Kind::Fork && span.parent == 0 && has_jobs.contains(&span.id);
            let (lane, bounds) = match is_handed_over || span.lane == frame.lane {
                true => (frame.lane, (start, end)),
                false => (span.lane, (0, u64::MAX)),
            };
            let start = span.start.clamp(bounds.0, bounds.1);
            Span { lane, start, end: span.end.clamp(start, bounds.1), ..span }
        };
        // Reversed first: of two spans with the same times, the outer one was recorded last.
        let mut sorted: Vec<_> = [root].into_iter().chain(frame.spans.iter().rev().map(place)).collect();
        sorted.sort_by_key(|span| (span.lane, span.start, Reverse(span.end)));

        let root = sorted.partition_point(|span| span.lane < frame.lane);
        let mut nesting = Self { spans: Vec::with_capacity(sorted.len()), slices: Vec::new(), root };
        sorted.chunk_by(|a, b| a.lane == b.lane).for_each(|lane| nesting.add_lane(lane));
        nesting
    }

    fn add_lane(&mut self, spans: &[Span]) {
        let (mut open, mut time) = (Vec::<usize>::new(), 0);
        for &span in spans {
            while let Some(&outer) = open.last() {
                let end = self.spans[outer].span.end;
                self.advance(outer, &mut time, end.min(span.start));
                if span.start < end && span.end <= end {
                    break;
                }
                open.pop();
            }
            let (at, outer) = (self.spans.len(), open.last().copied());
            let is_job = at == self.root || matches!(span.kind, Kind::Job | Kind::Batch);
            let job = if is_job { Some(at) } else { outer.and_then(|outer| self.spans[outer].job) };
            self.spans.push(Nested { span, outer, job, own_time: 0 });
            self.slices.extend((span.kind == Kind::Fork).then_some(Slice {
                span: at,
                start: span.start,
                end: span.start,
            }));
            open.push(at);
            time = span.start;
        }
        while let Some(outer) = open.pop() {
            self.advance(outer, &mut time, self.spans[outer].span.end);
        }
    }

    /// Gives the time until `end` to `span`.
    fn advance(&mut self, span: usize, time: &mut u64, end: u64) {
        if end > *time {
            self.spans[span].own_time += end - *time;
            self.slices.push(Slice { span, start: std::mem::replace(time, end), end });
        }
    }

    pub fn span(&self, at: usize) -> &Span {
        &self.spans[at].span
    }

    /// Whether the span's own time is work, as against waiting for the device or for other threads.
    pub fn is_work(&self, at: usize) -> bool {
        !matches!(self.span(at).kind, Kind::Wait | Kind::Fork)
    }
}
