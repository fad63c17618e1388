//! The calls that record events.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::stream::{self, Event};
use super::{Dependency, Kind, Name};

static ENABLED: AtomicBool = AtomicBool::new(true);
pub(super) static FRAME: AtomicU64 = AtomicU64::new(0);

/// Switches recording on or off for the whole process. It starts on.
pub fn set_enabled(enabled: bool) {
    ENABLED.store(enabled, Relaxed);
}

#[inline]
fn record(event: Event) {
    if ENABLED.load(Relaxed) {
        stream::record(event);
    }
}

/// Nanoseconds since the first call, on a clock that all threads share and that never goes back.
#[inline]
pub fn now() -> u64 {
    static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
    let elapsed = EPOCH.elapsed();
    elapsed.as_secs() * 1_000_000_000 + u64::from(elapsed.subsec_nanos())
}

/// Identifies the current frame, for handing to [`gpu_span`] once its timestamps are known.
pub fn frame() -> u64 {
    FRAME.load(Relaxed)
}

/// Records GPU work that was submitted in `frame`. The times are on the clock of [`now`].
pub fn gpu_span(frame: u64, name: Name, start: u64, end: u64) {
    record(Event::Gpu { name, start, end, frame });
}

/// Sets a counter of the current frame, such as the number of draws.
pub fn counter(name: Name, value: f64) {
    record(Event::Counter { name, value });
}

/// Records that the job numbered `after` had to wait for the one numbered `before`.
pub(crate) fn dependency(before: u32, after: u32) {
    record(Event::Dependency(Dependency { before, after }));
}

/// Times work until the result is dropped.
#[inline]
pub fn scope(name: Name) -> Scope {
    Scope::begin(name, Kind::Scope, 0, 0)
}

/// Like [`scope`], for time in which the thread only waits, as for the GPU or the display.
#[inline]
pub fn wait(name: Name) -> Scope {
    Scope::begin(name, Kind::Wait, 0, 0)
}

/// Like [`scope`], for time in a script.
#[inline]
pub fn lua_scope(name: Name) -> Scope {
    Scope::begin(name, Kind::Lua, 0, 0)
}

/// A span that is recorded when this is dropped.
#[must_use = "the scope ends when this is dropped"]
pub struct Scope {
    name: Name,
    kind: Kind,
    /// `None` while recording is off.
    start: Option<u64>,
    id: u32,
    parent: u32,
    /// A span lies on one thread's lane.
    not_send: PhantomData<*const ()>,
}

impl Scope {
    #[inline]
    fn begin(name: Name, kind: Kind, id: u32, parent: u32) -> Self {
        Self { name, kind, start: ENABLED.load(Relaxed).then(now), id, parent, not_send: PhantomData }
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if let Self { name, kind, start: Some(start), id, parent, .. } = *self {
            stream::record(Event::Span { name, kind, start, end: now(), id, parent });
        }
    }
}

/// A job as the timeline knows it.
#[derive(Clone, Copy)]
pub(crate) struct Job {
    pub name: Name,
    pub id: u32,
}

thread_local! {
    static CURRENT: Cell<Option<Job>> = const { Cell::new(None) };
}

impl Job {
    /// The job that this thread is in.
    pub fn current() -> Option<Self> {
        CURRENT.get()
    }

    /// Takes `count` consecutive job numbers, none of them 0, and returns the first.
    pub fn reserve_ids(count: usize) -> u32 {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        // The top bit is kept free so that a run of numbers never wraps.
        (NEXT.fetch_add(count as u32, Relaxed) & (u32::MAX >> 1)) + 1
    }

    /// Runs `work` as this job, within a span.
    pub fn run<R>(self, kind: Kind, parent: Option<Job>, work: impl FnOnce() -> R) -> R {
        struct Restore(Option<Job>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }
        let _restore = Restore(CURRENT.replace(Some(self)));
        let _scope = Scope::begin(self.name, kind, self.id, parent.map_or(0, |parent| parent.id));
        work()
    }
}
