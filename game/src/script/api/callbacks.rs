//! What a script is, and the methods of it that the engine calls.

use rustc_hash::FxHashMap;

use super::Api;

const TEXT: &str = r#"A script is a Lua 5.4 file that returns a table. Each entity whose `Script` component names the file gets an
object of its own, which the table's methods receive as `self`.

```lua
local Coin = { spin = 90, lifetime = 30 }  -- the inspector offers these for each coin

function Coin:start()
  self.age = 0
end

function Coin:update(dt)
  self.age = self.age + dt
  self.entity.rotation = quat.euler(0, self.spin * self.age, 0)
  if self.age > self.lifetime then self.entity:destroy() end
end

return Coin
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
    api.document("Behaviour:on_quit()", "Called when the run ends, also if the window is closed; the place to save. A level that is still loading is started first, without its models.");
    Ok(())
}

/// Lets the engine's Lua code find the callback that a name differs from only by case and underscores.
pub(super) fn learn_names(api: &mut Api<'_>) -> mlua::Result<()> {
    fn letters(name: &str) -> String {
        name.replace('_', "").to_lowercase()
    }
    let signatures = api.sections.iter().flat_map(|section| &section.entries).map(|entry| entry.signature);
    let callbacks = signatures.filter(|signature| signature.is_method() && signature.owner() == Some("Behaviour"));
    let names: FxHashMap<_, _> = callbacks.map(|it| (letters(it.name()), it.name().to_owned())).collect();
    api.internal("callback_like", move |_, _, name: String| {
        // A leading underscore marks a method as the script's own.
        Ok(names.get(&letters(&name)).filter(|_| !name.starts_with('_')).cloned())
    })
}
