local menus = require("tests.menus")

local tests = {}

function tests.the_views_lead_back_to_the_title()
  for _, name in ipairs { "Gallery", "Valley" } do
    menus.choose(name)
    test.equal(game.level(), "levels/" .. name:lower() .. ".level.toml")
    menus.tap("escape")
    menus.choose("Main menu")
  end
  test.equal(hud.open_menu().name, "Title menu")
end

function tests.the_pause_menu_stops_the_fight()
  menus.choose("Arena")
  wait(2)
  menus.tap("escape")
  local golem = world.tagged("enemy")[1]
  local position, count = golem.position, #world.tagged("enemy")
  wait(2)
  test.equal({ golem.position, #world.tagged("enemy") }, { position, count })
  menus.tap("escape")
  wait(0.5)
  assert(golem.position:distance(position) > 1)
end

function tests.settings_take_effect_and_are_saved()
  menus.choose("Settings")
  for _, key in ipairs { "right", "down", "enter", "down", "left" } do menus.tap(key) end
  test.near(sound.volume("master"), 0.95)
  menus.choose("Controls")
  for _, key in ipairs { "down", "enter", "x" } do menus.tap(key) end
  test.equal(input.bindings("move_y")[2], "-x")
  local saved = save.read("preferences")
  test.equal({ saved.quality, saved.fullscreen }, { settings.get("render.preset"), true })
  test.equal(saved.bindings.move_y, input.bindings("move_y"))
  menus.choose("Reset")
  test.equal(input.bindings("move_y")[2], "-s")
end

function tests.a_pad_alone_rebinds_pauses_and_leaves()
  menus.choose("Settings", true)
  menus.choose("Controls", true)
  test.equal(hud.open_menu().name, "Gamepad")
  for _, button in ipairs { "south", "north", "down", "south", "start", "east", "east" } do
    menus.tap("pad_" .. button)
  end
  test.equal(input.bindings("attack"), { "mouse_left", "j", "pad_north" })
  test.equal(input.bindings("dodge"), { "space", "pad_south" })
  menus.choose("Arena", true)
  menus.tap("pad_start")
  test.equal(hud.open_menu().name, "Pause menu")
  menus.tap("pad_start")
  test.equal({ hud.open_menu() == nil, game.is_paused() }, { true, false })
  menus.tap("pad_start")
  menus.choose("Main menu", true)
  test.equal(hud.open_menu().name, "Title menu")
end

return tests
