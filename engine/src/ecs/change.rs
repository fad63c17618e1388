//! Change tracking that any number of readers follow, each at its own pace.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::column::Ticks;
use super::{Entity, World};

/// One reader's place in a world's history.
///
/// The world remembers removals until every cursor has passed them, so drop a cursor that you no longer advance.
#[derive(Default)]
pub struct Cursor {
    world: u64,
    next: u64,
    /// The oldest tick that this reader may still ask about.
    held: Arc<AtomicU64>,
}

impl Cursor {
    /// Returns the span from the previous call to now. It is good until the next call.
    pub fn advance(&mut self, world: &World) -> Since {
        let next = world.clock.advance();
        let previous = std::mem::replace(&mut self.next, next);
        if self.world == world.id() {
            self.held.store(previous, Relaxed);
            return Since(previous);
        }
        self.world = world.id();
        self.held = Arc::new(AtomicU64::new(next));
        let mut readers = world.clock.readers.lock();
        readers.retain(|reader| reader.strong_count() > 0);
        readers.push(Arc::downgrade(&self.held));
        Since(0)
    }
}

/// The span of a world's history that a [`Cursor`] has just passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Since(pub(super) u64);

impl Since {
    /// Whether the cursor is new, or was last used on another world. Everything then counts as changed and nothing
    /// as removed, so the reader should forget what it knew.
    pub fn is_first(self) -> bool {
        self.0 == 0
    }
}

/// The tick that writes are stamped with. It moves on whenever a reader has looked.
#[derive(Default)]
pub(super) struct Clock {
    tick: AtomicU64,
    readers: Mutex<Vec<Weak<AtomicU64>>>,
}

impl Clock {
    #[inline]
    pub fn now(&self) -> u64 {
        self.tick.load(Relaxed)
    }

    /// Moves on to a tick that nothing has been stamped with.
    pub fn advance(&self) -> u64 {
        self.tick.fetch_add(1, Relaxed) + 1
    }

    #[inline]
    pub fn has_readers(&self) -> bool {
        self.now() > 0
    }

    fn oldest_held(&mut self) -> u64 {
        self.readers.get_mut().iter().filter_map(Weak::upgrade).map(|held| held.load(Relaxed)).min().unwrap_or(u64::MAX)
    }
}

/// Entities to which one kind of thing happened, oldest first.
#[derive(Default)]
pub(super) struct Log(Vec<(u64, Entity)>);

impl Log {
    #[inline]
    pub fn push(&mut self, entity: Entity, clock: &mut Clock) {
        if self.0.len() == self.0.capacity() {
            self.trim(clock.oldest_held());
        }
        self.0.push((clock.now(), entity));
    }

    #[cold]
    fn trim(&mut self, oldest: u64) {
        self.0.drain(..self.0.partition_point(|&(tick, _)| tick < oldest));
        // Half stays free, so that trimming costs a constant amount for each push.
        self.0.reserve(self.0.len().max(32));
    }

    pub fn since(&self, since: Since) -> impl Iterator<Item = Entity> {
        let start = if since.is_first() { self.0.len() } else { self.0.partition_point(|&(tick, _)| tick < since.0) };
        self.0[start..].iter().map(|&(_, entity)| entity)
    }
}

/// In a query, `Mut<T>` is a `&mut T` that counts as changed only once it is written through.
pub struct Mut<'a, T> {
    pub(super) value: &'a mut T,
    pub(super) ticks: &'a Ticks,
    pub(super) row: usize,
    pub(super) tick: u64,
}

impl<T> Deref for Mut<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value
    }
}

impl<T> DerefMut for Mut<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.ticks.mark(self.row, self.tick);
        self.value
    }
}
