//! Making widgets, and hearing what the player does to them.

mod build;
mod link;

use ashlar_engine::describe::{Describe, Kind, Value};
use ashlar_engine::ecs::{Entity, World};
use ashlar_engine::fill;
use ashlar_engine::hud::Event;
use ashlar_engine::scene::{Choice, KeyBinding, Script, Slider, Toggle, Widget};
use mlua::{Function, IntoLua, Lua, RegistryKey, Result, Variadic};

use super::{Api, refuse};
use crate::script::convert;
use crate::script::state::State;
use crate::script::tasks::{Origin, Work};
use crate::script::vm::Object;

const TEXT: &str = r##"Each of these makes an entity with a `Widget`, and takes the fields of its components side by side. Text in the
table is its label, and entities in it become its children. [The HUD](hud.md) tells how they are laid out and worked.

```lua
local Game = {}

function Game:start()
  self.health = hud.bar { anchor = "top_left", value = 70, max = 100, color = "#e5484d" }
  self.score = hud.text { "0", anchor = "top_right", size = 40, shadow = 0.6 }
  self.pause = hud.menu { "Paused", visible = false, closable = true,
    hud.button { "Resume", on_click = function() self.pause:hide() end },
    hud.toggle { "Bloom", setting = "render.bloom" },
    hud.slider { "Difficulty", value = 0.5, on_change = function(value) self.difficulty = value end },
    hud.binding { "Jump", action = "jump" },
    hud.button { "Quit", on_click = function() game.quit() end },
  }
end

function Game:update(dt)
  if input.pressed("escape") then self.pause:show() end
  if hud.open_menu() then return end
  self.health.Bar.value = self.health.Bar.value - dt
  self.score.Text.text = tostring(game.step())
end

return Game
```"##;

/// A function of a script, which is called as a task of that script when the widget is worked.
struct Callback {
    owner: Option<Entity>,
    function: RegistryKey,
}

/// The value of the entity's control.
fn value(world: &World, entity: Entity) -> Value {
    (world.get::<Toggle>(entity).map(|it| it.value.to_value()))
        .or_else(|| world.get::<Slider>(entity).map(|it| it.value.to_value()))
        .or_else(|| world.get::<Choice>(entity).map(|it| it.value.to_value()))
        .or_else(|| world.get::<KeyBinding>(entity).map(|it| it.value.to_value()))
        .unwrap_or_default()
}

fn tell(lua: &Lua, state: &mut State, widget: Entity, event: Event) -> Result<()> {
    let mut arguments = Variadic::new();
    let method = match event {
        Event::Clicked => "on_click",
        Event::Closed => "on_close",
        Event::Changed => {
            link::push(state, widget)?;
            let value = value(&state.world, widget);
            let kind = value.as_f64().map(|_| &Kind::Float);
            arguments.push(convert::to_lua(lua, state, widget, kind, &value)?);
            "on_change"
        }
        _ => return Ok(()),
    };
    state.witness(method.as_bytes());
    arguments.push(Object(widget).into_lua(lua)?);
    let world = &state.world;
    match world.get::<Callback>(widget) {
        Some(Callback { owner, function }) if owner.is_none_or(|owner| world.has::<Script>(owner)) => {
            let call = lua.registry_value::<Function>(function)?.bind(arguments)?;
            state.tasks.add(*owner, Origin::Other, state.step, Work::Begin(call));
        }
        _ => {
            let listener = std::iter::once(widget).chain(world.ancestors(widget)).find(|&it| world.has::<Script>(it));
            listener.map_or(Ok(()), |listener| state.send(lua, Some(listener), method, arguments))?;
        }
    }
    Ok(())
}

fn show(state: &mut State, entity: Entity, visible: bool) -> Result<()> {
    let Some(widget) = state.world.get::<Widget>(state.living(entity)?) else {
        return refuse("the entity has no Widget");
    };
    if widget.visible != visible {
        state.world.insert(entity, fill!(Widget { visible, ..*widget }));
        state.witness(&entity.to_bits().to_le_bytes());
    }
    Ok(())
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("The HUD", TEXT);
    for recipe in build::RECIPES {
        api.function(recipe.signature, recipe.doc, move |lua, state, fields: Option<mlua::Table>| {
            recipe.build(lua, state, &fields.map_or_else(|| lua.create_table(), Ok)?).map(Object)
        })?;
    }
    api.function("hud.open_menu(): Entity?", "The menu that has the input, if any.", |_, state, ()| {
        state.hud.settle(&mut state.world);
        Ok(state.hud.menu().map(Object))
    })?;
    api.function("hud.focused(): Entity?", "The control that keys and gamepads work.", |_, state, ()| {
        state.hud.settle(&mut state.world);
        Ok(state.hud.focus().map(Object))
    })?;
    api.function(
        "Entity:show(visible?: boolean)",
        "Shows its widget, or with `false` hides it.",
        |_, state, (Object(entity), visible): (Object<Entity>, Option<bool>)| {
            show(state, entity, visible != Some(false))
        },
    )?;
    api.function("Entity:hide()", "Hides its widget.", |_, state, Object(entity)| show(state, entity, false))?;
    api.function(
        "Entity:focus()",
        "Gives its control the focus, if the player can work it.",
        |_, state, Object(entity)| {
            let entity = state.living(entity)?;
            state.hud.set_focus(&mut state.world, entity);
            Ok(())
        },
    )?;
    api.document(
        "Behaviour:on_click(widget: Entity)",
        "Called for a button that has no function of its own, on the nearest script at or above it.",
    );
    api.document("Behaviour:on_change(value: any, widget: Entity)", "Likewise, when the player changes a control.");
    api.document("Behaviour:on_close(widget: Entity)", "Likewise, when the player closes a menu.");
    api.lasting_hooks.push(|lua, state| {
        state.hud.events().to_vec().into_iter().try_for_each(|(widget, event)| tell(lua, state, widget, event))?;
        link::pull_all(state);
        Ok(())
    });
    Ok(())
}
