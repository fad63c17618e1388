//! Keeps one Lua object for each `Script` component.

use ashlar_engine::describe::Table;
use ashlar_engine::ecs::Entity;
use ashlar_engine::profile::Name;
use ashlar_engine::scene::Script;
use mlua::{Function, RegistryKey};
use rustc_hash::FxHashMap;

use super::Host;
use crate::script::spans;
use crate::script::tasks::Origin;
use crate::script::vm::Object;

/// One script file and the entities that run it.
pub(super) struct Class {
    pub path: String,
    /// Whether the file ran to its end. If not, it is tried again only after a reload.
    pub loaded: bool,
    /// Its functions for [`UPDATES`](super::UPDATES).
    pub updates: [Option<RegistryKey>; 2],
    /// Sorted by number.
    pub members: Vec<Member>,
    spans: FxHashMap<String, Name>,
}

impl Class {
    /// Counts the time from now on towards this callback.
    pub fn time(&mut self, callback: &str) {
        if !self.spans.contains_key(callback) {
            self.spans.insert(callback.to_owned(), Name::new(&format!("{} {callback}", self.path)));
        }
        spans::switch(self.spans[callback]);
    }
}

pub(super) struct Member {
    pub entity: Entity,
    pub status: Status,
    /// The table that its methods get as `self`.
    pub object: Option<RegistryKey>,
    number: u64,
    /// The component's fields as the object last got them.
    fields: Box<Table>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Running,
    /// An update is waiting, and there is no other until it is over.
    Waiting,
    /// It failed. A reload starts it.
    NotStarted,
    /// It failed. A reload lets it go on.
    Stopped,
    Gone,
}

impl Status {
    pub fn is_live(self) -> bool {
        matches!(self, Self::Running | Self::Waiting)
    }
}

/// Where an entity's [`Member`] is.
#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub class: usize,
    number: u64,
}

impl Host {
    pub(super) fn member(&mut self, entity: Entity) -> Option<&mut Member> {
        let seat = self.seats.get(&entity)?;
        let members = &mut self.classes[seat.class].members;
        let index = members.binary_search_by_key(&seat.number, |member| member.number).ok()?;
        Some(&mut members[index])
    }

    /// Catches up with `Script` components that came, went or changed. Returns whether any did.
    pub(super) fn follow_scripts(&mut self) -> mlua::Result<bool> {
        let state = self.vm.state();
        let since = self.cursor.advance(&state.world);
        let removed: Vec<_> = state.world.removed::<Script>(since).collect();
        let mut changed: Vec<_> = state.world.query::<Entity>().changed::<Script>(since).collect();
        drop(state);
        if removed.is_empty() && changed.is_empty() {
            return Ok(false);
        }
        changed.sort();
        removed.into_iter().try_for_each(|entity| self.end(entity))?;
        for entity in changed {
            let Some(script) = self.state().world.get::<Script>(entity).cloned() else { continue };
            if self.seats.get(&entity).is_some_and(|seat| self.classes[seat.class].path == script.path) {
                self.refresh(entity, script.fields)?;
            } else {
                self.end(entity)?;
                self.seat(entity, script)?;
            }
        }
        self.classes.iter_mut().for_each(|class| class.members.retain(|member| member.status != Status::Gone));
        self.vm.lua().expire_registry_values();
        Ok(true)
    }

    fn seat(&mut self, entity: Entity, Script { path, fields, .. }: Script) -> mlua::Result<()> {
        if path.is_empty() {
            return Ok(());
        }
        let known = self.class_by_path.get(&path).copied();
        let class = known.unwrap_or(self.classes.len());
        if known.is_none() {
            self.class_by_path.insert(path.clone(), class);
            self.classes.push(Class {
                path,
                loaded: false,
                updates: [None, None],
                members: Vec::new(),
                spans: Default::default(),
            });
        }
        self.made += 1;
        let member =
            Member { entity, status: Status::NotStarted, object: None, number: self.made, fields: fields.into() };
        self.classes[class].members.push(member);
        self.seats.insert(entity, Seat { class, number: self.made });
        if known.is_none() {
            self.load(class, Some(entity))?;
        }
        self.start(entity)
    }

    /// Runs the class's file if it has not run, on behalf of `entity`, and looks up its callbacks.
    pub(super) fn load(&mut self, class: usize, entity: Option<Entity>) -> mlua::Result<()> {
        self.classes[class].time("load");
        self.state().running = entity;
        let path = self.classes[class].path.clone();
        match self.ask::<(Option<Function>, Option<Function>)>("updates_of", &*path) {
            Ok(updates) => {
                let keep = |function: Option<_>| function.map(|it| self.vm.lua().create_registry_value(it)).transpose();
                self.classes[class].updates = [keep(updates.0)?, keep(updates.1)?];
                self.classes[class].loaded = true;
            }
            Err(error) => self.blame(entity, *error, &path),
        }
        Ok(())
    }

    pub(super) fn start(&mut self, entity: Entity) -> mlua::Result<()> {
        let class = &mut self.classes[self.seats[&entity].class];
        if !class.loaded {
            return Ok(());
        }
        class.time("start");
        self.state().running = Some(entity);
        match self.ask::<Option<mlua::Table>>("instance", Object(entity)) {
            Ok(None) => Ok(()),
            Ok(Some(object)) => {
                let object = self.vm.lua().create_registry_value(object)?;
                if let Some(member) = self.member(entity) {
                    (member.object, member.status) = (Some(object), Status::Running);
                }
                self.call(entity, Origin::Start, "start", None)
            }
            Err(error) => self.stop(Some(entity), Origin::Start, *error),
        }
    }

    /// Gives a running object the fields of its component that changed, as they do when they are edited during play.
    fn refresh(&mut self, entity: Entity, fields: Table) -> mlua::Result<()> {
        let Some(member) = self.member(entity) else { return Ok(()) };
        let old = std::mem::replace(&mut *member.fields, fields);
        let new = &*member.fields;
        let differing = new.iter().chain(old.iter()).filter(|(name, _)| old.get(name) != new.get(name));
        let names: Vec<_> = differing.map(|(name, _)| name.to_owned()).collect();
        match self.ask("refresh", (Object(entity), names)) {
            Ok(()) => Ok(()),
            Err(error) => self.stop(Some(entity), Origin::Other, *error),
        }
    }

    /// Ends the entity's script, if it has one.
    fn end(&mut self, entity: Entity) -> mlua::Result<()> {
        self.take_leave(entity)?;
        self.unseat(entity)
    }

    pub(super) fn take_leave(&mut self, entity: Entity) -> mlua::Result<()> {
        if !self.state().world.contains(entity) {
            return Ok(());
        }
        self.call(entity, Origin::Other, "on_destroy", None)
    }

    pub(super) fn unseat(&mut self, entity: Entity) -> mlua::Result<()> {
        if let Some(member) = self.member(entity) {
            member.status = Status::Gone;
            self.release(entity)?;
            self.seats.remove(&entity);
        }
        Ok(())
    }

    /// Lets go of the entity's object and tasks.
    pub(super) fn release(&mut self, entity: Entity) -> mlua::Result<()> {
        self.state().tasks.cancel_all(entity);
        match self.member(entity).and_then(|member| member.object.take()) {
            Some(object) => self.function("forget")?.call((Object(entity), object)),
            None => Ok(()),
        }
    }
}
