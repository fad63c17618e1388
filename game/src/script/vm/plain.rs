//! Values that cross into Lua by copy: numbers, entities, vectors and the like.
//!
//! An entity is a light userdata that holds its bits, so it costs no allocation and works as a table key.

use std::ffi::{CStr, c_int};

use ashlar_engine::ecs::Entity;
use glam::{DQuat, DVec3};
use mlua::ffi::{self, lua_State};
use mlua::{FromLua, IntoLua, LightUserData, Lua, Value};

use super::Shared;

const _: () = assert!(usize::BITS == 64, "an entity must fit in a pointer");

/// A value that needs no dropping, so that a Lua error may jump over it.
pub(in crate::script) trait Plain: Copy {
    /// What error messages call it.
    const NAME: &'static CStr;

    /// # Safety
    /// `thread` is a live thread of a [`Vm`](super::Vm), with one free slot on its stack.
    unsafe fn read(thread: *mut lua_State, index: c_int) -> Option<Self>;

    /// # Safety
    /// As for `read`, with two free slots. It may raise a memory error.
    unsafe fn push(self, thread: *mut lua_State);
}

/// A [`Plain`] value that Lua holds as an immutable userdata.
pub(in crate::script) trait Boxed: Copy {
    const NAME: &'static CStr;
    /// Which of the [`BOXED_KINDS`] metatables is this type's. No two types share one.
    const SLOT: usize;
}

pub(super) const BOXED_KINDS: usize = 3;

impl Boxed for DVec3 {
    const NAME: &'static CStr = c"vec3";
    const SLOT: usize = 0;
}

impl Boxed for DQuat {
    const NAME: &'static CStr = c"quat";
    const SLOT: usize = 1;
}

impl<T: Boxed> Plain for T {
    const NAME: &'static CStr = <T as Boxed>::NAME;

    #[inline]
    unsafe fn read(thread: *mut lua_State, index: c_int) -> Option<Self> {
        // SAFETY: only `push` gives a userdata this metatable, which scripts cannot reach, so it holds a `T`.
        unsafe {
            let data = ffi::lua_touserdata(thread, index);
            if data.is_null() || ffi::lua_getmetatable(thread, index) == 0 {
                return None;
            }
            let metatable = ffi::lua_topointer(thread, -1);
            ffi::lua_pop(thread, 1);
            (metatable == Shared::of(thread).metatables[T::SLOT].get().1).then(|| data.cast::<T>().read_unaligned())
        }
    }

    #[inline]
    unsafe fn push(self, thread: *mut lua_State) {
        // SAFETY: the userdata has room for a `T`, and the slot names a table from the `Vm`'s creation on.
        unsafe {
            ffi::lua_newuserdatauv(thread, size_of::<T>(), 0).cast::<T>().write_unaligned(self);
            ffi::lua_rawgeti(thread, ffi::LUA_REGISTRYINDEX, Shared::of(thread).metatables[T::SLOT].get().0.into());
            ffi::lua_setmetatable(thread, -2);
        }
    }
}

impl Plain for f64 {
    const NAME: &'static CStr = c"number";

    #[inline]
    unsafe fn read(thread: *mut lua_State, index: c_int) -> Option<Self> {
        let mut is_number = 0;
        // SAFETY: as the caller promises.
        let number = unsafe { ffi::lua_tonumberx(thread, index, &mut is_number) };
        (is_number != 0).then_some(number)
    }

    #[inline]
    unsafe fn push(self, thread: *mut lua_State) {
        // SAFETY: as the caller promises.
        unsafe { ffi::lua_pushnumber(thread, self) }
    }
}

impl Plain for bool {
    const NAME: &'static CStr = c"boolean";

    unsafe fn read(thread: *mut lua_State, index: c_int) -> Option<Self> {
        // SAFETY: as the caller promises.
        Some(unsafe { ffi::lua_toboolean(thread, index) } != 0)
    }

    unsafe fn push(self, thread: *mut lua_State) {
        // SAFETY: as the caller promises.
        unsafe { ffi::lua_pushboolean(thread, self.into()) }
    }
}

impl Plain for Entity {
    const NAME: &'static CStr = c"Entity";

    #[inline]
    unsafe fn read(thread: *mut lua_State, index: c_int) -> Option<Self> {
        // SAFETY: as the caller promises.
        unsafe {
            let is_light = ffi::lua_type(thread, index) == ffi::LUA_TLIGHTUSERDATA;
            Entity::from_bits(ffi::lua_touserdata(thread, index).addr() as u64).filter(|_| is_light)
        }
    }

    #[inline]
    unsafe fn push(self, thread: *mut lua_State) {
        // SAFETY: as the caller promises.
        unsafe { ffi::lua_pushlightuserdata(thread, std::ptr::without_provenance_mut(self.to_bits() as usize)) }
    }
}

impl<T: Plain> Plain for Option<T> {
    const NAME: &'static CStr = T::NAME;

    #[inline]
    unsafe fn read(thread: *mut lua_State, index: c_int) -> Option<Self> {
        // SAFETY: as the caller promises.
        unsafe {
            T::read(thread, index).map(Some).or_else(|| (ffi::lua_isnoneornil(thread, index) != 0).then_some(None))
        }
    }

    #[inline]
    unsafe fn push(self, thread: *mut lua_State) {
        // SAFETY: as the caller promises.
        unsafe { self.map_or_else(|| ffi::lua_pushnil(thread), |value| value.push(thread)) }
    }
}

/// One of two types. Errors name the first.
#[derive(Clone, Copy)]
pub(in crate::script) enum Either<A, B> {
    Left(A),
    Right(B),
}

impl<A: Plain, B: Plain> Plain for Either<A, B> {
    const NAME: &'static CStr = A::NAME;

    #[inline]
    unsafe fn read(thread: *mut lua_State, index: c_int) -> Option<Self> {
        // SAFETY: as the caller promises.
        unsafe { A::read(thread, index).map(Self::Left).or_else(|| B::read(thread, index).map(Self::Right)) }
    }

    #[inline]
    unsafe fn push(self, thread: *mut lua_State) {
        // SAFETY: as the caller promises.
        unsafe {
            match self {
                Self::Left(value) => value.push(thread),
                Self::Right(value) => value.push(thread),
            }
        }
    }
}

/// An entity, a vector or another [`Boxed`] value, as an argument or a result of an ordinary mlua function.
#[derive(Clone, Copy)]
pub(in crate::script) struct Object<T>(pub T);

impl<T: Boxed> Object<T> {
    /// The `T` that `value` is, if it is one.
    pub fn of(lua: &Lua, value: &Value) -> Option<T> {
        let mut found = None;
        // SAFETY: every `Lua` that runs code is a `Vm`'s, and the closure holds nothing that needs dropping.
        unsafe { lua.exec_raw::<()>(value.as_userdata()?, |thread| found = <T as Plain>::read(thread, 1)) }.ok()?;
        found
    }
}

fn mismatch(found: &Value, wanted: &CStr) -> mlua::Error {
    mlua::Error::FromLuaConversionError { from: found.type_name(), to: wanted.to_string_lossy().into(), message: None }
}

impl<T: Boxed> FromLua for Object<T> {
    fn from_lua(value: Value, lua: &Lua) -> mlua::Result<Self> {
        Self::of(lua, &value).map(Self).ok_or_else(|| mismatch(&value, <T as Boxed>::NAME))
    }
}

impl<T: Boxed> IntoLua for Object<T> {
    fn into_lua(self, lua: &Lua) -> mlua::Result<Value> {
        // SAFETY: every `Lua` that runs code is a `Vm`'s, and the closure holds nothing that needs dropping.
        unsafe { lua.exec_raw((), |thread| self.0.push(thread)) }
    }
}

impl FromLua for Object<Entity> {
    fn from_lua(value: Value, _: &Lua) -> mlua::Result<Self> {
        let entity = value.as_light_userdata().and_then(|bits| Entity::from_bits(bits.0.addr() as u64));
        entity.map(Self).ok_or_else(|| mismatch(&value, Entity::NAME))
    }
}

impl IntoLua for Object<Entity> {
    fn into_lua(self, _: &Lua) -> mlua::Result<Value> {
        Ok(Value::LightUserData(LightUserData(std::ptr::without_provenance_mut(self.0.to_bits() as usize))))
    }
}

/// The arguments or the results of a function.
pub(in crate::script) trait Plains: Copy {
    /// Raises an error where an argument has the wrong type.
    ///
    /// # Safety
    /// `thread` is a thread of a [`Vm`](super::Vm) that is in a C function, and no caller up to it needs dropping.
    unsafe fn check(thread: *mut lua_State) -> Self;

    /// Returns how many values were pushed.
    ///
    /// # Safety
    /// As for `check`.
    unsafe fn push_all(self, thread: *mut lua_State) -> c_int;
}

/// # Safety
/// As for [`Plains::check`].
#[inline]
unsafe fn argument<T: Plain>(thread: *mut lua_State, index: c_int) -> T {
    // SAFETY: as the caller promises.
    unsafe { T::read(thread, index).unwrap_or_else(|| super::native::wrong_type(thread, index, T::NAME)) }
}

impl<T: Plain> Plains for T {
    #[inline]
    unsafe fn check(thread: *mut lua_State) -> Self {
        // SAFETY: as the caller promises.
        unsafe { argument(thread, 1) }
    }

    #[inline]
    unsafe fn push_all(self, thread: *mut lua_State) -> c_int {
        // SAFETY: as the caller promises.
        unsafe { self.push(thread) };
        1
    }
}

impl Plains for () {
    unsafe fn check(_: *mut lua_State) -> Self {}

    unsafe fn push_all(self, _: *mut lua_State) -> c_int {
        0
    }
}

macro_rules! tuple {
    ($count:literal: $($type:ident $place:tt),*) => {
        impl<$($type: Plain),*> Plains for ($($type,)*) {
            #[inline]
            unsafe fn check(thread: *mut lua_State) -> Self {
                // SAFETY: as the caller promises.
                unsafe { ($(argument(thread, $place + 1),)*) }
            }

            #[inline]
            unsafe fn push_all(self, thread: *mut lua_State) -> c_int {
                // SAFETY: as the caller promises; a C function starts with twenty free slots.
                unsafe { $(self.$place.push(thread);)* }
                $count
            }
        }
    };
}

tuple!(2: A 0, B 1);
tuple!(3: A 0, B 1, C 2);
tuple!(4: A 0, B 1, C 2, D 3);
tuple!(5: A 0, B 1, C 2, D 3, E 4);
