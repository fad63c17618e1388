//! What a script is, and the methods of it that the engine calls.

use super::Api;

const TEXT: &str = r#"A script is a Lua 5.4 file that returns a table. Each entity whose `Script` component names the file gets an
object of its own, which the table's methods receive as `self`.

```lua
local Rise = { speed = 1 }  -- plain fields show in the inspector

function Rise:start() print(self.entity.name) end

function Rise:update(dt)
  self.entity.position = self.entity.position + vec3(0, self.speed * dt, 0)
  if self.entity.position.y > 10 then self.entity:destroy() end
end

return Rise
```

The game advances in steps of 1/60 s, whatever the frame rate. A step starts new scripts, delivers messages and runs
timers; calls every `update`, then every `late_update`; does the first part again for what those caused; destroys
entities; and switches level. Physics and animation follow.

An error is reported with its file, line and traceback, and stops that entity's script alone."#;

pub(super) fn declare(api: &mut Api<'_>) -> mlua::Result<()> {
    api.section("Scripts", TEXT);
    api.document("Behaviour.entity: Entity", "The entity that the script runs for.");
    api.document("Behaviour:start()", "Called once, before any other method.");
    api.document("Behaviour:update(dt: number)", "Called in every step, with its length in seconds.");
    api.document(
        "Behaviour:late_update(dt: number)",
        "Called after every script's `update`; the place to move a camera.",
    );
    api.document("Behaviour:on_destroy()", "Called just before the entity, or its script, goes.");
    api.document("Behaviour:on_quit()", "Called when the run ends, also if the window is closed; the place to save.");
    Ok(())
}
