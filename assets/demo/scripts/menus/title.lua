-- The main menu.

local options = require("scripts.menus.options")
local widgets = require("scripts.menus.widgets")

---@class Title: Behaviour
local Title = {}

function Title:start()
  sound.music("sounds/calm.wav")
  hud.menu { name = "Title menu", anchor = "left", margin = 80, width = 400, dim = 0, opacity = 0.88,
    hud.text { "ASHLAR", size = 76, weight = 1, color = widgets.GOLD, align = "center", stretch = "width" },
    hud.text { "A demo of the engine", color = widgets.QUIET, height = 44, align = "center", stretch = "width" },
    widgets.link("Arena", "arena"),
    widgets.link("Shooting range", "range"),
    widgets.link("Gallery", "gallery"),
    widgets.link("Valley", "valley"),
    options(),
    widgets.button("Quit", function() game.quit() end),
  }
end

return Title
