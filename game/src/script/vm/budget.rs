//! Stops a script that takes too much time or memory, in a way that `pcall` cannot undo.
//!
//! Time is counted in instructions, so that a script is stopped at the same point in every replay. The clock is only
//! a backstop, for loops over slow library calls.

use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_void};
use std::ptr;
use std::time::{Duration, Instant};

use ashlar_engine::profile;
use ashlar_engine::scene::ScriptLimits;
use mlua::ffi::{self, lua_State};

use super::{Shared, collector, trace};
use crate::script::{Error, spans};

/// Instructions between two looks at the budget.
const STRIDE: c_int = 1000;
/// Instructions between two looks at which function a long call is in: some fifty microseconds.
const SAMPLE_STRIDE: u64 = 8 * STRIDE as u64;
/// The backstop allows this long for each million instructions of the budget, about ten times what they take.
const PATIENCE: Duration = Duration::from_millis(50);

pub(super) struct Budget {
    limits: ScriptLimits,
    spent: Cell<u64>,
    first_look: Cell<Option<Instant>>,
    /// The size of an allocation that was refused, until a collection makes room for it.
    refused: Cell<Option<usize>>,
    /// Where the running callback was when its budget ran out.
    overrun: RefCell<Option<Error>>,
}

impl Budget {
    pub fn new(limits: ScriptLimits) -> Self {
        Self {
            limits,
            spent: Cell::new(0),
            first_look: Cell::new(None),
            refused: Cell::new(None),
            overrun: None.into(),
        }
    }

    #[inline]
    pub fn renew(&self) {
        if self.spent.replace(0) >= SAMPLE_STRIDE {
            spans::end_sample();
        }
        self.first_look.set(None);
    }

    /// Counts work that the hook does not see.
    #[inline]
    pub fn charge(&self, instructions: u64) {
        self.spent.set(self.spent.get().saturating_add(instructions));
    }

    #[inline]
    pub fn is_overrun(&self) -> bool {
        self.refused.get().is_some() || self.overrun.borrow().is_some()
    }

    /// Why the callback that just ended on `thread` must be stopped.
    ///
    /// # Safety
    /// `thread` is a live thread.
    pub unsafe fn take_overrun(&self, thread: *mut lua_State) -> Option<Error> {
        let refused = self.refused.take().map(|_| self.out_of_memory());
        // SAFETY: as the caller promises.
        self.overrun.take().or_else(|| refused.map(|cause| unsafe { trace::error(thread, &cause) }))
    }

    fn out_of_memory(&self) -> String {
        format!("scripts may use {} MB of memory (`scripts.memory` in ashlar.toml), and it is full", self.limits.memory)
    }

    fn cause(&self) -> Option<String> {
        let millions = self.limits.instructions;
        let first_look = self.first_look.get().unwrap_or_else(Instant::now);
        self.first_look.set(Some(first_look));
        let late =
            self.spent.get() > u64::from(millions) * 1_000_000 || first_look.elapsed() > PATIENCE * millions.max(100);
        match self.refused.get() {
            Some(_) => Some(self.out_of_memory()),
            None => late.then(|| {
                format!(
                    "the script ran too long: one call may take {millions} million instructions \
                     (`scripts.instructions` in ashlar.toml); does a loop never end?"
                )
            }),
        }
    }
}

/// Makes `thread`, and every thread that it creates, look at the budget.
///
/// # Safety
/// `thread` is a live thread of a [`Vm`](super::Vm).
pub(super) unsafe fn watch(thread: *mut lua_State) {
    // SAFETY: as the caller promises.
    unsafe { ffi::lua_sethook(thread, Some(hook), ffi::LUA_MASKCOUNT, STRIDE) };
}

unsafe extern "C-unwind" fn hook(thread: *mut lua_State, _: *mut ffi::lua_Debug) {
    // SAFETY: Lua calls this on a thread of a `Vm`. Nothing that needs dropping is alive when the error is raised.
    unsafe {
        let Shared { budget, fiber, .. } = Shared::of(thread);
        if fiber.get().is_null() {
            return;
        }
        budget.charge(STRIDE as u64);
        if budget.overrun.borrow().is_none() {
            let Some(cause) = budget.cause() else {
                if budget.spent.get() % SAMPLE_STRIDE < STRIDE as u64 && profile::is_enabled() {
                    trace::function(thread).into_iter().for_each(spans::sample);
                }
                collector::run_if_due(thread);
                return watch(thread);
            };
            budget.overrun.replace(Some(trace::error(thread, &cause)));
        }
        // Whatever catches this error raises it again with its next instruction.
        for thread in [thread, fiber.get()] {
            ffi::lua_sethook(thread, Some(hook), ffi::LUA_MASKCOUNT, 1);
        }
        ffi::lua_pushboolean(thread, 0);
        ffi::lua_error(thread)
    }
}

/// Lua's allocator. The limit holds only while a script runs, so the host's own bookkeeping never fails.
pub(super) unsafe extern "C" fn allocator(
    shared: *mut c_void,
    block: *mut c_void,
    old: usize,
    new: usize,
) -> *mut c_void {
    // SAFETY: `shared` is what `Vm::new` gave, and nothing else touches the heap during this call. Lua passes only
    // its own blocks, with their sizes. Setting a hook is allowed at any moment, even from a signal handler.
    unsafe {
        let Shared { heap, budget, fiber, .. } = &*shared.cast::<Shared>();
        let heap = &mut *heap.get();
        // For a new block, `old` is not a size.
        let old = if block.is_null() { 0 } else { old };
        if new > old && !fiber.get().is_null() {
            if heap.used.saturating_add(new - old) > (budget.limits.memory as usize) << 20 {
                budget.refused.set(Some(new));
                // A `pcall` that catches the refusal is noticed as it returns, while its line is still the current one.
                ffi::lua_sethook(fiber.get(), Some(hook), ffi::LUA_MASKCOUNT | ffi::LUA_MASKRET, 1);
                return ptr::null_mut();
            }
            if budget.refused.get() == Some(new) {
                budget.refused.set(None);
            }
        }
        match (block.is_null(), new) {
            (true, 0) => ptr::null_mut(),
            (true, _) => heap.allocate(new).cast(),
            (false, 0) => {
                heap.release(block.cast(), old);
                ptr::null_mut()
            }
            (false, _) => heap.resize(block.cast(), old, new).cast(),
        }
    }
}
