//! The calls that record events.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

use super::clock::ticks;
use super::stream::{self, Event};
use super::{Dependency, Kind, Name};

static ENABLED: AtomicBool = AtomicBool::new(true);
pub(super) static FRAME: AtomicU64 = AtomicU64::new(0);

/// Switches recording on or off for the whole process. It starts on.
pub fn set_enabled(enabled: bool) {
    ENABLED.store(enabled, Relaxed);
}

/// Whether recording is on.
#[inline]
pub fn is_enabled() -> bool {
    ENABLED.load(Relaxed)
}

#[inline]
pub(super) fn record(event: Event) {
    if is_enabled() {
        stream::record(event);
    }
}

/// Identifies the current frame, for handing to [`gpu_span`] once its timestamps are known.
pub fn frame() -> u64 {
    FRAME.load(Relaxed)
}

/// Records GPU work that was submitted in `frame`. The times are on the clock of [`now`](super::now).
pub fn gpu_span(frame: u64, name: Name, start: u64, end: u64) {
    record(Event::Gpu { name, start, end, frame });
}

/// Sets a counter of the current frame, such as the number of draws.
pub fn counter(name: Name, value: f64) {
    record(Event::Counter { name, value });
}

/// Records that `after` had to wait for `before`.
pub(crate) fn dependency(before: Job, after: Job) {
    record(Event::Dependency(Dependency { before: before.id, after: after.id }));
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
    /// In ticks; `None` while recording is off.
    start: Option<u64>,
    id: u32,
    parent: u32,
    /// A span lies on one thread's lane.
    not_send: PhantomData<*const ()>,
}

impl Scope {
    #[inline]
    fn begin(name: Name, kind: Kind, id: u32, parent: u32) -> Self {
        Self { name, kind, start: is_enabled().then(ticks), id, parent, not_send: PhantomData }
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if let Self { name, kind, start: Some(start), id, parent, .. } = *self {
            stream::record(Event::Span { name, kind, start, end: ticks(), id, parent });
        }
    }
}

/// A job as the timeline knows it.
#[derive(Clone, Copy)]
pub(crate) struct Job {
    pub name: Name,
    id: u32,
    fork: u32,
}

thread_local! {
    static CURRENT: Cell<Option<Job>> = const { Cell::new(None) };
}

impl Job {
    /// The job at `index` among those of the fork numbered `fork`.
    pub fn new(name: Name, fork: u32, index: usize) -> Self {
        Self { name, id: fork + 1 + index as u32, fork }
    }

    /// The job that this thread is in.
    pub fn current() -> Option<Self> {
        CURRENT.get()
    }

    /// Runs `work` as this job, within a span.
    pub fn run<R>(self, kind: Kind, work: impl FnOnce() -> R) -> R {
        struct Restore(Option<Job>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }
        let _restore = Restore(CURRENT.replace(Some(self)));
        let _scope = Scope::begin(self.name, kind, self.id, self.fork);
        work()
    }
}

/// Lasts from handing out jobs until all have ended. Without it, a recording from one thread could not tell what ran
/// in turn from what had to.
pub(crate) struct Fork(Scope);

impl Fork {
    /// Begins a fork of the current job, with numbers for `count` jobs.
    pub fn begin(count: usize) -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        // The top bit is kept free so that a run of numbers never wraps.
        let id = (NEXT.fetch_add(count as u32 + 1, Relaxed) & (u32::MAX >> 1)) + 1;
        Self(Scope::begin(super::name!("fork and join"), Kind::Fork, id, Job::current().map_or(0, |job| job.id)))
    }

    /// Its number. Those of its jobs follow on from it.
    pub fn id(&self) -> u32 {
        self.0.id
    }
}
