//! Calls that are waiting for a later step.

use std::collections::{BTreeMap, BTreeSet};

use ashlar_engine::ecs::Entity;
use mlua::Function;

use super::vm::Fiber;

const MOST_TASKS: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TaskId {
    /// The entity whose script started it. A test's task has none.
    pub owner: Option<Entity>,
    pub number: u64,
}

/// The callback that a task is the rest of, where that matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Start,
    Update,
    Other,
}

pub(super) enum Work {
    Begin(Function),
    Resume(Fiber),
}

struct Task {
    step: u64,
    origin: Origin,
    /// `None` while it runs.
    work: Option<Work>,
}

#[derive(Default)]
pub(super) struct Tasks {
    tasks: BTreeMap<TaskId, Task>,
    /// By step, then in the order in which they were started.
    queue: BTreeSet<(u64, u64, Option<Entity>)>,
    started: u64,
    /// The task that began the last pause, and so waits within it.
    pauser: Option<TaskId>,
}

impl Tasks {
    pub fn has_room(&self) -> mlua::Result<()> {
        if self.tasks.len() < MOST_TASKS {
            return Ok(());
        }
        Err(mlua::Error::runtime(format!("more than {MOST_TASKS} tasks, timers and tweens are running")))
    }

    pub fn add(&mut self, owner: Option<Entity>, origin: Origin, step: u64, work: Work) -> TaskId {
        self.started += 1;
        let id = TaskId { owner, number: self.started };
        self.tasks.insert(id, Task { step, origin, work: Some(work) });
        self.queue.insert((step, id.number, owner));
        id
    }

    /// The highest number that a task has so far.
    pub fn newest(&self) -> u64 {
        self.started
    }

    /// Notes that a pause begins now. Returns the highest number of a task that it holds.
    pub fn begin_pause(&mut self) -> u64 {
        self.pauser = self.tasks.iter().find(|(_, task)| task.work.is_none()).map(|(id, _)| *id);
        self.started
    }

    /// Has the pause hold the running task like any other, even if that began it.
    pub fn hold_running(&mut self) {
        self.pauser.take_if(|id| self.tasks.get(id).is_some_and(|task| task.work.is_none()));
    }

    pub fn is_due(&self, step: u64) -> bool {
        self.queue.first().is_some_and(|(due, ..)| *due <= step)
    }

    /// Takes the next task that is due and no newer than `newest`. It must then be continued or cancelled.
    pub fn take_due(&mut self, step: u64, newest: u64) -> Option<(TaskId, Origin, Work)> {
        self.queue.first().filter(|(due, number, _)| *due <= step && *number <= newest)?;
        let (_, number, owner) = self.queue.pop_first()?;
        let id = TaskId { owner, number };
        let task = self.tasks.get_mut(&id)?;
        Some((id, task.origin, task.work.take()?))
    }

    /// Puts back a task that was taken, unless it was cancelled meanwhile.
    pub fn continue_at(&mut self, id: TaskId, step: u64, fiber: Fiber) {
        if let Some(task) = self.tasks.get_mut(&id) {
            (task.step, task.work) = (step, Some(Work::Resume(fiber)));
            self.queue.insert((step, id.number, id.owner));
        }
    }

    /// Has the scripts' tasks that are no newer than `newest` wait one step longer.
    pub fn postpone(&mut self, newest: u64) {
        let is_held = |id: &TaskId| id.owner.is_some() && id.number <= newest && Some(*id) != self.pauser;
        for (id, task) in self.tasks.iter_mut().filter(|(id, _)| is_held(id)) {
            self.queue.remove(&(task.step, id.number, id.owner));
            task.step = task.step.saturating_add(1);
            self.queue.insert((task.step, id.number, id.owner));
        }
    }

    pub fn is_running(&self, id: TaskId) -> bool {
        self.tasks.contains_key(&id)
    }

    pub fn cancel(&mut self, id: TaskId) {
        if let Some(task) = self.tasks.remove(&id) {
            self.queue.remove(&(task.step, id.number, id.owner));
        }
    }

    pub fn cancel_all(&mut self, owner: Entity) {
        let id = |number| TaskId { owner: Some(owner), number };
        while let Some((&id, _)) = self.tasks.range(id(0)..=id(u64::MAX)).next() {
            self.cancel(id);
        }
    }
}
