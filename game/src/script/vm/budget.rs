//! Stops a script that takes too much time or memory, in a way that `pcall` cannot undo.
//!
//! Time is counted in instructions, so that a script is stopped at the same point in every replay. Library calls
//! that can do any amount of work pay in the same coin. The clock is only a backstop, for loops over other slow calls.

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
/// Filling a block of this many bytes or more is paid for, at so many bytes to an instruction.
const LARGE_BLOCK: usize = 64 << 10;
const BYTES_PER_INSTRUCTION: usize = 64;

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

    #[inline]
    fn charge(&self, instructions: u64) {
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
        let refused = self.refused.take().map(|_| self.refusal());
        // SAFETY: as the caller promises.
        self.overrun.take().or_else(|| refused.map(|cause| unsafe { trace::error(thread, &cause) }))
    }

    #[inline]
    fn allowed(&self) -> u64 {
        u64::from(self.limits.instructions) * 1_000_000
    }

    /// The bytes that scripts may hold.
    #[inline]
    pub fn memory(&self) -> usize {
        (self.limits.memory as usize) << 20
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.spent.get() > self.allowed()
    }

    pub fn out_of_time(&self) -> String {
        format!(
            "the script ran too long: one call may take {} million instructions \
             (`scripts.instructions` in ashlar.toml); does a loop never end?",
            self.limits.instructions
        )
    }

    /// Why an allocation was refused.
    fn refusal(&self) -> String {
        if self.is_spent() {
            return self.out_of_time();
        }
        format!("scripts may use {} MB of memory (`scripts.memory` in ashlar.toml), and it is full", self.limits.memory)
    }

    fn cause(&self) -> Option<String> {
        let first_look = self.first_look.get().unwrap_or_else(Instant::now);
        self.first_look.set(Some(first_look));
        let late = self.is_spent() || first_look.elapsed() > PATIENCE * self.limits.instructions.max(100);
        match self.refused.get() {
            Some(_) => Some(self.refusal()),
            None => late.then(|| self.out_of_time()),
        }
    }
}

/// How many instructions the running call may still take. The host's own calls have no limit.
///
/// # Safety
/// `thread` is a live thread of a [`Vm`](super::Vm).
pub(super) unsafe fn left(thread: *mut lua_State) -> u64 {
    // SAFETY: as the caller promises.
    let Shared { budget, fiber, .. } = unsafe { Shared::of(thread) };
    if fiber.get().is_null() { u64::MAX } else { budget.allowed().saturating_sub(budget.spent.get()) }
}

/// Counts work that the hook does not see, and stops the script if it cannot pay for it.
///
/// # Safety
/// As for [`stop`].
#[inline]
pub(super) unsafe fn spend(thread: *mut lua_State, instructions: u64) {
    // SAFETY: as the caller promises.
    unsafe {
        let Shared { budget, fiber, .. } = Shared::of(thread);
        let strides = budget.spent.get() / STRIDE as u64;
        budget.charge(instructions);
        if budget.spent.get() / STRIDE as u64 != strides
            && !fiber.get().is_null()
            && let Some(cause) = budget.cause()
        {
            stop(thread, cause);
        }
    }
}

/// Raises the error that ends the running call. The first cause is the one that is reported.
///
/// # Safety
/// `thread` is the running thread of a [`Vm`](super::Vm), within a fiber, and no caller holds what needs dropping.
#[cold]
pub(super) unsafe fn stop(thread: *mut lua_State, cause: String) -> ! {
    // SAFETY: as the caller promises. `cause` is gone when the error is raised.
    unsafe {
        let Shared { budget, fiber, .. } = Shared::of(thread);
        budget.overrun.borrow_mut().get_or_insert_with(|| match trace::error(thread, &cause) {
            // A coroutine may run nothing but a library function.
            Error { line: None, .. } => trace::error(fiber.get(), &cause),
            error => error,
        });
        drop(cause);
        // Whatever catches this error raises it again with its next instruction.
        for thread in [thread, fiber.get()] {
            ffi::lua_sethook(thread, Some(hook), ffi::LUA_MASKCOUNT, 1);
        }
        ffi::lua_pushboolean(thread, 0);
        ffi::lua_error(thread)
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
        if budget.overrun.borrow().is_some() {
            stop(thread, String::new());
        }
        if let Some(cause) = budget.cause() {
            stop(thread, cause);
        }
        if budget.spent.get() % SAMPLE_STRIDE < STRIDE as u64 && profile::is_enabled() {
            trace::function(thread).into_iter().for_each(spans::sample);
        }
        collector::run_if_due(thread);
        watch(thread);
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
        let Shared { heap, budget, fiber, collector, .. } = &*shared.cast::<Shared>();
        let heap = &mut *heap.get();
        // For a new block, `old` is not a size.
        let old = if block.is_null() { 0 } else { old };
        if new > old && !fiber.get().is_null() {
            let is_full = heap.used.saturating_add(new - old) > budget.memory();
            if new >= LARGE_BLOCK && !is_full {
                budget.charge((new / BYTES_PER_INSTRUCTION) as u64);
            }
            if is_full || (new >= LARGE_BLOCK && budget.is_spent()) {
                budget.refused.set(Some(new));
                // A `pcall` that catches the refusal is noticed as it returns, while its line is still the current one.
                ffi::lua_sethook(fiber.get(), Some(hook), ffi::LUA_MASKCOUNT | ffi::LUA_MASKRET, 1);
                return ptr::null_mut();
            }
            if budget.refused.get() == Some(new) {
                budget.refused.set(None);
            }
            // A few more such blocks could fill the heap before the hook is next due.
            if new >= LARGE_BLOCK && !budget.is_overrun() && collector.is_crowded(heap.used + new, budget.memory()) {
                ffi::lua_sethook(fiber.get(), Some(hook), ffi::LUA_MASKCOUNT, 1);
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
