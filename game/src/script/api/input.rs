//! The keyboard, the mouse and gamepads.

use ashlar_engine::describe::nearest;
use ashlar_engine::platform::{Axis, Binding, Button, MAX_PADS, Reading};
use mlua::{BorrowedStr, ExternalResult, Result};

use super::{Api, refuse};
use crate::script::state::State;

const TEXT: &str = r#"Name what the player can do in `ashlar.toml`. An action lists buttons and axes, and a `-` reverses one.

```toml
[input]
jump = ["space", "pad_south"]
move_x = ["d", "-a", "pad_left_x"]
move_y = ["w", "-s", "pad_left_y"]
```

```lua
local Walk = { speed = 4 }

function Walk:update(dt)
  local wish = vec3(input.axis("move_x"), 0, -input.axis("move_y")):limited(1)
  self.entity:translate(wish * self.speed * dt)
  if input.pressed("jump") then print("hop") end
  if input.pressed("escape") then game.quit() end
end

return Walk
```

Wherever an action is asked for, a button or an axis will do too. `pad`, from 1 to 4, listens to that gamepad alone.
Keys are named by their place on a US keyboard, and are released when the window loses focus. `mouse_x` and `mouse_y`
are the pixels that the mouse moved in this step, to the right and down.

{buttons}"#;

type Query = (BorrowedStr, Option<usize>);

fn read(state: &State, (name, pad): Query) -> Result<Reading> {
    let single;
    let bindings = match state.actions.get(&name) {
        Some(bindings) => bindings,
        None => {
            single = [name.parse().or_else(|_| unknown(state, &name))?];
            &single
        }
    };
    match pad {
        None => Ok(Reading::of(bindings, &state.input, &state.previous_input)),
        Some(pad @ 1..=MAX_PADS) => {
            Ok(Reading::of(bindings, &state.input.of_pad(pad - 1), &state.previous_input.of_pad(pad - 1)))
        }
        Some(_) => refuse(format!("gamepads are numbered from 1 to {MAX_PADS}")),
    }
}

fn unknown<T>(state: &State, name: &str) -> Result<T> {
    let known: Vec<&str> = Binding::names().collect();
    refuse(match nearest(name, known.into_iter().chain(state.actions.names())) {
        Some(meant) => format!("no action, button or axis is called `{name}`; did you mean `{meant}`?"),
        None => format!("no action, button or axis is called `{name}`; add it to `[input]` in ashlar.toml"),
    })
}

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Input", TEXT);
    api.function("input.down(action: string, pad?: integer): boolean", "Whether it is held.", |_, state, query| {
        Ok(read(state, query)?.down)
    })?;
    api.function(
        "input.pressed(action: string, pad?: integer): boolean",
        "Whether it went down in this step.",
        |_, state, query| Ok(read(state, query)?.pressed),
    )?;
    api.function(
        "input.released(action: string, pad?: integer): boolean",
        "Whether it came up in this step.",
        |_, state, query| Ok(read(state, query)?.released),
    )?;
    api.function(
        "input.axis(action: string, pad?: integer): number",
        "The sum of its bindings: within -1 and 1, plus whatever the mouse adds.",
        |_, state, query| Ok(read(state, query)?.value),
    )?;
    api.function(
        "input.pointer(): number, number",
        "The pointer, in pixels from the picture's top left.",
        |_, state, ()| Ok(<(f32, f32)>::from(state.input.pointer())),
    )?;
    api.function(
        "input.capture(captured: boolean)",
        "Hides the pointer and keeps it in the window, or lets it go.",
        |_, state, captured| {
            state.requests.pointer_captured = captured;
            Ok(())
        },
    )?;
    api.function("input.is_captured(): boolean", "Whether a script has captured the pointer.", |_, state, ()| {
        Ok(state.requests.pointer_captured)
    })?;
    api.function(
        "input.uses_pad(): boolean",
        "Whether the last button to go down was a gamepad's; for hints that name the controls.",
        |_, state, ()| Ok(state.uses_pad),
    )?;
    api.function("input.actions(): string[]", "The names of the actions.", |lua, state, ()| {
        lua.create_sequence_from(state.actions.names())
    })?;
    api.function(
        "input.bindings(action: string): string[]",
        "What the action is bound to.",
        |lua, state, name: String| {
            let bindings =
                state.actions.get(&name).map_or_else(|| refuse(format!("no action is called `{name}`")), Ok)?;
            lua.create_sequence_from(bindings.iter().map(Binding::to_string))
        },
    )?;
    api.function(
        "input.bind(action: string, bindings: string[])",
        "Binds the action anew for this run. Keep the player's choice with `save.write`.",
        |_, state, (name, bindings): (String, Vec<String>)| {
            let bindings: std::result::Result<_, _> = bindings.iter().map(|binding| binding.parse()).collect();
            state.actions.bind(&name, bindings.into_lua_err()?);
            Ok(())
        },
    )?;
    api.function(
        "input.any_pressed(): string?",
        "A button that went down, or a stick that was pushed, in this step; for a menu that asks for a new binding.",
        |_, state, ()| {
            let button =
                Button::ALL.iter().find(|button| state.input.pressed(**button)).map(|button| button.name().to_owned());
            let mut directions =
                Axis::ALL.iter().flat_map(|axis| ["", "-"].map(|sign| format!("{sign}{}", axis.name())));
            let is_pushed = |name: &String| {
                name.parse().is_ok_and(|it| Reading::of(&[it], &state.input, &state.previous_input).pressed)
            };
            Ok(button.or_else(|| directions.find(is_pushed)))
        },
    )
}
