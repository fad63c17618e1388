-- A crate or a jar, which scores once it has been knocked from its place.

local feedback = require("scripts.feedback")

---@class Prop: Behaviour
local Prop = {
  points = field.integer(20, 0, 1000),
}

function Prop:start()
  local home = self.entity.position
  wait_until(function() return self.entity.position:distance(home) > 0.5 end)
  world.broadcast("on_points", self.points, self.entity.position)
end

function Prop:on_shot()
  feedback.sound("knock", self.entity.position)
end

---@param push vec3
function Prop:on_blast(push)
  self.entity.RigidBody = { velocity = push, spin = feedback.scatter() * 400 }
end

---@param contact Contact
function Prop:on_collision(_, contact)
  if contact.speed > 1.5 then feedback.sound("knock", contact.point, math.min(contact.speed / 10, 0.6)) end
end

return Prop
