//! A sandboxed Lua state whose scripts behave the same in every run. All use of Lua's C interface is in here.
#![allow(unsafe_code)]

mod budget;
mod class;
mod collector;
mod fiber;
mod heap;
mod lists;
mod native;
mod order;
mod pattern;
mod plain;
mod strings;
mod trace;

use std::cell::{Cell, RefCell, RefMut, UnsafeCell};
use std::ffi::{c_int, c_void};
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use ashlar_engine::scene::ScriptLimits;
use mlua::chunk::ChunkMode;
use mlua::ffi::{self, lua_State};
use mlua::{Function, Lua, StdLib, Table};

use budget::Budget;
pub(super) use class::{Accessor, Class};
pub(super) use fiber::{Fiber, Method, Outcome};
use heap::Heap;
pub(super) use native::Direct;
pub(super) use plain::{Boxed, Either, Object, Plains};

use super::Error;
use super::state::State;

/// What the C functions, the hook and the allocator need. Each thread's extra space points to it.
struct Shared {
    state: RefCell<State>,
    heap: UnsafeCell<Heap>,
    budget: Budget,
    collector: collector::Collector,
    /// The fiber that is running, or null while the host is.
    fiber: Cell<*mut lua_State>,
    /// For each boxed type, the registry slot and the address of its metatable.
    metatables: [Cell<(c_int, *const c_void)>; plain::BOXED_KINDS],
    /// The text of the error that is being raised.
    raised: RefCell<String>,
}

impl Shared {
    /// # Safety
    /// `thread` belongs to a [`Vm`] that outlives the result.
    #[inline]
    unsafe fn of<'a>(thread: *mut lua_State) -> &'a Self {
        // SAFETY: `Vm::new` wrote the pointer for the main thread, and Lua copies it to each new one.
        unsafe { &*ffi::lua_getextraspace(thread).cast::<*const Self>().read() }
    }
}

pub(super) struct Vm {
    /// No clone of it may outlive the `Vm`.
    lua: ManuallyDrop<Lua>,
    main: *mut lua_State,
    shared: NonNull<Shared>,
    /// Where the engine's Lua code and its Rust code leave functions for each other. Scripts cannot reach it.
    pub host: Table,
    /// The globals as the engine's Lua code sees them, so that a script's `type = "goblin"` cannot break it.
    engine_globals: Table,
}

// SAFETY: the `Vm` alone owns what its pointers lead to, Lua is tied to no thread, and `State` is `Send`.
unsafe impl Send for Vm where State: Send {}

impl Vm {
    pub fn new(state: State, limits: ScriptLimits) -> mlua::Result<Self> {
        let shared = NonNull::from(Box::leak(Box::new(Shared {
            state: RefCell::new(state),
            heap: UnsafeCell::default(),
            budget: Budget::new(limits),
            collector: Default::default(),
            fiber: Cell::new(ptr::null_mut()),
            metatables: Default::default(),
            raised: RefCell::default(),
        })));
        // SAFETY: `shared` lives until `drop` has closed the state. The closures hold nothing that needs dropping.
        let vm = unsafe {
            let main = ffi::lua_newstate(budget::allocator, shared.as_ptr().cast());
            assert!(!main.is_null(), "no memory for a Lua state");
            ffi::lua_getextraspace(main).cast::<*const Shared>().write(shared.as_ptr());
            let lua = ManuallyDrop::new(Lua::get_or_init_from_ptr(main).clone());
            let vm = Self { host: lua.create_table()?, engine_globals: lua.create_table()?, lua, main, shared };
            vm.lua.exec_raw::<()>((), |main| {
                ffi::luaL_requiref(main, c"_G".as_ptr(), ffi::luaopen_base, 1);
                ffi::luaL_requiref(main, c"debug".as_ptr(), ffi::luaopen_debug, 1);
                for slot in &Shared::of(main).metatables {
                    ffi::lua_newtable(main);
                    let address = ffi::lua_topointer(main, -1);
                    slot.set((ffi::luaL_ref(main, ffi::LUA_REGISTRYINDEX), address));
                }
            })?;
            vm.host.raw_set("keys", vm.lua.create_c_function(order::keys)?)?;
            vm.host.raw_set("key_after", vm.lua.create_c_function(order::key_after)?)?;
            vm.host.raw_set("is_overrun", vm.lua.create_c_function(is_overrun)?)?;
            vm.host.raw_set("is_fiber", vm.lua.create_c_function(is_fiber)?)?;
            vm.host.raw_set("charge", vm.lua.create_c_function(charge)?)?;
            budget::watch(main);
            vm
        };
        vm.lua.load_std_libs(StdLib::COROUTINE | StdLib::TABLE | StdLib::STRING | StdLib::UTF8 | StdLib::MATH)?;
        for (library, functions) in [("string", &strings::FUNCTIONS[..]), ("table", &lists::FUNCTIONS)] {
            let library: Table = vm.lua.globals().raw_get(library)?;
            for &(name, function) in functions {
                // SAFETY: each checks its arguments and needs no upvalues.
                library.raw_set(name, unsafe { vm.lua.create_c_function(function) }?)?;
            }
        }
        // Most garbage is vectors that live for one expression.
        let pace = mlua::state::GcGenParams::default().minor_multiplier(collector::MOST_GROWTH);
        vm.lua.gc_set_mode(mlua::state::GcMode::Generational(pace));
        vm.extend(include_str!("sandbox.lua"))?;
        vm.extend(include_str!("order.lua"))?;
        Ok(vm)
    }

    pub fn lua(&self) -> &Lua {
        &self.lua
    }

    /// The game as scripts see it. The borrow must end before a script runs.
    #[inline]
    pub fn state(&self) -> RefMut<'_, State> {
        self.shared().state.borrow_mut()
    }

    /// The bytes that Lua holds, garbage included.
    pub fn memory(&self) -> usize {
        // SAFETY: only the allocator writes the heap, and it is not running.
        unsafe { (*self.shared().heap.get()).used }
    }

    /// Runs a piece of the engine's own Lua code, whose one argument is [`Vm::host`]. Scripts get the globals that it
    /// sets, and it sees those that have been declared so far.
    pub fn extend(&self, source: &'static str) -> mlua::Result<()> {
        let copy = |from: &Table, to: &Table| {
            to.clear()?;
            from.for_each(|name: mlua::Value, value: mlua::Value| to.raw_set(name, value))
        };
        copy(&self.lua.globals(), &self.engine_globals)?;
        let chunk = self.lua.load(source).set_name(trace::ENGINE_CHUNK).set_environment(self.engine_globals.clone());
        chunk.call::<()>(&self.host)?;
        copy(&self.engine_globals, &self.lua.globals())
    }

    #[inline]
    fn shared(&self) -> &Shared {
        // SAFETY: it lives as long as `self`.
        unsafe { self.shared.as_ref() }
    }
}

impl Drop for Vm {
    fn drop(&mut self) {
        // SAFETY: nothing uses the state or `shared` after this. mlua's handles notice that the state has gone.
        unsafe {
            ManuallyDrop::drop(&mut self.lua);
            ffi::lua_close(self.main);
            drop(Box::from_raw(self.shared.as_ptr()));
        }
    }
}

/// Compiles the file `path` without running it. Bytecode is refused.
pub(super) fn compile(lua: &Lua, path: &str, text: &str) -> Result<Function, Error> {
    lua.load(text).set_name(format!("@{path}")).set_mode(ChunkMode::Text).into_function().map_err(|error| {
        let text = if let mlua::Error::SyntaxError { message, .. } = error { message } else { error.to_string() };
        match trace::split(&text) {
            Some((_, line, message)) => Error::new(path, Some(line), message),
            None => Error::new(path, None, &text),
        }
    })
}

unsafe extern "C-unwind" fn is_overrun(thread: *mut lua_State) -> c_int {
    // SAFETY: Lua calls this as a C function of a `Vm`.
    unsafe { Shared::of(thread).budget.is_overrun().push_all(thread) }
}

unsafe extern "C-unwind" fn is_fiber(thread: *mut lua_State) -> c_int {
    // SAFETY: Lua calls this as a C function of a `Vm`.
    unsafe { (Shared::of(thread).fiber.get() == thread).push_all(thread) }
}

unsafe extern "C-unwind" fn charge(thread: *mut lua_State) -> c_int {
    // SAFETY: Lua calls this as a C function of a `Vm`.
    unsafe { budget::spend(thread, f64::check(thread) as u64) };
    0
}
