-- Walks with WASD, the arrow keys or a stick, and jumps with Space. The keys are named in ashlar.toml.

---@class Robot: Behaviour
local Robot = {
  speed = field.number(4.5, 0, 20), -- Metres a second
  jump_height = field.number(1.2, 0, 5), -- Metres
  reach = 5.5, -- How far from the middle it may walk
}

local GRAVITY = 24

function Robot:start()
  self.velocity = vec3(0)
end

---@param dt number
function Robot:update(dt)
  local wish = vec3(input.axis("move_x"), 0, -input.axis("move_y")):limited(1)
  local position = self.entity.position
  local rise = position.y > 0 and self.velocity.y - GRAVITY * dt or 0
  if position.y <= 0 and input.pressed("jump") then rise = math.sqrt(2 * GRAVITY * self.jump_height) end
  self.velocity = self.velocity:with_y(0):towards(wish * self.speed, 30 * dt):with_y(rise)

  local x, y, z = (position + self.velocity * dt):unpack()
  self.entity.position = vec3(self:inside(x), math.max(y, 0), self:inside(z))
  if wish:length() > 0 then self.entity.rotation = self.entity.rotation:towards(quat.looking(wish), 720 * dt) end
end

---@param coordinate number
---@return number
function Robot:inside(coordinate)
  return math.max(-self.reach, math.min(coordinate, self.reach))
end

---Sent by a crystal that the robot has touched.
function Robot:collect()
  self.crystals = (self.crystals or 0) + 1
  print("Crystals: " .. self.crystals)
end

return Robot
