//! Frames with known answers, written in milliseconds.

use std::ops::Range;

use crate::profile::{Dependency, Frame, Kind, Lane, Name, Span};

pub(crate) const MS: u64 = 1_000_000;

pub(crate) struct MadeUp(pub Frame);

impl MadeUp {
    pub fn new(length: u64) -> Self {
        Self(Frame { end: length * MS, ..Frame::default() })
    }

    /// Add a span after those around it. Returns its number.
    pub fn span(&mut self, kind: Kind, name: &str, thread: u16, times: Range<u64>, parent: u32) -> u32 {
        let lane = if kind == Kind::Gpu { Lane::Gpu } else { Lane::Thread(thread) };
        let id = if matches!(kind, Kind::Job | Kind::Batch | Kind::Fork) { self.0.spans.len() as u32 + 1 } else { 0 };
        let (start, end) = (times.start * MS, times.end * MS);
        // Spans are made from the outside in here, and recorded from the inside out.
        self.0.spans.insert(0, Span { name: Name::new(name), kind, lane, start, end, id, parent });
        id
    }

    pub fn fork(&mut self, thread: u16, times: Range<u64>, job: u32) -> u32 {
        self.span(Kind::Fork, "fork", thread, times, job)
    }

    pub fn job(&mut self, name: &str, thread: u16, times: Range<u64>, fork: u32, after: &[u32]) -> u32 {
        let id = self.span(Kind::Job, name, thread, times, fork);
        self.0.dependencies.extend(after.iter().map(|&before| Dependency { before, after: id }));
        id
    }

    /// Twenty milliseconds on two threads and the GPU, most of them in one script.
    pub fn game() -> Frame {
        let mut frame = Self::new(20);
        let graph = frame.fork(0, 0..20, 0);
        frame.job("render", 0, 0..8, graph, &[]);
        frame.span(Kind::Scope, "cull", 0, 0..2, 0);
        frame.span(Kind::Wait, "present", 0, 2..7, 0);
        let simulate = frame.job("simulate", 1, 0..16, graph, &[]);
        frame.span(Kind::Lua, "scripts/quick.lua update", 1, 0..1, 0);
        frame.span(Kind::Lua, "scripts/slow one.lua update", 1, 1..13, 0);
        frame.span(Kind::Lua, "search", 1, 2..5, 0);
        frame.span(Kind::Lua, "scripts/slow one.lua on_hit", 1, 13..15, 0);
        frame.job("snapshot", 1, 16..20, graph, &[simulate]);
        frame.span(Kind::Gpu, "lighting", 0, 18..24, 0);
        frame.0.counters.push((Name::new("bytes uploaded"), 2500.0));
        frame.0
    }
}
