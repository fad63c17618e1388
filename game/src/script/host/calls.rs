//! Calls into scripts, and what follows when one waits or fails.

use ashlar_engine::ecs::Entity;
use mlua::{FromLuaMulti, IntoLuaMulti, Table};

use super::Host;
use super::instances::Status;
use crate::script::tasks::{Origin, Work};
use crate::script::vm::{Fiber, Outcome};
use crate::script::{Error, Output};

/// Further errors of one step are left out.
const MOST_TOLD: usize = 100;

/// Gives `path` to an error that arose where no script was on the stack.
pub(super) fn placed(mut error: Error, path: &str) -> Error {
    if error.file.is_empty() {
        error.message = error.message.strip_prefix(&format!("{path}: ")).unwrap_or(&error.message).to_owned();
        path.clone_into(&mut error.file);
    }
    error
}

impl Host {
    pub(super) fn take_fiber(&mut self) -> mlua::Result<Fiber> {
        self.idle.take().map_or_else(|| self.vm.fiber(), Ok)
    }

    /// Calls a function of the engine's Lua code, which may run a script's but must not wait, for up to two results.
    pub(super) fn ask<R: FromLuaMulti>(
        &mut self,
        function: &str,
        arguments: impl IntoLuaMulti,
    ) -> Result<R, Box<Error>> {
        let internal = |error: mlua::Error| Box::new(Error::new("", None, &error.to_string()));
        let (fiber, function) = (self.take_fiber().map_err(internal)?, self.function(function).map_err(internal)?);
        match self.vm.call(&fiber, (function, arguments)) {
            Outcome::Returned => self.vm.results(self.idle.insert(fiber), 2).map_err(internal),
            Outcome::Waits(_) => {
                Err(Error::new("", None, "the top of a file cannot wait; move that into `start`").into())
            }
            Outcome::Failed(error) | Outcome::Overran(error) => Err(error),
        }
    }

    /// Calls a method of the entity's script, if that is running and has one.
    pub(super) fn call(
        &mut self,
        entity: Entity,
        origin: Origin,
        method: &str,
        arguments: Option<&Table>,
    ) -> mlua::Result<()> {
        let Some(object) = self.member(entity).filter(|it| it.status.is_live()).and_then(|it| it.object.take()) else {
            return Ok(());
        };
        self.classes[self.seats[&entity].class].time(method);
        self.state().running = Some(entity);
        let fiber = self.take_fiber()?;
        let outcome = self.vm.call(&fiber, (self.function("invoke")?, &object, method, arguments));
        if let Some(member) = self.member(entity) {
            member.object = Some(object);
        }
        self.conclude(Some(entity), origin, fiber, outcome)
    }

    /// Delivers the first `count` messages.
    pub(super) fn deliver(&mut self, count: usize) -> mlua::Result<()> {
        for _ in 0..count {
            let Some(letter) = self.state().mail.pop_front() else { break };
            let everyone =
                || self.classes.iter().flat_map(|class| &class.members).map(|member| member.entity).collect();
            for entity in letter.to.map_or_else(everyone, |entity| vec![entity]) {
                self.call(entity, Origin::Other, &letter.method, Some(&letter.arguments))?;
            }
        }
        Ok(())
    }

    pub(super) fn run_tasks(&mut self) -> mlua::Result<()> {
        let step = self.state().step;
        let newest = self.state().tasks.newest();
        loop {
            let Some((id, origin, work)) = self.state().tasks.take_due(step, newest) else { return Ok(()) };
            match id.owner.and_then(|owner| self.seats.get(&owner)) {
                Some(seat) => self.classes[seat.class].time("tasks"),
                None => crate::script::spans::close_all(),
            }
            self.state().running = id.owner;
            let (outcome, fiber) = match work {
                Work::Resume(fiber) => (self.vm.resume(&fiber), fiber),
                Work::Begin(function) => self.take_fiber().map(|fiber| (self.vm.call(&fiber, function), fiber))?,
            };
            if let Outcome::Waits(steps) = outcome {
                self.state().tasks.continue_at(id, step.saturating_add(steps), fiber);
            } else {
                self.state().tasks.cancel(id);
                self.conclude(id.owner, origin, fiber, outcome)?;
            }
        }
    }

    /// Deals with how a call of `owner`'s script on `fiber` ended.
    pub(super) fn conclude(
        &mut self,
        owner: Option<Entity>,
        origin: Origin,
        fiber: Fiber,
        outcome: Outcome,
    ) -> mlua::Result<()> {
        if let Some(member) = owner.filter(|_| origin == Origin::Update).and_then(|owner| self.member(owner)) {
            member.status = if matches!(outcome, Outcome::Waits(_)) { Status::Waiting } else { Status::Running };
        }
        match outcome {
            Outcome::Returned => self.idle = Some(fiber),
            Outcome::Waits(steps) => {
                let state = &mut *self.state();
                state.tasks.add(owner, origin, state.step.saturating_add(steps), Work::Resume(fiber));
            }
            Outcome::Failed(error) => self.stop(owner, origin, *error)?,
            Outcome::Overran(error) => {
                drop(fiber);
                self.stop(owner, origin, *error)?;
                let seat = owner.and_then(|owner| self.seats.get(&owner).copied());
                seat.map_or(Ok(()), |seat| self.unload(seat.class))?;
            }
        }
        Ok(())
    }

    /// Reports `error`, and stops the script of `owner`.
    pub(super) fn stop(&mut self, owner: Option<Entity>, origin: Origin, error: Error) -> mlua::Result<()> {
        let seat = owner.and_then(|owner| self.seats.get(&owner));
        let path = seat.map_or_else(|| self.state().level.clone(), |seat| self.classes[seat.class].path.clone());
        self.blame(owner, error, &path);
        if let Some(member) = owner.and_then(|owner| self.member(owner)) {
            member.status = if origin == Origin::Start { Status::NotStarted } else { Status::Stopped };
            let entity = member.entity;
            self.state().tasks.cancel_all(entity);
        }
        Ok(())
    }

    /// Stops every entity that runs the class and frees what they hold, since each would run out of budget in turn.
    fn unload(&mut self, class: usize) -> mlua::Result<()> {
        let members = self.classes[class].members.iter_mut().filter(|member| member.status != Status::Gone);
        let stop = |member: &mut super::instances::Member| {
            member.status = Status::NotStarted;
            member.entity
        };
        members.map(stop).collect::<Vec<_>>().into_iter().try_for_each(|entity| self.release(entity))?;
        (self.classes[class].loaded, self.classes[class].updates) = (false, [None, None]);
        self.function("unload")?.call::<()>(&*self.classes[class].path)?;
        self.vm.lua().expire_registry_values();
        self.vm.lua().gc_collect()
    }

    pub(super) fn blame(&mut self, entity: Option<Entity>, error: Error, path: &str) {
        let entity = entity.and_then(|entity| self.state().label(entity));
        self.tell(Error { entity, ..placed(error, path) });
    }

    pub(super) fn tell(&mut self, error: Error) {
        let same = |told: &Error| (&told.file, told.line, &told.message) == (&error.file, error.line, &error.message);
        if self.told.len() < MOST_TOLD && !self.told.iter().any(same) {
            self.told.push(error.clone());
            self.state().output.push(Output::Error(error));
        }
    }
}
