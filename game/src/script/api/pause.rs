//! Stopping the world behind a menu.

use mlua::Result;

use super::Api;

const TEXT: &str = r#"In a pause there is no `update` or `late_update`, and `game.time()`, physics, agents, animation and particles stand
still, as do the waits, timers and tweens from before it. Those that begin during it run, and so do the waits of the call
that paused, the HUD, messages and sound. A switch of level ends it.

```lua
local Game = {}

function Game:update()
  if input.pressed("p") then game.set_paused(true) end
end

function Game:paused_update()
  if input.pressed("p") then game.set_paused(false) end
end

return Game
```"#;

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Pausing", TEXT);
    api.function(
        "game.set_paused(paused: boolean)",
        "Pauses or goes on, from the next step.",
        |_, state, paused: bool| {
            state.pause.since_task =
                paused.then(|| state.pause.since_task.unwrap_or_else(|| state.tasks.begin_pause()));
            Ok(())
        },
    )?;
    api.function("game.is_paused(): boolean", "What was last set.", |_, state, ()| {
        Ok(state.pause.since_task.is_some())
    })?;
    api.document("Behaviour:paused_update()", "Called in every step of a pause, in place of `update`.");
    Ok(())
}
