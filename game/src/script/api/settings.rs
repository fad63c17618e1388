//! The player's settings.

use ashlar_engine::describe::{Describe, Error, Value};
use ashlar_engine::ecs::Entity;
use ashlar_engine::render::Settings;
use mlua::{ExternalResult, IntoLua, Result};

use super::Api;
use crate::script::convert;
use crate::script::state::State;

const TEXT: &str = r#"The keys are the `render.*` ones of [`--set`](player.md). A change lasts through level switches, to the end of the
run; keep the player's choice with `save.write`. A recording holds the settings that its run began with.

```lua
settings.set("render.wireframe", not settings.get("render.wireframe"))
settings.set("render.preset", "medium")
assert(settings.get("render.bloom"))
```"#;

/// What scripts have set, and the entity through which the renderer learns of it.
#[derive(Default)]
struct Chosen(Settings, Option<Entity>);

/// The field of [`Settings`] that `key` names.
pub(super) fn field(key: &str) -> Result<&'static str> {
    let names = || Settings::kind().fields().iter().map(|field| field.name);
    let unknown = || {
        let keys: Vec<_> = names().map(|name| format!("render.{name}")).collect();
        Error::unknown("setting", key, keys.iter().map(String::as_str))
    };
    names().find(|name| key.strip_prefix("render.") == Some(name)).ok_or_else(unknown).into_lua_err()
}

/// Every setting as it is in effect.
pub(super) fn current(state: &mut State) -> Settings {
    let chosen = state.local::<Chosen>().0.clone();
    state.settings.overridden_by(&chosen).in_effect(&state.world)
}

pub(super) fn set(state: &mut State, field: &str, value: &Value) -> Result<()> {
    let Chosen(chosen, carrier) = state.local::<Chosen>();
    Describe::set_field(chosen, field, value).map_err(|error| error.within("render")).into_lua_err()?;
    let (chosen, carrier) = (chosen.clone(), *carrier);
    state.witness(format!("{field} {value}").as_bytes());
    if let Some(carried) = carrier.and_then(|carrier| state.world.get_mut(carrier)) {
        *carried = chosen;
    }
    Ok(())
}

/// Puts what scripts have set into the world, where a level switch has taken it away or it has not been yet.
pub(in crate::script) fn publish(state: &mut State) {
    let Chosen(chosen, carrier) = state.local::<Chosen>();
    let (chosen, carrier) = (chosen.clone(), *carrier);
    if chosen != Settings::default() && !carrier.is_some_and(|carrier| state.world.contains(carrier)) {
        state.local::<Chosen>().1 = Some(state.world.spawn((chosen,)));
    }
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Settings", TEXT);
    api.function(
        "settings.get(key: string): any",
        "What is in effect: the setting if it is set, and otherwise what the level and the preset make of it.",
        |lua, state, key: String| match current(state).get_field(field(&key)?).into_lua_err()? {
            Value::Bool(on) => on.into_lua(lua),
            Value::Text(name) => name.into_lua(lua),
            number => number.as_f64().into_lua(lua),
        },
    )?;
    api.function(
        "settings.set(key: string, value: any)",
        "Overrides the command line, the level and the preset; nil leaves it to them again.",
        |lua, state, (key, value): (String, mlua::Value)| {
            let value = convert::from_lua(lua, state, None, &value)?;
            set(state, field(&key)?, &value)
        },
    )
}
