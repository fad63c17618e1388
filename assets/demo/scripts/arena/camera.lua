-- Follows the hero from behind. The mouse, the arrow keys or the right stick swing it round.

local feedback = require("scripts.feedback")
local preferences = require("scripts.menus.preferences")

---@class ArenaCamera: Behaviour
local Camera = {
  target = field.entity(),
  distance = field.number(6, 1, 20), -- Metres
  height = field.number(2, 0, 5), -- Of the point that it looks at, above the target's feet
}

function Camera:start()
  self.pitch, self.yaw = self.entity.rotation:angles():unpack()
  self.focus, self.reach, self.tremor, self.rise = self.target.position, self.distance, 0, 0
  input.capture(true)
end

---@param strength number Degrees
function Camera:shake(strength)
  self.tremor = math.max(self.tremor, strength)
end

---Swings round to the target's face.
function Camera:admire()
  local turn = (self.target.rotation:angles().y + 160 - self.yaw + 180) % 360 - 180
  tween(self, { yaw = self.yaw + turn, pitch = -6, distance = 4.2, height = 1.2 }, 1.8, "in_out")
end

---Looks down on the target, whom the golems would hide once he lies.
function Camera:mourn()
  tween(self, { pitch = -60, distance = 5.5, height = 0.3 }, 1.5, "in_out")
end

---@param dt number
function Camera:late_update(dt)
  local right, up = preferences.look(dt)
  self.yaw, self.pitch = self.yaw - right, math.max(-60, math.min(self.pitch + up, 5))
  self.focus = self.focus:lerp(self.target.position, 9 * dt)

  -- It looks over a brute that stands in the way.
  local behind = quat.euler(0, self.yaw, 0) * vec3(0, 0, 1)
  local brute = physics.cast(self.focus + vec3(0, 2.3, 0), behind, { distance = 4, radius = 0.5, layers = { "enemy" } })
  self.rise = self.rise + ((brute and 1 or 0) - self.rise) * 3 * dt
  local pitch = self.pitch + (math.min(self.pitch, -55) - self.pitch) * self.rise

  local pivot = self.focus + vec3(0, self.height * (1 - 0.5 * self.rise), 0)
  local back, distance = quat.euler(pitch, self.yaw, 0) * vec3(0, 0, 1), self.distance + 2 * self.rise
  local wall = physics.cast(pivot, back, { distance = distance, radius = 0.25, layers = { "wall", "gate" } })
  self.reach = math.min(wall and wall.distance or distance, self.reach + 6 * dt)
  -- Pressed against a wall, it climbs and looks down, so that the hero does not fill the picture.
  local climb = math.max(0, 3 - self.reach)
  self.entity.position = pivot + back * self.reach + vec3(0, 0.7 * climb, 0)

  self.tremor = self.tremor * (1 - 9 * dt)
  local jolt = feedback.scatter() * self.tremor
  self.entity.rotation = quat.euler(pitch - 17 * climb + jolt.x, self.yaw + jolt.y, jolt.z)
end

return Camera
