std = "lua54"
max_line_length = 120
self = false
exclude_files = { "target" }

-- What the engine gives to scripts; docs/lua.md describes each.
local api = {
  "field", "game", "input", "profile", "quat", "save", "task", "test", "timer", "tween", "vec3", "wait", "wait_until",
  "hud", "navigation", "physics", "settings", "sound", "world", "debug.box", "debug.line", "debug.sphere",
}
read_globals = api

-- The engine's own Lua code defines part of that, and replaces part of the standard library.
files["game/src/script"] = { globals = api, ignore = { "121", "122" } }
