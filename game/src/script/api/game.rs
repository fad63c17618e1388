//! The run as a whole.

use ashlar_engine::app::STEPS_PER_SECOND;
use mlua::{BString, ExternalResult, Result};

use super::Api;
use crate::script::vm::Direct;

const TEXT: &str = r#"Scripts have Lua's `string`, `table`, `math`, `utf8` and `coroutine`, but no `io`, `os`, `package`, `dofile` or
bytecode, and reach no file outside the project and its saves. So that a [replay](player.md#record-and-replay) is
exact, these differ from stock Lua:

| what | here |
| --- | --- |
| `pairs`, `next` | Keys come in order: indices, other numbers, text, booleans, entities, then tables and functions by age. |
| `math.random` | The recording holds its seed. A headless run always has the same one. |
| `table.sort` | It is stable. |
| `tostring` | Tables and functions are numbered, since addresses vary. `string.format` still shows addresses. |
| the collector | `setmetatable` refuses `__gc` and drops `__mode` (set later, it makes replays differ), and `collectgarbage` only counts. A cancelled task leaves its `<close>` variables open. |

A call that takes too long, or a script that takes too much memory, is stopped for every entity that runs its file,
and `pcall` cannot catch that. Patterns, shifts of a list's elements and large strings count as instructions too, and a
loop over other slow calls ends after 50 ms for each million, or 5 s if that is more. These are the defaults:

```toml
[scripts]
instructions = 200  # million, for one call: about a second
memory = 512        # MB, for all scripts
```"#;

pub(super) fn declare(api: &mut Api<'_>) -> Result<()> {
    api.section("The game and the sandbox", TEXT);
    api.function(
        "game.quit(code?: integer)",
        "Ends the run after this step, with that exit status.",
        |_, state, code: Option<i64>| {
            let code = u8::try_from(code.unwrap_or(0)).or_else(|_| super::refuse("an exit status is from 0 to 255"))?;
            state.requests.quit.get_or_insert(code);
            Ok(())
        },
    )?;
    let time = Direct::new(|state, ()| Ok((state.step - state.pause.steps) as f64 / f64::from(STEPS_PER_SECOND)));
    api.direct("game.time(): number", "Seconds of game time at the end of this step, without pauses.", time)?;
    api.function("game.step(): integer", "The number of this step, from 1.", |_, state, ()| Ok(state.step))?;
    api.function("game.size(): integer, integer", "The width and height of the picture in pixels.", |_, state, ()| {
        Ok(<(u32, u32)>::from(state.input.size()))
    })?;
    api.function(
        "game.set_fullscreen(fullscreen: boolean)",
        "Fills the screen, or returns to a window.",
        |_, state, fullscreen| {
            state.requests.fullscreen = fullscreen;
            Ok(())
        },
    )?;
    api.function("game.read(path: string): string", "The text of a file of the project.", |_, state, path: String| {
        state.vfs.read_text(&path).map(BString::from).into_lua_err()
    })?;
    api.function(
        "game.list(folder: string): string[]",
        "The paths of all files under a folder of the project.",
        |_, state, folder: String| Ok(state.vfs.list(&folder)),
    )
}
