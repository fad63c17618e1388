//! An order of table keys that is the same in every run. Stock Lua's follows addresses and a random seed.

use std::ffi::c_int;

use glam::DVec3;
use mlua::ffi::{self, lua_State};

use super::budget;
use super::heap::Heap;
use super::plain::Plain;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank<'a> {
    /// An index from 1 up.
    Index(i64),
    OtherInteger(i64),
    Float(i64),
    Text(&'a [u8]),
    Bool(bool),
    Entity(usize),
    /// A table, a closure or a coroutine, by when it was made.
    Object(u64),
    /// A function of a library, by its place in the program.
    Builtin(usize),
    /// A vector by its value, and then anything by when it was made.
    Userdata(Option<[u64; 3]>, u64),
}

/// The bytes that Lua 5.4 puts before the memory of a userdata with that many user values.
const fn userdata_header(values: usize) -> usize {
    const { assert!(size_of::<usize>() == 8, "these sizes are those of a 64-bit build") };
    if values == 0 { 32 } else { 40 + 16 * values }
}

/// The rank of the value on top of the stack.
///
/// # Safety
/// `thread` is a thread of a [`Vm`](super::Vm) with a free slot, and the value stays alive while its rank is used.
unsafe fn rank<'a>(thread: *mut lua_State) -> Rank<'a> {
    // SAFETY: a table's or closure's address is its block's; a thread's block starts with its extra space, and a
    // userdata's with its header.
    unsafe {
        let address = ffi::lua_topointer(thread, -1);
        match ffi::lua_type(thread, -1) {
            ffi::LUA_TNUMBER if ffi::lua_isinteger(thread, -1) != 0 => match ffi::lua_tointeger(thread, -1) {
                index @ 1.. => Rank::Index(index),
                other => Rank::OtherInteger(other),
            },
            ffi::LUA_TNUMBER => {
                let bits = ffi::lua_tonumber(thread, -1).to_bits() as i64;
                Rank::Float(if bits < 0 { bits ^ i64::MAX } else { bits })
            }
            ffi::LUA_TSTRING => {
                let mut length = 0;
                let start = ffi::lua_tolstring(thread, -1, &mut length);
                Rank::Text(std::slice::from_raw_parts(start.cast(), length))
            }
            ffi::LUA_TBOOLEAN => Rank::Bool(ffi::lua_toboolean(thread, -1) != 0),
            ffi::LUA_TLIGHTUSERDATA => Rank::Entity(address.addr()),
            ffi::LUA_TFUNCTION
                if ffi::lua_tocfunction(thread, -1).is_some_and(|code| code as usize == address.addr()) =>
            {
                Rank::Builtin(address.addr())
            }
            ffi::LUA_TTABLE | ffi::LUA_TFUNCTION => Rank::Object(Heap::serial(address.cast())),
            ffi::LUA_TTHREAD => {
                Rank::Object(Heap::serial(ffi::lua_getextraspace(ffi::lua_tothread(thread, -1)).cast()))
            }
            _ => {
                let has_value = |&number: &c_int| {
                    let kind = ffi::lua_getiuservalue(thread, -1, number);
                    ffi::lua_pop(thread, 1);
                    kind != ffi::LUA_TNONE
                };
                let age = Heap::serial(address.cast::<u8>().sub(userdata_header((1..).take_while(has_value).count())));
                Rank::Userdata(DVec3::read(thread, -1).map(|vector| vector.to_array().map(f64::to_bits)), age)
            }
        }
    }
}

/// `keys(table)`: its keys as a sorted list, or nothing where stock `next` already gives 1, 2, 3 and no other.
pub(super) unsafe extern "C-unwind" fn keys(thread: *mut lua_State) -> c_int {
    // SAFETY: the scratch space is a userdata, so nothing needs dropping, and the second pass stays within it. Each
    // key that is ranked is kept alive by the unsorted list.
    unsafe {
        ffi::luaL_checktype(thread, 1, ffi::LUA_TTABLE);
        ffi::lua_settop(thread, 1);
        let (mut count, mut in_order) = (0, true);
        ffi::lua_pushnil(thread);
        while ffi::lua_next(thread, 1) != 0 {
            ffi::lua_pop(thread, 1);
            count += 1;
            in_order = in_order && rank(thread) == Rank::Index(count as i64);
        }
        budget::spend(thread, count as u64);
        if in_order {
            return 0;
        }
        let scratch = ffi::lua_newuserdatauv(thread, count * size_of::<(Rank, i64)>(), 0).cast::<(Rank, i64)>();
        let (unsorted, sorted) = (3, 4);
        ffi::lua_createtable(thread, count as c_int, 0);
        ffi::lua_createtable(thread, count as c_int, 0);
        let mut found = 0;
        ffi::lua_pushnil(thread);
        while found < count && ffi::lua_next(thread, 1) != 0 {
            ffi::lua_pop(thread, 1);
            scratch.add(found).write((rank(thread), found as i64 + 1));
            found += 1;
            ffi::lua_pushvalue(thread, -1);
            ffi::lua_rawseti(thread, unsorted, found as i64);
        }
        let ranks = std::slice::from_raw_parts_mut(scratch, found);
        ranks.sort_unstable();
        for (&(_, from), to) in ranks.iter().zip(1..) {
            ffi::lua_rawgeti(thread, unsorted, from);
            ffi::lua_rawseti(thread, sorted, to);
        }
        ffi::lua_settop(thread, sorted);
        1
    }
}

/// `key_after(table, key)`: the least key that is above `key`, or the least of all if that is nil.
pub(super) unsafe extern "C-unwind" fn key_after(thread: *mut lua_State) -> c_int {
    // SAFETY: the keys that are ranked stay in the table or on the stack, and there are no locals to drop.
    unsafe {
        ffi::luaL_checktype(thread, 1, ffi::LUA_TTABLE);
        ffi::lua_settop(thread, 2);
        let floor = (ffi::lua_isnil(thread, 2) == 0).then(|| rank(thread));
        let (mut least, mut count) = (None, 0);
        ffi::lua_pushnil(thread);
        ffi::lua_pushnil(thread);
        while ffi::lua_next(thread, 1) != 0 {
            ffi::lua_pop(thread, 1);
            count += 1;
            let rank = Some(rank(thread));
            if rank > floor && (least.is_none() || rank < least) {
                least = rank;
                ffi::lua_copy(thread, -1, 3);
            }
        }
        budget::spend(thread, count);
        1
    }
}
