//! The members of entities, vectors and other objects that are not tables.

use std::ffi::c_int;

use ashlar_engine::ecs::Entity;
use mlua::ffi::{self, lua_CFunction, lua_State};
use mlua::{Function, LightUserData, Table};

use super::native::Direct;
use super::plain::{Boxed, Plain};
use super::{Shared, Vm};

/// Reads a property from `(object)`, or writes it from `(object, value)`.
pub(in crate::script) enum Accessor {
    Direct(Direct),
    Function(Function),
}

/// A type's metatable and members. No script can reach these tables.
pub(in crate::script) struct Class {
    metatable: Table,
    /// By name: a method, a [`Direct`] accessor as a light userdata, or a list of one other accessor.
    readers: Table,
    writers: Table,
}

impl Class {
    /// Adds a method, or a metamethod where the name starts with `__`.
    pub fn method(&self, name: &str, function: Function) -> mlua::Result<()> {
        if name.starts_with("__") { &self.metatable } else { &self.readers }.raw_set(name, function)
    }

    pub fn property(&self, vm: &Vm, name: &str, read: Accessor, write: Option<Accessor>) -> mlua::Result<()> {
        for (table, accessor) in [(&self.readers, Some(read)), (&self.writers, write)] {
            match accessor {
                Some(Accessor::Direct(direct)) => table.raw_set(name, LightUserData(direct.0 as *mut _))?,
                Some(Accessor::Function(function)) => table.raw_set(name, vm.lua.create_sequence_from([function])?)?,
                None => {}
            }
        }
        Ok(())
    }
}

/// `__index` with two arguments and `__newindex` with three. Its upvalues are the members and a fallback.
unsafe extern "C-unwind" fn access<const ARGUMENTS: c_int>(thread: *mut lua_State) -> c_int {
    // SAFETY: Lua passes that many arguments. Only `Class::property` puts a light userdata among the members, and it
    // is a C function that reads its arguments from the bottom of the stack. There are no locals to drop.
    unsafe {
        ffi::lua_pushvalue(thread, 2);
        match ffi::lua_rawget(thread, ffi::lua_upvalueindex(1)) {
            ffi::LUA_TFUNCTION => return 1,
            ffi::LUA_TLIGHTUSERDATA => {
                let accessor =
                    std::mem::transmute::<*mut std::ffi::c_void, lua_CFunction>(ffi::lua_touserdata(thread, -1));
                if ARGUMENTS == 3 {
                    ffi::lua_copy(thread, 3, 2);
                }
                return accessor(thread);
            }
            ffi::LUA_TTABLE => {
                ffi::lua_rawgeti(thread, -1, 1);
                ffi::lua_remove(thread, 2);
            }
            _ => ffi::lua_pushvalue(thread, ffi::lua_upvalueindex(2)),
        }
        ffi::lua_remove(thread, -2);
        ffi::lua_insert(thread, 1);
        ffi::lua_call(thread, ffi::lua_gettop(thread) - 1, 1);
        1
    }
}

impl Vm {
    /// The class of entities. `read(entity, key)` and `write(entity, key, value)` handle keys that are not members.
    pub fn entity_class(&self, read: Function, write: Function) -> mlua::Result<Class> {
        let metatable = self.lua.create_table()?;
        self.lua.set_type_metatable::<LightUserData>(Some(metatable.clone()));
        self.class(metatable, &Entity::NAME.to_string_lossy(), read, write)
    }

    /// Like [`Vm::entity_class`], for a boxed type.
    pub fn boxed_class<T: Boxed>(&self, read: Function, write: Function) -> mlua::Result<Class> {
        // SAFETY: the closure pushes one value and holds nothing.
        let metatable = unsafe {
            self.lua.exec_raw((), |thread| {
                ffi::lua_rawgeti(thread, ffi::LUA_REGISTRYINDEX, Shared::of(thread).metatables[T::SLOT].get().0.into());
            })
        }?;
        self.class(metatable, &<T as Boxed>::NAME.to_string_lossy(), read, write)
    }

    fn class(&self, metatable: Table, name: &str, read: Function, write: Function) -> mlua::Result<Class> {
        let (readers, writers) = (self.lua.create_table()?, self.lua.create_table()?);
        let closure = |function: lua_CFunction, members: &Table, fallback: Function| {
            // SAFETY: the two arguments become the upvalues that `access` expects.
            unsafe {
                self.lua.exec_raw::<Function>((members, fallback), |thread| ffi::lua_pushcclosure(thread, function, 2))
            }
        };
        metatable.raw_set("__index", closure(access::<2>, &readers, read)?)?;
        metatable.raw_set("__newindex", closure(access::<3>, &writers, write)?)?;
        metatable.raw_set("__name", name)?;
        // `getmetatable` returns this in place of the table.
        metatable.raw_set("__metatable", name)?;
        Ok(Class { metatable, readers, writers })
    }
}
