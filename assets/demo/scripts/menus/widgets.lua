-- The parts that all menus share.

local widgets = { GOLD = "#ffc857", QUIET = "#c9c2b4" }

---@param label string
---@param action function
---@return Entity
function widgets.button(label, action)
  return hud.button { label, name = label, on_click = function()
    sound.play("sounds/click.wav", { volume = 0.5 })
    action()
  end }
end

---@param label string
---@param level string The name of a level in levels/
---@return Entity
function widgets.link(label, level)
  return widgets.button(label, function() game.load_level("levels/" .. level .. ".level.toml") end)
end

---A dark backing, on which the HUD can be read against any scene.
---@param anchor string
---@param ... Entity
---@return Entity
function widgets.plate(anchor, ...)
  return hud.panel { anchor = anchor, margin = 16, padding = 10, gap = 2, opacity = 0.6, ... }
end

---@param action string
---@param index integer?
---@return string name What the action is bound to, as a hint shows it
function widgets.key(action, index)
  local bindings = input.bindings(action)
  local name = bindings[index or input.uses_pad() and #bindings or 1]:gsub("^-", ""):gsub("^mouse_(.*)", "%1 click")
  return (name:gsub("^pad_", ""):gsub("_", " "):gsub("^%l", string.upper))
end

---A line at the bottom that names the controls, and fades after a while.
---@param ... string Actions
function widgets.hint(...)
  local key = widgets.key
  local keys = key("move_y", 1) .. key("move_x", 2) .. key("move_y", 2) .. key("move_x", 1)
  local parts = { (input.uses_pad() and "Left stick" or keys) .. ": move" }
  for _, action in ipairs { ... } do parts[#parts + 1] = key(action) .. ": " .. action end
  local line = widgets.plate("bottom", hud.text { table.concat(parts, "     "), size = 20 })
  timer.after(10, function() tween(line.Widget, { opacity = 0 }, 1) end)
end

---Large words in the upper half of the screen, for a moment.
---@param text string
function widgets.announce(text)
  task.start(function()
    local line = hud.text { text, y = -170, size = 64, weight = 0.5, color = widgets.GOLD, outline = 0.05,
      opacity = 0 }
    tween(line.Widget, { opacity = 1, y = -190 }, 0.3, "out")
    wait(1.5)
    tween(line.Widget, { opacity = 0 }, 0.4):wait()
    line:destroy()
  end)
end

return widgets
