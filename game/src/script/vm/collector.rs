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

/// # Safety
/// `thread` is the running thread of a [`Vm`](super::Vm), and Lua is in a hook.
pub(super) unsafe fn run_if_due(thread: *mut lua_State) {
    // SAFETY: as the caller promises. Only the allocator writes the heap, and it does not run while that is read.
    // A collection raises no error.
    unsafe {
        let Shared { collector: Collector { kept, building }, heap, .. } = Shared::of(thread);
        let before = (*heap.get()).used;
        kept.set(kept.get().min(before));
        let grown = before - kept.get();
        if grown <= kept.get() / 100 * if building.get() { GROWTH_WHILE_BUILDING } else { GROWTH } {
            return;
        }
        let _span = spans::collection();
        // A step of no size would never become a major collection. This one is more than Lua's credit.
        ffi::lua_gc(thread, ffi::LUA_GCSTEP, c_int::try_from(before / 512 + 1).unwrap_or(c_int::MAX));
        kept.set((*heap.get()).used);
        building.set(before.saturating_sub(kept.get()) < grown / 2);
    }
}
