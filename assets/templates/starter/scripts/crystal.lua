-- Spins until the robot touches it, and grows back a little later.

---@class Crystal: Behaviour
local Crystal = {
  spin = 90, -- Degrees a second
  regrow = field.number(3, 0, 60), -- Seconds
}

function Crystal:start()
  self.home, self.size, self.robot = self.entity.position, self.entity.scale, world.find("Robot")
end

---@param dt number
function Crystal:update(dt)
  self.entity:rotate(0, self.spin * dt, 0)
  self.entity.position = self.home + vec3(0, 0.1 * math.sin(2 * game.time() + self.home.x), 0)
  if self.robot and self.robot:is_alive() and self.robot:to_world(vec3(0, 0.7, 0)):distance(self.home) < 0.9 then
    self.robot:send("collect")
    self:vanish()
  end
end

---While this waits, `update` is not called again.
function Crystal:vanish()
  local light = self.entity.PointLight
  local glow = light and light.intensity
  if light then tween(light, { intensity = 0 }, 0.2) end
  tween(self.entity, { scale = vec3(0.001) }, 0.2, "in")
  wait(0.2 + self.regrow)
  if light then tween(light, { intensity = glow }, 0.4) end
  tween(self.entity, { scale = self.size }, 0.4, "back"):wait()
end

return Crystal
