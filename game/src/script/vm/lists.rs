//! `table.insert` and `table.remove`, paid for from the budget. A table can claim any length, and they shift that many.

use std::ffi::c_int;

use mlua::ffi::{self, lua_CFunction, lua_State};

use super::budget;

pub(super) const FUNCTIONS: [(&str, lua_CFunction); 2] = [("insert", insert), ("remove", remove)];

/// The length of the first argument.
///
/// # Safety
/// Lua has called the caller, on a thread of a [`Vm`](super::Vm).
unsafe fn length(thread: *mut lua_State) -> i64 {
    // SAFETY: as the caller promises.
    unsafe {
        ffi::luaL_checktype(thread, 1, ffi::LUA_TTABLE);
        ffi::luaL_len(thread, 1)
    }
}

/// Pays for shifting the elements from `place` on, which must lie between 1 and `end`.
///
/// # Safety
/// As for [`length`].
unsafe fn pay(thread: *mut lua_State, place: i64, end: i64) {
    // SAFETY: as the caller promises.
    unsafe {
        if !(1..=end).contains(&place) {
            ffi::luaL_argerror(thread, 2, c"position out of bounds".as_ptr());
        }
        budget::spend(thread, end.abs_diff(place));
    }
}

unsafe extern "C-unwind" fn insert(thread: *mut lua_State) -> c_int {
    // SAFETY: Lua calls this as a C function of a `Vm`, and there are no locals to drop.
    unsafe {
        let end = length(thread).wrapping_add(1);
        let place = match ffi::lua_gettop(thread) {
            2 => end,
            3 => ffi::luaL_checkinteger(thread, 2),
            _ => ffi::luaL_error(thread, c"wrong number of arguments to 'insert'".as_ptr()).into(),
        };
        if place != end {
            pay(thread, place, end);
        }
        for index in (place..end).rev() {
            ffi::lua_geti(thread, 1, index);
            ffi::lua_seti(thread, 1, index + 1);
        }
        ffi::lua_seti(thread, 1, place);
    }
    0
}

unsafe extern "C-unwind" fn remove(thread: *mut lua_State) -> c_int {
    // SAFETY: Lua calls this as a C function of a `Vm`, and there are no locals to drop.
    unsafe {
        let last = length(thread);
        let place = ffi::luaL_optinteger(thread, 2, last);
        if place != last {
            pay(thread, place, last.saturating_add(1));
        }
        ffi::lua_geti(thread, 1, place);
        for index in place..last {
            ffi::lua_geti(thread, 1, index + 1);
            ffi::lua_seti(thread, 1, index);
        }
        ffi::lua_pushnil(thread);
        ffi::lua_seti(thread, 1, place.max(last));
    }
    1
}
