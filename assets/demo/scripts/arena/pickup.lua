-- Spins where it fell, and flies to a hero who comes near.

local feedback = require("scripts.feedback")

---@class Pickup: Behaviour
local Pickup = {
  health = field.integer(0, 0, 100),
  points = field.integer(0, 0, 1000),
}

function Pickup:start()
  self.hero, self.home, self.age = world.find("Hero"), self.entity.position, 0
end

---@param dt number
function Pickup:update(dt)
  local hero = self.hero.script
  local goal = self.hero.position + vec3(0, 0.9, 0)
  -- A heart waits until it is needed.
  local is_wanted = hero.health > 0 and (self.health == 0 or hero.health < hero.max_health)
  self.age = self.age + dt
  if is_wanted and self.age > 0.7 and self.home:distance(goal) < 2.4 then
    self.home = self.home:towards(goal, 8 * dt)
    if self.home:distance(goal) < 0.4 then return self:collect() end
  end
  local hop = self.age < 0.6 and math.sin(math.pi * self.age / 0.6) or 0.1 * math.sin(3 * (self.age - 0.6))
  self.entity.position = self.home + vec3(0, hop, 0)
  self.entity:rotate(0, 140 * dt, 0)
end

function Pickup:collect()
  local color = self.entity.PointLight.color
  self.hero:send("heal", self.health)
  world.broadcast("on_points", self.points)
  feedback.sound("pickup", nil, 0.5, self.health > 0 and 0.75 or 1)
  feedback.effect("glitter", self.home).Particles.middle_color = { color.x, color.y, color.z, 1 }
  feedback.popup("+" .. math.max(self.health, self.points), self.home + vec3(0, 1, 0), 0.3, color)
  self.entity:destroy()
end

return Pickup
