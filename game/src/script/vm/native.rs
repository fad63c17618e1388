//! Rust functions as Lua functions. Their errors are plain strings that start with the script's file and line.
//!
//! Lua raises an error by `longjmp`, so no C function here holds anything that needs dropping across a call into Lua.

use std::ffi::{CStr, c_int};

use mlua::ffi::{self, lua_CFunction, lua_State};
use mlua::{FromLuaMulti, Function, IntoLuaMulti, Lua, Value};

use super::plain::Plains;
use super::{Shared, Vm, budget, trace};
use crate::script::state::State;

/// What a call of a [`Vm::native`] function counts as in the budget, in instructions.
const NATIVE_COST: u64 = 100;

/// A function of plain values. It goes straight to the Lua stack, at a tenth of the cost of a [`Vm::native`] one.
#[derive(Clone, Copy)]
pub(in crate::script) struct Direct(pub(super) lua_CFunction);

impl Direct {
    /// A function that cannot fail. The closure must capture nothing.
    pub fn pure<A: Plains, R: Plains, F: Fn(A) -> R + Copy>(_: F) -> Self {
        unsafe extern "C-unwind" fn call<A: Plains, R: Plains, F: Fn(A) -> R + Copy>(thread: *mut lua_State) -> c_int {
            // SAFETY: Lua calls this as a C function, `pure` was given an `F`, and every local is `Copy`.
            unsafe { conjure::<F>()(A::check(thread)).push_all(thread) }
        }
        Self(call::<A, R, F>)
    }

    /// A function that reaches the game. The closure must capture nothing.
    pub fn new<A: Plains, R: Plains, F: Fn(&mut State, A) -> Result<R, &'static str> + Copy>(_: F) -> Self {
        unsafe extern "C-unwind" fn call<A, R, F>(thread: *mut lua_State) -> c_int
        where
            A: Plains,
            R: Plains,
            F: Fn(&mut State, A) -> Result<R, &'static str> + Copy,
        {
            // SAFETY: Lua calls this as a C function, `new` was given an `F`, and the borrow ends with its statement.
            unsafe {
                let arguments = A::check(thread);
                let result = conjure::<F>()(&mut Shared::of(thread).state.borrow_mut(), arguments);
                match result {
                    Ok(values) => values.push_all(thread),
                    Err(message) => raise(thread, message),
                }
            }
        }
        Self(call::<A, R, F>)
    }
}

/// # Safety
/// A value of `F` has existed.
unsafe fn conjure<F: Copy>() -> F {
    const { assert!(size_of::<F>() == 0, "the closure must capture nothing") };
    // SAFETY: this is a copy of that value, which has no bytes.
    unsafe { std::mem::zeroed() }
}

/// Raises `message` at the script's current line.
///
/// # Safety
/// As for [`Plains::check`].
#[cold]
pub(super) unsafe fn raise(thread: *mut lua_State, message: &str) -> ! {
    // SAFETY: the text lives in `Shared`, untouched until Lua has copied it, so a memory error leaks nothing.
    unsafe {
        let text = &Shared::of(thread).raised;
        text.replace(trace::locate(thread, message));
        let text = &*text.as_ptr();
        ffi::lua_pushlstring(thread, text.as_ptr().cast(), text.len());
        ffi::lua_error(thread)
    }
}

/// # Safety
/// As for [`Plains::check`].
#[cold]
pub(super) unsafe fn wrong_type(thread: *mut lua_State, index: c_int, wanted: &CStr) -> ! {
    // SAFETY: as the caller promises. Both strings stay on the stack while they are read.
    unsafe {
        let plain_name = ffi::luaL_typename(thread, index);
        let is_named = ffi::luaL_getmetafield(thread, index, c"__name".as_ptr()) == ffi::LUA_TSTRING;
        let found = if is_named { ffi::lua_tostring(thread, -1) } else { plain_name };
        let message = ffi::lua_pushfstring(thread, c"expected %s, got %s".as_ptr(), wanted.as_ptr(), found);
        raise(thread, CStr::from_ptr(message).to_str().unwrap_or("a value has the wrong type"))
    }
}

/// Calls its first upvalue, and has its second put an error into words.
unsafe extern "C-unwind" fn translate_errors(thread: *mut lua_State) -> c_int {
    // SAFETY: `Vm::native` gives it those upvalues, and the second returns a string.
    unsafe {
        budget::spend(thread, NATIVE_COST);
        ffi::lua_pushvalue(thread, ffi::lua_upvalueindex(1));
        ffi::lua_insert(thread, 1);
        if ffi::lua_pcall(thread, ffi::lua_gettop(thread) - 1, ffi::LUA_MULTRET, 0) == ffi::LUA_OK {
            return ffi::lua_gettop(thread);
        }
        ffi::lua_pushvalue(thread, ffi::lua_upvalueindex(2));
        ffi::lua_insert(thread, -2);
        ffi::lua_call(thread, 1, 1);
        raise(thread, CStr::from_ptr(ffi::lua_tostring(thread, -1)).to_str().unwrap_or_default())
    }
}

fn explain(error: &mlua::Error, function: &str) -> String {
    use mlua::Error::*;
    match error {
        CallbackError { cause, .. } => explain(cause, function),
        BadArgument { pos, cause, .. } => match (function.contains(':'), pos) {
            (true, 1) => format!("call `{function}` with a colon, not a dot"),
            (is_method, _) => {
                format!("argument {} of `{function}`: {}", pos - usize::from(is_method), explain(cause, function))
            }
        },
        FromLuaConversionError { from, to, .. } => {
            let wanted = match &**to {
                "f32" | "f64" => "number",
                "u8" | "u32" | "u64" | "i64" | "usize" => "whole number",
                "String" | "BorrowedStr" => "string",
                other => other,
            };
            format!("expected {wanted}, got {}", if *from == "lightuserdata" { "Entity" } else { from })
        }
        RuntimeError(message) | MemoryError(message) => message.clone(),
        other => other.to_string(),
    }
}

impl Vm {
    /// A Lua function that calls `function`, which must not run Lua code, not even a metamethod.
    pub fn native<A: FromLuaMulti, R: IntoLuaMulti>(
        &self,
        name: &'static str,
        function: impl Fn(&Lua, &mut State, A) -> mlua::Result<R> + Send + 'static,
    ) -> mlua::Result<Function> {
        let call = self.lua.create_function(move |lua, arguments| {
            // SAFETY: the function belongs to this `Vm`'s state.
            function(lua, &mut unsafe { Shared::of(lua.state()) }.state.borrow_mut(), arguments)
        })?;
        let words = self.lua.create_function(move |_, error: Value| match error {
            Value::Error(error) => Ok(explain(&error, name)),
            other => other.to_string(),
        })?;
        // SAFETY: the two arguments become the upvalues that the C function expects.
        unsafe { self.lua.exec_raw((call, words), |thread| ffi::lua_pushcclosure(thread, translate_errors, 2)) }
    }

    /// The Lua function for `function`.
    pub fn direct(&self, function: Direct) -> mlua::Result<Function> {
        // SAFETY: a `Direct` checks its arguments and needs no upvalues.
        unsafe { self.lua.create_c_function(function.0) }
    }
}
