//! Everything that scripts can call, each declared once with its signature and its documentation.
//!
//! To add an area, write a file with a `declare` function and add it to [`AREAS`]. The manual and the LuaLS
//! definitions follow from the declarations, and a test runs every `lua` block of their text as a script.
//!
//! A signature is written as LuaLS would show it, and says where the function goes:
//! `wait(seconds: number)` is a global, `world.find(name: string): Entity?` is in a table,
//! `Entity:destroy()` is a method and `Entity.name: string` is a property.

mod animation;
mod bodies;
mod callbacks;
mod casts;
pub(super) mod component;
mod debug;
mod entity;
mod game;
mod hud;
mod input;
pub(super) mod level;
mod math;
pub(super) mod module;
mod nature;
mod navigation;
mod pause;
pub(super) mod reference;
mod save;
pub(super) mod settings;
mod sound;
mod task;
mod test;
mod transform;
mod world;

use mlua::{FromLuaMulti, Function, IntoLuaMulti, Lua, Result, Table};
use rustc_hash::FxHashMap;

use super::state::State;
use super::vm::{Accessor, Class, Direct, Vm};

/// In the order of the manual.
const AREAS: &[fn(&mut Api<'_>) -> Result<()>] = &[
    callbacks::declare,
    module::declare,
    math::declare,
    entity::declare,
    transform::declare,
    component::declare,
    world::declare,
    level::declare,
    input::declare,
    task::declare,
    animation::declare,
    hud::declare,
    pause::declare,
    settings::declare,
    nature::declare,
    bodies::declare,
    casts::declare,
    navigation::declare,
    sound::declare,
    game::declare,
    save::declare,
    debug::declare,
    test::declare,
];

/// Runs at the start of every step, usually to turn what a system found into [`State::send`] messages.
pub(super) type StepHook = fn(&Lua, &mut State) -> Result<()>;

struct Section {
    title: &'static str,
    /// Markdown.
    text: &'static str,
    entries: Vec<Entry>,
}

struct Entry {
    signature: Signature,
    doc: &'static str,
}

#[derive(Clone, Copy)]
struct Signature(&'static str);

impl Signature {
    /// The owner and the name, as in `world.find`.
    fn path(self) -> &'static str {
        let end = self.0.find('(').or_else(|| self.0.find(": ")).unwrap_or(self.0.len());
        &self.0[..end]
    }

    fn owner(self) -> Option<&'static str> {
        self.path().split_once(['.', ':']).map(|(owner, _)| owner)
    }

    fn name(self) -> &'static str {
        self.path().rsplit(['.', ':']).next().unwrap_or_default()
    }

    fn is_method(self) -> bool {
        self.path().contains(':')
    }
}

/// The table of bindings, while it is being filled.
pub(super) struct Api<'a> {
    vm: &'a Vm,
    sections: Vec<Section>,
    classes: FxHashMap<&'static str, Class>,
    /// They are left out after a paused step, since what the systems last found has been told already.
    pub hooks: Vec<StepHook>,
    /// They run in a pause too.
    pub lasting_hooks: Vec<StepHook>,
}

impl<'a> Api<'a> {
    /// Gives `vm` every binding.
    pub fn declare(vm: &'a Vm) -> Result<Self> {
        let mut api = Self {
            vm,
            sections: Vec::new(),
            classes: FxHashMap::default(),
            hooks: Vec::new(),
            lasting_hooks: Vec::new(),
        };
        AREAS.iter().try_for_each(|declare| declare(&mut api))?;
        component::learn_members(&api);
        callbacks::learn_names(&mut api)?;
        Ok(api)
    }

    /// Starts a section of the manual, to which the declarations that follow belong.
    fn section(&mut self, title: &'static str, text: &'static str) {
        self.sections.push(Section { title, text, entries: Vec::new() });
    }

    /// Declares what Lua code defines: a function of [`Vm::extend`], or a callback that scripts write.
    fn document(&mut self, signature: &'static str, doc: &'static str) {
        let section = self.sections.last_mut().expect("a declaration comes after its section");
        section.entries.push(Entry { signature: Signature(signature), doc });
    }

    /// Declares a function or a method. It must not run Lua code, so it reads tables only with `raw_get`.
    fn function<A: FromLuaMulti, R: IntoLuaMulti>(
        &mut self,
        signature: &'static str,
        doc: &'static str,
        function: impl Fn(&Lua, &mut State, A) -> Result<R> + Send + 'static,
    ) -> Result<()> {
        self.install(signature, doc, self.vm.native(Signature(signature).path(), function)?)
    }

    /// Declares a function or a method of plain values, for one that may be called thousands of times in a step.
    fn direct(&mut self, signature: &'static str, doc: &'static str, function: Direct) -> Result<()> {
        self.install(signature, doc, self.vm.direct(function)?)
    }

    /// Declares a property of a class.
    fn property(
        &mut self,
        signature: &'static str,
        doc: &'static str,
        read: Accessor,
        write: Option<Accessor>,
    ) -> Result<()> {
        self.document(signature, doc);
        self.class_of(Signature(signature)).property(self.vm, Signature(signature).name(), read, write)
    }

    /// Gives a function to the engine's Lua code alone, as a member of [`Vm::host`].
    fn internal<A: FromLuaMulti, R: IntoLuaMulti>(
        &mut self,
        name: &'static str,
        function: impl Fn(&Lua, &mut State, A) -> Result<R> + Send + 'static,
    ) -> Result<()> {
        self.vm.host.raw_set(name, self.vm.native(name, function)?)
    }

    fn class_of(&self, signature: Signature) -> &Class {
        signature.owner().and_then(|owner| self.classes.get(owner)).expect("a member comes after its class")
    }

    fn install(&mut self, signature: &'static str, doc: &'static str, function: Function) -> Result<()> {
        self.document(signature, doc);
        let (signature, lua) = (Signature(signature), self.vm.lua());
        match signature.owner() {
            _ if signature.is_method() => self.class_of(signature).method(signature.name(), function),
            Some(owner) => {
                let table = lua.globals().raw_get::<Option<Table>>(owner)?.map_or_else(|| lua.create_table(), Ok)?;
                table.raw_set(signature.name(), function)?;
                lua.globals().raw_set(owner, table)
            }
            None => lua.globals().raw_set(signature.name(), function),
        }
    }
}

/// An error for the script that made the call.
fn refuse<T>(cause: impl ToString) -> Result<T> {
    Err(mlua::Error::RuntimeError(cause.to_string()))
}
