-- Ends an effect: fades its light, text or material, and then destroys it.

---@class Fleeting: Behaviour
local Fleeting = {
  seconds = field.number(1, 0.05, 60),
  drift = vec3(0, 0, 0), -- How far it moves meanwhile
  shrinks = false, -- Whether it shrinks away at the end, as debris does
}

function Fleeting:start()
  local entity = self.entity
  if self.drift ~= vec3(0) then tween(entity, { position = entity.position + self.drift }, self.seconds, "out") end
  if entity.PointLight then tween(entity.PointLight, { intensity = 0 }, self.seconds / 3, "out") end
  if entity.Text then tween(entity.Text, { opacity = 0 }, self.seconds, function(t) return t ^ 4 end) end
  if entity.Material and entity.Material.opacity then tween(entity.Material, { opacity = 0 }, self.seconds, "in") end
  wait(self.seconds)
  if self.shrinks then
    entity.Collider, entity.RigidBody = nil, nil
    tween(entity, { scale = vec3(0.01) }, 0.3, "in"):wait()
  end
  entity:destroy()
end

return Fleeting
