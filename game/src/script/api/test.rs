//! What a game's own tests use.

use ashlar_engine::describe::Error;
use ashlar_engine::platform::{Axis, Button, InputEvent};
use mlua::{ExternalResult, Result};

use super::Api;

const TEXT: &str = r#"`ashlar-editor test PROJECT` runs, without a window, every `*_test.lua` and every `*.replay` under `tests/`. A test
file returns a table of functions. Each runs in a game of its own, on the start level and with no saves, and may `wait`
for up to ten minutes of game time. It fails on any script's error. A replay fails at the first step that differs.
With `--record DIR`, each test leaves a [recording](player.md#record-and-replay), which replays if the test acted through
input alone.

```lua
local tests = {}

function tests.space_is_jump()
  test.press("space")
  assert(input.pressed("jump"))
  test.release("space")
  test.near(input.axis("jump"), 0)
end

return tests
```"#;

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("Testing a game", TEXT);
    api.document("test.press(button: string)", "Presses a key or button, and waits for the step that sees it.");
    api.document("test.release(button: string)", "Releases it, and waits likewise.");
    api.document(
        "test.axis(axis: string, value: number)",
        "Moves a stick, a trigger or the mouse, and waits likewise.",
    );
    api.document("test.point(x: number, y: number)", "Puts the pointer on a pixel, and waits likewise.");
    api.document(
        "test.equal(found: any, expected: any)",
        "Fails unless they are equal; tables are compared by content.",
    );
    api.document(
        "test.near(found: number|vec3, expected: number|vec3, tolerance?: number)",
        "Fails unless they are within `tolerance`, which is 0.001 if left out.",
    );

    api.internal("fake_button", |_, state, (name, down): (String, bool)| {
        let unknown = || Error::unknown("button", &name, Button::ALL.iter().map(|button| button.name()));
        let button = Button::from_name(&name).ok_or_else(unknown).into_lua_err()?;
        state.requests.input.push(match (name.starts_with("pad_"), down) {
            (true, true) => InputEvent::PadPress(0, button),
            (true, false) => InputEvent::PadRelease(0, button),
            (false, true) => InputEvent::Press(button),
            (false, false) => InputEvent::Release(button),
        });
        Ok(())
    })?;
    api.internal("fake_axis", |_, state, (name, value): (String, f32)| {
        let unknown = || Error::unknown("axis", &name, Axis::ALL.iter().map(|axis| axis.name()));
        state.requests.input.push(match &*name {
            "mouse_x" => InputEvent::Motion([value, 0.0]),
            "mouse_y" => InputEvent::Motion([0.0, value]),
            "mouse_wheel" => InputEvent::Wheel(value),
            _ => InputEvent::PadAxis(0, Axis::from_name(&name).ok_or_else(unknown).into_lua_err()?, value),
        });
        Ok(())
    })?;
    api.internal("fake_pointer", |_, state, (x, y)| {
        state.requests.input.push(InputEvent::Pointer([x, y]));
        Ok(())
    })?;
    api.internal("pass", |_, state, ()| {
        state.requests.test_passed = true;
        Ok(())
    })?;
    api.vm.extend(include_str!("test.lua"))
}
