//! One ring of events for each thread. Its thread writes without waiting, and any number of readers follow.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, fence};

use parking_lot::Mutex;

use super::{Dependency, Kind, Lane, Name, PassImage};

/// The most events that one thread can record in a frame. A ring takes 1 MiB.
pub(super) const CAPACITY: usize = 1 << 15;

/// A span's times are ticks of the clock, and the GPU's are nanoseconds. A pass comes before its images.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Span { name: Name, kind: Kind, start: u64, end: u64, id: u32, parent: u32 },
    Gpu { name: Name, start: u64, end: u64, frame: u64 },
    Dependency(Dependency),
    Counter { name: Name, value: f64 },
    Pass(Name),
    PassImage { image: PassImage, written: bool },
}

/// In the order of their discriminants, which serve as tags.
const THREAD_KINDS: [Kind; 6] = [Kind::Job, Kind::Batch, Kind::Scope, Kind::Wait, Kind::Lua, Kind::Fork];
const GPU: u32 = Kind::Gpu as u32;
const DEPENDENCY: u32 = GPU + 1;
const COUNTER: u32 = GPU + 2;
const PASS: u32 = GPU + 3;
const PASS_IMAGE: u32 = GPU + 4;

impl Event {
    #[inline]
    fn encode(self) -> [u64; 4] {
        let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        match self {
            Self::Span { name, kind, start, end, id, parent } => {
                [pair(kind as u32, name.0), start, end, pair(id, parent)]
            }
            Self::Gpu { name, start, end, frame } => [pair(GPU, name.0), start, end, frame],
            Self::Dependency(Dependency { before, after }) => [pair(DEPENDENCY, 0), 0, 0, pair(before, after)],
            Self::Counter { name, value } => [pair(COUNTER, name.0), 0, 0, value.to_bits()],
            Self::Pass(name) => [pair(PASS, name.0), 0, 0, 0],
            Self::PassImage { image: PassImage { number, name, format, size }, written } => {
                [pair(PASS_IMAGE, name.0), pair(number, format.0), written.into(), pair(size[0], size[1])]
            }
        }
    }

    fn decode([header, start, end, data]: [u64; 4]) -> Self {
        let (name, high, low) = (Name(header as u32), (data >> 32) as u32, data as u32);
        match (header >> 32) as u32 {
            GPU => Self::Gpu { name, start, end, frame: data },
            DEPENDENCY => Self::Dependency(Dependency { before: high, after: low }),
            COUNTER => Self::Counter { name, value: f64::from_bits(data) },
            PASS => Self::Pass(name),
            PASS_IMAGE => {
                let image =
                    PassImage { number: (start >> 32) as u32, name, format: Name(start as u32), size: [high, low] };
                Self::PassImage { image, written: end != 0 }
            }
            tag => Self::Span { name, kind: THREAD_KINDS[tag as usize], start, end, id: high, parent: low },
        }
    }
}

/// Aligned so that two threads' heads never share a cache line.
#[repr(align(128))]
pub(super) struct Stream {
    /// How many events were ever written.
    head: AtomicU64,
    slots: Box<[[AtomicU64; 4]; CAPACITY]>,
    thread: u16,
    thread_name: AtomicU32,
    taken: AtomicBool,
}

/// A stream outlives its thread and passes to a later one, so there are no more than threads that ran at once.
pub(super) static STREAMS: Mutex<Vec<&'static Stream>> = Mutex::new(Vec::new());

impl Stream {
    pub fn head(&self) -> u64 {
        self.head.load(Acquire)
    }

    pub fn thread_name(&self) -> Name {
        Name(self.thread_name.load(Relaxed))
    }

    #[inline]
    fn write(&self, event: Event) {
        let head = self.head.load(Relaxed);
        // A reader that sees any of the new words then also sees `head`, and so knows that the slot was reused.
        fence(Release);
        for (slot, word) in self.slots[head as usize % CAPACITY].iter().zip(event.encode()) {
            slot.store(word, Relaxed);
        }
        self.head.store(head + 1, Release);
    }

    /// Visits the events from `*position` on, and returns how many of them had been overwritten.
    pub fn read(&self, position: &mut u64, mut visit: impl FnMut(Event)) -> u64 {
        let head = self.head();
        let first = head.saturating_sub(CAPACITY as u64).max(*position);
        let mut dropped = first - std::mem::replace(position, head);
        for at in first..head {
            let words = self.slots[at as usize % CAPACITY].each_ref().map(|word| word.load(Relaxed));
            fence(Acquire);
            if self.head.load(Relaxed) - at < CAPACITY as u64 {
                visit(Event::decode(words));
            } else {
                dropped += 1;
            }
        }
        dropped
    }
}

struct Writer(&'static Stream);

impl Writer {
    fn claim() -> Self {
        let name = Name::new(std::thread::current().name().unwrap_or("thread"));
        let mut streams = STREAMS.lock();
        let stream = streams.iter().copied().find(|stream| !stream.taken.swap(true, Acquire)).unwrap_or_else(|| {
            let slots: Box<[_]> = (0..CAPACITY).map(|_| Default::default()).collect();
            let (slots, thread) = (slots.try_into().expect("there are that many"), streams.len() as u16);
            let stream = Stream { head: 0.into(), slots, thread, thread_name: 0.into(), taken: true.into() };
            let stream = &*Box::leak(Box::new(stream));
            streams.push(stream);
            stream
        });
        stream.thread_name.store(name.0, Relaxed);
        Self(stream)
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.0.taken.store(false, Release);
    }
}

thread_local! {
    static WRITER: Writer = Writer::claim();
}

pub(super) fn this_lane() -> Lane {
    Lane::Thread(WRITER.try_with(|writer| writer.0.thread).unwrap_or(0))
}

/// Appends to this thread's ring. A thread that is shutting down records nothing.
#[inline]
pub(super) fn record(event: Event) {
    _ = WRITER.try_with(|writer| writer.0.write(event));
}
