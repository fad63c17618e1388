//! `find`, `match`, `gmatch` and `gsub` of the `string` library, paid for from the budget.
//!
//! Lua raises an error by `longjmp`, so nothing here needs dropping. Every function must be called by Lua, or from
//! one that was, on a thread of a [`Vm`](super::Vm).

use std::ffi::c_int;
use std::mem::MaybeUninit;

use mlua::ffi::{self, lua_CFunction, lua_State, luaL_Buffer};

use super::native::raise;
use super::pattern::{self, Capture, Halt, Matcher};
use super::{Shared, budget};

pub(super) const FUNCTIONS: [(&str, lua_CFunction); 4] =
    [("find", find), ("match", first_match), ("gmatch", gmatch), ("gsub", gsub)];

/// The start and the end of a match.
type Span = (usize, usize);

/// # Safety
/// The value stays at `index` while the result is used.
unsafe fn text<'a>(thread: *mut lua_State, index: c_int) -> &'a [u8] {
    let mut length = 0;
    // SAFETY: Lua gives a string of that length, or raises an error.
    unsafe { std::slice::from_raw_parts(ffi::luaL_checklstring(thread, index, &mut length).cast(), length) }
}

/// The offset that the third argument gives, which may be beyond the end.
unsafe fn start(thread: *mut lua_State, length: usize) -> usize {
    // SAFETY: as the module says.
    match unsafe { ffi::luaL_optinteger(thread, 3, 1) } {
        from_end @ ..0 => length.saturating_sub(from_end.unsigned_abs() as usize),
        place => (place as usize).saturating_sub(1),
    }
}

fn without_anchor(pattern: &[u8]) -> (&[u8], bool) {
    pattern.strip_prefix(b"^").map_or((pattern, false), |rest| (rest, true))
}

/// Runs a search on what is left of the budget, and raises whatever halts it.
unsafe fn paid<'a>(
    thread: *mut lua_State,
    matcher: &mut Matcher<'a>,
    search: impl Fn(&mut Matcher<'a>) -> Result<Option<Span>, Halt> + Copy,
) -> Option<Span> {
    // SAFETY: as the module says.
    unsafe {
        let left = budget::left(thread);
        matcher.steps = left;
        let result = search(matcher);
        budget::spend(thread, left - matcher.steps);
        match result {
            Ok(found) => found,
            Err(Halt::OutOfSteps) => budget::stop(thread, Shared::of(thread).budget.out_of_time()),
            Err(Halt::Malformed(cause)) => raise(thread, cause),
            Err(Halt::NoSuchCapture(number)) => no_such_capture(thread, number),
        }
    }
}

unsafe fn no_such_capture(thread: *mut lua_State, number: usize) -> ! {
    let mut cause = *b"invalid capture index %0";
    cause[cause.len() - 1] += number as u8;
    // SAFETY: as the module says.
    unsafe { raise(thread, str::from_utf8(&cause).unwrap_or_default()) }
}

/// Pushes a capture, counted from 0. Where there is none, the whole match is the first.
unsafe fn push_capture(thread: *mut lua_State, matcher: &Matcher<'_>, index: usize, (start, end): Span) {
    // SAFETY: as the module says. The caller has made room.
    unsafe {
        match matcher.captures().get(index).copied().or((index == 0).then_some(Capture::Text(start, end))) {
            Some(Capture::Text(start, end)) => {
                ffi::lua_pushlstring(thread, matcher.text[start..].as_ptr().cast(), end - start);
            }
            Some(Capture::Position(at)) => ffi::lua_pushinteger(thread, at as i64 + 1),
            Some(Capture::Open(_)) => raise(thread, "unfinished capture"),
            None => no_such_capture(thread, index + 1),
        }
    }
}

/// Pushes all captures and at least `least`, and returns their number.
unsafe fn push_captures(thread: *mut lua_State, matcher: &Matcher<'_>, found: Span, least: usize) -> c_int {
    let count = matcher.captures().len().max(least);
    // SAFETY: as the module says.
    unsafe {
        ffi::luaL_checkstack(thread, count as c_int, c"too many captures".as_ptr());
        for index in 0..count {
            push_capture(thread, matcher, index, found);
        }
    }
    count as c_int
}

unsafe extern "C-unwind" fn find(thread: *mut lua_State) -> c_int {
    // SAFETY: as the module says.
    unsafe { search_once(thread, true) }
}

unsafe extern "C-unwind" fn first_match(thread: *mut lua_State) -> c_int {
    // SAFETY: as the module says.
    unsafe { search_once(thread, false) }
}

unsafe fn search_once(thread: *mut lua_State, gives_span: bool) -> c_int {
    // SAFETY: as the module says. The arguments stay on the stack.
    unsafe {
        let (mut matcher, pattern) = (Matcher::new(text(thread, 1)), text(thread, 2));
        let from = start(thread, matcher.text.len());
        let is_plain = gives_span && (ffi::lua_toboolean(thread, 4) != 0 || pattern::is_plain(pattern));
        let found = paid(thread, &mut matcher, |matcher| match without_anchor(pattern) {
            _ if from > matcher.text.len() => Ok(None),
            _ if is_plain => matcher.search_plainly(pattern, from),
            (pattern, is_anchored) => matcher.search(pattern, from, is_anchored, None),
        });
        match found {
            Some(found) if gives_span => {
                ffi::lua_pushinteger(thread, found.0 as i64 + 1);
                ffi::lua_pushinteger(thread, found.1 as i64);
                2 + push_captures(thread, &matcher, found, 0)
            }
            Some(found) => push_captures(thread, &matcher, found, 1),
            None => {
                ffi::lua_pushnil(thread);
                1
            }
        }
    }
}

unsafe extern "C-unwind" fn gmatch(thread: *mut lua_State) -> c_int {
    // SAFETY: as the module says.
    unsafe {
        let (length, _) = (text(thread, 1).len(), text(thread, 2));
        let from = start(thread, length);
        ffi::lua_settop(thread, 2);
        ffi::lua_pushinteger(thread, from as i64);
        ffi::lua_pushboolean(thread, 0);
        ffi::lua_pushcclosure(thread, next_match, 4);
    }
    1
}

/// Its upvalues are the text, the pattern, where to go on, and whether a match has ended there.
unsafe extern "C-unwind" fn next_match(thread: *mut lua_State) -> c_int {
    // SAFETY: as the module says. `gmatch` gave it those upvalues.
    unsafe {
        let [subject, pattern, place, has_matched] = [1, 2, 3, 4].map(ffi::lua_upvalueindex);
        let (mut matcher, pattern) = (Matcher::new(text(thread, subject)), text(thread, pattern));
        let from = ffi::lua_tointeger(thread, place) as usize;
        let last_end = (ffi::lua_toboolean(thread, has_matched) != 0).then_some(from);
        let Some(found) = paid(thread, &mut matcher, |matcher| matcher.search(pattern, from, false, last_end)) else {
            return 0;
        };
        ffi::lua_pushinteger(thread, found.1 as i64);
        ffi::lua_replace(thread, place);
        ffi::lua_pushboolean(thread, 1);
        ffi::lua_replace(thread, has_matched);
        push_captures(thread, &matcher, found, 1)
    }
}

unsafe fn append(buffer: *mut luaL_Buffer, bytes: &[u8]) {
    // SAFETY: the caller's buffer is in use, with its value on top of the stack.
    unsafe { ffi::luaL_addlstring(buffer, bytes.as_ptr().cast(), bytes.len()) };
}

unsafe extern "C-unwind" fn gsub(thread: *mut lua_State) -> c_int {
    // SAFETY: as the module says. The arguments stay on the stack, and the buffer does not move.
    unsafe {
        let (mut matcher, (pattern, is_anchored)) = (Matcher::new(text(thread, 1)), without_anchor(text(thread, 2)));
        let most = ffi::luaL_optinteger(thread, 4, i64::MAX).min(if is_anchored { 1 } else { i64::MAX });
        let kind = ffi::lua_type(thread, 3);
        if !matches!(kind, ffi::LUA_TNUMBER | ffi::LUA_TSTRING | ffi::LUA_TFUNCTION | ffi::LUA_TTABLE) {
            ffi::luaL_argerror(thread, 3, c"string/function/table expected".as_ptr());
        }
        let mut storage = MaybeUninit::<luaL_Buffer>::uninit();
        let buffer = storage.as_mut_ptr();
        ffi::luaL_buffinit(thread, buffer);
        let (mut count, mut last_end) = (0, None);
        while count < most {
            let from = last_end.unwrap_or(0);
            let search = |matcher: &mut Matcher<'_>| matcher.search(pattern, from, is_anchored, last_end);
            let Some(found) = paid(thread, &mut matcher, search) else { break };
            append(buffer, &matcher.text[from..found.0]);
            match kind {
                ffi::LUA_TFUNCTION | ffi::LUA_TTABLE => append_looked_up(thread, buffer, &matcher, found),
                _ => append_filled_in(thread, buffer, &matcher, found),
            }
            (count, last_end) = (count + 1, Some(found.1));
        }
        append(buffer, &matcher.text[last_end.unwrap_or(0)..]);
        ffi::luaL_pushresult(buffer);
        ffi::lua_pushinteger(thread, count);
    }
    2
}

/// Appends what the function or the table that is the third argument gives for a match.
unsafe fn append_looked_up(thread: *mut lua_State, buffer: *mut luaL_Buffer, matcher: &Matcher<'_>, found: Span) {
    // SAFETY: as the module says. One value is above the buffer's when it is added.
    unsafe {
        if ffi::lua_type(thread, 3) == ffi::LUA_TFUNCTION {
            ffi::lua_pushvalue(thread, 3);
            ffi::lua_call(thread, push_captures(thread, matcher, found, 1), 1);
        } else {
            push_capture(thread, matcher, 0, found);
            ffi::lua_gettable(thread, 3);
        }
        if ffi::lua_toboolean(thread, -1) == 0 {
            ffi::lua_pop(thread, 1);
            append(buffer, &matcher.text[found.0..found.1]);
        } else if ffi::lua_isstring(thread, -1) != 0 {
            ffi::luaL_addvalue(buffer);
        } else {
            ffi::luaL_error(thread, c"invalid replacement value (a %s)".as_ptr(), ffi::luaL_typename(thread, -1));
        }
    }
}

/// Appends the text that is the third argument, with captures for `%0` to `%9`.
unsafe fn append_filled_in(thread: *mut lua_State, buffer: *mut luaL_Buffer, matcher: &Matcher<'_>, found: Span) {
    // SAFETY: as the module says. One value is above the buffer's when it is added.
    unsafe {
        let mut rest = text(thread, 3);
        while let Some(at) = rest.iter().position(|byte| *byte == b'%') {
            budget::spend(thread, 1);
            append(buffer, &rest[..at]);
            match rest.get(at + 1) {
                Some(b'%') => append(buffer, b"%"),
                Some(b'0') => append(buffer, &matcher.text[found.0..found.1]),
                Some(digit @ b'1'..=b'9') => {
                    push_capture(thread, matcher, (digit - b'1').into(), found);
                    ffi::luaL_addvalue(buffer);
                }
                _ => raise(thread, "invalid use of '%' in replacement string"),
            }
            rest = &rest[at + 2..];
        }
        append(buffer, rest);
    }
}
