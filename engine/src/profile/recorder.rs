//! Sorts the threads' events into frames, and keeps the recent and the slowest ones.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;

use super::scope::FRAME;
use super::stream::{Event, STREAMS};
use super::{Frame, Kind, Lane, Name, Span, now};

/// Five seconds at 60 frames a second.
const DEFAULT_FRAMES: usize = 300;
const SLOWEST_FRAMES: usize = 5;

/// A history of frames. Whoever runs the loop owns one, and calls [`Recorder::end_frame`] after each frame.
///
/// It sees what every thread records from its creation on. Once its history is full it reuses that memory.
#[derive(Clone)]
pub struct Recorder {
    frames: VecDeque<Frame>,
    limit: usize,
    slowest: Vec<Frame>,
    open: Frame,
    /// By thread number: how far its stream has been read, and the thread's name.
    threads: Vec<(u64, Name)>,
}

impl Default for Recorder {
    fn default() -> Self {
        Self::new(DEFAULT_FRAMES)
    }
}

impl Recorder {
    /// A recorder that keeps the last `frames` frames, and at least one.
    pub fn new(frames: usize) -> Self {
        Self {
            frames: VecDeque::new(),
            limit: frames.max(1),
            slowest: Vec::new(),
            open: Frame { start: now(), ..Frame::default() },
            threads: STREAMS.lock().iter().map(|stream| (stream.head(), stream.thread_name())).collect(),
        }
    }

    /// Starts the frame now, so that idle time before it is not counted. Otherwise it starts where the last ended.
    pub fn begin_frame(&mut self) {
        self.open.start = now();
    }

    /// Closes the frame and adds it to the history.
    pub fn end_frame(&mut self) {
        self.open.end = now();
        self.open.token = FRAME.fetch_add(1, Relaxed);
        self.collect();
        let mut next = if self.frames.len() == self.limit { self.evict() } else { Frame::default() };
        next.spans.clear();
        next.dependencies.clear();
        next.counters.clear();
        let next = Frame { number: self.open.number + 1, start: self.open.end, dropped: 0, ..next };
        self.frames.push_back(std::mem::replace(&mut self.open, next));
    }

    /// Takes in what has been recorded without closing a frame. Call it for the GPU spans of a run's last frames.
    pub fn collect(&mut self) {
        let Self { frames, open, threads, .. } = self;
        let streams = STREAMS.lock();
        threads.resize(streams.len(), Default::default());
        for (thread, (stream, (position, thread_name))) in streams.iter().zip(threads).enumerate() {
            if *position == stream.head() {
                continue;
            }
            *thread_name = stream.thread_name();
            open.dropped += stream.read(position, |event| match event {
                Event::Span { name, kind, start, end, id, parent } => {
                    open.spans.push(Span { name, kind, lane: Lane::Thread(thread as u16), start, end, id, parent });
                }
                Event::Gpu { name, start, end, frame } => {
                    let at = frames.partition_point(|kept| kept.token < frame);
                    // Work from before the oldest kept frame has no frame to go to.
                    if at > 0 || frames.front().is_none_or(|oldest| end >= oldest.start) {
                        let span = Span { name, kind: Kind::Gpu, lane: Lane::Gpu, start, end, id: 0, parent: 0 };
                        frames.get_mut(at).unwrap_or(open).spans.push(span);
                    }
                }
                Event::Dependency(dependency) => open.dependencies.push(dependency),
                Event::Counter { name, value } => match open.counters.iter_mut().find(|(known, _)| *known == name) {
                    Some(counter) => counter.1 = value,
                    None => open.counters.push((name, value)),
                },
            });
        }
    }

    /// The recent frames, oldest first.
    pub fn frames(&self) -> &VecDeque<Frame> {
        &self.frames
    }

    /// The slowest few of the frames that are no longer recent, in no order.
    pub fn slowest(&self) -> &[Frame] {
        &self.slowest
    }

    /// What to call a lane.
    pub fn lane_name(&self, lane: Lane) -> &'static str {
        match lane {
            Lane::Thread(thread) => self.threads.get(usize::from(thread)).map_or("thread", |(_, name)| name.as_str()),
            Lane::Gpu => "GPU",
        }
    }

    /// Drops the oldest frame unless it is among the slowest, and returns memory for a new one.
    fn evict(&mut self) -> Frame {
        let oldest = self.frames.pop_front().unwrap_or_default();
        if self.slowest.len() < SLOWEST_FRAMES {
            self.slowest.push(oldest);
            return Frame::default();
        }
        match self.slowest.iter_mut().min_by_key(|kept| kept.duration()) {
            Some(fastest) if fastest.duration() < oldest.duration() => std::mem::replace(fastest, oldest),
            _ => oldest,
        }
    }
}
