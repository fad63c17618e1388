//! Sorts the threads' events into frames, and keeps the recent and the slowest ones.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;

use super::clock::nanoseconds;
use super::scope::FRAME;
use super::stream::{self, Event, STREAMS};
use super::{Capture, Frame, Kind, Lane, Pass, Span, now, watch_passes};

/// Five seconds at 60 frames a second.
const DEFAULT_FRAMES: usize = 300;
const SLOWEST_FRAMES: usize = 5;

/// A history of frames. Whoever runs the loop owns one, and calls [`Recorder::end_frame`] after each frame.
///
/// It sees what every thread records from its creation on. Once its history is full it reuses that memory.
#[derive(Clone)]
pub struct Recorder {
    capture: Capture,
    limit: usize,
    open: Frame,
    /// By thread number: how far its stream has been read.
    positions: Vec<u64>,
    watches_passes: bool,
}

impl Default for Recorder {
    fn default() -> Self {
        Self::new(DEFAULT_FRAMES)
    }
}

impl Recorder {
    /// A recorder that keeps the last `frames` frames, and at least one.
    pub fn new(frames: usize) -> Self {
        let began = now();
        Self {
            capture: Capture { began, ..Capture::default() },
            limit: frames.max(1),
            open: Frame { start: began, ..Frame::default() },
            positions: STREAMS.lock().iter().map(|stream| stream.head()).collect(),
            watches_passes: false,
        }
    }

    /// A recorder for a trace. It keeps every frame, and has the renderer describe its graph in each.
    pub fn whole() -> Self {
        watch_passes();
        Self { watches_passes: true, ..Self::new(usize::MAX) }
    }

    /// Starts the frame now, and forgets what happened since the last. Otherwise it starts where the last ended.
    pub fn begin_frame(&mut self) {
        self.collect();
        self.open.clear();
        self.open.start = now();
    }

    /// Closes the frame and adds it to the history.
    pub fn end_frame(&mut self) {
        (self.open.lane, self.open.end) = (stream::this_lane(), now());
        self.open.token = FRAME.fetch_add(1, Relaxed);
        if self.watches_passes {
            watch_passes();
        }
        self.collect();
        let mut next = if self.frames().len() == self.limit { self.evict() } else { Frame::default() };
        next.clear();
        (next.number, next.start) = (self.open.number + 1, self.open.end);
        self.capture.frames.push_back(std::mem::replace(&mut self.open, next));
    }

    /// Takes in what has been recorded without closing a frame. Call it for the GPU spans of a run's last frames.
    pub fn collect(&mut self) {
        let Self { capture: Capture { frames, threads, .. }, open, positions, .. } = self;
        let streams = STREAMS.lock();
        positions.resize(streams.len(), 0);
        threads.resize(streams.len(), Default::default());
        for (thread, (stream, position)) in streams.iter().zip(positions).enumerate() {
            let lane = Lane::Thread(thread as u16);
            if *position != stream.head() || lane == open.lane {
                threads[thread] = stream.thread_name();
            }
            open.dropped += stream.read(position, |event| match event {
                Event::Span { name, kind, start, end, id, parent } => {
                    let (start, end) = (nanoseconds(start), nanoseconds(end));
                    open.spans.push(Span { name, kind, lane, start, end, id, parent });
                }
                Event::Pass(name) => open.passes.push(Pass { name, ..Pass::default() }),
                Event::PassImage { image, written } => {
                    if let Some(pass) = open.passes.last_mut() {
                        let images = if written { &mut pass.writes } else { &mut pass.reads };
                        images.extend((!images.contains(&image)).then_some(image));
                    }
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
        self.capture.frames()
    }

    /// All that it keeps.
    pub fn capture(&self) -> &Capture {
        &self.capture
    }

    /// Drops the oldest frame unless it is among the slowest, and returns memory for a new one.
    fn evict(&mut self) -> Frame {
        let Capture { frames, slowest, .. } = &mut self.capture;
        // A slow frame may be kept for long, and its memory must still fit a frame when it is used again.
        frames.front().into_iter().for_each(|oldest| slowest.iter_mut().for_each(|kept| kept.make_room_for(oldest)));
        slowest.extend(frames.pop_front());
        let fastest = (0..slowest.len()).min_by_key(|&at| slowest[at].duration());
        fastest.filter(|_| slowest.len() > SLOWEST_FRAMES).map(|at| slowest.remove(at)).unwrap_or_default()
    }
}
