-- The screen at the end of a game, which also keeps the best score.

local widgets = require("scripts.menus.widgets")

---Call it from a task, since it waits before it shows.
---@param name string The game's level
---@param won boolean
---@param heading string
---@param summary string
---@param score integer
return function(name, won, heading, summary, score)
  local records = save.read("records") or {}
  local is_record = won and score > (records[name] or 0)
  if is_record then
    records[name] = score
    save.write("records", records)
  end
  sound.music(nil)
  sound.play(won and "sounds/win.wav" or "sounds/lose.wav")
  wait(1.8)
  local best = is_record and "A new record" or records[name] and "Best: " .. records[name]
  hud.menu { name = won and "Won" or "Lost", anchor = "right", margin = 60, width = 400, dim = 0.15,
    hud.text { heading, size = 38, weight = 0.5, align = "center", stretch = "width" },
    hud.text { score, size = 64, weight = 0.5, color = widgets.GOLD, align = "center", stretch = "width" },
    hud.text { best and summary .. "\n" .. best or summary, color = widgets.QUIET, padding = 10, align = "center",
      stretch = "width" },
    widgets.link("Play again", name),
    widgets.link("Main menu", "title"),
  }
end
