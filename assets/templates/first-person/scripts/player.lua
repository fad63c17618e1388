-- Walks with WASD, jumps with Space and looks with the mouse. Escape frees the pointer, and a click takes it again.

---@class Player: Behaviour
local Player = {
  camera = field.entity(),
  speed = field.number(5, 0, 20), -- Metres a second
  jump_speed = field.number(6.5, 0, 20), -- Metres a second
  mouse_speed = field.number(0.12, 0, 1), -- Degrees for each pixel
  stick_speed = field.number(130, 0, 720), -- Degrees a second
}

function Player:start()
  self.yaw, self.pitch, self.velocity = self.entity.rotation:angles().y, 0, vec3(0)
  input.capture(true)
end

---@param dt number
function Player:update(dt)
  if input.pressed("escape") or input.pressed("mouse_left") then input.capture(not input.pressed("escape")) end
  local mouse, stick = input.is_captured() and self.mouse_speed or 0, self.stick_speed * dt
  self.yaw = self.yaw - input.axis("mouse_x") * mouse - input.axis("look_x") * stick
  self.pitch = math.max(-85, math.min(self.pitch - input.axis("mouse_y") * mouse + input.axis("look_y") * stick, 85))
  self.entity.rotation, self.camera.rotation = quat.euler(0, self.yaw, 0), quat.euler(self.pitch, 0, 0)

  local wish = self.entity.rotation * vec3(input.axis("move_x"), 0, -input.axis("move_y")):limited(1)
  self.velocity = self.velocity:towards(wish * self.speed, 40 * dt)
  self.entity:walk(self.velocity)
  if self.entity.ground and input.pressed("jump") then self.entity:jump(self.jump_speed) end
end

return Player
