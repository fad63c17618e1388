//! Arranges one frame's spans in lanes and rows.

use std::cmp::Reverse;
use std::ops::Range;

use crate::profile::{Frame, Kind, Lane, Recorder, Span};

pub(super) struct Bar {
    pub span: Span,
    /// How many spans enclose it.
    pub row: usize,
    /// Its time outside the spans that it encloses.
    pub own_time: u64,
}

pub(super) struct Track {
    pub lane: Lane,
    pub name: &'static str,
    /// By start, each before those that it encloses.
    pub bars: Vec<Bar>,
    pub rows: usize,
    /// Time in which it neither waited nor stood idle.
    pub busy: u64,
}

pub(super) struct Sheet {
    pub frame: Frame,
    pub tracks: Vec<Track>,
    /// Nanoseconds from the frame's start to the end of its last span.
    pub extent: f64,
}

impl Sheet {
    pub fn new(frame: &Frame, recorder: &Recorder) -> Self {
        // Reversed first: of two spans with the same times, the outer one was recorded last.
        let mut spans: Vec<_> = frame.spans.iter().rev().copied().collect();
        spans.sort_by_key(|span| (span.lane, span.start, Reverse(span.end)));
        let by_lane = spans.chunk_by(|a, b| a.lane == b.lane);
        let mut tracks: Vec<_> = by_lane.map(|spans| Track::new(spans, frame.start, recorder)).collect();
        // Shorter names first puts "main" above the workers, and "worker 2" above "worker 10".
        tracks.sort_by_key(|track| (track.lane == Lane::Gpu, track.name.len(), track.name));
        let end = spans.iter().map(|span| span.end).fold(frame.end, u64::max);
        Self { frame: frame.clone(), tracks, extent: end.saturating_sub(frame.start).max(1) as f64 }
    }

    /// Nanoseconds after the frame's start; negative for work that began in an earlier frame.
    pub fn offset(&self, time: u64) -> f64 {
        time as f64 - self.frame.start as f64
    }

    /// From the first work on any thread to the last, leaving out waits and the spans that enclose one.
    pub fn work(&self) -> Range<u64> {
        let spans = || self.frame.spans.iter();
        let waits: Vec<_> = spans().filter(|span| span.kind == Kind::Wait).collect();
        let encloses =
            |span: &Span, wait: &Span| span.lane == wait.lane && span.start <= wait.start && wait.end <= span.end;
        let work = spans().filter(|span| span.lane != Lane::Gpu && !waits.iter().any(|wait| encloses(span, wait)));
        let times = work.map(|span| span.start.max(self.frame.start)..span.end);
        times.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(self.frame.start..self.frame.end)
    }

    /// The jobs that `job` could not start without.
    pub fn prerequisites(&self, job: &Span) -> impl Iterator<Item = &Span> {
        let edges = self.frame.dependencies.iter().filter(|edge| edge.after == job.id);
        edges.filter_map(|edge| self.frame.spans.iter().find(|span| span.id == edge.before))
    }
}

impl Track {
    fn new(spans: &[Span], frame_start: u64, recorder: &Recorder) -> Self {
        let mut bars: Vec<Bar> = Vec::with_capacity(spans.len());
        let mut open: Vec<usize> = Vec::new();
        let (mut covered, mut covered_until) = (0, frame_start);
        for &span in spans {
            while open.pop_if(|&mut at| bars[at].span.end <= span.start).is_some() {}
            if let Some(outer) = open.last().map(|&at| &mut bars[at]).filter(|outer| outer.span.end >= span.end) {
                outer.own_time = outer.own_time.saturating_sub(span.duration());
            }
            covered += span.end.saturating_sub(span.start.max(covered_until));
            covered_until = covered_until.max(span.end);
            bars.push(Bar { span, row: open.len(), own_time: span.duration() });
            open.push(bars.len() - 1);
        }
        let waited: u64 = bars.iter().filter(|bar| bar.span.kind == Kind::Wait).map(|bar| bar.own_time).sum();
        let rows = bars.iter().map(|bar| bar.row + 1).max().unwrap_or(1);
        let lane = spans[0].lane;
        Self { lane, name: recorder.lane_name(lane), bars, rows, busy: covered.saturating_sub(waited) }
    }
}
