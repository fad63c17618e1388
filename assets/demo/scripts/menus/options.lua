-- The settings menu, and the menu of key bindings behind it.

local preferences = require("scripts.menus.preferences")
local widgets = require("scripts.menus.widgets")

local chosen = preferences.chosen

local KEYS = {
  { "Forward", "move_y", 1 }, { "Back", "move_y", 2 }, { "Left", "move_x", 2 }, { "Right", "move_x", 1 },
  { "Attack", "attack", 1 }, { "Dodge", "dodge", 1 },
  { "Fire", "fire", 1 }, { "Reload", "reload", 1 }, { "Jump", "jump", 1 },
}

---@param holder table
---@param key string
---@return function on_change
local function keep(holder, key)
  return function(value)
    holder[key] = value
    preferences.commit()
    sound.play("sounds/click.wav", { volume = 0.5 })
  end
end

---@return Entity
local function key_menu()
  local fields = { "Key bindings", name = "Key menu", width = 480, gap = 5, visible = false, closable = true }
  for _, row in ipairs(KEYS) do
    local label, action, index = table.unpack(row)
    fields[#fields + 1] = hud.binding { label, action = action, index = index, height = 40, on_change = function()
      keep(chosen.bindings, action)(input.bindings(action))
    end }
  end
  local menu
  fields[#fields + 1] = widgets.button("Reset", function() keep(chosen, "bindings")({}) end)
  fields[#fields + 1] = widgets.button("Done", function() menu:hide() end)
  menu = hud.menu(fields)
  return menu
end

---@param label string
---@param bus string
---@return Entity
local function volume(label, bus)
  return hud.slider { label, value = sound.volume(bus), step = 0.05, on_change = keep(chosen.volumes, bus) }
end

---Makes the menus, hidden.
---@return Entity button Opens them
return function()
  local keys = key_menu()
  local menu
  menu = hud.menu { "Settings", name = "Settings menu", width = 520, visible = false, closable = true,
    hud.choice { "Quality", setting = "render.preset", options = { "low", "medium", "high" },
      on_change = keep(chosen, "quality") },
    hud.toggle { "Full screen", value = chosen.fullscreen or false, on_change = keep(chosen, "fullscreen") },
    volume("Volume", "master"),
    volume("Music", "music"),
    volume("Effects", "effects"),
    hud.slider { "Mouse speed", min = 0.2, max = 3, step = 0.1, value = chosen.mouse_speed or 1,
      on_change = keep(chosen, "mouse_speed") },
    widgets.button("Key bindings", function() keys:show() end),
    widgets.button("Back", function() menu:hide() end),
  }
  return widgets.button("Settings", function() menu:show() end)
end
