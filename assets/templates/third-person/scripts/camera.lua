-- Follows its target, and is swung round by the mouse. Escape frees the pointer, and a click takes it again.

---@class FollowCamera: Behaviour
local Camera = {
  target = field.entity(),
  distance = field.number(5.6, 1, 20), -- Metres
  height = field.number(1.6, 0, 5), -- Of the point that it looks at, above the target's feet
  mouse_speed = field.number(0.12, 0, 1), -- Degrees for each pixel
  stick_speed = field.number(130, 0, 720), -- Degrees a second
}

function Camera:start()
  self.pitch, self.yaw = self.entity.rotation:angles():unpack()
  self.focus = self.target.position
  input.capture(true)
end

---@param dt number
function Camera:late_update(dt)
  if input.pressed("escape") or input.pressed("mouse_left") then input.capture(not input.pressed("escape")) end
  local mouse, stick = input.is_captured() and self.mouse_speed or 0, self.stick_speed * dt
  self.yaw = self.yaw - input.axis("mouse_x") * mouse - input.axis("look_x") * stick
  self.pitch = math.max(-70, math.min(self.pitch - input.axis("mouse_y") * mouse + input.axis("look_y") * stick, 10))
  self.entity.rotation = quat.euler(self.pitch, self.yaw, 0)

  self.focus = self.focus:lerp(self.target.position, 9 * dt)
  local pivot, back = self.focus + vec3(0, self.height, 0), -self.entity.forward
  local wall = physics.cast(pivot, back, { distance = self.distance, radius = 0.25, layers = { "default" } })
  self.entity.position = pivot + back * (wall and wall.distance or self.distance)
end

return Camera
