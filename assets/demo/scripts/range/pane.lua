-- Glass that a bullet passes through, and shatters.

local feedback = require("scripts.feedback")

---@class Pane: Behaviour
local Pane = {}

---@param direction vec3
function Pane:shatter(direction)
  if self.is_broken then return end
  self.is_broken = true
  local entity = self.entity
  for _ = 1, 10 do
    local velocity = direction * (2 * math.random() - 0.6) + feedback.scatter()
    feedback.debris("shard", entity:to_world(feedback.scatter() * 0.38), velocity, 0.6 + math.random())
  end
  feedback.sound("glass", entity.world_position)
  feedback.effect("glitter", entity.world_position)
  world.broadcast("on_points", 25, entity.world_position - entity.up * 0.7)
  entity:destroy()
end

---@param direction vec3
function Pane:on_shot(_, direction)
  self:shatter(direction)
end

---@param push vec3
function Pane:on_blast(push)
  self:shatter(push:normalized() * 3)
end

return Pane
