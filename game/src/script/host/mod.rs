//! Runs the scripts of a world, step by step.

mod calls;
mod ending;
mod instances;
mod reload;

use std::cell::RefMut;

use ashlar_engine::app::STEPS_PER_SECOND;
use ashlar_engine::ecs::{Cursor, Entity, World};
use ashlar_engine::platform::InputEvent;
use ashlar_engine::profile;
use ashlar_engine::scene::ScriptLimits;
use mlua::{Function, ObjectLike, RegistryKey, Table};
use rustc_hash::FxHashMap;

use super::api::{self, Api, StepHook};
use super::state::State;
use super::tasks::{Origin, Work};
use super::vm::{Fiber, Method, Outcome, Vm};
use super::{Error, spans};
use instances::{Class, Seat, Status};

/// The callbacks that run in every step, in this order.
const UPDATES: [&str; 2] = ["update", "late_update"];
/// How often starts, tasks and messages may cause more of the same at one point of a step. The rest follows later.
const ROUNDS: usize = 8;

pub(crate) struct Host {
    classes: Vec<Class>,
    class_by_path: FxHashMap<String, usize>,
    seats: FxHashMap<Entity, Seat>,
    /// How many instances there have been.
    made: u64,
    /// Follows the `Script` components.
    cursor: Cursor,
    idle: Option<Fiber>,
    update_names: [RegistryKey; 2],
    hooks: Vec<StepHook>,
    lasting_hooks: Vec<StepHook>,
    /// The errors of this step, so that one which many entities share is told once.
    told: Vec<Error>,
    watch: reload::Watch,
    vm: Vm,
}

impl Host {
    /// A host whose random numbers follow from `seed`. Only one that is `reloadable` notices changed files.
    pub fn new(state: State, limits: ScriptLimits, seed: u64, reloadable: bool) -> mlua::Result<Self> {
        let vm = Vm::new(state, limits)?;
        vm.host.raw_set("reloadable", reloadable)?;
        let Api { hooks, lasting_hooks, .. } = Api::declare(&vm)?;
        vm.lua().globals().raw_get::<Table>("math")?.call_function::<()>("randomseed", seed as i64)?;
        let [update, late_update] = UPDATES.map(|name| vm.lua().create_registry_value(name));
        Ok(Self {
            classes: Vec::new(),
            class_by_path: FxHashMap::default(),
            seats: FxHashMap::default(),
            made: 0,
            cursor: Cursor::default(),
            idle: None,
            update_names: [update?, late_update?],
            hooks,
            lasting_hooks,
            told: Vec::new(),
            watch: reload::Watch::default(),
            vm,
        })
    }

    pub fn state(&self) -> RefMut<'_, State> {
        self.vm.state()
    }

    /// Runs step `number`, before which `input` happened.
    pub fn step(&mut self, world: &mut World, number: u64, input: &[InputEvent]) {
        let was_paused = self.state().pause.holds_step;
        {
            let state = &mut *self.state();
            state.step = number;
            state.pause.holds_step = state.pause.since_task.is_some();
            if let Some(newest) = state.pause.since_task {
                state.pause.steps += 1;
                state.tasks.postpone(newest);
            }
            state.uses_pad = input.iter().fold(state.uses_pad, |uses_pad, event| match event {
                InputEvent::Press(_) => false,
                InputEvent::PadPress(..) => true,
                _ => uses_pad,
            });
            state.previous_input.clone_from(&state.input);
            state.input.step(state.hud.step(world, input, state.requests.pointer_captured));
        }
        self.with_world(world, |host| {
            for hook in host.hooks.iter().filter(|_| !was_paused).chain(&host.lasting_hooks) {
                hook(host.vm.lua(), &mut host.state())?;
            }
            host.settle()?;
            if host.state().pause.holds_step {
                host.state().send(host.vm.lua(), None, "paused_update", ())?;
            } else {
                (0..UPDATES.len()).try_for_each(|phase| host.update(phase))?;
            }
            host.settle()?;
            host.destroy_doomed()?;
            host.switch_level()?;
            let state = &mut *host.state();
            state.hud.settle(&mut state.world);
            api::settings::publish(state);
            state.directory.follow(&state.world);
            Ok(())
        });
        profile::counter(profile::name!("Lua memory"), self.vm.memory() as f64);
    }

    /// Calls every script's `on_quit`.
    pub fn finish(&mut self, world: &mut World) {
        self.with_world(world, |host| {
            // The scripts of a level that has just been entered are the only ones left to save.
            if host.seats.is_empty() && host.state().step > 0 {
                host.settle()?;
            }
            host.state().mail.clear();
            host.state().send(host.vm.lua(), None, "on_quit", ())?;
            host.deliver(1)
        });
    }

    /// A text that changes whenever the data of any script does.
    pub fn fingerprint(&mut self) -> Vec<u8> {
        let text = self.ask::<mlua::BString>("fingerprint_instances", ());
        text.map(Vec::from).unwrap_or_default()
    }

    /// The names of the tests in the file `path`.
    pub fn tests_in(&mut self, path: &str) -> Result<Vec<String>, Error> {
        self.ask("tests_in", path).map_err(|error| calls::placed(*error, path))
    }

    /// Has a test run as a task, which sets `Requests::test_passed` at its end.
    pub fn start_test(&mut self, path: &str, name: &str) -> mlua::Result<()> {
        self.vm.host.raw_set("testing", true)?;
        let test = self.function("run_test")?.bind((path, name))?;
        self.state().tasks.add(None, Origin::Other, 0, Work::Begin(test));
        Ok(())
    }

    /// Lends `world` to the bindings while `work` runs.
    fn with_world(&mut self, world: &mut World, work: impl FnOnce(&mut Self) -> mlua::Result<()>) {
        std::mem::swap(world, &mut self.state().world);
        self.told.clear();
        if let Err(error) = work(self) {
            self.tell(Error::new("the Lua host", None, &error.to_string()));
        }
        spans::close_all();
        std::mem::swap(world, &mut self.state().world);
    }

    fn function(&self, name: &str) -> mlua::Result<Function> {
        self.vm.host.raw_get(name)
    }

    /// Starts new scripts, runs the tasks that are due and delivers messages.
    fn settle(&mut self) -> mlua::Result<()> {
        for _ in 0..ROUNDS {
            // A message to an entity that a `start` or a task spawns must wait until its script has started.
            let letters = self.state().mail.len();
            let started = self.follow_scripts()?;
            let state = self.state();
            let due = state.tasks.is_due(state.step);
            drop(state);
            if !started && !due && letters == 0 {
                break;
            }
            self.deliver(letters)?;
            self.run_tasks()?;
        }
        Ok(())
    }

    fn update(&mut self, phase: usize) -> mlua::Result<()> {
        let delta = 1.0 / f64::from(STEPS_PER_SECOND);
        for index in 0..self.classes.len() {
            let mut next = 0;
            while self.classes[index].updates[phase].is_some() && next < self.classes[index].members.len() {
                self.classes[index].time(UPDATES[phase]);
                let (fiber, class) = (self.take_fiber()?, &self.classes[index]);
                let Some(inherited) = &class.updates[phase] else { break };
                let method = Method { name: &self.update_names[phase], inherited };
                let halted = class.members[next..].iter().find_map(|member| {
                    next += 1;
                    let object = member.object.as_ref().filter(|_| member.status == Status::Running)?;
                    self.vm.state().running = Some(member.entity);
                    let outcome = self.vm.call_method(&fiber, object, &method, delta);
                    (!matches!(outcome, Outcome::Returned)).then_some((member.entity, outcome))
                });
                match halted {
                    Some((entity, outcome)) => self.conclude(Some(entity), Origin::Update, fiber, outcome)?,
                    None => self.idle = Some(fiber),
                }
            }
        }
        Ok(())
    }
}
