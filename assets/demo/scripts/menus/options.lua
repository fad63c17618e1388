-- The settings menu, and the menus of bindings behind it.

local preferences = require("scripts.menus.preferences")
local widgets = require("scripts.menus.widgets")

local chosen = preferences.chosen

local KEYS = {
  { "Forward", "move_y", 1 }, { "Back", "move_y", 2 }, { "Left", "move_x", 2 }, { "Right", "move_x", 1 },
  { "Attack", "attack", 1 }, { "Dodge", "dodge", 1 },
  { "Fire", "fire", 1 }, { "Reload", "reload", 1 }, { "Jump", "jump", 1 },
}
local PAD_BUTTONS = {
  { "Attack", "attack", 3 }, { "Dodge", "dodge", 2 },
  { "Fire", "fire", 3 }, { "Reload", "reload", 2 }, { "Jump", "jump", 2 },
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

---@param title string
---@param rows table[] Of each, the label, the action and the index of its binding
---@return Entity
local function binding_menu(title, rows)
  local fields = { title, name = title, width = 480, gap = 5, visible = false, closable = true }
  for _, row in ipairs(rows) do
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
  local keys, pad = binding_menu("Keyboard", KEYS), binding_menu("Gamepad", PAD_BUTTONS)
  local menu
  menu = hud.menu { "Settings", name = "Settings menu", width = 520, visible = false, closable = true,
    hud.choice { "Quality", setting = "render.preset", options = { "low", "medium", "high" },
      on_change = keep(chosen, "quality") },
    hud.toggle { "Full screen", value = chosen.fullscreen or false, on_change = keep(chosen, "fullscreen") },
    volume("Volume", "master"),
    volume("Music", "music"),
    volume("Effects", "effects"),
    hud.slider { "Look speed", min = 0.2, max = 3, step = 0.1, value = chosen.look_speed or 1,
      on_change = keep(chosen, "look_speed") },
    widgets.button("Controls", function() (input.uses_pad() and pad or keys):show() end),
    widgets.button("Back", function() menu:hide() end),
  }
  return widgets.button("Settings", function() menu:show() end)
end
