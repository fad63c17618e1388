-- Plain fields show in the inspector, where each entity can have its own values.
local Behaviour = { height = 0.5, speed = 2 }

---Runs once, before the first update.
function Behaviour:start()
  self.origin = self.entity.position
  self.time = 0
end

---Runs 60 times a second. This example bobs the entity up and down.
---@param dt number seconds since the last update
function Behaviour:update(dt)
  self.time = self.time + dt
  local rise = self.height * (1 - math.cos(self.speed * self.time)) / 2
  self.entity.position = self.origin + vec3(0, rise, 0)
end

return Behaviour
