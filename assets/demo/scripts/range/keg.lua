-- A powder keg. Everything within its blast is sent `on_blast(push)`.

local feedback = require("scripts.feedback")

---@class Keg: Behaviour
local Keg = {
  radius = field.number(3, 0, 20), -- Metres
}

function Keg:on_shot()
  local center = self.entity.position
  for _, near in ipairs(physics.overlap(center, { radius = self.radius })) do
    local away = (near.world_position - center):normalized()
    if near ~= self.entity then near:send("on_blast", away * 5 + vec3(0, 5, 0)) end
  end
  feedback.sound("boom", center)
  feedback.effect("blast", center)
  feedback.effect("scorch", center:with_y(0))
  world.find("Player"):send("kick", 2.5)
  world.broadcast("on_points", 100, center + vec3(0, 1, 0))
  self.entity:destroy()
end

function Keg:on_blast()
  wait(0.2)
  self:on_shot()
end

return Keg
