//! Starts Lua's collector before Lua would, since only then can the timeline tell its time from the scripts'.
//!
//! Lua's own trigger is set high, and remains for garbage that piles up within a few instructions.

use std::cell::Cell;
use std::ffi::c_int;

use mlua::ffi::{self, lua_State};

use super::Shared;
use crate::script::spans;

/// By how many percent the heap grows between collections: as a rule, after one that found little, and at most.
const GROWTH: usize = 20;
const GROWTH_WHILE_BUILDING: usize = 80;
pub(super) const MOST_GROWTH: c_int = 100;

#[derive(Default)]
pub(super) struct Collector {
    /// The least that the heap has held since the last collection.
    kept: Cell<usize>,
    /// Whether most of what was new at the last collection was still in use.
    building: Cell<bool>,
}

impl Collector {
    /// Whether half of the room that the last collection left is gone. Lua collects before it gives up on most
    /// allocations, but not on those of its string buffers, so garbage must not get as far as the limit.
    #[inline]
    pub fn is_crowded(&self, used: usize, limit: usize) -> bool {
        used > self.kept.get().midpoint(limit)
    }
}

/// # Safety
/// `thread` is the running thread of a [`Vm`](super::Vm), and Lua is in a hook.
pub(super) unsafe fn run_if_due(thread: *mut lua_State) {
    // SAFETY: as the caller promises. Only the allocator writes the heap, and it does not run while that is read.
    // A collection raises no error.
    unsafe {
        let Shared { collector: collector @ Collector { kept, building }, heap, budget, .. } = Shared::of(thread);
        let before = (*heap.get()).used;
        kept.set(kept.get().min(before));
        let grown = before - kept.get();
        let is_crowded = grown > 0 && collector.is_crowded(before, budget.memory());
        if !is_crowded && grown <= kept.get() / 100 * if building.get() { GROWTH_WHILE_BUILDING } else { GROWTH } {
            return;
        }
        let _span = spans::collection();
        if is_crowded {
            ffi::lua_gc(thread, ffi::LUA_GCCOLLECT);
        } else {
            // A step of no size would never become a major collection. This one is more than Lua's credit.
            ffi::lua_gc(thread, ffi::LUA_GCSTEP, c_int::try_from(before / 512 + 1).unwrap_or(c_int::MAX));
        }
        kept.set((*heap.get()).used);
        building.set(before.saturating_sub(kept.get()) < grown / 2);
    }
}
