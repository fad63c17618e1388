//! One component type's values within an archetype, and the ticks at which they were written.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::component::{ComponentId, TypeInfo};

/// Rows that share a summary tick. One `u64` holds a bit for each.
pub(super) const CHUNK: usize = 64;

/// When each row was last written, with summaries that let a reader skip what rests.
///
/// The atomics only let parallel writers share a summary; the job graph orders readers after them.
#[derive(Default)]
pub(super) struct Ticks {
    rows: Vec<AtomicU64>,
    chunks: Vec<AtomicU64>,
    /// The last write to any single row.
    any: AtomicU64,
    /// The last write to all rows at once, which spares a `&mut T` query a store for each.
    all: AtomicU64,
}

/// Reading first keeps a summary's cache line shared between the threads that write under it.
#[inline]
fn raise(summary: &AtomicU64, tick: u64) {
    if summary.load(Relaxed) < tick {
        summary.store(tick, Relaxed);
    }
}

impl Ticks {
    #[inline]
    pub fn mark(&self, row: usize, tick: u64) {
        self.rows[row].store(tick, Relaxed);
        raise(&self.chunks[row / CHUNK], tick);
        raise(&self.any, tick);
    }

    /// Like `mark`, but gives whether the row did not have that tick yet. Of racing calls, only one finds that.
    #[inline]
    pub fn claim(&self, row: usize, tick: u64) -> bool {
        raise(&self.chunks[row / CHUNK], tick);
        raise(&self.any, tick);
        self.rows[row].swap(tick, Relaxed) != tick
    }

    #[inline]
    pub fn mark_all(&self, tick: u64) {
        raise(&self.all, tick);
    }

    #[inline]
    pub fn of(&self, row: usize) -> u64 {
        self.rows[row].load(Relaxed).max(self.all.load(Relaxed))
    }

    #[inline]
    pub fn any_since(&self, tick: u64) -> bool {
        self.any.load(Relaxed).max(self.all.load(Relaxed)) >= tick
    }

    #[inline]
    pub fn any_in_chunk(&self, chunk: usize, tick: u64) -> bool {
        self.chunks[chunk].load(Relaxed).max(self.all.load(Relaxed)) >= tick
    }

    /// A bit for each row of `chunk` written at or after `tick`. Bits past the last row mean nothing.
    #[inline]
    pub fn chunk_since(&self, chunk: usize, tick: u64) -> u64 {
        if self.all.load(Relaxed) >= tick {
            return u64::MAX;
        }
        if self.chunks[chunk].load(Relaxed) < tick {
            return 0;
        }
        let rows = self.rows[chunk * CHUNK..].iter().take(CHUNK);
        rows.rev().fold(0, |bits, row| bits << 1 | u64::from(row.load(Relaxed) >= tick))
    }
}

/// Untyped storage. The archetype knows which rows hold values, and drops them.
pub(super) struct Column {
    pub id: ComponentId,
    pub ticks: Ticks,
    info: TypeInfo,
    data: NonNull<u8>,
    allocation: Layout,
}

// SAFETY: a column holds only components, which are `Send`.
unsafe impl Send for Column {}
// SAFETY: components are `Sync`, and whoever writes through a shared column must have those rows to itself.
unsafe impl Sync for Column {}

impl Column {
    pub fn new(id: ComponentId, info: TypeInfo) -> Self {
        Self { id, ticks: Ticks::default(), info, data: info.layout.dangling_ptr(), allocation: Layout::new::<()>() }
    }

    pub fn grow(&mut self, capacity: usize) {
        self.ticks.rows.resize_with(capacity, AtomicU64::default);
        self.ticks.chunks.resize_with(capacity.div_ceil(CHUNK), AtomicU64::default);
        let (layout, _) = self.info.layout.repeat(capacity).expect("a column fits in memory");
        if layout.size() <= self.allocation.size() {
            return;
        }
        // SAFETY: the new size is not zero, and `data` was allocated with `allocation` unless that is empty.
        let data = unsafe {
            match self.allocation.size() {
                0 => alloc::alloc(layout),
                _ => alloc::realloc(self.data.as_ptr(), self.allocation, layout.size()),
            }
        };
        self.data = NonNull::new(data).unwrap_or_else(|| alloc::handle_alloc_error(layout));
        self.allocation = layout;
    }

    /// The address of row 0. `T` must be the column's type before anything is read or written there.
    #[inline]
    pub fn base<T>(&self) -> *mut T {
        self.data.as_ptr().cast()
    }

    #[inline]
    fn at(&self, row: usize) -> *mut u8 {
        self.data.as_ptr().wrapping_add(row * self.info.layout.size())
    }

    /// Moves a value, with its tick, out of `source`.
    ///
    /// # Safety
    /// Both columns have one type, `source` has a value at `from`, and `to` is another place, within capacity.
    #[inline]
    pub unsafe fn take(&self, to: usize, source: &Column, from: usize) {
        // SAFETY: by the contract, both rows are in bounds and do not overlap.
        unsafe { ptr::copy_nonoverlapping(source.at(from), self.at(to), self.info.layout.size()) };
        self.ticks.mark(to, source.ticks.of(from));
    }

    /// Moves row `last` into `row`. If the value at `row` needs dropping, it ends up at `last`.
    ///
    /// # Safety
    /// `row < last`, and `last` is within capacity.
    #[inline]
    pub unsafe fn fill_gap(&mut self, row: usize, last: usize) {
        // SAFETY: by the contract, the rows are distinct and in bounds.
        unsafe {
            match self.info.drop {
                Some(_) => ptr::swap_nonoverlapping(self.at(last), self.at(row), self.info.layout.size()),
                None => ptr::copy_nonoverlapping(self.at(last), self.at(row), self.info.layout.size()),
            }
        }
        self.ticks.mark(row, self.ticks.rows[last].load(Relaxed));
    }

    /// # Safety
    /// The rows hold values that nothing uses again.
    #[inline]
    pub unsafe fn drop_rows(&mut self, rows: std::ops::Range<usize>) {
        if let Some(drop) = self.info.drop {
            // SAFETY: by the contract; `drop` is for this column's type.
            rows.for_each(|row| unsafe { drop(self.at(row)) });
        }
    }
}

impl Drop for Column {
    fn drop(&mut self) {
        if self.allocation.size() > 0 {
            // SAFETY: `grow` allocated `data` with this layout.
            unsafe { alloc::dealloc(self.data.as_ptr(), self.allocation) }
        }
    }
}
