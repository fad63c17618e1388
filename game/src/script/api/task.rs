//! Waiting, timers and tweens.

use ashlar_engine::app::STEPS_PER_SECOND;
use ashlar_engine::ecs::Entity;
use mlua::{Function, Result};

use super::Api;
use crate::script::tasks::{Origin, TaskId, Work};
use crate::script::vm::Object;

const TEXT: &str = r#"Any callback can `wait`; while an `update` waits, that script gets no other. Tasks, timers and tweens belong to the
script that started them, and end with it. Times are rounded up to whole steps.

```lua
local Door = {}

function Door:start()
  local blink = timer.every(0.25, function() print("blink") end)
  wait(0.5)
  tween(self.entity, { position = vec3(0, 2, 0) }, 0.5, "in_out"):wait()
  blink:cancel()
end

return Door
```"#;

type Handle = (u64, Option<Object<Entity>>);

fn id((number, owner): Handle) -> TaskId {
    TaskId { owner: owner.map(|owner| owner.0), number }
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Waiting, timers and tweens", TEXT);
    api.document("wait(seconds?: number)", "Goes on after that time, and at the earliest in the next step.");
    api.document("wait_until(condition: function)", "Goes on in the first step in which `condition()` is true.");
    api.document(
        "task.start(body: function, ...: any): Task",
        "Calls `body` later in this step. It can wait on its own.",
    );
    api.document("timer.after(seconds: number, body: function): Task", "Calls `body` once.");
    api.document(
        "timer.every(seconds: number, body: function): Task",
        "Calls `body` again and again, at most once a step.",
    );
    api.document(
        "tween(target: any, goals: table, seconds: number, easing?: string|function): Task",
        "Moves numbers, vectors and rotations of an entity, a component or a table to `goals`. `easing` is `linear` (the \
         default), `in`, `out`, `in_out`, `back` or a function of 0 to 1. It ends early if the entity is destroyed.",
    );
    api.document("Task:cancel()", "Ends it.");
    api.document("Task:is_running(): boolean", "Whether it has neither finished nor been cancelled.");
    api.document("Task:wait()", "Waits until it has ended.");

    api.internal("fail", |_, _, message: String| super::refuse::<()>(message))?;
    api.internal("start_task", |_, state, body: Function| {
        state.tasks.has_room()?;
        let id = state.tasks.add(state.running, Origin::Other, state.step, Work::Begin(body));
        Ok((id.number, id.owner.map(Object)))
    })?;
    api.internal("hold_task", |_, state, ()| {
        state.tasks.hold_running();
        Ok(())
    })?;
    api.internal("cancel_task", |_, state, handle| {
        state.tasks.cancel(id(handle));
        Ok(())
    })?;
    api.internal("is_task_running", |_, state, handle| Ok(state.tasks.is_running(id(handle))))?;
    api.vm.host.raw_set("steps_per_second", STEPS_PER_SECOND)?;
    api.vm.extend(include_str!("task.lua"))
}
