-- Walks, jumps and looks around. The body turns, and the camera on it tilts.

local feedback = require("scripts.feedback")
local preferences = require("scripts.menus.preferences")

---@class Player: Behaviour
local Player = {
  camera = field.entity(),
  speed = field.number(4.5, 0, 20), -- Metres a second
  jump_speed = field.number(6.5, 0, 20), -- Metres a second
}

local STRIDE = 2

function Player:start()
  self.yaw, self.pitch = self.entity.rotation:angles().y, self.camera.rotation:angles().x
  self.velocity, self.walked, self.recoil = vec3(0), 0, 0
  input.capture(true)
end

---Throws the view up for a moment.
---@param degrees number
function Player:kick(degrees)
  self.recoil = self.recoil + degrees
end

---@param dt number
function Player:update(dt)
  local entity, right, up = self.entity, preferences.look(dt)
  self.yaw, self.pitch = self.yaw - right, math.max(-85, math.min(self.pitch + up, 85))
  self.recoil = self.recoil * (1 - 14 * dt)
  entity.rotation = quat.euler(0, self.yaw, 0)
  self.camera.rotation = quat.euler(self.pitch + self.recoil, 0, 0)

  local wish = entity.rotation * vec3(input.axis("move_x"), 0, -input.axis("move_y")):limited(1)
  self.velocity = self.velocity:towards(wish * self.speed, 40 * dt)
  entity:walk(self.velocity)
  if not entity.ground then return end
  if input.pressed("jump") then entity:jump(self.jump_speed) end
  local before = self.walked
  self.walked = before + self.velocity:length() * dt / STRIDE
  if math.floor(self.walked) > math.floor(before) then feedback.sound("step", nil, 0.25) end
end

return Player
