//! Script files: `require`, declared fields, each entity's object, and reloading.

use std::collections::BTreeMap;

use ashlar_engine::describe::nearest;
use ashlar_engine::ecs::Entity;
use ashlar_engine::scene::Script;
use mlua::{IntoLuaMulti, Result};
use rustc_hash::FxHashSet;

use super::Api;
use crate::script::convert;
use crate::script::state::State;
use crate::script::vm::{self, Object};

const FIELDS: &str = r#"Numbers, text, booleans, vectors and rotations in a script's table are its fields. The inspector shows them, with
the comment beside each as its tooltip, and a level saves what was changed for each entity. `field` declares the kinds
that a plain value cannot tell. The editor reads fields from the text without running it, so it shows only those whose
value is a constant. A name that starts with `_` is hidden. Each object gets its own copy of a field that is a table.

```lua
local Turret = {
  range = field.number(8, 0, 50),  -- metres
  glow = field.color(1, 0.3, 0.1),
  target = field.entity(),
  shell = field.asset("level", "prefabs/crate.level.toml"),
  offset = vec3(0, 1, 0),
}

function Turret:update()
  if self.target and self.target:is_alive() then self.entity:look_at(self.target.world_position) end
end

return Turret
```"#;

const MODULES: &str = r#"`require("scripts.util")` runs `scripts/util.lua` or `scripts/util/init.lua` of the project, once. Modules and
globals are shared by all scripts and outlive a switch of level.

A script or module that is saved during play is reloaded in place. Objects keep their data. A top-level `local`, or a
key of the returned table, keeps its current value unless the text gives it another. Code that fails to load leaves
the old code running. Scripts that an error had stopped go on, without their timers; one that failed in `start` starts
again. A function that is waiting finishes as it was written before."#;

/// Every file that was asked for, with the hash of the text that it had.
#[derive(Default)]
pub(in crate::script) struct Sources(pub BTreeMap<String, Option<u64>>);

impl Sources {
    pub fn hash(text: &str) -> u64 {
        xxhash_rust::xxh3::xxh3_64(text.as_bytes())
    }
}

/// The warnings that have been given.
#[derive(Default)]
struct Warned(FxHashSet<String>);

fn warn_once(state: &mut State, warning: String) {
    if state.local::<Warned>().0.insert(warning.clone()) {
        tracing::warn!("{warning}");
    }
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Fields", FIELDS);
    api.document("field.number(default: number, min?: number, max?: number): number", "A number within limits.");
    api.document("field.integer(default: integer, min?: integer, max?: integer): integer", "A whole number.");
    api.document("field.color(red: number, green: number, blue: number): vec3", "A linear colour.");
    api.document("field.entity(): Entity?", "Another entity of the level or prefab; nil until one is chosen.");
    api.document(
        "field.asset(kind: string, default?: string): string",
        "The path of a `model`, `texture`, `level`, `script`, `sound` or `font`.",
    );
    api.section("Modules and reloading", MODULES);
    api.document("require(name: string): any", "What the module returns.");

    api.internal("resolve", |_, state, path: String| {
        let found = state.vfs.resolve(&path);
        if found.is_err() {
            state.local::<Sources>().0.entry(path).or_default();
        }
        Ok((found.as_ref().ok().cloned(), found.err().map(|error| error.to_string())))
    })?;
    api.internal("compile", |lua, state, path: String| {
        let text = state.vfs.read_text(&path);
        state.local::<Sources>().0.insert(path.clone(), text.as_deref().ok().map(Sources::hash));
        match text
            .map_err(|error| error.to_string())
            .and_then(|text| vm::compile(lua, &path, &text).map_err(|error| error.to_string()))
        {
            Ok(chunk) => chunk.into_lua_multi(lua),
            Err(message) => (mlua::Nil, message).into_lua_multi(lua),
        }
    })?;
    api.internal("script_path", |_, state, Object(entity): Object<Entity>| {
        let script = state.world.get::<Script>(state.living(entity)?);
        Ok(script.map(|script| script.path.clone()).filter(|path| !path.is_empty()))
    })?;
    api.internal("script_fields", |lua, state, Object(entity): Object<Entity>| {
        let fields = state.world.get::<Script>(entity).map(|script| script.fields.clone()).unwrap_or_default();
        convert::to_lua(lua, state, entity, None, &ashlar_engine::describe::Value::Table(fields))
    })?;
    api.internal("entity_by_id", |_, state, (Object(owner), id): (Object<Entity>, String)| {
        Ok(state.directory.resolve(&state.world, owner, &id).map(Object))
    })?;
    api.internal("warn_if_misspelt", |_, state, (path, name, known): (String, String, Vec<String>)| {
        if let Some(meant) = nearest(&name, known.iter().map(String::as_str)) {
            warn_once(
                state,
                format!("{path}: a level sets the field `{name}`, which the script lacks; did you mean `{meant}`?"),
            );
        }
        Ok(())
    })?;
    api.internal("warn_once", |_, state, warning: String| {
        warn_once(state, warning);
        Ok(())
    })?;
    [include_str!("field.lua"), include_str!("reload.lua"), include_str!("module.lua")]
        .into_iter()
        .try_for_each(|source| api.vm.extend(source))
}
