-- What the player chose in the settings. It is read once, when a level first needs it.

local preferences = {}

local BUSES = { master = 1, music = 0.5, effects = 1 }

local defaults = {}
for _, action in ipairs(input.actions()) do defaults[action] = input.bindings(action) end

local chosen = save.read("preferences") or {}
chosen.volumes, chosen.bindings = chosen.volumes or {}, chosen.bindings or {}
preferences.chosen = chosen

local function apply()
  if chosen.quality then settings.set("render.preset", chosen.quality) end
  if chosen.fullscreen ~= nil then game.set_fullscreen(chosen.fullscreen) end
  for bus, volume in pairs(BUSES) do sound.set_volume(bus, chosen.volumes[bus] or volume) end
  for action, bindings in pairs(defaults) do input.bind(action, chosen.bindings[action] or bindings) end
end

---Puts `chosen` into effect, and keeps it for the next run.
function preferences.commit()
  apply()
  save.write("preferences", chosen)
end

---@return number right Degrees that the player turns the view in this step
---@return number up
---@param dt number
function preferences.look(dt)
  local speed = chosen.look_speed or 1
  local mouse, stick = 0.12 * speed, 130 * speed * dt
  return input.axis("mouse_x") * mouse + input.axis("look_x") * stick,
    -input.axis("mouse_y") * mouse + input.axis("look_y") * stick * 0.6
end

apply()

return preferences
