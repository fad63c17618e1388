//! Every call into a script runs on a coroutine, so it can wait, and its stack is still there after an error.

use std::ffi::c_int;
use std::ptr;

use mlua::ffi::{self, lua_State};
use mlua::{FromLuaMulti, IntoLuaMulti, RegistryKey, Thread, Value};

use super::{Vm, budget, trace};
use crate::script::Error;

/// A coroutine of the host's. One whose function has returned can run another.
///
/// It is live for as long as the `Vm` that made it. The host owns both, and gives a fiber to no other `Vm`.
pub(in crate::script) struct Fiber {
    /// Keeps `state` from being collected.
    _thread: Thread,
    state: *mut lua_State,
}

// SAFETY: `state` is used only through the `Vm`, which one thread uses at a time.
unsafe impl Send for Fiber {}

/// How a call ended.
#[must_use]
pub(in crate::script) enum Outcome {
    Returned,
    /// The fiber wants to go on after this many steps.
    Waits(u64),
    /// The fiber is of no further use.
    Failed(Box<Error>),
    /// Like `Failed`, because the budget of time or memory ran out.
    Overran(Box<Error>),
}

/// A method that is called on many objects in a row.
pub(in crate::script) struct Method<'a> {
    pub name: &'a RegistryKey,
    /// The function, for an object that has none of its own under that name.
    pub inherited: &'a RegistryKey,
}

impl Vm {
    pub fn fiber(&self) -> mlua::Result<Fiber> {
        // SAFETY: the closure pushes one value and holds nothing.
        let thread: Thread = unsafe { self.lua.exec_raw((), |main| _ = ffi::lua_newthread(main)) }?;
        Ok(Fiber { state: thread.state(), _thread: thread })
    }

    /// Calls the first of `values` with the others, on an idle fiber.
    pub fn call(&self, fiber: &Fiber, values: impl IntoLuaMulti) -> Outcome {
        let mut count = 0;
        // SAFETY: the fiber is live and gets room for what is moved to it. The closure holds nothing.
        unsafe {
            ffi::lua_settop(fiber.state, 0);
            let moved = self.lua.exec_raw::<()>(values, |main| {
                if ffi::lua_checkstack(fiber.state, ffi::lua_gettop(main)) != 0 {
                    count = ffi::lua_gettop(main);
                    ffi::lua_xmove(main, fiber.state, count);
                }
            });
            match moved {
                Ok(()) if count > 0 => self.run(fiber, count - 1),
                _ => Outcome::Failed(Error::new("", None, "the arguments of a call do not fit in memory").into()),
            }
        }
    }

    /// Calls `object:method(argument)` on an idle fiber. Unlike [`Vm::call`], it takes no lock and allocates nothing.
    #[inline]
    pub fn call_method(&self, fiber: &Fiber, object: &RegistryKey, method: &Method<'_>, argument: f64) -> Outcome {
        let state = fiber.state;
        // SAFETY: the fiber is live, an empty stack has room for four values, and none of these calls can raise.
        unsafe {
            let push = |key: &RegistryKey| ffi::lua_rawgeti(state, ffi::LUA_REGISTRYINDEX, key.id().into());
            ffi::lua_settop(state, 0);
            let is_table = push(object) == ffi::LUA_TTABLE;
            push(method.name);
            if !is_table || ffi::lua_rawget(state, 1) == ffi::LUA_TNIL {
                push(method.inherited);
            }
            ffi::lua_pushvalue(state, 1);
            ffi::lua_pushnumber(state, argument);
            self.run(fiber, 2)
        }
    }

    /// Lets a fiber that waits go on.
    pub fn resume(&self, fiber: &Fiber) -> Outcome {
        // SAFETY: the fiber is live. Lua itself refuses one that is not suspended.
        unsafe { self.run(fiber, 0) }
    }

    /// The last `count` values that the fiber's function returned.
    pub fn results<R: FromLuaMulti>(&self, fiber: &Fiber, count: u8) -> mlua::Result<R> {
        // SAFETY: no more values are moved than there are, and room is made for them. The closure holds nothing.
        unsafe {
            let count = ffi::lua_gettop(fiber.state).min(count.into());
            self.lua.exec_raw((), |main| {
                ffi::luaL_checkstack(main, count, ptr::null());
                ffi::lua_xmove(fiber.state, main, count);
            })
        }
    }

    /// # Safety
    /// The fiber's stack holds `arguments` values.
    #[inline]
    unsafe fn run(&self, fiber: &Fiber, arguments: c_int) -> Outcome {
        let (shared, mut results) = (self.shared(), 0);
        shared.budget.renew();
        shared.fiber.set(fiber.state);
        // SAFETY: the fiber is live, and errors end inside the call.
        let status = unsafe { ffi::lua_resume(fiber.state, ptr::null_mut(), arguments, &mut results) };
        shared.fiber.set(ptr::null_mut());
        if status == ffi::LUA_OK && !shared.budget.is_overrun() {
            Outcome::Returned
        } else {
            self.halted(fiber, status, results)
        }
    }

    #[cold]
    fn halted(&self, fiber: &Fiber, status: c_int, results: c_int) -> Outcome {
        // SAFETY: the fiber is live, with `results` values on it after a yield and one after an error.
        unsafe {
            if let Some(error) = self.shared().budget.take_overrun(fiber.state) {
                budget::watch(fiber.state);
                return Outcome::Overran(error.into());
            }
            if status == ffi::LUA_YIELD {
                let steps = if results > 0 { ffi::lua_tointeger(fiber.state, -1) } else { 1 };
                ffi::lua_pop(fiber.state, results);
                return Outcome::Waits(steps.max(1) as u64);
            }
            // The error stays on the stack too, for the `<close>` variables.
            if ffi::lua_checkstack(fiber.state, 1) != 0 {
                ffi::lua_pushvalue(fiber.state, -1);
            }
            let text = match self.results(fiber, 1) {
                Ok(Value::String(text)) => text.to_string_lossy(),
                Ok(Value::Table(table)) => {
                    table.raw_get("message").unwrap_or_else(|_| "a table was raised as an error".into())
                }
                Ok(Value::Integer(number)) => number.to_string(),
                Ok(Value::Number(number)) => number.to_string(),
                Ok(other) => format!("a {} was raised as an error", other.type_name()),
                Err(error) => error.to_string(),
            };
            let (error, shared) = (trace::error(fiber.state, &text), self.shared());
            // Lua does not unwind a coroutine that has failed. What this runs is under the same budget.
            shared.fiber.set(fiber.state);
            ffi::lua_closethread(fiber.state, ptr::null_mut());
            shared.fiber.set(ptr::null_mut());
            match shared.budget.take_overrun(fiber.state) {
                Some(overrun) => Outcome::Overran(overrun.into()),
                None => Outcome::Failed(error.into()),
            }
        }
    }
}
