-- Counts points in the corner of the screen. Any script adds one with `world.broadcast("on_point")`.

---@class Score: Behaviour
local Score = { points = 0 }

function Score:update()
  self.entity.Text.text = ("Score: %d"):format(self.points)
end

function Score:on_point()
  self.points = self.points + 1
end

return Score
