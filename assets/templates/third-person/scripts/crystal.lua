-- Spins until the hero touches it or strikes it.

---@class Crystal: Behaviour
local Crystal = {
  spin = 90, -- Degrees a second
}

---@param dt number
function Crystal:update(dt)
  self.entity:rotate(0, self.spin * dt, 0)
end

---@param other Entity
function Crystal:on_trigger_enter(other)
  if other.Character then self:on_struck() end
end

function Crystal:on_struck()
  if not self.entity.Collider then return end
  self.entity.Collider = nil
  world.broadcast("on_point")
  tween(self.entity, { scale = vec3(0.01) }, 0.2, "in"):wait()
  self.entity:destroy()
end

return Crystal
