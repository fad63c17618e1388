//! One frame, analysed and arranged in lanes and rows.

use std::cell::OnceCell;
use std::ops::Range;

use crate::profile::{Analysis, Capture, Frame, Kind, Lane, PassCost, Span, Table, Verdict};

pub(super) struct Track {
    pub lane: Lane,
    pub name: &'static str,
    /// By start, each before those that it encloses.
    pub spans: Vec<usize>,
    pub rows: usize,
}

/// Spans are known by their place in the analysis.
pub(super) struct Sheet {
    pub frame: Frame,
    pub analysis: Analysis,
    pub verdict: Verdict,
    pub passes: Vec<PassCost>,
    pub tracks: Vec<Track>,
    /// By span: how many drawn spans enclose it.
    pub rows: Vec<usize>,
    /// Nanoseconds from the frame's start to the end of its last span.
    pub extent: f64,
    table: OnceCell<Table>,
}

impl Sheet {
    pub fn new(frame: &Frame, capture: &Capture) -> Self {
        let analysis = Analysis::new(frame);
        let end = frame.spans.iter().map(|span| span.end).fold(frame.end, u64::max);
        let mut sheet = Self {
            frame: frame.clone(),
            verdict: Verdict::new(frame, &analysis),
            analysis,
            passes: frame.pass_costs(),
            tracks: Vec::new(),
            rows: Vec::new(),
            extent: end.saturating_sub(frame.start).max(1) as f64,
            table: OnceCell::new(),
        };
        for at in 0..sheet.analysis.nesting.spans.len() {
            let (outer, lane) = (sheet.analysis.nesting.spans[at].outer, sheet.span(at).lane);
            let row = outer.map_or(0, |outer| sheet.rows[outer] + usize::from(sheet.is_drawn(outer)));
            sheet.rows.push(row);
            if sheet.tracks.last().is_none_or(|track| track.lane != lane) {
                sheet.tracks.push(Track { lane, name: capture.lane_name(lane), spans: Vec::new(), rows: 1 });
            }
            if sheet.is_drawn(at)
                && let Some(track) = sheet.tracks.last_mut()
            {
                track.spans.push(at);
                track.rows = track.rows.max(row + 1);
            }
        }
        // Shorter names first puts "main" above the workers, and "worker 2" above "worker 10".
        sheet.tracks.sort_by_key(|track| (track.lane == Lane::Gpu, track.name.len(), track.name));
        sheet
    }

    pub fn span(&self, at: usize) -> &Span {
        self.analysis.nesting.span(at)
    }

    /// Forks would double the rows, and say nothing that their jobs do not.
    pub fn is_drawn(&self, at: usize) -> bool {
        at != self.analysis.nesting.root && self.span(at).kind != Kind::Fork
    }

    pub fn table(&self) -> &Table {
        self.table.get_or_init(|| Table::new([&self.frame]))
    }

    /// Nanoseconds after the frame's start; negative for work that began in an earlier frame.
    pub fn offset(&self, time: u64) -> f64 {
        time as f64 - self.frame.start as f64
    }

    fn find(&self, is_wanted: impl Fn(&Span) -> bool) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(move |&at| self.is_drawn(at) && is_wanted(self.span(at)))
    }

    pub fn longest(&self, is_wanted: impl Fn(&Span) -> bool) -> Option<usize> {
        self.find(is_wanted).max_by_key(|&at| self.span(at).duration())
    }

    /// From the first work on any thread to the last, leaving out waits and the spans that enclose one.
    pub fn work(&self) -> Range<u64> {
        let waits: Vec<_> = self.frame.spans.iter().filter(|span| span.kind == Kind::Wait).collect();
        let encloses =
            |span: &Span, wait: &Span| span.lane == wait.lane && span.start <= wait.start && wait.end <= span.end;
        let work = self.find(|span| span.lane != Lane::Gpu && !waits.iter().any(|wait| encloses(span, wait)));
        let times = work.map(|at| self.span(at)).map(|span| span.start.max(self.frame.start)..span.end);
        times.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(self.frame.start..self.frame.end)
    }

    /// The jobs that the span could not start without, and those that could not start without it.
    pub fn neighbours(&self, at: usize) -> [Vec<usize>; 2] {
        let (id, edges) = (self.span(at).id, &self.frame.dependencies);
        let before = edges.iter().filter(|edge| edge.after == id).map(|edge| edge.before).collect();
        let after = edges.iter().filter(|edge| edge.before == id).map(|edge| edge.after).collect();
        [before, after].map(|ids: Vec<u32>| self.find(|span| span.id != 0 && ids.contains(&span.id)).collect())
    }

    /// The job that handed this one out, and when.
    pub fn origin(&self, at: usize) -> Option<(usize, u64)> {
        let parent = Some(self.span(at).parent).filter(|&parent| parent != 0)?;
        let fork = self.analysis.nesting.spans.iter().find(|nested| nested.span.id == parent)?;
        Some((fork.job.filter(|&job| self.is_drawn(job))?, fork.span.start))
    }
}
