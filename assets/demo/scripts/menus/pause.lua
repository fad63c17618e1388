-- The pause menu. Any level gets it by giving one entity this script.

local options = require("scripts.menus.options")
local widgets = require("scripts.menus.widgets")

---@class Pause: Behaviour
local Pause = {}

function Pause:start()
  local function resume() self:resume() end
  self.menu = hud.menu { "Paused", name = "Pause menu", width = 360, visible = false, on_close = resume,
    widgets.button("Resume", resume),
    widgets.button("Restart", function() game.load_level(game.level()) end),
    options(),
    widgets.link("Main menu", "title"),
  }
end

function Pause:update()
  if not input.pressed("pause") then return end
  self.menu:show()
  game.set_paused(true)
end

function Pause:paused_update()
  if input.pressed("pause") and hud.open_menu() == self.menu then self:resume() end
end

function Pause:resume()
  self.menu:hide()
  game.set_paused(false)
end

function Pause:on_destroy()
  input.capture(false)
end

return Pause
